"""Making images and buffers, and the views through which shaders see them."""

import functools
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, cast

from ..._transfer.description import Memory
from ..._transfer.layout import Layout
from ..._transfer.resources import ImageLimits
from ..core.api import Handle, check, ffi, fn, query, vk
from ..core.device import Device
from ..pieces import COLUMN_STEP
from .descriptors import buffer_sets, image_sets
from .handles import DeviceBuffer, DeviceImage, Storage
from .image_pool import ImagePool
from .memory import Allocation, Allocator, Usage, round_up

# Shaders fetch whole runs of pixels, and may look this far past the last one.
BUFFER_PADDING = 512

# Texel bytes -> image format and its GLSL qualifier. Vulkan guarantees storage use from 4 up.
_TEXEL_FORMATS = {
    1: (vk.VK_FORMAT_R8_UINT, "r8ui"),
    2: (vk.VK_FORMAT_R16_UINT, "r16ui"),
    4: (vk.VK_FORMAT_R32_UINT, "r32ui"),
    8: (vk.VK_FORMAT_R32G32_UINT, "rg32ui"),
    16: (vk.VK_FORMAT_R32G32B32A32_UINT, "rgba32ui"),
}
_IMAGE_USAGE = (
    vk.VK_IMAGE_USAGE_STORAGE_BIT
    | vk.VK_IMAGE_USAGE_SAMPLED_BIT
    | vk.VK_IMAGE_USAGE_TRANSFER_SRC_BIT
    | vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT
)
_IMAGE_FEATURES = (
    vk.VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT
    | vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT
    | vk.lib.VK_FORMAT_FEATURE_TRANSFER_SRC_BIT  # the package does not export these two
    | vk.lib.VK_FORMAT_FEATURE_TRANSFER_DST_BIT
)
LARGEST_BUFFER = 1 << 30  # the least maxBufferSize, which Vulkan 1.1 has no way to ask for
_LINEAR_TEXELS = 1 << 16
BUFFER_USAGE = (
    vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT
    | vk.VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT
    | vk.VK_BUFFER_USAGE_TRANSFER_SRC_BIT
    | vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT
)
WHOLE_IMAGE = ffi.new(
    "VkImageSubresourceRange*",
    (vk.VK_IMAGE_ASPECT_COLOR_BIT, 0, 0xFFFFFFFF, 0, 0xFFFFFFFF),  # all levels and layers
)


def _check_buffer_size(size: int) -> None:
    if size + 2 * BUFFER_PADDING > LARGEST_BUFFER:
        raise MemoryError(f"the device cannot hold a buffer of {size:,} bytes")


