"""Loading, reading and refusing colour tables, filters, histograms and matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.calls import *

from gltex_vk import GL
from gltex_vk.GL import *

IE, IV = GL_INVALID_ENUM, GL_INVALID_VALUE
GREY = (GL_LUMINANCE, GL_UNSIGNED_BYTE)


def test_a_table_takes_its_own_scale_and_bias_when_loaded(ctx):
    glPixelTransferf(GL_RED_SCALE, 0)
    glColorTableParameterfvSGI(GL_COLOR_TABLE_SGI, GL_COLOR_TABLE_SCALE_SGI, [2, 1, 1, 1])
    glColorTableParameterivSGI(GL_COLOR_TABLE_SGI, GL_COLOR_TABLE_BIAS_SGI, [0, 0, 1, 0])
    glColorTableSGI(GL_COLOR_TABLE_SGI, GL_RGB8, 2, *GREY, [10, 200])
    glColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_SCALE, [0] * 4)
    assert glGetColorTableSGI(GL_COLOR_TABLE, *RGBA8).tolist() == [
        [20, 10, 255, 255],
        [255, 200, 255, 255],
    ]
    names = (
        GL_COLOR_TABLE_WIDTH,
        GL_COLOR_TABLE_FORMAT,
        GL_COLOR_TABLE_RED_SIZE,
        GL_COLOR_TABLE_ALPHA_SIZE,
    )
    assert [glGetColorTableParameteriv(GL_COLOR_TABLE, name) for name in names] == [
        2,
        GL_RGB8,
        8,
        0,
    ]
    assert glGetColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_BIAS).tolist() == [0, 0, 1, 0]


def test_tables_and_filters_from_the_framebuffer_and_buffers(ctx, rng):
    ctx.load_framebuffer(window := noise(rng, 3, 8))
    glCopyColorTableSGI(GL_COLOR_TABLE, GL_RGBA, 2, 1, 4)
    glCopyColorSubTable(GL_COLOR_TABLE, 3, 0, 2, 1)
    bind_unpack_buffer([0, 0, 0, 0, 1, 2, 3, 4])
    glColorSubTable(GL_COLOR_TABLE, 0, 1, *RGBA8, 4)
    expected = [[1, 2, 3, 4], *window[1, 3:5], window[2, 0]]
    assert_array_equal(glGetColorTable(GL_COLOR_TABLE, *RGBA8), expected)
    glCopyConvolutionFilter2DEXT(GL_CONVOLUTION_2D, GL_RGBA, 1, 1, 3, 2)
    glCopyConvolutionFilter1DEXT(GL_CONVOLUTION_1D, GL_RGBA, 4, 0, 2)
    assert glGetConvolutionFilter(GL_CONVOLUTION_2D, *RGBA8).tobytes() == window[1:, 1:4].tobytes()
    assert_array_equal(glGetConvolutionFilter(GL_CONVOLUTION_1D, *RGBA8), window[0, 4:6])


def test_filters_are_scaled_and_never_clamped(ctx):
    glConvolutionParameterfvEXT(GL_SEPARABLE_2D, GL_CONVOLUTION_FILTER_SCALE, [2] * 4)
    glConvolutionParameterfvEXT(GL_SEPARABLE_2D, GL_CONVOLUTION_FILTER_BIAS, [-1] * 4)
    glSeparableFilter2DEXT(GL_SEPARABLE_2D, GL_INTENSITY, 2, 1, GL_RED, GL_FLOAT, [0, 3], [0.75])
    row, column = glGetSeparableFilterEXT(GL_SEPARABLE_2D, GL_RGBA, GL_FLOAT)
    assert (row.tolist(), column.tolist()) == ([[-1, 0, 0, 1], [5, 0, 0, 1]], [[0.5, 0, 0, 1]])
    names = (
        GL_CONVOLUTION_WIDTH,
        GL_CONVOLUTION_HEIGHT,
        GL_CONVOLUTION_FORMAT,
        GL_CONVOLUTION_BORDER_MODE,
    )
    values = [glGetConvolutionParameteriv(GL_SEPARABLE_2D, name) for name in names]
    assert values == [2, 1, GL_INTENSITY, GL_REDUCE]


def test_proxies_are_zeroed_when_too_large(ctx):
    for width, answer in ((64, 64), (1 << 20, 0)):
        glColorTable(GL_PROXY_COLOR_TABLE, GL_RGB, width, *RGBA8, None)
        glHistogram(GL_PROXY_HISTOGRAM, width, GL_RGB, False)
        assert glGetColorTableParameteriv(GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_WIDTH) == answer
        assert glGetHistogramParameteriv(GL_PROXY_HISTOGRAM, GL_HISTOGRAM_WIDTH) == answer
    assert glGetColorTableParameteriv(GL_COLOR_TABLE, GL_COLOR_TABLE_WIDTH) == 0


@pytest.mark.parametrize(
    ("code", "call", "arguments"),
    [
        (IV, glColorTable, (GL_COLOR_TABLE, GL_RGB, 3, *GREY, bytes(3))),
        (GL_TABLE_TOO_LARGE, glColorTable, (GL_COLOR_TABLE, GL_RGB, 1 << 20, *GREY, None)),
        (IE, glColorTable, (GL_COLOR_TABLE, 3, 2, *GREY, bytes(2))),
        (IE, glColorTable, (GL_COLOR_TABLE, GL_RGB, 2, GL_COLOR_INDEX, GL_BYTE, bytes(2))),
        (IE, glCopyColorTable, (GL_PROXY_COLOR_TABLE, GL_RGB, 0, 0, 2)),
        (IV, glColorSubTable, (GL_COLOR_TABLE, 0, 1, *GREY, bytes(1))),
        (IE, glGetColorTableParameterfv, (GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_SCALE)),
        (IV, glConvolutionFilter1D, (GL_CONVOLUTION_1D, GL_RGB, 17, *GREY, bytes(17))),
        (IE, glConvolutionFilter1D, (GL_CONVOLUTION_2D, GL_RGB, 1, *GREY, bytes(1))),
        (IE, glConvolutionParameteri, (GL_CONVOLUTION_1D, GL_CONVOLUTION_FILTER_SCALE, 1)),
        (IE, glConvolutionParameteri, (GL_CONVOLUTION_1D, GL_CONVOLUTION_BORDER_MODE, GL_REPEAT)),
        (IE, glGetConvolutionParameteriv, (GL_CONVOLUTION_1D, GL_CONVOLUTION_HEIGHT)),
        (IV, glHistogram, (GL_HISTOGRAM, 3, GL_RGB, False)),
        (IE, glHistogram, (GL_HISTOGRAM, 4, GL_INTENSITY8, False)),
        (IE, glGetHistogram, (GL_PROXY_HISTOGRAM, False, *RGBA8)),
        (IE, glGetHistogramParameteriv, (GL_PROXY_HISTOGRAM, GL_HISTOGRAM_SINK)),
        (GL_STACK_UNDERFLOW, glPopMatrix, ()),
    ],
)
def test_errors(ctx, code, call, arguments):
    with refused(code):
        call(*arguments)


def test_histogram_counts_are_raw_and_accumulate(ctx):
    glHistogramEXT(GL_HISTOGRAM, 4, GL_LUMINANCE_ALPHA, False)
    glEnable(GL_HISTOGRAM)
    pixels = np.array([[[0, 9, 9, 255]] * 150 + [[128, 0, 0, 42]]], np.uint8)
    define(pixels)
    define(pixels)
    glTexImage2D(T2D, 0, GL_RGBA8, 8, 8, 0, *RGBA8, None)
    expected = [[300, 0, 0, 2], [0, 0, 0, 0], [2, 0, 0, 0], [0, 0, 0, 300]]
    assert glGetHistogramEXT(GL_HISTOGRAM, False, GL_RGBA, GL_FLOAT).tolist() == expected
    assert glGetHistogram(GL_HISTOGRAM, True, GL_LUMINANCE, GL_BYTE).tolist() == [127, 0, 2, 0]
    assert not glGetHistogram(GL_HISTOGRAM, False, GL_RGBA, GL_INT).any()


def test_sinks_keep_texels_and_starve_minmax(ctx, rng):
    before = define(noise(rng, 2, 2))
    glHistogram(GL_HISTOGRAM, 2, GL_RGBA, True)
    glMinmaxEXT(GL_MINMAX, GL_RGB, True)
    glEnable(GL_HISTOGRAM)
    glEnable(GL_MINMAX)
    glTexSubImage2D(T2D, 0, 0, 0, 2, 1, *GREY, [40, 200])
    assert glGetHistogram(GL_HISTOGRAM, False, GL_RED, GL_INT).tolist() == [1, 1]
    assert glGetMinmax(GL_MINMAX, False, GL_RED, GL_FLOAT).tolist() == [1, 0]
    glDisable(GL_HISTOGRAM)
    glTexSubImage2D(T2D, 0, 0, 0, 2, 1, *GREY, [40, 200])
    assert glGetMinmaxEXT(GL_MINMAX, False, GL_RED, GL_UNSIGNED_BYTE).tolist() == [40, 200]
    assert_array_equal(read(), before)
    define(before)  # a whole image is still redefined, though with nothing in it
    assert level_size() == (1, 2, 2) and not read().any()
    glResetMinmax(GL_MINMAX)
    assert glGetMinmax(GL_MINMAX, False, GL_RED, GL_FLOAT).tolist() == [1, 0]


def matrix_after(gl):
    gl.glMatrixMode(GL_PROJECTION)
    gl.glLoadIdentity()
    gl.glFrustum(-1, 2, -3, 4, 5, 16)
    gl.glPushMatrix()
    gl.glScaled(0, 0, 0)
    gl.glPopMatrix()
    gl.glOrtho(-1, 2, -3, 4, -5, 6)
    gl.glRotatef(40, 1, 2, 3)
    gl.glTranslatef(1, 2, 3)
    gl.glMultTransposeMatrixf(np.arange(16, dtype=np.float32))
    return gl.glGetFloatv(GL_PROJECTION_MATRIX)


def test_matrix_calls_agree_with_mesa(ctx, mesa):
    assert_allclose(matrix_after(GL), matrix_after(mesa), rtol=1e-4)
    assert_array_equal(glGetFloatv(GL_COLOR_MATRIX), np.identity(4))
    assert glGetIntegerv(GL_COLOR_MATRIX_STACK_DEPTH) == 1


def test_a_refused_read_of_a_separable_filter_writes_neither_part(ctx):
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_RGBA, 1, 1, *RGBA8, [255] * 4, [255] * 4)
    glBindBuffer(GL_PIXEL_PACK_BUFFER, glGenBuffers(1))
    glBufferData(GL_PIXEL_PACK_BUFFER, bytes(8), GL_STREAM_READ)
    with refused(GL_INVALID_OPERATION):
        glGetSeparableFilter(GL_SEPARABLE_2D, *RGBA8, 0, 100, None)
    assert not any(bytes(glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 8)))


@pytest.mark.parametrize("mode", [GL_REDUCE, GL_CONSTANT_BORDER, GL_REPLICATE_BORDER])
@pytest.mark.parametrize(("shape", "tile"), [((17, 2040), 4096), ((150, 170), 96)])
def test_filtering_a_large_image_leaves_no_seams(ctx, rng, monkeypatch, mode, shape, tile):
    monkeypatch.setattr("gltex_vk._vulkan.routing.convolutions._SURE_IMAGE_SIDE", tile)
    weights = np.zeros((16, 16), np.float32)
    weights[0, 0] = weights[15, 15] = 0.5
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_INTENSITY, 16, 16, GL_LUMINANCE, GL_FLOAT, weights)
    glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, mode)
    glEnable(GL_CONVOLUTION_2D)
    source = define(noise(rng, *shape) & 0xFE) // 2
    if mode != GL_REDUCE:
        padding = "edge" if mode == GL_REPLICATE_BORDER else "constant"
        source = np.pad(source, [(8, 7), (8, 7), (0, 0)], padding)
    assert_array_equal(read(), source[:-15, :-15] + source[15:, 15:])


def test_a_filtered_read_may_be_wider_than_any_image(ctx):
    ctx.load_framebuffer(np.full((1, 1, 4), 9, np.uint8))
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_INTENSITY, 1, 1, GL_LUMINANCE, GL_FLOAT, [2])
    glEnable(GL_CONVOLUTION_2D)
    assert glReadPixels(-19999, 0, 20000, 1, GL_RED, GL_UNSIGNED_BYTE) == bytes(19999) + b"\x12"


@pytest.mark.parametrize(("profile", "kept"), [("irix", [1, 0]), ("compat", [2, -1])])
def test_only_the_extension_clamps_the_convolution_border_colour(open_context, profile, kept):
    open_context(profile)
    where = GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_COLOR
    glConvolutionParameterfv(*where, [2, -1, 0.5, 0])
    assert glGetConvolutionParameterfv(*where).tolist() == [*kept, 0.5, 0]


def imaging_queries(format):
    """The first entry of each thing that can be read, made from one RGB pixel."""
    pixel, pair = (GL_RGB, GL_UNSIGNED_BYTE, bytes([10, 20, 200])), (format, GL_UNSIGNED_BYTE)
    glColorTableSGI(GL_COLOR_TABLE, GL_RGB, 1, *pixel)
    glConvolutionFilter1DEXT(GL_CONVOLUTION_1D, GL_RGB, 1, *pixel)
    glSeparableFilter2DEXT(GL_SEPARABLE_2D, GL_RGB, 1, 1, *pixel, pixel[2])
    glMinmaxEXT(GL_MINMAX, GL_RGB, False)
    glEnable(GL_MINMAX)
    glTexImage2D(T2D, 0, GL_RGB, 1, 1, 0, *pixel)
    found = (
        glGetColorTableSGI(GL_COLOR_TABLE, *pair),
        glGetConvolutionFilterEXT(GL_CONVOLUTION_1D, *pair),
        *glGetSeparableFilterEXT(GL_SEPARABLE_2D, *pair),
        glGetMinmaxEXT(GL_MINMAX, False, *pair),
    )
    return [entries[0].tolist() for entries in found]


def test_imaging_queries_give_red_as_luminance(ctx):
    assert imaging_queries(GL_LUMINANCE) == [10] * 5
    glHistogram(GL_HISTOGRAM, 2, GL_RGB, False)
    glEnable(GL_HISTOGRAM)
    define([[[10, 20, 200, 0]]])
    assert glGetHistogram(GL_HISTOGRAM, False, GL_LUMINANCE, GL_INT).tolist() == [1, 0]


@pytest.mark.parametrize(("profile", "alpha"), [("irix", 0), ("compat", 255)])
def test_an_alpha_that_is_not_stored_is_zero_in_the_extensions(open_context, profile, alpha):
    open_context(profile)
    assert imaging_queries(GL_RGBA) == [[10, 20, 200, alpha]] * 5


@pytest.mark.parametrize(("profile", "kept"), [("irix", 1), ("compat", 0)])
def test_the_extension_resets_only_the_channels_that_are_read(open_context, profile, kept):
    open_context(profile)
    glHistogram(GL_HISTOGRAM, 2, GL_RGBA, False)
    glEnable(GL_HISTOGRAM)
    glEnable(GL_MINMAX)
    define([[[255] * 4]])
    glGetHistogram(GL_HISTOGRAM, True, GL_LUMINANCE_ALPHA, GL_INT)
    glGetMinmax(GL_MINMAX, True, GL_GREEN, GL_FLOAT)
    assert glGetHistogram(GL_HISTOGRAM, False, GL_RGBA, GL_INT)[1].tolist() == [0, kept, kept, 0]
    assert glGetMinmax(GL_MINMAX, False, GL_RGBA, GL_FLOAT)[1].tolist() == [kept, 0, kept, kept]


def test_tables_take_only_the_profiles_internal_formats(open_context):
    open_context("irix")
    with refused(IE, "RGB565"):
        glColorTableSGI(GL_COLOR_TABLE, GL_RGB565, 1, *RGBA8, bytes(4))
    with refused(IE, "RGB565"):
        glHistogramEXT(GL_HISTOGRAM, 2, GL_RGB565, False)


def test_a_copied_filter_is_read_interlaced(ctx, rng):
    ctx.load_framebuffer(window := noise(rng, 4, 1))
    glEnable(GL_INTERLACE_READ_OML)
    glCopyConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGBA, 0, 0, 1, 2)
    assert glGetConvolutionFilter(GL_CONVOLUTION_2D, *RGBA8).tobytes() == window[::2].tobytes()
