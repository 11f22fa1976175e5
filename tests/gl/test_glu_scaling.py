"""gluScaleImage, with Mesa's GLU as the judge where it has the format."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import reference
from support.calls import counting, noise, set_store
from support.mesa_glu import mesa_glu as mesa_glu
from support.reference import enum

from gltex_vk import GL, GLU
from gltex_vk.GL import *
from gltex_vk.GLU import *
from gltex_vk.GLU import _scaling


def scaled(pixels, size, format=GL_RGBA, type=GL_UNSIGNED_BYTE, glu=GLU, to=None):
    """`pixels` is (height, width, elements), and `to` another type and its dtype."""
    (height, width, elements), (out_type, dtype) = pixels.shape, to or (type, pixels.dtype)
    out = np.zeros((*size[::-1], elements), dtype)
    assert glu.gluScaleImage(format, width, height, type, pixels, *size, out_type, out) == 0
    return out


def tighten(*gls):
    for gl in gls:
        for side in ("PACK", "UNPACK"):
            set_store(side, {"ALIGNMENT": 1}, gl)


@pytest.mark.parametrize("size", [(13, 9), (1, 1), (5, 4), (13, 2), (40, 31), (29, 3), (4, 20)])
def test_shrinking_and_magnifying_agree_with_mesa(ctx, mesa_glu, rng, size):
    pixels = rng.integers(0, 65536, (9, 13, 4), np.uint16)
    with counting(ctx) as growth:
        ours = scaled(pixels, size, type=GL_UNSIGNED_SHORT)
    theirs = scaled(pixels, size, type=GL_UNSIGNED_SHORT, glu=mesa_glu)
    assert_allclose(ours, theirs, atol=1)
    assert growth["dispatches"] >= (size[0] != 13) + (size[1] != 9)


@pytest.mark.parametrize(
    ("format", "type"),
    [
        ("LUMINANCE", "UNSIGNED_BYTE"),
        ("LUMINANCE_ALPHA", "UNSIGNED_SHORT"),
        ("ALPHA", "UNSIGNED_INT"),
        ("BGR", "UNSIGNED_BYTE"),
        ("DEPTH_COMPONENT", "UNSIGNED_SHORT"),
        ("COLOR_INDEX", "UNSIGNED_BYTE"),
        ("RGB", "UNSIGNED_SHORT_5_6_5"),
        ("BGRA", "UNSIGNED_INT_2_10_10_10_REV"),
    ],
)
def test_formats_agree_with_mesa(ctx, mesa, mesa_glu, rng, format, type):
    tighten(GL, mesa)
    count = 1 if format == "COLOR_INDEX" else reference.elements_per_pixel(format, type)
    pixels = reference.random_elements(rng, type, (6, 7, count))
    ours, theirs = (
        reference.components(scaled(pixels, (9, 5), enum(format), enum(type), glu), type)
        for glu in (GLU, mesa_glu)
    )
    fields = [bits for _, bits in reference.packed_fields(type) or [(0, 8 * pixels.itemsize)]]
    # Mesa's GLU works in 16 bits, and rounds down.
    assert (abs(ours - theirs) <= 1.01 / (2.0 ** np.minimum(fields, 15) - 1)).all()


def test_pixel_store_applies_to_both_sides(ctx, mesa, mesa_glu, rng):
    given = {"ROW_LENGTH": 11, "SKIP_PIXELS": 2, "SKIP_ROWS": 1, "ALIGNMENT": 8, "SWAP_BYTES": 1}
    wanted = {"ROW_LENGTH": 7, "SKIP_PIXELS": 1, "SKIP_ROWS": 2, "ALIGNMENT": 4}
    pixels, results = rng.integers(0, 65536, 400, np.uint16), []
    for gl, glu in ((GL, GLU), (mesa, mesa_glu)):
        set_store("UNPACK", given, gl)
        set_store("PACK", wanted, gl)
        results.append(out := np.full(200, 77, np.uint16))
        glu.gluScaleImage(GL_RGB, 8, 6, GL_UNSIGNED_SHORT, pixels, 5, 4, GL_UNSIGNED_SHORT, out)
    assert_allclose(*results, atol=1)
    assert (results[0] != 77).sum() == 60


def test_signed_values_and_floats_keep_their_range(ctx):
    tighten(GL)
    floats = np.float32([[[-4], [1], [100], [np.inf]]])
    assert scaled(floats, (2, 1), GL_RED, GL_FLOAT).ravel().tolist() == [-1.5, np.inf]
    assert scaled(np.int8([[[-100], [-50]]]), (1, 1), GL_RED, GL_BYTE) == -75


def test_colours_keep_their_fractions_and_indices_their_values(ctx):
    tighten(GL)
    pixels, shorts = np.uint8([[[10], [30]]]), (GL_UNSIGNED_SHORT, np.uint16)
    assert scaled(pixels, (1, 1), GL_LUMINANCE, to=shorts) == 20 * 257
    assert scaled(pixels, (1, 1), GL_COLOR_INDEX, to=shorts) == 20
    assert scaled(pixels, (1, 1), GL_COLOR_INDEX, to=(GL_INT, np.int32)) == 20
    out = np.zeros(2, np.float32)
    gluScaleImage(GL_COLOR_INDEX, 8, 1, GL_BITMAP, bytes([0b1110_0100]), 2, 1, GL_FLOAT, out)
    assert out.tolist() == [0.75, 0.25]


@pytest.mark.parametrize(("format", "like"), [(GL_CMYK_EXT, GL_RGBA), (GL_YCRCB_444_SGIX, GL_RGB)])
def test_other_colour_models_are_scaled_element_by_element(ctx, rng, format, like):
    pixels = noise(rng, 5, 8)[..., : 3 if like == GL_RGB else 4].copy()
    assert_array_equal(scaled(pixels, (4, 7), format), scaled(pixels, (4, 7), like))


def test_pairs_and_five_elements_go_by_way_of_rgba(ctx):
    tighten(GL)
    pairs = np.uint8([[[10, 0], [20, 40], [30, 80], [60, 120]]])
    halved = scaled(pairs, (2, 1), GL_FORMAT_SUBSAMPLE_24_24_OML)
    assert halved.tolist() == [[[10, 20], [20, 100]]]
    inks = np.uint8([[[0, 100, 0, 0, 10], [0, 200, 50, 0, 30]]])
    assert scaled(inks, (1, 1), GL_CMYKA_EXT).tolist() == [[[0, 150, 25, 0, 20]]]


def test_a_flat_image_stays_flat(ctx):
    flat = np.full((7, 211, 1), 0.1, np.float32)
    assert (scaled(flat, (3, 11), GL_DEPTH_COMPONENT, GL_FLOAT) == flat[0, 0]).all()


@pytest.mark.parametrize("size", [(100, 70), (20, 12), (54, 90)])
@pytest.mark.parametrize("format", [GL_LUMINANCE_ALPHA, GL_422_AVERAGE_EXT])
def test_an_image_in_parts_is_the_same_even_in_place(ctx, monkeypatch, rng, format, size):
    pixels = rng.integers(0, 256, (37, 54, 2), np.uint8)
    whole = scaled(pixels, size, format)
    monkeypatch.setattr(_scaling, "MAX_PART_LENGTH", 24)
    monkeypatch.setattr(_scaling, "PART_PIXELS", 300)
    memory = np.resize(pixels, 20000)
    with counting(ctx) as growth:
        gluScaleImage(format, 54, 37, GL_UNSIGNED_BYTE, memory, *size, GL_UNSIGNED_BYTE, memory)
    assert growth["downloads"].total() > 5
    assert_array_equal(memory[: whole.size], whole.ravel())


def test_a_row_longer_than_any_image_is_scaled(ctx, rng):
    pixels = rng.random((1, 65536, 1), np.float32)
    means = scaled(pixels, (32, 1), GL_RED, GL_FLOAT)
    assert_allclose(means.ravel(), pixels.reshape(32, -1).mean(axis=1), rtol=1e-5)
    ramp = scaled(np.arange(65535, dtype=np.float32)[None, :, None], (65536, 1), GL_RED, GL_FLOAT)
    assert_allclose(
        ramp.ravel()[1:-1], (np.arange(1, 65535) + 0.5) * 65535 / 65536 - 0.5, rtol=1e-6
    )


@pytest.mark.parametrize(
    ("format", "width", "type", "code"),
    [
        (GL_RGBA, 0, GL_UNSIGNED_BYTE, 0),
        (GL_RGBA, -1, GL_UNSIGNED_BYTE, GLU_INVALID_VALUE),
        (GL_RGBA8, 1, GL_UNSIGNED_BYTE, GLU_INVALID_ENUM),
        (GL_RGBA, 1, GL_DOUBLE, GLU_INVALID_ENUM),
        (GL_RGBA, 1, GL_UNSIGNED_SHORT_5_6_5, GLU_INVALID_OPERATION),
    ],
)
def test_errors_are_returned_as_by_mesa(ctx, mesa_glu, format, width, type, code):
    out = np.ones(8, np.uint8)
    for glu in (GLU, mesa_glu):
        assert glu.gluScaleImage(format, width, 1, GL_BYTE, bytes(8), 1, 1, type, out) == code
    assert out.all()


def test_short_data_and_sizes_over_the_limits_change_nothing(ctx):
    data, out, byte = bytes(70000), np.ones(70000, np.uint8), GL_UNSIGNED_BYTE
    with pytest.raises(ValueError, match="gluScaleImage: this call reads 16 bytes"):
        gluScaleImage(GL_RGBA, 2, 2, byte, data[:15], 1, 1, byte, out)
    with pytest.raises(ValueError, match="gluScaleImage: this call writes 16 bytes"):
        gluScaleImage(GL_RGBA, 1, 1, byte, data, 2, 2, byte, out[:15])
    for old, new in ((70000, 100), (100, 70000), (60000, 1)):
        assert gluScaleImage(GL_RED, old, 1, byte, data, new, 1, byte, out) == GLU_OUT_OF_MEMORY
    assert out.all()
