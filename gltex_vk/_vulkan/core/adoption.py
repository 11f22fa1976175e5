"""Checking the device that a renderer hands us, as far as Vulkan lets it be checked."""

import ctypes
import mmap
import operator
from collections.abc import Collection
from contextlib import AbstractContextManager
from typing import Any

from ..._errors import DeviceError
from ..._transfer.vulkan_device import VulkanDevice
from .api import NULL, Handle, address, enumerate_all, ffi, fn, vk
from .instance import Adapter
from .opening import (
    HOST_MEMORY_EXTENSION,
    PORTABILITY_EXTENSION,
    OpenDevice,
    helpful_extensions,
    int64_helps,
)

_POINTER_BYTES = ffi.sizeof("void*")


def adopt(given: VulkanDevice) -> OpenDevice:
    """Creates nothing, so a refusal leaves nothing behind."""
    instance = _handle("instance", "VkInstance", given.instance)
    physical_device = _handle("physical_device", "VkPhysicalDevice", given.physical_device)
    device = _handle("device", "VkDevice", given.device)
    queue = _handle("queue", "VkQueue", given.queue)
    family = _integer("queue_family", given.queue_family, "an integer")
    extensions, features = (
        _names(name, getattr(given, name)) for name in ("extensions", "features")
    )
    if not isinstance(given.queue_lock, AbstractContextManager):
        raise TypeError(f"VulkanDevice: queue_lock is {given.queue_lock!r}, not a context manager")

    _check_kinship(instance, physical_device, device, queue)
    adapter = _adapter(instance, physical_device, family)
    # Vulkan will not say which version an instance asked for, but may withhold later commands.
    if not adapter.usable or not _has_command(device, "vkTrimCommandPool"):
        raise DeviceError(
            f"VulkanDevice: Vulkan 1.1 is needed, of the device ({adapter.name} has "
            f"{adapter.api_version}) and as the instance's apiVersion"
        )
    offered = adapter.extensions()
    _check_extensions(extensions, offered, device)
    return OpenDevice(
        instance=instance,
        adapter=adapter,
        handle=device,
        queue=queue,
        queue_lock=given.queue_lock,
        extensions=extensions & helpful_extensions(adapter),
        int64="shaderInt64" in features and int64_helps(adapter),
        swizzles_views=PORTABILITY_EXTENSION not in offered or "imageViewFormatSwizzle" in features,
        adopted=True,
    )


def _integer(name: str, value: Any, expected: str) -> int:
    if isinstance(value, ctypes._SimpleCData):
        value = value.value or 0
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"VulkanDevice: {name} is {value!r}, not {expected}")
    return operator.index(value)


def _handle(name: str, kind: str, value: Any) -> Handle:
    if isinstance(value, ctypes._Pointer):
        value = ctypes.cast(value, ctypes.c_void_p)
    # Types are compared by name, as each cffi binding declares its own.
    pointer_types = "void *", kind, f"struct {kind}_T *"
    if isinstance(value, ffi.CData) and ffi.typeof(value).cname in pointer_types:
        value = address(value)
    number = 0 if value is None else _integer(name, value, f"a {kind}")
    if number == 0:
        raise ValueError(f"VulkanDevice: {name} is a null handle")
    if not mmap.PAGESIZE <= number < 1 << 8 * _POINTER_BYTES or number % _POINTER_BYTES:
        raise ValueError(f"VulkanDevice: {name} is {number:#x}, which cannot be a {kind}")
    return ffi.cast(kind, number)


def _names(name: str, value: Any) -> set[str]:
    if (
        isinstance(value, str | bytes)
        or not isinstance(value, Collection)
        or not all(isinstance(item, str) for item in value)
    ):
        raise TypeError(f"VulkanDevice: {name} is {value!r}, not a collection of strings")
    return set(value)


def _check_kinship(
    instance: Handle, physical_device: Handle, device: Handle, queue: Handle
) -> None:
    """Comes before any call, as the loader aborts the process when given the wrong handle."""

    def table(handle: Handle) -> int:
        # The loader begins each object with a pointer to its instance's or its device's dispatch
        # table. Layers tell whose it is in the same way.
        return address(ffi.cast("void**", handle)[0])

    if len(set(map(address, (instance, physical_device, device, queue)))) < 4:
        raise ValueError("VulkanDevice: one handle is given twice")
    if table(physical_device) != table(instance):
        raise ValueError("VulkanDevice: physical_device is not one of that instance's")
    if table(queue) != table(device):
        raise ValueError("VulkanDevice: queue is not one of that device's")


def _adapter(instance: Handle, physical_device: Handle, family: int) -> Adapter:
    handles = list(enumerate_all("VkPhysicalDevice", fn.vkEnumeratePhysicalDevices, instance))
    if physical_device not in handles:
        raise ValueError("VulkanDevice: physical_device is not one of that instance's")
    adapter = Adapter(handles.index(physical_device), physical_device)
    families = adapter.queue_families()
    if not 0 <= family < len(families):
        raise ValueError(
            f"VulkanDevice: queue_family is {family}, and {adapter.name} has only "
            f"0 to {len(families) - 1}"
        )
    if not families[family].queueFlags & vk.VK_QUEUE_COMPUTE_BIT:
        raise ValueError(f"VulkanDevice: queue family {family} lacks VK_QUEUE_COMPUTE_BIT")
    adapter.queue_family, adapter.timestamp_bits = family, families[family].timestampValidBits
    return adapter


def _has_command(device: Handle, name: str) -> bool:
    return bool(fn.vkGetDeviceProcAddr(device, name.encode()) != NULL)


def _check_extensions(named: set[str], offered: set[str], device: Handle) -> None:
    missing = named - offered
    # A context would call this one, and the commands of an extension that is off are null.
    if not _has_command(device, "vkGetMemoryHostPointerPropertiesEXT"):
        missing |= named & {HOST_MEMORY_EXTENSION}
    if missing:
        raise ValueError(
            f"VulkanDevice: the device was not created with {', '.join(sorted(missing))}"
        )
