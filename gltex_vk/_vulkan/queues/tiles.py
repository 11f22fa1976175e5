"""Merging small uploads to one image into one command, as its tiles.

These are the uploads that pending_writes.py cannot take: from a pixel buffer, or of 4:2:2 pixels.
"""

from typing import cast

from ..._transfer.description import Memory, Texels, Transfer
from ..core.api import Handle
from ..kernels.dispatcher import TILE_BYTES, Dispatcher, job_for
from ..kernels.pipelines import Pipeline
from ..recording.batches import Batches
from ..recording.copies import Copies, Region, image_region
from ..recording.host import HostAccess
from ..storage.handles import DeviceBuffer, DeviceImage
from ..storage.resources import Resources
from .waves import footprint

_MAX_TILES = 1024


class _Group:
    """Uploads that read one section of one buffer, take one path, and do not overlap."""

    def __init__(
        self, first: Transfer, pipeline: Pipeline | None, section: Handle, addresses: range
    ) -> None:
        self.first = first
        self.buffer = cast(DeviceBuffer, cast(Memory, first.source).store)
        self.target = cast(Texels, first.target)
        self.pipeline = pipeline
        self.section = section
        self.entries: list[Region] = []
        self._addresses = addresses
        self._covered: dict[int, int] = {}  # group of rows -> the columns written

    def take(self, source: Memory, x: int, y: int, z: int, width: int, height: int) -> bool:
        """Add an upload. False if it cannot join, and then the group must be recorded."""
        if source.offset not in self._addresses or len(self.entries) == _MAX_TILES:
            return False
        row_step, covered = self.target.row_step, self._covered
        columns, row_groups = footprint((x, y, z, width, height, row_step))
        for rows in row_groups:
            written = covered.get(rows, 0)
            if written & columns:
                return False
            covered[rows] = written | columns
        if self.pipeline is None:
            target = Texels(self.target.image, self.target.layout, x, y, z)
            self.entries.append(image_region(source, target, width, height, 1))
        else:
            address, pitch = source.offset - self._addresses.start, source.row_pitch * (height > 1)
            self.entries.append((address, pitch, width, height, x, y, z, row_step))
        return True


class TileMerger:
    def __init__(
        self,
        resources: Resources,
        batches: Batches,
        copies: Copies,
        host: HostAccess,
        dispatcher: Dispatcher,
    ) -> None:
        self._resources = resources
        self._batches = batches
        self._copies = copies
        self._host = host
        self._dispatcher = dispatcher
        self._group: _Group | None = None

    def add(
        self, transfer: Transfer, source: Memory, target: Texels, pipeline: Pipeline | None
    ) -> None:
        """Queue an upload. Without a pipeline it is a copy."""
        place = (target.x, target.y, target.z, transfer.width, transfer.height)
        if self._group and len(self._group.entries) == _MAX_TILES:
            self._batches.submit()  # so that the device works while the next ones are gathered
        if isinstance(source.store, memoryview):
            source = self._host.stage_rows(source, *place[3:], 1, TILE_BYTES)
        else:
            self._batches.stage(0, TILE_BYTES)
        group = self._group
        if not (
            group
            and group.buffer is source.store
            and group.pipeline is pipeline
            and group.first.operations is transfer.operations
            and (group.target.image, group.target.row_step) == (target.image, target.row_step)
            and group.take(source, *place)
        ):
            self._start_group(transfer._replace(source=source), source, pipeline).take(
                source, *place
            )

    def _start_group(self, first: Transfer, source: Memory, pipeline: Pipeline | None) -> _Group:
        self._batches.record_deferred()
        section, address = self._resources.section(cast(DeviceBuffer, source.store), source.offset)
        start = source.offset - address
        addresses = range(start, start + self._resources.section_step)
        self._group = _Group(first, pipeline, section, addresses)
        self._batches.deferred = self._record
        return self._group

    def _record(self) -> None:
        group, self._group = self._group, None
        if not (group and group.entries):
            return
        image = cast(DeviceImage, group.target.image)
        if group.pipeline is None:
            self._copies.to_image(group.buffer, image, group.entries)
        elif len(group.entries) == 1:
            self._dispatcher.convert(group.first, group.pipeline)
        else:
            merged = self._dispatcher.kernels.get(job_for(group.first, tiles=True))
            self._dispatcher.convert_tiles(
                group.buffer, group.section, image, merged, group.entries
            )
