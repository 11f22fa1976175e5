"""Extreme arguments."""

import ctypes
import re
import sys

import numpy as np
import pytest
from support.calls import *
from support.process import ROOT, run

from gltex_vk.GL import *


def test_extreme_values_are_refused_or_defined():
    done = run(sys.executable, ROOT / "tests/support/extremes.py")
    assert done.returncode == 0, done.stderr
    assert re.fullmatch(r"tried 1\d\d calls\n", done.stdout), done.stdout


def test_sizes_that_no_memory_holds_fail_at_once(ctx):
    side = glGetIntegerv(GL_MAX_3D_TEXTURE_SIZE)
    layers, flat = glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS), glGetIntegerv(GL_MAX_TEXTURE_SIZE)
    with refused(GL_OUT_OF_MEMORY):
        glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA32F, flat, flat, layers, 0, *RGBA8, None)
    with pytest.raises(ValueError, match="the data holds 4"):
        glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, side, side, side, 0, *RGBA8, bytes(4))
    for size in (2**31 - 1, 32768):
        with refused(GL_OUT_OF_MEMORY):
            glReadPixels(0, 0, size, size, GL_RGBA, GL_FLOAT)


def test_nan_and_infinity_have_defined_results(ctx):
    specials = [np.nan, -np.nan, np.inf, -np.inf]
    define([[specials]], GL_RGBA32F)
    assert read(type=GL_SHORT).ravel().tolist() == [0, 0, 32767, -32768]
    glPixelTransferf(GL_GREEN_SCALE, np.nan)
    glPixelTransferf(GL_BLUE_BIAS, np.inf)
    glMinmax(GL_MINMAX, GL_RGBA, False)
    glEnable(GL_MINMAX)
    define([[[np.nan, 0.5, 0.5, 0.2], [0.2, 0.5, 0.5, 0.2]]])
    assert read()[0, 0].tolist() == [0, 0, 255, 51]
    assert glGetMinmax(GL_MINMAX, False, GL_RED, GL_UNSIGNED_BYTE).tolist() == [51, 51]


def test_reading_into_another_type_leaves_the_other_elements(ctx):
    define(np.full((2, 1, 4), 1000 % 256, np.uint8))
    set_store("PACK", {"ROW_LENGTH": 3, "SKIP_PIXELS": 1})
    out = np.full(6, 1000, np.int32)
    glPixelStorei(GL_PACK_ALIGNMENT, 1)
    glGetTexImage(T2D, 0, GL_RED, GL_UNSIGNED_BYTE, out)
    assert out.tolist() == [1000, 232, 1000, 1000, 232, 1000]


def test_a_list_of_floats_is_not_taken_for_bytes(ctx):
    bind_unpack_buffer(bytes(4))
    with pytest.raises(TypeError, match=r"glBufferData.*must hold integers"):
        glBufferData(GL_PIXEL_UNPACK_BUFFER, [0.5, 1.0], GL_STREAM_DRAW)


def test_values_can_be_passed_by_reference(ctx):
    glBindTexture(T2D, 7)
    glTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR, ctypes.byref((GLfloat * 5)(0, 1, 0, 1, 1), 4))
    assert glGetTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR).tolist() == [1, 0, 1, 1]
    glDeleteTextures(1, ctypes.byref(GLuint(7)))
    assert not glIsTexture(7)
