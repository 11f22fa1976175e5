"""What the back end knows about each of its images and buffers."""

from collections.abc import Callable
from contextlib import ExitStack

from ..._transfer.description import Memory
from ..._transfer.resources import Buffer, Image
from ..core.api import Handle, vk
from .memory import Allocation


class Tracked:
    """When the device last touched a resource; `Batches` keeps this up to date."""

    read_epoch = -1
    write_epoch = -1
    # Starts and ends, sorted, of the bytes written in `write_epoch`; None if that may be any.
    written_edges: list[int] | None = None
    last_batch = 0
    writes = 0


class Storage:
    """A Vulkan image with its memory, which may serve one `DeviceImage` after another."""

    handle: Handle
    bytes: int
    block: object  # of device memory
    scope: ExitStack
    make_descriptors: Callable[[], Handle]  # an image that is only copied to and from needs none
    descriptors: Handle | None = None
    buffer: "Memory | None" = None  # the same texels seen as rows, if the image is linear
    current_layout: int = vk.VK_IMAGE_LAYOUT_UNDEFINED


class DeviceImage(Image, Tracked):
    """A 2D array of unsigned integers. Its layers are the slices."""

    storage: Storage
    handle: Handle
    qualifier: str
    widened: bool  # the device cannot store texels as small as the layout's
    needs_clearing = True

    @property
    def descriptors(self) -> Handle:
        storage = self.storage
        if storage.descriptors is None:
            storage.descriptors = storage.make_descriptors()
        return storage.descriptors

    @property
    def rows(self) -> Memory | None:
        return self.storage.buffer and self.storage.buffer._replace(layout=self.layout)


class DeviceBuffer(Buffer, Tracked):
    handle: Handle
    allocation: Allocation
    capacity: int  # with padding
    scope: ExitStack
    sections: dict[int, Handle]
    mapped: memoryview | None = None
    writes_seen_by_host = 0
