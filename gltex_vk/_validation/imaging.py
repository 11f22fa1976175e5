"""Rules for colour tables, palettes, filters and statistics."""

from typing import NamedTuple

from .._spec import enums as gl
from .._spec.internal_formats import COMPONENT_COUNTS, INTERNAL_FORMATS, InternalFormat
from .._spec.parameters import CAPABILITIES, COLOR_TABLES
from .._spec.pixel_formats import Kind
from .._spec.targets import PROXY_TARGETS, TARGETS
from .._state.imaging import ColorArray
from .._state.state import State
from .._state.textures import Texture
from .._transfer.layout import Encoding
from .._transfer.operations import MAX_FILTER_SIZE, MAX_PALETTE_WIDTH, MAX_TABLE_WIDTH
from .errors import error, invalid_value, is_power_of_two, not_accepted, require

_PROXIED = {proxy: table for table, proxy in COLOR_TABLES.items()}
_PALETTED = (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_3D, gl.GL_TEXTURE_CUBE_MAP)


class TableSlot(NamedTuple):
    """Where the table that a target names is kept."""

    target: int
    home: dict[int, ColorArray] | Texture
    proxy: bool
    palette: bool

    @property
    def limit(self) -> int:
        return MAX_PALETTE_WIDTH if self.palette else MAX_TABLE_WIDTH

    def get(self) -> ColorArray:
        home = self.home
        return home.palette if isinstance(home, Texture) else home.get(self.target, ColorArray())

    def set(self, table: ColorArray) -> None:
        if isinstance(self.home, Texture):
            self.home.palette = table
        else:
            self.home[self.target] = table


def follows_extensions(state: State) -> bool:
    """GL 1.2 changed a few rules as it took the imaging extensions in. IRIX has the old ones."""
    return "GL_ARB_imaging" not in state.features


def check_table_target(state: State, target: int, *, proxies: bool = False) -> TableSlot:
    texture_target = TARGETS.get(target) or PROXY_TARGETS.get(target)
    real = _PROXIED.get(target, target)
    if texture_target and texture_target.enum in _PALETTED:
        require(state, "target", target, "GL_EXT_paletted_texture")
        proxy = target in PROXY_TARGETS
        textures = state.proxy_textures if proxy else state.unit.bindings
        slot = TableSlot(target, textures[texture_target.enum], proxy, palette=True)
    elif real in COLOR_TABLES or real == gl.GL_SHARED_TEXTURE_PALETTE_EXT:
        require(state, "target", target, CAPABILITIES[real].needs)
        home = state.unit.tables if CAPABILITIES[real].per_unit else state.arrays
        slot = TableSlot(target, home, real != target, palette=real not in COLOR_TABLES)
    else:
        raise not_accepted("target", target)
    if slot.proxy and not proxies:
        raise not_accepted("target", target)
    return slot


def check_imaging_format(
    state: State, requested: int, *, intensity: bool = True, counts: bool = False
) -> InternalFormat:
    """GL 1.1's colour formats; 1 to 4 only with `counts` (GL 2.1 §3.6.3)."""
    internal = INTERNAL_FORMATS.get(requested)
    if (
        internal is None
        or (requested in COMPONENT_COUNTS and not counts)
        or internal.kind is not Kind.COLOR
        or internal.encoding != Encoding.UNORM
        or internal.group
        or internal.base in (gl.GL_RED, gl.GL_RG)
        or (internal.base == gl.GL_INTENSITY and not intensity)
    ):
        raise not_accepted("internal format", requested)
    require(state, "internal format", requested, internal.needs)
    return internal


def table_fits(width: int, limit: int, *, proxy: bool, lowest: int = 0) -> bool:
    if width < lowest or not is_power_of_two(width):
        raise invalid_value(f"width is {width}, and must be a power of two")
    if width > limit and not proxy:
        raise error(gl.GL_TABLE_TOO_LARGE, f"width {width} is over the limit of {limit}")
    return width <= limit


def check_filter_size(width: int, height: int) -> None:
    for name, length in (("width", width), ("height", height)):
        if not 0 <= length <= MAX_FILTER_SIZE:
            raise invalid_value(f"{name} is {length}, outside 0 to {MAX_FILTER_SIZE}")
