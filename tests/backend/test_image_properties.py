"""The device is asked about each kind of image before one is made."""

import pytest
from numpy.testing import assert_array_equal
from support.calls import *

from gltex_vk._vulkan.core.api import fn, vk
from gltex_vk.GL import *


@pytest.fixture
def narrow(monkeypatch):
    """Allows 256 texels a row in the tilings given, and returns those of the images made."""

    def limit(*tilings):
        ask, create, made = fn.vkGetPhysicalDeviceImageFormatProperties, fn.vkCreateImage, []

        def answer(*arguments):
            result = ask(*arguments)
            if arguments[3] in tilings:
                arguments[-1].maxExtent.width = 256
            return result

        monkeypatch.setattr(fn, "vkGetPhysicalDeviceImageFormatProperties", answer)
        monkeypatch.setattr(
            fn, "vkCreateImage", lambda *call: (made.append(call[1].tiling), create(*call))[1]
        )
        return made

    return limit


def test_an_image_too_wide_for_linear_tiling_is_tiled(ctx, rng, narrow):
    made = narrow(vk.VK_IMAGE_TILING_LINEAR)
    texels = define(noise(rng, 601, 512))
    assert made == [vk.VK_IMAGE_TILING_OPTIMAL]
    assert_array_equal(read(), texels)


def test_an_image_that_the_format_cannot_have_is_out_of_memory(ctx, rng, narrow):
    before = define(noise(rng, 4, 4))
    made = narrow(vk.VK_IMAGE_TILING_LINEAR, vk.VK_IMAGE_TILING_OPTIMAL)
    with refused(GL_OUT_OF_MEMORY):
        define(noise(rng, 601, 512))
    assert made == []
    assert_array_equal(read(), before)
