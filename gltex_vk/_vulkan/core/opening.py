"""Creating a logical device of our own."""

import threading
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from .api import NULL, Handle, check, ffi, fn, query, vk
from .instance import Adapter, Instance

PORTABILITY_EXTENSION = "VK_KHR_portability_subset"
HOST_MEMORY_EXTENSION = "VK_EXT_external_memory_host"
MEMORY_FD_EXTENSION = "VK_KHR_external_memory_fd"
SEMAPHORE_FD_EXTENSION = "VK_KHR_external_semaphore_fd"
_SWAPCHAIN_EXTENSION = "VK_KHR_swapchain"


class OpenDevice(NamedTuple):
    """A logical device, ours or a renderer's, and what we may use of it."""

    instance: Handle
    adapter: Adapter
    handle: Handle
    queue: Handle
    queue_lock: AbstractContextManager[Any]
    extensions: set[str]
    int64: bool
    swizzles_views: bool
    adopted: bool


def helpful_extensions(adapter: Adapter) -> set[str]:
    """Those that the back end has a use for."""
    host_memory = [HOST_MEMORY_EXTENSION] if adapter.kind == "software" else []
    return {MEMORY_FD_EXTENSION, SEMAPHORE_FD_EXTENSION, *host_memory}


def int64_helps(adapter: Adapter) -> bool:
    """It halves the number of stores, which a software device pays for one by one."""
    offered = query("VkPhysicalDeviceFeatures", fn.vkGetPhysicalDeviceFeatures, adapter.handle)
    return adapter.kind == "software" and bool(offered.shaderInt64)


def _portability_features(adapter: Adapter) -> Any:
    """All that the subset offers; swizzled image views, for one, are off unless asked for."""
    # VkPhysicalDevicePortabilitySubsetFeaturesKHR, which the package's headers leave out:
    # a type, a pointer and fifteen flags.
    subset = ffi.new("uint64_t[10]", [1000163000])
    features = vk.VkPhysicalDeviceFeatures2(pNext=subset)
    fn.vkGetPhysicalDeviceFeatures2(adapter.handle, ffi.addressof(features))
    return subset


def open_device(instance: Instance, adapter: Adapter) -> OpenDevice:
    # The spec demands that the portability subset be enabled wherever it is offered.
    wanted = {PORTABILITY_EXTENSION, *helpful_extensions(adapter)}
    if instance.has_surfaces:
        wanted.add(_SWAPCHAIN_EXTENSION)
    extensions, int64 = adapter.extensions() & wanted, int64_helps(adapter)
    features = vk.VkPhysicalDeviceFeatures(shaderInt64=int64)
    queue = vk.VkDeviceQueueCreateInfo(
        queueFamilyIndex=adapter.queue_family, pQueuePriorities=[1.0]
    )
    subset = _portability_features(adapter) if PORTABILITY_EXTENSION in extensions else None
    info = vk.VkDeviceCreateInfo(
        pNext=subset,
        pQueueCreateInfos=[queue],
        ppEnabledExtensionNames=sorted(extensions),
        pEnabledFeatures=features,
    )
    handle = ffi.new("VkDevice*")
    check(
        fn.vkCreateDevice(adapter.handle, ffi.addressof(info), NULL, handle), f"open {adapter.name}"
    )
    return OpenDevice(
        instance=instance.handle,
        adapter=adapter,
        handle=handle[0],
        queue=query("VkQueue", fn.vkGetDeviceQueue, handle[0], adapter.queue_family, 0)[0],
        queue_lock=threading.RLock(),
        extensions=extensions,
        int64=int64,
        swizzles_views=True,
        adopted=False,
    )
