"""Live interlaced video in a Vulkan window. Needs glfw, from the `examples` extra.

GL calls weave two 4:2:2 fields into a texture, and a renderer that knows no GL draws it.
Escape closes the window.
"""

import argparse
from contextlib import ExitStack, closing

import glfw
from vulkan_window.camera import FRAMES_PER_SECOND, HEIGHT, WIDTH, capture_field
from vulkan_window.device import create_device
from vulkan_window.renderer import Renderer

from gltex_vk import Context
from gltex_vk.GL import *


def open_window():
    if not glfw.init() or not glfw.vulkan_supported():
        raise SystemExit("This example needs a display and a Vulkan driver.")
    glfw.window_hint(glfw.CLIENT_API, glfw.NO_API)
    window = glfw.create_window(WIDTH, HEIGHT, "gltex-vk: interlaced video", None, None)
    if not window:
        raise SystemExit("The window could not be opened.")
    glfw.set_input_mode(window, glfw.STICKY_KEYS, True)  # so that no short press is missed
    return window


def weave(frame):
    """With interlace on, a field fills every other row, starting at row `parity`."""
    for parity in (0, 1):
        field = capture_field(2 * frame + parity)
        glTexSubImage2D(
            GL_TEXTURE_2D,
            0,
            0,
            parity,
            WIDTH,
            HEIGHT // 2,
            GL_YCRCB_422_SGIX,
            GL_UNSIGNED_BYTE,
            field,
        )


def play(window, context, texture, renderer):
    while not (glfw.window_should_close(window) or glfw.get_key(window, glfw.KEY_ESCAPE)):
        frame = int(glfw.get_time() * FRAMES_PER_SECOND)
        weave(frame)
        # No fence is needed: the update and the drawing go to one queue, in that order.
        renderer.draw(context.vulkan_image(texture))
        glfw.wait_events_timeout(max((frame + 1) / FRAMES_PER_SECOND - glfw.get_time(), 0.001))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--context-device",
        action="store_true",
        help="draw on the device that the context opens, and not on one of the renderer's",
    )
    options = parser.parse_args()
    with ExitStack() as stack:  # which closes everything in reverse order
        stack.callback(glfw.terminate)
        window = open_window()
        device = None if options.context_device else stack.enter_context(create_device())
        context = stack.enter_context(Context(device=device))

        glBindTexture(GL_TEXTURE_2D, texture := glGenTextures(1))
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
        glEnable(GL_INTERLACE_SGIX)

        # An image names its instance, device and queue just as a VulkanDevice does.
        gpu = device or context.vulkan_image(texture)
        play(window, context, texture, stack.enter_context(closing(Renderer(gpu, window))))


if __name__ == "__main__":
    main()
