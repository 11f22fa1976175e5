"""Reading many rows back, to the client or to a pixel buffer."""

import ctypes

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import *

from gltex_vk._vulkan.core.api import fn
from gltex_vk._vulkan.recording.host import HostAccess
from gltex_vk.GL import *


@pytest.mark.parametrize(("x", "y", "width"), [(0, 0, 320), (3, 5, 301), (-2, 0, 320)])
def test_a_converted_read_sees_the_last_upload(ctx, rng, x, y, width):
    texels = define(noise(rng, 300, 320))
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    name = glGenTextures(1)
    glBindTexture(T2D, name)
    glTexImage2D(T2D, 0, GL_RGBA8, 320, 300, 0, *RGBA8, None)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, name, 0)
    glTexSubImage2D(T2D, 0, 0, 0, 320, 200, *RGBA8, texels)
    pixels = np.empty((290, width, 4), np.uint8)
    glReadPixels(x, y, width, 290, GL_BGRA, GL_UNSIGNED_BYTE, pixels)
    texels[200:] = 0
    padded = np.pad(texels, ((0, 0), (2, 0), (0, 0)))
    assert_array_equal(pixels, padded[y : y + 290, x + 2 : x + 2 + width][..., [2, 1, 0, 3]])


def test_the_next_piece_is_sent_before_the_last_is_waited_for(ctx, rng, monkeypatch):
    texels = define(noise(rng, 1500, 1500))
    glFinish()
    before, sent, deliver = ctx.stats.submits, [], HostAccess.deliver_rows

    def noting_submits(*arguments):
        sent.append(ctx.stats.submits - before)
        deliver(*arguments)

    monkeypatch.setattr(HostAccess, "deliver_rows", noting_submits)
    assert_array_equal(read(), texels)
    assert len(sent) > 2 and sent == [*range(2, len(sent) + 1), len(sent)]


@pytest.mark.parametrize(("format", "channels"), [(GL_RGB, 3), (GL_RED, 1), (GL_RGBA, 4)])
@pytest.mark.parametrize(("width", "row_length", "start"), [(1, 1, 3), (37, 37, 1), (37, 41, 6)])
def test_rows_of_any_width_reach_a_buffer_without_a_region_each_on_a_gpu(
    ctx, rng, strict, monkeypatch, format, channels, width, row_length, start
):
    texels = define(noise(rng, 2, 50, width), target=GL_TEXTURE_3D)
    expected = rng.integers(0, 256, start + 100 * row_length * channels + 5, np.uint8)
    glBindBuffer(GL_PIXEL_PACK_BUFFER, glGenBuffers(1))
    glBufferData(GL_PIXEL_PACK_BUFFER, expected.size, expected, GL_STREAM_READ)
    set_store("PACK", {"ALIGNMENT": 1, "ROW_LENGTH": row_length})
    regions, copy = [], fn.vkCmdCopyBuffer
    monkeypatch.setattr(fn, "vkCmdCopyBuffer", lambda *a: (regions.append(a[3]), copy(*a)))
    glGetTexImage(GL_TEXTURE_3D, 0, format, GL_UNSIGNED_BYTE, ctypes.c_void_p(start))
    assert regions == ([] if strict else [100])
    expected[start:-5].reshape(2, 50, row_length, channels)[:, :, :width] = texels[..., :channels]
    found = glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, expected.size)
    assert_array_equal(found, expected)
