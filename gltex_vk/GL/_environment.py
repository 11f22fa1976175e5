"""The texture environment, and pixel textures.

The library keeps and checks this state. Sampling follows the LOD bias; the rest is for drawing.
"""

from typing import Any

import numpy as np

from .._commands.client_memory import numbers
from .._commands.driver import current
from .._spec import enums as gl
from .._spec.features import LEGACY
from .._spec.parameters import (
    ENVIRONMENTS,
    PIXEL_TEX_GEN_MODES,
    PIXEL_TEXTURE_PARAMETERS,
    Parameter,
)
from .._validation.errors import look_up, not_accepted
from .._validation.values import check_scalar_call, checked_value, value_count
from ._entry import alias, command, immediate
from ._results import returned, stored

_PIXEL_TEXTURE = "GL_SGIS_pixel_texture"


def _environment_parameter(target: int, pname: int) -> Parameter:
    state = current().state
    environment = look_up(state, "target", target, ENVIRONMENTS)
    return look_up(state, "parameter", pname, environment.parameters)


def _set(target: int, pname: int, given: Any, *, vector: bool, integers: bool) -> None:
    state, parameter = current().state, _environment_parameter(target, pname)
    if not vector:
        check_scalar_call(pname, parameter)
    values = numbers(given, value_count(parameter))
    value = checked_value(state, pname, parameter, values, integers=integers)
    if isinstance(value, tuple):
        value = tuple(np.nan_to_num(value).clip(0, 1).tolist())
    state.unit.environment[pname] = value


@command(LEGACY)
def glTexEnvi(target: int, pname: int, param: float) -> None:
    _set(target, pname, param, vector=False, integers=True)


@command(LEGACY)
def glTexEnvf(target: int, pname: int, param: float) -> None:
    _set(target, pname, param, vector=False, integers=False)


@command(LEGACY)
def glTexEnviv(target: int, pname: int, params: Any) -> None:
    _set(target, pname, params, vector=True, integers=True)


@command(LEGACY)
def glTexEnvfv(target: int, pname: int, params: Any) -> None:
    _set(target, pname, params, vector=True, integers=False)


def _get(target: int, pname: int) -> Any:
    return stored(_environment_parameter(target, pname), current().state.unit.environment[pname])


@immediate(LEGACY)
def glGetTexEnviv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.int32, params)


@immediate(LEGACY)
def glGetTexEnvfv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.float32, params)


@command("GL_SGIX_pixel_texture")
def glPixelTexGenSGIX(mode: int) -> None:
    """Name the channels that a fragment takes from the raster position, and not from its pixel."""
    if mode not in PIXEL_TEX_GEN_MODES:
        raise not_accepted("mode", mode)
    current().state.pixel_modes[gl.GL_PIXEL_TEX_GEN_MODE_SGIX] = mode


@command(_PIXEL_TEXTURE)
def glPixelTexGenParameterivSGIS(pname: int, params: Any) -> None:
    state = current().state
    parameter = look_up(state, "parameter", pname, PIXEL_TEXTURE_PARAMETERS)
    value = checked_value(state, pname, parameter, numbers(params, 1), integers=True)
    state.pixel_modes[pname] = value


def _fragment_source(pname: int) -> Any:
    look_up(current().state, "parameter", pname, PIXEL_TEXTURE_PARAMETERS)
    return current().state.pixel_modes[pname]


@immediate(_PIXEL_TEXTURE)
def glGetPixelTexGenParameterivSGIS(pname: int, params: Any = None) -> Any:
    return returned(_fragment_source(pname), np.int32, params)


@immediate(_PIXEL_TEXTURE)
def glGetPixelTexGenParameterfvSGIS(pname: int, params: Any = None) -> Any:
    return returned(_fragment_source(pname), np.float32, params)


glPixelTexGenParameteriSGIS = alias(glPixelTexGenParameterivSGIS, "glPixelTexGenParameteriSGIS")
glPixelTexGenParameterfSGIS = alias(glPixelTexGenParameterivSGIS, "glPixelTexGenParameterfSGIS")
glPixelTexGenParameterfvSGIS = alias(glPixelTexGenParameterivSGIS, "glPixelTexGenParameterfvSGIS")

# fmt: off
__all__ = [
    "glGetPixelTexGenParameterfvSGIS", "glGetPixelTexGenParameterivSGIS", "glGetTexEnvfv",
    "glGetTexEnviv", "glPixelTexGenParameterfSGIS", "glPixelTexGenParameterfvSGIS",
    "glPixelTexGenParameteriSGIS", "glPixelTexGenParameterivSGIS", "glPixelTexGenSGIX", "glTexEnvf",
    "glTexEnvfv", "glTexEnvi", "glTexEnviv",
]
# fmt: on
