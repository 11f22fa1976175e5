"""Each error sentence of the five manual pages, in the profile that follows the page."""

import contextlib

import pytest
from numpy.testing import assert_array_equal
from support.calls import bind_unpack_buffer, define, noise, read, refused

from gltex_vk import GL
from gltex_vk.GL import *

IE, IV, IO = GL_INVALID_ENUM, GL_INVALID_VALUE, GL_INVALID_OPERATION
PIXELS = {"format": GL_RGBA, "type": GL_UNSIGNED_BYTE, "pixels": bytes(4096)}
SUB_1D = {"target": GL_TEXTURE_1D, "level": 0, "xoffset": 0, "width": 4}
SUB_2D = SUB_1D | {"target": GL_TEXTURE_2D, "yoffset": 0, "height": 4}
CALLS = {
    "glTexSubImage1D": SUB_1D | PIXELS,
    "glTexSubImage2D": SUB_2D | PIXELS,
    "glTexSubImage2DEXT": SUB_2D | PIXELS,
    "glCopyTexSubImage2D": SUB_2D | {"x": 0, "y": 0},
}
THREE_FIELDS = (
    *(GL_UNSIGNED_BYTE_3_3_2, GL_UNSIGNED_BYTE_2_3_3_REV),
    *(GL_UNSIGNED_SHORT_5_6_5, GL_UNSIGNED_SHORT_5_6_5_REV),
)
FOUR_FIELDS = (
    *(GL_UNSIGNED_SHORT_4_4_4_4, GL_UNSIGNED_SHORT_4_4_4_4_REV),
    *(GL_UNSIGNED_SHORT_5_5_5_1, GL_UNSIGNED_SHORT_1_5_5_5_REV),
    *(GL_UNSIGNED_INT_8_8_8_8, GL_UNSIGNED_INT_8_8_8_8_REV),
    *(GL_UNSIGNED_INT_10_10_10_2, GL_UNSIGNED_INT_2_10_10_10_REV),
)


@contextlib.contextmanager
def in_buffer():
    bind_unpack_buffer(bytes(64))
    yield


@contextlib.contextmanager
def in_mapped_buffer():
    bind_unpack_buffer(bytes(64))
    glMapBuffer(GL_PIXEL_UNPACK_BUFFER, GL_WRITE_ONLY)
    yield


@contextlib.contextmanager
def interlaced():
    glEnable(GL_INTERLACE_SGIX)
    yield


@contextlib.contextmanager
def in_primitive():
    glBegin(GL_QUADS)
    yield
    glEnd()


