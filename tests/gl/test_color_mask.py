"""SGIS_texture_color_mask."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import *

from gltex_vk.GL import *


def mask():
    return glGetIntegerv(GL_TEXTURE_COLOR_WRITEMASK_SGIS).tolist()


@pytest.mark.parametrize(
    "internal", [GL_RGBA8, GL_RGB5_A1, GL_R3_G3_B2, GL_LUMINANCE8_ALPHA8, GL_INTENSITY8, GL_RGBA32F]
)
@pytest.mark.parametrize("flags", [(1, 0, 0, 1), (0, 1, 1, 0), (0, 0, 0, 0)])
def test_masked_channels_keep_their_values(ctx, rng, internal, flags):
    pixels = define(noise(rng, 6, 80), internal, border=1)
    new = read_floats()
    define(noise(rng, 6, 80), internal, border=1)
    old = read_floats()
    glTextureColorMaskSGIS(*flags)
    for x, width in ((0, 4), (4, 4), (8, 72)):
        glTexSubImage2D(T2D, 0, x - 1, -1, width, 6, *RGBA8, pixels[:, x : x + width])
    assert_array_equal(read_floats(), np.where(flags, new, old))


def test_a_definition_keeps_the_channels_of_a_level_of_its_shape_and_else_zeros(ctx):
    define([[[1, 2, 3, 4]]])
    glTextureColorMaskSGIS(False, True, False, True)
    define([[[5, 6, 7, 8]]])
    assert read().tolist() == [[[1, 6, 3, 8]]]
    define([[[5, 6, 7, 8]] * 2])
    assert read().tolist() == [[[0, 6, 0, 8]] * 2]


def test_copies_with_interlace_and_convolution(ctx, rng):
    expected, pixels = define(noise(rng, 8, 4)), noise(rng, 4, 4)
    ctx.load_framebuffer(pixels)
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_INTENSITY, 1, 1, GL_RED, GL_FLOAT, [1])
    glEnable(GL_CONVOLUTION_2D)
    glEnable(GL_INTERLACE_SGIX)
    glTextureColorMaskSGIS(0, 0, 1, 0)
    glCopyTexSubImage2D(T2D, 0, 0, 1, 0, 0, 4, 4)
    expected[1::2, :, 2] = pixels[..., 2]
    assert_array_equal(read(), expected)


def test_video_from_a_buffer(ctx):
    define([[[9] * 4] * 2])
    glTextureColorMaskSGIS(1, 0, 1, 0)
    bind_unpack_buffer([1, 2, 3, 4])
    glTexSubImage2D(T2D, 0, 0, 0, 2, 1, GL_422_AVERAGE_EXT, GL_UNSIGNED_BYTE, None)
    assert read().tolist() == [[[2, 9, 3, 9], [4, 9, 3, 9]]]


def test_indices_palettes_and_depth_are_not_masked(ctx):
    glTextureColorMaskSGIS(0, 0, 0, 0)
    glColorTableEXT(T2D, GL_RGBA8, 2, *RGBA8, bytes(range(8)))
    glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, [1])
    assert read().ravel().tolist() == [4, 5, 6, 7]
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_BYTE, [7])
    assert read(format=GL_DEPTH_COMPONENT).ravel().tolist() == [7]


def test_lists_attribute_groups_and_primitives(ctx):
    glNewList(1, GL_COMPILE)
    glTextureColorMaskSGIS(0, 2, 0, 1)
    glEndList()
    for group, after in ((GL_TEXTURE_BIT, [1, 1, 1, 1]), (GL_PIXEL_MODE_BIT, [0, 1, 0, 1])):
        assert mask() == [1, 1, 1, 1]
        glPushAttrib(group)
        glCallList(1)
        glPopAttrib()
        assert mask() == after
    glBegin(GL_POINTS)
    with refused(GL_INVALID_OPERATION):
        glTextureColorMaskSGIS(1, 1, 1, 1)
    glEnd()
