"""Palettes that the shader reads in the staging ring, beside the indices.

Loading a table into the operand buffer takes commands and barriers of its own. That costs more
than a small texture does, and programs that use palettes often change them for every texture.
"""

import functools
from dataclasses import fields
from operator import attrgetter
from typing import NamedTuple, cast

import numpy as np

from ..._transfer.description import Memory, Transfer
from ..._transfer.layout import Encoding, Layout, Model
from ..._transfer.operations import Operations, Table
from ..recording.batches import Batches
from ..storage.handles import DeviceBuffer

_REACHABLE_ENTRIES = 256  # by an index of one byte
PALETTE_BYTES = 4 * _REACHABLE_ENTRIES

_other_stages = attrgetter(*(stage.name for stage in fields(Operations) if stage.name != "palette"))


class StagedPalette(NamedTuple):
    buffer: DeviceBuffer
    offset: int
    index_mask: int


def _holds_color_bytes(layout: Layout) -> bool:
    return (
        layout.encoding == Encoding.UNORM
        and layout.bits <= 32
        and layout.swap == 1
        and not layout.paired
        and all(field.bits in (0, 8) for field in layout.fields)
    )


@functools.lru_cache(maxsize=64)
def _bytes_pass_unchanged(index: Layout, entry: Layout, target: Layout) -> bool:
    return (
        (index.model, index.encoding, index.bits) == (Model.INDEX, Encoding.UINT, 8)
        and entry.model in (Model.RGB, Model.LUMINANCE)
        and target.model == Model.RGB
        and _holds_color_bytes(entry)
        and _holds_color_bytes(target)
    )


def stageable_palette(transfer: Transfer, operations: Operations) -> Table | None:
    """The palette, if it is the only stage and lies in host memory, as the indices do."""
    source, target, palette = transfer.source, transfer.target, operations.palette
    suits = (
        palette is not None
        and palette.entries > 0
        and isinstance(palette.buffer, memoryview)
        and isinstance(source, Memory)
        and isinstance(source.store, memoryview)
        and isinstance(target, Memory)
        and _bytes_pass_unchanged(source.layout, palette.layout, target.layout)
        and not any(isinstance(stage, np.ndarray) or stage for stage in _other_stages(operations))
    )
    return palette if suits else None


def stage_palette(batches: Batches, palette: Table) -> StagedPalette:
    """Into the PALETTE_BYTES promised for it. Each entry starts a word, so one fetch gets it."""
    buffer, offset = batches.stage_promised(PALETTE_BYTES)
    count, entry = min(palette.entries, _REACHABLE_ENTRIES), f"V{palette.layout.bits // 8}"
    words = np.ndarray(count, entry, buffer.mapped, offset, (4,))
    words[:] = np.frombuffer(cast(memoryview, palette.buffer), entry, count)
    return StagedPalette(buffer, offset, palette.entries - 1)
