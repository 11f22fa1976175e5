"""Our own device can reach a window wherever the driver can, and needs no display."""

import pytest
from support import strict_device
from support.calls import *
from support.process import python

from gltex_vk import Context
from gltex_vk._vulkan.core.api import NULL, fn
from gltex_vk._vulkan.core.surfaces import surface_extensions

SURFACE, XCB, WAYLAND = "VK_KHR_surface", "VK_KHR_xcb_surface", "VK_KHR_wayland_surface"
WINDOW_COMMANDS = """
    import os, vulkan
    from gltex_vk import Context
    from gltex_vk._vulkan.core.instance import instance
    from gltex_vk.GL import *
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR"):
        os.environ.pop(name, None)
    {first}
    with Context() as context:
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes(4))
        image = context.vulkan_image(0)
        print(
            bool(vulkan.lib.vkGetInstanceProcAddr(image.instance, b"vkCreateXcbSurfaceKHR")),
            bool(vulkan.lib.vkGetDeviceProcAddr(image.device, b"vkCreateSwapchainKHR")),
        )
"""


@pytest.mark.parametrize(
    ("first", "found"), [("", "True True\n"), ("instance(for_windows=False)", "False False\n")]
)
def test_window_commands_exist_unless_forgone_and_no_display_is_missed(first, found):
    done = python(WINDOW_COMMANDS.format(first=first))
    assert (done.stdout, done.stderr) == (found, "")


def test_a_device_without_swapchains_still_gives_images(rng):
    with strict_device.installed(), Context() as context:
        define(noise(rng, 2, 2))
        image = context.vulkan_image(0)
        assert fn.vkGetDeviceProcAddr(image.device, b"vkCreateSwapchainKHR") == NULL


def test_only_surfaces_that_are_offered_and_may_work_are_asked_for(monkeypatch):
    offered = {SURFACE, XCB, WAYLAND, "VK_KHR_display"}
    monkeypatch.delenv("XDG_RUNTIME_DIR", raising=False)
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    assert surface_extensions(offered) == {SURFACE, XCB}
    monkeypatch.setenv("XDG_RUNTIME_DIR", "/run/user/1000")
    assert surface_extensions(offered) == {SURFACE, XCB, WAYLAND}
    assert surface_extensions(offered - {SURFACE}) == set()
