"""Frames whose channels lie in planes, some perhaps smaller than the picture."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .coding import Coding, Matrix, Range, Video
from .errors import FileError
from .picture import Picture, from_array

# J:a:b -> how many pixels share their chroma, across and down.
SUBSAMPLINGS = {
    "444": (1, 1),
    "440": (1, 2),
    "422": (2, 1),
    "420": (2, 2),
    "411": (4, 1),
    "410": (4, 4),
}


def interleave(planes: list[NDArray[Any]], step: tuple[int, int], *, fields: bool) -> NDArray[Any]:
    """The second and third planes have one sample for each `step` of pixels."""
    (height, width), (across, down) = planes[0].shape, step
    y = np.arange(height)
    # In an interlaced frame, rows of chroma alternate between the fields as well.
    rows = y // (2 * down) * 2 + y % 2 if fields else y // down
    return np.dstack(
        [
            plane.take(rows, 0, mode="clip").take(np.arange(width) // across, 1)
            if index in (1, 2) and step != (1, 1)
            else plane
            for index, plane in enumerate(planes)
        ]
    )


def from_samples(pixels: NDArray[Any], bits: int, video_range: Range | None) -> Picture:
    """Samples of `bits`, at the low end of their words. With a range they are Y or YCbCr."""
    top, channels = (1 << bits) - 1, pixels.shape[2]
    if pixels.dtype.kind == "f":
        return from_array(pixels)
    if pixels.max() > top:
        raise FileError(
            f"it has a sample of {pixels.max()}, which is more than {bits} bits; "
            "its format or its byte order is another"
        )
    white = top if bits < 8 * pixels.itemsize else None
    opaque = None if channels % 2 else white
    if video_range is None:
        return from_array(pixels, Coding(white, opaque))
    video = Video(bits, video_range, Matrix.bt601 if channels > 2 else None)
    return from_array(pixels, Coding(opaque=opaque, video=video))


class Planar(NamedTuple):
    planes: str  # in the file's order: of YUVA, or of RGBA
    step: tuple[int, int] = (1, 1)
    bits: int = 8
    big_endian: bool = False
    range: Range | None = Range.video
    chroma_together: bool = False  # U and V alternate in one plane

    def _dtype(self) -> np.dtype[Any]:
        code = "u1" if self.bits == 8 else "f4" if self.bits == 32 else "u2"
        return np.dtype((">" if self.big_endian else "<") + code)

    def _shapes(self, width: int, height: int) -> list[tuple[int, int]]:
        small = (-(-height // self.step[1]), -(-width // self.step[0]))
        return [small if name in "UV" else (height, width) for name in self.planes]

    def frame_bytes(self, width: int, height: int) -> int:
        return sum(h * w for h, w in self._shapes(width, height)) * self._dtype().itemsize

    def read(self, data: bytes, width: int, height: int, *, fields: bool = False) -> Picture:
        shapes = self._shapes(width, height)
        ends = np.cumsum([h * w for h, w in shapes])
        parts = np.split(np.frombuffer(data, self._dtype()), ends[:-1])
        if self.chroma_together:
            parts[1:3] = np.concatenate(parts[1:3]).reshape(-1, 2).T
        planes = {
            name: part.reshape(shape)
            for name, part, shape in zip(self.planes, parts, shapes, strict=True)
        }
        ordered = [planes[name] for name in "YUVRGBA" if name in planes]
        return from_samples(interleave(ordered, self.step, fields=fields), self.bits, self.range)
