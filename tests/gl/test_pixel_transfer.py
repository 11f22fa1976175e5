"""Transfer and imaging stages, alone and in random combinations."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference, stages
from support.calls import *
from support.reference import enum

from gltex_vk.GL import *

SOURCES = [
    ("RGBA", "UNSIGNED_BYTE"),
    ("RGB", "UNSIGNED_SHORT_5_6_5"),
    ("ABGR_EXT", "SHORT"),
    ("LUMINANCE_ALPHA", "FLOAT"),
    ("COLOR_INDEX", "SHORT"),
    ("framebuffer", None),
]


@pytest.mark.parametrize("name", stages.IN_ORDER)
def test_each_stage_alone(ctx, rng, name):
    apply = stages.IN_ORDER[name](rng)
    texels = define(noise(rng, 9, 70), GL_RGBA16) / 255
    stages.assert_matches(read_codes(), apply(texels))


@pytest.mark.parametrize("base", stages.ACTS_ON)
def test_tables_and_filters_act_on_their_own_channels(ctx, rng, base):
    table = stages.color_table(rng, base=base)
    convolve = stages.convolution(rng, GL_CONVOLUTION_2D, GL_REDUCE, base)
    texels = define(noise(rng, 9, 11), GL_RGBA16) / 255
    stages.assert_matches(read_codes(), convolve(table(texels)))


@pytest.mark.parametrize("mode", stages.BORDER_MODES)
@pytest.mark.parametrize("filter", [GL_CONVOLUTION_1D, GL_CONVOLUTION_2D, GL_SEPARABLE_2D])
def test_convolution_border_modes(ctx, rng, filter, mode):
    apply = stages.convolution(rng, filter, mode, GL_RGBA)
    target, shape = (GL_TEXTURE_1D, (11,)) if filter == GL_CONVOLUTION_1D else (T2D, (9, 11))
    texels = define(noise(rng, *shape), GL_RGBA16, target) / 255
    stages.assert_matches(read_codes(target), apply(texels.reshape(-1, 11, 4)))


@pytest.mark.parametrize("seed", range(60))
def test_random_combinations(ctx, seed):
    rng = np.random.default_rng(seed)
    format, type = SOURCES[seed % len(SOURCES)]
    border, step = int(rng.integers(2)), int(rng.integers(1, 3))
    width, height = int(rng.choice([9, 14, 71])), int(rng.integers(6, 10))
    texels = define(noise(rng, 24, 80), GL_RGBA16, border=border) / reference.REAL(255)

    chosen = {name: set_up(rng) for name, set_up in stages.IN_ORDER.items() if rng.random() < 0.4}
    if counted := rng.random() < 0.3:
        glHistogram(GL_HISTOGRAM, 8, GL_RGBA, False)
        glMinmax(GL_MINMAX, GL_RGBA, False)
        glEnable(GL_HISTOGRAM)
        glEnable(GL_MINMAX)
    if step == 2:
        glEnable(GL_INTERLACE_SGIX)
    x, y = (rng.integers(0, 4, 2) - border).tolist()
    store = reference.random_store(rng, width, height)
    if format == "framebuffer":
        ctx.load_framebuffer(window := noise(rng, 12, 80))
        set_store("UNPACK", store)
        glCopyTexSubImage2D(T2D, 0, x, y, 2, 1, width, height)
        rgba = window[1 : 1 + height, 2 : 2 + width] / 255
    else:
        count = 1 if format == "COLOR_INDEX" else reference.elements_per_pixel(format, type)
        elements = reference.random_elements(rng, type, (1, height, width, count))
        if format == "COLOR_INDEX":
            rgba = stages.index_maps(rng)(elements[0, ..., 0]).astype(float)
            chosen.pop("scale and bias", None)
            chosen.pop("maps", None)
        else:
            rgba = reference.unpack(elements[0], format, type)
        pixels = reference.lay_out(elements, store)
        if rng.random() < 0.5:
            bind_unpack_buffer(bytes(4) + pixels)
            pixels = 4
        set_store("UNPACK", store)
        glTexSubImage2D(T2D, 0, x, y, width, height, enum(format), enum(type), pixels)

    for apply in chosen.values():
        rgba = apply(rgba)
    rows, columns = rgba.shape[:2]
    texels[y + border :: step, x + border :][:rows, :columns] = rgba
    stages.assert_matches(read_codes(), texels)
    if counted:
        flat = rgba.reshape(-1, 4)
        counts = glGetHistogram(GL_HISTOGRAM, False, GL_RGBA, GL_UNSIGNED_INT)
        bins = stages.look_up(flat, np.arange(8))
        assert (counts.sum(axis=0) == len(flat)).all()
        assert (counts >= (bins == np.arange(8)[:, None, None]).sum(axis=1)).all()
        if not np.isnan(flat).any():
            extremes = glGetMinmax(GL_MINMAX, False, GL_RGBA, GL_UNSIGNED_SHORT)
            stages.assert_matches(extremes, np.array([flat.min(axis=0), flat.max(axis=0)]))


def test_per_texel_stages_fuse_and_cost_nothing_once_off(ctx, rng):
    pixels = define(noise(rng, 8, 8))
    glPushAttrib(GL_ALL_ATTRIB_BITS)
    for name, set_up in stages.IN_ORDER.items():
        if name != "convolution":
            set_up(rng)
    define(pixels)
    glFinish()
    with counting(ctx) as grew:
        define(pixels)
        glFinish()
    assert grew["dispatches"] == 1 and grew["copies"] <= 1
    glLoadIdentity()
    glPopAttrib()
    with counting(ctx) as grew:
        define(pixels)
    assert grew["uploads"] == {"copy": 1}
    assert_array_equal(read(), pixels)


def test_queued_uploads_keep_the_state_they_were_issued_with(ctx):
    define(np.zeros((1, 4, 4), np.uint8))
    glEnable(GL_COLOR_TABLE)
    glColorTable(GL_COLOR_TABLE, GL_ALPHA, 1, GL_ALPHA, GL_UNSIGNED_BYTE, [0])
    for x in range(4):
        glPixelTransferf(GL_RED_SCALE, x)
        glColorSubTable(GL_COLOR_TABLE, 0, 1, GL_ALPHA, GL_UNSIGNED_BYTE, [x + 1])
        glTexSubImage2D(T2D, 0, x, 0, 1, 1, *RGBA8, [10, 0, 0, 0])
    assert read()[0, :, ::3].tolist() == [[0, 1], [10, 2], [20, 3], [30, 4]]


def test_read_pixels_is_transferred_and_get_tex_image_is_not(ctx, rng):
    ctx.load_framebuffer(window := noise(rng, 9, 11))
    define(window)
    scale, convolve = stages.scale_bias(rng), stages.convolution(rng, mode=GL_REDUCE)
    expected = convolve(scale(window / 255))
    codes = glReadPixels(0, 0, 11, 9, GL_RGBA, GL_UNSIGNED_SHORT)
    stages.assert_matches(codes.reshape(expected.shape), expected)
    assert_array_equal(read(), window)


def test_literal_vectors(ctx):
    glPixelTransferf(GL_RED_SCALE, 4)  # not clamped before the matrix takes it back
    glPixelTransferf(GL_ALPHA_BIAS, -0.2)
    glMatrixMode(GL_COLOR)
    glScalef(0.25, 1, 1)
    glRotatef(0, 0, 0, 1)
    define([[[200, 20, 30, 255]]])
    assert read().tolist() == [[[200, 20, 30, 204]]]
    glLoadIdentity()
    glRotatef(120, 1, 1, 1)
    define([[[10, 20, 30, 51]]])
    assert read().tolist() == [[[30, 40, 20, 0]]]
    glPixelTransferi(GL_MAP_COLOR, True)  # each map starts as a single 0
    define([[[10, 20, 30, 255]]])
    assert read().tolist() == [[[0, 0, 0, 0]]]


def test_the_kernel_is_not_flipped_and_sizes_follow_its_output(ctx):
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_LUMINANCE, 3, 1, GL_LUMINANCE, GL_FLOAT, [1, 2, 0])
    glEnable(GL_CONVOLUTION_2D)
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 4, 1, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, [1, 10, 100, 7])
    assert read()[0, :, 0].tolist() == [21, 210]
    with refused(GL_INVALID_VALUE):
        glTexSubImage2D(T2D, 0, 0, 0, 5, 1, GL_LUMINANCE, GL_UNSIGNED_BYTE, bytes(5))
    for width, expected in ((66, 64), (2, 0)):
        glTexImage2D(T2D, 0, GL_RGBA8, width, 1, 0, *RGBA8, None)
        assert level_size()[2] == expected
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 4, 1, 1, 0, *RGBA8, None)
    assert level_size(GL_TEXTURE_3D) == (1, 1, 4)


def test_depth_has_only_its_own_scale_and_bias(ctx):
    glPixelTransferf(GL_DEPTH_SCALE, 0.5)
    glPixelTransferf(GL_DEPTH_BIAS, 0.625)
    glPixelTransferf(GL_RED_SCALE, 0)
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT32F, 2, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, [0.25, 1])
    assert read(T2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT).ravel().tolist() == [0.75, 1]


@pytest.mark.parametrize("type", ["UNSIGNED_BYTE", "BYTE", "UNSIGNED_INT", "INT", "FLOAT"])
def test_indices(ctx, rng, type):
    apply = stages.index_maps(rng)
    indices = reference.random_elements(rng, type, (6, 100))
    indices = indices * 300 if type == "FLOAT" else indices
    glTexImage2D(T2D, 0, GL_RGBA16, 100, 6, 0, GL_COLOR_INDEX, enum(type), indices)
    stages.assert_matches(read_codes(), apply(np.trunc(indices.astype(float))))


@pytest.mark.parametrize("lsb_first", [False, True])
@pytest.mark.parametrize("pbo", [False, True])
@pytest.mark.parametrize("width", [13, 128])
def test_bitmaps_skip_single_bits(ctx, rng, lsb_first, pbo, width):
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 2, [0.2, 1])
    bits = rng.integers(0, 2, (7, 160), np.uint8)  # 150 pixels pad to 20 bytes
    data = np.packbits(bits, axis=1, bitorder="little" if lsb_first else "big").tobytes()
    data = data[: 6 * 20 + (11 + width + 7) // 8]
    store = {"ROW_LENGTH": 150, "SKIP_PIXELS": 11, "SKIP_ROWS": 2, "SWAP_BYTES": 1}
    set_store("UNPACK", store | {"LSB_FIRST": lsb_first})
    if pbo:
        bind_unpack_buffer(data)
    glTexImage2D(T2D, 0, GL_RGBA8, width, 5, 0, GL_COLOR_INDEX, GL_BITMAP, None if pbo else data)
    assert_array_equal(read()[..., 0], np.where(bits[2:, 11 : 11 + width], 255, 51))


def test_pixel_map_calls(ctx):
    glPixelMapusv(GL_PIXEL_MAP_R_TO_R, 3, [0, 13107, 65535])
    assert glGetPixelMapfv(GL_PIXEL_MAP_R_TO_R).tolist() == pytest.approx([0, 0.2, 1])
    assert glGetPixelMapuiv(GL_PIXEL_MAP_R_TO_R).tolist() == [0, 858993459, 2**32 - 1]
    bind_unpack_buffer(np.array([9, 5, 70000], np.uint32).tobytes())
    glPixelMapuiv(GL_PIXEL_MAP_I_TO_I, 2, 4)
    assert glGetPixelMapuiv(GL_PIXEL_MAP_I_TO_I).tolist() == [5, 70000]
    assert glGetIntegerv(GL_PIXEL_MAP_I_TO_I_SIZE) == 2
    for size in (0, 3, glGetIntegerv(GL_MAX_PIXEL_MAP_TABLE) * 2):
        with refused(GL_INVALID_VALUE):
            glPixelMapfv(GL_PIXEL_MAP_I_TO_R, size, 0)
