"""EXT_paletted_texture and EXT_shared_texture_palette."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.calls import *
from support.reference import enum

from gltex_vk.GL import *

INDEX8 = (GL_COLOR_INDEX, GL_UNSIGNED_BYTE)


@pytest.mark.parametrize("bits", [1, 2, 4, 8, 12, 16])
def test_index_sizes(ctx, rng, bits):
    indices, palette = rng.integers(0, 65536, (4, 70), np.uint16), noise(rng, 2**bits)
    internal = enum(f"COLOR_INDEX{bits}_EXT")
    glTexImage2D(T2D, 0, internal, 70, 4, 0, GL_COLOR_INDEX, GL_UNSIGNED_SHORT, indices)
    glColorTableEXT(T2D, GL_RGBA8, len(palette), *RGBA8, palette)
    assert glGetTexLevelParameteriv(T2D, 0, GL_TEXTURE_INDEX_SIZE_EXT) == bits
    assert_array_equal(read(T2D, 0, GL_COLOR_INDEX, GL_UNSIGNED_INT)[..., 0], indices & 2**bits - 1)
    assert_array_equal(read(), palette[indices & 2**bits - 1])


def test_changing_a_palette_uploads_no_texels(ctx, rng):
    glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 64, 64, 0, *INDEX8, np.full((64, 64), 5))
    assert (read() == 255).all()
    glColorTableEXT(T2D, GL_RGB, 4, *RGBA8, noise(rng, 4))
    with counting(ctx) as grew:
        glColorSubTableEXT(T2D, 1, 9, *RGBA8, [1, 2, 3, 4] * 3)  # trimmed to three
    assert grew["bytes_uploaded"] == 12
    assert (read() == [1, 2, 3, 255]).all()


def test_lookup_comes_before_filtering_and_the_shared_palette_wins(ctx):
    glTexImage2D(T2D, 0, GL_COLOR_INDEX4_EXT, 2, 1, 0, *INDEX8, [0, 2])
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    glColorTableEXT(T2D, GL_LUMINANCE, 4, GL_RED, GL_FLOAT, [0.2, 1, 0.6, 1])
    glColorTableEXT(GL_SHARED_TEXTURE_PALETTE_EXT, GL_ALPHA, 1, GL_ALPHA, GL_FLOAT, [0.8])
    assert_allclose(ctx.sample(T2D, [[0.5, 0.5]]), [[0.4, 0.4, 0.4, 1]], atol=1e-6)
    glEnable(GL_SHARED_TEXTURE_PALETTE_EXT)
    assert_allclose(ctx.sample(T2D, [[0.5, 0.5]]), [[0, 0, 0, 0.8]], atol=1e-6)
    assert read().tolist() == [[[0, 0, 0, 204]] * 2]


def test_transfer_applies_to_indices_and_to_palette_data(ctx):
    glPixelTransferf(GL_RED_SCALE, 2)
    glColorTableEXT(T2D, GL_RGB, 1, *RGBA8, [10, 10, 10, 10])
    assert glGetColorTableEXT(T2D, *RGBA8).tolist() == [[20, 10, 10, 255]]
    glPixelTransferi(GL_INDEX_SHIFT, -1)
    glPixelTransferi(GL_INDEX_OFFSET, 1)
    glPixelMapuiv(GL_PIXEL_MAP_I_TO_I, 4, [40, 41, 42, 43])
    for mapped, expected in ((False, [2, 4]), (True, [42, 40])):
        glPixelTransferi(GL_MAP_COLOR, mapped)
        glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 2, 1, 0, *INDEX8, [3, 6])
        assert read(T2D, 0, *INDEX8).ravel().tolist() == expected


def test_errors(ctx):
    with refused(GL_INVALID_ENUM):
        glGetTexImage(T2D, 0, *INDEX8)
    glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 2, 1, 0, *INDEX8, [3, 6])
    for pair in (RGBA8, (GL_COLOR_INDEX, GL_FLOAT), (GL_COLOR_INDEX, GL_BITMAP)):
        with refused(GL_INVALID_OPERATION):
            glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *pair, bytes(4))
    with refused(GL_INVALID_OPERATION):
        glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 0, 1, 1)
    with refused(GL_INVALID_ENUM):
        glCopyTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 0, 0, 1, 1, 0)
    with refused(GL_INVALID_VALUE):
        glColorTableEXT(T2D, GL_RGB, 0, *RGBA8, b"")
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_COLOR_INDEX, 4, 4, 0, *INDEX8, None)
    assert glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT) == 8
    suggested = glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT)
    assert suggested == GL_COLOR_INDEX8_EXT


@pytest.mark.parametrize("target", [T2D, GL_SHARED_TEXTURE_PALETTE_EXT])
def test_a_palette_takes_component_counts_and_a_colour_table_does_not(ctx, target):
    entries = [[1, 0, 0, 255], [1, 0, 0, 4], [1, 2, 3, 255], [1, 2, 3, 4]]
    for count, entry in enumerate(entries, start=1):
        glColorTableEXT(target, count, 1, *RGBA8, bytes([1, 2, 3, 4]))
        assert glGetColorTableEXT(target, *RGBA8).tolist() == [entry]
        with refused(GL_INVALID_ENUM):
            glColorTable(GL_COLOR_TABLE, count, 1, *RGBA8, bytes(4))


def test_a_palette_is_queried_by_the_extensions_own_names(ctx):
    glColorTableEXT(T2D, GL_RGB5, 2, *RGBA8, bytes(8))
    names = GL_COLOR_TABLE_FORMAT_EXT, GL_COLOR_TABLE_WIDTH_EXT, GL_COLOR_TABLE_BLUE_SIZE_EXT
    assert [glGetColorTableParameterivEXT(T2D, name) for name in names] == [GL_RGB5, 2, 5]
