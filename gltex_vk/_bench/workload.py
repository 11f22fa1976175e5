"""A case's pixels and GL calls. The same code drives gltex-vk and PyOpenGL."""

import ctypes
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec.parameters import COLOR_SCALE_BIAS, INDEX_TO_COLOR_MAPS
from .._spec.pixel_formats import FORMATS, TYPES
from .cases import TILE_SIDE, Case

SCALE, BIAS = 0.75, 0.125
INDEX_COLORS = np.random.default_rng(0).random((256, 4), np.float32)
TABLE = np.linspace(1, 0, 256, dtype=np.float32)
MATRIX = np.identity(4, np.float32)[[1, 2, 0, 3]]
WEIGHTS = np.outer([1, 2, 1], [1, 2, 1]).astype(np.float32) / 16
SEPARABLE_WEIGHTS = np.array([1, 6, 15, 20, 15, 6, 1], np.float32) / 64


def source_pixels(case: Case) -> NDArray[Any]:
    """(height, width, elements), the same in every process."""
    pixel_type, rng = TYPES[case.type], np.random.default_rng(1)
    shape = (
        case.height,
        case.width,
        1 if pixel_type.packed else len(FORMATS[case.format].elements),
    )
    if pixel_type.dtype.kind == "f":
        return rng.random(shape, np.float32).astype(pixel_type.dtype)
    raw = rng.bytes(int(np.prod(shape)) * pixel_type.dtype.itemsize)
    return np.frombuffer(raw, pixel_type.dtype).reshape(shape)


