"""glTexImage2Dub and its like, with PyOpenGL on Mesa as the judge."""

import inspect
import re

import numpy as np
import pytest
from support.calls import T2D, set_store

from gltex_vk import GL
from gltex_vk.GL import *

TARGETS = {1: GL_TEXTURE_1D, 2: T2D, 3: GL_TEXTURE_3D}
LARGEST = {"b": 127, "ub": 255, "s": 32767, "us": 65535, "i": 2**31 - 1, "ui": 2**32 - 1, "f": 1.0}


def test_every_form_has_pyopengls_parameters(mesa):
    pattern = re.compile(r"gl(Tex(Sub)?Image\dD|GetTexImage|ReadPixels)u?[bsifd]")
    names = list(filter(pattern.fullmatch, dir(mesa)))
    assert len(names) == 58
    for name in names:
        theirs = getattr(mesa, name)
        wanted = getattr(theirs, "pyConverterNames", None) or inspect.signature(theirs).parameters
        assert list(inspect.signature(getattr(GL, name)).parameters) == list(wanted)


def loaded(gl, axes, suffix):
    target, largest = TARGETS[axes], LARGEST[suffix]
    shape = (*(4, 2, 3)[:axes], 4)
    pixels = np.linspace(0, largest, np.prod(shape)).astype(type(largest)).reshape(shape)
    gl.glBindTexture(target, gl.glGenTextures(1))
    set_store("UNPACK", {}, gl)
    getattr(gl, f"glTexImage{axes}D{suffix}")(target, 0, GL_RGBA8, 0, GL_RGBA, pixels)
    part = pixels[1:].tolist()
    getattr(gl, f"glTexSubImage{axes}D{suffix}")(target, 0, *[0] * axes, GL_RGBA, part)
    return gl.glGetTexImagef(target, 0, GL_RGBA)


@pytest.mark.parametrize(("axes", "suffix"), [(1, "f"), (3, "us"), *((2, s) for s in LARGEST)])
def test_uploads_take_their_size_from_the_shape(ctx, mesa, axes, suffix):
    ours, theirs = loaded(GL, axes, suffix), loaded(mesa, axes, suffix)
    assert ours.std() > 0.1
    np.testing.assert_allclose(ours, theirs, atol=1.01 / 255, strict=True)


def test_reads_have_the_suffixs_type_unless_given_another(ctx):
    ctx.load_framebuffer(np.uint8([[[255, 0, 51]]]))
    assert glReadPixelsub(0, 0, 1, 1, GL_RGB) == b"\xff\x00\x33"
    assert glReadPixelsus(0, 0, 1, 1, GL_RGB).tolist() == [[[65535, 0, 13107]]]
    assert glReadPixelsus(0, 0, 1, 1, GL_RED, type=GL_FLOAT).tolist() == [[1]]


def test_pixels_without_a_shape_are_refused(ctx):
    with pytest.raises(TypeError, match=r"glTexImage2Dub: .* 2 or more dimensions, not bytes"):
        glTexImage2Dub(T2D, 0, GL_RGB, 0, GL_RGB, bytes(3))
