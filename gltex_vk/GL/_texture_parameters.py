"""Parameters of textures and of their levels."""

from typing import Any

import numpy as np

from .._commands.client_memory import numbers
from .._commands.driver import current
from .._spec import enums as gl
from .._spec.features import ALWAYS, DEPTH, LEGACY, LUMINANCE
from .._spec.names import enum_name
from .._spec.parameters import (
    FILTER4_SIZE,
    MIN_FILTERS,
    PARAMETER_ALIASES,
    SWIZZLE_PARAMETERS,
    TEXTURE_PARAMETERS,
    WRAP_PARAMETERS,
)
from .._state.textures import Level, Texture
from .._transfer.sampling import Levels
from .._validation import textures as rules
from .._validation.errors import (
    check_not_negative,
    invalid_enum,
    invalid_operation,
    invalid_value,
    is_power_of_two,
    look_up,
    not_accepted,
    require,
)
from .._validation.values import check_scalar_call, checked_value, single_precision, value_count
from ._entry import command, immediate
from ._results import returned, stored

_DETAIL, _SHARPEN = "GL_SGIS_detail_texture", "GL_SGIS_sharpen_texture"
_FILTER4, _SWIZZLE = "GL_SGIS_texture_filter4", "GL_ARB_texture_swizzle"
_DETAIL_FUNCTION = gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS
_SHARPEN_FUNCTION = gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS
# Function -> its extension and its targets.
_FUNCTIONS = {
    _DETAIL_FUNCTION: (_DETAIL, (gl.GL_TEXTURE_2D,)),
    _SHARPEN_FUNCTION: (_SHARPEN, (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_3D)),
}
# Component -> the feature it needs, its size query and its type query.
_COMPONENTS = {
    "R": (ALWAYS, gl.GL_TEXTURE_RED_SIZE, gl.GL_TEXTURE_RED_TYPE),
    "G": (ALWAYS, gl.GL_TEXTURE_GREEN_SIZE, gl.GL_TEXTURE_GREEN_TYPE),
    "B": (ALWAYS, gl.GL_TEXTURE_BLUE_SIZE, gl.GL_TEXTURE_BLUE_TYPE),
    "A": (ALWAYS, gl.GL_TEXTURE_ALPHA_SIZE, gl.GL_TEXTURE_ALPHA_TYPE),
    "L": (LUMINANCE, gl.GL_TEXTURE_LUMINANCE_SIZE, gl.GL_TEXTURE_LUMINANCE_TYPE),
    "I": (LEGACY, gl.GL_TEXTURE_INTENSITY_SIZE, gl.GL_TEXTURE_INTENSITY_TYPE),
    "D": (DEPTH, gl.GL_TEXTURE_DEPTH_SIZE, gl.GL_TEXTURE_DEPTH_TYPE),
    "X": ("GL_EXT_paletted_texture", gl.GL_TEXTURE_INDEX_SIZE_EXT, None),
}


def _check_rectangle(pname: int, value: Any) -> None:
    if (pname in WRAP_PARAMETERS and value in (gl.GL_REPEAT, gl.GL_MIRRORED_REPEAT)) or (
        pname == gl.GL_TEXTURE_MIN_FILTER and MIN_FILTERS[value].levels is not Levels.BASE
    ):
        raise invalid_enum(f"a rectangle texture cannot use {enum_name(value)}")
    if pname == gl.GL_TEXTURE_BASE_LEVEL and value:
        raise invalid_operation(f"the base level of a rectangle texture is 0, not {value}")


def _set_whole_swizzle(texture: Texture, given: Any, *, vector: bool) -> None:
    state, whole = current().state, gl.GL_TEXTURE_SWIZZLE_RGBA
    require(state, "parameter", whole, _SWIZZLE)
    if not vector:
        raise invalid_enum(f"{enum_name(whole)} has 4 values, and needs the vector form")
    texture.parameters |= {
        pname: checked_value(state, whole, TEXTURE_PARAMETERS[pname], [value], integers=True)
        for pname, value in zip(SWIZZLE_PARAMETERS, numbers(given, 4), strict=True)
    }


