"""Images and buffers on the device."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from .._transfer.layout import Layout
from .._transfer.resources import Buffer, Image, ImageLimits
from .api import Handle, check, ffi, fn, query, vk
from .descriptors import SetPool
from .device import Device
from .memory import Allocation, Allocator, Usage, round_up

# Shaders fetch whole runs of pixels, and may look this far past the last one.
BUFFER_PADDING = 256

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


class Tracked:
    """When the device last touched a resource; `Batches` keeps this up to date."""

    read_epoch = -1
    write_epoch = -1
    last_batch = 0
    writes = 0


class DeviceImage(Image, Tracked):
    """A 2D array of unsigned integers. Its layers are the slices."""

    handle: Handle
    descriptors: Handle
    qualifier: str
    widened: bool  # the device cannot store texels as small as the layout's
    needs_clearing = True
    current_layout: int = vk.VK_IMAGE_LAYOUT_UNDEFINED


class DeviceBuffer(Buffer, Tracked):
    handle: Handle
    allocation: Allocation
    capacity: int  # with padding
    scope: ExitStack
    windows: dict[int, Handle]
    mapped: memoryview | None = None
    writes_seen_by_host = 0


class Resources:
    """Makes images and buffers, each freed when its last reference goes."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self.allocator = Allocator(device)
        self._view_info = vk.VkBufferViewCreateInfo()
        self.reclaim: Callable[[], None] = lambda: None
        self.image_sets = SetPool(
            device, vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, vk.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE
        )
        texels = vk.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
        self.buffer_sets = SetPool(device, texels, texels, vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)

        limits = device.limits
        self.limits = ImageLimits(
            limits.maxImageDimension2D,
            limits.maxImageArrayLayers,
            limits.maxImageDimension3D,
            limits.maxImageDimensionCube,
            # Vulkan promises images of 2^31 bytes; drivers count rows and padding towards it.
            min(self.allocator.largest, 1 << 31) * 15 // 16,
        )
        # A shader sees a buffer through windows that start every `window_step` bytes and are
        # twice that long, so any range of `reach` bytes lies within one.
        widest = min(4 * limits.maxTexelBufferElements, limits.maxStorageBufferRange, 1 << 28)
        self.window_step: int = 1 << (widest.bit_length() - 2)
        self.reach = self.window_step - BUFFER_PADDING
        self._texel_sizes = [
            size
            for size, (image_format, _) in _TEXEL_FORMATS.items()
            if device.adapter.supports(image_format, vk.VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT)
        ]

    def image(self, layout: Layout, width: int, height: int, depth: int) -> DeviceImage:
        image = DeviceImage(layout, width, height, depth)
        texel_bytes = next(size for size in self._texel_sizes if 8 * size >= layout.bits)
        image.widened = 8 * texel_bytes != layout.bits
        if (
            max(width, height) > self.limits.size
            or width * height * depth * texel_bytes > self.limits.bytes
        ):
            raise MemoryError(f"the device cannot hold an image of {width}x{height}x{depth} texels")
        image_format, image.qualifier = _TEXEL_FORMATS[texel_bytes]
        scope = self._device.scope_of(image)
        image.handle, view = self.raw_image(
            scope,
            vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY,
            None,
            imageType=vk.VK_IMAGE_TYPE_2D,
            format=image_format,
            extent=(width, height, 1),
            mipLevels=1,
            arrayLayers=depth,
            usage=_IMAGE_USAGE,
        )
        info = ffi.new(
            "VkDescriptorImageInfo*", {"imageView": view, "imageLayout": vk.VK_IMAGE_LAYOUT_GENERAL}
        )
        image.descriptors = self.image_sets.take(scope, {"pImageInfo": info}, {"pImageInfo": info})
        return image

    def raw_image(
        self, scope: ExitStack, view_type: int, swizzle: tuple[int, ...] | None, **fields: Any
    ) -> tuple[Handle, Handle]:
        """An optimally tiled image in device memory, and a view of all of it."""
        info = vk.VkImageCreateInfo(samples=vk.VK_SAMPLE_COUNT_1_BIT, **fields)
        handle = self._device.create("Image", info, scope)
        self._bind("Image", handle, Usage.DEVICE, scope)
        view = vk.VkImageViewCreateInfo(
            image=handle,
            viewType=view_type,
            format=info.format,
            components=swizzle,
            subresourceRange=WHOLE_IMAGE[0],
        )
        return handle, self._device.create("ImageView", view, scope)

    def buffer(self, size: int, usage: Usage) -> DeviceBuffer:
        """A buffer whose contents are still whatever the memory held."""
        padded = round_up(size, 16) + BUFFER_PADDING
        if padded > self.allocator.largest:
            raise MemoryError(f"the device cannot hold a buffer of {size:,} bytes")
        buffer = DeviceBuffer(size)
        buffer.scope = self._device.scope_of(buffer)
        buffer.capacity, buffer.windows = padded, {}
        info = vk.VkBufferCreateInfo(size=padded, usage=BUFFER_USAGE)
        buffer.handle = self._device.create("Buffer", info, buffer.scope)
        buffer.allocation = self._bind("Buffer", buffer.handle, usage, buffer.scope)
        if usage is not Usage.DEVICE:
            buffer.mapped = buffer.allocation.mapped()
        return buffer

    def window(self, buffer: DeviceBuffer, offset: int = 0) -> tuple[Handle, int]:
        """The descriptor set through which shaders see `offset`, and its address in there."""
        address = offset % self.window_step
        start = offset - address
        if start not in buffer.windows:
            buffer.windows[start] = self._new_window(buffer, start)
        return buffer.windows[start], address

    def _new_window(self, buffer: DeviceBuffer, start: int) -> Handle:
        limits = self._device.limits
        rest = buffer.capacity - start
        contents = []
        for texel_bytes in (4, 16):
            info = self._view_info
            info.buffer, info.format, info.offset = (
                buffer.handle,
                _TEXEL_FORMATS[texel_bytes][0],
                start,
            )
            info.range = min(rest, texel_bytes * limits.maxTexelBufferElements)
            view = self._device.create("BufferView", info, buffer.scope)
            contents.append({"pTexelBufferView": ffi.new("VkBufferView*", view)})
        extent = (buffer.handle, start, min(rest, limits.maxStorageBufferRange))
        contents.append({"pBufferInfo": ffi.new("VkDescriptorBufferInfo*", extent)})
        return self.buffer_sets.take(buffer.scope, *contents)

    def _bind(self, kind: str, handle: Handle, usage: Usage, scope: ExitStack) -> Allocation:
        device = self._device.handle
        needs = query(
            "VkMemoryRequirements", getattr(fn, f"vkGet{kind}MemoryRequirements"), device, handle
        )
        try:
            allocation = self.allocator.allocate(needs, usage, image=kind == "Image")
        except MemoryError:
            self.reclaim()
            allocation = self.allocator.allocate(needs, usage, image=kind == "Image")
        scope.callback(self.allocator.free, allocation)
        bind = getattr(fn, f"vkBind{kind}Memory")
        check(bind(device, handle, allocation.block.handle, allocation.offset), "bind memory")
        return allocation
