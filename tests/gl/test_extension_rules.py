"""Single rules from the texture extensions' own error and state tables."""

import numpy as np
import pytest
from support.calls import *

from gltex_vk import Context
from gltex_vk.GL import *


@pytest.mark.parametrize("profile", ["compat", "realityengine"])
def test_the_environment_takes_the_extensions_own_replace(profile):
    with Context(profile):
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE_EXT)
        assert glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) == 0x8062


def test_es_has_the_mipmap_hint_and_core_has_not():
    with Context("es2"):
        glHint(GL_GENERATE_MIPMAP_HINT, GL_NICEST)
        assert glGetIntegerv(GL_GENERATE_MIPMAP_HINT) == GL_NICEST
    with Context("core"), refused(GL_INVALID_ENUM):
        glHint(GL_GENERATE_MIPMAP_HINT, GL_NICEST)


@pytest.mark.parametrize(
    ("pname", "expected"),
    [
        (GL_TEXTURE_MAX_CLAMP_S_SGIX, 1),
        (GL_SHADOW_AMBIENT_SGIX, 1),
        (GL_TEXTURE_CLIPMAP_FRAME_SGIX, 1),
        (GL_TEXTURE_PRIORITY, 2**31 - 1),
    ],
)
def test_an_integer_query_scales_the_priority_alone(ctx, pname, expected):
    glTexParameteri(T2D, pname, 1)
    assert glGetTexParameteriv(T2D, pname) == expected


def test_a_clipmap_is_not_sharpened_from_beyond_its_maximum_level(ctx):
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_CLIPMAP_LINEAR_SGIX)
    glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_SHARPEN_SGIS)
    for level, side in enumerate((8, 8, 8, 4, 2, 1)):
        define(np.full((side, side, 4), 100 - 20 * level, np.uint8), level=level)
    glTexParameteriv(T2D, GL_TEXTURE_CLIPMAP_CENTER_SGIX, [16, 16])
    for top, red in ((1, 120), (0, 100)):
        glTexParameteri(T2D, GL_TEXTURE_MAX_LEVEL, top)
        assert round(255 * ctx.sample(T2D, [[0.5, 0.5]], -4)[0, 0]) == red


@pytest.mark.parametrize("target", [GL_TEXTURE_RECTANGLE, GL_PROXY_TEXTURE_RECTANGLE])
def test_a_rectangle_has_no_palette(ctx, target):
    with refused(GL_INVALID_ENUM, match="palette"):
        glTexImage2D(target, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_BYTE, b"a")


def test_every_unit_has_coordinates(ctx):
    assert glGetIntegerv(GL_MAX_TEXTURE_COORDS) == glGetIntegerv(GL_MAX_TEXTURE_UNITS)


def test_a_function_of_no_points_needs_no_array(ctx):
    glDetailTexFuncSGIS(T2D, 0, None)
    assert glGetTexParameteriv(T2D, GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS) == 0
