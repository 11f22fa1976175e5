"""The device's clock, read through timestamp queries."""

from collections.abc import Callable

from .api import Handle, check, ffi, fn, vk
from .device import Device

_POOL_SIZE = 256


class Timestamp:
    """A moment on the device's clock. `ticks` is known once its batch has completed."""

    def __init__(self, device: Device, batch: int) -> None:
        self.batch = batch
        self.ticks = 0
        self._period: float = device.limits.timestampPeriod
        self._wrap = 1 << device.adapter.timestamp_bits

    def nanoseconds_since(self, earlier: "Timestamp | None") -> int:
        """Time since `earlier`, or since the clock last wrapped."""
        ticks = (self.ticks - (earlier.ticks if earlier else 0)) % self._wrap
        return ticks if self._period == 1 else round(ticks * self._period)


class Stopwatch:
    """The time that the device spent on some work, without any spent waiting for the host."""

    def __init__(self, stamps: list[Timestamp], has_completed: Callable[[int], bool]) -> None:
        # A start and an end for each batch that the work went into.
        self.laps = list(zip(stamps[::2], stamps[1::2], strict=True))
        self._last_batch = stamps[-1].batch
        self._has_completed = has_completed

    def nanoseconds(self) -> int | None:
        """None until the work has completed. Neither submits nor waits."""
        if not self._has_completed(self._last_batch):
            return None
        return sum(end.nanoseconds_since(start) for start, end in self.laps)


class TimestampPools:
    """The queries of one batch."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._pools: list[Handle] = []
        self._pending: list[Timestamp] = []

    def write(self, commands: Handle, batch: int) -> Timestamp:
        """The moment at which all commands recorded so far will have finished."""
        pool, index = divmod(len(self._pending), _POOL_SIZE)
        if pool == len(self._pools):
            info = vk.VkQueryPoolCreateInfo(
                queryType=vk.VK_QUERY_TYPE_TIMESTAMP, queryCount=_POOL_SIZE
            )
            self._pools.append(self._device.create("QueryPool", info))
        if index == 0:
            fn.vkCmdResetQueryPool(commands, self._pools[pool], 0, _POOL_SIZE)
        stage = vk.VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT
        fn.vkCmdWriteTimestamp(commands, stage, self._pools[pool], index)
        self._pending.append(Timestamp(self._device, batch))
        return self._pending[-1]

    def resolve(self) -> None:
        for first in range(0, len(self._pending), _POOL_SIZE):
            stamps = self._pending[first : first + _POOL_SIZE]
            ticks = ffi.new("uint64_t[]", len(stamps))
            result = fn.vkGetQueryPoolResults(
                self._device.handle,
                self._pools[first // _POOL_SIZE],
                0,
                len(stamps),
                ffi.sizeof(ticks),
                ticks,
                8,
                vk.VK_QUERY_RESULT_64_BIT,
            )
            check(result, "read timestamps")
            for stamp, value in zip(stamps, ticks, strict=True):
                stamp.ticks = value
        self._pending.clear()
