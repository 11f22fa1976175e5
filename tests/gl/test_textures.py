"""Texture objects, targets, levels, borders, interlace, storage and mipmaps."""

import gc

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import *

from gltex_vk.GL import *

FACES = [GL_TEXTURE_CUBE_MAP_POSITIVE_X + face for face in range(6)]
SHAPES = {
    GL_TEXTURE_1D: (6,),
    **dict.fromkeys((T2D, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_RECTANGLE), (5, 6)),
    **dict.fromkeys((GL_DETAIL_TEXTURE_2D_SGIS, *FACES), (6, 6)),
    **dict.fromkeys((GL_TEXTURE_3D, GL_TEXTURE_2D_ARRAY), (4, 5, 6)),
}


def sub_image(target, offset, pixels):
    call = (glTexSubImage1DEXT, glTexSubImage2DEXT, glTexSubImage3DEXT)[len(offset) - 1]
    call(target, 0, *offset, *pixels.shape[-2::-1], *RGBA8, pixels)


def test_every_target_holds_its_own_image(ctx, rng):
    images = {target: define(noise(rng, *shape), target=target) for target, shape in SHAPES.items()}
    for target, texels in images.items():
        inner = (slice(1, 3),) * (texels.ndim - 1)
        texels[inner] = noise(rng, *texels[inner].shape[:-1])
        sub_image(target, (1,) * len(inner), texels[inner])
    for target, texels in images.items():
        assert_array_equal(read(target).reshape(texels.shape), texels)


@pytest.mark.parametrize(
    ("target", "corner"),
    [
        (GL_TEXTURE_1D, (-1,)),
        (T2D, (-1, -1)),
        (GL_TEXTURE_3D, (-1, -1, -1)),
        (GL_TEXTURE_2D_ARRAY, (-1, -1, 0)),
        (GL_TEXTURE_1D_ARRAY, (-1, 0)),
    ],
)
def test_borders_are_stored_and_addressed_at_minus_one(ctx, rng, target, corner):
    shape = SHAPES[target]
    define(noise(rng, *shape), target=target, border=1)
    sub_image(target, corner, texels := noise(rng, *shape))
    assert_array_equal(read(target).reshape(texels.shape), texels)
    with refused(GL_INVALID_VALUE):
        sub_image(target, (*corner[:-1], corner[-1] - 1), texels)


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_borders_at_the_largest_size(ctx, rng, axis):
    target, query = (
        (GL_TEXTURE_3D, GL_MAX_3D_TEXTURE_SIZE) if axis == 0 else (T2D, GL_MAX_TEXTURE_SIZE)
    )
    shape = [3, 3, 3]
    shape[axis] = glGetIntegerv(query) + 2
    shape = shape if axis == 0 else shape[1:]
    texels = define(noise(rng, *shape), target=target, border=1)
    assert_array_equal(read(target), texels)
    with refused(GL_INVALID_VALUE, match="over the limit"):
        define(texels, target=target, border=0)


def test_levels_are_independent_and_defined_in_any_order(ctx, rng):
    levels = {3: noise(rng, 7, 9), 0: noise(rng, 2, 2), 1: noise(rng, 16, 3)}
    for level, texels in levels.items():
        define(texels, GL_RGB8 if level == 1 else GL_RGBA8, level=level)
    levels[0] = define(noise(rng, 32, 32))
    levels[1][..., 3] = 255
    for level, texels in levels.items():
        assert_array_equal(read(level=level), texels)
    assert level_size(level=2) == (0, 0, 0)
    assert glGetTexImage(T2D, 2, *RGBA8) == b""


def test_undefined_texels_are_zero_and_never_old_ones(ctx, rng):
    for _ in range(3):
        define(noise(rng, 64, 64) | 1)
        glFinish()
        glTexImage2D(T2D, 0, GL_RGBA8, 64, 64, 0, *RGBA8, None)
        assert not read().any()


@pytest.mark.parametrize("format", [GL_RGBA, GL_BGRA])
@pytest.mark.parametrize("width", [8, 200])
def test_two_fields_fill_a_frame(ctx, rng, format, width):
    texels, frame = define(noise(rng, 10, width)), noise(rng, 10, width)
    glEnable(GL_INTERLACE_SGIX)
    for parity in (1, 0):
        field = frame[parity::2, :, [2, 1, 0, 3] if format == GL_BGRA else slice(None)]
        glTexSubImage2D(T2D, 0, 0, parity, width, 5, format, GL_UNSIGNED_BYTE, field)
        texels[parity::2] = frame[parity::2]
        assert_array_equal(read(), texels)


@pytest.mark.parametrize("cap", [GL_INTERLACE_SGIX, GL_INTERLACE_OML])
def test_interlace_doubles_a_new_image_but_not_a_1d_one(ctx, rng, cap):
    define(noise(rng, 6, 4))
    glEnable(cap)
    for target, field in ((T2D, noise(rng, 3, 4)), (GL_TEXTURE_3D, noise(rng, 2, 3, 4))):
        define(field, target=target)
        assert level_size(target)[1:] == (6, 4)
        assert_array_equal(read(target)[..., ::2, :, :], field)
        assert not read(target)[..., 1::2, :, :].any()
    define(noise(rng, 4), target=GL_TEXTURE_1D)
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 4, 3, 0, *RGBA8, None)
    assert (level_size(GL_TEXTURE_1D), level_size(GL_PROXY_TEXTURE_2D)) == ((1, 1, 4), (1, 6, 4))


