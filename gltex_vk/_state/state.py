"""All the GL state of one context."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec import parameters
from .._spec.features import LEGACY, UNITS
from .._spec.internal_formats import BASE_FORMATS, InternalFormat, channel_mask
from .._spec.pixel_formats import Conventions, Kind
from .._spec.profiles import Profile
from .._spec.targets import TARGETS
from .._transfer.layout import ALL_CHANNELS
from .._transfer.resources import Buffer, ImageLimits
from .buffers import BufferObject
from .framebuffers import Framebuffer, Surface
from .imaging import ColorArray, Statistic
from .names import Names
from .pixel_store import INITIAL_PACK, PixelStore
from .queries import Query
from .textures import Texture, Unit

MATRIX_MODES = (gl.GL_MODELVIEW, gl.GL_PROJECTION, gl.GL_TEXTURE, gl.GL_COLOR)
MATRIX_STACK_DEPTH = 32
ATTRIBUTE_STACK_DEPTH = 16


def size_limits(profile: Profile, device: ImageLimits) -> dict[int, int]:
    """The largest power of two that fits the device, with its border where there are borders."""

    def largest(room: int) -> int:
        return 1 << (room - 2 * (LEGACY in profile.features)).bit_length() - 1

    return {
        gl.GL_MAX_TEXTURE_SIZE: largest(device.size),
        gl.GL_MAX_3D_TEXTURE_SIZE: largest(min(device.size_3d, device.layers)),
        gl.GL_MAX_CUBE_MAP_TEXTURE_SIZE: largest(min(device.size, device.size_cube)),
        # Depth times extent must fit the layers, but SGIS_texture4D asks for at least 16.
        gl.GL_MAX_4D_TEXTURE_SIZE_SGIS: max(largest(math.isqrt(device.layers)), 16),
        gl.GL_MAX_RECTANGLE_TEXTURE_SIZE: device.size,
        gl.GL_MAX_ARRAY_TEXTURE_LAYERS: device.layers,
    }


class State:
    def __init__(self, profile: Profile, device: ImageLimits, conventions: Conventions) -> None:
        self.profile = profile
        self.features = profile.features
        self.conventions = conventions
        self.limits = size_limits(profile, device)
        self.largest_image = device.bytes

        self.textures: Names[Texture] = Names()
        self.default_textures = {enum: Texture(0, target) for enum, target in TARGETS.items()}
        self.proxy_textures = {enum: Texture(0, target) for enum, target in TARGETS.items()}
        unit_count = parameters.UNIT_COUNT if UNITS in self.features else 1
        self.units = [Unit(dict(self.default_textures)) for _ in range(unit_count)]
        self.active_unit = 0
        self.texture_color_mask = ALL_CHANNELS

        self.pack, self.unpack = INITIAL_PACK, PixelStore()
        self.buffers: Names[BufferObject] = Names()
        self.bound_buffers: dict[int, BufferObject | None] = dict.fromkeys(
            (gl.GL_PIXEL_PACK_BUFFER, gl.GL_PIXEL_UNPACK_BUFFER)
        )

        self.framebuffers: Names[Framebuffer] = Names()
        self.window = self.read_framebuffer = self.draw_framebuffer = Framebuffer(0, gl.GL_BACK)
        self.window_surfaces: dict[int, Surface] = {}  # GL_FRONT, GL_BACK, GL_DEPTH

        self.enabled: set[int] = set()
        self.hints = {target: hint.default for target, hint in parameters.HINTS.items()}
        # Keyed by name, or by target and name: all that GL_PIXEL_MODE_BIT saves.
        self.pixel_modes: dict[int | tuple[int, int], Any] = {
            pname: parameter.default
            for table in (parameters.TRANSFER_PARAMETERS, parameters.PIXEL_TEXTURE_PARAMETERS)
            for pname, parameter in table.items()
        }
        self.pixel_modes[gl.GL_PIXEL_TEX_GEN_MODE_SGIX] = gl.GL_NONE
        for targets, table in (
            (parameters.COLOR_TABLES, parameters.TABLE_PARAMETERS),
            (parameters.FILTERS, parameters.FILTER_PARAMETERS),
        ):
            for target in targets:
                self.pixel_modes |= {(target, pname): row.default for pname, row in table.items()}
        self.pixel_maps: dict[int, NDArray[np.float64]] = {
            name: np.zeros(1) for name in parameters.PIXEL_MAPS
        }
        self.arrays: dict[int, ColorArray] = {}  # tables and filters that have been loaded
        self.statistics = {
            gl.GL_HISTOGRAM: Statistic(),
            gl.GL_PROXY_HISTOGRAM: Statistic(),
            gl.GL_MINMAX: Statistic(width=2),
        }
        self.tally: Buffer | None = None
        self.matrix_mode = gl.GL_MODELVIEW
        self._matrices: dict[tuple[int, int], list[NDArray[np.float64]]]
        self._matrices = defaultdict(lambda: [np.identity(4)])
        self.list_base = 0

        self.queries: Names[Query] = Names()
        self.active_query: Query | None = None

        self.attribute_stack: list[Any] = []
        self.client_attribute_stack: list[Any] = []

    @property
    def unit(self) -> Unit:
        return self.units[self.active_unit]

    @property
    def extensions(self) -> frozenset[str]:
        """Those of the profile that the device allows."""
        return self.features & self.profile.extensions

    def matrix_stack(self, mode: int) -> list[NDArray[np.float64]]:
        unit = self.active_unit if mode == gl.GL_TEXTURE else 0
        return self._matrices[mode, unit]

    def enabled_set(self, capability: int) -> set[int]:
        return self.unit.enabled if parameters.CAPABILITIES[capability].per_unit else self.enabled

    @property
    def write_row_step(self) -> int:
        return 2 if {gl.GL_INTERLACE_SGIX, gl.GL_INTERLACE_OML} & self.enabled else 1

    @property
    def read_row_step(self) -> int:
        return 2 if {gl.GL_INTERLACE_READ_INGR, gl.GL_INTERLACE_READ_OML} & self.enabled else 1

    def written_channels(self, internal: InternalFormat) -> int:
        """SGIS_texture_color_mask. All of them, unless it masks one that this format stores."""
        mask = self.texture_color_mask
        if mask == ALL_CHANNELS or internal.kind is not Kind.COLOR:
            return ALL_CHANNELS
        return mask | ALL_CHANNELS & ~channel_mask(BASE_FORMATS[internal.base].stored)

    def palette_of(self, texture: Texture) -> ColorArray:
        if gl.GL_SHARED_TEXTURE_PALETTE_EXT in self.enabled:
            return self.arrays.get(gl.GL_SHARED_TEXTURE_PALETTE_EXT, ColorArray())
        return texture.palette

    def delete_texture(self, name: int) -> None:
        texture = self.textures.objects.pop(name, None)
        if texture is None:
            return
        binding = texture.target.enum
        for unit in self.units:
            if unit.bindings[binding] is texture:
                unit.bindings[binding] = self.default_textures[binding]
        # Only the bound framebuffers let go of it (GL 4.2 §4.4.2).
        for framebuffer in (self.read_framebuffer, self.draw_framebuffer):
            framebuffer.attachments = {
                point: attachment
                for point, attachment in framebuffer.attachments.items()
                if attachment.texture is not texture
            }
