"""A window's surface and images, which are made anew whenever they stop fitting it."""

from typing import Any, NamedTuple

import glfw
import vulkan as vk

from .objects import Objects

FOREVER = 2**64 - 1
_ANY_SIZE = 0xFFFFFFFF
# Video is gamma-encoded already, so an sRGB format would brighten it.
_FORMATS = (vk.VK_FORMAT_B8G8R8A8_UNORM, vk.VK_FORMAT_R8G8B8A8_UNORM)


class Target(NamedTuple):
    """One image of the swapchain."""

    index: int
    framebuffer: Any
    drawn: Any  # a semaphore for each image, as only acquiring it again shows that it is free


class Swapchain:
    def __init__(self, gpu, window, objects):
        """`objects` is given everything to destroy."""
        self._gpu, self._window = gpu, window
        surface = vk.ffi.new("VkSurfaceKHR*")
        if glfw.create_window_surface(gpu.instance, window, None, surface) != vk.VK_SUCCESS:
            raise SystemExit("Vulkan cannot draw in this window.")
        self._surface = surface[0]
        destroy = vk.vkGetInstanceProcAddr(gpu.instance, "vkDestroySurfaceKHR")
        objects.on_close(destroy, gpu.instance, self._surface, None)
        if not self._ask_surface("Support", gpu.queue_family):
            raise SystemExit("This device cannot present to the window.")
        formats = self._ask_surface("Formats")
        chosen = next((offer for offer in formats if offer.format in _FORMATS), formats[0])
        self._format, self._color_space = chosen.format, chosen.colorSpace
        self.render_pass = self._create_render_pass(objects)
        self._acquire = self._command("vkAcquireNextImageKHR")
        self._present = self._command("vkQueuePresentKHR")
        self._sized = Objects(gpu.device)
        objects.on_close(self._sized.close)
        self._window_size = None  # that the images were made for; None if they are out of date

    def acquire(self, semaphore):
        """The next image, which is ready once `semaphore` signals. None means: skip this frame."""
        if self._window_size != glfw.get_framebuffer_size(self._window):
            self._rebuild()
        if self._window_size is None:
            return None
        index = vk.ffi.new("uint32_t*")
        try:
            self._acquire(self._gpu.device, self._handle, FOREVER, semaphore, None, index)
        except vk.VkSuboptimalKhr:  # the image is ours all the same
            self._window_size = None
        except vk.VkErrorOutOfDateKhr:
            self._window_size = None
            return None
        return self._targets[index[0]]

    def present(self, target):
        info = vk.VkPresentInfoKHR(
            pWaitSemaphores=[target.drawn], pSwapchains=[self._handle], pImageIndices=[target.index]
        )
        try:
            self._present(self._gpu.queue, info)
        except (vk.VkSuboptimalKhr, vk.VkErrorOutOfDateKhr):
            self._window_size = None

    def _command(self, name):
        return vk.vkGetDeviceProcAddr(self._gpu.device, name)

    def _ask_surface(self, topic, *arguments):
        ask = vk.vkGetInstanceProcAddr(self._gpu.instance, f"vkGetPhysicalDeviceSurface{topic}KHR")
        return ask(self._gpu.physical_device, *arguments, self._surface)

    def _create_render_pass(self, objects):
        attachment = vk.VkAttachmentDescription(
            format=self._format,
            samples=vk.VK_SAMPLE_COUNT_1_BIT,
            loadOp=vk.VK_ATTACHMENT_LOAD_OP_CLEAR,
            storeOp=vk.VK_ATTACHMENT_STORE_OP_STORE,
            finalLayout=vk.VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
        )
        subpass = vk.VkSubpassDescription(
            pColorAttachments=[(0, vk.VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL)]
        )
        after_acquiring = vk.VkSubpassDependency(
            srcSubpass=0xFFFFFFFF,  # VK_SUBPASS_EXTERNAL
            srcStageMask=vk.VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
            dstStageMask=vk.VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
            dstAccessMask=vk.VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
        )
        return objects.create(
            "RenderPass",
            pAttachments=[attachment],
            pSubpasses=[subpass],
            pDependencies=[after_acquiring],
        )

    def _rebuild(self):
        vk.vkQueueWaitIdle(self._gpu.queue)
        self._sized.close()
        self._window_size = None
        window_size = glfw.get_framebuffer_size(self._window)
        allowed = self._ask_surface("Capabilities")
        self.extent = allowed.currentExtent.width, allowed.currentExtent.height
        if self.extent[0] == _ANY_SIZE:
            most = allowed.maxImageExtent
            self.extent = min(window_size[0], most.width), min(window_size[1], most.height)
        if 0 in self.extent:  # minimised
            return
        count, alphas = allowed.minImageCount + 1, allowed.supportedCompositeAlpha
        info = vk.VkSwapchainCreateInfoKHR(
            surface=self._surface,
            minImageCount=min(count, allowed.maxImageCount or count),
            imageFormat=self._format,
            imageColorSpace=self._color_space,
            imageExtent=self.extent,
            imageArrayLayers=1,
            imageUsage=vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
            preTransform=allowed.currentTransform,
            compositeAlpha=alphas & -alphas,  # the lowest bit, which is OPAQUE if that is offered
            presentMode=vk.VK_PRESENT_MODE_FIFO_KHR,
            clipped=True,
        )
        device = self._gpu.device
        self._handle = self._command("vkCreateSwapchainKHR")(device, info, None)
        self._sized.on_close(self._command("vkDestroySwapchainKHR"), device, self._handle, None)
        images = self._command("vkGetSwapchainImagesKHR")(device, self._handle)
        self._targets = [self._create_target(index, image) for index, image in enumerate(images)]
        self._window_size = window_size

    def _create_target(self, index, image):
        view = self._sized.create(
            "ImageView",
            image=image,
            viewType=vk.VK_IMAGE_VIEW_TYPE_2D,
            format=self._format,
            subresourceRange=(vk.VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1),
        )
        framebuffer = self._sized.create(
            "Framebuffer",
            renderPass=self.render_pass,
            pAttachments=[view],
            width=self.extent[0],
            height=self.extent[1],
            layers=1,
        )
        return Target(index, framebuffer, self._sized.create("Semaphore"))