def test_proxies_answer_without_storage(ctx):
    limit = glGetIntegerv(GL_MAX_TEXTURE_SIZE)
    with counting(ctx) as grew:
        glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGB5, limit, 4, 0, *RGBA8, None)
    assert grew["live_objects"] <= 0
    assert level_size(GL_PROXY_TEXTURE_2D) == (1, 4, limit)
    assert glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_RED_SIZE) == 5
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGB5, limit + 1, 4, 0, *RGBA8, None)
    assert level_size(GL_PROXY_TEXTURE_2D) == level_size() == (0, 0, 0)
    with refused(GL_INVALID_ENUM):
        glGetTexImage(GL_PROXY_TEXTURE_2D, 0, *RGBA8)


@pytest.mark.parametrize(
    ("profile", "code", "change"),
    [
        ("compat", GL_INVALID_VALUE, {"internalformat": 5}),
        ("compat", GL_INVALID_VALUE, {"border": 2}),
        ("compat", GL_INVALID_VALUE, {"border": 1, "width": 1}),
        ("compat", GL_INVALID_VALUE, {"target": FACES[0], "width": 2}),
        ("compat", GL_INVALID_VALUE, {"target": GL_TEXTURE_RECTANGLE, "level": 1}),
        ("compat", GL_INVALID_VALUE, {"target": GL_DETAIL_TEXTURE_2D_SGIS, "border": 1}),
        ("compat", GL_INVALID_OPERATION, {"internalformat": GL_DEPTH_COMPONENT16}),
        ("core", GL_INVALID_VALUE, {"border": 1}),
        ("core", GL_INVALID_VALUE, {"internalformat": GL_LUMINANCE8}),
        ("es2", GL_INVALID_VALUE, {"internalformat": GL_RGBA8}),
        ("es2", GL_INVALID_OPERATION, {"internalformat": GL_RGB}),
        ("es2", GL_INVALID_ENUM, {"target": GL_PROXY_TEXTURE_2D}),
        ("irix", GL_INVALID_VALUE, {"width": 6}),
    ],
)
def test_bad_images_leave_the_old_one(open_context, rng, profile, code, change):
    open_context(profile)
    before = define(noise(rng, 2, 2), GL_RGBA)
    arguments = {"target": T2D, "level": 0, "internalformat": GL_RGBA, "width": 4, "height": 4}
    arguments |= {"border": 0, "format": GL_RGBA, "type": GL_UNSIGNED_BYTE, "pixels": None}
    with refused(code):
        glTexImage2D(**arguments | change)
    assert_array_equal(read(), before)


def test_names_units_and_deletion(ctx, rng):
    glBindTexture(GL_TEXTURE_3D, 2)
    first, second = glGenTextures(2)
    assert 2 not in (first, second) and not glIsTexture(first)
    glBindTexture(T2D, first)
    texels = define(noise(rng, 2, 2))
    glActiveTexture(GL_TEXTURE5)
    assert glGetIntegerv(GL_TEXTURE_BINDING_2D) == 0
    glBindTexture(T2D, first)
    assert_array_equal(read(), texels)
    assert glAreTexturesResident([first]).tolist() == [1]
    with refused(GL_INVALID_OPERATION):
        glBindTexture(T2D, 2)
    with refused(GL_INVALID_VALUE):
        glBindTexture(GL_DETAIL_TEXTURE_2D_SGIS, first)
    gc.collect()  # the errors above hold the texture in their frames
    glFinish()
    with counting(ctx) as grew:
        glDeleteTextures([first, 0, 999])
        glFinish()
    assert grew["live_objects"] == -1
    glActiveTexture(GL_TEXTURE0)
    assert glGetIntegerv(GL_TEXTURE_BINDING_2D) == 0 and not glIsTexture(first)


def test_parameters(ctx):
    assert glGetTexParameteriv(T2D, GL_TEXTURE_MIN_FILTER) == GL_NEAREST_MIPMAP_LINEAR
    glTexParameterf(T2D, GL_TEXTURE_WRAP_S, float(GL_CLAMP))
    glTexParameteriv(T2D, GL_TEXTURE_BORDER_COLOR, [2**31 - 1, -5000, 2**30, 2**31 - 1])
    glTexParameterf(T2D, GL_TEXTURE_PRIORITY, 7)
    assert glGetTexParameteriv(T2D, GL_TEXTURE_WRAP_S) == GL_CLAMP
    assert glGetTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR).tolist() == [1, 0, 0.5, 1]
    assert glGetTexParameterfv(T2D, GL_TEXTURE_PRIORITY) == 1
    for code, *arguments in [
        (GL_INVALID_ENUM, T2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR),
        (GL_INVALID_ENUM, T2D, GL_TEXTURE_BORDER_COLOR, 0),
        (GL_INVALID_ENUM, GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_T, GL_REPEAT),
        (GL_INVALID_VALUE, T2D, GL_TEXTURE_BASE_LEVEL, -1),
        (GL_INVALID_VALUE, T2D, GL_DETAIL_TEXTURE_LEVEL_SGIS, 1),
        (GL_INVALID_VALUE, T2D, GL_DETAIL_TEXTURE_MODE_SGIS, GL_DECAL),
    ]:
        with refused(code):
            glTexParameteri(*arguments)


