"""glGet and glGetString."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._commands.display_lists import MAX_NESTING
from .._commands.driver import Driver, current
from .._spec import enums as gl
from .._spec import parameters
from .._spec.features import ALWAYS, DESKTOP, LEGACY, MODERN, UNITS
from .._spec.pixel_formats import Kind
from .._spec.targets import TARGETS, Target
from .._state.framebuffers import COLOR_ATTACHMENTS, WINDOW_BUFFERS
from .._state.state import ATTRIBUTE_STACK_DEPTH, MATRIX_STACK_DEPTH
from .._transfer.operations import MAX_TABLE_WIDTH
from .._validation.errors import invalid_value, not_accepted, require
from .._version import __version__
from ._entry import alias, immediate
from ._results import Color, returned

Getter = tuple[str, Callable[[Driver], Any]]  # the feature it needs, and how to read it
_PBO, _MATRIX = "GL_ARB_pixel_buffer_object", "GL_SGI_color_matrix"
_CLIPMAP = "GL_SGIX_clipmap"
_FLOAT_RANGE = (float(np.finfo(np.float32).min), float(np.finfo(np.float32).max))


def _constant(needs: str, value: Any) -> Getter:
    return needs, lambda driver: value


def _limit(needs: str, pname: int) -> Getter:
    return needs, lambda driver: driver.state.limits[pname]


def _binding(target: Target) -> Getter:
    return target.needs, lambda driver: driver.state.unit.bindings[target.enum].name


def _buffer_binding(target: int) -> Getter:
    return _PBO, lambda driver: getattr(driver.state.bound_buffers[target], "name", 0)


def _store(row: parameters.StoreParameter) -> Getter:
    return row.needs, lambda driver: getattr(getattr(driver.state, row.side), row.field)


def _entry_of(needs: str, table: str, key: int) -> Getter:
    return needs, lambda driver: getattr(driver.state, table)[key]


def _capability(needs: str, cap: int) -> Getter:
    return needs, lambda driver: cap in driver.state.enabled_set(cap)


def _map_size(map: int) -> Getter:
    return LEGACY, lambda driver: len(driver.state.pixel_maps[map])


def _matrix_getters(needs: str, mode: int, name: str) -> dict[int, Getter]:
    matrix, transposed, depth, limit = (
        getattr(gl, pattern.format(name, name + "_MATRIX" * (mode == gl.GL_COLOR)))
        for pattern in (
            "GL_{0}_MATRIX",
            "GL_TRANSPOSE_{0}_MATRIX",
            "GL_{1}_STACK_DEPTH",
            "GL_MAX_{1}_STACK_DEPTH",
        )
    )
    return {
        matrix: (needs, lambda driver: driver.state.matrix_stack(mode)[-1].T.copy()),
        transposed: (needs, lambda driver: driver.state.matrix_stack(mode)[-1]),
        depth: (needs, lambda driver: len(driver.state.matrix_stack(mode))),
        limit: _constant(needs, MATRIX_STACK_DEPTH),
    }


def _framebuffer_bits(component: str, kind: Kind) -> Getter:
    def bits(driver: Driver) -> int:
        state, depth = driver.state, kind is Kind.DEPTH
        read = state.read_framebuffer
        if read.name:
            surface = read.surface(gl.GL_DEPTH_ATTACHMENT if depth else read.read_buffer)
        else:
            buffer = gl.GL_DEPTH if depth else WINDOW_BUFFERS.get(read.read_buffer, gl.GL_BACK)
            surface = state.window_surfaces.get(buffer)
        return surface.level.format.component_bits(component) if surface else 0

    return ALWAYS, bits


def _extensions(driver: Driver) -> list[str]:
    return sorted(driver.state.extensions)


GETTERS: dict[int, Getter] = {
    **{target.binding_query: _binding(target) for target in TARGETS.values()},
    **{target.size_query: _limit(target.needs, target.size_query) for target in TARGETS.values()},
    gl.GL_MAX_TEXTURE_SIZE: _limit(ALWAYS, gl.GL_MAX_TEXTURE_SIZE),
    gl.GL_MAX_ARRAY_TEXTURE_LAYERS: _limit("GL_EXT_texture_array", gl.GL_MAX_ARRAY_TEXTURE_LAYERS),
    gl.GL_TEXTURE_3D_BINDING_EXT: _binding(TARGETS[gl.GL_TEXTURE_3D]),
    gl.GL_ACTIVE_TEXTURE: (UNITS, lambda driver: gl.GL_TEXTURE0 + driver.state.active_unit),
    **dict.fromkeys(
        (
            gl.GL_MAX_TEXTURE_UNITS,
            gl.GL_MAX_TEXTURE_IMAGE_UNITS,
            gl.GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS,
        ),
        (UNITS, lambda driver: len(driver.state.units)),
    ),
    gl.GL_MAX_TEXTURE_COORDS: ("GL_ARB_multitexture", lambda driver: len(driver.state.units)),
    gl.GL_PIXEL_PACK_BUFFER_BINDING: _buffer_binding(gl.GL_PIXEL_PACK_BUFFER),
    gl.GL_PIXEL_UNPACK_BUFFER_BINDING: _buffer_binding(gl.GL_PIXEL_UNPACK_BUFFER),
    gl.GL_READ_FRAMEBUFFER_BINDING: (UNITS, lambda driver: driver.state.read_framebuffer.name),
    gl.GL_DRAW_FRAMEBUFFER_BINDING: (UNITS, lambda driver: driver.state.draw_framebuffer.name),
    gl.GL_READ_BUFFER: (DESKTOP, lambda driver: driver.state.read_framebuffer.read_buffer),
    gl.GL_MAX_COLOR_ATTACHMENTS: _constant(UNITS, len(COLOR_ATTACHMENTS)),
    gl.GL_RED_BITS: _framebuffer_bits("R", Kind.COLOR),
    gl.GL_GREEN_BITS: _framebuffer_bits("G", Kind.COLOR),
    gl.GL_BLUE_BITS: _framebuffer_bits("B", Kind.COLOR),
    gl.GL_ALPHA_BITS: _framebuffer_bits("A", Kind.COLOR),
    gl.GL_DEPTH_BITS: _framebuffer_bits("D", Kind.DEPTH),
    gl.GL_TIMESTAMP: ("GL_ARB_timer_query", lambda d: d.backend.now().nanoseconds_since(None)),
    gl.GL_NUM_EXTENSIONS: (MODERN, lambda driver: len(_extensions(driver))),
    **{pname: _store(row) for pname, row in parameters.STORE_PARAMETERS.items()},
    **{
        pname: _entry_of(row.needs, "pixel_modes", pname)
        for pname, row in parameters.TRANSFER_PARAMETERS.items()
    },
    **{pname: _entry_of(row.needs, "hints", pname) for pname, row in parameters.HINTS.items()},
    **{cap: _capability(row.needs, cap) for cap, row in parameters.CAPABILITIES.items()},
    **{
        map - gl.GL_PIXEL_MAP_I_TO_I + gl.GL_PIXEL_MAP_I_TO_I_SIZE: _map_size(map)
        for map in parameters.PIXEL_MAPS
    },
    gl.GL_MAX_PIXEL_MAP_TABLE: _constant(LEGACY, MAX_TABLE_WIDTH),
    gl.GL_MATRIX_MODE: (LEGACY, lambda driver: driver.state.matrix_mode),
    **_matrix_getters(LEGACY, gl.GL_MODELVIEW, "MODELVIEW"),
    **_matrix_getters(LEGACY, gl.GL_PROJECTION, "PROJECTION"),
    **_matrix_getters(LEGACY, gl.GL_TEXTURE, "TEXTURE"),
    **_matrix_getters(_MATRIX, gl.GL_COLOR, "COLOR"),
    **dict.fromkeys(
        (gl.GL_POST_TEXTURE_FILTER_SCALE_RANGE_SGIX, gl.GL_POST_TEXTURE_FILTER_BIAS_RANGE_SGIX),
        _constant("GL_SGIX_texture_scale_bias", _FLOAT_RANGE),
    ),
    gl.GL_MAX_TEXTURE_LOD_BIAS: _constant(MODERN, parameters.MAX_LOD_BIAS),
    gl.GL_MAX_TEXTURE_MAX_ANISOTROPY: _constant(
        "GL_EXT_texture_filter_anisotropic", parameters.MAX_ANISOTROPY
    ),
    gl.GL_MAX_CLIPMAP_DEPTH_SGIX: _constant(_CLIPMAP, parameters.MAX_CLIPMAP_DEPTH),
    gl.GL_MAX_CLIPMAP_VIRTUAL_DEPTH_SGIX: _constant(_CLIPMAP, parameters.MAX_CLIPMAP_VIRTUAL_DEPTH),
    gl.GL_PIXEL_TEX_GEN_MODE_SGIX: _entry_of(
        "GL_SGIX_pixel_texture", "pixel_modes", gl.GL_PIXEL_TEX_GEN_MODE_SGIX
    ),
    gl.GL_TEXTURE_ENV_BIAS_SGIX: (
        "GL_SGIX_texture_add_env",
        lambda driver: Color(driver.state.unit.environment[gl.GL_TEXTURE_ENV_BIAS_SGIX]),
    ),
    gl.GL_TEXTURE_COLOR_WRITEMASK_SGIS: (
        "GL_SGIS_texture_color_mask",
        lambda driver: [driver.state.texture_color_mask >> channel & 1 for channel in range(4)],
    ),
    gl.GL_ATTRIB_STACK_DEPTH: (LEGACY, lambda driver: len(driver.state.attribute_stack)),
    gl.GL_CLIENT_ATTRIB_STACK_DEPTH: (LEGACY, lambda d: len(d.state.client_attribute_stack)),
    gl.GL_MAX_ATTRIB_STACK_DEPTH: _constant(LEGACY, ATTRIBUTE_STACK_DEPTH),
    gl.GL_MAX_CLIENT_ATTRIB_STACK_DEPTH: _constant(LEGACY, ATTRIBUTE_STACK_DEPTH),
    gl.GL_LIST_INDEX: (LEGACY, lambda driver: driver.compiling[0] if driver.compiling else 0),
    gl.GL_LIST_MODE: (LEGACY, lambda driver: driver.compiling[1] if driver.compiling else 0),
    gl.GL_LIST_BASE: (LEGACY, lambda driver: driver.state.list_base),
    gl.GL_MAX_LIST_NESTING: _constant(LEGACY, MAX_NESTING),
}


def _get(pname: int, dtype: type[np.generic], out: Any) -> Any:
    driver = current()
    if pname not in GETTERS:
        raise not_accepted("parameter", pname)
    needs, read = GETTERS[pname]
    require(driver.state, "parameter", pname, needs)
    return returned(read(driver), dtype, out)


@immediate()
def glGetBooleanv(pname: int, data: Any = None) -> Any:
    return _get(pname, np.uint8, data)


@immediate()
def glGetIntegerv(pname: int, data: Any = None) -> Any:
    return _get(pname, np.int32, data)


@immediate()
def glGetInteger64v(pname: int, data: Any = None) -> Any:
    return _get(pname, np.int64, data)


@immediate()
def glGetFloatv(pname: int, data: Any = None) -> Any:
    return _get(pname, np.float32, data)


@immediate()
def glGetDoublev(pname: int, data: Any = None) -> Any:
    return _get(pname, np.float64, data)


@immediate()
def glGetString(name: int) -> bytes:
    driver = current()
    strings = {
        gl.GL_VENDOR: "gltex-vk",
        gl.GL_RENDERER: f"gltex-vk on {driver.backend.device_name}",
        gl.GL_VERSION: f"{driver.state.profile.version} gltex-vk {__version__}",
        gl.GL_EXTENSIONS: " ".join(_extensions(driver)),
    }
    if name not in strings:
        raise not_accepted("name", name)
    return strings[name].encode()


@immediate(MODERN)
def glGetStringi(name: int, index: int) -> bytes:
    if name != gl.GL_EXTENSIONS:
        raise not_accepted("name", name)
    extensions = _extensions(current())
    if not 0 <= index < len(extensions):
        raise invalid_value(f"index {index} is outside 0 to {len(extensions) - 1}")
    return extensions[index].encode()


glGetBoolean = alias(glGetBooleanv, "glGetBoolean")
glGetInteger = alias(glGetIntegerv, "glGetInteger")
glGetFloat = alias(glGetFloatv, "glGetFloat")
glGetDouble = alias(glGetDoublev, "glGetDouble")

# fmt: off
__all__ = [
    "glGetBoolean", "glGetBooleanv", "glGetDouble", "glGetDoublev", "glGetFloat", "glGetFloatv",
    "glGetInteger", "glGetInteger64v", "glGetIntegerv", "glGetString", "glGetStringi",
]
# fmt: on
