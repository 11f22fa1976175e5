"""gluBuild*Mipmaps, with Mesa's GLU as the judge."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import reference
from support.calls import (
    RGBA8,
    T2D,
    bind_unpack_buffer,
    level_size,
    noise,
    read,
    refused,
    set_store,
)
from support.mesa_glu import mesa_glu as mesa_glu
from support.reference import enum

from gltex_vk import GL, GLU
from gltex_vk.GL import *
from gltex_vk.GLU import *

TARGETS = {1: GL_TEXTURE_1D, 2: T2D, 3: GL_TEXTURE_3D}


def levels_of(gl, target=T2D):
    """Level -> its texels as floats, in PyOpenGL's shape."""
    defined = (n for n in range(8) if gl.glGetTexLevelParameteriv(target, n, GL_TEXTURE_WIDTH))
    return {n: gl.glGetTexImage(target, n, GL_RGBA, GL_FLOAT) for n in defined}


def built(gl, glu, size, pixels, format=GL_RGBA, type=GL_UNSIGNED_BYTE, levels=()):
    target = TARGETS[len(size)]
    gl.glBindTexture(target, gl.glGenTextures(1))
    build = getattr(glu, f"gluBuild{len(size)}DMipmap{'Levels' if levels else 's'}")
    code = build(target, GL_RGBA16, *size, format, type, *levels, pixels)
    return code, levels_of(gl, target)


def assert_same(ours, theirs, atol):
    assert (ours[0], ours[1].keys()) == (theirs[0], theirs[1].keys())
    for number, texels in ours[1].items():
        assert_allclose(texels, theirs[1][number], atol=atol, strict=True)


def test_bytes_of_a_square_power_of_two_are_exactly_mesas(ctx, mesa, mesa_glu, rng):
    request = (32, 32), noise(rng, 32, 32)
    ours = built(GL, GLU, *request)
    assert len(ours[1]) == 6
    assert_same(ours, built(mesa, mesa_glu, *request), 1e-6)


@pytest.mark.parametrize(
    "size", [(1, 1), (9, 9), (12, 11), (23, 6), (3, 24), (16, 2), (8,), (13,), (4, 8, 4), (7, 5, 3)]
)
def test_sizes_and_texels_agree_with_mesa(ctx, mesa, mesa_glu, rng, size):
    pixels = rng.integers(0, 65536, (*size[::-1], 4), np.uint16)
    request = size, pixels, GL_RGBA, GL_UNSIGNED_SHORT
    # Mesa's GLU rounds down at some steps, and each level inherits that.
    assert_same(built(GL, GLU, *request), built(mesa, mesa_glu, *request), 5 / 65535)


@pytest.mark.parametrize(
    ("format", "type", "step"),
    [
        ("LUMINANCE", "UNSIGNED_BYTE", 255),
        ("LUMINANCE_ALPHA", "UNSIGNED_SHORT", 65535),
        ("BGR", "UNSIGNED_BYTE", 255),
        ("RGBA", "UNSIGNED_SHORT_4_4_4_4", 15),
    ],
)
def test_formats_and_pixel_store_agree_with_mesa(ctx, mesa, mesa_glu, rng, format, type, step):
    store = {"ROW_LENGTH": 13, "SKIP_ROWS": 2, "SKIP_PIXELS": 1, "ALIGNMENT": 2}
    shape = (1, 7, 10, reference.elements_per_pixel(format, type))
    pixels = reference.lay_out(reference.random_elements(rng, type, shape), store)
    results = []
    for gl, glu in ((GL, GLU), (mesa, mesa_glu)):
        set_store("UNPACK", store, gl)
        results.append(built(gl, glu, (10, 7), bytes(pixels) + bytes(99), enum(format), enum(type)))
    assert_same(*results, 2.01 / step)


@pytest.mark.parametrize(
    "levels", [(0, 0, 3), (0, 1, 2), (2, 2, 5), (1, 4, 4), (0, 0, 4), (1, 0, 2), (0, 2, 1)]
)
def test_a_range_of_levels_agrees_with_mesa(ctx, mesa, mesa_glu, rng, levels):
    request = (8, 8), noise(rng, 8, 8), *RGBA8, levels
    assert_same(built(GL, GLU, *request), built(mesa, mesa_glu, *request), 1.01 / 255)


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (((0, 4), *RGBA8), GLU_INVALID_VALUE),
        (((5, 5), *RGBA8, (0, 0, 1)), GLU_INVALID_VALUE),
        (((4, 4), GL_RGBA8, GL_UNSIGNED_BYTE), GLU_INVALID_ENUM),
        (((4, 4), GL_STENCIL_INDEX, GL_UNSIGNED_BYTE), GLU_INVALID_ENUM),
        (((4, 4, 4), GL_COLOR_INDEX, GL_BITMAP), GLU_INVALID_ENUM),
        (((4,), GL_RGBA, GL_UNSIGNED_SHORT_5_6_5), GLU_INVALID_OPERATION),
    ],
)
def test_glus_errors_are_returned_as_by_mesa(ctx, mesa, mesa_glu, request_, code):
    size, *rest = request_
    for gl, glu in ((GL, GLU), (mesa, mesa_glu)):
        assert built(gl, glu, size, bytes(256), *rest) == (code, {})


