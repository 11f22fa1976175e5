"""vulkan_image once a frame, while the renderer's earlier frames are still on the queue."""

import contextlib

import pytest
from numpy.testing import assert_array_equal
from support.calls import *
from support.renderer import ANYWHERE, PATIENCE_NS

from gltex_vk import Context
from gltex_vk._vulkan.core.api import fn, vk
from gltex_vk.GL import *


@pytest.fixture
def context(renderer):
    with Context(device=renderer.described()) as opened:
        yield opened


@contextlib.contextmanager
def behind_a_slow_frame(renderer):
    """A wait for the device would never end in here, so it fails the test."""
    poll = fn.vkWaitForFences
    with renderer.queue_held_up(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(fn, "vkWaitForFences", lambda *a: pytest.fail() if a[-1] else poll(*a))
        patch.setattr(fn, "vkQueueWaitIdle", lambda queue: pytest.fail())
        yield


def replace_texels(rng):
    texels = noise(rng, 8, 8)
    glTexSubImage2D(T2D, 0, 0, 0, 8, 8, *RGBA8, texels)
    return texels


def test_four_frames_are_queued_without_a_wait_and_each_sees_its_own_texels(renderer, context, rng):
    define(noise(rng, 8, 8))
    frames = []
    with behind_a_slow_frame(renderer):
        for _ in range(4):
            texels, image = replace_texels(rng), context.vulkan_image(0)
            assert fn.vkGetFenceStatus(image.device, image.fence) == vk.VK_NOT_READY
            frames.append((renderer.start_frame(image), texels))
    vk.vkWaitForFences(image.device, 1, [image.fence], True, PATIENCE_NS)
    for frame, texels in frames:
        assert_array_equal(frame(), texels)


def test_a_renderer_that_waits_for_the_fence_is_given_the_same_one(context, rng):
    define(noise(rng, 8, 8))
    image = context.vulkan_image(0)
    fence = image.fence
    for _ in range(3):
        vk.vkWaitForFences(image.device, 1, [fence], True, PATIENCE_NS)
        replace_texels(rng)
        assert context.vulkan_image(0).fence == fence


def test_a_dropped_image_outlives_the_frames_that_read_it(renderer, context, rng, monkeypatch):
    destroyed, destroy = [], fn.vkDestroyImage
    monkeypatch.setattr(fn, "vkDestroyImage", lambda *a: (destroyed.append(a[1]), destroy(*a)))
    glBindTexture(T2D, 1)
    texels, image = define(noise(rng, 8, 8)), context.vulkan_image(1)
    handle = image.image
    glFinish()  # so that only the renderer's work is left
    with behind_a_slow_frame(renderer):
        frame = renderer.start_frame(image)
        del image
        glDeleteTextures([1])
        assert context.stats.live_objects and handle not in destroyed
    glFinish()
    assert handle in destroyed
    assert_array_equal(frame(), texels)


def test_the_copy_follows_every_earlier_read_and_precedes_every_later(context, rng, monkeypatch):
    """A software device forgives a narrow barrier, so this reads the calls."""
    define(noise(rng, 8, 8))
    glGenerateMipmap(T2D)
    image, seen, record = context.vulkan_image(0), [], fn.vkCmdPipelineBarrier

    def noting(commands, before, after, *rest):
        if rest[-2] and (barrier := rest[-1]).image == image.image:
            accesses = barrier.srcAccessMask, barrier.dstAccessMask
            seen.append((before, after, *accesses, barrier.oldLayout, barrier.newLayout))
        record(commands, before, after, *rest)

    monkeypatch.setattr(fn, "vkCmdPipelineBarrier", noting)
    replace_texels(rng)
    context.vulkan_image(0)
    copy, write = vk.VK_PIPELINE_STAGE_TRANSFER_BIT, vk.VK_ACCESS_TRANSFER_WRITE_BIT
    target = vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
    assert seen == [
        (ANYWHERE, copy, 0, write, image.layout, target),
        (copy, ANYWHERE, write, vk.VK_ACCESS_SHADER_READ_BIT, target, image.layout),
    ]


def test_an_interrupted_call_is_made_good_by_the_next(renderer, context, rng, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    define(noise(rng, 8, 8))
    glGenerateMipmap(T2D)
    context.vulkan_image(0)
    texels = replace_texels(rng)
    glFlush()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(fn, "vkCmdCopyBufferToImage", interrupt)
        context.vulkan_image(0)
    assert_array_equal(renderer.start_frame(context.vulkan_image(0))(), texels)


@pytest.mark.parametrize("resizing", [False, True])
def test_a_long_video_piles_nothing_up(context, rng, monkeypatch, resizing):
    fences, create, destroy = [], fn.vkCreateFence, fn.vkDestroyFence
    monkeypatch.setattr(fn, "vkCreateFence", lambda *a: fences.append(1) or create(*a))
    monkeypatch.setattr(fn, "vkDestroyFence", lambda *a: fences.append(-1) or destroy(*a))
    before = context.stats
    for frame in range(100):
        define(noise(rng, 8, 8 + frame * resizing))
        context.vulkan_image(0)
    after = context.stats
    assert after.submits - before.submits == 100
    # At most five frames' worth: a texture, a buffer, an image and a fence each.
    assert after.live_objects - before.live_objects <= 18 and sum(fences) <= 6
