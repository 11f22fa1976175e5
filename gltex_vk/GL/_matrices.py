"""Matrix calls. Only the colour matrix has an effect; the others are kept for their getters."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._commands.client_memory import numbers
from .._commands.driver import current
from .._spec import enums as gl
from .._spec.features import LEGACY
from .._state.state import MATRIX_MODES, MATRIX_STACK_DEPTH
from .._validation.errors import error, invalid_value, not_accepted
from ._entry import alias, command, pixel_command

Matrix = NDArray[np.float64]


def _stack() -> list[Matrix]:
    state = current().state
    return state.matrix_stack(state.matrix_mode)


def _rows(values: Any) -> Matrix:
    return np.array(numbers(values, 16), np.float64).reshape(4, 4)


def _multiply(matrix: Any) -> None:
    stack = _stack()
    with np.errstate(all="ignore"):
        stack[-1] = stack[-1] @ np.array(matrix, np.float64)


@command(LEGACY)
def glMatrixMode(mode: int) -> None:
    if mode not in MATRIX_MODES:
        raise not_accepted("mode", mode)
    current().state.matrix_mode = mode


@command(LEGACY)
def glPushMatrix() -> None:
    stack = _stack()
    if len(stack) == MATRIX_STACK_DEPTH:
        raise error(gl.GL_STACK_OVERFLOW, f"the stack already holds {MATRIX_STACK_DEPTH} matrices")
    stack.append(stack[-1])


@pixel_command(LEGACY)
def glPopMatrix() -> None:
    stack = _stack()
    if len(stack) == 1:
        raise error(gl.GL_STACK_UNDERFLOW, "the stack holds only its last matrix")
    stack.pop()


@pixel_command(LEGACY)
def glLoadIdentity() -> None:
    _stack()[-1] = np.identity(4)


@pixel_command(LEGACY)
def glLoadMatrixf(m: Any) -> None:
    """Sixteen values, column by column."""
    _stack()[-1] = _rows(m).T


@pixel_command(LEGACY)
def glLoadTransposeMatrixf(m: Any) -> None:
    _stack()[-1] = _rows(m)


@pixel_command(LEGACY)
def glMultMatrixf(m: Any) -> None:
    _multiply(_rows(m).T)


@pixel_command(LEGACY)
def glMultTransposeMatrixf(m: Any) -> None:
    _multiply(_rows(m))


@pixel_command(LEGACY)
def glScalef(x: float, y: float, z: float) -> None:
    _multiply(np.diag([x, y, z, 1]))


@pixel_command(LEGACY)
def glTranslatef(x: float, y: float, z: float) -> None:
    _multiply([[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]])


@pixel_command(LEGACY)
def glRotatef(angle: float, x: float, y: float, z: float) -> None:
    """About the grey axis, this turns hues."""
    length = math.hypot(x, y, z)
    if length == 0:
        return
    matrix = np.identity(4)
    with np.errstate(all="ignore"):
        cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]], np.float64) / length
        turn = np.radians(angle)
        matrix[:3, :3] += np.sin(turn) * cross + (1 - np.cos(turn)) * cross @ cross
    _multiply(matrix)


def _spans(*sides: float) -> tuple[Matrix, Matrix]:
    """The extent and the sum of each pair of opposite sides."""
    low, high = np.array(sides, np.float64).reshape(3, 2).T
    if (low == high).any():
        raise invalid_value(f"opposite sides of the volume {sides} are equal")
    return high - low, high + low


# fmt: off
@pixel_command(LEGACY)
def glOrtho(left: float, right: float, bottom: float, top: float,
            zNear: float, zFar: float) -> None:
    with np.errstate(all="ignore"):
        extent, total = _spans(left, right, bottom, top, zNear, zFar)
        matrix = np.diag([*(np.array([2, 2, -2]) / extent), 1])
        matrix[:3, 3] = -total / extent
    _multiply(matrix)


@pixel_command(LEGACY)
def glFrustum(left: float, right: float, bottom: float, top: float,
              zNear: float, zFar: float) -> None:
    if min(zNear, zFar) <= 0:
        raise invalid_value(f"zNear {zNear} and zFar {zFar} must both be positive")
    with np.errstate(all="ignore"):
        extent, total = _spans(left, right, bottom, top, zNear, zFar)
        matrix = np.diag([*(2 * zNear / extent[:2]), 0, 0])
        matrix[:, 2] = [*(total / extent * [1, 1, -1]), -1]
        matrix[2, 3] = -2 * zFar * zNear / extent[2]
    _multiply(matrix)
# fmt: on


glLoadMatrixd = alias(glLoadMatrixf, "glLoadMatrixd")
glLoadTransposeMatrixd = alias(glLoadTransposeMatrixf, "glLoadTransposeMatrixd")
glMultMatrixd = alias(glMultMatrixf, "glMultMatrixd")
glMultTransposeMatrixd = alias(glMultTransposeMatrixf, "glMultTransposeMatrixd")
glScaled = alias(glScalef, "glScaled")
glTranslated = alias(glTranslatef, "glTranslated")
glRotated = alias(glRotatef, "glRotated")
glScale = alias(glScalef, "glScale")
glTranslate = alias(glTranslatef, "glTranslate")
glRotate = alias(glRotatef, "glRotate")

# fmt: off
__all__ = [
    "glFrustum", "glLoadIdentity", "glLoadMatrixd", "glLoadMatrixf", "glLoadTransposeMatrixd",
    "glLoadTransposeMatrixf", "glMatrixMode", "glMultMatrixd", "glMultMatrixf",
    "glMultTransposeMatrixd", "glMultTransposeMatrixf", "glOrtho", "glPopMatrix", "glPushMatrix",
    "glRotate", "glRotated", "glRotatef", "glScale", "glScaled", "glScalef", "glTranslate",
    "glTranslated", "glTranslatef",
]
# fmt: on
