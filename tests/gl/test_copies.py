"""Copies from the window and from framebuffer objects, and glReadPixels."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import *

from gltex_vk.GL import *


def attach(name, target=T2D, level=0, point=GL_COLOR_ATTACHMENT0):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, point, target, name, level)


def read_pixels(x, y, width, height):
    return glReadPixels(x, y, width, height, *RGBA8, np.empty((height, width, 4), np.uint8))


def test_each_copy_call_stays_on_the_device(ctx, rng):
    ctx.load_framebuffer(window := noise(rng, 12, 16))
    volume = define(noise(rng, 3, 4, 4), target=GL_TEXTURE_3D)
    with counting(ctx) as grew:
        glCopyTexImage1DEXT(GL_TEXTURE_1D, 0, GL_RGBA8, 2, 3, 6, 1)
        glCopyTexSubImage1DEXT(GL_TEXTURE_1D, 0, -1, 9, 9, 2)
        glCopyTexImage2DEXT(T2D, 0, GL_LUMINANCE8_ALPHA8, 1, 2, 5, 4, 0)
        glCopyTexSubImage2DEXT(T2D, 0, 3, 1, 10, 10, 2, 2)
        glCopyTexSubImage3DEXT(GL_TEXTURE_3D, 0, 1, 2, 1, 5, 6, 3, 2)
    assert grew["submits"] == grew["bytes_downloaded"] == 0
    assert_array_equal(read(GL_TEXTURE_1D)[0], [*window[9, 9:11], *window[3, 4:8]])
    flat = window[2:6, 1:6].copy()
    flat[1:3, 3:5] = window[10:, 10:12]
    assert_array_equal(read(format=GL_LUMINANCE_ALPHA), flat[..., [0, 3]])
    volume[1, 2:, 1:] = window[6:8, 5:8]
    assert_array_equal(read(GL_TEXTURE_3D), volume)


@pytest.mark.parametrize("corner", [(-3, -2), (5, 6), (-(2**31), 0), (2**31 - 1, 2**31 - 1)])
def test_pixels_outside_the_window_are_zero(ctx, rng, corner):
    ctx.load_framebuffer(window := noise(rng, 8, 8))
    x, y = np.clip(corner, -16, 16) + 16
    expected = np.pad(window, ((16, 16), (16, 16), (0, 0)))[y : y + 6, x : x + 6]
    define(noise(rng, 6, 6))
    glCopyTexSubImage2D(T2D, 0, 0, 0, *corner, 6, 6)
    assert_array_equal(read(), expected)
    assert_array_equal(read_pixels(*corner, 6, 6), expected)


def test_read_buffer_and_a_window_without_alpha(ctx):
    ctx.load_framebuffer([[[1, 2, 3]]], buffer=GL_FRONT)
    ctx.load_framebuffer([[[0.5, 2.0, -1.0, 0.25]]])
    assert glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT).ravel().tolist() == [0.5, 1, 0, 0.25]
    glReadBuffer(GL_FRONT)
    assert glReadPixels(0, 0, 1, 1, *RGBA8) == bytes([1, 2, 3, 255])
    assert (glGetIntegerv(GL_RED_BITS), glGetIntegerv(GL_ALPHA_BITS)) == (8, 0)
    with refused(GL_INVALID_OPERATION):
        glReadBuffer(GL_AUX0)
    glReadBuffer(GL_NONE)
    with refused(GL_INVALID_OPERATION):
        read_pixels(0, 0, 1, 1)
    with pytest.raises(ValueError, match=r"^load_framebuffer: color has shape \(2, 2\)"):
        ctx.load_framebuffer(np.zeros((2, 2)))


def test_depth_is_copied_from_the_depth_buffer(ctx, rng):
    ctx.load_framebuffer(noise(rng, 1, 2))
    with refused(GL_INVALID_OPERATION, match="no depth buffer"):
        glCopyTexImage2D(T2D, 0, GL_DEPTH_COMPONENT16, 0, 0, 2, 1, 0)
    ctx.load_framebuffer(noise(rng, 1, 2), depth=[[0.25, 1.0]])
    glCopyTexImage2D(T2D, 0, GL_DEPTH_COMPONENT16, 0, 0, 2, 1, 0)
    assert read(T2D, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT).ravel().tolist() == [16384, 65535]


def test_interlaced_copies_read_consecutive_rows_and_ignore_pixel_store(ctx, rng):
    ctx.load_framebuffer(window := noise(rng, 8, 4))
    texels = define(noise(rng, 8, 4))
    glEnable(GL_INTERLACE_SGIX)
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1)
    glCopyTexSubImage2D(T2D, 0, 0, 1, 0, 2, 4, 4)
    texels[1::2] = window[2:6]
    assert_array_equal(read(), texels)
    assert_array_equal(read_pixels(0, 0, 4, 8), window)
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 4, 3, 0)
    assert_array_equal(read()[::2], window[:3])


@pytest.mark.parametrize("cap", [GL_INTERLACE_READ_INGR, GL_INTERLACE_READ_OML])
def test_interlaced_reads_take_every_other_row(ctx, rng, cap):
    ctx.load_framebuffer(window := noise(rng, 8, 4))
    texels = define(noise(rng, 8, 4))
    glEnable(cap)
    assert_array_equal(read_pixels(0, 1, 4, 4), window[1::2])
    glEnable(GL_INTERLACE_OML)
    glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 1, 4, 4)
    texels[::2] = window[1::2]
    assert_array_equal(read(), texels)


def test_attachments(ctx, rng):
    glBindTexture(T2D, 1)
    bordered = define(noise(rng, 6, 6), level=1, border=1)
    attach(1, level=1)
    assert_array_equal(read_pixels(0, 0, 4, 4), bordered[1:-1, 1:-1])
    assert not read_pixels(-1, -1, 6, 1).any()
    for name, target, shape in (
        (2, GL_TEXTURE_2D_ARRAY, (3, 1, 4)),
        (3, GL_TEXTURE_1D_ARRAY, (3, 4)),
    ):
        glBindTexture(target, name)
        layers = define(noise(rng, *shape), target=target)
        glFramebufferTextureLayer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, name, 0, 2)
        glReadBuffer(GL_COLOR_ATTACHMENT1)
        assert_array_equal(read_pixels(0, 0, 4, 1).ravel(), layers[2].ravel())
    glDeleteTextures([1, 3])
    assert glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
    with refused(GL_INVALID_FRAMEBUFFER_OPERATION):
        read_pixels(0, 0, 1, 1)
    glDeleteFramebuffers(1, [1])
    assert glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING) == 0


def test_a_copy_within_one_image_reads_the_old_texels(ctx, rng):
    glBindTexture(T2D, 1)
    texels = define(noise(rng, 40, 100))
    attach(1)
    glCopyTexSubImage2D(T2D, 0, 3, 2, 0, 0, 90, 30)
    texels[2:32, 3:93] = texels[:30, :90].copy()
    assert_array_equal(read(), texels)
    glCopyTexImage2D(T2D, 0, GL_RGBA8, -1, 0, 100, 40, 0)
    assert_array_equal(read(), np.pad(texels[:, :-1], ((0, 0), (1, 0), (0, 0))))


def test_a_bitmap_cannot_be_read_for_want_of_an_index_buffer(ctx):
    with refused(GL_INVALID_OPERATION, "not colour indices"):
        glReadPixels(0, 0, 1, 1, GL_COLOR_INDEX, GL_BITMAP)
