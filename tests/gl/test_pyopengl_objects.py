"""Enums, errors and functions have what PyOpenGL programs look for on them."""

import copy
import ctypes
import json
import pickle

import pytest
from support.calls import RGBA8, T2D

import gltex_vk
from gltex_vk import GL
from gltex_vk.GL import *


def test_enums_have_pyopengls_names_and_reprs(mesa):
    # Several of these share a value.
    for name in ("GL_RGBA", "GL_ZERO", "GL_FALSE", "GL_POINTS", "GL_TEXTURE0", "GL_TEXTURE_BIT"):
        ours, theirs = getattr(GL, name), getattr(mesa, name)
        assert (ours.name, repr(ours)) == (theirs.name, repr(theirs))
    assert GL_TEXTURE0_ARB.name == "GL_TEXTURE0_ARB"


def test_enums_are_still_numbers():
    assert f"{GL_RGBA} {GL_RGBA:#x} {GL_RGBA!s}" == "6408 0x1908 6408"
    assert json.dumps({GL_RGB: GL_RGBA}) == '{"6407": 6408}'
    assert pickle.loads(pickle.dumps(GL_RGBA)) == copy.copy(GL_RGBA) == 6408
    assert copy.deepcopy([GL_RGBA])[0].name == "GL_RGBA"


def test_enums_take_the_fast_way_into_a_call(ctx, monkeypatch):
    converted = []
    monkeypatch.setitem(GL._entry._SCALARS, int, lambda name, value: converted.append(name) or 1)
    glBindTexture(GL_TEXTURE_2D, True)
    assert converted == ["texture"]


def refusal_of(gl, *arguments):
    with pytest.raises(gl.error.Error) as caught:
        gl.glTexImage2D(*arguments)
    return caught.value


def test_errors_have_pyopengls_attributes(ctx, mesa):
    arguments = (T2D, 0, GL_RGB, 1, 1, 5, *RGBA8, bytes(4))
    ours, theirs = refusal_of(GL, *arguments), refusal_of(mesa, *arguments)
    for name in ("err", "result", "pyArgs", "cArgs", "cArguments"):
        assert getattr(ours, name) == getattr(theirs, name)
    assert ours.baseOperation is glTexImage2D
    assert ours.baseOperation.__name__ == theirs.baseOperation.__name__ == ours.call
    assert str(ours) == f"glTexImage2D: {ours.description}"


def test_an_error_in_a_list_names_the_listed_call(ctx):
    glNewList(1, GL_COMPILE)
    glBindTexture(GL_RGB, 1)
    glEndList()
    with pytest.raises(GLError) as caught:
        glCallList(1)
    assert (caught.value.baseOperation, caught.value.pyArgs) == (glBindTexture, (GL_RGB, 1))


def test_an_error_can_be_sent_to_another_process(ctx):
    refusal = refusal_of(GL, T2D, 0, GL_RGB, 1, 1, 5, *RGBA8, ctypes.pointer(GLint()))
    sent = pickle.loads(pickle.dumps(refusal))
    assert (sent.err, str(sent), sent.baseOperation) == (refusal.err, str(refusal), glTexImage2D)


def test_no_context_is_pyopengls_error_too():
    with pytest.raises(gltex_vk.error.NoContext) as caught:
        glFlush()
    assert isinstance(caught.value, GL.error.Error) and isinstance(caught.value, RuntimeError)


def test_a_function_is_false_where_the_profile_lacks_it(open_context):
    assert glGenerateMipmap and glPixelTransferf
    open_context("irix")
    assert not glGenerateMipmap and glPixelTransferf
    open_context("core")
    assert glGenerateMipmap and not glPixelTransferf
