"""YCrCb, 4:2:2 subsampling, CMYK, and the two porting options."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference, stages
from support.calls import *
from support.reference import enum

from gltex_vk.GL import *


def from_ycbcr(cb, y, cr):
    y, u, v = (y * 255 - 16) / 219, (cb * 255 - 128) / 224, (cr * 255 - 128) / 224
    rgb = [y + 1.402 * v, y - 0.344136 * u - 0.714136 * v, y + 1.772 * u]
    return np.stack([*rgb, np.ones_like(y)], axis=-1)


def from_422(values):
    chroma = values[..., 0]
    return from_ycbcr(chroma[:, 0::2].repeat(2, 1), values[..., 1], chroma[:, 1::2].repeat(2, 1))


def from_cmyk(values):
    alpha = values[..., 4:] if values.shape[-1] == 5 else np.ones_like(values[..., :1])
    return np.concatenate([(1 - values[..., :3]) * (1 - values[..., 3:4]), alpha], axis=-1)


FORMATS = {
    "YCRCB_422_SGIX": (2, from_422),
    "YCRCB_444_SGIX": (3, lambda values: from_ycbcr(*np.moveaxis(values, -1, 0))),
    "CMYK_EXT": (4, from_cmyk),
    "CMYKA_EXT": (5, from_cmyk),
}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("type", ["UNSIGNED_BYTE", "UNSIGNED_SHORT", "FLOAT"])
def test_unpacking_with_store_state_and_interlace(ctx, rng, format, type):
    count, convert = FORMATS[format]
    for width, pbo in ((10, False), (70, True)):
        elements = reference.random_elements(rng, type, (1, 4, width, count))
        store = reference.random_store(rng, width, 4)
        pixels = reference.lay_out(elements, store)
        if pbo:
            bind_unpack_buffer(pixels)
        set_store("UNPACK", store)
        glEnable(GL_INTERLACE_OML)
        glTexImage2D(
            T2D, 0, GL_RGBA16, width, 4, 0, enum(format), enum(type), None if pbo else pixels
        )
        expected = convert(reference.components(elements[0], type))
        stages.assert_matches(read(type=GL_UNSIGNED_SHORT)[::2], expected)


@pytest.mark.parametrize(
    ("format", "type", "elements", "texels"),
    [
        (GL_YCRCB_444_SGIX, GL_UNSIGNED_BYTE, [128, 235, 128], [[255, 255, 255, 255]]),
        (
            GL_YCRCB_422_SGIX,
            GL_UNSIGNED_BYTE,
            [128, 16, 128, 126],
            [[0, 0, 0, 255], [128] * 3 + [255]],
        ),
        (GL_CMYK_EXT, GL_UNSIGNED_BYTE, [0, 255, 102, 51], [[204, 0, 122, 255]]),
        (GL_CMYK_EXT, GL_UNSIGNED_SHORT_4_4_4_4, [0xF003], [[0, 204, 204, 255]]),
        (GL_CMYKA_EXT, GL_UNSIGNED_BYTE, [0, 0, 0, 255, 7], [[0, 0, 0, 7]]),
    ],
)
def test_literal_vectors_both_ways(ctx, format, type, elements, texels):
    glTexImage2D(T2D, 0, GL_RGBA16, len(texels), 1, 0, format, type, elements)
    assert read()[0].tolist() == texels
    assert read(T2D, 0, format, type).ravel().tolist() == elements


def test_red_packs_to_its_bt601_codes(ctx):
    define([[[255, 0, 0, 255], [0, 0, 255, 255]]])
    assert read(format=GL_YCRCB_422_SGIX).ravel().tolist() == [90, 81, 240, 41]


def test_the_last_column_of_an_odd_row_is_zero(ctx):
    glTexImage2D(T2D, 0, GL_RGBA8, 3, 1, 0, GL_YCRCB_422_SGIX, GL_UNSIGNED_BYTE, [128, 235] * 3)
    assert read()[0].tolist() == [[255] * 4, [255] * 4, [0] * 4]


@pytest.mark.parametrize(
    ("rate", "memory"),
    [(GL_PIXEL_SUBSAMPLE_2424_SGIX, [1, 2, 3, 4]), (GL_PIXEL_SUBSAMPLE_4242_SGIX, [2, 1, 4, 3])],
)
def test_subsampling_shares_chroma_and_converts_no_colour(ctx, rate, memory):
    glPixelStorei(GL_UNPACK_SUBSAMPLE_RATE_SGIX, rate)
    glTexImage2D(T2D, 0, GL_RGBA8, 2, 1, 0, *RGBA8, memory)
    assert read()[0].tolist() == [[1, 2, 3, 255], [1, 4, 3, 255]]
    for width, format in ((1, GL_RGB), (2, GL_LUMINANCE)):
        with refused(GL_INVALID_OPERATION):
            glTexSubImage2D(T2D, 0, 0, 0, width, 1, format, GL_UNSIGNED_BYTE, memory)
    glPixelStorei(GL_UNPACK_SUBSAMPLE_RATE_SGIX, GL_PIXEL_SUBSAMPLE_4444_SGIX)
    define([[[1, 2, 3, 9], [50, 4, 60, 9]]])
    glPixelStorei(GL_PACK_SUBSAMPLE_RATE_SGIX, rate)
    assert list(glGetTexImage(T2D, 0, GL_RGB, GL_UNSIGNED_BYTE)) == memory


def test_big_endian_words(open_context):
    open_context(big_endian_words=True)
    words = np.array([0x11223344], np.uint32)
    for pixels in (words, words.tobytes()):
        glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_ABGR_EXT, GL_UNSIGNED_BYTE, pixels)
        assert glGetTexImage(T2D, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8).tolist() == [[0x44332211]]
    assert_array_equal(glGetTexImage(T2D, 0, GL_ABGR_EXT, GL_UNSIGNED_BYTE, words * 0), words)
    assert glGetTexImage(T2D, 0, GL_RGB, GL_UNSIGNED_BYTE) == b"\x44\x33\x22"


def test_swapped_packed_tokens(open_context):
    open_context(swapped_packed_tokens=True)
    glTexImage2D(T2D, 0, GL_RGB8, 2, 1, 0, GL_RGB, 0x8362, [0xF800, 0x001F])
    glTexSubImage2D(T2D, 0, 1, 0, 1, 1, GL_RGB, 0x8363, [0b00_111_000])
    assert read(format=GL_RGB).tolist() == [[[255, 0, 0], [0, 255, 0]]]
