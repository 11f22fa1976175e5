"""Recipes: the GL calls that set up our fragment shader for one state of texturing."""

import numpy as np

from ...._spec import enums as gl
from ...._spec.internal_formats import channel_mask
from ...._spec.parameters import PIXEL_TEX_GEN_MODES, WRAP_PARAMETERS
from ...interface.protocol import Ability, Action, Argument, Fragments, Recipe, RecipeKey
from ...interface.records import decode
from ..contexts import Context
from ..feature_names import Feature
from ..replies import Reference, gl_call
from . import answers, environments, fragment
from .fragment import Coordinates, Shader
from .shaders import Shaders
from .stages import Draw

_COORDINATES: dict[int, Coordinates] = {
    Fragments.RASTER: Coordinates.RASTER_POSITION,
    Fragments.PIXEL_TEXTURE: Coordinates.PIXELS,
    Fragments.PIXEL_TEX_GEN: Coordinates.PIXELS,
}
_FRAGMENT_SOURCES = {
    gl.GL_PIXEL_FRAGMENT_RGB_SOURCE_SGIS: "RGB",
    gl.GL_PIXEL_FRAGMENT_ALPHA_SOURCE_SGIS: "A",
}


def _raster_channels(context: Context, fragments: int) -> str:
    """Those that a pixel texture's fragment takes from the raster position."""
    modes = context.state.pixel_modes
    if fragments == Fragments.PIXEL_TEX_GEN:
        return PIXEL_TEX_GEN_MODES[modes[gl.GL_PIXEL_TEX_GEN_MODE_SGIX]]
    return "".join(
        channels
        for name, channels in _FRAGMENT_SOURCES.items()
        if fragments == Fragments.PIXEL_TEXTURE and modes[name] == gl.GL_CURRENT_RASTER_COLOR
    )


def _obstacle(context: Context, key: RecipeKey, draw: Draw) -> str | None:
    if key.has_own_shader:
        return "the program has a shader of its own"
    if not all(environments.is_known(stage.environment) for stage in draw.stages):
        return "a texture environment is one that we do not know"
    if key.first_spare_unit + len(draw.extras) > context.image_units:
        return "the program uses every texture unit"
    return None


def _sampler(context: Context, min_filter: int, mag_filter: int, wrap: int) -> Reference:
    filters = (gl.GL_TEXTURE_MIN_FILTER, min_filter), (gl.GL_TEXTURE_MAG_FILTER, mag_filter)
    wraps = ((name, wrap) for name in WRAP_PARAMETERS[:3])
    return context.part(Shaders).sampler(context, (*filters, *wraps))


def _calls(context: Context, key: RecipeKey, draw: Draw, source: str) -> tuple[list[bytes], ...]:
    """Those before the draw, and those after it."""
    program = context.part(Shaders).program(context, source)
    before, after = [gl_call("glUseProgram", program.name)], []
    units = {f"image{stage.unit}": stage.unit for stage in draw.stages}
    for unit, extra in enumerate(draw.extras, start=key.first_spare_unit):
        units[extra.uniform] = unit
        select = gl_call("glActiveTexture", gl.GL_TEXTURE0 + unit)
        before += [select, gl_call("glBindTexture", extra.target, extra.name)]
        before.append(gl_call("glBindSampler", unit, _sampler(context, *extra.sampler)))
        if extra.max_levels:
            for_draw, programs_own = (
                gl_call("glTexParameteri", extra.target, gl.GL_TEXTURE_MAX_LEVEL, level)
                for level in extra.max_levels
            )
            before.append(for_draw)
            after += [select, programs_own]
    for name, unit in units.items():
        before.append(gl_call("glUniform1i", program.location(context, name), unit))
    for name, vectors in draw.vectors.items():
        rows, location = np.asarray(vectors, np.float32).tobytes(), program.location(context, name)
        attached = Reference(Argument.ATTACHED, 0)
        before.append(gl_call("glUniform4fv", location, len(rows) // 16, attached, attached=rows))
    return before, after


def make_recipe(context: Context, body: memoryview) -> None:
    key = decode(RecipeKey, body)
    coordinates = _COORDINATES.get(key.fragments, Coordinates.VERTICES)
    draw = Draw(context, coordinates)
    for unit_key, found in answers.units(key, body):
        draw.add(unit_key, found)
    raster_channels = channel_mask(_raster_channels(context, key.fragments))
    if coordinates is Coordinates.PIXELS and (draw.stages or raster_channels):
        draw.features.add(Feature.PIXEL_TEXTURE)
        draw.vectors["raster_color"] = key.raster_color
    context.uses(draw.features, context.draw_caller)
    if draw.features and (obstacle := _obstacle(context, key, draw)):
        context.warn(f"{obstacle}, so it is drawn without: {', '.join(sorted(draw.features))}")
    elif draw.features:
        is_glsl_130 = Ability.GLSL_130 in context.abilities
        rest = (raster_channels, bool(key.color_sum), key.fog_mode, is_glsl_130)
        source = fragment.source(Shader(tuple(draw.stages), coordinates, *rest))
        before, after = _calls(context, key, draw, source)
        recipe = Recipe(len(draw.extras), len(before), len(after))
        context.reply.act(Action.RECIPE, recipe, b"".join(before + after))
        return
    context.reply.act(Action.RECIPE, Recipe(0, 0, 0))
