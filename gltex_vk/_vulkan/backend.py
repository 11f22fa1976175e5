"""All that the GL layers may ask of the device."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from .._transfer.layout import Layout
from .._transfer.resources import Buffer, Image
from .._transfer.sampling import Sampling
from .._transfer.shared_buffer import SharedBuffer
from .._transfer.vulkan_device import VulkanDevice
from .core.adoption import adopt
from .core.device import Device
from .core.instance import choose_adapter, instance
from .core.opening import open_device
from .core.timestamps import Stopwatch, Timestamp
from .filtering import Filtering
from .kernels.pipelines import Pipelines
from .recording.batches import Batches
from .routing.transfers import Transfers
from .sharing.exports import Exports
from .sharing.shared_buffers import share_buffer
from .storage.handles import DeviceBuffer, DeviceImage
from .storage.resources import Resources


class Backend:
    """Raises MemoryError when the device is full, and DeviceError for any other failure."""

    def __init__(self, wanted: int | str | VulkanDevice | None, uuid: bytes | None = None) -> None:
        if isinstance(wanted, VulkanDevice):
            opened = adopt(wanted)
        else:
            opened = open_device(instance(), choose_adapter(instance().adapters(), wanted, uuid))
        self.adapter = opened.adapter
        self._device = device = Device(opened)
        try:
            self._resources = resources = Resources(device)
            self._batches = batches = Batches(device, resources)
            pipelines = Pipelines(device, resources)
            self._transfers = Transfers(device, resources, batches, pipelines)
        except BaseException:
            device.close()
            raise
        self._filtering = Filtering(resources, batches, pipelines, self._transfers)
        self.export = Exports(device, resources, batches, self._transfers).export
        self.counters = device.counters
        self.limits = resources.limits
        self.run = self._transfers.run
        self.uploader = self._transfers.writes.uploader
        self.copy = self._transfers.pending_copies.add
        self.stretch = self._filtering.stretch
        self.flush = batches.submit
        self.finish = batches.finish
        self.poll = batches.poll
        self.timestamp = batches.timestamp
        self.close = device.close

    @property
    def device_name(self) -> str:
        return self.adapter.name

    @property
    def is_software(self) -> bool:
        return self._device.software

    @property
    def timestamp_bits(self) -> int:
        """0 if the queue has no clock."""
        return self.adapter.timestamp_bits

    @property
    def live_objects(self) -> int:
        return self._device.live_objects

    @property
    def allocated_bytes(self) -> int:
        return self._resources.allocator.allocated_bytes

    def now(self) -> Timestamp:
        stamp = self.timestamp()
        self.finish()
        return stamp

    def has_reached(self, stamp: Timestamp) -> bool:
        """Never waits. Polling must end, so the work is sent if it has not been."""
        if stamp.batch == self._batches.serial:
            self.flush()
        return self._batches.has_completed(stamp.batch)

    def wait_until(self, stamp: Timestamp) -> None:
        self._batches.wait(stamp.batch)

    def start_stopwatch(self) -> None:
        """Time the work that is queued from here to `stop_stopwatch`."""
        self._batches.pause_stopwatch()
        self._batches.stopwatch = [] if self.timestamp_bits else None

    def stop_stopwatch(self) -> Stopwatch | None:
        """None if the device has no clock or was given no work. Neither submits nor waits."""
        batches = self._batches
        try:
            batches.pause_stopwatch()
        finally:
            stamps, batches.stopwatch = batches.stopwatch, None
        return Stopwatch(stamps, batches.has_completed) if stamps else None

    def new_image(self, layout: Layout, width: int, height: int, depth: int) -> Image:
        self._batches.make_room(width * height * depth * layout.bits // 8)
        return self._resources.image(layout, width, height, depth)

    def new_buffer(
        self, size: int, data: memoryview | None = None, *, shared: bool = False
    ) -> Buffer:
        """A `shared` buffer is mapped for the host, and shaders read it in place."""
        return self._transfers.host.new_buffer(size, shared=shared, data=data)

    def share_buffer(self, size: int, *, semaphores: bool) -> SharedBuffer | None:
        """A buffer for another API to import, or None if the device cannot export one."""
        return share_buffer(
            self._device, self._resources, self._batches, size, semaphores=semaphores
        )

    def write_buffer(self, buffer: Buffer, offset: int, data: memoryview) -> None:
        self._transfers.host.write(cast(DeviceBuffer, buffer), offset, data)

    def read_buffer(self, buffer: Buffer, offset: int, into: memoryview) -> None:
        self._transfers.host.read_into(cast(DeviceBuffer, buffer), offset, into)

    def reduce(self, source: Image, target: Image, borders: tuple[int, int, int]) -> None:
        self._filtering.reduce(cast(DeviceImage, source), cast(DeviceImage, target), borders)

    def sample(self, sampling: Sampling) -> NDArray[np.float32]:
        return self._filtering.sample(sampling)
