"""Recording and submitting. Each batch owns a staging block, and the batches form a ring."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from ..._errors import DeviceError
from ..core.api import Handle, check, ffi, fn, vk
from ..core.device import Device
from ..core.timestamps import Timestamp, TimestampPools
from ..pieces import STRIP_WIDTH
from ..storage.handles import DeviceBuffer, Tracked
from ..storage.memory import Usage
from ..storage.resources import Resources
from .barriers import Barriers

STAGING_BLOCK_BYTES = 4 << 20
RING_BLOCKS = 4
_OVERREAD = 32 * STRIP_WIDTH  # the last row of a strip of small images is read whole
_POLLED_BYTES = 1 << 18
_MAX_COMMANDS = 1024
_MAX_WORK_BYTES = 64 << 20
# Waits are cut into slices so that Ctrl-C is seen.
_WAIT_SLICE_NS = 100_000_000

_BEGIN = vk.VkCommandBufferBeginInfo(flags=vk.VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT)


class _Batch:
    def __init__(self, device: Device, staging: DeviceBuffer) -> None:
        self.serial = 0
        self.staging = staging
        self.timestamps = TimestampPools(device)
        pool_info = vk.VkCommandPoolCreateInfo(
            flags=vk.VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
            queueFamilyIndex=device.queue_family,
        )
        self.pool = device.create("CommandPool", pool_info)
        info = vk.VkCommandBufferAllocateInfo(commandPool=self.pool, commandBufferCount=1)
        self._handles = ffi.new("VkCommandBuffer*")
        check(
            fn.vkAllocateCommandBuffers(device.handle, ffi.addressof(info), self._handles),
            "allocate a command buffer",
        )
        self.commands = self._handles[0]
        self.fence = ffi.new("VkFence*", device.create("Fence", vk.VkFenceCreateInfo()))
        self.waits: list[Handle] = []  # semaphores
        self._info = vk.VkSubmitInfo(commandBufferCount=1, pCommandBuffers=self._handles)

    def submit_info(self, signal: Handle | None) -> Any:
        info, waits = self._info, self.waits
        # Each array keeps a name, as the struct does not keep it alive.
        info.waitSemaphoreCount, info.signalSemaphoreCount = len(waits), signal is not None
        if waits:
            stages = [vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT] * len(waits)
            info.pWaitSemaphores = self._wait_array = ffi.new("VkSemaphore[]", waits)
            info.pWaitDstStageMask = self._stage_array = ffi.new("VkPipelineStageFlags[]", stages)
        if signal is not None:
            info.pSignalSemaphores = self._signal_array = ffi.new("VkSemaphore*", signal)
        return ffi.addressof(info)


class Batches:
    def __init__(self, device: Device, resources: Resources) -> None:
        self._device = device
        self._resources = resources
        self.barriers = Barriers(device.counters)
        self.serial = 1  # of the batch being recorded, or else of the next
        self.completed = 0
        self.deferred: Callable[[], None] | None = None  # records before any other command
        self.stopwatch: list[Timestamp] | None = None  # starts and ends, alternating
        self._open: _Batch | None = None
        self._in_flight: deque[_Batch] = deque()
        self._failure: str | None = None
        self._staged = self._promised = self._commands = self._work = 0
        self._host_reads = False
        # All made now, so that running out of memory later cannot stop an upload half way.
        self._idle = [
            _Batch(device, resources.buffer(STAGING_BLOCK_BYTES + _OVERREAD, Usage.UPLOAD))
            for _ in range(RING_BLOCKS)
        ]
        device.counters.staging_bytes += RING_BLOCKS * STAGING_BLOCK_BYTES
        resources.reclaim = self.finish

    def stage(self, size: int, promise: int = 0) -> tuple[DeviceBuffer, int]:
        """Room in the staging block, 16-byte aligned. May submit, so call it before `record`.

        `promise` more bytes are set aside for `stage_promised`.
        """
        size = (size + 15) & ~15
        if self._staged + self._promised + size + promise > STAGING_BLOCK_BYTES:
            self.submit()
        batch = self._open or self._begin()
        self._promised += promise
        self._staged += size
        return batch.staging, self._staged - size

    def open(self) -> None:
        """For work that is deferred, and stages nothing."""
        if self._open is None:
            self._begin()

    def stage_promised(self, size: int) -> tuple[DeviceBuffer, int]:
        self._promised -= size
        return self.stage(size)

    def record(
        self,
        reads: Sequence[Tracked] = (),
        writes: Sequence[Tracked] = (),
        *,
        copying: bool = False,
        part: range | None = None,
    ) -> Handle:
        """The command buffer, ready for one command that reads and writes these resources."""
        self.record_deferred()
        batch = self._open or self._begin()
        if self.stopwatch is not None and len(self.stopwatch) % 2 == 0:
            self.stopwatch.append(batch.timestamps.write(batch.commands, self.serial))
        self.barriers.declare(
            batch.commands, self.serial, reads, writes, copying=copying, part=part
        )
        for resource in writes:
            if isinstance(resource, DeviceBuffer) and resource.mapped is not None:
                self._host_reads = True
        self._commands += 1
        return batch.commands

    def record_deferred(self) -> None:
        if self.deferred is not None:
            record, self.deferred = self.deferred, None
            record()

    def timestamp(self) -> Timestamp:
        commands = self.record()
        assert self._open is not None
        return self._open.timestamps.write(commands, self.serial)

    def pause_stopwatch(self) -> None:
        """Leave out the time that the device spends waiting for the host."""
        self.record_deferred()
        if self.stopwatch is not None and len(self.stopwatch) % 2:
            self.stopwatch.append(self.timestamp())

    def account(self, work_bytes: int) -> None:
        """Submit once enough is queued, so that neither latency nor memory grows for ever."""
        self._work += work_bytes
        if self._work >= _MAX_WORK_BYTES or self._commands >= _MAX_COMMANDS:
            self.submit()

    def make_room(self, size: int) -> None:
        """Call before allocating: what an open batch uses cannot be freed until it is sent."""
        if self._open:
            self.account(size)
        if size >= _POLLED_BYTES or not self._open:  # opening a batch polls too
            self.poll()

    def start_after(self, semaphore: Handle) -> None:
        """Make the batch being recorded wait on a semaphore, whose signal is already submitted."""
        (self._open or self._begin()).waits.append(semaphore)

    def submit(self, signal: Handle | None = None) -> None:
        """Send the open batch, if there is one. Its end signals the semaphore `signal`."""
        self.pause_stopwatch()
        batch = self._open
        if batch is None:
            return
        if self._host_reads:
            self.barriers.release_to_host(batch.commands)
        self._resources.allocator.flush(batch.staging.allocation, 0, self._staged)
        self._device.counters.submits += 1
        submit, info = fn.vkQueueSubmit, batch.submit_info(signal)
        # Ctrl-C lands after a call returns. Wherever it does, the batch ends up in flight.
        with self._device.queue_lock:
            try:
                ended = fn.vkEndCommandBuffer(batch.commands)
            finally:
                self._open = None
                self.serial += 1
                self._staged = self._promised = self._commands = self._work = 0
                self._host_reads = False
                self._in_flight += (batch,)
                submitted = submit(self._device.queue, 1, info, batch.fence[0])
        self._check(min(ended, submitted), "submit work")

    def wait(self, serial: int) -> None:
        """Return once batch `serial` has completed."""
        self._raise_if_failed()
        if serial >= self.serial:
            self.submit()
        while self._in_flight and self._in_flight[0].serial <= serial:
            self._retire_oldest(_WAIT_SLICE_NS)
        self.poll()

    def finish(self) -> None:
        """Wait for all our work, and free all that was dropped."""
        self.wait(self.serial)
        if self._device.needs_another_batch:
            self.open()
            self.wait(self.serial)

    def finish_uninterrupted(self) -> None:
        """Even on Ctrl-C our work is over afterwards, so what it was reading may be freed."""
        try:
            self.finish()
        finally:
            if self._in_flight:
                self._device.wait_for_queue()

    def poll(self) -> None:
        """Recycle whatever has completed, without waiting."""
        self._raise_if_failed()
        while self._in_flight and self._retire_oldest(0):
            pass
        newest = self.serial if self._open else self.serial - 1
        self._device.collect(newest, self.serial, self.completed)

    def has_completed(self, serial: int) -> bool:
        if self.completed < serial < self.serial:
            self.poll()
        return serial <= self.completed

    def _retire_oldest(self, timeout: int) -> bool:
        batch = self._in_flight[0]
        result = fn.vkWaitForFences(self._device.handle, 1, batch.fence, 1, timeout)
        if result == vk.VK_TIMEOUT:
            return False
        self._check(result, "finish submitted work")
        batch.timestamps.resolve()
        self.completed = batch.serial
        # No call between these two, so Ctrl-C cannot leave the batch in both lists.
        self._idle += (batch,)
        del self._in_flight[0]
        return True

    def _begin(self) -> _Batch:
        self.poll()
        while not self._idle:
            self._retire_oldest(_WAIT_SLICE_NS)
        batch = self._idle[-1]  # the most recently used block is the likeliest to be cached
        device = self._device.handle
        self._check(fn.vkResetFences(device, 1, batch.fence), "reset a fence")
        self._check(fn.vkResetCommandPool(device, batch.pool, 0), "reset a command pool")
        self._check(fn.vkBeginCommandBuffer(batch.commands, ffi.addressof(_BEGIN)), "record")
        batch.serial, batch.waits = self.serial, []
        self._open = batch
        del self._idle[-1]
        return batch

    def _check(self, result: int, action: str) -> None:
        """Queued work is lost by any failure here, so none of them can be recovered from."""
        try:
            check(result, action)
        except (DeviceError, MemoryError) as error:
            self._failure = f"{error}; the device is lost, so close this context"
            self._raise_if_failed()

    def _raise_if_failed(self) -> None:
        if self._failure:
            raise DeviceError(self._failure)
