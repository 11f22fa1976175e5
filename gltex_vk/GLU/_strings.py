"""GLU's strings. These calls need no context."""

from .._spec import enums as gl
from . import _enums as glu

_ERRORS = {
    gl.GL_NO_ERROR: b"no error",
    **dict.fromkeys((gl.GL_INVALID_ENUM, glu.GLU_INVALID_ENUM), b"invalid enumerant"),
    **dict.fromkeys((gl.GL_INVALID_VALUE, glu.GLU_INVALID_VALUE), b"invalid value"),
    **dict.fromkeys((gl.GL_INVALID_OPERATION, glu.GLU_INVALID_OPERATION), b"invalid operation"),
    **dict.fromkeys((gl.GL_OUT_OF_MEMORY, glu.GLU_OUT_OF_MEMORY), b"out of memory"),
    gl.GL_STACK_OVERFLOW: b"stack overflow",
    gl.GL_STACK_UNDERFLOW: b"stack underflow",
    gl.GL_INVALID_FRAMEBUFFER_OPERATION: b"invalid framebuffer operation",
    gl.GL_TABLE_TOO_LARGE: b"table too large",
    glu.GLU_INCOMPATIBLE_GL_VERSION: b"incompatible gl version",
}
_STRINGS = {glu.GLU_VERSION: b"1.3", glu.GLU_EXTENSIONS: b""}


def gluErrorString(error: int) -> bytes | None:
    """A few words for an error code of GL or GLU, or None for any other number."""
    return _ERRORS.get(error)


def gluGetString(name: int) -> bytes | None:
    return _STRINGS.get(name)


def _as_bytes(argument: str, text: str | bytes) -> bytes:
    if not isinstance(text, str | bytes):
        raise TypeError(f"gluCheckExtension: {argument} must be str or bytes, not {text!r}")
    return text.encode() if isinstance(text, str) else text


def gluCheckExtension(extName: str | bytes, extString: str | bytes | None) -> bool:
    """Whether the name is a whole word of the string."""
    return _as_bytes("extName", extName) in _as_bytes("extString", extString or b"").split()
