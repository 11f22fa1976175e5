"""The queues of small uploads and copies, and the pool of images behind them."""

import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import *

from gltex_vk import Context
from gltex_vk._vulkan.core.api import fn
from gltex_vk._vulkan.kernels import general_kernel
from gltex_vk.GL import *

BGRA8 = (GL_BGRA, GL_UNSIGNED_BYTE)
RGB8 = (GL_RGB, GL_UNSIGNED_BYTE)


def work(grew):
    return grew["dispatches"] + grew["copies"]


def textures(rng, count, side):
    made = {}
    for name in np.atleast_1d(glGenTextures(count)).tolist():
        glBindTexture(T2D, name)
        made[name] = noise(rng, side, side)
        define(made[name])
    glFinish()
    return made


def test_patches_to_many_textures_in_many_formats_land_in_order(ctx, rng):
    made = textures(rng, 4, 48)
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    with counting(ctx) as grew:
        for _ in range(600):
            name = list(made)[rng.integers(4)]
            (x, y), (width, height) = rng.integers(0, 40, 2), rng.integers(1, 9, 2)
            patch = noise(rng, height, width)
            pair, order = [(RGBA8, [0, 1, 2, 3]), (BGRA8, [2, 1, 0, 3]), (RGB8, [0, 1, 2])][x % 3]
            glBindTexture(T2D, name)
            glTexSubImage2D(T2D, 0, x, y, width, height, *pair, patch[..., order].copy())
            patch[..., len(order) :] = 255
            made[name][y : y + height, x : x + width] = patch
        glFinish()
    assert grew["submits"] == 1
    for name, texels in made.items():
        glBindTexture(T2D, name)
        assert_array_equal(read(), texels)


def test_changing_texture_does_not_end_a_merge(ctx, rng):
    made = textures(rng, 4, 64)
    with counting(ctx) as grew:
        for row, column in np.ndindex(8, 8):
            for name in made:
                glBindTexture(T2D, name)
                glTexSubImage2D(T2D, 0, 8 * column, 8 * row, 8, 8, *RGBA8, bytes(256))
        glFinish()
    assert work(grew) == 4 and grew["barriers"] <= 5


def test_a_mip_chain_is_converted_by_one_dispatch(ctx, rng):
    levels = [noise(rng, 32 >> level, 32 >> level) for level in range(6)]
    with counting(ctx) as grew:
        for number, texels in enumerate(levels):
            glTexImage2D(T2D, number, GL_RGBA8, *texels.shape[:2], 0, *BGRA8, texels)
        glFinish()
    assert grew["dispatches"] == 1
    for number, texels in enumerate(levels):
        assert_array_equal(glGetTexImage(T2D, number, *BGRA8, np.empty_like(texels)), texels)


def test_an_overwritten_upload_is_dropped(ctx):
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 8, 0, *RGBA8, bytes(32))
    glFinish()
    with counting(ctx) as grew:
        for value in range(200):
            glTexSubImage1D(GL_TEXTURE_1D, 0, 2, 4, *RGBA8, bytes([value]) * 16)
        glFinish()
    assert work(grew) == 1
    texels = glGetTexImage(GL_TEXTURE_1D, 0, *RGBA8, np.empty((8, 4), np.uint8))
    assert texels[:, 0].tolist() == [0, 0, 199, 199, 199, 199, 0, 0]


def test_an_overwritten_copy_is_dropped(ctx, rng):
    source = noise(rng, 32, 32)
    ctx.load_framebuffer(source)
    define(noise(rng, 8, 8))
    glFinish()
    with counting(ctx) as grew:
        for corner in range(20):
            glCopyTexSubImage2D(T2D, 0, 0, 0, corner, corner, 8, 8)
        glFinish()
    assert work(grew) == 1
    assert_array_equal(read(), source[19:27, 19:27])


