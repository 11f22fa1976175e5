"""GLU's image calls return their own errors as codes. GL's errors in them are raised as ever."""

from collections.abc import Callable
from typing import Any

from .._errors import GLError
from .._spec import enums as gl
from . import _enums as glu

_BY_GL_ERROR = {
    gl.GL_INVALID_ENUM: glu.GLU_INVALID_ENUM,
    gl.GL_INVALID_OPERATION: glu.GLU_INVALID_OPERATION,
}


class Refusal(Exception):
    """Ends a GLU call, which then returns `code`."""

    def __init__(self, code: int) -> None:
        self.code = code


def check_as_glu(check: Callable[..., object], *args: Any, **keywords: Any) -> None:
    """Apply one of GL's rules for pixels, which GLU answers for itself."""
    try:
        check(*args, **keywords)
    except GLError as error:
        raise Refusal(_BY_GL_ERROR[error.err]) from None


def code_of(work: Callable[..., None], *args: Any) -> int:
    try:
        work(*args)
    except Refusal as refusal:
        return refusal.code
    except MemoryError:
        return glu.GLU_OUT_OF_MEMORY
    return 0
