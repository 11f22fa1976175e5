"""Letting a software device read client memory in place (VK_EXT_external_memory_host).

The call must then wait for the device. That would stall a GPU, but a software device works on
the caller's own processors, where the copy into the ring costs as much as the upload.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from ..._transfer.description import Memory, Transfer
from ..core.api import address, check, ffi, vk
from ..core.device import Device
from ..core.opening import HOST_MEMORY_EXTENSION
from ..kernels.variants import alignment_of
from ..pieces import COLUMN_STEP
from ..recording.batches import Batches
from ..storage.handles import DeviceBuffer
from ..storage.memory import round_up
from ..storage.resources import BUFFER_USAGE, LARGEST_BUFFER

_HOST_ALLOCATION = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT
# Below this the wait costs more than the copy.
_SMALLEST_BYTES = 1 << 20


class Borrowing:
    def __init__(self, device: Device, batches: Batches) -> None:
        self._device = device
        self._batches = batches
        self._page = 0
        if HOST_MEMORY_EXTENSION in device.extensions:
            host = device.adapter.more_properties(
                vk.VkPhysicalDeviceExternalMemoryHostPropertiesEXT
            )
            self._page = host.minImportedHostPointerAlignment
            self._pointer_properties = device.extension_function(
                "vkGetMemoryHostPointerPropertiesEXT"
            )
        # Built once and patched for each upload.
        self._external = vk.VkExternalMemoryBufferCreateInfo(handleTypes=_HOST_ALLOCATION)
        self._buffer_info = vk.VkBufferCreateInfo(pNext=self._external, usage=BUFFER_USAGE)
        self._allowed = vk.VkMemoryHostPointerPropertiesEXT()
        self._import_info = vk.VkImportMemoryHostPointerInfoEXT(handleType=_HOST_ALLOCATION)
        self._allocate_info = vk.VkMemoryAllocateInfo(pNext=self._import_info)

    def suits(self, transfer: Transfer) -> bool:
        """Only rows of whole, aligned runs: then no shader reads past the last pixel."""
        source, _, width, height, depth, _, _ = transfer
        return (
            self._page > 0
            and isinstance(source, Memory)
            and isinstance(source.store, memoryview)
            and width * height * depth * source.layout.bits >= 8 * _SMALLEST_BYTES
            and source.span(width, height, depth) <= LARGEST_BUFFER // 2
            and width % COLUMN_STEP == 0
            and source.layout.bits >= 8
            and alignment_of(self._start(source), source.row_pitch, source.image_pitch) == 16
        )

    @staticmethod
    def _start(source: Memory) -> int:
        return address(ffi.from_buffer(source.store)) + source.offset

    @contextmanager
    def borrowed(self, transfer: Transfer) -> Iterator[Transfer]:
        """The same transfer from a buffer over the client's pages. Waits on leaving."""
        source = cast(Memory, transfer.source)
        start = self._start(source)
        offset = start % self._page
        size = round_up(offset + source.span(*transfer[2:5]), self._page)
        buffer = DeviceBuffer(size)
        buffer.capacity, buffer.sections = size, {}
        with self._device.scope_of(buffer) as buffer.scope:
            self._import(buffer, ffi.cast("void*", start - offset))
            try:
                yield transfer._replace(source=source._replace(store=buffer, offset=offset))
            finally:
                self._batches.finish_uninterrupted()

    def _import(self, buffer: DeviceBuffer, pages: object) -> None:
        device = self._device.handle
        self._buffer_info.size = self._allocate_info.allocationSize = buffer.size
        buffer.handle = self._device.create("Buffer", self._buffer_info, buffer.scope)
        needs = self._device.memory_needs("Buffer", buffer.handle)
        allowed, info = self._allowed, self._allocate_info
        result = self._pointer_properties(device, _HOST_ALLOCATION, pages, ffi.addressof(allowed))
        check(result, "inspect client memory")
        info.memoryTypeIndex = (needs.memoryTypeBits & allowed.memoryTypeBits).bit_length() - 1
        self._import_info.pHostPointer = pages
        self._device.allocate_for(buffer.handle, info, buffer.scope)