# The texture is 8 texels a side. A case is an error, the arguments that cause it, and any state.
COMMON = [
    (IE, {"target": GL_TEXTURE_3D}),
    (IE, {"target": GL_PROXY_TEXTURE_2D}),
    (IV, {"level": -1}),
    (IV, {"level": 15}),
    (IO, {"level": 1}),
    (IV, {"xoffset": -1}),
    (IV, {"xoffset": 5}),
    (IV, {"xoffset": 2**31 - 1}),
    (IV, {"width": -1}),
]
ROWS = [(IV, {"yoffset": -1}), (IV, {"yoffset": 5}), (IV, {"height": -1})]
CUBE = [(IE, {"target": GL_TEXTURE_CUBE_MAP}), (IO, {"target": GL_TEXTURE_CUBE_MAP_NEGATIVE_Z})]
ENUMS = [(IE, {"format": GL_RGBA8}), (IE, {"type": GL_DOUBLE})]
GL4_PIXELS = [
    *ENUMS,
    *((IE, {"format": format}) for format in (GL_LUMINANCE, GL_ALPHA, GL_ABGR_EXT, GL_COLOR_INDEX)),
    (IE, {"type": GL_BITMAP}),
    *(
        (IO, {"type": type, "format": format})
        for type in THREE_FIELDS
        for format in (GL_RGBA, GL_BGR)
    ),
    *((IO, {"type": type, "format": GL_RGB}) for type in FOUR_FIELDS),
    (IO, {"pixels": 0}, in_mapped_buffer),
    (IO, {"pixels": 49}, in_buffer),
    (IO, {"pixels": 1, "format": GL_RED, "type": GL_UNSIGNED_SHORT}, in_buffer),
]
PAGES = {
    ("core", "glTexSubImage1D"): [
        *COMMON,
        *GL4_PIXELS,
        (IE, {"target": GL_TEXTURE_2D}),
        (IE, {"type": GL_HALF_FLOAT}),
    ],
    ("core", "glTexSubImage2D"): [
        *(COMMON + ROWS + CUBE + GL4_PIXELS),
        (IE, {"target": GL_TEXTURE_RECTANGLE}),
        (IO, {"target": GL_TEXTURE_1D_ARRAY}),
    ],
    ("core", "glCopyTexSubImage2D"): [*COMMON, *ROWS, *CUBE, (IE, {"target": GL_TEXTURE_1D_ARRAY})],
    ("es2", "glTexSubImage2D"): [
        *(COMMON + ROWS + CUBE + ENUMS),
        (IE, {"target": GL_TEXTURE_1D_ARRAY}),
        *((IE, {"format": format}) for format in (GL_BGRA, GL_RED, GL_DEPTH_COMPONENT)),
        *((IE, {"type": type}) for type in (GL_FLOAT, GL_UNSIGNED_INT_8_8_8_8)),
        (IO, {"format": GL_RGB}),
        (IO, {"type": GL_UNSIGNED_SHORT_5_6_5}),
        (IO, {"type": GL_UNSIGNED_SHORT_4_4_4_4, "format": GL_RGB}),
        (IO, {"type": GL_UNSIGNED_SHORT_5_5_5_1, "format": GL_LUMINANCE}),
    ],
    ("irix", "glTexSubImage2DEXT"): [
        *(COMMON + ROWS + ENUMS),
        (IE, {"target": GL_TEXTURE_CUBE_MAP_POSITIVE_X}),
        (IO, {"target": GL_DETAIL_TEXTURE_2D_SGIS}),
        (IE, {"format": GL_BGRA}),
        (IE, {"format": GL_RGB, "type": GL_UNSIGNED_SHORT_5_6_5}),
        (IE, {"type": GL_BITMAP}),
        (IV, {"yoffset": 1}, interlaced),
        (IO, {}, in_primitive),
    ],
    ("compat", "glTexSubImage2D"): [
        *(COMMON + ROWS + CUBE + ENUMS),
        (IV, {"yoffset": 2}, interlaced),
        (IO, {"format": GL_DEPTH_COMPONENT}),
        (IO, {}, in_primitive),
    ],
}
CASES = [
    pytest.param(*page, *case[:2], (*case, contextlib.nullcontext)[2], id=f"{'-'.join(page)}-{n}")
    for page, cases in PAGES.items()
    for n, case in enumerate(cases)
]


@pytest.mark.parametrize(("profile", "call", "code", "change", "state"), CASES)
def test_error_leaves_the_texture_unchanged(open_context, rng, profile, call, code, change, state):
    open_context(profile).load_framebuffer(noise(rng, 8, 8))
    target = CALLS[call]["target"]
    define(noise(rng, 8) if target == GL_TEXTURE_1D else noise(rng, 8, 8), GL_RGBA, target)
    before = read(target)
    with state(), refused(code, match=f"^{call}: "):
        getattr(GL, call)(**CALLS[call] | change)
    assert_array_equal(read(target), before)


@pytest.mark.parametrize(("profile", "call"), PAGES)
def test_the_unaltered_call_works_and_zero_size_does_nothing(open_context, rng, profile, call):
    open_context(profile)
    target = CALLS[call]["target"]
    define(noise(rng, 8) if target == GL_TEXTURE_1D else noise(rng, 8, 8), GL_RGBA, target)
    expected = read(target)
    getattr(GL, call)(**CALLS[call] | {"width": 0, "xoffset": 8})
    assert_array_equal(read(target), expected)
    getattr(GL, call)(**CALLS[call])
    expected[:4, :4] = 0
    assert_array_equal(read(target), expected)


def test_irix_measures_bounds_and_negative_sizes_from_the_border(open_context, rng):
    open_context("irix")
    texels = define(noise(rng, 10, 10), border=1)
    glTexSubImage2DEXT(**CALLS["glTexSubImage2DEXT"] | {"width": -1})
    for change in ({"width": -2}, {"height": -2}, {"xoffset": -2}, {"yoffset": 6}):
        with refused(IV):
            glTexSubImage2DEXT(**CALLS["glTexSubImage2DEXT"] | change)
    assert_array_equal(read(), texels)


def test_message_names_the_call_the_value_and_the_rule(ctx, rng):
    define(noise(rng, 8, 8))
    expected = (
        r"^glTexSubImage2D: xoffset 6 \+ width 4 reaches past the texture's edge at 8 "
        r"\(GL_INVALID_VALUE\)$"
    )
    with refused(IV, match=expected):
        glTexSubImage2D(**CALLS["glTexSubImage2D"] | {"xoffset": 6})


def test_recorded_errors_stick_until_read(open_context):
    open_context(errors="record")
    glEnable(0x1234)
    glPixelStorei(GL_UNPACK_ALIGNMENT, 3)
    assert [glGetError(), glGetError()] == [IE, GL_NO_ERROR]
