"""Makes any driver act as the least that Vulkan 1.1 allows of a discrete GPU.

It reports minimum limits, required formats only, no optional feature or extension, and device
memory that the host cannot see. Host memory is really non-coherent: the program gets a separate
copy, which only flushing and invalidating connect to the device. New memory is full of junk.
"""

import contextlib
import logging

import pytest

from gltex_vk._vulkan.core.api import NULL, address, ffi, fn, vk

LIMITS = {
    "maxImageDimension1D": 4096,
    "maxImageDimension2D": 4096,
    "maxImageDimension3D": 256,
    "maxImageDimensionCube": 4096,
    "maxImageArrayLayers": 256,
    "maxTexelBufferElements": 65536,
    "maxStorageBufferRange": 1 << 27,
    "maxMemoryAllocationCount": 48,  # far fewer than the 4096 promised
    "nonCoherentAtomSize": 256,
}
OPTIONAL_STORAGE = (vk.VK_FORMAT_R8_UINT, vk.VK_FORMAT_R16_UINT)
OPTIONAL_FORMATS = (
    vk.VK_FORMAT_R16_UNORM,
    vk.VK_FORMAT_R16G16_UNORM,
    vk.VK_FORMAT_R16G16B16A16_UNORM,
)
HOST, DEVICE_LOCAL = 0, 1  # system memory comes first, as on NVIDIA's GPUs
JUNK = b"\xa5" * (1 << 20)


def require(condition, rule):
    if not condition:
        logging.getLogger("gltex_vk.validation").error("strict device: %s", rule)


