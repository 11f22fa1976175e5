"""Vulkan objects that are destroyed together."""

from contextlib import ExitStack

import vulkan as vk


class Objects:
    """`close` destroys them, newest first. More may be made afterwards."""

    def __init__(self, device):
        self.device = device
        stack = ExitStack()
        self.on_close, self.close = stack.callback, stack.close

    def create(self, kind, **fields):
        """Call vkCreate<kind> with these fields of its Vk<kind>CreateInfo."""
        info = getattr(vk, f"Vk{kind}CreateInfo")(**fields)
        handle = getattr(vk, f"vkCreate{kind}")(self.device, info, None)
        self.on_close(getattr(vk, f"vkDestroy{kind}"), self.device, handle, None)
        return handle
