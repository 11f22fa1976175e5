"""Drawing a VulkanImage in a window, with two frames in flight."""

import itertools
from typing import Any, NamedTuple

import vulkan as vk

from .objects import Objects
from .pipeline import create_pipeline
from .swapchain import FOREVER, Swapchain

_FRAMES_IN_FLIGHT = 2
_TEXTURE = vk.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
_GRAPHICS = vk.VK_PIPELINE_BIND_POINT_GRAPHICS


class _Frame(NamedTuple):
    commands: Any
    descriptors: Any
    acquired: Any  # a semaphore
    finished: Any  # a fence


def _fitted(picture, window):
    """The largest viewport of the picture's shape, in the middle of the window."""
    scale = min(window[0] / picture[0], window[1] / picture[1])
    width, height = scale * picture[0], scale * picture[1]
    return (window[0] - width) // 2, (window[1] - height) // 2, width, height, 0.0, 1.0


class Renderer:
    def __init__(self, gpu, window):
        """`gpu` has an instance, physical_device, device, queue and queue_family."""
        self._gpu = gpu
        self._objects = objects = Objects(gpu.device)
        try:
            self._swapchain = Swapchain(gpu, window, objects)
            binding = (0, _TEXTURE, 1, vk.VK_SHADER_STAGE_FRAGMENT_BIT)
            set_layout = objects.create("DescriptorSetLayout", pBindings=[binding])
            self._layout = objects.create("PipelineLayout", pSetLayouts=[set_layout])
            self._pipeline = create_pipeline(objects, self._layout, self._swapchain.render_pass)
            self._sampler = objects.create(
                "Sampler",
                magFilter=vk.VK_FILTER_LINEAR,
                minFilter=vk.VK_FILTER_LINEAR,
                addressModeU=vk.VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                addressModeV=vk.VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
            )
            frames = [self._create_frame(objects, set_layout) for _ in range(_FRAMES_IN_FLIGHT)]
            self._frames = itertools.cycle(frames)
        except BaseException:
            objects.close()
            raise

    def close(self):
        vk.vkQueueWaitIdle(self._gpu.queue)
        self._objects.close()

    def draw(self, image):
        device, frame = self._gpu.device, next(self._frames)
        vk.vkWaitForFences(device, 1, [frame.finished], True, FOREVER)
        target = self._swapchain.acquire(frame.acquired)
        if target is None:
            return
        # Written each time, since a texture that changes its size or format gets a new view.
        write = vk.VkWriteDescriptorSet(
            dstSet=frame.descriptors,
            descriptorCount=1,
            descriptorType=_TEXTURE,
            pImageInfo=[(self._sampler, image.view, image.layout)],
        )
        vk.vkUpdateDescriptorSets(device, 1, [write], 0, None)
        self._record(frame, target, image)
        submission = vk.VkSubmitInfo(
            pWaitSemaphores=[frame.acquired],
            pWaitDstStageMask=[vk.VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT],
            pCommandBuffers=[frame.commands],
            pSignalSemaphores=[target.drawn],
        )
        vk.vkResetFences(device, 1, [frame.finished])
        vk.vkQueueSubmit(self._gpu.queue, 1, [submission], frame.finished)
        self._swapchain.present(target)

    def _create_frame(self, objects, set_layout):
        command_pool = objects.create(
            "CommandPool",
            flags=vk.VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
            queueFamilyIndex=self._gpu.queue_family,
        )
        commands = vk.VkCommandBufferAllocateInfo(commandPool=command_pool, commandBufferCount=1)
        set_pool = objects.create("DescriptorPool", maxSets=1, pPoolSizes=[(_TEXTURE, 1)])
        sets = vk.VkDescriptorSetAllocateInfo(descriptorPool=set_pool, pSetLayouts=[set_layout])
        return _Frame(
            vk.vkAllocateCommandBuffers(objects.device, commands)[0],
            vk.vkAllocateDescriptorSets(objects.device, sets)[0],
            objects.create("Semaphore"),
            objects.create("Fence", flags=vk.VK_FENCE_CREATE_SIGNALED_BIT),
        )

    def _record(self, frame, target, image):
        commands, extent = frame.commands, self._swapchain.extent
        whole_window = ((0, 0), extent)
        black = vk.VkClearValue(color=vk.VkClearColorValue(float32=[0, 0, 0, 1]))
        begin = vk.VkRenderPassBeginInfo(
            renderPass=self._swapchain.render_pass,
            framebuffer=target.framebuffer,
            renderArea=whole_window,
            pClearValues=[black],
        )
        vk.vkBeginCommandBuffer(commands, vk.VkCommandBufferBeginInfo())
        vk.vkCmdBeginRenderPass(commands, begin, vk.VK_SUBPASS_CONTENTS_INLINE)
        vk.vkCmdBindPipeline(commands, _GRAPHICS, self._pipeline)
        vk.vkCmdBindDescriptorSets(
            commands, _GRAPHICS, self._layout, 0, 1, [frame.descriptors], 0, None
        )
        vk.vkCmdSetViewport(commands, 0, 1, [_fitted(image.extent, extent)])
        vk.vkCmdSetScissor(commands, 0, 1, [whole_window])
        vk.vkCmdDraw(commands, 3, 1, 0, 0)
        vk.vkCmdEndRenderPass(commands)
        vk.vkEndCommandBuffer(commands)
