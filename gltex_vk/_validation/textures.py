"""Rules for texture targets, levels, sizes and regions."""

from .._spec import enums as gl
from .._spec.features import DESKTOP, LEGACY
from .._spec.internal_formats import INTERNAL_FORMATS, InternalFormat
from .._spec.names import enum_name
from .._spec.parameters import MAX_CLIPMAP_VIRTUAL_DEPTH
from .._spec.pixel_formats import Kind
from .._spec.targets import IMAGE_TARGETS, TARGETS, ImageTarget, Target
from .._state.state import State
from .._state.textures import Level, Size, Texture
from .errors import (
    invalid_enum,
    invalid_operation,
    invalid_value,
    is_power_of_two,
    lacking,
    look_up,
    not_accepted,
    require,
)

AXIS_NAMES = (
    ("xoffset", "width"),
    ("yoffset", "height"),
    ("zoffset", "depth"),
    ("woffset", "extent"),
)


def bound_texture(state: State, target: int) -> Texture:
    return state.unit.bindings[look_up(state, "target", target, TARGETS).enum]


def check_image_target(
    state: State, target: int, dimensions: int | None, *, proxies: bool = False
) -> ImageTarget:
    named = IMAGE_TARGETS.get(target)
    if (
        named is None
        or (named.proxy and not (proxies and DESKTOP in state.features))
        or (dimensions is not None and named.target.dimensions != dimensions)
    ):
        raise not_accepted("target", target)
    require(state, "target", target, named.target.needs)
    return named


def texture_of(state: State, named: ImageTarget) -> Texture:
    return (state.proxy_textures if named.proxy else state.unit.bindings)[named.target.enum]


def _is_clipmap(state: State, named: ImageTarget) -> bool:
    """A proxy has no filter, so it goes by the bound texture's."""
    return state.unit.bindings[named.target.enum].is_clipmap


def check_level(state: State, named: ImageTarget, level: int) -> None:
    target = named.target
    last = state.limits[target.size_query].bit_length() - 1 if target.mipmapped else 0
    if level > last and _is_clipmap(state, named):
        last = MAX_CLIPMAP_VIRTUAL_DEPTH - 1
    if not 0 <= level <= last:
        raise invalid_value(f"level {level} is outside 0 to {last}, for {enum_name(target.enum)}")


def check_defined(texture: Texture, face: int, level: int) -> Level:
    stored = texture.levels.get((face, level))
    if stored is None:
        raise invalid_operation(
            f"level {level} of texture {texture.name} has not been defined; "
            f"call glTexImage{texture.target.dimensions}D first"
        )
    return stored


def check_mutable(texture: Texture) -> None:
    if texture.immutable_levels:
        raise invalid_operation(f"texture {texture.name} has immutable storage, from glTexStorage")


def check_internal_format(
    state: State, target: Target, requested: int, code: int
) -> InternalFormat:
    machine, known = state.profile.machine, INTERNAL_FORMATS.get(requested)
    if machine and known and known.needs in machine.lacks:
        code = gl.GL_INVALID_ENUM
    internal = look_up(state, "internal format", requested, INTERNAL_FORMATS, code)
    if internal.kind is Kind.DEPTH and target.axes >= 3:
        raise invalid_operation(
            f"a {target.axes}D texture cannot hold depth ({enum_name(requested)})"
        )
    if internal.kind is Kind.INDEX and target.enum == gl.GL_TEXTURE_RECTANGLE:
        raise invalid_enum(f"a rectangle texture cannot have a palette ({enum_name(requested)})")
    return internal


def check_sizes_not_negative(size: tuple[int, ...], lowest: int = 0) -> None:
    for (_, name), length in zip(AXIS_NAMES, size, strict=False):
        if length < lowest:
            raise invalid_value(f"{name} is {length}, and may not be less than {lowest}")


def check_border(state: State, target: Target, border: int) -> None:
    if border not in (0, 1):
        raise invalid_value(f"border is {border}, and must be 0 or 1")
    if border and LEGACY not in state.features:
        raise invalid_value(f"a border of 1 {lacking(state, LEGACY)}")
    if border and not target.takes_borders:
        raise invalid_value(f"border is 1, but {enum_name(target.enum)} may not have one")


def check_shape(state: State, target: Target, level: Level) -> None:
    for (_, name), (length, border) in zip(AXIS_NAMES[: target.axes], level.axes, strict=False):
        if length < 2 * border:
            raise invalid_value(f"{name} is {length}, less than its two borders")
        if state.profile.power_of_two and not is_power_of_two(length - 2 * border):
            raise invalid_value(
                f"{name} is {length}, but profile {state.profile.name} needs a power of two "
                "plus twice the border"
            )
    if target.faces and level.size[0] != level.size[1]:
        raise invalid_value(f"a cube face must be square, not {level.size[0]}x{level.size[1]}")


def excess(state: State, named: ImageTarget, number: int, level: Level) -> str | None:
    """The size limit that `level` breaks, if any. For a proxy that is no error."""
    target, halvings = named.target, 0 if _is_clipmap(state, named) else number
    for axis, (whole, border) in enumerate(level.axes[: target.dimensions]):
        query = target.size_query if axis < target.axes else gl.GL_MAX_ARRAY_TEXTURE_LAYERS
        length = whole - 2 * border
        limit = state.limits[query] >> (halvings if axis < target.axes else 0)
        if length > limit:
            return (
                f"{AXIS_NAMES[axis][1]} {length} is over the limit of {limit} "
                f"for level {number}, from {enum_name(query)}"
            )
    return None


def _extents(state: State, size: tuple[int, ...], row_step: int) -> tuple[int, ...]:
    rows = size[1] * row_step
    if size[1] > 0 and not state.profile.irix_bounds:
        rows -= row_step - 1
    return size[0], rows, *size[2:]


def room_for(state: State, level: Level, size: Size, row_step: int) -> list[int]:
    """How far from the level's first texel a sub-image of `size` may start, along each axis."""
    return [
        whole - part
        for whole, part in zip(level.size, _extents(state, size, row_step), strict=True)
    ]


def check_region(
    state: State, level: Level, offset: tuple[int, ...], size: tuple[int, ...], row_step: int
) -> None:
    """Whether a sub-image of `size`, as it is after convolution, lies within the level."""
    lengths, borders = (*level.size, level.extent), (*level.borders, level.extent_border)
    for axis, extent in enumerate(_extents(state, size, row_step)):
        start, border = offset[axis], borders[axis]
        if start < -border:
            raise invalid_value(f"{AXIS_NAMES[axis][0]} is {start}, below the lowest, {-border}")
        if start + extent > lengths[axis] - border:
            offset_name, size_name = AXIS_NAMES[axis]
            interlaced = f" (interlaced: {extent} rows)" if extent != size[axis] else ""
            raise invalid_value(
                f"{offset_name} {start} + {size_name} {size[axis]}{interlaced} "
                f"reaches past the texture's edge at {lengths[axis] - border}"
            )
