"""Describing a texture for the one sampler, from its parameters and levels (GL 2.1 §3.8.8)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec import parameters as names
from .._spec.features import LEGACY
from .._spec.internal_formats import BASE_FORMATS, channel_mask
from .._spec.parameters import DETAIL_FILTERS, MIN_FILTERS, SHARPEN_FILTERS
from .._spec.pixel_formats import Kind
from .._transfer.operations import Operations, ScaleBias
from .._transfer.sampling import (
    FILTER4_ROWS,
    NO_COMPARISON,
    ONE,
    ZERO,
    Blend,
    Description,
    Levels,
    Row,
    Sampler,
    Wrap,
)
from .pixel_path import active_table, operations_of, unless_identity
from .state import State
from .textures import Level, Texture

Chain = list[list[Level]]  # by level and face
_WRAPS = {
    gl.GL_REPEAT: Wrap.REPEAT,
    gl.GL_MIRRORED_REPEAT: Wrap.MIRROR,
    gl.GL_CLAMP: Wrap.CLAMP,
    gl.GL_CLAMP_TO_EDGE: Wrap.EDGE,
    gl.GL_CLAMP_TO_BORDER: Wrap.BORDER,
}
_SWIZZLES = {"R": 0, "G": 1, "B": 2, "A": 3, "0": ZERO, "1": ONE}
_MAG_TAPS = {gl.GL_NEAREST: 1, gl.GL_FILTER4_SGIS: 4}
# SGIX_shadow's text compares the other way round. Its hardware did as ARB_shadow (issue 2) does.
_OPERATORS = {gl.GL_TEXTURE_LEQUAL_R_SGIX: gl.GL_LEQUAL, gl.GL_TEXTURE_GEQUAL_R_SGIX: gl.GL_GEQUAL}
# Beyond this a float32 has no fraction left, so nothing is lost by stopping here.
_LARGEST = 2.0**30
_LARGEST_LOD_BIAS = 32


def finite(values: Any) -> NDArray[np.float64]:
    return np.clip(np.nan_to_num(np.asarray(values, np.float64)), -_LARGEST, _LARGEST)


def sampled_base_format(state: State, texture: Texture, level: Level) -> int:
    if level.format.kind is Kind.DEPTH:
        mode: int = texture.parameters[gl.GL_DEPTH_TEXTURE_MODE]
        return mode if LEGACY in state.features else gl.GL_RED
    if level.format.kind is Kind.INDEX:
        return state.palette_of(texture).format.base
    return level.format.group or level.format.base


def sampled_channels(state: State, texture: Texture, level: Level) -> str:
    """The stored channel that each of R, G, B and A reads, or a dot if there is none."""
    base = BASE_FORMATS[sampled_base_format(state, texture, level)]
    if level.format.kind is Kind.DEPTH:
        return base.sampled.replace("A", "R")
    if not level.format.group:
        return base.sampled
    stored, width = BASE_FORMATS[level.format.base].stored, len(base.stored)
    group = stored[width * selection(texture, level) :][:width]
    return base.sampled.translate(str.maketrans(base.stored, group))


def swizzled_channels(state: State, texture: Texture, level: Level) -> str:
    """What each of R, G, B and A reads after the swizzle: a stored channel, "0" or "1"."""
    sampled = zip(sampled_channels(state, texture, level), "0001", strict=True)
    sources = [absent if channel == "." else channel for channel, absent in sampled]
    by_name = dict(zip(names.SWIZZLE_SOURCES, [*sources, "0", "1"], strict=True))
    return "".join(by_name[texture.parameters[name]] for name in names.SWIZZLE_PARAMETERS)


def selection(texture: Texture, level: Level) -> int:
    """Which of a texel's groups is sampled (SGIS_texture_select)."""
    name = names.SELECT_PARAMETERS.get(level.format.group_count)
    return texture.parameters[name] if name else 0


def usable_detail(texture: Texture, chain: Chain, detail: Texture) -> Level | None:
    """The detail image, unless the filter must act as LINEAR (SGIS_detail_texture)."""
    level, base = detail.levels.get((0, 0)), chain[0][0]
    is_usable = (
        texture.parameters[gl.GL_TEXTURE_MAG_FILTER] in DETAIL_FILTERS
        and texture.target.enum == gl.GL_TEXTURE_2D
        and texture.level_range()[0] == 0
        and level is not None
        and min(level.size) > 0
        and level.requested == base.requested
        and selection(detail, level) == selection(texture, base)
    )
    return level if is_usable else None


