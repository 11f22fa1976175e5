"""Scaling on the device: an axis at a time, in parts that are small enough to be images."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from .._commands.driver import Driver
from .._transfer.description import Texels, Transfer
from .._transfer.layout import RGBA32F
from .._transfer.resources import Image
from .._transfer.stretch import MAX_PART_LENGTH, MAX_STRETCHED_LENGTH, Stretch
from ._client_images import ClientImage, texel_layout

PART_PIXELS = 1 << 20
# A packed row of 4:2:2 pixels may be cut here: three pairs fill whole words in every type.
_PAIRED_CUT = 6


class _Span(NamedTuple):
    """The target texels from `start` to `end` along one axis, and what they need of the source.

    Distances count in 1 / (2 * target_length) of a source texel.
    """

    source_length: int
    target_length: int
    box: int
    paired: bool  # source pixels share chroma along this axis
    start: int
    end: int

    def _low_edge(self, index: int) -> int:
        return (2 * index + 1) * self.source_length - self.box // 2

    @property
    def length(self) -> int:
        return self.end - self.start

    def source_runs(self) -> list[range]:
        """One, or two if the texels wrap round the source's edge."""
        whole, texel = self.source_length, 2 * self.target_length
        first = self._low_edge(self.start) // texel
        count = -(-(self._low_edge(self.end - 1) + self.box) // texel) - first
        first %= whole
        if self.paired:  # from a whole pair, to the next one, whose chroma may be blended in
            first, count = first & ~1, count + 4
        if count >= whole:
            return [range(whole)]
        runs = range(first, min(first + count, whole)), range(first + count - whole)
        return [run for run in runs if run]

    @property
    def source_count(self) -> int:
        return sum(map(len, self.source_runs()))

    def stretch(self, axis: int) -> Stretch:
        whole, texel = self.source_length, 2 * self.target_length
        first, offset = divmod(self._low_edge(self.start), texel)
        first = (first - self.source_runs()[0].start) % whole
        return Stretch(axis, first, whole, offset, 2 * whole, self.box, texel)


def _parts(spans: list[_Span], limits: list[int], cuts: list[int]) -> Iterator[list[_Span]]:
    """Halves an axis that is too long for an image, or else layers and rows to save memory."""
    lengths = [max(span.length, span.source_count) for span in spans]
    axes = [axis for axis in range(3) if lengths[axis] > limits[axis]]
    if not axes and math.prod(lengths) > PART_PIXELS:
        axes = [axis for axis in (2, 1) if spans[axis].length > 1]
    if not axes:
        yield spans
        return
    axis, span = axes[0], spans[axes[0]]
    middle = span.start + -(-span.length // (2 * cuts[axis])) * cuts[axis]
    if middle >= span.end:
        raise MemoryError(f"one pixel is the mean of more than {limits[axis]} along an axis")
    for half in (span._replace(end=middle), span._replace(start=middle)):
        yield from _parts([*spans[:axis], half, *spans[axis + 1 :]], limits, cuts)


def _loaded(driver: Driver, source: ClientImage, spans: list[_Span]) -> Image:
    width, height, depth = (span.source_count for span in spans)
    image = driver.backend.new_image(texel_layout(source.layout), width, height, depth)
    placed_runs = (
        zip((0, len(runs[0])), runs, strict=False) for runs in map(_Span.source_runs, spans)
    )
    for (x, columns), (y, rows), (z, layers) in itertools.product(*placed_runs):
        pixels = source.at(columns.start, rows.start, layers.start)
        texels, size = Texels(image, image.layout, x, y, z), (len(columns), len(rows), len(layers))
        driver.upload(Transfer(pixels, texels, *size, clamp=False))
    return image


def _stretched(driver: Driver, image: Image, spans: list[_Span]) -> Texels:
    size, corner = [image.width, image.height, image.depth], [0, 0, 0]
    # Axes that shrink go first, so that no image is larger than both the first and the last.
    for axis in sorted(range(3), key=lambda a: spans[a].target_length / spans[a].source_length):
        span = spans[axis]
        if span.source_length == span.target_length:
            corner[axis] = span.stretch(axis).first_texel
            continue
        size[axis] = span.length
        source, image = image, driver.backend.new_image(RGBA32F, *size)
        driver.backend.stretch(source, image, span.stretch(axis))
    x, y, z = corner
    return Texels(image, image.layout, x, y, z)


class Part(NamedTuple):
    texels: Texels
    corner: tuple[int, int, int]  # in the whole result
    size: tuple[int, int, int]


def scaled_parts(
    driver: Driver,
    source: ClientImage,
    size: tuple[int, ...],
    *,
    interpolates: bool,
    for_pairs: bool = False,
) -> Iterator[Part]:
    """`source` at another size. Each pixel is the mean of the area that it covers.

    If it `interpolates`, that area is at least a source pixel wide, so that magnifying is linear.
    It then reaches over the edges, where it wraps round as in SGI's GLU.
    """
    lengths = list(zip((*source.arrangement.size, 1, 1)[:3], (*size, 1, 1)[:3], strict=True))
    if max(map(max, lengths)) > MAX_STRETCHED_LENGTH:
        raise MemoryError(f"a side is over the limit of {MAX_STRETCHED_LENGTH}")
    paired = (source.layout.paired, False, False)
    whole = [
        _Span(old, new, 2 * (max(old, new) if interpolates else old), pairs, 0, new)
        for (old, new), pairs in zip(lengths, paired, strict=True)
    ]
    device = driver.backend.limits
    limits = [min(limit, MAX_PART_LENGTH) for limit in (device.size, device.size, device.layers)]
    # All are planned first, so that a refusal comes before any result.
    for spans in list(_parts(whole, limits, [_PAIRED_CUT if for_pairs else 1, 1, 1])):
        x, y, z = spans
        texels = _stretched(driver, _loaded(driver, source, spans), spans)
        yield Part(texels, (x.start, y.start, z.start), (x.length, y.length, z.length))
