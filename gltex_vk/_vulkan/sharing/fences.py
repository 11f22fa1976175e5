"""The fences that tell a renderer when an image is ready."""

from contextlib import ExitStack

from ..core.api import NULL, Handle, check, ffi, fn, vk
from ..core.device import Device


class ReadyFences:
    """A pending fence cannot be reset. Rather than wait for it, an image takes another."""

    def __init__(self, device: Device, scope: ExitStack) -> None:
        self._device = device
        self._scope = scope
        self._fences: list[Handle] = []  # the most recently used is first

    def after_submitted_work(self) -> Handle:
        """A fence that signals once all that is on the queue now has completed."""
        device, fence = self._device, self._unsignalled()
        self._fences.insert(0, fence)
        with device.queue_lock:
            check(fn.vkQueueSubmit(device.queue, 0, NULL, fence), "signal a fence")
        return fence

    def _unsignalled(self) -> Handle:
        device = self._device.handle
        for fence in self._fences:
            status = fn.vkGetFenceStatus(device, fence)
            check(status, "read a fence")
            if status == vk.VK_SUCCESS:
                check(fn.vkResetFences(device, 1, ffi.new("VkFence*", fence)), "reset a fence")
                self._fences.remove(fence)
                return fence
        return self._device.create("Fence", vk.VkFenceCreateInfo(), self._scope)
