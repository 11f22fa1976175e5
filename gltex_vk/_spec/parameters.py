"""Settable state: texture parameters, pixel store and transfer, capabilities and hints."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from .._transfer.sampling import FILTER4_ROWS, Levels
from . import enums as gl
from .features import ALWAYS, DESKTOP, LEGACY, MIPMAP_HINT, MODERN, POINT_SPRITES, UNITS
from .pixel_formats import (
    OLD_PACK_RESAMPLE,
    OLD_UNPACK_RESAMPLE,
    OML_RESAMPLING,
    SGIX_RESAMPLING,
    SUBSAMPLE_RATES,
)


class Value(Enum):
    BOOLEAN = auto()
    INTEGER = auto()
    COUNT = auto()  # an integer from 0 up
    COUNTS = auto()  # as many as its default has
    NON_POSITIVE = auto()
    FLOAT = auto()
    FRACTION = auto()  # clamped to [0, 1]
    PRIORITY = auto()  # a fraction, which read as an integer spans the integer range
    ANISOTROPY = auto()  # from 1 up, and clamped to MAX_ANISOTROPY
    VECTOR = auto()  # four floats
    COLOR = auto()  # four floats; given or read as integers, they span the integer range
    CHOICE = auto()
    EXACT_CHOICE = auto()  # a number, which is not rounded to find its choice


class Parameter(NamedTuple):
    needs: str
    value: Value
    default: Any
    choices: Mapping[int, str] | None = None  # choice -> the feature it needs
    bad_choice: int = gl.GL_INVALID_ENUM


def _choice(needs: str, choices: Mapping[int, str], error: int = gl.GL_INVALID_ENUM) -> Parameter:
    """The first choice is the default."""
    return Parameter(needs, Value.CHOICE, next(iter(choices)), choices, error)


def _store_choice(needs: str, choices: Mapping[int, str]) -> Parameter:
    """Any pixel store value outside its range is GL_INVALID_VALUE (GL 2.1 §3.6.1)."""
    return _choice(needs, choices, gl.GL_INVALID_VALUE)


def _number_among(needs: str, *numbers: int) -> Parameter:
    """The first number is the default."""
    return Parameter(needs, Value.EXACT_CHOICE, numbers[0], _any_of(*numbers), gl.GL_INVALID_VALUE)


def _any_of(*choices: int) -> dict[int, str]:
    return dict.fromkeys(choices, ALWAYS)


ZEROS, ONES = (0.0,) * 4, (1.0,) * 4
_DETAIL, _SHARPEN = "GL_SGIS_detail_texture", "GL_SGIS_sharpen_texture"
_LOD, _SCALE_BIAS = "GL_SGIS_texture_lod", "GL_SGIX_texture_scale_bias"

_FILTER4, _CLIPMAP = "GL_SGIS_texture_filter4", "GL_SGIX_clipmap"
_SELECT, _SHADOW, _4D = "GL_SGIS_texture_select", "GL_SGIX_shadow", "GL_SGIS_texture4D"
_PIXEL_TEXTURE, _PIXEL_TEX_GEN = "GL_SGIS_pixel_texture", "GL_SGIX_pixel_texture"

UNIT_COUNT = 32
MAX_LOD_BIAS = 16.0
MAX_ANISOTROPY = 16.0
FILTER4_SIZE = 2 * FILTER4_ROWS - 1
MAX_CLIPMAP_DEPTH, MAX_CLIPMAP_VIRTUAL_DEPTH = 16, 24  # texel addresses must be exact as floats


class MinFilter(NamedTuple):
    needs: str
    taps: int  # texels along each axis
    levels: Levels


MIN_FILTERS = {
    gl.GL_NEAREST_MIPMAP_LINEAR: MinFilter(ALWAYS, 1, Levels.BLENDED),
    gl.GL_NEAREST: MinFilter(ALWAYS, 1, Levels.BASE),
    gl.GL_LINEAR: MinFilter(ALWAYS, 2, Levels.BASE),
    gl.GL_NEAREST_MIPMAP_NEAREST: MinFilter(ALWAYS, 1, Levels.NEAREST),
    gl.GL_LINEAR_MIPMAP_NEAREST: MinFilter(ALWAYS, 2, Levels.NEAREST),
    gl.GL_LINEAR_MIPMAP_LINEAR: MinFilter(ALWAYS, 2, Levels.BLENDED),
    gl.GL_FILTER4_SGIS: MinFilter(_FILTER4, 4, Levels.BASE),
    gl.GL_LINEAR_CLIPMAP_LINEAR_SGIX: MinFilter(_CLIPMAP, 2, Levels.BLENDED),
    # The registry has these three, and no text for them.
    gl.GL_LINEAR_CLIPMAP_NEAREST_SGIX: MinFilter(_CLIPMAP, 2, Levels.NEAREST),
    gl.GL_NEAREST_CLIPMAP_LINEAR_SGIX: MinFilter(_CLIPMAP, 1, Levels.BLENDED),
    gl.GL_NEAREST_CLIPMAP_NEAREST_SGIX: MinFilter(_CLIPMAP, 1, Levels.NEAREST),
}
CLIPMAP_FILTERS = frozenset(name for name, row in MIN_FILTERS.items() if row.needs == _CLIPMAP)
# Magnification filter -> the channels that it enhances.
DETAIL_FILTERS = {
    gl.GL_LINEAR_DETAIL_SGIS: "RGBA",
    gl.GL_LINEAR_DETAIL_ALPHA_SGIS: "A",
    gl.GL_LINEAR_DETAIL_COLOR_SGIS: "RGB",
}
SHARPEN_FILTERS = {
    gl.GL_LINEAR_SHARPEN_SGIS: "RGBA",
    gl.GL_LINEAR_SHARPEN_ALPHA_SGIS: "A",
    gl.GL_LINEAR_SHARPEN_COLOR_SGIS: "RGB",
}
_WRAPS = {
    gl.GL_REPEAT: ALWAYS,
    gl.GL_CLAMP: LEGACY,
    gl.GL_CLAMP_TO_EDGE: ALWAYS,
    gl.GL_CLAMP_TO_BORDER: DESKTOP,
    gl.GL_MIRRORED_REPEAT: UNITS,
}
WRAP_PARAMETERS = (
    gl.GL_TEXTURE_WRAP_S,
    gl.GL_TEXTURE_WRAP_T,
    gl.GL_TEXTURE_WRAP_R,
    gl.GL_TEXTURE_WRAP_Q_SGIS,
)
LOD_BIAS_PARAMETERS = tuple(getattr(gl, f"GL_TEXTURE_LOD_BIAS_{axis}_SGIX") for axis in "STR")
MAX_CLAMP_PARAMETERS = tuple(getattr(gl, f"GL_TEXTURE_MAX_CLAMP_{axis}_SGIX") for axis in "STR")
SWIZZLE_PARAMETERS = tuple(getattr(gl, f"GL_TEXTURE_SWIZZLE_{channel}") for channel in "RGBA")
SWIZZLE_SOURCES = (gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA, gl.GL_ZERO, gl.GL_ONE)
# Groups in a texel -> the parameter that selects one.
SELECT_PARAMETERS = {2: gl.GL_DUAL_TEXTURE_SELECT_SGIS, 4: gl.GL_QUAD_TEXTURE_SELECT_SGIS}
# SGIX_clipmap gives one parameter two names.
PARAMETER_ALIASES = {gl.GL_TEXTURE_CLIPMAP_DEPTH_SGIX: gl.GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX}

TEXTURE_PARAMETERS = {
    gl.GL_TEXTURE_MIN_FILTER: _choice(
        ALWAYS, {name: row.needs for name, row in MIN_FILTERS.items()}
    ),
    gl.GL_TEXTURE_MAG_FILTER: _choice(
        ALWAYS,
        _any_of(gl.GL_LINEAR, gl.GL_NEAREST)
        | dict.fromkeys(DETAIL_FILTERS, _DETAIL)
        | dict.fromkeys(SHARPEN_FILTERS, _SHARPEN)
        | {gl.GL_FILTER4_SGIS: _FILTER4},
    ),
    gl.GL_TEXTURE_WRAP_S: _choice(ALWAYS, _WRAPS),
    gl.GL_TEXTURE_WRAP_T: _choice(ALWAYS, _WRAPS),
    gl.GL_TEXTURE_WRAP_R: _choice(DESKTOP, _WRAPS),
    gl.GL_TEXTURE_WRAP_Q_SGIS: _choice(_4D, _WRAPS),
    gl.GL_TEXTURE_BORDER_COLOR: Parameter(DESKTOP, Value.COLOR, ZEROS),
    gl.GL_TEXTURE_PRIORITY: Parameter(LEGACY, Value.PRIORITY, 1.0),
    gl.GL_TEXTURE_MIN_LOD: Parameter(_LOD, Value.FLOAT, -1000.0),
    gl.GL_TEXTURE_MAX_LOD: Parameter(_LOD, Value.FLOAT, 1000.0),
    gl.GL_TEXTURE_BASE_LEVEL: Parameter(_LOD, Value.COUNT, 0),
    gl.GL_TEXTURE_MAX_LEVEL: Parameter(_LOD, Value.COUNT, 1000),
    gl.GL_TEXTURE_LOD_BIAS: Parameter(MODERN, Value.FLOAT, 0.0),
    gl.GL_TEXTURE_MAX_ANISOTROPY: Parameter(
        "GL_EXT_texture_filter_anisotropic", Value.ANISOTROPY, 1.0
    ),
    **{
        name: _choice("GL_ARB_texture_swizzle", _any_of(*SWIZZLE_SOURCES))._replace(default=source)
        for name, source in zip(SWIZZLE_PARAMETERS, SWIZZLE_SOURCES, strict=False)
    },
    gl.GL_GENERATE_MIPMAP: Parameter("GL_SGIS_generate_mipmap", Value.BOOLEAN, False),
    gl.GL_DEPTH_TEXTURE_MODE: _choice(
        "GL_ARB_depth_texture", _any_of(gl.GL_LUMINANCE, gl.GL_INTENSITY, gl.GL_ALPHA, gl.GL_RED)
    ),
    gl.GL_DETAIL_TEXTURE_LEVEL_SGIS: Parameter(_DETAIL, Value.NON_POSITIVE, -4),
    # SGIS_detail_texture asks for INVALID_VALUE here.
    gl.GL_DETAIL_TEXTURE_MODE_SGIS: _choice(
        _DETAIL, _any_of(gl.GL_ADD, gl.GL_MODULATE), gl.GL_INVALID_VALUE
    ),
    gl.GL_POST_TEXTURE_FILTER_SCALE_SGIX: Parameter(_SCALE_BIAS, Value.VECTOR, ONES),
    gl.GL_POST_TEXTURE_FILTER_BIAS_SGIX: Parameter(_SCALE_BIAS, Value.VECTOR, ZEROS),
    **dict.fromkeys(LOD_BIAS_PARAMETERS, Parameter("GL_SGIX_texture_lod_bias", Value.FLOAT, 0.0)),
    **dict.fromkeys(
        MAX_CLAMP_PARAMETERS, Parameter("GL_SGIX_texture_coordinate_clamp", Value.FRACTION, 1.0)
    ),
    **{
        name: _choice(_SELECT, _any_of(*range(groups)), gl.GL_INVALID_VALUE)
        for groups, name in SELECT_PARAMETERS.items()
    },
    gl.GL_TEXTURE_COMPARE_SGIX: Parameter(_SHADOW, Value.BOOLEAN, False),
    # SGIX_shadow asks for INVALID_OPERATION here.
    gl.GL_TEXTURE_COMPARE_OPERATOR_SGIX: _choice(
        _SHADOW,
        _any_of(gl.GL_TEXTURE_LEQUAL_R_SGIX, gl.GL_TEXTURE_GEQUAL_R_SGIX),
        gl.GL_INVALID_OPERATION,
    ),
    gl.GL_SHADOW_AMBIENT_SGIX: Parameter("GL_SGIX_shadow_ambient", Value.FRACTION, 0.0),
    gl.GL_TEXTURE_CLIPMAP_CENTER_SGIX: Parameter(_CLIPMAP, Value.COUNTS, (0, 0)),
    gl.GL_TEXTURE_CLIPMAP_OFFSET_SGIX: Parameter(_CLIPMAP, Value.COUNTS, (0, 0)),
    gl.GL_TEXTURE_CLIPMAP_FRAME_SGIX: Parameter(_CLIPMAP, Value.FRACTION, 0.0),
    gl.GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX: Parameter(_CLIPMAP, Value.COUNTS, (0, 0, 0)),
    gl.GL_TEXTURE_CLIPMAP_LOD_OFFSET_SGIX: Parameter(_CLIPMAP, Value.FLOAT, 0.0),  # has no effect
}

_ALPHA_FUNCTIONS = _any_of(
    gl.GL_MODULATE, gl.GL_REPLACE, gl.GL_ADD, gl.GL_ADD_SIGNED, gl.GL_INTERPOLATE, gl.GL_SUBTRACT
)
_ALPHA_OPERANDS = _any_of(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA)
_COLOR_OPERANDS = _any_of(gl.GL_SRC_COLOR, gl.GL_ONE_MINUS_SRC_COLOR) | _ALPHA_OPERANDS
_FIRST_SOURCES = (gl.GL_TEXTURE, gl.GL_PREVIOUS, gl.GL_CONSTANT)
_SOURCES = _any_of(
    *_FIRST_SOURCES, gl.GL_PRIMARY_COLOR, *range(gl.GL_TEXTURE0, gl.GL_TEXTURE0 + UNIT_COUNT)
)
# GL 2.1 §3.8.13, with the initial values of table 6.22.
_COMBINER = {
    gl.GL_COMBINE_RGB: _choice(MODERN, _ALPHA_FUNCTIONS | _any_of(gl.GL_DOT3_RGB, gl.GL_DOT3_RGBA)),
    gl.GL_COMBINE_ALPHA: _choice(MODERN, _ALPHA_FUNCTIONS),
    **{
        first + argument: _choice(MODERN, _SOURCES)._replace(default=source)
        for first in (gl.GL_SRC0_RGB, gl.GL_SRC0_ALPHA)
        for argument, source in enumerate(_FIRST_SOURCES)
    },
    **dict.fromkeys((gl.GL_OPERAND0_RGB, gl.GL_OPERAND1_RGB), _choice(MODERN, _COLOR_OPERANDS)),
    gl.GL_OPERAND2_RGB: _choice(MODERN, _COLOR_OPERANDS)._replace(default=gl.GL_SRC_ALPHA),
    **{gl.GL_OPERAND0_ALPHA + argument: _choice(MODERN, _ALPHA_OPERANDS) for argument in range(3)},
    **dict.fromkeys((gl.GL_RGB_SCALE, gl.GL_ALPHA_SCALE), _number_among(MODERN, 1, 2, 4)),
}


class Environment(NamedTuple):
    """A target of glTexEnv. No two have a parameter in common."""

    needs: str
    group: int  # the attribute group that saves it
    parameters: Mapping[int, Parameter]


ENVIRONMENTS = {
    gl.GL_TEXTURE_ENV: Environment(
        LEGACY,
        gl.GL_TEXTURE_BIT,
        {
            gl.GL_TEXTURE_ENV_MODE: _choice(
                ALWAYS,
                _any_of(gl.GL_MODULATE, gl.GL_DECAL, gl.GL_BLEND, gl.GL_REPLACE, gl.GL_ADD)
                # EXT_texture's token has another value than GL 1.1's.
                | {gl.GL_REPLACE_EXT: "GL_EXT_texture", gl.GL_COMBINE: MODERN},
            ),
            gl.GL_TEXTURE_ENV_COLOR: Parameter(ALWAYS, Value.COLOR, ZEROS),
            gl.GL_TEXTURE_ENV_BIAS_SGIX: Parameter("GL_SGIX_texture_add_env", Value.COLOR, ZEROS),
            **_COMBINER,
        },
    ),
    gl.GL_TEXTURE_FILTER_CONTROL: Environment(
        "GL_EXT_texture_lod_bias",
        gl.GL_TEXTURE_BIT,
        {gl.GL_TEXTURE_LOD_BIAS: Parameter(ALWAYS, Value.FLOAT, 0.0)},
    ),
    gl.GL_POINT_SPRITE: Environment(
        POINT_SPRITES,
        gl.GL_POINT_BIT,
        {gl.GL_COORD_REPLACE: _number_among(ALWAYS, gl.GL_FALSE, gl.GL_TRUE)},
    ),
}
ENVIRONMENT_PARAMETERS = {
    pname: parameter for row in ENVIRONMENTS.values() for pname, parameter in row.parameters.items()
}

_FRAGMENT_SOURCES = _any_of(gl.GL_PIXEL_GROUP_COLOR_SGIS, gl.GL_CURRENT_RASTER_COLOR)
PIXEL_TEXTURE_PARAMETERS = dict.fromkeys(
    (gl.GL_PIXEL_FRAGMENT_RGB_SOURCE_SGIS, gl.GL_PIXEL_FRAGMENT_ALPHA_SOURCE_SGIS),
    _choice(_PIXEL_TEXTURE, _FRAGMENT_SOURCES),
)
# A mode of SGIX_pixel_texture -> the channels that a fragment takes from the raster position.
PIXEL_TEX_GEN_MODES = {gl.GL_NONE: "", gl.GL_ALPHA: "A", gl.GL_RGB: "RGB", gl.GL_RGBA: "RGBA"}

# PixelStore field -> its name after GL_PACK_ or GL_UNPACK_, and its rules.
_STORE_FIELDS = {
    "alignment": ("ALIGNMENT", _choice(ALWAYS, _any_of(4, 1, 2, 8), gl.GL_INVALID_VALUE)),
    "swap_bytes": ("SWAP_BYTES", Parameter(DESKTOP, Value.BOOLEAN, False)),
    "lsb_first": ("LSB_FIRST", Parameter(DESKTOP, Value.BOOLEAN, False)),
    "row_length": ("ROW_LENGTH", Parameter(DESKTOP, Value.COUNT, 0)),
    "image_height": ("IMAGE_HEIGHT", Parameter(DESKTOP, Value.COUNT, 0)),
    "skip_pixels": ("SKIP_PIXELS", Parameter(DESKTOP, Value.COUNT, 0)),
    "skip_rows": ("SKIP_ROWS", Parameter(DESKTOP, Value.COUNT, 0)),
    "skip_images": ("SKIP_IMAGES", Parameter(DESKTOP, Value.COUNT, 0)),
    "image_depth": ("IMAGE_DEPTH_SGIS", Parameter(_4D, Value.COUNT, 0)),
    "skip_volumes": ("SKIP_VOLUMES_SGIS", Parameter(_4D, Value.COUNT, 0)),
    "subsample": (
        "SUBSAMPLE_RATE_SGIX",
        _store_choice("GL_SGIX_subsample", _any_of(*SUBSAMPLE_RATES)),
    ),
}


def _store_fields(side: str) -> dict[str, tuple[str, Parameter]]:
    sgix, oml = _any_of(*SGIX_RESAMPLING[side]), _any_of(*OML_RESAMPLING[side])
    return _STORE_FIELDS | {
        "resample_sgix": ("RESAMPLE_SGIX", _store_choice("GL_SGIX_resample", sgix)),
        "resample_oml": ("RESAMPLE_OML", _store_choice("GL_OML_resample", oml)),
    }


class StoreParameter(NamedTuple):
    needs: str
    side: str
    field: str
    parameter: Parameter


STORE_PARAMETERS: dict[int, StoreParameter] = {
    getattr(gl, f"GL_{side.upper()}_{name}"): StoreParameter(rules.needs, side, field, rules)
    for side in ("pack", "unpack")
    for field, (name, rules) in _store_fields(side).items()
}
STORE_PARAMETERS[OLD_PACK_RESAMPLE] = STORE_PARAMETERS[gl.GL_PACK_RESAMPLE_SGIX]
STORE_PARAMETERS[OLD_UNPACK_RESAMPLE] = STORE_PARAMETERS[gl.GL_UNPACK_RESAMPLE_SGIX]


class ScaleBiasNames(NamedTuple):
    needs: str
    scales: tuple[int, ...]
    biases: tuple[int, ...]


def _scale_bias_names(needs: str, prefix: str, channels: tuple[str, ...]) -> ScaleBiasNames:
    scales = tuple(getattr(gl, f"{prefix}_{channel}_SCALE") for channel in channels)
    biases = tuple(getattr(gl, f"{prefix}_{channel}_BIAS") for channel in channels)
    return ScaleBiasNames(needs, scales, biases)


_COLORS = ("RED", "GREEN", "BLUE", "ALPHA")
COLOR_SCALE_BIAS = _scale_bias_names(LEGACY, "GL", _COLORS)
DEPTH_SCALE_BIAS = _scale_bias_names(LEGACY, "GL", ("DEPTH",) * 4)
CONVOLUTION_SCALE_BIAS = _scale_bias_names("GL_EXT_convolution", "GL_POST_CONVOLUTION", _COLORS)
MATRIX_SCALE_BIAS = _scale_bias_names("GL_SGI_color_matrix", "GL_POST_COLOR_MATRIX", _COLORS)

TRANSFER_PARAMETERS = {
    gl.GL_MAP_COLOR: Parameter(LEGACY, Value.BOOLEAN, False),
    gl.GL_MAP_STENCIL: Parameter(LEGACY, Value.BOOLEAN, False),
    gl.GL_INDEX_SHIFT: Parameter(LEGACY, Value.INTEGER, 0),
    gl.GL_INDEX_OFFSET: Parameter(LEGACY, Value.INTEGER, 0),
    **{
        name: Parameter(group.needs, Value.FLOAT, default)
        for group in (COLOR_SCALE_BIAS, DEPTH_SCALE_BIAS, CONVOLUTION_SCALE_BIAS, MATRIX_SCALE_BIAS)
        for names, default in ((group.scales, 1.0), (group.biases, 0.0))
        for name in names
    },
}

INDEX_MAPS = (gl.GL_PIXEL_MAP_I_TO_I, gl.GL_PIXEL_MAP_S_TO_S)
INDEX_TO_COLOR_MAPS = tuple(range(gl.GL_PIXEL_MAP_I_TO_R, gl.GL_PIXEL_MAP_I_TO_A + 1))
COLOR_MAPS = tuple(range(gl.GL_PIXEL_MAP_R_TO_R, gl.GL_PIXEL_MAP_A_TO_A + 1))
PIXEL_MAPS = INDEX_MAPS + INDEX_TO_COLOR_MAPS + COLOR_MAPS

# Colour table -> its proxy.
COLOR_TABLES = {
    gl.GL_COLOR_TABLE: gl.GL_PROXY_COLOR_TABLE,
    gl.GL_POST_CONVOLUTION_COLOR_TABLE: gl.GL_PROXY_POST_CONVOLUTION_COLOR_TABLE,
    gl.GL_POST_COLOR_MATRIX_COLOR_TABLE: gl.GL_PROXY_POST_COLOR_MATRIX_COLOR_TABLE,
    gl.GL_TEXTURE_COLOR_TABLE_SGI: gl.GL_PROXY_TEXTURE_COLOR_TABLE_SGI,
}
TABLE_PARAMETERS = {
    gl.GL_COLOR_TABLE_SCALE: Parameter(ALWAYS, Value.VECTOR, ONES),
    gl.GL_COLOR_TABLE_BIAS: Parameter(ALWAYS, Value.VECTOR, ZEROS),
}

FILTERS = (gl.GL_CONVOLUTION_1D, gl.GL_CONVOLUTION_2D, gl.GL_SEPARABLE_2D)
FILTER_PARAMETERS = {
    gl.GL_CONVOLUTION_BORDER_MODE: _choice(
        ALWAYS,
        _any_of(
            gl.GL_REDUCE, gl.GL_CONSTANT_BORDER, gl.GL_REPLICATE_BORDER, gl.GL_IGNORE_BORDER_HP
        ),
    ),
    gl.GL_CONVOLUTION_BORDER_COLOR: Parameter(ALWAYS, Value.COLOR, ZEROS),
    gl.GL_CONVOLUTION_FILTER_SCALE: Parameter(ALWAYS, Value.VECTOR, ONES),
    gl.GL_CONVOLUTION_FILTER_BIAS: Parameter(ALWAYS, Value.VECTOR, ZEROS),
}

_HINT_MODES = _any_of(gl.GL_DONT_CARE, gl.GL_FASTEST, gl.GL_NICEST)
CLIENT_HINTS = (gl.GL_PACK_CMYK_HINT_EXT, gl.GL_UNPACK_CMYK_HINT_EXT)
HINTS = {
    gl.GL_GENERATE_MIPMAP_HINT: _choice(MIPMAP_HINT, _HINT_MODES),
    **dict.fromkeys(CLIENT_HINTS, _choice("GL_EXT_cmyka", _HINT_MODES)),
}


class Capability(NamedTuple):
    needs: str
    group: int  # the attribute group that saves it, besides GL_ENABLE_BIT
    per_unit: bool = False


def _texturing(needs: str) -> Capability:
    return Capability(needs, gl.GL_TEXTURE_BIT, per_unit=True)


def _pixel_stage(needs: str) -> Capability:
    return Capability(needs, gl.GL_PIXEL_MODE_BIT)


CAPABILITIES = {
    **dict.fromkeys((gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_3D), _texturing(DESKTOP)),
    gl.GL_TEXTURE_CUBE_MAP: _texturing("GL_ARB_texture_cube_map"),
    gl.GL_TEXTURE_RECTANGLE: _texturing("GL_ARB_texture_rectangle"),
    gl.GL_TEXTURE_4D_SGIS: _texturing(_4D),
    gl.GL_POINT_SPRITE: Capability(POINT_SPRITES, gl.GL_POINT_BIT),
    gl.GL_PIXEL_TEXTURE_SGIS: _pixel_stage(_PIXEL_TEXTURE),
    gl.GL_PIXEL_TEX_GEN_SGIX: _pixel_stage(_PIXEL_TEX_GEN),
    gl.GL_INTERLACE_SGIX: _pixel_stage("GL_SGIX_interlace"),
    gl.GL_INTERLACE_OML: _pixel_stage("GL_OML_interlace"),
    gl.GL_INTERLACE_READ_OML: _pixel_stage("GL_OML_interlace"),
    gl.GL_INTERLACE_READ_INGR: _pixel_stage("GL_INGR_interlace_read"),
    **dict.fromkeys(COLOR_TABLES, _pixel_stage("GL_SGI_color_table")),
    gl.GL_TEXTURE_COLOR_TABLE_SGI: _texturing("GL_SGI_texture_color_table"),
    **dict.fromkeys(FILTERS, _pixel_stage("GL_EXT_convolution")),
    **dict.fromkeys((gl.GL_HISTOGRAM, gl.GL_MINMAX), _pixel_stage("GL_EXT_histogram")),
    gl.GL_SHARED_TEXTURE_PALETTE_EXT: Capability(
        "GL_EXT_shared_texture_palette", gl.GL_TEXTURE_BIT
    ),
}
