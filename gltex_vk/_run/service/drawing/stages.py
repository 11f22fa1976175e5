"""Deciding how our shader samples each unit, and gathering what it needs for that."""

from typing import Any, NamedTuple

import numpy as np

from ...._spec import enums as gl
from ...._spec.internal_formats import channel_mask
from ...._spec.pixel_formats import Kind
from ...._spec.targets import TARGETS
from ...._state import samplers
from ...._state.samplers import Chain
from ...._state.textures import Texture
from ...._transfer.sampling import NO_COMPARISON, ZERO, Blend, Description, Levels, Row, Wrap
from ...interface.protocol import UnitKey
from .. import atlases
from ..contexts import DETAIL, Context
from ..feature_names import Feature
from . import environments
from .answers import Answers, follow_parameters, system_chain
from .color_tables import table_texture
from .environments import Environment
from .fragment import Coordinates, Filtering, Stage

_MAX_FUNCTION_POINTS = 32
_NEAREST = (gl.GL_NEAREST, gl.GL_NEAREST, gl.GL_CLAMP_TO_EDGE)
_NEAREST_LEVELS = (gl.GL_NEAREST_MIPMAP_NEAREST, *_NEAREST[1:])
_REPEATING = (gl.GL_LINEAR, gl.GL_LINEAR, gl.GL_REPEAT)
_BY_US = (Filtering.TEXELS, Filtering.ATLAS)


class Extra(NamedTuple):
    """A texture that goes on a spare unit."""

    uniform: str
    target: int
    name: int
    sampler: tuple[int, int, int]  # the two filters and the wrap mode
    max_levels: tuple[int, int] | None = None  # for the draw, and the program's own


def _with_few_points(description: Description) -> Description:
    """A shader has little room for uniforms, so a long function is sampled anew."""
    sampler, rows = description
    if sampler.function_points <= _MAX_FUNCTION_POINTS:
        return description
    end = Row.CURVES + sampler.function_points
    lods, weights = rows[Row.CURVES : end, :2].T
    points = np.zeros((_MAX_FUNCTION_POINTS, 4), np.float32)
    points[:, 0] = np.linspace(max(lods[0], -16), max(min(lods[-1], 0.5), -16), len(points))
    points[:, 1] = np.interp(points[:, 0], lods, weights)
    rows = np.concatenate([rows[: Row.CURVES], points, rows[end:]])
    return Description(sampler._replace(function_points=len(points)), rows)


def _features(chain: Chain, description: Description) -> dict[Feature, bool]:
    """Those that are true here keep the system's GL from filtering."""
    sampler, rows = description
    reaches_border = bool({Wrap.CLAMP, Wrap.BORDER} & set(sampler.wraps))
    clamps_early = (np.equal(sampler.wraps, Wrap.CLAMP) & (rows[Row.MAX_CLAMP] < 1)).any()
    return {
        Feature.TEXTURE_BORDER: bool(sampler.border) and reaches_border,
        Feature.FILTER4: 4 in (sampler.min_taps, sampler.mag_taps),
        Feature.CLIPMAP: bool(sampler.is_clipmap),
        Feature.TEXTURE_4D: sampler.axes == 4,
        Feature.TEXTURE_SELECT: bool(chain[0][0].format.group),
        Feature.COORDINATE_CLAMP: bool(clamps_early),
        Feature.SHADOW: sampler.comparison != NO_COMPARISON,
    }


def _environment(context: Context, found: Answers, channels: int, intensity: bool) -> Environment:
    mode, combiners = found["environment"], []
    for part in ("rgb", "alpha") if mode == gl.GL_COMBINE else ():
        arguments = [(found[f"source{i}_{part}"], found[f"operand{i}_{part}"]) for i in range(3)]
        function, scale = found[f"combine_{part}"], found[f"{part}_scale"]
        combiners.append(environments.combiner(function, arguments, scale))
    has_bias = mode == gl.GL_ADD and "GL_SGIX_texture_add_env" in context.state.features
    return Environment(mode, channels, intensity, has_bias, tuple(combiners))


