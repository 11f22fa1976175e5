"""GL's C types, for making ctypes arrays."""

import ctypes

GLbitfield = ctypes.c_uint
GLboolean = ctypes.c_ubyte
GLbyte = ctypes.c_byte
GLclampd = ctypes.c_double
GLclampf = ctypes.c_float
GLdouble = ctypes.c_double
GLenum = ctypes.c_uint
GLfloat = ctypes.c_float
GLint = ctypes.c_int
GLint64 = ctypes.c_int64
GLintptr = ctypes.c_ssize_t
GLshort = ctypes.c_short
GLsizei = ctypes.c_int
GLsizeiptr = ctypes.c_ssize_t
GLubyte = ctypes.c_ubyte
GLuint = ctypes.c_uint
GLuint64 = ctypes.c_uint64
GLushort = ctypes.c_ushort
GLvoidp = ctypes.c_void_p

# fmt: off
__all__ = [
    "GLbitfield", "GLboolean", "GLbyte", "GLclampd", "GLclampf", "GLdouble", "GLenum", "GLfloat",
    "GLint", "GLint64", "GLintptr", "GLshort", "GLsizei", "GLsizeiptr", "GLubyte", "GLuint",
    "GLuint64", "GLushort", "GLvoidp",
]
# fmt: on
