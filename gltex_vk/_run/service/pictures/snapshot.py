"""A copy of converted texels, and turning that into a picture's pixels on the device."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._spec.internal_formats import BASE_FORMATS, InternalFormat
from ...._transfer.description import Memory, Transfer
from ...._transfer.layout import ABSENT, Encoding, Layout, plain_layout

if TYPE_CHECKING:
    from ...._vulkan.backend import Backend


class Label(NamedTuple):
    """What the report says of a picture."""

    texture: int
    target: str
    part: str  # "image", "sub-image", "frame" or "field"
    internal_format: str
    caller: int


class Snapshot(NamedTuple):
    label: Label
    format: InternalFormat  # which says what channels there are, and how precise
    layout: Layout
    rows: NDArray[np.uint8]  # bytes, by slice and row. Row 0 is the bottom one.
    backend: "Backend"

    @property
    def size(self) -> tuple[int, int, int]:
        depth, height, row_bytes = self.rows.shape
        return 8 * row_bytes // self.layout.bits, height, depth

    def pixels(self, bits: int) -> NDArray[Any]:
        """Grey or RGB, with alpha or without, from the top row down and slice below slice."""
        stored = BASE_FORMATS[self.format.base].stored
        shown = [self.layout.fields["RGBA".index(channel)] for channel in stored]
        shown += [ABSENT] * (stored == "RG")  # two channels would mean grey and alpha
        layout = self.layout._replace(fields=(*shown, *[ABSENT] * (5 - len(shown))))
        (width, height, depth), wanted = self.size, plain_layout(Encoding.UNORM, bits, len(shown))
        pixels = np.empty((depth * height, width, len(shown)), f"u{bits // 8}")
        upright = np.ascontiguousarray(self.rows[:, ::-1]).reshape(-1)
        source = Memory(upright.data, layout, 0, layout.row_bytes(width))
        target = Memory(pixels.data.cast("B"), wanted, 0, wanted.row_bytes(width))
        self.backend.run(Transfer(source, target, width, depth * height))
        return pixels
