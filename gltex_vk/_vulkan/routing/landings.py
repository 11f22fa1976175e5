"""Moving packed pixels from the buffer in which they land to a pixel buffer, or to the client.

A shader writes whole, aligned words, and GL's pack state may ask for rows at any byte. So pixels
first land in padded rows, in a buffer of ours.
"""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from ..._transfer.description import Memory, Texels
from ..core.device import Device
from ..kernels.pipelines import Pipeline, Pipelines
from ..recording.batches import STAGING_BLOCK_BYTES, Batches
from ..recording.copies import Copies
from ..recording.host import HostAccess
from ..storage.handles import DeviceBuffer
from ..storage.memory import Usage
from ..storage.resources import Resources

Size = tuple[int, int, int]
# Each dispatch on a software device wakes its threads, so there its pieces are larger.
_SOFTWARE_SCRATCH_BYTES = 16 << 20
_ROWS = struct.Struct("3i4x3i4x2i")


def rows_pipeline(pipelines: Pipelines) -> Pipeline:
    shape = {"GROUP_WIDTH": 32, "GROUP_HEIGHT": 4}
    return pipelines.get("rows", shape, image_source=False, target_format=None)


def _is_one_range(memory: Memory, size: Size) -> bool:
    return memory.span(*size) == memory.layout.row_bytes(size[0]) * size[1] * size[2]


class Landings:
    def __init__(
        self,
        device: Device,
        resources: Resources,
        batches: Batches,
        pipelines: Pipelines,
        copies: Copies,
        host: HostAccess,
    ) -> None:
        self._device, self._resources, self._batches = device, resources, batches
        self._pipelines, self._copies, self._host = pipelines, copies, host
        scratch_bytes = _SOFTWARE_SCRATCH_BYTES if device.software else STAGING_BLOCK_BYTES
        self.scratch = resources.buffer(min(scratch_bytes, resources.reach), Usage.DEVICE)
        # Two, so that the device fills one while the host empties the other.
        readback_bytes = min(STAGING_BLOCK_BYTES, resources.reach)
        self._readbacks = [resources.buffer(readback_bytes, Usage.SHARED) for _ in range(2)]
        self._undelivered: tuple[Memory, Memory, Size] | None = None
        device.counters.staging_bytes += self.scratch.size + 2 * readback_bytes

    def buffer_for(self, target: Memory | Texels) -> DeviceBuffer:
        """Where the next piece for `target` is to land."""
        is_client = isinstance(target, Memory) and isinstance(target.store, memoryview)
        return self._readbacks[0] if is_client else self.scratch

    @contextmanager
    def delivering(self) -> Iterator[None]:
        """Around the pieces of one transfer. After a failure the client's memory is left alone."""
        try:
            yield
            self._deliver()
        finally:
            self._undelivered = None

    def pass_on(self, landed: Memory, target: Memory, size: Size) -> None:
        """The client gets each piece once the next is under way."""
        if landed.store is self.scratch:
            self._to_buffer(landed, target, size)
            return
        self._batches.submit()
        self._deliver()
        self._undelivered = landed, target, size
        self._readbacks.reverse()

    def _deliver(self) -> None:
        if self._undelivered:
            (landed, target, size), self._undelivered = self._undelivered, None
            self._host.deliver_rows(landed, target, *size)

    def _to_buffer(self, landed: Memory, target: Memory, size: Size) -> None:
        # A copy takes a region for each row, and a GPU's driver may dispatch for each.
        if (
            self._device.software
            or not target.rows_are_apart(*size)
            or (_is_one_range(landed, size) and _is_one_range(target, size))
            or target.offset % self._resources.section_step + target.span(*size) + 3
            > min(self._device.limits.maxStorageBufferRange, 1 << 30)
        ):
            self._copies.rows(landed, target, *size)
            return
        (width, height, depth), written = size, cast(DeviceBuffer, target.store)
        source_set, _ = self._resources.section(self.scratch)
        target_set, address = self._resources.section(written, target.offset)
        row_bytes = target.layout.row_bytes(width)
        pitches = target.row_pitch * (height > 1), target.image_pitch * (depth > 1)
        rows = _ROWS.pack(*landed[2:5], address, *pitches, row_bytes, height)
        pipeline = rows_pipeline(self._pipelines)
        commands = self._batches.record((self.scratch,), (written,))
        words = row_bytes // 4 + 2  # with a partial one at each end
        self._pipelines.dispatch(
            commands, pipeline, [source_set, target_set], rows, words, height, depth
        )
