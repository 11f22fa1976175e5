"""Which of the features that the system's GL lacks a pixel call uses, in the report's words."""

from ..._spec import enums as gl
from ..._spec.names import enum_name
from ..._spec.pixel_formats import Kind
from ..._state.pixel_path import PixelPath
from ..._state.textures import Level
from ..interface import owned
from .contexts import DETAIL, Context
from .feature_names import Feature
from .requests import Call

_STAGES = {
    "color_table": Feature.COLOR_TABLE,
    "convolution": Feature.CONVOLUTION,
    "post_convolution_table": Feature.COLOR_TABLE,
    "matrix": Feature.COLOR_MATRIX,
    "matrix_scale_bias": Feature.COLOR_MATRIX,
    "post_matrix_table": Feature.COLOR_TABLE,
    "tally": Feature.HISTOGRAM_OR_MINMAX,
}


def pixel_features(context: Context, call: Call, path: PixelPath) -> set[str]:
    state, args = context.state, call.args
    found: set[str] = {
        name for stage, name in _STAGES.items() if getattr(path.operations, stage, None)
    }
    if path.sink:
        found.add(Feature.HISTOGRAM_OR_MINMAX)
    writes = call.name not in ("glReadPixels", "glGetTexImage") and not call.name.endswith("1D")
    if (writes and state.write_row_step > 1) or ("x" in args and state.read_row_step > 1):
        found.add(Feature.INTERLACE)
    if args.get("format") in owned.ENUMS:
        found.add(enum_name(args["format"]))
    return found


def texture_features(target: int, level: Level) -> set[str]:
    found: set[str] = {Feature.DETAIL_TEXTURE} if target == DETAIL else set()
    if level.format.kind is Kind.INDEX:
        found.add(Feature.PALETTED_TEXTURE)
    elif level.requested == gl.GL_RGB2_EXT:
        found.add(enum_name(level.requested))
    if level.format.group:
        found.add(Feature.TEXTURE_SELECT)
    if target == gl.GL_TEXTURE_4D_SGIS:
        found.add(Feature.TEXTURE_4D)
    if level.borders[0]:
        found.add(Feature.TEXTURE_BORDER)
    return found
