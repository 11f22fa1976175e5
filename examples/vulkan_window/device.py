"""The renderer's own instance and device, described so that a Context can work on them."""

from contextlib import ExitStack, contextmanager

import glfw
import vulkan as vk

from gltex_vk import VulkanDevice

_VERSION = vk.VK_MAKE_VERSION(1, 1, 0)  # the least that a Context needs
_QUEUE_FLAGS = vk.VK_QUEUE_GRAPHICS_BIT | vk.VK_QUEUE_COMPUTE_BIT


def _names(extensions):
    return {extension.extensionName for extension in extensions}


def _create_instance():
    # Without this the loader hides macOS's driver.
    portability = _names(vk.vkEnumerateInstanceExtensionProperties(None)) & {
        "VK_KHR_portability_enumeration"
    }
    application = vk.VkApplicationInfo(apiVersion=_VERSION)
    info = vk.VkInstanceCreateInfo(
        flags=vk.VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR if portability else 0,
        pApplicationInfo=application,
        ppEnabledExtensionNames=[*glfw.get_required_instance_extensions(), *portability],
    )
    return vk.vkCreateInstance(info, None)


def _find_queue_family(instance):
    for physical_device in vk.vkEnumeratePhysicalDevices(instance):
        if vk.vkGetPhysicalDeviceProperties(physical_device).apiVersion < _VERSION:
            continue
        families = vk.vkGetPhysicalDeviceQueueFamilyProperties(physical_device)
        for index, family in enumerate(families):
            presents = glfw.get_physical_device_presentation_support(
                instance, physical_device, index
            )
            if presents and family.queueFlags & _QUEUE_FLAGS == _QUEUE_FLAGS:
                return physical_device, index
    raise SystemExit("No Vulkan 1.1 device has a queue that draws, computes and presents.")


@contextmanager
def create_device():
    with ExitStack() as stack:
        instance = _create_instance()
        stack.callback(vk.vkDestroyInstance, instance, None)
        physical_device, family = _find_queue_family(instance)
        offered = _names(vk.vkEnumerateDeviceExtensionProperties(physical_device, None))
        extensions = ["VK_KHR_swapchain", *(offered & {"VK_KHR_portability_subset"})]
        queue = vk.VkDeviceQueueCreateInfo(queueFamilyIndex=family, pQueuePriorities=[1.0])
        info = vk.VkDeviceCreateInfo(pQueueCreateInfos=[queue], ppEnabledExtensionNames=extensions)
        device = vk.vkCreateDevice(physical_device, info, None)
        stack.callback(vk.vkDestroyDevice, device, None)
        yield VulkanDevice(
            instance=instance,
            physical_device=physical_device,
            device=device,
            queue=vk.vkGetDeviceQueue(device, family, 0),
            queue_family=family,
            extensions=extensions,
        )
