"""A context of the system's GL with no display, through PyOpenGL and EGL."""

import os
from typing import Any


def open_system_gl() -> Any:
    """Make a context current on this thread, and return PyOpenGL's `OpenGL.GL`."""
    os.environ["PYOPENGL_PLATFORM"] = "egl"
    os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    from OpenGL import EGL, GL

    display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
    if not EGL.eglInitialize(display, None, None):
        raise RuntimeError("EGL has no display")
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    context = EGL.eglCreateContext(display, EGL.EGLConfig(), EGL.EGL_NO_CONTEXT, None)
    if not context or not EGL.eglMakeCurrent(
        display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, context
    ):
        raise RuntimeError("EGL cannot make a desktop GL context")
    return GL
