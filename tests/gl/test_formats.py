"""Every format, type and internal format against the numpy reference and literal vectors."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference
from support.calls import T2D, define, read, read_floats, set_store
from support.reference import enum

from gltex_vk.GL import *

INTERNAL_FORMATS = [
    *("ALPHA", "LUMINANCE", "LUMINANCE_ALPHA", "INTENSITY", "RGB", "RGBA", "RED", "RG"),
    *(f"{base}{bits}" for base in ("ALPHA", "LUMINANCE", "INTENSITY") for bits in (4, 8, 12, 16)),
    *(f"LUMINANCE{a}_ALPHA{b}" for a, b in ((4, 4), (6, 2), (8, 8), (12, 4), (12, 12), (16, 16))),
    *("R3_G3_B2", "RGB2_EXT", "RGB4", "RGB5", "RGB565", "RGB8", "RGB10", "RGB12", "RGB16"),
    *("RGBA2", "RGBA4", "RGB5_A1", "RGBA8", "RGB10_A2", "RGBA12", "RGBA16"),
    *("R8", "R16", "RG8", "RG16"),
    *(f"{base}{bits}F" for base in ("R", "RG", "RGB", "RGBA") for bits in (16, 32)),
    *("ALPHA16F_ARB", "LUMINANCE32F_ARB", "LUMINANCE_ALPHA16F_ARB", "INTENSITY32F_ARB"),
]


def every_value_or_noise(rng, format_name, type_name):
    """256x256 pixels. Types of up to 16 bits take all their values in each element."""
    shape = (256, 256, reference.elements_per_pixel(format_name, type_name))
    dtype = reference.dtype_of(type_name)
    if dtype.itemsize > 2:
        elements = reference.random_elements(rng, type_name, shape)
        limits = np.iinfo(dtype) if dtype.kind != "f" else None
        edges = [limits.min, limits.max, 0, 1, limits.max // 2] if limits else [0, 1, 0.5, -1, 9]
        elements[0, :5] = np.array(edges, dtype)[:, None]
        return elements
    codes = np.stack([rng.permutation(65536) for _ in range(shape[2])], axis=-1)
    elements = codes.astype(f"u{dtype.itemsize}").view(dtype).reshape(shape)
    return np.where(np.isfinite(elements), elements, 0)


def upload(elements, internal_name, format_name, type_name):
    set_store("UNPACK", {"ALIGNMENT": 1})
    size, pair = elements.shape[1::-1], (enum(format_name), enum(type_name))
    glTexImage2D(T2D, 0, enum(internal_name), *size, 0, *pair, elements)


@pytest.mark.parametrize(("format_name", "type_name"), reference.PAIRS)
def test_unpacking_is_exact(ctx, either_kernel, rng, format_name, type_name):
    elements = every_value_or_noise(rng, format_name, type_name)
    rgba = reference.unpack(elements, format_name, type_name)
    if format_name == "DEPTH_COMPONENT":
        internal, back = "DEPTH_COMPONENT24", ("DEPTH_COMPONENT", "UNSIGNED_INT")
    elif type_name in reference.PACKED_TYPES or len(format_name) % 2:
        internal, back = "RGBA8", ("RGBA", "UNSIGNED_BYTE")
    else:
        internal, back = "RGBA16", ("RGBA", "UNSIGNED_SHORT")
    upload(elements, internal, format_name, type_name)
    expected = reference.pack(reference.store(rgba, internal), *back)
    assert_array_equal(read(T2D, 0, *map(enum, back)), expected)


@pytest.mark.parametrize(("format_name", "type_name"), reference.PAIRS)
def test_packing_is_exact(ctx, rng, format_name, type_name):
    internal, given = "RGBA16", "RGBA"
    if format_name == "DEPTH_COMPONENT":
        internal, given = "DEPTH_COMPONENT16", format_name
    elif "LUMINANCE" in format_name:
        internal, given = "LUMINANCE16_ALPHA16", "LUMINANCE_ALPHA"
    elements = every_value_or_noise(rng, given, "UNSIGNED_SHORT")
    upload(elements, internal, given, "UNSIGNED_SHORT")
    texels = reference.store(reference.unpack(elements, given, "UNSIGNED_SHORT"), internal)
    expected = reference.pack(texels, format_name, type_name)
    assert_array_equal(read(T2D, 0, enum(format_name), enum(type_name)), expected)


@pytest.mark.parametrize("type_name", reference.PLAIN_TYPES)
@pytest.mark.parametrize("profile", ["compat", "core"])
def test_conversion_to_float_is_correctly_rounded(open_context, rng, profile, type_name):
    open_context(profile)
    elements = every_value_or_noise(rng, "RG", type_name)
    upload(elements, "RGBA32F", "RG", type_name)
    expected = reference.unpack(elements, "RG", type_name, modern=profile == "core")
    assert_array_equal(read_floats(), expected.astype(np.float32))


@pytest.mark.parametrize("type_name", ["BYTE", "SHORT", "INT"])
def test_core_uses_the_newer_signed_rule_both_ways(open_context, either_kernel, rng, type_name):
    open_context("core")
    elements = every_value_or_noise(rng, "RGBA", type_name)
    upload(elements, "RGBA16", "RGBA", type_name)
    texels = reference.store(reference.unpack(elements, "RGBA", type_name, True), "RGBA16")
    expected = reference.pack(texels, "RGBA", type_name, modern=True)
    assert_array_equal(read(type=enum(type_name)), expected)


@pytest.mark.parametrize("type_name", [*reference.PLAIN_TYPES, "UNSIGNED_SHORT_5_5_5_1"])
def test_packing_floats_is_exact(ctx, rng, type_name):
    texels = define(rng.random((64, 128, 4), np.float32) ** 3, GL_RGBA32F)
    expected = reference.pack(texels.astype(reference.REAL), "RGBA", type_name)
    assert_array_equal(read(type=enum(type_name)), expected)


@pytest.mark.parametrize("name", INTERNAL_FORMATS)
def test_internal_formats_keep_exactly_their_bits(ctx, either_kernel, rng, name):
    elements = reference.random_elements(rng, "UNSIGNED_SHORT", (24, 33, 4))
    upload(elements, name, "RGBA", "UNSIGNED_SHORT")
    expected = reference.store(reference.unpack(elements, "RGBA", "UNSIGNED_SHORT"), name)
    assert_array_equal(read_floats(), expected.astype(np.float32))
    sizes = ("RED", "GREEN", "BLUE", "LUMINANCE", "INTENSITY", "ALPHA")
    reported = [glGetTexLevelParameteriv(T2D, 0, enum(f"TEXTURE_{size}_SIZE")) for size in sizes]
    assert [bits for bits in reported if bits] == list(reference.channel_bits(name).values())
    assert glGetTexLevelParameteriv(T2D, 0, GL_TEXTURE_INTERNAL_FORMAT) == enum(name)


@pytest.mark.parametrize("name", ["", "16", "24", "32", "32F"])
@pytest.mark.parametrize("type_name", ["UNSIGNED_INT", "FLOAT"])
def test_depth_formats(ctx, either_kernel, rng, name, type_name):
    name, pair = "DEPTH_COMPONENT" + name, ("DEPTH_COMPONENT", type_name)
    elements = every_value_or_noise(rng, *pair)
    upload(elements, name, *pair)
    expected = reference.pack(reference.store(reference.unpack(elements, *pair), name), *pair)
    assert_array_equal(read(T2D, 0, *map(enum, pair)), expected)


def test_component_counts_name_base_formats(ctx):
    expected = [[1, 0, 0, 255], [1, 0, 0, 4], [1, 2, 3, 255], [1, 2, 3, 4]]
    for count, texel in enumerate(expected, start=1):
        define([[[1, 2, 3, 4]]], count)
        assert read().tolist() == [[texel]]
        assert glGetTexLevelParameteriv(T2D, 0, GL_TEXTURE_COMPONENTS) == count


@pytest.mark.parametrize(
    ("format", "type", "elements", "texel"),
    [
        (GL_RGB, GL_UNSIGNED_BYTE_3_3_2, [0b001_100_10], [36, 146, 170, 255]),
        (GL_RGB, GL_UNSIGNED_BYTE_2_3_3_REV, [0b10_100_001], [36, 146, 170, 255]),
        (GL_RGB, GL_UNSIGNED_SHORT_5_6_5, [0b00011_100000_11111], [25, 130, 255, 255]),
        (GL_RGB, GL_UNSIGNED_SHORT_5_6_5_REV, [0b00011_100000_11111], [255, 130, 25, 255]),
        (GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, [0x12EF], [0x11, 0x22, 0xEE, 0xFF]),
        (GL_BGRA, GL_UNSIGNED_SHORT_4_4_4_4_REV, [0x12EF], [0x22, 0xEE, 0xFF, 0x11]),
        (GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, [0b00001_10000_11111_0], [8, 132, 255, 0]),
        (GL_ABGR_EXT, GL_UNSIGNED_SHORT_5_5_5_1, [0b00001_10000_00000_1], [255, 0, 132, 8]),
        (GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, [0b1_00001_10000_11111], [8, 132, 255, 255]),
        (GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, [0x01020304], [1, 2, 3, 4]),
        (GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV, [0x01020304], [4, 3, 2, 1]),
        (
            GL_RGBA,
            GL_UNSIGNED_INT_10_10_10_2,
            [1023 << 22 | 512 << 12 | 3 << 2 | 1],
            [255, 128, 1, 85],
        ),
        (
            GL_RGBA,
            GL_UNSIGNED_INT_2_10_10_10_REV,
            [2 << 30 | 2 << 20 | 511 << 10],
            [0, 127, 0, 170],
        ),
        (GL_RGBA, GL_BYTE, [0, 1, 64, -1], [1, 3, 129, 0]),
        (GL_RGBA, GL_FLOAT, [0.5, np.nan, np.inf, -np.inf], [128, 0, 255, 0]),
        (GL_ABGR_EXT, GL_UNSIGNED_BYTE, [1, 2, 3, 4], [4, 3, 2, 1]),
        (GL_LUMINANCE_ALPHA, GL_UNSIGNED_SHORT, [0x0080, 0x0081], [0, 0, 0, 1]),
        (GL_GREEN, GL_HALF_FLOAT, [0.25], [0, 64, 0, 255]),
    ],
)
def test_literal_vectors(ctx, format, type, elements, texel):
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, format, type, elements)
    assert read().tolist() == [[texel]]


def test_core_signed_vector(open_context):
    open_context("core")
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_BYTE, [0, 1, 64, 127])
    assert read().tolist() == [[[0, 2, 129, 255]]]


def test_half_floats_round_to_even_and_keep_specials(ctx):
    values = [1 + 2**-11, 1 + 3 * 2**-11, 65519, 65520, -np.inf, np.nan, 2**-25, 3 * 2**-25]
    define(np.array(values, np.float32).reshape(1, 2, 4), GL_RGBA16F)
    expected = [1, 1 + 2**-9, 65504, np.inf, -np.inf, np.nan, 0, 2**-23]
    assert_array_equal(read_floats().ravel(), expected)


def test_luminance_is_red_from_a_texture_and_the_clamped_sum_from_the_window(ctx):
    ctx.load_framebuffer(define(np.array([[[10, 20, 30, 40], [200, 100, 0, 0]]], np.uint8)))
    assert read(format=GL_LUMINANCE_ALPHA).tolist() == [[[10, 40], [200, 0]]]
    assert list(glReadPixels(0, 0, 2, 1, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE)) == [60, 40, 255, 0]


def test_the_narrowest_source_into_the_widest_target(ctx, rng):
    grey = rng.integers(0, 256, (3, 128), np.uint8)
    glTexImage2D(T2D, 0, GL_RGBA32F, 128, 3, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, grey)
    assert_array_equal(read_floats()[..., 2], (grey / 255).astype(np.float32))
