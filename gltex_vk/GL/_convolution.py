"""Convolution filters."""

from typing import Any

import numpy as np

from .._commands import tables
from .._commands.client_memory import numbers
from .._commands.driver import current
from .._commands.tables import FromFramebuffer, FromMemory
from .._spec import enums as gl
from .._spec.parameters import FILTER_PARAMETERS, FILTERS
from .._state.imaging import ColorArray
from .._transfer.operations import MAX_FILTER_SIZE
from .._validation.errors import check_target, look_up
from .._validation.imaging import follows_extensions
from .._validation.values import check_scalar_call, checked_value, value_count
from ._entry import alias, immediate, pixel_command
from ._results import returned, stored

_CONVOLUTION = "GL_EXT_convolution"


# fmt: off
@pixel_command(_CONVOLUTION)
def glConvolutionFilter1D(target: int, internalformat: int, width: int, format: int, type: int,
                          pixels: Any) -> None:
    check_target(target, gl.GL_CONVOLUTION_1D)
    tables.convolution_filter(current(), target, internalformat, (width,),
                              FromMemory(format, type, pixels))


@pixel_command(_CONVOLUTION)
def glConvolutionFilter2D(target: int, internalformat: int, width: int, height: int,
                          format: int, type: int, pixels: Any) -> None:
    check_target(target, gl.GL_CONVOLUTION_2D)
    tables.convolution_filter(current(), target, internalformat, (width, height),
                              FromMemory(format, type, pixels))


@pixel_command(_CONVOLUTION)
def glSeparableFilter2D(target: int, internalformat: int, width: int, height: int,
                        format: int, type: int, row: Any, column: Any) -> None:
    check_target(target, gl.GL_SEPARABLE_2D)
    tables.convolution_filter(current(), target, internalformat, (width, height),
                              FromMemory(format, type, row), FromMemory(format, type, column))


@pixel_command(_CONVOLUTION)
def glCopyConvolutionFilter1D(target: int, internalformat: int, x: int, y: int, width: int) -> None:
    check_target(target, gl.GL_CONVOLUTION_1D)
    tables.convolution_filter(current(), target, internalformat, (width,), FromFramebuffer(x, y))


@pixel_command(_CONVOLUTION)
def glCopyConvolutionFilter2D(target: int, internalformat: int, x: int, y: int,
                              width: int, height: int) -> None:
    check_target(target, gl.GL_CONVOLUTION_2D)
    tables.convolution_filter(current(), target, internalformat, (width, height),
                              FromFramebuffer(x, y))


@immediate(_CONVOLUTION)
def glGetConvolutionFilter(target: int, format: int, type: int, image: Any = None) -> Any:
    return tables.get_convolution_filter(current(), target, FromMemory(format, type, image))


@immediate(_CONVOLUTION)
def glGetSeparableFilter(target: int, format: int, type: int,
                         row: Any = None, column: Any = None, span: Any = None) -> Any:
    """Returns the row and the column. GL never uses `span`."""
    return tables.get_separable_filter(current(), target, FromMemory(format, type, row),
                                       FromMemory(format, type, column))
# fmt: on


def _set(target: int, pname: int, given: Any, *, vector: bool, integers: bool) -> None:
    state = current().state
    check_target(target, *FILTERS)
    parameter = look_up(state, "parameter", pname, FILTER_PARAMETERS)
    if not vector:
        check_scalar_call(pname, parameter)
    values = numbers(given, value_count(parameter))
    value = checked_value(state, pname, parameter, values, integers=integers)
    # HP_convolution_border_modes clamps the colour when it is set. GL 1.2 dropped the clamp.
    if pname == gl.GL_CONVOLUTION_BORDER_COLOR and follows_extensions(state):
        value = tuple(np.nan_to_num(value).clip(0, 1).tolist())
    state.pixel_modes[target, pname] = value


@pixel_command(_CONVOLUTION)
def glConvolutionParameteri(target: int, pname: int, param: float) -> None:
    _set(target, pname, param, vector=False, integers=True)