def test_gls_errors_are_raised_before_any_level_changes(ctx):
    with refused(GL_INVALID_VALUE, match="gluBuild2DMipmaps: internal format 7"):
        gluBuild2DMipmaps(T2D, 7, 4, 4, *RGBA8, bytes(64))
    with refused(GL_INVALID_VALUE, match="level 1 is outside"):
        gluBuild2DMipmaps(GL_TEXTURE_RECTANGLE, 3, 4, 4, *RGBA8, bytes(64))
    with pytest.raises(ValueError, match="gluBuild2DMipmaps: this call reads 64 bytes"):
        gluBuild2DMipmaps(T2D, 3, 4, 4, *RGBA8, bytes(63))
    assert level_size() == level_size(GL_TEXTURE_RECTANGLE) == (0, 0, 0)


@pytest.mark.parametrize(
    ("format", "type", "elements", "color"),
    [
        (GL_ABGR_EXT, GL_HALF_FLOAT, np.float16([1, 0, 0.25, 1]), [255, 64, 0, 255]),
        (GL_RG, GL_BYTE, np.int8([127, -128]), [255, 0, 0, 255]),
        (GL_CMYK_EXT, GL_UNSIGNED_BYTE, np.uint8([255, 0, 0, 55]), [0, 200, 200, 255]),
        (GL_CMYKA_EXT, GL_UNSIGNED_BYTE, np.uint8([255, 0, 0, 55, 9]), [0, 200, 200, 9]),
        (GL_YCRCB_422_SGIX, GL_UNSIGNED_BYTE, np.uint8([128, 235]), [255] * 4),
        (GL_FORMAT_SUBSAMPLE_24_24_OML, GL_UNSIGNED_BYTE, np.uint8([1, 2, 3, 2]), [1, 2, 3, 255]),
        (GL_COLOR_INDEX, GL_SHORT, np.int16([1]), [51, 0, 0, 0]),
        (GL_COLOR_INDEX, GL_BITMAP, np.uint8([255]), [51, 0, 0, 0]),
    ],
)
def test_every_level_of_a_plain_image_has_its_colour(ctx, format, type, elements, color):
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 2, [0, 0.2])
    assert gluBuild2DMipmaps(T2D, GL_RGBA8, 6, 3, format, type, np.tile(elements, 18)) == 0
    assert all((read(level=number) == color).all() for number in range(4))


def test_depth_keeps_all_its_bits_where_it_is_not_scaled(ctx, rng):
    depths = rng.integers(0, 2**32, (2, 2, 1), np.uint32)
    pixels = GL_DEPTH_COMPONENT, GL_UNSIGNED_INT
    gluBuild2DMipmaps(T2D, GL_DEPTH_COMPONENT32, 2, 2, *pixels, depths)
    assert_array_equal(read(T2D, 0, *pixels), depths)
    assert read(T2D, 1, *pixels) == pytest.approx(depths.mean(), rel=1e-6)


@pytest.mark.parametrize("profile", ["es2", "core", "irix", "impact"])
def test_other_profiles_build_the_same_levels(open_context, rng, profile):
    pixels, results = noise(rng, 5, 30), []
    for name in ("compat", profile):
        open_context(name)
        assert gluBuild2DMipmaps(T2D, GL_RGBA, 30, 5, *RGBA8, pixels) == 0
        results.append([read(level=number).tolist() for number in range(6)])
    assert results[0] == results[1]


def test_an_image_over_the_size_limit_is_halved_until_it_fits(ctx):
    limit = glGetIntegerv(GL_MAX_TEXTURE_SIZE)
    pixels = np.tile(np.uint8([0, 40, 80, 120]), (8, limit))
    gluBuild2DMipmaps(T2D, GL_LUMINANCE, 4 * limit, 8, GL_LUMINANCE, GL_UNSIGNED_BYTE, pixels)
    assert level_size() == (1, 2, limit) and (read(format=GL_RED) == 60).all()


def test_a_proxy_needs_no_pixels_and_a_cube_face_is_a_target(ctx):
    gluBuild2DMipmaps(GL_PROXY_TEXTURE_2D, 3, 9, 4, *RGBA8, None)
    gluBuild2DMipmaps(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 3, 3, 3, *RGBA8, [7] * 36)
    assert level_size(GL_PROXY_TEXTURE_2D, 1) == (1, 2, 4)
    assert read(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 2).tolist() == [[[7, 7, 7, 255]]]


def test_a_list_holds_the_levels_and_pixel_transfer_acts_once_on_each(ctx):
    glNewList(1, GL_COMPILE)
    gluBuild2DMipmaps(T2D, GL_RGB, 4, 4, *RGBA8, [200] * 64)
    glEndList()
    assert level_size() == (0, 0, 0)
    glPixelTransferf(GL_RED_SCALE, 0.5)
    glCallList(1)
    assert all((read(level=number) == [100, 200, 200, 255]).all() for number in range(3))


def test_nothing_is_read_back_and_the_programs_state_is_kept(ctx):
    buffer = bind_unpack_buffer(bytes(4))
    glPixelStorei(GL_UNPACK_ALIGNMENT, 2)
    downloaded = ctx.stats.bytes_downloaded
    with ctx.profiling() as profile:
        gluBuild2DMipmaps(T2D, GL_RGB, 5, 5, *RGBA8, [9] * 100)
    assert [call.name for call in profile.calls] == ["gluBuild2DMipmaps"]
    assert ctx.stats.bytes_downloaded == downloaded
    assert glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING) == buffer
    assert glGetIntegerv(GL_UNPACK_ALIGNMENT) == 2
    assert (read(level=1, format=GL_RED) == 9).all()
