"""Checks that a device gives the right texels, for hardware that the project cannot test."""

import hashlib
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import GL
from .._context import Context
from .._errors import GLError
from .._spec.pixel_formats import PACKED_FORMATS, TYPES
from .cases import STANDARD, Case
from .expected import Expected
from .workload import Upload

_2D, _RGBA8 = GL.GL_TEXTURE_2D, (GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
# A check returns what the device gave, and how many of those values are wrong.
Check = Callable[[Context], tuple[Any, int]]


class Result(NamedTuple):
    name: str
    problem: str | None
    digest: str  # of the device's output, which is the same on every correct device
    seconds: float


def _noise(*shape: int, dtype: Any = np.uint8) -> Any:
    values = np.random.default_rng(2).bytes(int(np.prod(shape)) * np.dtype(dtype).itemsize)
    return np.frombuffer(values, dtype).reshape(shape)


def _read(like: Any, type: int = GL.GL_UNSIGNED_BYTE, level: int = 0) -> Any:
    return GL.glGetTexImage(_2D, level, GL.GL_RGBA, type, np.empty_like(like))


def _compared(found: Any, expected: Any) -> tuple[Any, int]:
    return found, int((found != expected).sum())


def _upload(case: Case, context: Context) -> tuple[Any, int]:
    upload = Upload(GL, case)
    try:
        upload.run()
        texels = upload.texels()
    finally:
        upload.close()
    return texels, Expected(case, exact=True).wrong_texels(texels)


def _to_float(context: Context) -> tuple[Any, int]:
    codes = np.arange(65536, dtype=np.uint16).reshape(128, 128, 4)
    GL.glTexImage2D(_2D, 0, GL.GL_RGBA16, 128, 128, 0, GL.GL_RGBA, GL.GL_UNSIGNED_SHORT, codes)
    expected = (codes / 65535).astype(np.float32)
    return _compared(_read(expected, GL.GL_FLOAT), expected)


def _from_float(context: Context) -> tuple[Any, int]:
    """Any bits at all: NaNs, infinities and denormals too, and then values around each tie."""
    ties = ((np.arange(4096) % 255 + 0.5) / 255).astype(np.float32).view(np.uint32)
    words = np.concatenate([_noise(4096, dtype=np.uint32), ties - 1, ties, ties + 1])
    floats = words.view(np.float32).reshape(64, 64, 4)
    GL.glTexImage2D(_2D, 0, GL.GL_RGBA8, 64, 64, 0, GL.GL_RGBA, GL.GL_FLOAT, floats)
    expected = np.floor(np.nan_to_num(floats).astype(float).clip(0, 1) * 255 + 0.5).astype(np.uint8)
    return _compared(_read(expected), expected)


def _mipmaps(context: Context) -> tuple[Any, int]:
    texels = _noise(64, 64, 4)
    GL.glTexImage2D(_2D, 0, GL.GL_RGBA8, 64, 64, 0, *_RGBA8, texels)
    GL.glGenerateMipmap(_2D)
    expected = ((texels.reshape(32, 2, 32, 2, 4).sum(axis=(1, 3)) + 2) // 4).astype(np.uint8)
    return _compared(_read(expected, level=1), expected)


def _copy(context: Context) -> tuple[Any, int]:
    context.load_framebuffer(window := _noise(40, 90, 4))
    GL.glCopyTexImage2D(_2D, 0, GL.GL_RGBA16, -3, 5, 80, 30, 1)
    expected = np.pad(window[5:35, :77], ((0, 0), (3, 0), (0, 0)))
    return _compared(_read(expected), expected)


def _sampling(context: Context) -> tuple[Any, int]:
    texels = _noise(1, 64, 4)
    GL.glTexImage2D(_2D, 0, GL.GL_RGBA8, 64, 1, 0, *_RGBA8, texels)
    GL.glTexParameteri(_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
    colors = context.sample(_2D, np.c_[np.arange(64) / 64, np.full(64, 0.5)])
    return _compared(np.rint(colors * 510), texels[0].astype(int) + np.roll(texels[0], 1, axis=0))


def _checks() -> Iterator[tuple[str, Check]]:
    cases = [case for case in STANDARD if case.group != "size"]
    cases += [
        Case("packed", PACKED_FORMATS[len(row.packed)][0], name, pbo=True)
        for name, row in TYPES.items()
        if row.packed
    ]
    cases.append(Case("widening", GL.GL_LUMINANCE, internal=GL.GL_RGBA32F))
    # Small enough to be quick, but for one case that fills the staging ring twice over.
    small = (
        case._replace(width=case.width // 4, height=256, tiles=case.tiles // 4) for case in cases
    )
    for case in (*small, Case("large", GL.GL_BGRA, GL.GL_UNSIGNED_SHORT, width=2047)):
        yield case.name, partial(_upload, case)
    yield "16-bit values to float", _to_float
    yield "floats to 8 bits", _from_float
    yield "mipmaps", _mipmaps
    yield "framebuffer copy", _copy
    yield "sampling", _sampling


def run(context: Context) -> Iterator[Result]:
    for name, check in _checks():
        start = time.perf_counter()
        try:
            found, wrong = check(context)
            problem, digest = (
                f"{wrong} wrong" if wrong else None,
                hashlib.sha256(found.tobytes()).hexdigest()[:12],
            )
        except GLError as error:
            problem, digest = str(error), ""
        yield Result(name, problem, digest, time.perf_counter() - start)