def after_filtering(state: State, texture: Texture) -> Operations | None:
    parameters, table = texture.parameters, gl.GL_TEXTURE_COLOR_TABLE_SGI
    scale_bias = ScaleBias(
        parameters[gl.GL_POST_TEXTURE_FILTER_SCALE_SGIX],
        parameters[gl.GL_POST_TEXTURE_FILTER_BIAS_SGIX],
    )
    return operations_of(
        scale_bias=unless_identity(scale_bias),
        color_table=active_table(state.unit.tables.get(table), table in state.unit.enabled),
    )


def _magnification_limit(mag: int, min_: int) -> float:
    """The level of detail up to which these filters magnify."""
    if mag == gl.GL_NEAREST:
        return 0.0
    # GL 2.1 §3.8.9 and the SGIS specs name different second filters.
    other = gl.GL_NEAREST_MIPMAP_LINEAR if mag == gl.GL_LINEAR else gl.GL_LINEAR_MIPMAP_NEAREST
    return 0.5 if min_ in (gl.GL_NEAREST_MIPMAP_NEAREST, other) else 0.0


def _enhancement(texture: Texture, chain: Chain, detail: Level | None) -> tuple[Blend, str, Any]:
    """The blend, the channels that it changes, and the points of its function."""
    parameters = texture.parameters
    mag, (base, top) = parameters[gl.GL_TEXTURE_MAG_FILTER], texture.level_range()
    if detail:
        adds = parameters[gl.GL_DETAIL_TEXTURE_MODE_SGIS] == gl.GL_ADD
        blend, channels = Blend.DETAIL_ADD if adds else Blend.DETAIL_MODULATE, DETAIL_FILTERS[mag]
        points = parameters[gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS]
    elif mag in SHARPEN_FILTERS and len(chain) > 1 and top > base and not texture.target.faces:
        blend, channels = Blend.SHARPEN, SHARPEN_FILTERS[mag]
        points = parameters[gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS]
    else:
        return Blend.LEVELS, "", np.zeros((0, 2))
    points = finite(points or [(0.0, 0.0)])
    return blend, channels, points[np.lexsort(points.T[::-1])]


def _filter4_rows(weights: tuple[float, ...]) -> NDArray[np.float64]:
    """For each fraction A: f(1 + A), f(A), f(1 - A) and f(2 - A)."""
    fraction, one = np.arange(FILTER4_ROWS), FILTER4_ROWS - 1
    return finite(weights)[np.c_[one + fraction, fraction, one - fraction, 2 * one - fraction]]


def _comparison(texture: Texture, level: Level) -> int:
    parameters = texture.parameters
    if level.format.kind is not Kind.DEPTH or not parameters[gl.GL_TEXTURE_COMPARE_SGIX]:
        return NO_COMPARISON
    return _OPERATORS[parameters[gl.GL_TEXTURE_COMPARE_OPERATOR_SGIX]] - gl.GL_NEVER


def _set_clip_rows(rows: NDArray[np.float64], texture: Texture, chain: Chain) -> None:
    """A clipmap's levels count from 0, whatever its base level is (SGIX_clipmap)."""
    parameters, clip_size = texture.parameters, np.array(chain[0][0].size[:2])
    clipped = sum(faces[0].size == chain[0][0].size for faces in chain) - 1
    first, last = texture.level_range()
    finest, active, virtual = parameters[gl.GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX]
    if virtual:
        first, last = max(first, finest), min(last, finest + active - 1)
    first = min(first, len(chain) - 1)
    rows[Row.LEVELS, :3] = first, np.clip(last, first, len(chain) - 1), clipped
    rows[Row.SIZE, :2] = size = clip_size << clipped
    center = np.minimum(parameters[gl.GL_TEXTURE_CLIPMAP_CENTER_SGIX], 2 * size)
    rows[Row.CLIP_PLACE] = *center, *(parameters[gl.GL_TEXTURE_CLIPMAP_OFFSET_SGIX] % size)
    frame = parameters[gl.GL_TEXTURE_CLIPMAP_FRAME_SGIX] * clip_size / 2
    rows[Row.CLIP_SIZE] = *clip_size, *frame