class StrictDevice:
    """Each vk* method replaces that entry point, and is given the real one first."""

    def __init__(self):
        self.memory = {}
        self.budget = None  # bytes that may be allocated at once
        self.extensions = []  # that a test wants it to offer after all
        self.flushes = self.invalidations = 0

    def vkGetPhysicalDeviceProperties(self, real, adapter, properties):
        real(adapter, properties)
        properties.deviceType = vk.VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU
        for name, value in LIMITS.items():
            setattr(properties.limits, name, value)

    def vkGetPhysicalDeviceFeatures(self, real, adapter, features):
        pass

    def vkEnumerateDeviceExtensionProperties(self, real, adapter, layer, count, items):
        count[0] = len(self.extensions)
        for index, name in enumerate(self.extensions if items != NULL else ()):
            items[index].extensionName = name.encode()

    def vkGetPhysicalDeviceFormatProperties(self, real, adapter, image_format, properties):
        if image_format not in OPTIONAL_FORMATS:
            real(adapter, image_format, properties)
        if image_format in OPTIONAL_STORAGE:
            properties.optimalTilingFeatures &= ~vk.VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT

    def vkGetPhysicalDeviceMemoryProperties(self, real, adapter, memory):
        memory.memoryHeapCount = memory.memoryTypeCount = 2
        for index in (DEVICE_LOCAL, HOST):
            memory.memoryHeaps[index].size = 1 << 30
            memory.memoryTypes[index].heapIndex = index
        memory.memoryTypes[DEVICE_LOCAL].propertyFlags = vk.VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
        memory.memoryTypes[HOST].propertyFlags = (
            vk.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | vk.VK_MEMORY_PROPERTY_HOST_CACHED_BIT
        )

    def vkGetImageMemoryRequirements(self, real, device, image, needs):
        real(device, image, needs)
        needs.memoryTypeBits, needs.alignment = 1 << DEVICE_LOCAL, max(needs.alignment, 4096)

    def vkGetBufferMemoryRequirements(self, real, device, buffer, needs):
        real(device, buffer, needs)
        needs.memoryTypeBits = 1 << DEVICE_LOCAL | 1 << HOST

    def _blocks_of(self, device):
        return [block for block in self.memory.values() if block["device"] == device]

    def vkAllocateMemory(self, real, device, info, allocator, handle):
        size, kind, blocks = info.allocationSize, info.memoryTypeIndex, self._blocks_of(device)
        require(len(blocks) < LIMITS["maxMemoryAllocationCount"], "too many allocations")
        if self.budget is not None and sum(b["size"] for b in blocks) + size > self.budget:
            return vk.VK_ERROR_OUT_OF_DEVICE_MEMORY
        info.memoryTypeIndex = 0  # the one type of a software driver
        result = real(device, info, allocator, handle)
        if result == vk.VK_SUCCESS:
            pointer = ffi.new("void**")
            vk.lib.vkMapMemory(device, handle[0], 0, size, 0, pointer)
            start = ffi.cast("char*", pointer[0])
            for offset in range(0, min(size, 64 << 20), len(JUNK)):
                ffi.memmove(start + offset, JUNK, min(len(JUNK), size - offset))
            block = {"device": device, "kind": kind, "size": size, "real": start}
            self.memory[address(device), address(handle[0])] = block
        return result

    def vkFreeMemory(self, real, device, memory, allocator):
        del self.memory[address(device), address(memory)]
        real(device, memory, allocator)

    def vkMapMemory(self, real, device, memory, offset, size, flags, pointer):
        block = self.memory[address(device), address(memory)]
        require(block["kind"] == HOST, "device-local memory was mapped")
        block["copy"] = ffi.new("char[]", block["size"])
        pointer[0] = block["copy"] + offset
        return vk.VK_SUCCESS

    def _move(self, device, extent, source, target):
        block = self.memory[address(device), address(extent.memory)]
        require(extent.offset % 256 == extent.size % 256 == 0, "a range is not whole atoms")
        require(extent.offset + extent.size <= block["size"], "a range is outside its memory")
        ffi.memmove(block[target] + extent.offset, block[source] + extent.offset, extent.size)
        return vk.VK_SUCCESS

    def vkFlushMappedMemoryRanges(self, real, device, count, extent):
        self.flushes += 1
        return self._move(device, extent, "copy", "real")

    def vkInvalidateMappedMemoryRanges(self, real, device, count, extent):
        self.invalidations += 1
        return self._move(device, extent, "real", "copy")

    def vkCreateImage(self, real, device, info, allocator, handle):
        limit = 256 if info.imageType == vk.VK_IMAGE_TYPE_3D else 4096
        extent = info.extent
        require(max(extent.width, extent.height, extent.depth) <= limit, "an image is too large")
        require(info.arrayLayers <= 256, "an image has too many layers")
        require(info.format not in OPTIONAL_STORAGE + OPTIONAL_FORMATS, "an optional format")
        require(info.tiling == vk.VK_IMAGE_TILING_OPTIMAL, "an image is linear")
        return real(device, info, allocator, handle)

    def vkCreateBufferView(self, real, device, info, allocator, handle):
        texel = 4 if info.format == vk.VK_FORMAT_R32_UINT else 16
        require(info.range <= 65536 * texel, "a texel buffer is too long")
        require(info.offset % 256 == 0, "a texel buffer is misaligned")
        return real(device, info, allocator, handle)

    def vkCreateComputePipelines(self, real, device, cache, count, info, allocator, handle):
        constants = info.stage.pSpecializationInfo
        if constants != NULL:
            width, height = ffi.cast("int*", constants.pData)[0:2]
            require(width * height <= 128, "a workgroup is too large")
        return real(device, cache, count, info, allocator, handle)

    def vkCmdDispatch(self, real, commands, *groups):
        require(max(groups) <= 65535, "a dispatch is too large")
        real(commands, *groups)


@contextlib.contextmanager
def installed():
    device = StrictDevice()

    def replacement(name):
        real = getattr(vk.lib, name)
        return lambda *arguments: getattr(device, name)(real, *arguments)

    with pytest.MonkeyPatch.context() as patch:
        for name in dir(StrictDevice):
            if name.startswith("vk"):
                patch.setattr(fn, name, replacement(name))
        yield device