class Draw:
    """What one draw needs, gathered unit by unit."""

    def __init__(self, context: Context, coordinates: Coordinates) -> None:
        self._context, self._coordinates = context, coordinates
        self.stages: list[Stage] = []
        self.extras: list[Extra] = []
        self.vectors: dict[str, Any] = {}
        self.features: set[Feature] = set()  # none: the fixed-function pipeline will do

    def _describe(
        self, key: UnitKey, texture: Texture, chain: Chain, found: Answers
    ) -> Description:
        context = self._context
        detail = samplers.usable_detail(
            texture, chain, context.texture(TARGETS[DETAIL], key.detail)
        )
        sampler, rows = _with_few_points(samplers.describe(context.state, texture, chain, detail))
        rows[Row.LOD, 0] += samplers.finite(found["unit_lod_bias"])
        return Description(sampler, rows)

    def _filtering(
        self, texture: Texture, chain: Chain, description: Description, found: Answers
    ) -> Filtering:
        sampler, rows = description
        features = {name for name, used in _features(chain, description).items() if used}
        compares = found["depth_bits"] and found["compare_mode"]
        if compares and rows[Row.LEVELS, 3]:
            features.add(Feature.SHADOW_AMBIENT)
        self.features |= features
        has_own_lod = self._coordinates is Coordinates.PIXELS
        if (rows[Row.LOD_SCALES, : sampler.axes] != 1).any():
            self.features.add(Feature.LOD_BIAS)
            has_own_lod = True
        if sampler.enhancement:
            is_sharpened = sampler.enhancement is Blend.SHARPEN
            self.features.add(Feature.SHARPEN_TEXTURE if is_sharpened else Feature.DETAIL_TEXTURE)
        is_rectangle, is_cube = not sampler.is_normalized, sampler.is_cube
        if compares and not (features or has_own_lod or sampler.enhancement or is_cube):
            return Filtering.SYSTEM_COMPARING
        if features or compares or (has_own_lod and is_rectangle):
            return (
                Filtering.ATLAS if atlases.is_in_atlas(chain[0][0], texture) else Filtering.TEXELS
            )
        return Filtering.SYSTEM_AT_OUR_LOD if has_own_lod else Filtering.SYSTEM

    def _add_texels(
        self, key: UnitKey, texture: Texture, filtering: Filtering, found: Answers, levels: int
    ) -> None:
        uniform, target = f"texels{key.subject.unit}", texture.target.enum
        if filtering is Filtering.ATLAS:
            atlas = atlases.atlas_of(self._context, texture)
            self.extras.append(Extra(uniform, atlas.target, atlas.name, _NEAREST))
            return
        # A sampler reads beyond the base level only if the chain counts as whole.
        base, is_whole = found["base_level"], found["last_width"] or levels == 1
        max_levels = None if is_whole else (base + 1, found["max_level"])
        sampler = _NEAREST if levels == 1 else _NEAREST_LEVELS
        self.extras.append(Extra(uniform, target, key.subject.texture, sampler, max_levels))

    def _add_detail(self, key: UnitKey) -> None:
        detail, name = self._context.texture(TARGETS[DETAIL], key.detail), key.detail
        if atlases.is_in_atlas(detail.levels[0, 0], detail):
            name = atlases.atlas_of(self._context, detail).name
        self.extras.append(Extra(f"detail{key.subject.unit}", gl.GL_TEXTURE_2D, name, _REPEATING))

    def _sampling(
        self, key: UnitKey, texture: Texture, chain: Chain, found: Answers
    ) -> tuple[Filtering, Description]:
        description = self._describe(key, texture, chain, found)
        filtering = self._filtering(texture, chain, description, found)
        sampler, rows = description
        if found["depth_bits"] and found["compare_mode"] and sampler.comparison == NO_COMPARISON:
            sampler = sampler._replace(comparison=found["compare_function"] & 7)
        reads_levels = sampler.enhancement is Blend.SHARPEN or (
            filtering in _BY_US and sampler.levels is not Levels.BASE
        )
        if filtering in _BY_US or reads_levels:
            self._add_texels(key, texture, filtering, found, len(chain) if reads_levels else 1)
        if sampler.enhancement in (Blend.DETAIL_ADD, Blend.DETAIL_MODULATE):
            self._add_detail(key)
        if filtering not in _BY_US:
            # The system's GL minifies, and its texels have no border.
            sampler = sampler._replace(levels=Levels.BASE, min_taps=2, border=0)
        return filtering, Description(sampler, rows)

    def _texture_and_chain(self, key: UnitKey, found: Answers) -> tuple[Texture, Chain]:
        target = TARGETS[key.subject.target]
        texture = Texture(0, target)
        if key.is_enhanced:
            texture = self._context.texture(target, key.subject.texture)
        if target.enum != gl.GL_TEXTURE_4D_SGIS:
            follow_parameters(texture, key, found)
        held = texture.sampled_chain()
        if held and atlases.is_in_atlas(held[0][0], texture):
            return texture, held
        return texture, [] if texture.is_clipmap else system_chain(texture, found)

    def add(self, key: UnitKey, found: Answers) -> None:
        context, unit = self._context, key.subject.unit
        texture, chain = self._texture_and_chain(key, found)
        if not chain:  # An incomplete texture turns its unit off.
            if texture.is_clipmap or texture.target.axes == 4:
                self.features.add(Feature.CLIPMAP if texture.is_clipmap else Feature.TEXTURE_4D)
            return
        filtering, (sampler, rows) = self._sampling(key, texture, chain, found)
        first_place_row = len(rows)
        if filtering is Filtering.ATLAS:
            rows = np.concatenate([rows, atlases.places(context, texture, len(chain))])
        uses_sampler = sampler.enhancement or filtering not in (
            Filtering.SYSTEM,
            Filtering.SYSTEM_COMPARING,
        )
        if uses_sampler:
            self.vectors[f"rows{unit}"] = rows
        if self._coordinates is Coordinates.RASTER_POSITION:
            self.vectors[f"raster{unit}"] = found["raster_coordinates"]

        scale_bias, table_channels = self._after_filtering(key, texture)
        channels = sum(1 << i for i, source in enumerate(sampler.swizzle) if source < ZERO)
        # GL_RED and GL_RG count as GL_RGB.
        colored = channels | (channel_mask("RGB") if channels & channel_mask("R") else 0)
        is_intensity = len(set(sampler.swizzle)) == 1
        environment = _environment(context, found, colored | table_channels, is_intensity)
        if environment.has_bias:
            self.features.add(Feature.ADD_ENVIRONMENT)
            bias = context.state.unit.environment[gl.GL_TEXTURE_ENV_BIAS_SGIX]
            self.vectors[f"add_bias{unit}"] = bias
        is_depth = chain[0][0].format.kind is Kind.DEPTH
        stage = Stage(
            unit,
            texture.target.enum,
            filtering,
            sampler if uses_sampler else None,
            len(rows),
            first_place_row,
            depth_channel=("r" if channels & channel_mask("R") else "a") * is_depth,
            depth_channels=channels,
            clamps=filtering in _BY_US and chain[0][0].format.clamped,
            scale_bias=scale_bias,
            table_channels=table_channels,
            environment=environment,
        )
        self.stages.append(stage)

    def _after_filtering(self, key: UnitKey, texture: Texture) -> tuple[bool, int]:
        """Whether there is a scale and bias, and the channels that a table looks up."""
        context, unit = self._context, key.subject.unit
        enabled = {gl.GL_TEXTURE_COLOR_TABLE_SGI} if key.table_stamp else set()
        context.select_unit(unit).enabled = enabled
        after = samplers.after_filtering(context.state, texture)
        scale_bias, table = (after.scale_bias, after.color_table) if after else (None, None)
        if scale_bias:
            self.features.add(Feature.TEXTURE_SCALE_AND_BIAS)
            self.vectors |= {f"scale{unit}": scale_bias.scale, f"bias{unit}": scale_bias.bias}
        if table:
            self.features.add(Feature.TEXTURE_COLOR_TABLE)
            entries = table_texture(context, unit)
            self.extras.append(Extra(f"table{unit}", gl.GL_TEXTURE_1D, entries, _NEAREST))
        return scale_bias is not None, table.channels if table else 0
