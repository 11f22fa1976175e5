"""The logical device, and the lifetime of everything made on it."""

import os
import weakref
from collections import Counter, deque
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from .api import NULL, Handle, check, create, destroy, ffi, fn, query, vk
from .instance import Adapter, instance

_PORTABILITY_EXTENSION = "VK_KHR_portability_subset"
_SWAPCHAIN_EXTENSION = "VK_KHR_swapchain"
HOST_MEMORY_EXTENSION = "VK_EXT_external_memory_host"
MEMORY_FD_EXTENSION = "VK_KHR_external_memory_fd"
SEMAPHORE_FD_EXTENSION = "VK_KHR_external_semaphore_fd"


@dataclass
class Counters:
    uploads: Counter[str] = field(default_factory=Counter)
    downloads: Counter[str] = field(default_factory=Counter)
    bytes_uploaded: int = 0
    bytes_downloaded: int = 0
    submits: int = 0
    barriers: int = 0
    copies: int = 0
    dispatches: int = 0
    pipelines: int = 0
    staging_bytes: int = 0


def _portability_features(adapter: Adapter) -> Any:
    """All that the subset offers; swizzled image views, for one, are off unless asked for."""
    # VkPhysicalDevicePortabilitySubsetFeaturesKHR, which the package's headers leave out:
    # a type, a pointer and fifteen flags.
    subset = ffi.new("uint64_t[10]", [1000163000])
    features = vk.VkPhysicalDeviceFeatures2(pNext=subset)
    fn.vkGetPhysicalDeviceFeatures2(adapter.handle, ffi.addressof(features))
    return subset


class Device:
    def __init__(self, adapter: Adapter) -> None:
        self.adapter = adapter
        self.limits = adapter.limits
        self.counters = Counters()
        # The spec demands that the portability subset be enabled wherever it is offered.
        wanted = {_PORTABILITY_EXTENSION, MEMORY_FD_EXTENSION, SEMAPHORE_FD_EXTENSION}
        self.software = adapter.kind == "software"
        if self.software:
            wanted.add(HOST_MEMORY_EXTENSION)
        if instance().has_surfaces:
            wanted.add(_SWAPCHAIN_EXTENSION)
        self.extensions = sorted(adapter.extensions() & wanted)
        offered = query("VkPhysicalDeviceFeatures", fn.vkGetPhysicalDeviceFeatures, adapter.handle)
        # Only to halve the number of stores, which a software device pays for one by one.
        self.int64 = self.software and bool(offered.shaderInt64)
        features = vk.VkPhysicalDeviceFeatures(shaderInt64=self.int64)
        queue = vk.VkDeviceQueueCreateInfo(
            queueFamilyIndex=adapter.queue_family, pQueuePriorities=[1.0]
        )
        subset = (
            _portability_features(adapter) if _PORTABILITY_EXTENSION in self.extensions else None
        )
        info = vk.VkDeviceCreateInfo(
            pNext=subset,
            pQueueCreateInfos=[queue],
            ppEnabledExtensionNames=self.extensions,
            pEnabledFeatures=features,
        )
        handle = ffi.new("VkDevice*")
        check(
            fn.vkCreateDevice(adapter.handle, ffi.addressof(info), NULL, handle),
            f"open {adapter.name}",
        )
        self.handle = handle[0]
        self.queue = query("VkQueue", fn.vkGetDeviceQueue, self.handle, adapter.queue_family, 0)[0]

        self._process: int | None = os.getpid()
        self._permanent = ExitStack()
        self._cleanups: dict[weakref.ref[Any], Callable[[], None]] = {}
        # The collector appends here from any thread, without running Python code.
        self._dropped: deque[weakref.ref[Any]] = deque()
        self._retired: deque[tuple[int, weakref.ref[Any]]] = deque()

    def create(self, kind: str, info: Any, scope: ExitStack | None = None) -> Handle:
        """Make a Vulkan object that dies with `scope`, or else with the device."""
        handle = create(kind, self.handle, info)
        (scope or self._permanent).callback(destroy, kind, self.handle, handle)
        return handle

    def memory_needs(self, kind: str, handle: Handle) -> Any:
        getter = getattr(fn, f"vkGet{kind}MemoryRequirements")
        return query("VkMemoryRequirements", getter, self.handle, handle)

    def allocate_for(self, buffer: Handle, info: Any, scope: ExitStack) -> Handle:
        """Give a buffer memory of its own, as importing and exporting need."""
        memory = ffi.new("VkDeviceMemory*")
        check(
            fn.vkAllocateMemory(self.handle, ffi.addressof(info), NULL, memory), "allocate memory"
        )
        scope.callback(fn.vkFreeMemory, self.handle, memory[0], NULL)
        check(fn.vkBindBufferMemory(self.handle, buffer, memory[0], 0), "bind memory")
        return memory[0]

    def extension_function(self, name: str) -> Any:
        return ffi.cast(f"PFN_{name}", fn.vkGetDeviceProcAddr(self.handle, name.encode()))

    def at_close(self, action: Callable[[], None]) -> None:
        self._permanent.callback(action)

    def when_dropped(self, owner: object, cleanup: Callable[[], None]) -> None:
        """`cleanup` runs once `owner` is gone and the device has finished with it."""
        self._cleanups[weakref.ref(owner, self._dropped.append)] = cleanup

    def scope_of(self, owner: object) -> ExitStack:
        """A scope that closes then."""
        scope = ExitStack()
        self.when_dropped(owner, scope.close)
        return scope

    @property
    def live_objects(self) -> int:
        return len(self._cleanups)

    def collect(self, newest_batch: int, completed_batch: int) -> None:
        while self._dropped:
            self._retired.append((newest_batch, self._dropped.popleft()))
        while self._retired and self._retired[0][0] <= completed_batch:
            self._cleanups.pop(self._retired.popleft()[1])()

    def close(self) -> None:
        # A forked child shares its parent's device, and must leave it alone.
        if self._process != os.getpid():
            return
        self._process = None
        # A lost device returns at once with an error, and must still be destroyed.
        fn.vkDeviceWaitIdle(self.handle)
        while self._cleanups:
            self._cleanups.popitem()[1]()
        self._permanent.close()
        fn.vkDestroyDevice(self.handle, NULL)
