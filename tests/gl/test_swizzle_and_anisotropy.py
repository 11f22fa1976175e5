"""Two texture parameters that loaders often set."""

import numpy as np
import pytest
from support.calls import T2D, define, read, refused

from gltex_vk import GL
from gltex_vk.GL import *

SWIZZLE, ANISOTROPY = GL_TEXTURE_SWIZZLE_RGBA, GL_TEXTURE_MAX_ANISOTROPY_EXT
TEXEL = [[[10, 20, 30, 40]]]


def sampled(ctx, s=0.5):
    return np.round(255 * ctx.sample(T2D, [s, 0.5])[0]).tolist()


@pytest.mark.parametrize(
    ("internal", "swizzle", "color"),
    [
        (GL_RGBA8, [GL_ALPHA, GL_BLUE, GL_GREEN, GL_RED], [40, 30, 20, 10]),
        (GL_RGBA8, [GL_ONE, GL_ZERO, GL_RED, GL_ZERO], [255, 0, 10, 0]),
        (GL_R8, [GL_ALPHA, GL_GREEN, GL_RED, GL_RED], [255, 0, 10, 10]),
        (GL_ALPHA8, [GL_ALPHA, GL_RED, GL_ONE, GL_BLUE], [40, 0, 255, 0]),
        (GL_LUMINANCE8_ALPHA8, [GL_ALPHA, GL_BLUE, GL_ZERO, GL_GREEN], [40, 10, 0, 10]),
    ],
)
def test_the_swizzle_follows_the_base_format_and_leaves_readback(ctx, internal, swizzle, color):
    define(TEXEL, internal)
    before = read()
    glTexParameteriv(T2D, SWIZZLE, swizzle)
    assert sampled(ctx) == color
    assert (read() == before).all()


def test_the_border_colour_is_swizzled_too(ctx):
    define(TEXEL)
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER)
    glTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR, [0, 0.2, 0, 1])
    glTexParameteri(T2D, GL_TEXTURE_SWIZZLE_B, GL_GREEN)
    assert sampled(ctx, s=3) == [0, 51, 51, 255]


def test_one_bad_source_leaves_the_whole_swizzle(ctx):
    with refused(GL_INVALID_ENUM, match="GL_TEXTURE_SWIZZLE_RGBA value GL_RGB "):
        glTexParameteriv(T2D, SWIZZLE, [GL_ONE, GL_ONE, GL_ONE, GL_RGB])
    assert glGetTexParameteriv(T2D, GL_TEXTURE_SWIZZLE_R) == GL_RED


def outcomes(gl):
    gl.glBindTexture(T2D, gl.glGenTextures(1))
    gl.glPushAttrib(GL_TEXTURE_BIT)
    for call, pname, value in (
        *((gl.glTexParameterf, ANISOTROPY, value) for value in (0.5, 1, 2.5, -1, 1000)),
        (gl.glTexParameteri, ANISOTROPY, 4),
        (gl.glTexParameteri, GL_TEXTURE_SWIZZLE_G, GL_LUMINANCE),
        (gl.glTexParameteri, GL_TEXTURE_SWIZZLE_G, GL_ONE),
        (gl.glTexParameteri, SWIZZLE, GL_RED),
        (gl.glTexParameterfv, SWIZZLE, [GL_BLUE, GL_ZERO, GL_RED, GL_GREEN]),
    ):
        try:
            call(T2D, pname, value)
        except gl.GLError as refusal:
            yield refusal.err
        yield gl.glGetTexParameterfv(T2D, ANISOTROPY), gl.glGetTexParameteriv(T2D, SWIZZLE).tolist()
    gl.glPopAttrib()
    yield gl.glGetTexParameterfv(T2D, ANISOTROPY)
    yield gl.glGetFloatv(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT)


def test_values_and_errors_are_mesas(ctx, mesa):
    assert list(outcomes(GL)) == list(outcomes(mesa))


@pytest.mark.parametrize("pname", [SWIZZLE, GL_TEXTURE_SWIZZLE_A, ANISOTROPY])
def test_irix_has_neither(open_context, pname):
    open_context("irix")
    with refused(GL_INVALID_ENUM, match="profile irix lacks"):
        glTexParameteriv(T2D, pname, [1] * 4)
    with refused(GL_INVALID_ENUM, match="profile irix lacks"):
        glGetTexParameteriv(T2D, pname)
