"""A renderer's side of Vulkan: its own instance and device, and frames that read our images."""

import contextlib
import logging

import numpy as np

from gltex_vk import VulkanDevice
from gltex_vk._vulkan.core.api import ffi, vk

ANYWHERE = vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT
SOURCE = vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL
PATIENCE_NS = 60 * 10**9


@ffi.callback("PFN_vkDebugUtilsMessengerCallbackEXT")
def _log(severity, kind, data, user):
    logging.getLogger("gltex_vk.validation").error("%s", ffi.string(data.pMessage).decode())
    return 0


class Renderer:
    """Under the validation layer, which on closing reports whatever was left on the device."""

    def __init__(self, version=(1, 2), extensions=(), features=()):
        self._undo = contextlib.ExitStack()
        self._open_instance(version)
        self.physical_device = vk.vkEnumeratePhysicalDevices(self.instance)[0]
        queue = vk.VkDeviceQueueCreateInfo(queueFamilyIndex=0, pQueuePriorities=[1.0])
        timelines = vk.VkPhysicalDeviceTimelineSemaphoreFeatures(timelineSemaphore=True)
        enabled = vk.VkPhysicalDeviceFeatures(**dict.fromkeys(features, True))
        info = vk.VkDeviceCreateInfo(
            pNext=timelines if version >= (1, 2) else None,
            pQueueCreateInfos=[queue],
            ppEnabledExtensionNames=extensions,
            pEnabledFeatures=enabled,
        )
        self.device = vk.vkCreateDevice(self.physical_device, info, None)
        self._undo.callback(vk.vkDestroyDevice, self.device, None)
        self.queue = vk.vkGetDeviceQueue(self.device, 0, 0)
        self._pool = self._create("CommandPool")

    def _open_instance(self, version):
        application = vk.VkApplicationInfo(apiVersion=vk.VK_MAKE_VERSION(*version, 0))
        checks = vk.VkValidationFeaturesEXT(
            pEnabledValidationFeatures=[
                vk.VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT
            ]
        )
        info = vk.VkInstanceCreateInfo(
            pNext=checks,
            pApplicationInfo=application,
            ppEnabledLayerNames=["VK_LAYER_KHRONOS_validation"],
            ppEnabledExtensionNames=["VK_EXT_debug_utils", "VK_EXT_validation_features"],
        )
        self.instance = instance = vk.vkCreateInstance(info, None)
        self._undo.callback(vk.vkDestroyInstance, instance, None)
        listening = vk.VkDebugUtilsMessengerCreateInfoEXT(
            messageSeverity=vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
            | vk.VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            messageType=vk.VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        )
        listening.pfnUserCallback = _log
        create, destroy = (
            vk.vkGetInstanceProcAddr(instance, f"vk{verb}DebugUtilsMessengerEXT")
            for verb in ("Create", "Destroy")
        )
        self._undo.callback(destroy, instance, create(instance, listening, None), None)

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        vk.vkDeviceWaitIdle(self.device)
        self._undo.close()

    def described(self, **changes):
        names = "instance", "physical_device", "device", "queue"
        handles = {name: getattr(self, name) for name in names}
        return VulkanDevice(**handles | {"queue_family": 0} | changes)

    def _create(self, kind, **fields):
        info = getattr(vk, f"Vk{kind}CreateInfo")(**fields)
        handle = getattr(vk, f"vkCreate{kind}")(self.device, info, None)
        self._undo.callback(getattr(vk, f"vkDestroy{kind}"), self.device, handle, None)
        return handle

    def _host_buffer(self, size):
        buffer = self._create("Buffer", size=size, usage=vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT)
        needs = vk.vkGetBufferMemoryRequirements(self.device, buffer)
        types = vk.vkGetPhysicalDeviceMemoryProperties(self.physical_device).memoryTypes
        coherent = vk.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
        index = next(i for i in range(32) if types[i].propertyFlags & coherent)
        info = vk.VkMemoryAllocateInfo(allocationSize=needs.size, memoryTypeIndex=index)
        memory = vk.vkAllocateMemory(self.device, info, None)
        self._undo.callback(vk.vkFreeMemory, self.device, memory, None)
        vk.vkBindBufferMemory(self.device, buffer, memory, 0)
        return buffer, vk.vkMapMemory(self.device, memory, 0, size, 0)

    def start_frame(self, image):
        """Submits a read of an RGBA8 image. The function returned waits, and gives the texels."""
        width, height, _ = image.extent
        buffer, mapped = self._host_buffer(4 * width * height)
        info = vk.VkCommandBufferAllocateInfo(commandPool=self._pool, commandBufferCount=1)
        commands = vk.vkAllocateCommandBuffers(self.device, info)[0]
        color = vk.VK_IMAGE_ASPECT_COLOR_BIT

        def change_layout(old, new):
            anything = vk.VK_ACCESS_MEMORY_READ_BIT | vk.VK_ACCESS_HOST_READ_BIT
            memory = vk.VkMemoryBarrier(
                srcAccessMask=vk.VK_ACCESS_TRANSFER_WRITE_BIT, dstAccessMask=anything
            )
            layout = vk.VkImageMemoryBarrier(
                dstAccessMask=anything,
                oldLayout=old,
                newLayout=new,
                image=image.image,
                subresourceRange=(color, 0, 1, 0, 1),
            )
            stages = ANYWHERE, ANYWHERE | vk.VK_PIPELINE_STAGE_HOST_BIT
            vk.vkCmdPipelineBarrier(commands, *stages, 0, 1, [memory], 0, None, 1, [layout])

        vk.vkBeginCommandBuffer(commands, vk.VkCommandBufferBeginInfo())
        change_layout(image.layout, SOURCE)
        region = (0, 0, 0, (color, 0, 0, 1), (0, 0, 0), image.extent)
        vk.vkCmdCopyImageToBuffer(commands, image.image, SOURCE, buffer, 1, [region])
        change_layout(SOURCE, image.layout)
        vk.vkEndCommandBuffer(commands)
        fence = self._create("Fence")
        vk.vkQueueSubmit(self.queue, 1, [vk.VkSubmitInfo(pCommandBuffers=[commands])], fence)

        def texels():
            vk.vkWaitForFences(self.device, 1, [fence], True, PATIENCE_NS)
            return np.frombuffer(mapped[:], np.uint8).reshape(height, width, 4)

        return texels

    @contextlib.contextmanager
    def queue_held_up(self):
        """Nothing submitted inside can start before the end, as behind a slow frame."""
        timeline = vk.VkSemaphoreTypeCreateInfo(semaphoreType=vk.VK_SEMAPHORE_TYPE_TIMELINE)
        gate = self._create("Semaphore", pNext=timeline)
        values = vk.VkTimelineSemaphoreSubmitInfo(pWaitSemaphoreValues=[1])
        info = vk.VkSubmitInfo(pNext=values, pWaitSemaphores=[gate], pWaitDstStageMask=[ANYWHERE])
        vk.vkQueueSubmit(self.queue, 1, [info], None)
        try:
            yield
        finally:
            signal = vk.VkSemaphoreSignalInfo(semaphore=gate, value=1)
            vk.lib.vkSignalSemaphore(self.device, ffi.addressof(signal))