def test_a_queued_upload_keeps_the_scale_of_its_time(ctx):
    define(np.zeros((1, 3, 4), np.uint8))
    for x, scale in enumerate((2, 3, 4)):
        glPixelTransferf(GL_RED_SCALE, scale)
        for _ in range(2):
            glTexSubImage2D(T2D, 0, x, 0, 1, 1, *RGBA8, (10, 0, 0, 0))
    glPixelTransferf(GL_RED_SCALE, 1)
    assert read()[0, :, 0].tolist() == [20, 30, 40]


def test_a_pooled_image_shows_nothing_of_its_last_texture(ctx, rng):
    glDeleteTextures(list(textures(rng, 2, 16)))
    glFinish()
    glTexImage2D(T2D, 0, GL_RGBA8, 16, 16, 0, *RGBA8, None)
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *RGBA8, (7, 0, 0, 0))
    assert read().sum() == 7


@pytest.mark.parametrize("rows", [4, 243])
def test_a_field_with_matching_bits_goes_by_shader_on_a_gpu(ctx, rng, strict, rows):
    texels, field = noise(rng, 2 * rows, 128), noise(rng, rows, 128)
    define(texels)
    glFinish()
    glEnable(GL_INTERLACE_SGIX)
    with counting(ctx) as grew:
        glTexSubImage2D(T2D, 0, 0, 0, 128, rows, *RGBA8, field)
        glFinish()
    assert (grew["copies"] == 0) == (bool(strict) or rows == 4)
    texels[::2] = field
    assert_array_equal(read(), texels)


def test_a_colour_mask_applies_to_an_upload_like_the_last(ctx):
    define(np.zeros((1, 2, 4), np.uint8))
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *RGBA8, (2, 2, 2, 2))
    glTextureColorMaskSGIS(1, 0, 0, 0)
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *RGBA8, (9, 9, 9, 9))
    assert read()[0, 0].tolist() == [9, 2, 2, 2]


def test_a_queued_copy_reads_zeros_from_a_texture_that_is_filled_later(ctx, rng):
    glDeleteTextures(list(textures(rng, 1, 300)))
    (target,) = textures(rng, 1, 8)
    source = glGenTextures(1)
    glBindTexture(T2D, source)
    glTexImage2D(T2D, 0, GL_RGBA8, 300, 300, 0, *RGBA8, None)
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, source, 0)
    glBindTexture(T2D, target)
    glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 0, 8, 8)
    glBindTexture(T2D, source)
    glTexSubImage2D(T2D, 0, 0, 0, 300, 300, *RGBA8, noise(rng, 300, 300))
    glBindTexture(T2D, target)
    assert not read().any()


def test_the_pool_does_not_keep_many_blocks_of_memory():
    with Context() as ctx:  # of its own, as other tests leave spare blocks
        start, names = ctx.stats.device_bytes, glGenTextures(64)
        for number, name in enumerate(names):
            glBindTexture(T2D, name)
            side = 200 + number if number % 2 else 1400
            glTexImage2D(T2D, 0, GL_RGBA8, side, side, 0, *RGBA8, None)
        assert ctx.stats.device_bytes - start > 192 << 20
        glDeleteTextures(names)
        glFinish()
        assert ctx.stats.device_bytes - start <= 128 << 20


def test_a_row_and_a_column_do_not_make_every_tile_a_large_square(ctx, rng, monkeypatch):
    define(np.zeros((1024, 1024, 4), np.uint8))
    glFinish()
    groups, dispatch = [], fn.vkCmdDispatch
    monkeypatch.setattr(
        fn, "vkCmdDispatch", lambda *call: (groups.append(math.prod(call[1:])), dispatch(*call))
    )
    places = [(0, 0, 1024, 1), (0, 8, 1, 1016), *((8 + 8 * i, 8, 4, 4) for i in range(100))]
    for place in places:
        glTexSubImage2D(T2D, 0, *place, *BGRA8, bytes([1]) * 4096)
    assert read().sum() == 4 * (1024 + 1016 + 1600)
    assert 0 < sum(groups) < 2000


