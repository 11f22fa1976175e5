"""The one shape to which every upload, copy and readback reduces."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .layout import ALL_CHANNELS, Layout
from .operations import Operations
from .resources import Buffer, Image


class Memory(NamedTuple):
    """Rows of pixels in client memory or in a buffer."""

    store: memoryview | Buffer
    layout: Layout
    offset: int
    row_pitch: int
    image_pitch: int = 0
    first_bit: int = 0
    margins: tuple[int, int] = (0, 0)  # pixels to read before and after a piece of a longer row

    def moved(self, x: int, y: int, z: int) -> "Memory":
        """The same rows from another corner. `x` must be a multiple of 8."""
        distance = x * self.layout.bits // 8 + y * self.row_pitch + z * self.image_pitch
        return self._replace(offset=self.offset + distance)

    def span(self, width: int, height: int, depth: int) -> int:
        """Bytes from the first pixel to the end of the last."""
        last_row = (depth - 1) * self.image_pitch + (height - 1) * self.row_pitch
        return last_row + self.layout.row_bytes(width, self.first_bit)

    def rows_are_apart(self, width: int, height: int, depth: int) -> bool:
        """A short PACK_ROW_LENGTH or PACK_IMAGE_HEIGHT makes rows overlap."""
        return (height == 1 or self.row_pitch >= self.layout.row_bytes(width)) and (
            depth == 1 or self.image_pitch >= self.span(width, height, 1)
        )

    def as_array(self, width: int, height: int, depth: int) -> NDArray[np.uint8]:
        """A view of the rows' bytes, which must be in host memory."""
        assert isinstance(self.store, memoryview)
        shape = (depth, height, self.layout.row_bytes(width, self.first_bit))
        # The pitch along an axis of length 1 is unused, and may be too large for numpy.
        strides = (self.image_pitch * (depth > 1), self.row_pitch * (height > 1), 1)
        return np.ndarray(shape, np.uint8, self.store, self.offset, strides)


class Texels(NamedTuple):
    """Rows of an image. Interlace is a `row_step` of 2."""

    image: Image
    layout: Layout
    x: int = 0
    y: int = 0
    z: int = 0
    row_step: int = 1
    readable: tuple[int, int, int, int] | None = None  # x0, y0, x1, y1; outside reads as zero
    channels: int = ALL_CHANNELS  # those that are written; the others keep their values

    def moved(self, x: int, y: int, z: int) -> "Texels":
        return self._replace(x=self.x + x, y=self.y + y * self.row_step, z=self.z + z)

    def bounds(self) -> tuple[int, int, int, int]:
        return self.readable or (0, 0, self.image.width, self.image.height)


class Transfer(NamedTuple):
    """Move a box of pixels, of the size given at the source."""

    source: Memory | Texels
    target: Memory | Texels | None  # None: only the histogram or minmax sees the pixels
    width: int
    height: int = 1
    depth: int = 1
    operations: Operations | None = None
    clamp: bool = True  # to [0, 1], before storing
