"""The process's Vulkan instance, and the choice of a physical device."""

import logging
import os
import threading
from typing import Any

from ..._errors import DeviceError
from .api import INSTALL_HINT, NULL, Handle, check, enumerate_all, ffi, fn, query, text, vk
from .surfaces import SURFACE_EXTENSION, surface_extensions

_VALIDATION_LAYER = "VK_LAYER_KHRONOS_validation"
_API_VERSION = vk.VK_MAKE_VERSION(1, 1, 0)
_KINDS = {  # in order of preference
    vk.VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU: "discrete",
    vk.VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU: "integrated",
    vk.VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU: "virtual",
    vk.VK_PHYSICAL_DEVICE_TYPE_OTHER: "other",
    vk.VK_PHYSICAL_DEVICE_TYPE_CPU: "software",
}

_log = logging.getLogger("gltex_vk.validation")
_lock = threading.Lock()
_instances: dict[int, "Instance"] = {}


def _version(packed: int) -> str:
    return f"{packed >> 22 & 0x7F}.{packed >> 12 & 0x3FF}.{packed & 0xFFF}"


def _extension_names(function: Any, *arguments: Any) -> set[str]:
    found = enumerate_all("VkExtensionProperties", function, *arguments, NULL)
    return {text(extension.extensionName) for extension in found}


class Adapter:
    """A physical device."""

    def __init__(self, index: int, handle: Handle) -> None:
        self.index = index
        self.handle = handle
        self.properties = query(
            "VkPhysicalDeviceProperties", fn.vkGetPhysicalDeviceProperties, handle
        )
        self.limits = self.properties.limits
        self.name = text(self.properties.deviceName)
        self.kind = _KINDS[self.properties.deviceType]
        self.api_version = _version(self.properties.apiVersion)
        self.driver_version = int(self.properties.driverVersion)
        self.queue_family, self.timestamp_bits = self._find_queue()

    def queue_families(self) -> Any:
        return enumerate_all(
            "VkQueueFamilyProperties", fn.vkGetPhysicalDeviceQueueFamilyProperties, self.handle
        )

    def _find_queue(self) -> tuple[int | None, int]:
        families = self.queue_families()
        # A graphics queue comes first, so that a renderer can share it.
        for wanted in (vk.VK_QUEUE_COMPUTE_BIT | vk.VK_QUEUE_GRAPHICS_BIT, vk.VK_QUEUE_COMPUTE_BIT):
            for index, family in enumerate(families):
                if family.queueFlags & wanted == wanted:
                    return index, family.timestampValidBits
        return None, 0

    @property
    def usable(self) -> bool:
        return self.queue_family is not None and self.properties.apiVersion >= _API_VERSION

    @property
    def uuids(self) -> tuple[bytes, bytes]:
        """Of the driver and of the device. An API that imports our memory must share both."""
        ids = self.more_properties(vk.VkPhysicalDeviceIDProperties)
        return bytes(ids.driverUUID), bytes(ids.deviceUUID)

    def extensions(self) -> set[str]:
        return _extension_names(fn.vkEnumerateDeviceExtensionProperties, self.handle)

    def more_properties(self, kind: Any) -> Any:
        """A new struct of a `kind` that extends VkPhysicalDeviceProperties2, filled in."""
        found = kind()
        chain = vk.VkPhysicalDeviceProperties2(pNext=found)
        fn.vkGetPhysicalDeviceProperties2(self.handle, ffi.addressof(chain))
        return found

    def supports(self, image_format: int, features: int, *, linear: bool = False) -> bool:
        found = query(
            "VkFormatProperties", fn.vkGetPhysicalDeviceFormatProperties, self.handle, image_format
        )
        offered = found.linearTilingFeatures if linear else found.optimalTilingFeatures
        return bool(offered & features == features)

    def can_make(self, image: Any) -> bool:
        """For a VkImageCreateInfo. Format features say nothing of sizes, which go by tiling."""
        most = ffi.new("VkImageFormatProperties*")
        kind = image.format, image.imageType, image.tiling, image.usage, image.flags
        result = fn.vkGetPhysicalDeviceImageFormatProperties(self.handle, *kind, most)
        if result == vk.VK_ERROR_FORMAT_NOT_SUPPORTED:
            return False
        check(result, "ask for an image format's properties")
        return bool(
            image.extent.width <= most.maxExtent.width
            and image.extent.height <= most.maxExtent.height
            and image.extent.depth <= most.maxExtent.depth
            and image.mipLevels <= most.maxMipLevels
            and image.arrayLayers <= most.maxArrayLayers
        )


def _log_message(severity: int, kind: int, data: Any, user: Any) -> int:
    # Newer layers leave the rule's name, by which it can be looked up, out of the message.
    rule = text(data.pMessageIdName) if data.pMessageIdName != NULL else "unnamed"
    _log.error("%s: %s", rule, text(data.pMessage))
    return 0


