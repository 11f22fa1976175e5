"""Merging a stream of small uploads to one image into one command."""

from typing import cast

from .._transfer.description import Memory, Texels, Transfer
from .batches import Batches
from .copies import Copies, Region, image_region
from .dispatcher import Dispatcher, Tile, job_for
from .pipelines import Pipeline
from .resources import DeviceBuffer, DeviceImage, Resources

MAX_TILE_SIZE = 64
_MAX_TILES = 2048
_BAND_SHIFT = 3  # overlap is judged on bands of 8 rows


class TileMerger:
    """Collects uploads until one differs in kind, or overlaps an earlier one."""

    def __init__(
        self, resources: Resources, batches: Batches, copies: Copies, dispatcher: Dispatcher
    ) -> None:
        self._resources = resources
        self._batches = batches
        self._copies = copies
        self._dispatcher = dispatcher
        self._kind: tuple[object, ...] = ()
        self._first: tuple[Transfer, Pipeline | None] | None = None
        self._entries: list[Region] = []
        self._covered: dict[int, int] = {}  # band -> a bit for each column written

    def add(self, transfer: Transfer, source: Memory, pipeline: Pipeline | None) -> None:
        """Queue `transfer`, its pixels now at `source`. Without a pipeline it is a copy."""
        target = cast(Texels, transfer.target)
        width, height = transfer.width, transfer.height
        buffer = cast(DeviceBuffer, source.store)
        window, address = self._resources.window(buffer, source.offset)
        kind = (target.image, buffer, window, pipeline, transfer.operations)

        columns = ((1 << width) - 1) << target.x
        row = (target.z << 24) + target.y
        last_row = row + (height - 1) * target.row_step
        bands = range(row >> _BAND_SHIFT, (last_row >> _BAND_SHIFT) + 1)
        covered = self._covered
        joins = kind == self._kind and len(self._entries) < _MAX_TILES
        for band in bands:
            if covered.get(band, 0) & columns:
                joins = False
        if not joins:
            self._batches.record_deferred()
            self._kind = kind
            self._first = transfer._replace(source=source), pipeline
            self._batches.deferred = self._record
        for band in bands:
            covered[band] = covered.get(band, 0) | columns

        if pipeline is None:
            self._entries.append(image_region(source, target, width, height, 1))
        else:
            pitch = source.row_pitch if height > 1 else 0
            self._entries.append(
                (address, pitch, width, height, target.x, target.y, target.z, target.row_step)
            )

    def _record(self) -> None:
        assert self._first is not None
        (first, pipeline), entries, window = self._first, self._entries, self._kind[2]
        self._kind, self._first, self._entries = (), None, []
        self._covered.clear()
        buffer = cast(DeviceBuffer, cast(Memory, first.source).store)
        image = cast(DeviceImage, cast(Texels, first.target).image)
        if pipeline is None:
            self._copies.to_image(buffer, image, entries)
        elif len(entries) == 1:
            self._dispatcher.convert(first, pipeline)
        else:
            merged = self._dispatcher.kernels.get(job_for(first, tiles=True))
            self._dispatcher.convert_tiles(buffer, window, image, merged, cast(list[Tile], entries))
