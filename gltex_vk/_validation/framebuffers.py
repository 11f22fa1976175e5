"""Rules for reading from a framebuffer."""

from .._spec import enums as gl
from .._spec.names import enum_name
from .._spec.pixel_formats import Kind
from .._state.framebuffers import COLOR_ATTACHMENTS, WINDOW_BUFFERS, Surface
from .._state.state import State
from .errors import error, invalid_operation, not_accepted

_ABSENT_WINDOW_BUFFERS = (
    *(gl.GL_RIGHT, gl.GL_FRONT_RIGHT, gl.GL_BACK_RIGHT),
    *range(gl.GL_AUX0, gl.GL_AUX3 + 1),
)


def check_read_buffer(state: State, mode: int) -> None:
    attachments = range(gl.GL_COLOR_ATTACHMENT0, gl.GL_COLOR_ATTACHMENT31 + 1)
    if mode not in (gl.GL_NONE, *WINDOW_BUFFERS, *_ABSENT_WINDOW_BUFFERS, *attachments):
        raise not_accepted("mode", mode)
    name = state.read_framebuffer.name
    if mode != gl.GL_NONE and mode not in (COLOR_ATTACHMENTS if name else WINDOW_BUFFERS):
        raise invalid_operation(f"framebuffer {name} has no buffer {enum_name(mode)}")


def read_surface(state: State, kind: Kind) -> Surface | None:
    """What a read of `kind` sees. None is a window buffer that was never loaded."""
    framebuffer = state.read_framebuffer
    if (status := framebuffer.status()) != gl.GL_FRAMEBUFFER_COMPLETE:
        raise error(
            gl.GL_INVALID_FRAMEBUFFER_OPERATION,
            f"framebuffer {framebuffer.name} is incomplete: {enum_name(status)}",
        )
    if kind is Kind.INDEX:
        raise invalid_operation("the framebuffer holds colours, not colour indices")
    depth = kind is Kind.DEPTH
    if framebuffer.name:
        surface = framebuffer.surface(gl.GL_DEPTH_ATTACHMENT if depth else framebuffer.read_buffer)
    elif depth:
        surface = state.window_surfaces.get(gl.GL_DEPTH)
    elif framebuffer.read_buffer == gl.GL_NONE:
        surface = None
    else:
        return state.window_surfaces.get(WINDOW_BUFFERS[framebuffer.read_buffer])
    if surface is None:
        raise invalid_operation(
            f"framebuffer {framebuffer.name} has no {kind.value} buffer to read"
        )
    return surface
