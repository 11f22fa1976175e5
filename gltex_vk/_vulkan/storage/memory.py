"""Sub-allocation: a device may allow as few as 4096 allocations."""

import bisect
import ctypes
import mmap
from enum import Enum
from typing import Any, NamedTuple

from ..core.api import NULL, Handle, address, check, ffi, fn, query, vk
from ..core.device import Device

_BLOCK_BYTES = 32 << 20
_EXPORTED = "exported"  # the pool of blocks that are never divided or reused
_LOCAL = vk.VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
_VISIBLE = vk.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT
_COHERENT = vk.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
_CACHED = vk.VK_MEMORY_PROPERTY_HOST_CACHED_BIT


class Usage(Enum):
    """Flags that are required, preferred and avoided."""

    DEVICE = (0, _LOCAL, _VISIBLE)
    UPLOAD = (_VISIBLE, _COHERENT, _LOCAL)
    # Reading uncached memory is many times slower than writing it.
    SHARED = (_VISIBLE, _CACHED, _LOCAL)


def round_up(value: int, step: int) -> int:
    return -(-value // step) * step


def _prefer_huge_pages(start: int, size: int) -> None:
    """A software device's memory is the process's, and copies in it wait on the page tables."""
    if hasattr(mmap, "MADV_HUGEPAGE"):
        first = round_up(start, mmap.PAGESIZE)
        length = max(start + size - first, 0) // mmap.PAGESIZE * mmap.PAGESIZE
        ctypes.CDLL(None).madvise(
            ctypes.c_void_p(first), ctypes.c_size_t(length), mmap.MADV_HUGEPAGE
        )


class _Block:
    def __init__(
        self, handle: Handle, memory_type: int, size: int, pointer: Any, coherent: bool
    ) -> None:
        self.memory_type = memory_type
        self.handle = handle
        self.size = size
        self.pointer = pointer
        self.coherent = coherent
        self.gaps = [(0, size)]  # start and end, sorted

    @property
    def empty(self) -> bool:
        return self.gaps == [(0, self.size)]

    def take(self, size: int, alignment: int) -> int | None:
        for index, (start, end) in enumerate(self.gaps):
            offset = round_up(start, alignment)
            if offset + size <= end:
                pieces = ((start, offset), (offset + size, end))
                self.gaps[index : index + 1] = [gap for gap in pieces if gap[0] < gap[1]]
                return offset
        return None

    def give_back(self, start: int, end: int) -> None:
        first = last = bisect.bisect(self.gaps, (start, end))
        if first and self.gaps[first - 1][1] == start:
            first -= 1
            start = self.gaps[first][0]
        if last < len(self.gaps) and self.gaps[last][0] == end:
            end = self.gaps[last][1]
            last += 1
        self.gaps[first:last] = [(start, end)]


class Allocation(NamedTuple):
    block: _Block
    offset: int
    size: int

    def mapped(self) -> memoryview:
        return memoryview(ffi.buffer(self.block.pointer + self.offset, self.size))


class Allocator:
    def __init__(self, device: Device) -> None:
        self._device = device
        adapter = device.adapter.handle
        self._memory = query(
            "VkPhysicalDeviceMemoryProperties", fn.vkGetPhysicalDeviceMemoryProperties, adapter
        )
        self._atom = int(device.limits.nonCoherentAtomSize)
        # Optimal and linear resources never share a block, so bufferImageGranularity cannot matter.
        self._pools: dict[tuple[int, bool, bool] | str, list[_Block]] = {}
        maintenance = device.adapter.more_properties(vk.VkPhysicalDeviceMaintenance3Properties)
        self.largest = int(maintenance.maxMemoryAllocationSize)
        device.at_close(self._free_all)

    @property
    def allocated_bytes(self) -> int:
        return sum(block.size for pool in self._pools.values() for block in pool)

    def allocate(self, requirements: Any, usage: Usage, *, optimal: bool) -> Allocation:
        mapped = usage is not Usage.DEVICE
        # Whole atoms, so that flushing one buffer never touches its neighbour.
        alignment = max(requirements.alignment, self._atom if mapped else 1)
        size = round_up(requirements.size, alignment)
        for memory_type in self._ranked_types(requirements.memoryTypeBits, usage):
            pool = self._pools.setdefault((memory_type, optimal, mapped), [])
            for block in pool:
                if (offset := block.take(size, alignment)) is not None:
                    return Allocation(block, offset, size)
            for block_size in sorted({size, max(size, _BLOCK_BYTES)}, reverse=True):
                if fresh := self._new_block(memory_type, block_size, mapped):
                    pool.append(fresh)
                    fresh.take(size, alignment)
                    return Allocation(fresh, 0, size)
        raise MemoryError(f"the device has no room for {size:,} more bytes")

    def allocate_exported(self, requirements: Any, export_info: Any) -> Allocation:
        """A whole block, as an importer sees all of one. `export_info` extends its allocation."""
        size = requirements.size
        for memory_type in self._ranked_types(requirements.memoryTypeBits, Usage.DEVICE):
            if block := self._new_block(memory_type, size, False, export_info):
                self._pools.setdefault(_EXPORTED, []).append(block)
                block.take(size, 1)
                return Allocation(block, 0, size)
        raise MemoryError(f"the device has no room for {size:,} more bytes")

    def free(self, allocation: Allocation) -> None:
        block = allocation.block
        block.give_back(allocation.offset, allocation.offset + allocation.size)
        if not block.empty:
            return
        pool = next(pool for pool in self._pools.values() if block in pool)
        # One ordinary spare stays, or redefining a texture would allocate every time.
        ordinary = block.size == _BLOCK_BYTES and pool is not self._pools.get(_EXPORTED)
        if not ordinary or sum(other.empty for other in pool) > 1:
            pool.remove(block)
            fn.vkFreeMemory(self._device.handle, block.handle, NULL)

    def flush(self, allocation: Allocation, start: int, end: int) -> None:
        """Show host writes to the device."""
        if not allocation.block.coherent and start < end:
            self._synchronise(fn.vkFlushMappedMemoryRanges, allocation, start, end)

    def invalidate(self, allocation: Allocation) -> None:
        """Show device writes to the host."""
        if not allocation.block.coherent:
            self._synchronise(fn.vkInvalidateMappedMemoryRanges, allocation, 0, allocation.size)

    def _synchronise(self, function: Any, allocation: Allocation, start: int, end: int) -> None:
        start -= start % self._atom
        extent = vk.VkMappedMemoryRange(
            memory=allocation.block.handle,
            offset=allocation.offset + start,
            size=round_up(end, self._atom) - start,
        )
        check(function(self._device.handle, 1, ffi.addressof(extent)), "synchronise memory")

    def _ranked_types(self, allowed: int, usage: Usage) -> list[int]:
        required, preferred, avoided = usage.value
        flags = [self._memory.memoryTypes[i].propertyFlags for i in range(32)]
        types = [
            index
            for index in range(self._memory.memoryTypeCount)
            if allowed >> index & 1
            and flags[index] & required == required
            # Protected, lazy and vendor types need features that are not enabled.
            and not flags[index] & ~(_LOCAL | _VISIBLE | _COHERENT | _CACHED)
        ]
        return sorted(types, key=lambda i: (not flags[i] & preferred, bool(flags[i] & avoided)))

    def _new_block(
        self, memory_type: int, size: int, mapped: bool, chain: Any = None
    ) -> _Block | None:
        device = self._device.handle
        kind = self._memory.memoryTypes[memory_type]
        if (
            size > min(self.largest, self._memory.memoryHeaps[kind.heapIndex].size)
            or sum(map(len, self._pools.values())) >= self._device.limits.maxMemoryAllocationCount
        ):
            return None
        info = vk.VkMemoryAllocateInfo(
            pNext=chain, allocationSize=size, memoryTypeIndex=memory_type
        )
        handle = ffi.new("VkDeviceMemory*")
        try:
            check(fn.vkAllocateMemory(device, ffi.addressof(info), NULL, handle), "allocate")
        except MemoryError:
            return None
        pointer = ffi.new("void**")
        host_memory = self._device.software and kind.propertyFlags & _VISIBLE
        if (mapped or host_memory) and fn.vkMapMemory(device, handle[0], 0, size, 0, pointer) < 0:
            fn.vkFreeMemory(device, handle[0], NULL)
            return None
        if host_memory:
            _prefer_huge_pages(address(pointer[0]), size)
        coherent = bool(kind.propertyFlags & _COHERENT)
        return _Block(handle[0], memory_type, size, ffi.cast("char*", pointer[0]), coherent)

    def _free_all(self) -> None:
        for pool in self._pools.values():
            for block in pool:
                fn.vkFreeMemory(self._device.handle, block.handle, NULL)
        self._pools.clear()
