"""The texture environment, with Mesa as the judge of its values and errors."""

import pytest
from support.calls import T2D, define, refused

from gltex_vk import GL
from gltex_vk.GL import *

ENV, FILTER_CONTROL, SPRITE = GL_TEXTURE_ENV, GL_TEXTURE_FILTER_CONTROL, GL_POINT_SPRITE
CHOICES = [GL_TEXTURE_ENV_MODE, GL_COMBINE_RGB, GL_COMBINE_ALPHA, GL_RGB_SCALE, GL_ALPHA_SCALE]
CHOICES += [
    getattr(GL, f"GL_{role}{argument}_{part}")
    for role in ("SRC", "OPERAND")
    for argument in range(3)
    for part in ("RGB", "ALPHA")
]
STATE = [*((ENV, pname) for pname in CHOICES), (FILTER_CONTROL, GL_TEXTURE_LOD_BIAS)]
STATE += [(SPRITE, GL_COORD_REPLACE)]
VALUES = [0, 1, 2, 2.25, 3, 4, -7.5, GL_RGB]
VALUES += [GL_MODULATE, GL_DECAL, GL_BLEND, GL_REPLACE, GL_ADD, GL_COMBINE, GL_ADD_SIGNED]
VALUES += [GL_INTERPOLATE, GL_SUBTRACT, GL_DOT3_RGB, GL_DOT3_RGBA]
VALUES += [GL_TEXTURE, GL_TEXTURE3, GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS]
VALUES += [GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA]


def outcomes(gl, target, pname):
    """The initial value, and then the error code and the value after each try."""
    gl.glPushAttrib(GL_ALL_ATTRIB_BITS)
    found = {"initial": gl.glGetTexEnvfv(target, pname)}
    # Mesa adds ATI_texture_env_combine3's sources, 0 and 1.
    is_source = GL_SRC0_RGB <= pname <= GL_SRC2_ALPHA
    for value in VALUES[2 * is_source :]:
        try:
            code = gl.glTexEnvf(target, pname, value)
        except gl.GLError as refusal:
            code = refusal.err
        found[value] = code, gl.glGetTexEnvfv(target, pname)
    gl.glPopAttrib()
    return found


@pytest.mark.parametrize(("target", "pname"), STATE)
def test_values_and_errors_are_mesas(ctx, mesa, target, pname):
    assert outcomes(GL, target, pname) == outcomes(mesa, target, pname)


def test_a_parameter_belongs_to_one_target(ctx):
    for target, pname in (
        (ENV, GL_COORD_REPLACE),
        (ENV, GL_TEXTURE_LOD_BIAS),
        (SPRITE, GL_TEXTURE_ENV_MODE),
        (T2D, GL_TEXTURE_ENV_MODE),
    ):
        with refused(GL_INVALID_ENUM):
            glTexEnvi(target, pname, 1)
        with refused(GL_INVALID_ENUM):
            glGetTexEnviv(target, pname)


def test_gl_1_1_has_none_of_the_later_state(open_context):
    open_context("irix")
    for target, pname in STATE[1:]:
        with refused(GL_INVALID_ENUM, match="profile irix lacks"):
            glGetTexEnviv(target, pname)


def change():
    glTexEnvi(ENV, GL_RGB_SCALE, 4)
    glTexEnvf(FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, 2)
    glTexEnvi(SPRITE, GL_COORD_REPLACE, GL_TRUE)
    glEnable(SPRITE)


def changed():
    return [
        glGetTexEnviv(ENV, GL_RGB_SCALE) == 4,
        glGetTexEnviv(FILTER_CONTROL, GL_TEXTURE_LOD_BIAS) == 2,
        glGetTexEnviv(SPRITE, GL_COORD_REPLACE) == 1,
        glIsEnabled(SPRITE),
    ]


@pytest.mark.parametrize(
    ("mask", "still_changed"),
    [(GL_TEXTURE_BIT, [0, 0, 1, 1]), (GL_POINT_BIT, [1, 1, 0, 0]), (GL_ENABLE_BIT, [1, 1, 1, 0])],
)
def test_each_attribute_group_restores_its_own(ctx, mask, still_changed):
    glPushAttrib(mask)
    change()
    glPopAttrib()
    assert changed() == still_changed


def test_a_list_changes_the_unit_that_is_active_when_it_runs(ctx):
    glNewList(1, GL_COMPILE)
    change()
    glEndList()
    assert not any(changed())
    glActiveTexture(GL_TEXTURE2)
    glCallList(1)
    assert all(changed())
    glActiveTexture(GL_TEXTURE0)
    assert changed() == [0, 0, 0, 1]


def test_sampling_adds_the_two_biases_and_clamps_the_sum(ctx):
    for level, side in enumerate((4, 2, 1)):
        define([[[level / 4] * 4] * side] * side, GL_RGBA32F, level=level)
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR)
    glTexParameterf(T2D, GL_TEXTURE_LOD_BIAS, 100)
    glTexEnvf(FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, -98.5)
    assert ctx.sample(T2D, [0.5, 0.5])[0, 0] == 1.5 / 4
    glTexEnvf(FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, 0)
    assert ctx.sample(T2D, [0.5, 0.5], 1 - glGetFloatv(GL_MAX_TEXTURE_LOD_BIAS))[0, 0] == 1 / 4