def _lod_bias(state: State, texture: Texture) -> float:
    """The texture's and the unit's are added, and then clamped (GL 2.1 §3.8.8)."""
    name = gl.GL_TEXTURE_LOD_BIAS
    total = finite([texture.parameters[name], state.unit.environment[name]]).sum()
    return float(total.clip(-names.MAX_LOD_BIAS, names.MAX_LOD_BIAS))


def _rows(
    state: State, texture: Texture, chain: Chain, detail: Level | None
) -> NDArray[np.float64]:
    parameters, base, axes = texture.parameters, chain[0][0], texture.target.axes
    rows = np.zeros((Row.CURVES, 4))
    rows[Row.SIZE] = *base.interior, base.extent - 2 * base.extent_border
    limits = finite([parameters[gl.GL_TEXTURE_MIN_LOD], parameters[gl.GL_TEXTURE_MAX_LOD]])
    filters = parameters[gl.GL_TEXTURE_MAG_FILTER], parameters[gl.GL_TEXTURE_MIN_FILTER]
    rows[Row.LOD] = _lod_bias(state, texture), *limits, _magnification_limit(*filters)
    biases = finite([*(parameters[name] for name in names.LOD_BIAS_PARAMETERS), 0])
    rows[Row.LOD_SCALES, :axes] = 2 ** biases.clip(-_LARGEST_LOD_BIAS, _LARGEST_LOD_BIAS)[:axes]
    rows[Row.LEVELS] = 0, len(chain) - 1, 0, parameters[gl.GL_SHADOW_AMBIENT_SGIX]
    color = np.array(parameters[gl.GL_TEXTURE_BORDER_COLOR])
    rows[Row.BORDER_COLOR] = color.clip(0, 1) if base.format.clamped else color
    rows[Row.MAX_CLAMP] = *(parameters[name] for name in names.MAX_CLAMP_PARAMETERS), 1
    if texture.is_clipmap:
        _set_clip_rows(rows, texture, chain)
    if detail:
        zoom = 2.0 ** min(-parameters[gl.GL_DETAIL_TEXTURE_LEVEL_SGIS], 64)
        rows[Row.DETAIL] = *detail.size[:2], *(rows[Row.SIZE, :2] * zoom / detail.size[:2])
    return rows


def describe(state: State, texture: Texture, chain: Chain, detail: Level | None) -> Description:
    """`chain` is what sampling may read, and `detail` is from `usable_detail`."""
    parameters, target, base = texture.parameters, texture.target, chain[0][0]
    minification = MIN_FILTERS[parameters[gl.GL_TEXTURE_MIN_FILTER]]
    # FILTER4 is defined along one and two axes only, and not for clipmaps.
    most_taps = 4 if target.axes <= 2 and not texture.is_clipmap else 2
    min_taps = min(minification.taps, most_taps)
    mag_taps = min(_MAG_TAPS.get(parameters[gl.GL_TEXTURE_MAG_FILTER], 2), most_taps)
    wraps = [_WRAPS.get(parameters[name], Wrap.MIRROR) for name in names.WRAP_PARAMETERS]
    wraps = [Wrap.EDGE] * 2 if texture.is_clipmap else wraps[: target.axes]
    wraps += [Wrap.LAYER] * (target.dimensions - target.axes)
    swizzle = tuple(_SWIZZLES[channel] for channel in swizzled_channels(state, texture, base))
    present = "".join(name for name, source in zip("RGBA", swizzle, strict=True) if source < ZERO)
    blend, enhanced, points = _enhancement(texture, chain, detail)
    sampler = Sampler(
        wraps=(*wraps, *[Wrap.EDGE] * 3)[:4],
        swizzle=swizzle,
        axes=target.axes,
        is_cube=bool(target.faces),
        is_normalized=target.enum != gl.GL_TEXTURE_RECTANGLE,
        is_clipmap=texture.is_clipmap,
        border=base.borders[0],
        min_taps=min_taps,
        levels=minification.levels if target.mipmapped else Levels.BASE,
        mag_taps=mag_taps,
        enhancement=blend,
        enhanced_channels=channel_mask(enhanced) & channel_mask(present),
        function_points=len(points),
        comparison=_comparison(texture, base),
    )
    rows = [_rows(state, texture, chain, detail), np.pad(points, ((0, 0), (0, 2)))]
    if 4 in (min_taps, mag_taps):
        rows.append(_filter4_rows(parameters[gl.GL_FILTER4_SGIS]))
    return Description(sampler, np.concatenate(rows).astype(np.float32))
