"""The MACHINE DEPENDENCIES of the IRIX page. Plain `irix` accepts what each machine refuses."""

import warnings

import pytest
from support.calls import RGBA8, T2D, read, refused

from gltex_vk import PerformanceWarning
from gltex_vk.GL import *

IE, IV, IO = GL_INVALID_ENUM, GL_INVALID_VALUE, GL_INVALID_OPERATION
NAMES = {"realityengine": "RealityEngine", "infinitereality": "InfiniteReality", "impact": "Impact"}
WHITE = b"\xff" * 65536


def image(internal=GL_RGBA8, size=64, border=0, format=GL_RGBA, pixels=None, level=0):
    glTexImage2D(T2D, level, internal, size, size, border, format, GL_UNSIGNED_BYTE, pixels)


def sub_image(x=0, width=32, height=32, pair=RGBA8, level=0):
    glTexSubImage2DEXT(T2D, level, x, 0, width, height, *pair, WHITE)


def convolved(width):
    glConvolutionFilter2DEXT(GL_CONVOLUTION_2D, GL_LUMINANCE, 3, 1, GL_RED, GL_FLOAT, [0, 1, 0])
    glEnable(GL_CONVOLUTION_2D)
    sub_image(width=width)


def with_enabled(cap):
    glEnable(cap)
    sub_image(height=16)


def mapped():
    glPixelTransferi(GL_MAP_COLOR, True)
    sub_image()


def listed():
    glNewList(1, GL_COMPILE)
    sub_image()


def after_pixels():
    image(pixels=bytes(65536))
    sub_image()


def with_mipmaps(level):
    image(size=32, level=1)
    sub_image(level=level)


def depth():
    image(GL_DEPTH_COMPONENT16, format=GL_DEPTH_COMPONENT)


RESTRICTIONS = [
    ("realityengine", IO, lambda: convolved(34)),
    ("realityengine", IO, lambda: with_enabled(GL_HISTOGRAM)),
    ("realityengine", IO, lambda: with_enabled(GL_MINMAX)),
    ("realityengine", IO, lambda: with_enabled(GL_INTERLACE_SGIX)),
    ("realityengine", IE, lambda: sub_image(pair=(GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4_EXT))),
    ("realityengine", IE, lambda: sub_image(pair=(GL_RGB, GL_UNSIGNED_SHORT))),
    ("realityengine", IE, depth),
    ("realityengine", IO, after_pixels),
    ("realityengine", IV, lambda: with_mipmaps(1)),
    ("realityengine", IO, lambda: with_mipmaps(0)),
    ("realityengine", IO, mapped),
    ("realityengine", IO, listed),
    ("infinitereality", IV, lambda: convolved(32)),
    ("infinitereality", IV, lambda: sub_image(width=12)),
    ("infinitereality", IV, lambda: image(size=66, border=1)),
    ("impact", IV, lambda: sub_image(x=8)),
    ("impact", IE, lambda: with_enabled(GL_INTERLACE_SGIX)),
    ("impact", IE, lambda: sub_image(pair=(GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_EXT))),
    ("impact", IE, depth),
]


@pytest.mark.parametrize(("profile", "code", "action"), RESTRICTIONS)
def test_restriction(open_context, profile, code, action):
    open_context("irix")
    image()
    action()
    open_context(profile)
    image()
    with refused(code, match=NAMES[profile]):
        action()
    assert not read().any()


def test_what_the_machines_do_accept(open_context):
    open_context("infinitereality")
    depth()
    image()
    convolved(34)
    assert read()[:32, :32].all()
    open_context("impact")
    image(size=16)
    sub_image(x=5, width=11, height=16)
    assert read()[:, 5:].all()


@pytest.mark.parametrize(
    ("profile", "slow", "multiple"),
    [
        ("realityengine", lambda: sub_image(x=3), "32"),
        ("infinitereality", lambda: image(size=4, level=4, pixels=WHITE), "8"),
    ],
)
def test_speed_advice_is_one_warning_at_the_callers_line(open_context, profile, slow, multiple):
    open_context(profile)
    image()
    sub_image()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        slow()
        slow()
    assert [(w.category, w.filename) for w in caught] == [(PerformanceWarning, __file__)]
    assert f"multiples of {multiple}" in str(caught[0].message)