class Resources:
    """Makes images and buffers, each freed when its last reference goes."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self.allocator = Allocator(device)
        self._view_info = vk.VkBufferViewCreateInfo()
        # Built once and patched for each image.
        self._image_info = vk.VkImageCreateInfo(
            imageType=vk.VK_IMAGE_TYPE_2D,
            mipLevels=1,
            samples=vk.VK_SAMPLE_COUNT_1_BIT,
            usage=_IMAGE_USAGE,
        )
        self._image_view_info = vk.VkImageViewCreateInfo(
            viewType=vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY, subresourceRange=WHOLE_IMAGE[0]
        )
        self.reclaim: Callable[[], None] = lambda: None
        self.image_sets, self.buffer_sets = image_sets(device), buffer_sets(device)
        self._pool = ImagePool()
        device.at_close(self._pool.empty)

        limits = device.limits
        self.limits = ImageLimits(
            limits.maxImageDimension2D,
            limits.maxImageArrayLayers,
            limits.maxImageDimension3D,
            limits.maxImageDimensionCube,
            # Vulkan promises images of 2^31 bytes; drivers count rows and padding towards it.
            min(self.allocator.largest, 1 << 31) * 15 // 16,
        )
        # A shader sees a buffer through sections that start every `section_step` bytes and are
        # twice that long, so any range of `reach` bytes lies within one.
        widest = min(4 * limits.maxTexelBufferElements, limits.maxStorageBufferRange, 1 << 28)
        self.section_step: int = 1 << (widest.bit_length() - 2)
        self.reach = self.section_step - BUFFER_PADDING
        storable = [
            size
            for size, (image_format, _) in _TEXEL_FORMATS.items()
            if device.adapter.supports(image_format, vk.VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT)
        ]
        self._texel_bytes = {
            8 * size: min(wider for wider in storable if wider >= size) for size in _TEXEL_FORMATS
        }
        self._linear_sizes = [
            size
            for size, (image_format, _) in _TEXEL_FORMATS.items()
            if device.software
            and device.adapter.supports(image_format, _IMAGE_FEATURES, linear=True)
        ]

    def image(self, layout: Layout, width: int, height: int, depth: int) -> DeviceImage:
        image = DeviceImage(layout, width, height, depth)
        texel_bytes = self._texel_bytes[layout.bits]
        image.widened = 8 * texel_bytes != layout.bits
        image.qualifier = _TEXEL_FORMATS[texel_bytes][1]
        shape = layout.bits, width, height, depth
        image.storage = storage = self._pool.take(shape) or self._new_storage(image, texel_bytes)
        image.handle = storage.handle
        self._device.when_dropped(image, functools.partial(self._pool.give, shape, storage))
        return image

    def _new_storage(self, image: DeviceImage, texel_bytes: int) -> Storage:
        width, height, depth = image.width, image.height, image.depth
        storage = Storage()
        storage.bytes = width * height * depth * texel_bytes
        if max(width, height) > self.limits.size or storage.bytes > self.limits.bytes:
            raise MemoryError(f"the device cannot hold an image of {width}x{height}x{depth} texels")
        # A software device's images are rows in memory anyway. Declaring one linear lets a buffer
        # share that memory, for Route.IN_PLACE.
        linear = (
            texel_bytes in self._linear_sizes
            and depth == 1
            and width % COLUMN_STEP == 0
            and width * height >= _LINEAR_TEXELS
            and not image.widened
        )
        info, image_format = self._image_info, _TEXEL_FORMATS[texel_bytes][0]
        info.format, info.extent, info.arrayLayers = image_format, (width, height, 1), depth
        info.tiling = vk.VK_IMAGE_TILING_LINEAR
        linear = linear and self._device.adapter.can_make(info)
        if not linear:
            info.tiling = vk.VK_IMAGE_TILING_OPTIMAL
            self._check_possible(info)
        with ExitStack() as scope:
            storage.handle = image.handle = self._device.create("Image", info, scope)
            allocation = self._bind("Image", image.handle, Usage.DEVICE, scope, optimal=not linear)
            if linear:
                storage.buffer = self._rows_of(image, allocation, scope)
            storage.scope, storage.block = scope.pop_all(), allocation.block
        if storage.buffer:  # whose views are made later
            cast(DeviceBuffer, storage.buffer.store).scope = storage.scope
        view = image.handle, image_format, storage.scope
        storage.make_descriptors = functools.partial(self._image_descriptors, *view)
        return storage

    def _check_possible(self, info: Any) -> None:
        if not self._device.adapter.can_make(info):
            size = f"{info.extent.width}x{info.extent.height}x{info.extent.depth}"
            raise MemoryError(
                f"the device cannot make an image of {size} texels and {info.arrayLayers} "
                f"layer(s) in VkFormat {info.format}"
            )

    def _image_descriptors(self, image: Handle, image_format: int, scope: ExitStack) -> Handle:
        info = self._image_view_info
        info.image, info.format = image, image_format
        view = self._device.create("ImageView", info, scope)
        seen = ffi.new(
            "VkDescriptorImageInfo*", {"imageView": view, "imageLayout": vk.VK_IMAGE_LAYOUT_GENERAL}
        )
        return self.image_sets.take(scope, {"pImageInfo": seen}, {"pImageInfo": seen})

    def _rows_of(
        self, image: DeviceImage, allocation: Allocation, scope: ExitStack
    ) -> Memory | None:
        device = self._device.handle
        level = ffi.new("VkImageSubresource*", (vk.VK_IMAGE_ASPECT_COLOR_BIT, 0, 0))
        place = query(
            "VkSubresourceLayout", fn.vkGetImageSubresourceLayout, device, image.handle, level
        )
        buffer = self._unbound_buffer(place.offset + place.size, 0, scope)
        needs = self._device.memory_needs("Buffer", buffer.handle)
        if (
            needs.size > allocation.size
            or allocation.offset % needs.alignment
            or not needs.memoryTypeBits >> allocation.block.memory_type & 1
            or (place.offset | place.rowPitch) % 32  # the widest store
        ):
            return None
        result = fn.vkBindBufferMemory(
            device, buffer.handle, allocation.block.handle, allocation.offset
        )
        check(result, "bind memory")
        return Memory(buffer, image.layout, place.offset, place.rowPitch)

    def raw_image(
        self, scope: ExitStack, view_type: int, swizzle: tuple[int, ...] | None, **fields: Any
    ) -> tuple[Handle, Handle, Allocation]:
        """An image in device memory, and a view of all of it."""
        info = vk.VkImageCreateInfo(samples=vk.VK_SAMPLE_COUNT_1_BIT, **fields)
        self._check_possible(info)
        handle = self._device.create("Image", info, scope)
        optimal = info.tiling == vk.VK_IMAGE_TILING_OPTIMAL
        allocation = self._bind("Image", handle, Usage.DEVICE, scope, optimal=optimal)
        view = vk.VkImageViewCreateInfo(
            image=handle,
            viewType=view_type,
            format=info.format,
            components=swizzle,
            subresourceRange=WHOLE_IMAGE[0],
        )
        return handle, self._device.create("ImageView", view, scope), allocation

    def buffer(self, size: int, usage: Usage) -> DeviceBuffer:
        """A buffer whose contents are still whatever the memory held."""
        _check_buffer_size(size)
        buffer = self._unbound_buffer(size, BUFFER_PADDING, None)
        buffer.allocation = self._bind("Buffer", buffer.handle, usage, buffer.scope)
        if usage is not Usage.DEVICE:
            buffer.mapped = buffer.allocation.mapped()
        return buffer

    def exportable_buffer(self, size: int, handle_type: int, *, dedicated: bool) -> DeviceBuffer:
        """A buffer alone in device memory that can be exported as `handle_type`."""
        _check_buffer_size(size)
        external = vk.VkExternalMemoryBufferCreateInfo(handleTypes=handle_type)
        buffer = self._unbound_buffer(size, BUFFER_PADDING, None, external)
        owner = vk.VkMemoryDedicatedAllocateInfo(buffer=buffer.handle) if dedicated else None
        export = vk.VkExportMemoryAllocateInfo(pNext=owner, handleTypes=handle_type)
        buffer.allocation = self._bind(
            "Buffer", buffer.handle, Usage.DEVICE, buffer.scope, export=export
        )
        return buffer

    def _unbound_buffer(
        self, size: int, padding: int, scope: ExitStack | None, chain: Any = None
    ) -> DeviceBuffer:
        buffer = DeviceBuffer(size)
        buffer.scope = scope or self._device.scope_of(buffer)
        buffer.capacity, buffer.sections = round_up(size, 16) + padding, {}
        info = vk.VkBufferCreateInfo(pNext=chain, size=buffer.capacity, usage=BUFFER_USAGE)
        buffer.handle = self._device.create("Buffer", info, buffer.scope)
        return buffer

    def section(self, buffer: DeviceBuffer, offset: int = 0) -> tuple[Handle, int]:
        """The descriptor set through which shaders see `offset`, and its address in there."""
        address = offset % self.section_step
        start = offset - address
        if start not in buffer.sections:
            buffer.sections[start] = self._new_section(buffer, start)
        return buffer.sections[start], address

    def _new_section(self, buffer: DeviceBuffer, start: int) -> Handle:
        limits = self._device.limits
        rest = buffer.capacity - start
        contents = []
        for texel_bytes in (4, 16):
            info = self._view_info
            info.buffer, info.offset = buffer.handle, start
            info.format = _TEXEL_FORMATS[texel_bytes][0]
            info.range = min(rest, texel_bytes * limits.maxTexelBufferElements)
            view = self._device.create("BufferView", info, buffer.scope)
            contents.append({"pTexelBufferView": ffi.new("VkBufferView*", view)})
        extent = (buffer.handle, start, min(rest, limits.maxStorageBufferRange))
        contents.append({"pBufferInfo": ffi.new("VkDescriptorBufferInfo*", extent)})
        return self.buffer_sets.take(buffer.scope, *contents)

    def _bind(
        self,
        kind: str,
        handle: Handle,
        usage: Usage,
        scope: ExitStack,
        *,
        optimal: bool = False,
        export: Any = None,
    ) -> Allocation:
        device = self._device.handle
        needs = self._device.memory_needs(kind, handle)

        def allocate() -> Allocation:
            if export is not None:
                return self.allocator.allocate_exported(needs, export)
            return self.allocator.allocate(needs, usage, optimal=optimal)

        try:
            allocation = allocate()
        except MemoryError:
            self.reclaim()
            self._pool.empty()
            allocation = allocate()
        scope.callback(self.allocator.free, allocation)
        bind = getattr(fn, f"vkBind{kind}Memory")
        check(bind(device, handle, allocation.block.handle, allocation.offset), "bind memory")
        return allocation