class Instance:
    """Lives as long as the process: loading a driver again is slow, and some leak by it."""

    def __init__(self, *, for_windows: bool) -> None:
        available = _extension_names(fn.vkEnumerateInstanceExtensionProperties)
        # Without this the loader hides MoltenVK, macOS's driver.
        extensions = sorted(available & {"VK_KHR_portability_enumeration"})
        flags = vk.VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR if extensions else 0
        if for_windows:
            extensions += sorted(surface_extensions(available))
        self.has_surfaces = SURFACE_EXTENSION in extensions
        self.validating = os.environ.get("GLTEX_VK_VALIDATE", "0") not in ("", "0")
        checks = None
        if self.validating:
            extensions += ["VK_EXT_debug_utils", "VK_EXT_validation_features"]
            checks = vk.VkValidationFeaturesEXT(
                pEnabledValidationFeatures=[
                    vk.VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT
                ]
            )
        application = vk.VkApplicationInfo(pEngineName="gltex-vk", apiVersion=_API_VERSION)
        info = vk.VkInstanceCreateInfo(
            pNext=checks,
            flags=flags,
            pApplicationInfo=application,
            ppEnabledLayerNames=[_VALIDATION_LAYER] if self.validating else None,
            ppEnabledExtensionNames=extensions,
        )
        handle = ffi.new("VkInstance*")
        result = fn.vkCreateInstance(ffi.addressof(info), NULL, handle)
        if result == vk.VK_ERROR_LAYER_NOT_PRESENT:
            raise DeviceError(
                f"GLTEX_VK_VALIDATE needs {_VALIDATION_LAYER}: "
                "apt-get install vulkan-validationlayers"
            )
        if result == vk.VK_ERROR_INCOMPATIBLE_DRIVER:
            raise DeviceError(f"no Vulkan driver was found; {INSTALL_HINT}")
        check(result, "create an instance")
        self.handle = handle[0]
        if self.validating:
            self._listen()

    def _listen(self) -> None:
        self._messenger_info = vk.VkDebugUtilsMessengerCreateInfoEXT(
            messageSeverity=vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
            | vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            messageType=vk.VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT
            | vk.VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        )
        # The package keeps one Python callback for all messengers, which a renderer may need.
        self._callback = ffi.callback("PFN_vkDebugUtilsMessengerCallbackEXT", _log_message)
        self._messenger_info.pfnUserCallback = self._callback
        create = vk.vkGetInstanceProcAddr(self.handle, "vkCreateDebugUtilsMessengerEXT")
        create(self.handle, self._messenger_info, None)

    def adapters(self) -> list[Adapter]:
        try:
            handles = enumerate_all("VkPhysicalDevice", fn.vkEnumeratePhysicalDevices, self.handle)
        except DeviceError as error:
            raise DeviceError(f"no Vulkan device was found ({error}); {INSTALL_HINT}") from error
        return [Adapter(index, handle) for index, handle in enumerate(handles)]


def instance(*, for_windows: bool = True) -> Instance:
    """The process's first call decides `for_windows`.

    With it, listing the devices may connect to the display, as Mesa does to put its GPU first.
    """
    # A forked child has none of the driver's threads, so it gets an instance of its own.
    with _lock:
        if os.getpid() not in _instances:
            _instances[os.getpid()] = Instance(for_windows=for_windows)
        return _instances[os.getpid()]


def choose_adapter(
    adapters: list[Adapter], wanted: int | str | None, uuid: bytes | None = None
) -> Adapter:
    """Pick by index or by part of the name, or else the device with `uuid`, or the most capable."""
    usable = [adapter for adapter in adapters if adapter.usable]
    if not usable:
        raise DeviceError(f"no Vulkan 1.1 device with a compute queue was found; {INSTALL_HINT}")
    name = os.environ.get("GLTEX_VK_DEVICE", "") if wanted is None else str(wanted)
    if name.lstrip("-").isdecimal():
        matches = [adapter for adapter in usable if adapter.index == int(name)]
    else:
        # lavapipe calls itself llvmpipe.
        part = name.lower().replace("lavapipe", "llvmpipe")
        matches = [adapter for adapter in usable if part in adapter.name.lower()]
    if not matches:
        known = "; ".join(f"{adapter.index}: {adapter.name}" for adapter in usable)
        raise DeviceError(f"no Vulkan device matches {name!r}; there are {known}")
    if uuid is not None and not name:
        matches = [adapter for adapter in matches if adapter.uuids[1] == uuid] or matches
    return min(matches, key=lambda adapter: list(_KINDS.values()).index(adapter.kind))
