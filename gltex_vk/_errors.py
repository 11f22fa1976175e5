"""The exceptions and warnings that users see."""

from collections.abc import Callable
from typing import Any


class Error(Exception):
    """What `except OpenGL.error.Error` catches in a PyOpenGL program."""


class GLError(Error):
    """A GL call was refused and had no effect.

    `err` is the GL error code, `call` the entry point and `description` the rule broken.
    The rest are PyOpenGL's: `baseOperation` is the function, and `pyArgs`, `cArgs` and
    `cArguments` all hold its arguments. A refused call has no `result`.
    """

    def __init__(
        self,
        err: int,
        description: str = "",
        call: str = "",
        *,
        result: Any = None,
        baseOperation: Callable[..., Any] | None = None,
        pyArgs: tuple[Any, ...] | None = None,
        cArgs: tuple[Any, ...] | None = None,
        cArguments: tuple[Any, ...] | None = None,
    ) -> None:
        super().__init__(err, description)
        self.err = err
        self.description = description
        self.call = call
        self.result = result
        self.baseOperation = baseOperation
        self.pyArgs, self.cArgs, self.cArguments = pyArgs, cArgs, cArguments

    def __str__(self) -> str:
        return f"{self.call}: {self.description}" if self.call else self.description

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the arguments, which may be pointers or whole images."""
        dropped = dict.fromkeys(("pyArgs", "cArgs", "cArguments"))
        return type(self), self.args, vars(self) | dropped


class GLUError(Error):
    """For programs to raise or catch. As in PyOpenGL, GLU's image calls return a code instead."""


class NullFunctionError(Error):
    """A call of GL that gltex-vk does not have was made. Such a function tests as false."""


class DeviceError(RuntimeError):
    """Vulkan or the shader compiler is missing or has failed."""


class ContextError(Error, RuntimeError):
    """No context is current, or it is closed, or belongs to another thread or process."""


class PerformanceWarning(UserWarning):
    """A call works, but would be slow on the emulated machine."""
