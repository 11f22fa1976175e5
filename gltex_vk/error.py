"""The exceptions, under the names of PyOpenGL's `OpenGL.error`."""

from ._errors import ContextError, Error, GLError, GLUError, NullFunctionError

GLerror, GLUerror, NoContext = GLError, GLUError, ContextError

__all__ = ["Error", "GLError", "GLUError", "GLUerror", "GLerror", "NoContext", "NullFunctionError"]
