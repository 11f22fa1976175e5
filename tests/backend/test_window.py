"""examples/vulkan_renderer.py, seen on an X screen and watched by the validation layer."""

import os
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from support.process import ROOT, python, run
from support.x_screen import x_screen

EXAMPLE = ROOT / "examples/vulkan_renderer.py"
VALIDATION = {
    "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
    "VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
}
# White, yellow, cyan, green, magenta, red, blue and grey.
BARS = [(255, 255, 255), (255, 255, 0), (0, 255, 255), (0, 255, 0)]
BARS += [(255, 0, 255), (255, 0, 0), (0, 0, 255), (128, 128, 128)]
HUNG_AFTER = 120  # seconds


def shown_on(screen):
    return VALIDATION | {"DISPLAY": screen.name, "XDG_SESSION_TYPE": "x11", "WAYLAND_DISPLAY": ""}


def near(pixels, expected):
    return (abs(pixels - np.array(expected)) <= 3).all()


def has_bars(row, left=0, width=720):
    return near(row[left + width // 16 : left + width : width // 8], BARS)


def lamps_are_woven(picture):
    """The frame has 486 rows and GL counts from the bottom, so field 0 has the odd ones here."""
    first, second = picture[400:460, 180:300], picture[400:460, 540:660]
    lit, dark = (first[1::2], second[0::2]), (first[0::2], second[1::2])
    return near(np.array(lit), 255) and near(np.array(dark), 0)


def ball(row):
    """The middle of the orange pixels."""
    return np.flatnonzero(row[:720, 0] > 200).mean()


@pytest.mark.parametrize("options", [[], ["--context-device"]], ids=["adopted", "the context's"])
def test_the_window_shows_moving_woven_video_and_resizes_and_closes(options, tmp_path):
    def until(condition):
        deadline = time.monotonic() + HUNG_AFTER
        while not condition(picture := screen.grab()):
            assert example.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        return picture

    def whole(picture):
        return has_bars(picture[20]) and lamps_are_woven(picture)

    log = tmp_path / "log"
    with x_screen(800, 600) as screen, log.open("w") as output:
        command, env = [sys.executable, EXAMPLE, *options], os.environ | shown_on(screen)
        with subprocess.Popen(command, env=env, stdout=output, stderr=output) as example:
            try:
                start = ball(until(whole)[300])
                until(lambda picture: whole(picture) and abs(ball(picture[300]) - start) > 16)
                # The fields are of two moments, between which the ball moves 8 pixels.
                until(lambda picture: 7 < abs(ball(picture[300]) - ball(picture[301])) < 9)
                libraries = [part.path for part in psutil.Process(example.pid).memory_maps()]
                assert any("VkLayer_khronos_validation" in path for path in libraries)

                window = screen.window("gltex-vk: interlaced video")
                screen.resize(window, 560, 243)  # half the size, with 100 pixels on each side
                until(lambda picture: has_bars(picture[10], 100, 360) and near(picture[10, :99], 0))
                screen.resize(window, 720, 486)
                until(whole)
                screen.ask_to_close(window)
                example.wait(HUNG_AFTER)
            finally:
                example.kill()
    assert (example.returncode, log.read_text()) == (0, "")


def test_a_swapchain_that_is_out_of_date_or_suboptimal_is_replaced():
    script = """
        import collections, glfw, vulkan as vk, vulkan_renderer
        calls, find = collections.Counter(), vk.vkGetDeviceProcAddr
        faults = {
            ("vkAcquireNextImageKHR", 2): vk.VkErrorOutOfDateKhr,
            ("vkAcquireNextImageKHR", 4): vk.VkSuboptimalKhr,
            ("vkQueuePresentKHR", 5): vk.VkErrorOutOfDateKhr,
            ("vkQueuePresentKHR", 7): vk.VkSuboptimalKhr,
        }
        def faulty(device, name):
            def command(*arguments):
                calls[name] += 1
                fault = faults.get((name, calls[name]))
                if (name, fault) != ("vkAcquireNextImageKHR", vk.VkErrorOutOfDateKhr):
                    result = find(device, name)(*arguments)
                if fault:
                    raise fault
                return result
            return command
        vk.vkGetDeviceProcAddr = faulty
        glfw.window_should_close = lambda window: calls["vkQueuePresentKHR"] == 9
        vulkan_renderer.main()
        print(calls["vkCreateSwapchainKHR"], calls["vkDestroySwapchainKHR"])
    """
    with x_screen(800, 600) as screen:
        done = python(script, cwd=EXAMPLE.parent, env=shown_on(screen))
    assert (done.returncode, done.stdout, done.stderr) == (0, "5 5\n", "")


def test_without_a_display_the_example_says_so():
    done = run(sys.executable, EXAMPLE, env={"DISPLAY": "", "XDG_SESSION_TYPE": "x11"})
    assert done.returncode == 1 and done.stderr.endswith("needs a display and a Vulkan driver.\n")