def _set(target: int, pname: int, given: Any, *, vector: bool, integers: bool) -> None:
    state = current().state
    texture, pname = rules.bound_texture(state, target), PARAMETER_ALIASES.get(pname, pname)
    if pname == gl.GL_TEXTURE_SWIZZLE_RGBA:
        _set_whole_swizzle(texture, given, vector=vector)
        return
    parameter = look_up(state, "parameter", pname, TEXTURE_PARAMETERS)
    if not vector:
        check_scalar_call(pname, parameter)
    values = numbers(given, value_count(parameter))
    value = checked_value(state, pname, parameter, values, integers=integers)
    if target == gl.GL_TEXTURE_RECTANGLE:
        _check_rectangle(pname, value)
    if pname == gl.GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX and value[0] + value[1] > value[2]:
        raise invalid_value(
            f"{value[1]} levels from level {value[0]} on do not fit a virtual depth of {value[2]}"
        )
    texture.parameters[pname] = value


@command()
def glTexParameteri(target: int, pname: int, param: float) -> None:
    _set(target, pname, param, vector=False, integers=True)


@command()
def glTexParameterf(target: int, pname: int, param: float) -> None:
    _set(target, pname, param, vector=False, integers=False)


@command()
def glTexParameteriv(target: int, pname: int, params: Any) -> None:
    _set(target, pname, params, vector=True, integers=True)


@command()
def glTexParameterfv(target: int, pname: int, params: Any) -> None:
    _set(target, pname, params, vector=True, integers=False)


@command()
def glTexParameter(target: int, pname: int, parameter: Any) -> None:
    """PyOpenGL's form for any value, single or not."""
    _set(target, pname, parameter, vector=True, integers=False)


def _get(target: int, pname: int) -> Any:
    state = current().state
    texture, pname = rules.bound_texture(state, target), PARAMETER_ALIASES.get(pname, pname)
    if pname == gl.GL_TEXTURE_FILTER4_SIZE_SGIS:
        require(state, "parameter", pname, _FILTER4)
        return len(_filter4_owner(target, gl.GL_FILTER4_SGIS).parameters[gl.GL_FILTER4_SGIS])
    if pname in _FUNCTIONS:
        require(state, "parameter", pname, _FUNCTIONS[pname][0])
        return len(texture.parameters[pname])
    if pname == gl.GL_TEXTURE_SWIZZLE_RGBA:
        require(state, "parameter", pname, _SWIZZLE)
        return [texture.parameters[name] for name in SWIZZLE_PARAMETERS]
    read_only = {
        gl.GL_TEXTURE_RESIDENT: (LEGACY, True),
        gl.GL_TEXTURE_IMMUTABLE_FORMAT: ("GL_ARB_texture_storage", texture.immutable_levels > 0),
        gl.GL_TEXTURE_IMMUTABLE_LEVELS: ("GL_ARB_texture_storage", texture.immutable_levels),
    }
    if pname in read_only:
        require(state, "parameter", pname, read_only[pname][0])
        return read_only[pname][1]
    parameter = look_up(state, "parameter", pname, TEXTURE_PARAMETERS)
    if pname == gl.GL_TEXTURE_BORDER_COLOR and LEGACY in state.features:
        return stored(parameter, np.clip(texture.parameters[pname], 0, 1))
    return stored(parameter, texture.parameters[pname])


@immediate()
def glGetTexParameteriv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.int32, params)


@immediate()
def glGetTexParameterfv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.float32, params)


def _component_value(level: Level | None, component: str, *, size: bool) -> int:
    bits = level.format.component_bits(component) if level else 0
    if size or not level or not bits:
        return bits
    return gl.GL_FLOAT if level.format.is_float else gl.GL_UNSIGNED_NORMALIZED


