"""Errors, flushing, capabilities, hints, glBegin and the attribute stacks."""

from typing import Any

from .._commands.driver import current
from .._spec import enums as gl
from .._spec.features import LEGACY
from .._spec.parameters import CAPABILITIES, HINTS
from .._state import attributes
from .._state.state import ATTRIBUTE_STACK_DEPTH
from .._validation.errors import error, invalid_operation, look_up, not_accepted
from .._validation.values import checked_value
from ._entry import command, immediate, pixel_command


@immediate()
def glGetError() -> int:
    """The first error since the last call, under `Context(errors="record")`."""
    driver = current()
    code, driver.error = driver.error, gl.GL_NO_ERROR
    return code


@immediate()
def glFlush() -> None:
    """Send queued work to the device."""
    current().backend.flush()


@immediate()
def glFinish() -> None:
    """Wait until the device has done all queued work."""
    current().backend.finish()


def _enabled_set(cap: int) -> set[int]:
    state = current().state
    look_up(state, "capability", cap, CAPABILITIES)
    return state.enabled_set(cap)


@pixel_command()
def glEnable(cap: int) -> None:
    _enabled_set(cap).add(cap)


@pixel_command()
def glDisable(cap: int) -> None:
    _enabled_set(cap).discard(cap)


@immediate()
def glIsEnabled(cap: int) -> bool:
    return cap in _enabled_set(cap)


@command()
def glHint(target: int, mode: int) -> None:
    state = current().state
    hint = look_up(state, "target", target, HINTS)
    state.hints[target] = checked_value(state, target, hint, [mode], integers=True)


@command(LEGACY)
def glBegin(mode: int) -> None:
    """Nothing is drawn. Until glEnd, other calls fail as GL says they must."""
    if not gl.GL_POINTS <= mode <= gl.GL_POLYGON:
        raise not_accepted("mode", mode)
    current().in_primitive = True


@command(LEGACY, in_primitive=True)
def glEnd() -> None:
    driver = current()
    if not driver.in_primitive:
        raise invalid_operation("there is no glBegin to end")
    driver.in_primitive = False


def _push(stack: list[Any], steps: list[attributes.Restore]) -> None:
    if len(stack) == ATTRIBUTE_STACK_DEPTH:
        raise error(
            gl.GL_STACK_OVERFLOW, f"the stack already holds {ATTRIBUTE_STACK_DEPTH} entries"
        )
    stack.append(steps)


def _pop(stack: list[Any]) -> None:
    if not stack:
        raise error(gl.GL_STACK_UNDERFLOW, "the stack is empty")
    for restore in stack.pop():
        restore()


@command(LEGACY)
def glPushAttrib(mask: int) -> None:
    """Save the pixel mode, texture, point, enable, transform, list and hint groups in `mask`."""
    state = current().state
    _push(state.attribute_stack, attributes.save_server(state, mask))


@pixel_command(LEGACY)
def glPopAttrib() -> None:
    _pop(current().state.attribute_stack)


@immediate(LEGACY)
def glPushClientAttrib(mask: int) -> None:
    """GL_CLIENT_PIXEL_STORE_BIT saves pixel store state and the pixel buffer bindings."""
    state = current().state
    _push(state.client_attribute_stack, attributes.save_client(state, mask))


@immediate(LEGACY)
def glPopClientAttrib() -> None:
    _pop(current().state.client_attribute_stack)


# fmt: off
__all__ = [
    "glBegin", "glDisable", "glEnable", "glEnd", "glFinish", "glFlush", "glGetError", "glHint",
    "glIsEnabled", "glPopAttrib", "glPopClientAttrib", "glPushAttrib", "glPushClientAttrib",
]
# fmt: on
