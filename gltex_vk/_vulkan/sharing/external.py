"""What a device can export as file descriptors, and the calls that do it."""

from contextlib import ExitStack
from typing import Any

from ..core.api import Handle, check, ffi, fn, vk
from ..core.device import Device
from ..core.opening import MEMORY_FD_EXTENSION, SEMAPHORE_FD_EXTENSION
from ..storage.resources import BUFFER_USAGE

MEMORY_FD = vk.VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT
_SEMAPHORE_FD = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT


def buffer_features(device: Device) -> int:
    """The VkExternalMemoryFeatureFlags of our buffers."""
    if MEMORY_FD_EXTENSION not in device.extensions:
        return 0
    wanted = vk.VkPhysicalDeviceExternalBufferInfo(usage=BUFFER_USAGE, handleType=MEMORY_FD)
    answer = vk.VkExternalBufferProperties()
    fn.vkGetPhysicalDeviceExternalBufferProperties(
        device.adapter.handle, ffi.addressof(wanted), ffi.addressof(answer)
    )
    return int(answer.externalMemoryProperties.externalMemoryFeatures)


def can_export_semaphores(device: Device) -> bool:
    if SEMAPHORE_FD_EXTENSION not in device.extensions:
        return False
    wanted = vk.VkPhysicalDeviceExternalSemaphoreInfo(handleType=_SEMAPHORE_FD)
    answer = vk.VkExternalSemaphoreProperties()
    fn.vkGetPhysicalDeviceExternalSemaphoreProperties(
        device.adapter.handle, ffi.addressof(wanted), ffi.addressof(answer)
    )
    return bool(answer.externalSemaphoreFeatures & vk.VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT)


def exportable_semaphore(device: Device, scope: ExitStack) -> Handle:
    exported = vk.VkExportSemaphoreCreateInfo(handleTypes=_SEMAPHORE_FD)
    return device.create("Semaphore", vk.VkSemaphoreCreateInfo(pNext=exported), scope)


def export_memory(device: Device, memory: Handle) -> int:
    return _export(device, "Memory", vk.VkMemoryGetFdInfoKHR(memory=memory, handleType=MEMORY_FD))


def export_semaphore(device: Device, semaphore: Handle) -> int:
    request = vk.VkSemaphoreGetFdInfoKHR(semaphore=semaphore, handleType=_SEMAPHORE_FD)
    return _export(device, "Semaphore", request)


def _export(device: Device, kind: str, request: Any) -> int:
    descriptor, export = ffi.new("int*"), device.extension_function(f"vkGet{kind}FdKHR")
    check(export(device.handle, ffi.addressof(request), descriptor), f"export {kind.lower()}")
    return int(descriptor[0])
