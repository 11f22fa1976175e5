"""Cutting a transfer into boxes that fit a staging block or a shader's view of a buffer."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from .._transfer.description import Memory, Texels, Transfer
from .._transfer.layout import Chroma, Layout
from .._transfer.resources import Buffer

# Pieces start on a multiple of this, which keeps alignment, runs and 4:2:2 pairs intact.
COLUMN_STEP = 16
# Many small images are converted at once by taking their pixels, end to end, as rows this wide.
STRIP_WIDTH = 256


class Budget(NamedTuple):
    """At most `size` bytes for pixels of `bits` bits. A pitch of 0 means closely packed."""

    size: int
    bits: int
    row_pitch: int = 0
    image_pitch: int = 0


def padded_row(width: int, bits: int) -> int:
    """The pitch of staged rows: whole runs, a leading partial byte, and a multiple of 16."""
    if bits == 1:
        return (width + 7 + 127) // 128 * 16
    return -(-width // COLUMN_STEP) * COLUMN_STEP * bits // 8


def landing_rows(buffer: Buffer, layout: Layout, width: int, height: int) -> Memory:
    """Padded rows at the start of `buffer`, for packed pixels on their way elsewhere."""
    pitch = padded_row(width, layout.bits)
    return Memory(buffer, layout, 0, pitch, pitch * height)


def _largest_box(width: int, height: int, depth: int, budget: Budget) -> tuple[int, int, int]:
    """Whole slices if one fits the budget, else whole rows, else a part of one row."""
    row = padded_row(width, budget.bits)
    if row > budget.size:
        # 32 bytes are left for a leading partial byte, or a margin.
        return (budget.size - 32) * 8 // budget.bits // COLUMN_STEP * COLUMN_STEP, 1, 1
    row_pitch = budget.row_pitch or row
    image = (height - 1) * row_pitch + row
    if image > budget.size:
        return width, (budget.size - row) // row_pitch + 1, 1
    return width, height, min(depth, (budget.size - image) // (budget.image_pitch or image) + 1)


def _with_margins(
    transfer: Transfer, source: Memory | Texels, start: int, end: int
) -> Memory | Texels:
    """For columns `start` to `end`, which may average chroma with pixels beyond them."""
    if isinstance(source, Texels):
        return source
    rest = max(transfer.width - end, 0)
    if source.layout.chroma == Chroma.BETWEEN_PAIRS:
        return source._replace(margins=(0, min(rest, 2)))
    if transfer.target and transfer.target.layout.chroma == Chroma.TENT:
        return source._replace(margins=(min(start, 1), min(rest, 1)))
    return source


def split(transfer: Transfer, budgets: list[Budget]) -> Iterator[Transfer]:
    whole = box = transfer.width, transfer.height, transfer.depth
    for budget in budgets:
        box = _largest_box(*box, budget)
    if box == whole:
        yield transfer
        return
    starts = [range(0, size, step) for size, step in zip(whole, box, strict=True)]
    for z, y, x in product(*reversed(starts)):
        yield transfer._replace(
            source=_with_margins(transfer, transfer.source.moved(x, y, z), x, x + box[0]),
            target=transfer.target and transfer.target.moved(x, y, z),
            width=min(box[0], whole[0] - x),
            height=min(box[1], whole[1] - y),
            depth=min(box[2], whole[2] - z),
        )
