"""Moving bytes between the host and device buffers. No pixel is converted here."""

from typing import cast

import numpy as np

from ..._transfer.description import Memory
from ..storage.handles import DeviceBuffer
from ..storage.memory import Usage
from ..storage.resources import Resources
from .batches import STAGING_BLOCK_BYTES, Batches
from .copies import Copies


class HostAccess:
    def __init__(self, resources: Resources, batches: Batches, copies: Copies) -> None:
        self._resources = resources
        self._batches = batches
        self._copies = copies

    def new_buffer(self, size: int, *, shared: bool, data: memoryview | None) -> DeviceBuffer:
        self._batches.make_room(size)
        buffer = self._resources.buffer(size, Usage.SHARED if shared else Usage.DEVICE)
        if data is not None:
            self.write(buffer, 0, data)
        elif buffer.mapped is not None:
            np.frombuffer(buffer.mapped, np.uint8, size).fill(0)
            self._resources.allocator.flush(buffer.allocation, 0, size)
        else:
            self._copies.zero(buffer)
        return buffer

    def stage_rows(
        self, source: Memory, width: int, height: int, depth: int, promise: int
    ) -> Memory:
        """Copy client pixels into the ring, and nothing that lies past the last of them."""
        client = cast(memoryview, source.store)
        row_bytes = source.layout.row_bytes(width, source.first_bit)
        pitch = (row_bytes + 15) & ~15
        buffer, offset = self._batches.stage(pitch * height * depth, promise)
        ring = cast(memoryview, buffer.mapped)
        staged = Memory(buffer, source.layout, offset, pitch, pitch * height, *source[5:])
        if (height == 1 or source.row_pitch == pitch) and (
            depth == 1 or source.image_pitch == pitch * height
        ):
            span = pitch * (height * depth - 1) + row_bytes
            ring[offset : offset + span] = client[source.offset : source.offset + span]
        else:
            size = width, height, depth
            staged._replace(store=ring).as_array(*size)[...] = source.as_array(*size)
        return staged

    def deliver_rows(
        self, landed: Memory, target: Memory, width: int, height: int, depth: int
    ) -> None:
        arrived = landed._replace(store=self.read(cast(DeviceBuffer, landed.store)))
        target.as_array(width, height, depth)[...] = arrived.as_array(width, height, depth)

    def read(self, buffer: DeviceBuffer) -> memoryview:
        """A shared buffer's bytes once the device has written them. Valid until the next call."""
        self._batches.record_deferred()
        if buffer.writes != buffer.writes_seen_by_host:
            self._batches.wait(buffer.last_batch)
            self._resources.allocator.invalidate(buffer.allocation)
            buffer.writes_seen_by_host = buffer.writes
        return cast(memoryview, buffer.mapped)

    def read_into(self, buffer: DeviceBuffer, offset: int, into: memoryview) -> None:
        if not (size := len(into)):
            return
        if buffer.mapped is None:
            self._batches.make_room(size)
            visible = self._resources.buffer(size, Usage.SHARED)
            self._copies.between_buffers(buffer, visible, [(offset, 0, size)])
            buffer, offset = visible, 0
        into[:] = self.read(buffer)[offset : offset + size]

    def write(self, buffer: DeviceBuffer, offset: int, data: memoryview) -> None:
        """Work that is already queued still sees the old bytes, and nothing waits for it."""
        self._batches.record_deferred()
        if buffer.mapped is not None and buffer.last_batch <= self._batches.completed:
            self.read(buffer)[offset : offset + len(data)] = data
            self._resources.allocator.flush(buffer.allocation, offset, offset + len(data))
            return
        for start in range(0, len(data), STAGING_BLOCK_BYTES):
            part = data[start : start + STAGING_BLOCK_BYTES]
            staging, at = self.stage_bytes(part)
            self._copies.between_buffers(staging, buffer, [(at, offset + start, len(part))])
            self._batches.account(len(part))

    def stage_bytes(self, data: memoryview) -> tuple[DeviceBuffer, int]:
        staging, offset = self._batches.stage(len(data))
        cast(memoryview, staging.mapped)[offset : offset + len(data)] = data
        return staging, offset
