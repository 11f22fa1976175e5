"""The source of the fragment shader for one state of texturing."""

import functools
import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from ...._paths import SHADERS
from ...._spec import enums as gl
from ...._transfer.sampling import Blend, Sampler, glsl_declarations
from . import environments
from .environments import Environment, mask


class Shape(NamedTuple):
    """How GLSL names a target, and the coordinates that it takes."""

    name: str
    axes: str
    is_projected: bool = True


_SHAPES = {
    gl.GL_TEXTURE_1D: Shape("1D", "x"),
    gl.GL_TEXTURE_2D: Shape("2D", "xy"),
    gl.GL_TEXTURE_3D: Shape("3D", "xyz"),
    gl.GL_TEXTURE_RECTANGLE: Shape("2DRect", "xy"),
    gl.GL_TEXTURE_CUBE_MAP: Shape("Cube", "xyz", is_projected=False),
    gl.GL_TEXTURE_4D_SGIS: Shape("3D", "xyz", is_projected=False),
}
_FOG = {gl.GL_LINEAR: "fog_linear", gl.GL_EXP: "fog_exp", gl.GL_EXP2: "fog_exp2"}


class Filtering(Enum):
    SYSTEM = auto()  # the system's GL filters, which is faster
    SYSTEM_AT_OUR_LOD = auto()
    SYSTEM_COMPARING = auto()  # with ARB_shadow
    TEXELS = auto()  # sampler.glsl filters the system's texture
    ATLAS = auto()  # it filters an atlas of the levels that the service holds


class Coordinates(Enum):
    VERTICES = auto()
    RASTER_POSITION = auto()
    PIXELS = auto()  # SGIS_pixel_texture


class Stage(NamedTuple):
    """One textured unit."""

    unit: int
    target: int
    filtering: Filtering
    sampler: Sampler | None  # None if the system's GL does it all
    row_count: int
    first_place_row: int  # from which the rows say where each level is in the atlas
    depth_channel: str  # in which the system's GL gives depth; empty for colour
    depth_channels: int  # to which an ARB_shadow result goes
    clamps: bool
    scale_bias: bool
    table_channels: int
    environment: Environment


class Shader(NamedTuple):
    stages: tuple[Stage, ...]
    coordinates: Coordinates
    raster_channels: int  # of the primary colour, that come from the raster position
    color_sum: bool
    fog: int
    is_glsl_130: bool


@functools.cache
def _text(name: str) -> str:
    """Without comments, as old GLSL takes only ASCII."""
    return re.sub(r"//.*", "", (SHADERS / f"{name}.glsl").read_text())


def _literal(sampler: Sampler) -> str:
    values = (
        f"ivec4{tuple(map(int, v))}" if isinstance(v, tuple) else str(int(v)) for v in sampler
    )
    return f"Sampler({', '.join(values)})"


def _has_detail(stage: Stage) -> bool:
    details = (Blend.DETAIL_ADD, Blend.DETAIL_MODULATE)
    return stage.sampler is not None and stage.sampler.enhancement in details


def _fetch(stage: Stage) -> tuple[str, str]:
    """The type of the stage's `texels`, and one of them."""
    name, axes, _ = _SHAPES[stage.target]
    if stage.filtering is Filtering.ATLAS:
        name, axes = ("3D", "xyz") if name == "3D" else ("2D", "xy")
        place = f"row({stage.first_place_row} + max(image, 0))"
        return name, f"texelFetch{name}(texels, in_atlas({place}, face, at).{axes}, 0)"
    if name == "Cube":
        toward = "towards_texel(face, at, image_size(image))"
        texel = f"textureCubeLod(texels, {toward}, float(image))"
    elif name == "2DRect":
        texel = "texture2DRect(texels, vec2(at.xy) + 0.5)"
    else:
        texel = f"texelFetch{name}(texels, at.{axes}, max(image, 0))"
    return name, f"vec4({texel}.{stage.depth_channel})" if stage.depth_channel else texel


def _sampler_copy(stage: Stage, sampler: Sampler) -> str:
    """sampler.glsl and what it asks for, with the unit's number after each name."""
    kind, texel = _fetch(stage)
    if _has_detail(stage):
        texel = f"image == DETAIL_IMAGE ? texelFetch2D(detail, at.xy, 0) : {texel}"
    text = f"""
        const Sampler unit = {_literal(sampler)};
        uniform vec4 rows[{stage.row_count}];
        uniform sampler{kind} texels;
        uniform sampler2D detail;
        vec4 row(int number) {{ return rows[number]; }}
        vec4 stored_texel(int image, int face, ivec3 at);
        {_text("sampler")}
        vec4 stored_texel(int image, int face, ivec3 at) {{ return {texel}; }}"""
    functions = re.findall(r"^\w+ (\w+)\(", _text("sampler"), re.MULTILINE)
    names = "|".join(["unit", "rows", "texels", "detail", "row", "stored_texel", *functions])
    return re.sub(rf"(?<!\.)\b({names})\b", rf"\g<1>{stage.unit}", text)


def _declarations(stage: Stage) -> Iterator[str]:
    unit, kind = stage.unit, _SHAPES[stage.target].name
    shadow = "Shadow" * (stage.filtering is Filtering.SYSTEM_COMPARING)
    yield f"uniform sampler{kind}{shadow} image{unit}; uniform sampler1D table{unit};"
    yield f"uniform vec4 scale{unit}, bias{unit}, add_bias{unit}, raster{unit};"
    if stage.sampler:
        yield _sampler_copy(stage, stage.sampler)


