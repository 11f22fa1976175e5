"""Merging a stream of small uploads to one image into one command."""

from typing import cast

from .._transfer.description import Memory, Texels, Transfer
from .api import Handle
from .batches import Batches
from .copies import Copies, Region, image_region
from .dispatcher import TILE_BYTES, Dispatcher, Tile, job_for
from .host import HostAccess
from .pipelines import Pipeline
from .resources import DeviceBuffer, DeviceImage, Resources

MAX_TILE_SIZE = 64
_MAX_TILES = 2048
_BAND_SHIFT = 3  # overlap is judged on bands of 8 rows


class _Group:
    """Uploads that read one window of one buffer, take one path, and do not overlap."""

    def __init__(
        self, first: Transfer, pipeline: Pipeline | None, window: Handle, start: int
    ) -> None:
        self.first = first
        self.buffer = cast(DeviceBuffer, cast(Memory, first.source).store)
        self.pipeline = pipeline
        self.window = window
        self.window_start = start
        self.entries: list[Region] = []
        self.covered: dict[int, int] = {}  # band -> a bit for each column written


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
        self._kind: object = None
        self.pipeline: Pipeline | None = None

    def continues(self, transfer: Transfer, source: Memory, target: Texels) -> bool:
        """Whether client pixels take the same path as the last ones, so `pipeline` still holds."""
        kind = (source.layout, target.image, target.row_step, transfer.operations, transfer.clamp)
        return kind == self._kind and type(source.store) is memoryview

    def add(
        self, transfer: Transfer, source: Memory, target: Texels, pipeline: Pipeline | None
    ) -> None:
        """Queue an upload. Without a pipeline it is a copy."""
        width, height, kind = transfer.width, transfer.height, None
        if type(source.store) is memoryview:
            kind = (
                source.layout,
                target.image,
                target.row_step,
                transfer.operations,
                transfer.clamp,
            )
            source = self._host.stage_rows(source, width, height, 1, TILE_BYTES)
        else:
            self._batches.stage(0, TILE_BYTES)

        image, _, x, y, z, row_step, _ = target
        columns, row = ((1 << width) - 1) << x, (z << 24) + y
        bands = range(row >> _BAND_SHIFT, ((row + (height - 1) * row_step) >> _BAND_SHIFT) + 1)
        group = self._group
        if group is not None:
            for band in bands:
                if group.covered.get(band, 0) & columns:
                    group = None
                    break
        if (
            group is None
            or group.buffer is not source.store
            or group.pipeline is not pipeline
            or group.first.operations is not transfer.operations
            or cast(Texels, group.first.target).image is not image
            or not 0 <= source.offset - group.window_start < self._resources.window_step
            or len(group.entries) == _MAX_TILES
        ):
            group = self._start_group(transfer._replace(source=source), source, pipeline)
        self._kind, self.pipeline = kind, pipeline

        covered = group.covered
        for band in bands:
            covered[band] = covered.get(band, 0) | columns
        if pipeline is None:
            group.entries.append(image_region(source, target, width, height, 1))
        else:
            address, pitch = source.offset - group.window_start, source.row_pitch * (height > 1)
            group.entries.append((address, pitch, width, height, x, y, z, row_step))

    def _start_group(self, first: Transfer, source: Memory, pipeline: Pipeline | None) -> _Group:
        self._batches.record_deferred()
        window, address = self._resources.window(cast(DeviceBuffer, source.store), source.offset)
        self._group = _Group(first, pipeline, window, source.offset - address)
        self._batches.deferred = self._record
        return self._group

    def _record(self) -> None:
        group, self._group, self._kind = self._group, None, None
        assert group is not None
        image = cast(DeviceImage, cast(Texels, group.first.target).image)
        if group.pipeline is None:
            self._copies.to_image(group.buffer, image, group.entries)
        elif len(group.entries) == 1:
            self._dispatcher.convert(group.first, group.pipeline)
        else:
            merged = self._dispatcher.kernels.get(job_for(group.first, tiles=True))
            tiles = cast(list[Tile], group.entries)
            self._dispatcher.convert_tiles(group.buffer, group.window, image, merged, tiles)