def test_copies_to_separate_places_are_one_command(ctx, rng):
    source = noise(rng, 64, 64)
    ctx.load_framebuffer(source)
    define(noise(rng, 64, 64))
    glFinish()
    with counting(ctx) as grew:
        for row, column in np.ndindex(8, 8):
            glCopyTexSubImage2D(T2D, 0, 8 * column, 8 * row, 8 * column, 8 * row, 8, 8)
        glFinish()
    assert work(grew) == 1
    assert_array_equal(read(), source)


def test_overlapping_copies_from_several_textures_land_in_order(ctx, rng):
    made = textures(rng, 3, 32)
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    for _ in range(300):
        source, target = rng.choice(list(made), 2).tolist()
        x, y, to_x, to_y, width, height = (*rng.integers(0, 24, 4), *rng.integers(1, 9, 2))
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, source, 0)
        glBindTexture(T2D, target)
        glCopyTexSubImage2D(T2D, 0, to_x, to_y, x, y, width, height)
        patch = made[source][y : y + height, x : x + width].copy()
        made[target][to_y : to_y + height, to_x : to_x + width] = patch
    for name, texels in made.items():
        glBindTexture(T2D, name)
        assert_array_equal(read(), texels)


def test_a_copy_like_the_last_is_still_checked_and_sees_every_change(ctx):
    def copied(x=0):
        glCopyTexSubImage2D(T2D, 0, 0, 0, x, 0, 2, 1)
        return read()[0, :2].tolist()

    ctx.load_framebuffer(np.full((2, 2, 4), 8, np.uint8))
    define(np.zeros((2, 2, 4), np.uint8))
    assert copied() == copied() == [[8] * 4] * 2
    assert copied(1) == [[8] * 4, [0] * 4]
    with pytest.raises(GLError, match="xoffset 1"):
        glCopyTexSubImage2D(T2D, 0, 1, 0, 0, 0, 2, 1)
    ctx.load_framebuffer(np.full((2, 2, 3), 5, np.uint8))
    assert copied() == [[5, 5, 5, 255]] * 2
    define(np.zeros((2, 2, 4), np.uint8), GL_RGBA16)
    assert copied() == [[5, 5, 5, 255]] * 2
    define(np.zeros((2, 2, 4), np.uint8))
    glReadBuffer(GL_NONE)
    with pytest.raises(GLError, match="no colour buffer"):
        copied()


def test_first_uploads_share_a_pipeline_until_a_format_is_much_used(rng, monkeypatch):
    monkeypatch.setattr(general_kernel, "PIXELS_BEFORE_SPECIALISING", 1000)
    texels = noise(rng, 16, 16)
    with Context() as ctx:
        for level, pair in enumerate((RGB8, (GL_RGB, GL_UNSIGNED_SHORT_5_6_5), BGRA8)):
            glTexImage2D(T2D, level, GL_RGBA8, 16, 16, 0, *pair, texels.tobytes())
        assert_array_equal(read(level=2), texels[..., [2, 1, 0, 3]])
        assert ctx.stats.pipelines == 1
        for _ in range(3):
            glTexSubImage2D(T2D, 0, 0, 0, 16, 16, *BGRA8, texels)
        assert_array_equal(read(), texels[..., [2, 1, 0, 3]])
        assert ctx.stats.pipelines == 2


@pytest.mark.parametrize("type", [GL_UNSIGNED_SHORT, GL_UNSIGNED_INT])
def test_swapped_bytes_are_read_by_either_kernel(ctx, either_kernel, rng, type):
    dtype = np.dtype(np.uint16 if type == GL_UNSIGNED_SHORT else np.uint32)
    codes = rng.integers(0, 65536, (3, 5, 3))
    elements = (codes * (np.iinfo(dtype).max // 65535)).astype(dtype)
    set_store("UNPACK", {"SWAP_BYTES": 1, "ALIGNMENT": 1})
    glTexImage2D(T2D, 0, GL_RGB16, 5, 3, 0, GL_RGB, type, elements.byteswap())
    assert_array_equal(read_codes()[..., :3], codes)