def _point(stage: Stage, coordinates: Coordinates) -> str:
    if coordinates is Coordinates.PIXELS:
        return "gl_Color"
    is_raster = coordinates is Coordinates.RASTER_POSITION
    given = f"raster{stage.unit}" if is_raster else f"gl_TexCoord[{stage.unit}]"
    return f"{given} / {given}.w" if _SHAPES[stage.target].is_projected else given


def _lookups(stage: Stage, coordinates: Coordinates) -> Iterator[str]:
    steps = [f"dFd{axis}(point)" for axis in "xy"]
    if stage.target == gl.GL_TEXTURE_CUBE_MAP:
        on_face = "on_cube_face(cube_face(point.xyz), point.xyz{})"
        steps = [f"{on_face.format(f' + {step}.xyz')} - {on_face.format('')}" for step in steps]
    lod = f"level_of_detail{stage.unit}({', '.join(steps)})"
    yield f"lod = {'0.0' if coordinates is Coordinates.PIXELS else lod};"
    yield f"lookups = lookups_for{stage.unit}(point, lod);"


def _first_color(stage: Stage) -> str:
    unit, (kind, axes, _) = stage.unit, _SHAPES[stage.target]
    if stage.filtering is Filtering.SYSTEM:
        return f"texture{kind}(image{unit}, point.{axes})"
    if stage.filtering is Filtering.SYSTEM_AT_OUR_LOD:
        return f"texture{kind}Lod(image{unit}, point.{axes}, lod)"
    if stage.filtering is Filtering.SYSTEM_COMPARING:
        passed = f"vec4(shadow{kind}(image{unit}, point.xyz).{stage.depth_channel})"
        return f"mix(vec4(0.0, 0.0, 0.0, 1.0), {passed}, {mask(stage.depth_channels)})"
    return f"filtered{unit}(lookups, lookups.first)"


def _keeping_unit_in_use(stage: Stage) -> str:
    """Mesa 22.3 drops the texture matrix of a unit that the shader does not name."""
    unit, kind = stage.unit, _SHAPES[stage.target].name
    if kind == "2DRect":
        return f"if (row{unit}(ROW_SIZE).x < 0.0) texel = texture2DRect(image{unit}, vec2(0.0));"
    return f"if (int(textureSize{kind}(image{unit}, 0)) < 0) texel = vec4(0.0);"


def _texel(stage: Stage, coordinates: Coordinates) -> Iterator[str]:
    unit, sampler = stage.unit, stage.sampler
    yield f"point = {_point(stage, coordinates)};"
    if sampler:
        yield from _lookups(stage, coordinates)
    yield f"texel = {_first_color(stage)};"
    if stage.filtering in (Filtering.TEXELS, Filtering.ATLAS):
        yield _keeping_unit_in_use(stage)
    if sampler and (sampler.levels or sampler.enhancement):
        second = f"filtered{unit}(lookups, lookups.second)"
        if _has_detail(stage) and stage.filtering not in (Filtering.TEXELS, Filtering.ATLAS):
            second = f"texture2DLod(detail{unit}, detail_point{unit}(lookups).xy, 0.0)"
        yield f"texel = blended{unit}(lookups, texel, {second});"
    if stage.scale_bias:
        yield f"texel = texel * scale{unit} + bias{unit};"
    if stage.scale_bias or stage.clamps:
        yield "texel = clamp(texel, 0.0, 1.0);"
    if stage.table_channels:
        yield f"texel = through_table(texel, table{unit}, {mask(stage.table_channels)});"
    yield f"vec4 texel{unit} = texel;"


def _main(shader: Shader) -> Iterator[str]:
    yield "vec4 point, texel; float lod; Lookups lookups;"
    yield f"vec4 primary = mix(gl_Color, raster_color, {mask(shader.raster_channels)});"
    yield "vec4 color = primary;"
    # All texels come first, as a unit may combine that of a later one.
    for stage in shader.stages:
        yield from _texel(stage, shader.coordinates)
    textured = [stage.unit for stage in shader.stages]
    for stage in shader.stages:
        applied = environments.applied(stage.unit, stage.environment, textured)
        yield f"color = clamp({applied}, 0.0, 1.0);"
    if shader.color_sum:
        yield "color.rgb = min(color.rgb + gl_SecondaryColor.rgb, 1.0);"
    if shader.fog in _FOG:
        clearness = f"clamp({_FOG[shader.fog]}(abs(gl_FogFragCoord)), 0.0, 1.0)"
        yield f"color.rgb = mix(gl_Fog.color.rgb, color.rgb, {clearness});"
    yield "gl_FragColor = color;"


@functools.lru_cache(maxsize=64)
def source(shader: Shader) -> str:
    old_version = "#version 110\n#extension GL_EXT_gpu_shader4 : require"
    lines = [
        "#version 130" if shader.is_glsl_130 else old_version,
        "#extension GL_ARB_texture_rectangle : enable",
        glsl_declarations(),
        _text("sampler_types"),
        _text("fixed_function"),
        "uniform vec4 raster_color;",
        *(line for stage in shader.stages for line in _declarations(stage)),
    ]
    return "\n".join([*lines, "void main() {", *_main(shader), "}"])