@pixel_command(_CONVOLUTION)
def glConvolutionParameteriv(target: int, pname: int, params: Any) -> None:
    _set(target, pname, params, vector=True, integers=True)


@pixel_command(_CONVOLUTION)
def glConvolutionParameterfv(target: int, pname: int, params: Any) -> None:
    _set(target, pname, params, vector=True, integers=False)


def _get(target: int, pname: int) -> Any:
    state = current().state
    check_target(target, *FILTERS)
    weights = state.arrays.get(target, ColorArray())
    values = {
        gl.GL_CONVOLUTION_FORMAT: weights.requested,
        gl.GL_CONVOLUTION_WIDTH: weights.width,
        gl.GL_MAX_CONVOLUTION_WIDTH: MAX_FILTER_SIZE,
    }
    if target != gl.GL_CONVOLUTION_1D:
        values[gl.GL_CONVOLUTION_HEIGHT] = weights.height
        values[gl.GL_MAX_CONVOLUTION_HEIGHT] = MAX_FILTER_SIZE
    if pname in values:
        return values[pname]
    return stored(
        look_up(state, "parameter", pname, FILTER_PARAMETERS), state.pixel_modes[target, pname]
    )


@immediate(_CONVOLUTION)
def glGetConvolutionParameteriv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.int32, params)


@immediate(_CONVOLUTION)
def glGetConvolutionParameterfv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.float32, params)


glConvolutionParameterf = alias(glConvolutionParameteri, "glConvolutionParameterf")
glConvolutionFilter1DEXT = alias(glConvolutionFilter1D, "glConvolutionFilter1DEXT")
glConvolutionFilter2DEXT = alias(glConvolutionFilter2D, "glConvolutionFilter2DEXT")
glSeparableFilter2DEXT = alias(glSeparableFilter2D, "glSeparableFilter2DEXT")
glCopyConvolutionFilter1DEXT = alias(glCopyConvolutionFilter1D, "glCopyConvolutionFilter1DEXT")
glCopyConvolutionFilter2DEXT = alias(glCopyConvolutionFilter2D, "glCopyConvolutionFilter2DEXT")
glGetConvolutionFilterEXT = alias(glGetConvolutionFilter, "glGetConvolutionFilterEXT")
glGetSeparableFilterEXT = alias(glGetSeparableFilter, "glGetSeparableFilterEXT")
glConvolutionParameteriEXT = alias(glConvolutionParameteri, "glConvolutionParameteriEXT")
glConvolutionParameterfEXT = alias(glConvolutionParameterf, "glConvolutionParameterfEXT")
glConvolutionParameterivEXT = alias(glConvolutionParameteriv, "glConvolutionParameterivEXT")
glConvolutionParameterfvEXT = alias(glConvolutionParameterfv, "glConvolutionParameterfvEXT")
glGetConvolutionParameterivEXT = alias(
    glGetConvolutionParameteriv, "glGetConvolutionParameterivEXT"
)
glGetConvolutionParameterfvEXT = alias(
    glGetConvolutionParameterfv, "glGetConvolutionParameterfvEXT"
)

# fmt: off
__all__ = [
    "glConvolutionFilter1D", "glConvolutionFilter1DEXT", "glConvolutionFilter2D",
    "glConvolutionFilter2DEXT", "glConvolutionParameterf", "glConvolutionParameterfEXT",
    "glConvolutionParameterfv", "glConvolutionParameterfvEXT", "glConvolutionParameteri",
    "glConvolutionParameteriEXT", "glConvolutionParameteriv", "glConvolutionParameterivEXT",
    "glCopyConvolutionFilter1D", "glCopyConvolutionFilter1DEXT", "glCopyConvolutionFilter2D",
    "glCopyConvolutionFilter2DEXT", "glGetConvolutionFilter", "glGetConvolutionFilterEXT",
    "glGetConvolutionParameterfv", "glGetConvolutionParameterfvEXT", "glGetConvolutionParameteriv",
    "glGetConvolutionParameterivEXT", "glGetSeparableFilter", "glGetSeparableFilterEXT",
    "glSeparableFilter2D", "glSeparableFilter2DEXT",
]
# fmt: on
