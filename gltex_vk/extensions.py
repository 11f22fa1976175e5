"""Asking what the current context has, as with PyOpenGL's `OpenGL.extensions`."""

import re
from collections.abc import Callable
from typing import Any

from ._commands.driver import this_thread
from ._null_functions import NullFunction

__all__ = ["alternate", "hasExtension", "hasGLExtension"]


def hasGLExtension(specifier: str | bytes) -> bool:
    """Whether the context has an extension, or a version named like `GL_VERSION_GL_1_3`.

    False if no context is current.
    """
    if not isinstance(specifier, str | bytes):
        raise TypeError(f"hasGLExtension: the name must be str or bytes, not {specifier!r}")
    name = specifier.decode("latin-1") if isinstance(specifier, bytes) else specifier
    if this_thread.driver is None:
        return False
    state = this_thread.driver.state
    if wanted := re.fullmatch(r"GL_VERSION(?:_GL)?_(\d)_(\d)", name):
        desktop = re.match(r"(\d)\.(\d)", state.profile.version)
        return desktop is not None and wanted.groups() <= desktop.groups()
    return name in state.extensions


hasExtension = hasGLExtension


class _Alternatives(NullFunction):
    def __init__(self, name: str, functions: tuple[Any, ...]) -> None:
        super().__init__(name)
        self._functions = functions

    def __bool__(self) -> bool:
        return any(self._functions)

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return next(filter(None, self._functions), super().__call__)(*args, **keywords)


def alternate(name: str | Callable[..., Any], *functions: Any) -> Callable[..., Any]:
    """A function that calls the first of these that the current context has.

    `name` is its name, or else the first of them.
    """
    if isinstance(name, str):
        return _Alternatives(name, functions)
    return _Alternatives(name.__name__, (name, *functions))
