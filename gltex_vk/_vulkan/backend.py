"""All that the GL layers may ask of the device."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from .._transfer.layout import Layout
from .._transfer.resources import Buffer, Image
from .._transfer.sampling import Sampling
from .batches import Batches
from .device import Device
from .exports import Exports
from .filtering import Filtering
from .handles import DeviceBuffer, DeviceImage
from .instance import choose_adapter, instance
from .pipelines import Pipelines
from .resources import Resources
from .timestamps import Timestamp
from .transfers import Transfers


class Backend:
    """Raises MemoryError when the device is full, and DeviceError for any other failure."""

    def __init__(self, wanted: int | str | None) -> None:
        self.adapter = choose_adapter(instance().adapters(), wanted)
        self.device = device = Device(self.adapter)
        try:
            self.resources = resources = Resources(device)
            self.batches = batches = Batches(device, resources)
            pipelines = Pipelines(device, resources)
            self.transfers = Transfers(device, resources, batches, pipelines)
        except BaseException:
            device.close()
            raise
        self._filtering = Filtering(resources, batches, pipelines, self.transfers)
        self.export = Exports(device, resources, batches, self.transfers).export
        self.counters = device.counters
        self.limits = resources.limits
        self.run = self.transfers.run
        self.repeat_upload = self.transfers.tiles.repeat
        self.flush = batches.submit
        self.finish = batches.finish
        self.close = device.close

    def now(self) -> Timestamp:
        stamp = self.batches.timestamp()
        self.finish()
        return stamp

    def new_image(self, layout: Layout, width: int, height: int, depth: int) -> Image:
        self.batches.make_room(width * height * depth * layout.bits // 8)
        return self.resources.image(layout, width, height, depth)

    def new_buffer(
        self, size: int, data: memoryview | None = None, *, shared: bool = False
    ) -> Buffer:
        """A `shared` buffer is mapped for the host, and shaders read it in place."""
        return self.transfers.host.new_buffer(size, shared=shared, data=data)

    def write_buffer(self, buffer: Buffer, offset: int, data: memoryview) -> None:
        self.transfers.host.write(cast(DeviceBuffer, buffer), offset, data)

    def read_buffer(self, buffer: Buffer, offset: int, into: memoryview) -> None:
        into[:] = self.transfers.host.read(cast(DeviceBuffer, buffer))[offset : offset + len(into)]

    def reduce(self, source: Image, target: Image, borders: tuple[int, int, int]) -> None:
        self._filtering.reduce(cast(DeviceImage, source), cast(DeviceImage, target), borders)

    def sample(self, sampling: Sampling) -> NDArray[np.float32]:
        return self._filtering.sample(sampling)
