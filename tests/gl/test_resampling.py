"""EXT_422_pixels, OML_subsample, OML_resample and SGIX_resample."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.calls import *
from support.reference import enum
from support.reference_video import *

from gltex_vk._vulkan import pieces
from gltex_vk._vulkan.routing import transfers
from gltex_vk.GL import *

TYPES = ("UNSIGNED_BYTE", "SHORT", "FLOAT", TENS)
NEIGHBOURLY = [("422-mean", "UNSIGNED_BYTE"), ("CYA-mean", "FLOAT"), ("CY-mean", TENS)]
BYTE, WORD = GL_UNSIGNED_BYTE, GL_UNSIGNED_INT_10_10_10_2


def using(video):
    for side in ("PACK", "UNPACK"):
        set_store(side, {"ALIGNMENT": 1})
    for mode in video.modes:
        glPixelStorei(*mode)
    return video


def assert_level(expected):
    assert_allclose(read_floats(), expected, atol=1e-6)


@pytest.mark.parametrize(("name", "type"), cases(UNPACKED, *TYPES))
def test_unpacking_with_skips_swapping_a_border_and_a_buffer(ctx, rng, name, type):
    video = using(UNPACKED[name])
    for width, skip, pbo in ((10, 2, False), (70, 4, True)):
        rows, values = random_rows(rng, video, type, 5, width + 8)
        store = {"ROW_LENGTH": width + 8, "SKIP_PIXELS": skip, "SKIP_ROWS": 1, "SWAP_BYTES": pbo}
        set_store("UNPACK", store | {"ALIGNMENT": 1})
        if pbo:
            bind_unpack_buffer(rows.byteswap())
        glTexImage2D(
            T2D, 0, GL_RGBA32F, width, 4, 1, video.format, enum(type), None if pbo else rows
        )
        assert_level(upsampled(values[1:, skip : skip + width], video))


@pytest.mark.parametrize(("name", "type"), cases(PACKED, "UNSIGNED_BYTE", "FLOAT", TENS))
def test_packing(ctx, rng, name, type):
    video = using(PACKED[name])
    for width in (2, 22):
        texels = define(noise(rng, 3, width)) / 255
        rows = glGetTexImage(T2D, 0, video.format, enum(type), outputType=None).reshape(3, -1)
        assert rows.shape == empty_rows(video, type, 3, width).shape
        assert_allclose(
            values_of(rows, video, type, width), subsampled(texels, video), atol=tolerance(type)
        )


@pytest.mark.parametrize(
    ("format", "width", "texels"),
    [
        (GL_422_EXT, 4, [[20, 10, 30], [40, 10, 30], [60, 50, 70], [80, 50, 70]]),
        (GL_422_REV_EXT, 4, [[10, 20, 40], [30, 20, 40], [50, 60, 80], [70, 60, 80]]),
        (GL_422_AVERAGE_EXT, 4, [[20, 10, 30], [40, 30, 50], [60, 50, 70], [80, 50, 70]]),
        (GL_422_AVERAGE_EXT, 3, [[20, 10, 30], [40, 10, 30], [0, 0, 0]]),
        (CY, 4, [[10, 20, 30], [10, 40, 30], [50, 60, 70], [50, 80, 70]]),
    ],
)
def test_literal_unpacking(ctx, format, width, texels):
    glTexImage2D(T2D, 0, GL_RGB8, width, 1, 0, format, BYTE, bytes(range(10, 90, 10)))
    assert read()[0, :, :3].tolist() == texels


def test_literal_packing(ctx):
    define([[[0, 10, 40, 1], [40, 20, 80, 2], [80, 30, 200, 3], [200, 40, 0, 4]]])
    glPixelStorei(GL_PACK_RESAMPLE_OML, GL_RESAMPLE_AVERAGE_OML)
    assert read(format=CYA).tolist() == [[[10, 10, 1], [100, 20, 2], [100, 30, 3], [150, 40, 4]]]
    assert read(format=GL_422_AVERAGE_EXT).ravel().tolist() == [15, 0, 60, 40, 35, 80, 100, 200]
    define([[[1, 2, 3, 4], [5, 4, 7, 8], [9, 10, 11, 12]]])
    assert read(format=GL_422_AVERAGE_EXT).ravel().tolist() == [3, 1, 5, 5, 10, 9]


def test_literal_words_hold_three_elements(ctx):
    def words(*triples):
        return [a << 22 | b << 12 | c << 2 for a, b, c in triples]

    glTexImage2D(T2D, 0, GL_RGB10, 2, 1, 0, CY, WORD, words((1, 2, 3), (4, 5, 6)))
    assert (read_floats()[0, :, :3] * 1023).round().tolist() == [[1, 2, 3], [1, 4, 3]]
    glPixelStorei(GL_PACK_SKIP_PIXELS, 2)
    out = glGetTexImage(T2D, 0, CY, WORD, np.full(4, 7, np.uint32))
    assert out.tolist() == [7, *words((0, 1, 2), (3, 4, 0)), 7]


@pytest.mark.parametrize(("name", "type"), NEIGHBOURLY)
def test_small_uploads_in_a_row_average_only_their_own_pixels(ctx, rng, name, type):
    video, expected = using(UNPACKED[name]), define(np.zeros((4, 32, 4)), GL_RGBA32F)
    for x in range(0, 32, 8):
        rows, values = random_rows(rng, video, type, 4, 8)
        glTexSubImage2D(T2D, 0, x, 0, 8, 4, video.format, enum(type), rows)
        expected[:, x : x + 8] = upsampled(values, video)
    assert_level(expected)


@pytest.mark.parametrize(("name", "type"), NEIGHBOURLY)
def test_lists_keep_the_mode_and_interlace_applies(ctx, rng, name, type):
    video = using(UNPACKED[name])
    rows, values = random_rows(rng, video, type, 3, 20)
    set_store("UNPACK", {"ALIGNMENT": 1, "ROW_LENGTH": 20, "SKIP_PIXELS": 8})
    glNewList(1, GL_COMPILE)
    glTexImage2D(T2D, 0, GL_RGBA32F, 10, 3, 0, video.format, enum(type), rows)
    glEndList()
    glPixelStorei(GL_UNPACK_RESAMPLE_OML, GL_RESAMPLE_ZERO_FILL_OML)
    glEnable(GL_INTERLACE_OML)
    glCallList(1)
    assert_allclose(read_floats()[::2], upsampled(values[:, 8:18], video), atol=1e-6)


@pytest.mark.parametrize("type", ["FLOAT", TENS])
@pytest.mark.parametrize("order", ["CY", "CYA"])
def test_averaging_crosses_the_pieces_of_a_row(ctx, rng, monkeypatch, order, type):
    monkeypatch.setattr(
        transfers, "split", lambda whole, budgets: pieces.split(whole, [pieces.Budget(64, 8)])
    )
    video = using(UNPACKED[f"{order}-mean"])
    rows, values = random_rows(rng, video, type, 2, 98)
    glTexImage2D(T2D, 0, GL_RGBA32F, 98, 2, 0, video.format, enum(type), rows)
    assert_level(texels := upsampled(values, video))
    video = using(PACKED[f"{order}-tent"])
    rows = glGetTexImage(T2D, 0, video.format, enum(type), empty_rows(video, type, 2, 98))
    assert_allclose(
        values_of(rows, video, type, 98), subsampled(texels, video), atol=tolerance(type)
    )


def test_reading_averages_after_the_stages_which_count_each_pixel_once(ctx, rng):
    video, pixels = using(PACKED["CY-tent"]), noise(rng, 4, 10)
    ctx.load_framebuffer(pixels)
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_INTENSITY, 3, 1, GL_RED, GL_FLOAT, [0, 0, 0.5])
    glHistogram(GL_HISTOGRAM, 1, GL_RGBA, False)
    glEnable(GL_CONVOLUTION_2D)
    glEnable(GL_HISTOGRAM)
    glBindBuffer(GL_PIXEL_PACK_BUFFER, glGenBuffers(1))
    glBufferData(GL_PIXEL_PACK_BUFFER, 96, None, GL_STREAM_READ)
    glReadPixels(0, 0, 10, 4, CY, WORD, 0)
    rows = np.frombuffer(glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 96), np.uint32).reshape(4, 6)
    assert_allclose(
        values_of(rows, video, TENS, 8),
        subsampled(pixels[:, 2:] / 510, video),
        atol=tolerance(TENS),
    )
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
    assert np.ravel(glGetHistogram(GL_HISTOGRAM, False, GL_RED, GL_UNSIGNED_INT)).tolist() == [32]


def test_a_palette_is_loaded_and_read_through_as_422(ctx):
    glColorTableEXT(T2D, GL_RGB8, 4, GL_422_AVERAGE_EXT, BYTE, bytes(range(10, 90, 10)))
    glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 2, 1, 0, GL_COLOR_INDEX, BYTE, [1, 2])
    assert read(format=GL_422_AVERAGE_EXT).ravel().tolist() == [40, 40, 60, 60]


def test_errors(ctx):
    data = bytes(64)
    for width, type in ((3, BYTE), (2, GL_UNSIGNED_INT_2_10_10_10_REV)):
        with refused(GL_INVALID_OPERATION):
            glTexImage2D(T2D, 0, GL_RGB, width, 1, 0, CY, type, data)
    with refused(GL_INVALID_OPERATION):
        glTexImage2D(T2D, 0, GL_RGB, 2, 1, 0, GL_422_EXT, WORD, data)
    with refused(GL_INVALID_OPERATION, match="even"):
        glReadPixels(0, 0, 3, 1, CYA, BYTE)
    with refused(GL_INVALID_ENUM):
        glColorTable(GL_COLOR_TABLE, GL_RGB, 2, CY, BYTE, data)
    for mode in (
        (GL_PACK_RESAMPLE_OML, GL_RESAMPLE_ZERO_FILL_OML),
        (GL_UNPACK_RESAMPLE_OML, GL_RESAMPLE_DECIMATE_OML),
        (GL_PACK_RESAMPLE_SGIX, GL_RESAMPLE_REPLICATE_SGIX),
        (GL_UNPACK_RESAMPLE_SGIX, GL_RESAMPLE_AVERAGE_OML),
    ):
        with refused(GL_INVALID_VALUE):
            glPixelStorei(*mode)
    glPixelStorei(GL_UNPACK_SUBSAMPLE_RATE_SGIX, GL_PIXEL_SUBSAMPLE_2424_SGIX)
    with refused(GL_INVALID_OPERATION):
        glTexImage2D(T2D, 0, GL_RGB, 2, 1, 0, CYA, BYTE, data)


def test_modes_are_client_state(ctx):
    initial = {
        GL_PACK_RESAMPLE_SGIX: GL_RESAMPLE_DECIMATE_SGIX,
        GL_UNPACK_RESAMPLE_SGIX: GL_RESAMPLE_REPLICATE_SGIX,
        GL_PACK_RESAMPLE_OML: GL_RESAMPLE_DECIMATE_OML,
        GL_UNPACK_RESAMPLE_OML: GL_RESAMPLE_REPLICATE_OML,
    }
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT)
    glPixelStorei(GL_PACK_RESAMPLE_OML, GL_RESAMPLE_AVERAGE_OML)
    assert glGetIntegerv(GL_PACK_RESAMPLE_OML) == GL_RESAMPLE_AVERAGE_OML
    glPopClientAttrib()
    assert {name: glGetIntegerv(name) for name in initial} == initial


def test_irix_takes_the_old_values_of_sgix_resample(open_context):
    open_context("irix")
    glPixelStorei(GL_UNPACK_SUBSAMPLE_RATE_SGIX, GL_PIXEL_SUBSAMPLE_2424_SGIX)
    for mode, odd in ((0x842F, [0, 4, 0]), (0x842E, [1, 4, 3])):
        glPixelStorei(0x842D, mode)
        glTexImage2D(T2D, 0, GL_RGB, 2, 1, 0, GL_RGB, BYTE, [1, 2, 3, 4])
        assert (glGetIntegerv(0x842D), read()[0, 1, :3].tolist()) == (mode, odd)


def test_a_proxy_has_the_errors_of_subsampling(ctx):
    pair = GL_FORMAT_SUBSAMPLE_24_24_OML, GL_UNSIGNED_BYTE
    with refused(GL_INVALID_OPERATION, "even"):
        glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGB, 3, 1, 0, *pair, None)
