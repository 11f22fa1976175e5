"""Recording transfer.comp, for pixels that are already in an image or a buffer."""

import struct
from collections.abc import Sequence
from itertools import chain
from typing import cast

import numpy as np

from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.layout import ALL_CHANNELS
from ..core.api import Handle
from ..recording.batches import Batches
from ..storage.handles import DeviceBuffer, DeviceImage, Tracked
from ..storage.resources import Resources
from .operands import Operands
from .pipelines import Pipeline, Pipelines
from .staged_palettes import StagedPalette
from .variants import Job, Kernels, alignment_of, bulk_stages, stages_of

_REGION = struct.Struct("16i")
_NOWHERE = (0, 0, 0, 0)
_BULK_PIXELS = 1 << 17
TILE_BYTES = 32  # of one entry in the table that a merged dispatch reads


def is_bulk(transfer: Transfer) -> bool:
    return transfer.width * transfer.height >= _BULK_PIXELS


def job_for(transfer: Transfer, *, tiles: bool = False) -> Job:
    source, target = transfer.source, transfer.target
    if isinstance(source, Texels):
        alignment = 0
    elif isinstance(source.store, memoryview):
        alignment = 16  # once staged
    else:
        alignment = alignment_of(
            source.offset,
            source.row_pitch if transfer.height > 1 else 0,
            source.image_pitch if transfer.depth > 1 else 0,
        )
    stages = stages_of(transfer.operations)
    if is_bulk(transfer):
        stages += bulk_stages(transfer.operations)
    return Job(
        source.layout,
        alignment,
        target.layout if target else None,
        cast(DeviceImage, target.image).qualifier if isinstance(target, Texels) else None,
        stages,
        transfer.clamp,
        tiles,
        None,
        target.channels if isinstance(target, Texels) else ALL_CHANNELS,
    )


class Dispatcher:
    def __init__(
        self,
        resources: Resources,
        batches: Batches,
        pipelines: Pipelines,
        kernels: Kernels,
        operands: Operands,
    ) -> None:
        self._resources = resources
        self._batches = batches
        self._pipelines = pipelines
        self.kernels = kernels
        self._operands = operands

    def _side(
        self, side: Memory | Texels, height: int, depth: int
    ) -> tuple[Tracked, Handle, tuple[int, int, int, int]]:
        """The resource, its descriptor set, and the four numbers of transfer.comp's `Region`."""
        if isinstance(side, Texels):
            image = cast(DeviceImage, side.image)
            return image, image.descriptors, (side.x, side.y, side.z, side.row_step)
        buffer = cast(DeviceBuffer, side.store)
        margin = side.margins[0] * side.layout.bits // 8
        descriptors, address = self._resources.section(buffer, side.offset - margin)
        # The pitch along an axis of length 1 is unused, and may not fit 32 bits.
        pitches = side.row_pitch * (height > 1), side.image_pitch * (depth > 1)
        return buffer, descriptors, (address + margin, *pitches, side.first_bit)

    def convert(
        self,
        transfer: Transfer,
        pipeline: Pipeline,
        owner: Tracked | None = None,
        palette: StagedPalette | None = None,
        source_owner: Tracked | None = None,
    ) -> None:
        """One dispatch. Where the target or the source is a buffer over a linear image's memory,
        `owner` or `source_owner` is that image, so that barriers are kept for it."""
        source, target, width, height, depth, operations, _ = transfer
        read, source_set, source_place = self._side(source, height, depth)
        spare = self._operands.descriptors  # every set must be bound, used or not
        sets = [source_set, spare, spare, spare]
        writes = []
        target_place, part = _NOWHERE, None
        if target:
            written, sets[1], target_place = self._side(target, height, depth)
            writes.append(owner or written)
            if isinstance(target, Memory) and owner is None:
                # Writes to separate ranges need no barrier between them. A landing's padding lies
                # past this range, but all landings start at 0, and so overlap anyway.
                part = range(target.offset, target.offset + target.span(width, height, depth))
        if operations and operations.tally:
            tally = cast(DeviceBuffer, operations.tally.buffer)
            sets[3] = self._resources.section(tally)[0]
            writes.append(tally)
            part = None
        reads, table = [source_owner or read], (0, 0)
        if palette:
            sets[3], address = self._resources.section(palette.buffer, palette.offset)
            table = address // 4, palette.index_mask
        else:
            reads.append(self._operands.buffer)
        if isinstance(target, Texels) and target.channels != ALL_CHANNELS:
            reads += writes[:1]
        readable = source.bounds() if isinstance(source, Texels) else (*source.margins, 0, 0)
        region = _REGION.pack(*source_place, *target_place, *readable, width, height, *table)
        commands = self._batches.record(reads, writes, part=part)
        self._pipelines.dispatch(commands, pipeline, sets, region, width, height, depth)

    def convert_tiles(
        self,
        buffer: DeviceBuffer,
        section: Handle,
        image: DeviceImage,
        pipeline: Pipeline,
        tiles: Sequence[tuple[int, ...]],
    ) -> None:
        """One dispatch for many regions, whose table goes into the staging promised for it."""
        table = np.fromiter(chain.from_iterable(tiles), np.int32).reshape(len(tiles), -1)
        staging, offset = self._batches.stage_promised(table.nbytes)
        cast(memoryview, staging.mapped)[offset : offset + table.nbytes] = table.data.cast("B")
        table_set, address = self._resources.section(staging, offset)
        sets = [section, image.descriptors, self._operands.descriptors, table_set]
        region = _REGION.pack(*[0] * 14, address // 16, 0)
        width, height = table[:, 2:4].max(axis=0).tolist()
        commands = self._batches.record((buffer, self._operands.buffer), (image,))
        self._pipelines.dispatch(commands, pipeline, sets, region, width, height, len(tiles))