def regions(case: Case) -> list[tuple[slice, slice]]:
    """The rows and columns that each call sends."""
    if case.tiles:
        corners = (divmod(index, case.width // TILE_SIDE) for index in range(case.tiles))
        return [
            (slice(y * TILE_SIDE, (y + 1) * TILE_SIDE), slice(x * TILE_SIDE, (x + 1) * TILE_SIDE))
            for y, x in corners
        ]
    step = 2 if case.interlace else 1
    return [(slice(first, None, step), slice(0, None)) for first in range(min(step, case.height))]


def _aligned(pixels: NDArray[Any], alignment: int) -> NDArray[Any]:
    rows = pixels.reshape(len(pixels), -1)
    spare = -rows[0].nbytes % alignment // pixels.itemsize
    return np.pad(rows, ((0, 0), (0, spare)))


def _set_operation(GL: Any, operation: str) -> None:
    if operation == "scale-bias":
        for scale, bias in zip(COLOR_SCALE_BIAS.scales, COLOR_SCALE_BIAS.biases, strict=True):
            GL.glPixelTransferf(scale, SCALE)
            GL.glPixelTransferf(bias, BIAS)
    elif operation == "table":
        GL.glColorTable(gl.GL_COLOR_TABLE, gl.GL_INTENSITY16, 256, gl.GL_RED, gl.GL_FLOAT, TABLE)
        GL.glEnable(gl.GL_COLOR_TABLE)
    elif operation == "matrix":
        GL.glMatrixMode(gl.GL_COLOR)
        GL.glLoadTransposeMatrixf(MATRIX)
    elif operation in ("convolution", "separable"):
        target, pair = gl.GL_CONVOLUTION_2D, (gl.GL_RED, gl.GL_FLOAT)
        if operation == "convolution":
            GL.glConvolutionFilter2D(target, gl.GL_INTENSITY, 3, 3, *pair, WEIGHTS)
        else:
            target, weights = gl.GL_SEPARABLE_2D, SEPARABLE_WEIGHTS
            GL.glSeparableFilter2D(target, gl.GL_INTENSITY, 7, 7, *pair, weights, weights)
        GL.glConvolutionParameteri(target, gl.GL_CONVOLUTION_BORDER_MODE, gl.GL_REPLICATE_BORDER)
        GL.glEnable(target)
    elif operation == "histogram":
        GL.glHistogram(gl.GL_HISTOGRAM, 256, gl.GL_RGBA, False)
        GL.glEnable(gl.GL_HISTOGRAM)


def missing_extension(GL: Any, case: Case) -> str | None:
    needed = {
        "GL_SGIX_interlace": case.interlace,
        "GL_ARB_imaging": case.operation not in ("none", "scale-bias"),
    }
    present = GL.glGetString(gl.GL_EXTENSIONS).decode().split()
    return next((name for name, used in needed.items() if used and name not in present), None)


class Upload:
    """Sets the case up in the current context. `close` undoes that."""

    def __init__(self, GL: Any, case: Case) -> None:
        self._GL, self._case = GL, case
        GL.glPushAttrib(gl.GL_ALL_ATTRIB_BITS)
        self._texture, self._buffer = int(GL.glGenTextures(1)), int(GL.glGenBuffers(1))
        GL.glBindTexture(gl.GL_TEXTURE_2D, self._texture)
        GL.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
        size = (case.width, case.height)
        GL.glTexImage2D(gl.GL_TEXTURE_2D, 0, case.internal, *size, 0, gl.GL_RGBA, gl.GL_BYTE, None)
        GL.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, case.alignment)
        for name, values in zip(INDEX_TO_COLOR_MAPS, INDEX_COLORS.T, strict=True):
            GL.glPixelMapfv(name, len(values), values.copy())
        _set_operation(GL, case.operation)
        if case.interlace:
            GL.glEnable(gl.GL_INTERLACE_SGIX)

        pixels, stored = source_pixels(case), bytearray()
        self._calls = []
        for rows, columns in regions(case):
            height, width = pixels[rows, columns].shape[:2]
            data: Any = _aligned(pixels[rows, columns], case.alignment)
            if case.pbo:
                data, stored = ctypes.c_void_p(len(stored)), stored + data.tobytes()
            place = (columns.start, rows.start, width, height)
            self._calls.append((gl.GL_TEXTURE_2D, 0, *place, case.format, case.type, data))
        if case.pbo:
            GL.glBindBuffer(gl.GL_PIXEL_UNPACK_BUFFER, self._buffer)
            GL.glBufferData(
                gl.GL_PIXEL_UNPACK_BUFFER, len(stored), bytes(stored), gl.GL_STATIC_DRAW
            )

    def run(self) -> float:
        """Seconds from the first call to the return of glFinish."""
        sub_image = self._GL.glTexSubImage2D
        start = time.perf_counter()
        for arguments in self._calls:
            sub_image(*arguments)
        self._GL.glFinish()
        return time.perf_counter() - start

    def texels(self) -> NDArray[np.uint8]:
        GL = self._GL
        # Mesa applies scale and bias to glGetTexImage, which GL says it must not.
        for scale, bias in zip(COLOR_SCALE_BIAS.scales, COLOR_SCALE_BIAS.biases, strict=True):
            GL.glPixelTransferf(scale, 1)
            GL.glPixelTransferf(bias, 0)
        texels = np.empty((self._case.height, self._case.width, 4), np.uint8)
        GL.glGetTexImage(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, texels)
        if self._case.operation == "scale-bias":
            _set_operation(GL, "scale-bias")
        return texels

    def close(self) -> None:
        self._GL.glLoadIdentity()
        self._GL.glPopAttrib()
        self._GL.glDeleteTextures([self._texture])
        self._GL.glDeleteBuffers(1, [self._buffer])
        self._GL.glFinish()


class PlainCopy:
    """The same bytes from one array to another, which no upload can beat by much."""

    def __init__(self, case: Case) -> None:
        pixels = source_pixels(case)
        self._source = np.concatenate([pixels[region].ravel() for region in regions(case)])
        self._target = np.empty_like(self._source)

    def run(self) -> float:
        start = time.perf_counter()
        np.copyto(self._target, self._source)
        return time.perf_counter() - start
