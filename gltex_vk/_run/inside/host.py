"""The system's GL, through ctypes.

Nothing here may raise a GL error: the host's error flag is the program's.
"""

import ctypes
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..._spec import enums as gl

C_TYPES: dict[str, Any] = {
    "i": ctypes.c_int32,
    "u": ctypes.c_uint32,
    "b": ctypes.c_uint8,
    "s": ctypes.c_int16,
    "q": ctypes.c_int64,
    "f": ctypes.c_float,
    "d": ctypes.c_double,
    "p": ctypes.c_void_p,
    "t": ctypes.c_char_p,
    "v": None,
}
# Result and parameters, for calls that take or give anything but 32-bit integers.
_SIGNATURES = {
    "glBitmap": "viiffffp",
    "glBufferStorageMemEXT": "viqiq",
    "glCreateMemoryObjectsEXT": "vip",
    "glCreateProgram": "u",
    "glCreateShader": "ui",
    "glDeleteSync": "vp",
    "glDrawPixels": "viiiip",
    "glClientWaitSync": "upiq",
    "glFenceSync": "pii",
    "glGenBuffers": "vip",
    "glGenSamplers": "vip",
    "glGetBufferParameteriv": "viip",
    "glGetError": "u",
    "glGetFloatv": "vip",
    "glGetFramebufferAttachmentParameteriv": "viiip",
    "glGetIntegerv": "vip",
    "glGetPixelMapfv": "vip",
    "glGetProgramInfoLog": "viipp",
    "glGetProgramiv": "viip",
    "glGetShaderSource": "viipp",
    "glGetString": "ti",
    "glGetStringi": "tii",
    "glGetTexEnviv": "viip",
    "glGetTexImage": "viiiip",
    "glGetTexLevelParameteriv": "viiip",
    "glGetTexParameteriv": "viip",
    "glGetUniformLocation": "iit",
    "glGetUnsignedBytei_vEXT": "viip",
    "glGetUnsignedBytevEXT": "vip",
    "glImportMemoryFdEXT": "viqii",
    "glIsEnabled": "bi",
    "glIsList": "bi",
    "glIsShader": "bi",
    "glIsTexture": "bi",
    "glCheckFramebufferStatus": "ui",
    "glMapBufferRange": "piqqi",
    "glPixelTransferf": "vif",
    "glReadPixels": "viiiiiip",
    "glShaderSource": "viipp",
    "glTexImage1D": "viiiiiiip",
    "glTexImage2D": "viiiiiiiip",
    "glTexImage3D": "viiiiiiiiip",
    "glTexSubImage1D": "viiiiiip",
    "glTexSubImage2D": "viiiiiiiip",
    "glTexSubImage3D": "viiiiiiiiiip",
    "glUniform4f": "viffff",
}
# Old programs pick small texture and list names without asking, so ours start above those. Not
# far above, as Mesa then generates the program's names after ours.
FIRST_PRIVATE_NAME = 20000


class Version(NamedTuple):
    number: tuple[int, ...]
    es: bool
    core: bool


class Host:
    """`host.glFoo(...)` calls the system's glFoo, passing over our own entry points."""

    def __init__(self, shim: ctypes.CDLL) -> None:
        self._shim = shim
        self._find = shim.gltex_vk_host_function
        self._find.argtypes, self._find.restype = [ctypes.c_char_p], ctypes.c_void_p
        self._window_systems: dict[str, Callable[[], int | None]] = {}
        self._next_name = FIRST_PRIVATE_NAME

    @property
    def in_primitive(self) -> bool:
        """Between glBegin and glEnd, even where those are only being compiled."""
        return bool(self._shim.gltex_vk_in_primitive())

    def list_sets_state(self, name: int) -> bool:
        return bool(self._shim.gltex_vk_list_sets_state(name))

    def function(self, name: str, signature: str) -> Any:
        return ctypes.CFUNCTYPE(*map(C_TYPES.__getitem__, signature))(self._find(name.encode()))

    def __getattr__(self, name: str) -> Any:
        if name in _SIGNATURES:
            function = self.function(name, _SIGNATURES[name])
        else:
            function = self.function(name, "v")
            function.argtypes = None
        setattr(self, name, function)
        return function

    def current_context(self) -> tuple[int, int] | None:
        """The display and the context that are current on this thread."""
        for prefix in ("egl", "glX"):
            if prefix + "GetCurrentContext" not in self._window_systems:
                for name in (prefix + "GetCurrentContext", prefix + "GetCurrentDisplay"):
                    self._window_systems[name] = (
                        self.function(name, "p") if self._find(name.encode()) else lambda: None
                    )
            if context := self._window_systems[prefix + "GetCurrentContext"]():
                return self._window_systems[prefix + "GetCurrentDisplay"]() or 0, context
        return None

    def ask(self, getter: str, *arguments: int) -> int:
        """The result of an integer query, or -1 if the host did not answer."""
        value = ctypes.c_int32(-1)
        getattr(self, getter)(*arguments, ctypes.byref(value))
        return value.value

    def integer(self, pname: int) -> int:
        return self.ask("glGetIntegerv", pname)

    def real(self, pname: int) -> float:
        value = ctypes.c_float()
        self.glGetFloatv(pname, ctypes.byref(value))
        return value.value

    def level(self, target: int, level: int, pname: int) -> int:
        return self.ask("glGetTexLevelParameteriv", target, level, pname)

    def level_size(self, target: int, level: int) -> tuple[int, int, int]:
        queries = (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT, gl.GL_TEXTURE_DEPTH)
        width, height, depth = (self.level(target, level, query) for query in queries)
        return width, height, depth

    def version(self) -> Version:
        text = self.glGetString(gl.GL_VERSION).decode()
        number, es = tuple(map(int, re.findall(r"\d+", text)[:2])), text.startswith("OpenGL ES")
        core = number == (3, 1) or (
            not es and number >= (3, 2) and bool(self.integer(gl.GL_CONTEXT_PROFILE_MASK) & 1)
        )
        return Version(number, es, core)

    def extensions(self) -> set[str]:
        names = range(self.integer(gl.GL_NUM_EXTENSIONS))
        return {self.glGetStringi(gl.GL_EXTENSIONS, index).decode() for index in names}

    def private_name(self, in_use: Callable[[int], int]) -> int:
        self._next_name += 1
        while in_use(self._next_name):
            self._next_name += 1
        return self._next_name

    def set_shader_source(self, shader: int, source: str) -> None:
        self.glShaderSource(shader, 1, ctypes.byref(ctypes.c_char_p(source.encode())), None)

    @contextmanager
    def bound(
        self, bind: Callable[[int, int], None], target: int, query: int, name: int
    ) -> Iterator[None]:
        before = self.integer(query)
        if before != name:
            bind(target, name)
        try:
            yield
        finally:
            if before != name:
                bind(target, before)
