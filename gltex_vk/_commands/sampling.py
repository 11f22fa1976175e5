"""Planning a texture lookup: which images are read, and with what weight (GL 2.1 §3.8.8)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec.features import LEGACY
from .._spec.internal_formats import BASE_FORMATS, channel_mask
from .._spec.parameters import DETAIL_FILTERS, MIN_FILTERS, SHARPEN_FILTERS, WRAP_PARAMETERS
from .._spec.pixel_formats import Kind
from .._state.pixel_path import active_table, operations_of, unless_identity
from .._state.state import State
from .._state.textures import Level, Texture
from .._transfer.operations import Operations, ScaleBias
from .._transfer.sampling import Blend, SamplePass, Sampling, Wrap
from .._validation.textures import bound_texture
from .driver import Driver
from .tables import palette_lookup

Floats = NDArray[np.float64]
_WRAPS = {
    gl.GL_REPEAT: Wrap.REPEAT,
    gl.GL_MIRRORED_REPEAT: Wrap.MIRROR,
    gl.GL_CLAMP: Wrap.CLAMP,
    gl.GL_CLAMP_TO_EDGE: Wrap.EDGE,
    gl.GL_CLAMP_TO_BORDER: Wrap.BORDER,
}
# Beyond this a float32 has no fraction left, so nothing is lost by stopping here.
_LARGEST_COORDINATE = 2.0**30


def _finite(values: Any) -> Floats:
    limit = _LARGEST_COORDINATE
    return np.clip(np.nan_to_num(np.asarray(values, np.float64)), -limit, limit)


def sampled_base_format(state: State, texture: Texture, level: Level) -> int:
    if level.format.kind is Kind.DEPTH:
        mode: int = texture.parameters[gl.GL_DEPTH_TEXTURE_MODE]
        return mode if LEGACY in state.features else gl.GL_RED
    if level.format.kind is Kind.INDEX:
        return state.palette_of(texture).format.base
    return level.format.base


def _pass(
    state: State, texture: Texture, level: Level, weights: Floats, linear: bool
) -> SamplePass:
    assert level.image is not None
    target, base = texture.target, sampled_base_format(state, texture, level)
    color = np.array(texture.parameters[gl.GL_TEXTURE_BORDER_COLOR])
    channels = dict(zip("RGBA", color.clip(0, 1) if level.format.clamped else color, strict=True))
    if level.format.kind is Kind.DEPTH:
        channels["A"] = channels["R"]
    sampled = BASE_FORMATS[base].sampled
    return SamplePass(
        level.image,
        level.format.layout
        if level.format.kind is Kind.INDEX
        else level.format.sampled_layout(base),
        weights.astype(np.float32),
        linear,
        tuple(
            _WRAPS[texture.parameters[name]] if axis < target.axes else Wrap.LAYER
            for axis, name in enumerate(WRAP_PARAMETERS)
        ),
        (1, 1, 1) if target.enum == gl.GL_TEXTURE_RECTANGLE else level.interior,
        level.borders,
        tuple(channels.get(name, float(index == 3)) for index, name in enumerate(sampled)),
    )


def magnification_limit(mag: int, min_: int) -> float:
    """The level of detail up to which these filters magnify."""
    if mag == gl.GL_NEAREST:
        return 0.0
    # GL 2.1 §3.8.9 and the two SGIS specs name different second filters.
    other = gl.GL_NEAREST_MIPMAP_LINEAR if mag == gl.GL_LINEAR else gl.GL_LINEAR_MIPMAP_NEAREST
    return 0.5 if min_ in (gl.GL_NEAREST_MIPMAP_NEAREST, other) else 0.0


def _level_weights(
    texture: Texture, levels: int, lod: Floats, magnified: NDArray[np.bool_]
) -> dict[tuple[int, bool], Floats]:
    """Weights by level above the base, and by whether the texels are blended."""
    linear, blends_levels = MIN_FILTERS[texture.parameters[gl.GL_TEXTURE_MIN_FILTER]]
    if blends_levels is None:
        position = np.zeros_like(lod)
    else:
        position = np.clip(lod if blends_levels else np.ceil(lod + 0.5) - 1, 0, levels - 1)
    weights = {
        (level, linear): np.maximum(1 - abs(position - level), 0) * ~magnified
        for level in range(levels)
    }
    base = (0, texture.parameters[gl.GL_TEXTURE_MAG_FILTER] != gl.GL_NEAREST)
    weights[base] = weights.get(base, 0) + magnified.astype(np.float64)
    return weights


def detail_zoom(texture: Texture) -> float:
    """How many detail texels span one of the base level."""
    return float(2.0 ** min(-texture.parameters[gl.GL_DETAIL_TEXTURE_LEVEL_SGIS], 64))


def _enhancement_weight(texture: Texture, function: int, lod: Floats) -> Floats:
    lods, weights = _finite(sorted(texture.parameters[function]) or [(0.0, 0.0)]).T
    return np.asarray(np.interp(lod, lods, weights))


def _enhancement(
    state: State,
    texture: Texture,
    chain: list[list[Level]],
    lod: Floats,
    magnified: NDArray[np.bool_],
) -> Iterator[SamplePass]:
    """The detail or sharpen pass. Where its conditions fail, the filter is plain LINEAR."""
    parameters, base = texture.parameters, chain[0][0]
    mag = parameters[gl.GL_TEXTURE_MAG_FILTER]
    if mag in SHARPEN_FILTERS and len(chain) > 1 and not texture.target.faces:
        weights = _enhancement_weight(texture, gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS, lod)
        yield _pass(state, texture, chain[1][0], weights * magnified, linear=True)._replace(
            blend=Blend.SHARPEN, channels=channel_mask(SHARPEN_FILTERS[mag])
        )
    detail = state.unit.bindings[gl.GL_DETAIL_TEXTURE_2D_SGIS].levels.get((0, 0))
    if (
        mag in DETAIL_FILTERS
        and texture.target.enum == gl.GL_TEXTURE_2D
        and texture.level_range()[0] == 0
        and detail is not None
        and detail.image is not None
        and detail.requested == base.requested
    ):
        weights = _enhancement_weight(texture, gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS, lod)
        zoom = detail_zoom(texture)
        added = parameters[gl.GL_DETAIL_TEXTURE_MODE_SGIS] == gl.GL_ADD
        # A channel that the format lacks is a constant, and gains no detail.
        sampled = BASE_FORMATS[sampled_base_format(state, texture, base)].sampled
        present = "".join(
            name for name, source in zip("RGBA", sampled, strict=True) if source != "."
        )
        yield _pass(state, texture, detail, weights * magnified, linear=True)._replace(
            wraps=(Wrap.REPEAT, Wrap.REPEAT, Wrap.LAYER),
            scale=(base.interior[0] * zoom, base.interior[1] * zoom, 1),
            blend=Blend.DETAIL_ADD if added else Blend.DETAIL_MODULATE,
            channels=channel_mask(DETAIL_FILTERS[mag]) & channel_mask(present),
        )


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


def _coordinates(texture: Texture, coords: Any) -> NDArray[np.float32]:
    needed = 3 if texture.target.faces else texture.target.dimensions
    given = _finite(coords)
    if given.ndim == 1 and (needed == 1 or len(given) in (0, needed)):
        given = given.reshape(-1, needed)
    if given.ndim != 2 or not needed <= given.shape[1] <= 4:
        raise ValueError(f"coords has shape {given.shape}, but this target needs (N, {needed})")
    points = np.zeros((len(given), 3), np.float32)
    points[:, :needed] = given[:, :needed]
    return points


def sample(driver: Driver, target: int, coords: Any, lod: Any) -> NDArray[np.float32]:
    state = driver.state
    texture = bound_texture(state, target)
    points, parameters = _coordinates(texture, coords), texture.parameters
    if np.shape(lod) not in ((), (len(points),)):
        raise ValueError(f"lod has shape {np.shape(lod)}, but must be one number or {len(points)}")
    chain = texture.sampled_chain()
    if not chain:
        return np.tile(np.array([0, 0, 0, 1], np.float32), (len(points), 1))

    bias, lowest, highest = _finite(
        [
            parameters[p]
            for p in (gl.GL_TEXTURE_LOD_BIAS, gl.GL_TEXTURE_MIN_LOD, gl.GL_TEXTURE_MAX_LOD)
        ]
    )
    lods = np.broadcast_to(np.clip(_finite(lod) + bias, lowest, highest), len(points))
    filters = parameters[gl.GL_TEXTURE_MAG_FILTER], parameters[gl.GL_TEXTURE_MIN_FILTER]
    magnified = lods <= magnification_limit(*filters)
    passes = [
        _pass(state, texture, level, weights, linear)._replace(
            cube_face=face if texture.target.faces else -1
        )
        for (number, linear), weights in _level_weights(
            texture, len(chain), lods, magnified
        ).items()
        if weights.any()
        for face, level in enumerate(chain[number])
    ]
    passes += _enhancement(state, texture, chain, lods, magnified)
    internal, after = chain[0][0].format, after_filtering(state, texture)
    palette = palette_lookup(driver, texture, sampled=True) if internal.kind is Kind.INDEX else None
    clamp = internal.clamped or after is not None
    return driver.backend.sample(Sampling(points, passes, palette, after, clamp))
