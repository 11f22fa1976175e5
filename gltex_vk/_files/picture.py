"""A picture as GL would be handed it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec.pixel_formats import TYPES
from .coding import Coding
from .errors import FileError

# Checked before decoding, as a small file can promise gigabytes.
MAX_PIXELS = 1 << 26
_FORMATS = (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA, gl.GL_RGB, gl.GL_RGBA)
_INKED_FORMATS = {4: gl.GL_CMYK_EXT, 5: gl.GL_CMYKA_EXT}
_TYPES = {row.dtype: name for name, row in TYPES.items() if not row.packed and name != gl.GL_BITMAP}
AS_IN_GL = Coding()


class Note(NamedTuple):
    """What the user should know of how a picture was read."""

    text: str
    doubts_white: bool = False  # so it is void once the user says what white is


class Picture(NamedTuple):
    """Rows from the top down, with the pixel store state that describes them."""

    data: bytes
    width: int
    height: int
    format: int
    type: int
    alignment: int = 1
    row_length: int = 0
    swap_bytes: bool = False
    subsample: int = gl.GL_PIXEL_SUBSAMPLE_4444_SGIX
    coding: Coding = AS_IN_GL
    frames: int = 1  # how many pictures its file holds
    notes: tuple[Note, ...] = ()

    def noting(self, text: str, *, doubts_white: bool = False) -> "Picture":
        return self._replace(notes=(*self.notes, Note(text, doubts_white)))


def check_size(width: int, height: int) -> None:
    if min(width, height) < 1:
        raise FileError(f"its size is {width}x{height}, so it has no pixels")
    if width * height > MAX_PIXELS:
        raise FileError(f"its size is {width}x{height}, over the limit of {MAX_PIXELS:,} pixels")


def check_frame(frame: int, frames: int) -> None:
    """`frame` counts from 0 here, and from 1 for the user."""
    if frame >= frames:
        raise FileError(f"--frame is {frame + 1}, but it holds only {frames}")


def check_length(data: bytes, needed: int, kind: str) -> None:
    if len(data) < needed:
        raise FileError(f"it is truncated: the {kind} needs {needed} bytes, and has {len(data)}")


def byte_rows(data: bytes, start: int, height: int, pitch: int, kind: str) -> NDArray[np.uint8]:
    check_length(data, start + height * pitch, kind)
    return np.frombuffer(data, np.uint8, height * pitch, start).reshape(height, pitch)


def through_palette(indices: NDArray[Any], palette: NDArray[Any], kind: str) -> Picture:
    if indices.max() >= len(palette):
        raise FileError(f"the {kind} is damaged: it uses colour {indices.max()} of {len(palette)}")
    return from_array(palette[indices])


def from_array(pixels: NDArray[Any], coding: Coding = AS_IN_GL, *, inks: bool = False) -> Picture:
    """Grey or RGB, or with `inks` CMYK; each perhaps with alpha."""
    height, width, channels = np.atleast_3d(pixels).shape
    picture = Picture(
        pixels.tobytes(),
        width,
        height,
        _INKED_FORMATS[channels] if inks else _FORMATS[channels - 1],
        _TYPES[pixels.dtype.newbyteorder("=")],
        swap_bytes=not pixels.dtype.isnative,
        coding=coding,
    )
    if pixels.dtype.kind == "f" and not (pixels.min() >= 0 and pixels.max() <= 1):
        return picture.noting(
            f"its samples run from {pixels.min():g} to {pixels.max():g}, "
            "and a PNG holds only those from 0 to white, which is 1 unless you give --white",
            doubts_white=True,
        )
    return picture
