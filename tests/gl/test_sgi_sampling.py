"""SGI's texture extensions in the library: against the numpy reference, and by literal values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import reference_sampler
from support.calls import *
from support.random_textures import AXES, FEATURES, calls_for, make_in_library, random_texture

from gltex_vk.GL import *

T4D = GL_TEXTURE_4D_SGIS
GREY8 = (GL_LUMINANCE, GL_UNSIGNED_BYTE)


@pytest.mark.parametrize("feature", FEATURES)
def test_random_textures_sample_as_the_reference_does(ctx, feature):
    for seed in range(8):
        rng = np.random.default_rng([seed, FEATURES.index(feature)])
        texture = random_texture(rng, feature)
        calls = calls_for(texture, seed + 1, filters_first=seed % 2)
        glNewList(1, GL_COMPILE)
        make_in_library(calls)
        glEndList()
        glCallList(1)
        points, lods = rng.uniform(-0.3, 1.3, (24, 4)).astype(np.float32), rng.uniform(-4, 4, 24)
        if texture.target == GL_TEXTURE_RECTANGLE:
            points[:, :2] *= texture.size
        biases = [texture.parameters.get(f"TEXTURE_LOD_BIAS_{axis}_SGIX", 0) for axis in "STRQ"]
        bias = max(biases[: AXES[texture.target]])
        wanted = [
            reference_sampler.sample(texture, point, lod + bias)
            for point, lod in zip(points, lods, strict=True)
        ]
        found = ctx.sample(texture.target, points, lods)
        assert_allclose(
            found, wanted, atol=2e-4, err_msg=f"{seed} {texture.internal} {texture.parameters}"
        )


def reds(ctx, points, lod=0, target=T2D):
    return (ctx.sample(target, points, lod)[:, 0] * 255).round().tolist()


def test_filter4(ctx):
    glTexImage1D(GL_TEXTURE_1D, 0, GL_LUMINANCE8, 4, 0, *GREY8, [16, 32, 128, 64])
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_FILTER4_SGIS)
    assert reds(ctx, [0.375, 0.5], 1, GL_TEXTURE_1D) == [32, 85]  # (-16 + 9*32 + 9*128 - 64) / 16
    glTexFilterFuncSGIS(GL_TEXTURE_1D, GL_FILTER4_SGIS, 2, [0.25, 0.25])
    assert reds(ctx, [0.3], 1, GL_TEXTURE_1D) == [60]
    assert glGetTexParameteriv(GL_TEXTURE_1D, GL_TEXTURE_FILTER4_SIZE_SGIS) == 65
    assert glGetTexFilterFuncSGIS(GL_TEXTURE_1D, GL_FILTER4_SGIS).tolist() == [0.25] * 65


@pytest.mark.parametrize(
    ("internal", "name", "choice", "color"),
    [
        (GL_DUAL_ALPHA8_SGIS, GL_DUAL_TEXTURE_SELECT_SGIS, 0, [0, 0, 0, 10]),
        (GL_DUAL_LUMINANCE8_SGIS, GL_DUAL_TEXTURE_SELECT_SGIS, 1, [40, 40, 40, 255]),
        (GL_DUAL_LUMINANCE_ALPHA8_SGIS, GL_DUAL_TEXTURE_SELECT_SGIS, 1, [30, 30, 30, 40]),
        (GL_QUAD_INTENSITY8_SGIS, GL_QUAD_TEXTURE_SELECT_SGIS, 2, [30] * 4),
        (GL_RGBA8, GL_QUAD_TEXTURE_SELECT_SGIS, 2, [10, 20, 30, 40]),
    ],
)
def test_select(ctx, internal, name, choice, color):
    define([[[10, 20, 30, 40]]], internal)
    glTexParameteri(T2D, name, choice)
    assert (ctx.sample(T2D, [[0, 0]]) * 255).round().tolist() == [color]


def test_size_queries_describe_one_group(ctx):
    define([[[0] * 4]], GL_QUAD_LUMINANCE4_SGIS)
    names = (GL_TEXTURE_LUMINANCE_SIZE, GL_TEXTURE_RED_SIZE, GL_TEXTURE_ALPHA_SIZE)
    assert [glGetTexLevelParameteriv(T2D, 0, name) for name in names] == [4, 0, 0]


def test_a_clipmap_falls_back_on_the_level_that_holds_the_point(ctx):
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_CLIPMAP_LINEAR_SGIX)
    for level, side in enumerate([8] * 13 + [4, 2, 1]):
        define(np.full((side, side, 4), 10 * level, np.uint8), level=level)
    glTexParameteriv(T2D, GL_TEXTURE_CLIPMAP_CENTER_SGIX, [16384, 16384])
    points = [[(16384 + away) / 32768, 0.5] for away in (0, 3, 4, 8, 100, 16000)]
    assert reds(ctx, points) == [0, 0, 10, 20, 50, 120]
    glTexParameterf(T2D, GL_TEXTURE_CLIPMAP_FRAME_SGIX, 0.5)
    assert reds(ctx, points[:2]) == [0, 20]
    glTexParameteriv(T2D, GL_TEXTURE_CLIPMAP_DEPTH_SGIX, [2, 3, 16])
    assert reds(ctx, points[:1] * 2, [0, 9]) == [20, 40]
    assert glGetTexParameteriv(T2D, GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX).tolist() == [2, 3, 16]
    define(np.zeros((4, 4, 4), np.uint8), level=5)
    assert ctx.sample(T2D, points[:1]).tolist() == [[0, 0, 0, 1]]


def read_4d(shape):
    texels = glGetTexImage(T4D, 0, GL_RED, GL_UNSIGNED_BYTE, outputType=None)
    return texels.reshape(shape)


@pytest.mark.parametrize("listed", [False, True])
def test_4d_images_follow_the_pixel_store(ctx, rng, listed):
    memory = rng.integers(0, 256, (5, 6, 3, 4), np.uint8)
    glPixelStorei(GL_UNPACK_IMAGE_DEPTH_SGIS, 6)
    glPixelStorei(GL_UNPACK_SKIP_VOLUMES_SGIS, 1)
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 2)
    if listed:
        glNewList(1, GL_COMPILE_AND_EXECUTE)
    glTexImage4DSGIS(T4D, 0, GL_LUMINANCE8, 4, 3, 4, 4, 1, *GREY8, memory)
    glTexSubImage4DSGIS(T4D, 0, -1, -1, 0, 1, 4, 3, 1, 2, *GREY8, memory)
    wanted = memory[1:, 2:].copy()
    wanted[2:, 1] = memory[1:3, 2]
    assert_array_equal(read_4d(wanted.shape), wanted)
    assert glGetTexLevelParameteriv(T4D, 0, GL_TEXTURE_4DSIZE_SGIS) == 4

    glPixelStorei(GL_PACK_IMAGE_DEPTH_SGIS, 5)
    glPixelStorei(GL_PACK_SKIP_VOLUMES_SGIS, 1)
    out, spread = np.full((2, 5, 5, 3, 4), 7, np.uint8)
    spread[1:, :4] = wanted
    assert_array_equal(glGetTexImage(T4D, 0, GL_RED, GL_UNSIGNED_BYTE, out), spread)


def test_4d_images_are_interlaced_and_paletted(ctx):
    glEnable(GL_INTERLACE_SGIX)
    glTexImage4DSGIS(T4D, 0, GL_LUMINANCE8, 1, 1, 1, 2, 0, *GREY8, bytes([9, 0, 0, 0, 8]))
    assert read_4d(-1).tolist() == [9, 0, 8, 0]
    glEnable(GL_SHARED_TEXTURE_PALETTE_EXT)
    glColorTableEXT(GL_SHARED_TEXTURE_PALETTE_EXT, GL_RGB8, 2, *GREY8, [30, 60])
    indices = (GL_COLOR_INDEX, GL_UNSIGNED_INT, [0, 1])
    glTexImage4DSGIS(T4D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 1, 2, 0, *indices)
    assert reds(ctx, [[0, 0.25, 0, 0.5]], target=T4D) == [45]


def image_4d(target=T4D, level=0, internal=GL_RGB, extent=1, border=0):
    return glTexImage4DSGIS, target, level, internal, 2, 2, 2, extent, border, *GREY8, None


REFUSALS = [
    (GL_INVALID_ENUM, *image_4d(target=GL_TEXTURE_3D)),
    (GL_INVALID_ENUM, *image_4d(internal=3)),
    (GL_INVALID_VALUE, *image_4d(level=1)),
    (GL_INVALID_VALUE, *image_4d(extent=-1)),
    (GL_INVALID_VALUE, *image_4d(extent=1, border=1)),
    (GL_INVALID_VALUE, *image_4d(extent=4096)),
    (GL_INVALID_VALUE, glTexSubImage4DSGIS, T4D, 0, *[0] * 4, *[1] * 4, *GREY8, b"a"),
    (GL_INVALID_ENUM, glTexFilterFuncSGIS, GL_TEXTURE_3D, GL_FILTER4_SGIS, 2, [1, 0]),
    (GL_INVALID_ENUM, glTexFilterFuncSGIS, T2D, GL_LINEAR, 2, [1, 0]),
    (GL_INVALID_VALUE, glTexFilterFuncSGIS, T2D, GL_FILTER4_SGIS, 4, [1] * 4),
    (GL_INVALID_ENUM, glGetTexParameteriv, GL_TEXTURE_3D, GL_TEXTURE_FILTER4_SIZE_SGIS),
    (GL_INVALID_VALUE, glTexParameteri, T2D, GL_DUAL_TEXTURE_SELECT_SGIS, 2),
    (GL_INVALID_VALUE, glTexParameteri, T2D, GL_QUAD_TEXTURE_SELECT_SGIS, -1),
    (GL_INVALID_ENUM, glColorTable, GL_COLOR_TABLE, GL_DUAL_ALPHA8_SGIS, 1, *GREY8, b"a"),
    (GL_INVALID_OPERATION, glTexParameteri, T2D, GL_TEXTURE_COMPARE_OPERATOR_SGIX, GL_LESS),
    (GL_INVALID_ENUM, glTexParameteri, T2D, GL_TEXTURE_CLIPMAP_CENTER_SGIX, 1),
    (GL_INVALID_VALUE, glTexParameteriv, T2D, GL_TEXTURE_CLIPMAP_OFFSET_SGIX, [0, -1]),
    (GL_INVALID_VALUE, glTexParameteriv, T2D, GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX, [2, 3, 4]),
    (GL_INVALID_ENUM, glPixelTexGenSGIX, GL_RED),
    (GL_INVALID_ENUM, glPixelTexGenParameteriSGIS, GL_PIXEL_FRAGMENT_RGB_SOURCE_SGIS, GL_RGB),
    (GL_INVALID_ENUM, glTexEnvfv, GL_TEXTURE_ENV, GL_TEXTURE_ENV_BIAS_SGIX, [0] * 4),
]


@pytest.mark.parametrize("refusal", REFUSALS, ids=lambda refusal: refusal[1].__name__)
def test_errors(ctx, refusal):
    code, call, *arguments = refusal
    with refused(code):
        call(*arguments)


def test_a_4d_sub_image_stays_within_the_extent_and_a_proxy_tells_what_fits(ctx):
    for target, extent in ((T4D, 2), (GL_PROXY_TEXTURE_4D_SGIS, 4096)):
        call, *arguments = image_4d(target, extent=extent)
        call(*arguments)
    assert glGetTexLevelParameteriv(GL_PROXY_TEXTURE_4D_SGIS, 0, GL_TEXTURE_WIDTH) == 0
    with refused(GL_INVALID_VALUE, match="woffset 2 . extent 1"):
        glTexSubImage4DSGIS(T4D, 0, 0, 0, 0, 2, *[1] * 4, *GREY8, b"a")


def test_attribute_groups_save_the_new_state(open_context):
    open_context("irix")

    def state():
        return [
            glGetTexParameterfv(T2D, GL_TEXTURE_CLIPMAP_CENTER_SGIX).tolist(),
            glGetTexFilterFuncSGIS(T2D, GL_FILTER4_SGIS).tolist(),
            glGetFloatv(GL_TEXTURE_ENV_BIAS_SGIX).tolist(),
            glGetIntegerv(GL_TEXTURE_4D_BINDING_SGIS),
            glIsEnabled(T4D),
            glIsEnabled(GL_PIXEL_TEXTURE_SGIS),
            glGetIntegerv(GL_PIXEL_TEX_GEN_MODE_SGIX),
        ]

    before = state()
    glPushAttrib(GL_TEXTURE_BIT | GL_PIXEL_MODE_BIT)
    glTexParameteriv(T2D, GL_TEXTURE_CLIPMAP_CENTER_SGIX, [3, 4])
    glTexFilterFuncSGIS(T2D, GL_FILTER4_SGIS, 2, [1, 0])
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_BIAS_SGIX, [1] * 4)
    glBindTexture(T4D, 3)
    glEnable(T4D)
    glEnable(GL_PIXEL_TEXTURE_SGIS)
    glPixelTexGenSGIX(GL_RGB)
    assert all(now != then for now, then in zip(state(), before, strict=True))
    glPopAttrib()
    assert state() == before
