"""Convolving in bands: the stages before the filter fill an image; the rest fuse with it."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.layout import RGBA32F, Encoding, Layout, Model
from ..._transfer.operations import MAX_FILTER_SIZE, Operations
from ..._transfer.resources import Image
from ..kernels.dispatcher import is_bulk
from ..kernels.variants import stages_of
from ..pieces import COLUMN_STEP
from ..recording.batches import Batches
from ..storage.resources import Resources

_SURE_IMAGE_SIDE = 4096  # Vulkan's least maxImageDimension2D
_MARGIN = -(-MAX_FILTER_SIZE // COLUMN_STEP) * COLUMN_STEP
_BAND_PIXELS = 1 << 19  # so that no dispatch runs long enough to trip a GPU's watchdog
_TAPS_FOR_A_BYTE = 4  # a batch's work is limited in bytes, and so many filter taps count as one


class _Span(NamedTuple):
    """Along one axis: the source pixels `low` to `high` give `length` results from `start` on."""

    low: int
    high: int
    start: int
    length: int


def _spans(size: int, results: int, step: int, margin: int) -> list[_Span]:
    """They overlap, so that a filter meets only the true edges."""
    return [
        _Span(
            max(start - margin, 0),
            min(start + step + margin, size),
            start,
            min(step, results - start),
        )
        for start in range(0, results, step)
    ]


def _around_filter(operations: Operations) -> tuple[Operations | None, Operations]:
    before = replace(
        operations,
        convolution=None,
        post_convolution_table=None,
        matrix=None,
        matrix_scale_bias=None,
        post_matrix_table=None,
        tally=None,
    )
    after = replace(operations, scale_bias=None, color_maps=None, color_table=None)
    return before if stages_of(before) else None, after


def _holder(side: Memory | Texels | None) -> object:
    return side and (side.image if isinstance(side, Texels) else side.store)


def _band_layout(transfer: Transfer, before: Operations | None) -> Layout:
    """What a band's image holds: floats, or for a large image with no earlier stage the source's
    own bits, which are a quarter as much to fetch but need a pipeline for each format."""
    source, layout = transfer.source, transfer.source.layout
    if (
        before
        or not (isinstance(source, Memory) and is_bulk(transfer))
        or (layout.encoding, layout.model) != (Encoding.UNORM, Model.RGB)
        or layout.paired
        or layout.bits > 32
    ):
        return RGBA32F
    return layout._replace(bits=32, swap=1)


class Convolutions:
    def __init__(
        self, resources: Resources, batches: Batches, run: Callable[[Transfer], object]
    ) -> None:
        self._resources, self._batches, self._run = resources, batches, run
        self._kept: Image | None = None  # a band's image, as the next frame will want the same

    def _images(self, layout: Layout, width: int, height: int, count: int) -> list[Image]:
        kept = self._kept
        fits = kept and (kept.layout, kept.width, kept.height) == (layout, width, height)
        images = [kept] if kept and fits else []
        self._batches.make_room(layout.row_bytes(width) * height * (count - len(images)))
        while len(images) < count:
            image = self._resources.image(layout, width, height, 1)
            image.needs_clearing = False  # only the part that a band has filled is read
            images.append(image)
        self._kept = images[0]
        return images

    def run(self, transfer: Transfer) -> None:
        source, target, width, height, _, operations, clamp = transfer
        assert operations and operations.convolution
        convolution, (before, after) = operations.convolution, _around_filter(operations)
        columns, rows = convolution.output_size(width, height)
        if not (columns and rows):
            return
        step = width if width <= _SURE_IMAGE_SIDE else _SURE_IMAGE_SIDE - 2 * _MARGIN
        most_rows = min(_BAND_PIXELS // step, _SURE_IMAGE_SIDE - 2 * _MARGIN)
        band_count = -(-rows // most_rows)
        across = _spans(width, columns, step, _MARGIN)
        down = _spans(height, rows, -(-rows // band_count), convolution.height)
        largest = [max(span.high - span.low for span in spans) for spans in (across, down)]
        bands, layout = list(product(across, down)), _band_layout(transfer, before)

        # If the target is also the source, every band is read before any is written.
        together = len(bands) if _holder(source) is _holder(target) else 1
        images = self._images(layout, largest[0], largest[1], together)
        for first in range(0, len(bands), together):
            filtering = []
            for image, (x, y) in zip(images, bands[first:], strict=False):
                size = x.high - x.low, y.high - y.low
                filled = Texels(image, layout, readable=(0, 0, *size))
                self._run(Transfer(source.moved(x.low, y.low, 0), filled, *size, 1, before, False))
                band = filled.moved(x.start - x.low, y.start - y.low, 0)
                place = target and target.moved(x.start, y.start, 0)
                filtering.append(Transfer(band, place, x.length, y.length, 1, after, clamp))
            for piece in filtering:
                self._run(piece)
                taps = piece.width * piece.height * convolution.width * convolution.height
                self._batches.account(taps // _TAPS_FOR_A_BYTE)