def test_storage_is_immutable(ctx, rng):
    with refused(GL_INVALID_OPERATION, match="texture 0"):
        glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_RGBA8, 8, 8)
    glBindTexture(GL_TEXTURE_CUBE_MAP, 1)
    with refused(GL_INVALID_ENUM):
        glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_RGBA, 8, 8)
    with refused(GL_INVALID_OPERATION, match="only 4"):
        glTexStorage2D(GL_TEXTURE_CUBE_MAP, 5, GL_RGBA8, 8, 8)
    glTexStorage2DEXT(GL_TEXTURE_CUBE_MAP, 3, GL_RGBA8, 8, 8)
    assert [level_size(FACES[5], level)[2] for level in range(4)] == [8, 4, 2, 0]
    with refused(GL_INVALID_OPERATION, match="immutable"):
        define(noise(rng, 8, 8), target=FACES[0])
    glBindTexture(GL_TEXTURE_2D_ARRAY, 2)
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 2, GL_R8, 4, 2, 7)
    assert level_size(GL_TEXTURE_2D_ARRAY, 1) == (7, 1, 2)


@pytest.mark.parametrize(
    ("target", "axes"), [(GL_TEXTURE_3D, (0, 1, 2)), (GL_TEXTURE_2D_ARRAY, (1, 2))]
)
def test_mipmaps_are_rounded_box_means(ctx, rng, target, axes):
    texels = define(noise(rng, 4, 4, 16), target=target).astype(float)
    glGenerateMipmap(target)
    for level in range(1, 5):
        for axis in axes:
            if texels.shape[axis] > 1:
                pairs = np.moveaxis(texels, axis, 0)
                texels = np.moveaxis((pairs[::2] + pairs[1::2]) / 2, 0, axis)
        texels = np.floor(texels + 0.5)
        assert_array_equal(read(target, level).reshape(texels.shape), texels)
    assert level_size(target, 5) == (0, 0, 0)


@pytest.mark.parametrize("side", [4, 7, 11])
@pytest.mark.parametrize(
    ("internal", "format", "type", "value"),
    [
        (GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, np.uint32(0xC0FFEE41)),
        (GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, np.uint32(0xFFFFFFFE)),
        (GL_R32F, GL_RED, GL_FLOAT, np.float32(-0.7)),
    ],
)
def test_mipmaps_of_a_flat_image_are_flat(ctx, side, internal, format, type, value):
    glTexImage2D(T2D, 0, internal, side, side, 0, format, type, np.full(side * side, value))
    glGenerateMipmap(T2D)
    values = [np.unique(read(T2D, level, format, type)).tolist() for level in range(3)]
    assert values[0] == values[1] == values[2]


def test_mipmaps_of_32_bit_depth_keep_every_bit(ctx, rng):
    pair, depths = (GL_DEPTH_COMPONENT, GL_UNSIGNED_INT), rng.integers(0, 2**32, (16, 16))
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT32, 16, 16, 0, *pair, depths.astype(np.uint32))
    glGenerateMipmap(T2D)
    sums = depths.reshape(8, 2, 8, 2).sum(axis=(1, 3))
    assert_array_equal(read(T2D, 1, *pair)[..., 0], (sums + 2) // 4)


def test_mipmaps_of_odd_sizes_and_borders_drop_no_texel(ctx):
    define(
        np.repeat([[[7], [0], [50], [100], [150], [250], [9]]], 4, axis=2)[0],
        GL_RGBA8,
        GL_TEXTURE_1D,
        border=1,
    )
    glGenerateMipmap(GL_TEXTURE_1D)
    assert read(GL_TEXTURE_1D, 1)[0, :, 0].tolist() == [7, 40, 180, 9]
    assert read(GL_TEXTURE_1D, 2)[0, :, 0].tolist() == [7, 110, 9]


def test_mipmaps_respect_the_level_range_and_need_a_whole_cube(ctx, rng):
    define(np.full((8, 8, 4), 2.5), GL_RGBA16F, level=1)
    glTexParameteri(T2D, GL_TEXTURE_BASE_LEVEL, 1)
    glTexParameteri(T2D, GL_TEXTURE_MAX_LEVEL, 2)
    glGenerateMipmap(T2D)
    assert [level_size(level=level)[2] for level in range(4)] == [0, 8, 4, 0]
    assert (read_floats(level=2) == 2.5).all()
    define(noise(rng, 4, 4), target=FACES[0])
    with refused(GL_INVALID_OPERATION, match="six matching faces"):
        glGenerateMipmap(GL_TEXTURE_CUBE_MAP)