def _get_level(target: int, number: int, pname: int) -> int:
    state = current().state
    named = rules.check_image_target(state, target, None, proxies=True)
    rules.check_level(state, named, number)
    level = rules.texture_of(state, named).levels.get((named.face, number))
    for component, (needs, size_query, type_query) in _COMPONENTS.items():
        if pname in (size_query, type_query):
            require(state, "parameter", pname, needs)
            return _component_value(level, component, size=pname == size_query)
    width, height, depth = level.size if level else (0, 0, 0)
    initial_format = 0 if named.proxy else 1 if LEGACY in state.features else gl.GL_RGBA
    values = {
        gl.GL_TEXTURE_WIDTH: width,
        gl.GL_TEXTURE_HEIGHT: height,
        gl.GL_TEXTURE_DEPTH: depth,
        gl.GL_TEXTURE_BORDER: level.borders[0] if level else 0,
        gl.GL_TEXTURE_INTERNAL_FORMAT: level.requested if level else initial_format,
        gl.GL_TEXTURE_COMPRESSED: False,
    }
    if pname == gl.GL_TEXTURE_4DSIZE_SGIS:
        require(state, "parameter", pname, "GL_SGIS_texture4D")
        return level.extent if level else 0
    if pname not in values:
        raise not_accepted("parameter", pname)
    return values[pname]


@immediate()
def glGetTexLevelParameteriv(target: int, level: int, pname: int, params: Any = None) -> Any:
    return returned(_get_level(target, level, pname), np.int32, params)


@immediate()
def glGetTexLevelParameterfv(target: int, level: int, pname: int, params: Any = None) -> Any:
    return returned(_get_level(target, level, pname), np.float32, params)


def _function_owner(function: int, target: int) -> Texture:
    if target not in _FUNCTIONS[function][1]:
        raise not_accepted("target", target)
    return rules.bound_texture(current().state, target)


def _set_function(function: int, target: int, count: int, points: Any) -> None:
    texture = _function_owner(function, target)
    check_not_negative(n=count)
    values = [single_precision(value) for value in numbers(points, 2 * count)]
    texture.parameters[function] = tuple(zip(values[::2], values[1::2], strict=True))


def _get_function(function: int, target: int, out: Any) -> Any:
    return returned(
        np.ravel(_function_owner(function, target).parameters[function]), np.float32, out
    )


@command(_DETAIL)
def glDetailTexFuncSGIS(target: int, n: int, points: Any) -> None:
    """Set how much detail is added, as `n` pairs of level of detail and weight."""
    _set_function(_DETAIL_FUNCTION, target, n, points)


@immediate(_DETAIL)
def glGetDetailTexFuncSGIS(target: int, points: Any = None) -> Any:
    return _get_function(_DETAIL_FUNCTION, target, points)


@command(_SHARPEN)
def glSharpenTexFuncSGIS(target: int, n: int, points: Any) -> None:
    """Set how much is sharpened, as `n` pairs of level of detail and weight."""
    _set_function(_SHARPEN_FUNCTION, target, n, points)


@immediate(_SHARPEN)
def glGetSharpenTexFuncSGIS(target: int, points: Any = None) -> Any:
    return _get_function(_SHARPEN_FUNCTION, target, points)


def _filter4_owner(target: int, filter: int) -> Texture:
    if target not in (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D):
        raise not_accepted("target", target)
    if filter != gl.GL_FILTER4_SGIS:
        raise not_accepted("filter", filter)
    return rules.bound_texture(current().state, target)


@command(_FILTER4)
def glTexFilterFuncSGIS(target: int, filter: int, n: int, weights: Any) -> None:
    """Set the weight of a texel by its distance, as `n` even steps from 0 to 2."""
    texture = _filter4_owner(target, filter)
    if n < 2 or not is_power_of_two(n - 1):
        raise invalid_value(f"n is {n}, and must be one more than a power of two")
    given = [single_precision(value) for value in numbers(weights, n)]
    kept = np.interp(np.linspace(0, n - 1, FILTER4_SIZE), range(n), given)
    texture.parameters[filter] = tuple(kept.tolist())


@immediate(_FILTER4)
def glGetTexFilterFuncSGIS(target: int, filter: int, weights: Any = None) -> Any:
    return returned(_filter4_owner(target, filter).parameters[filter], np.float32, weights)


# fmt: off
__all__ = [
    "glDetailTexFuncSGIS", "glGetDetailTexFuncSGIS", "glGetSharpenTexFuncSGIS",
    "glGetTexFilterFuncSGIS", "glGetTexLevelParameterfv", "glGetTexLevelParameteriv",
    "glGetTexParameterfv", "glGetTexParameteriv", "glSharpenTexFuncSGIS", "glTexFilterFuncSGIS",
    "glTexParameter", "glTexParameterf", "glTexParameterfv", "glTexParameteri", "glTexParameteriv",
]
# fmt: on
