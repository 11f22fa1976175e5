"""The same calls on gltex-vk and, through PyOpenGL, on Mesa."""

import inspect

import numpy as np
import pytest
from support import reference
from support.calls import RGBA8, T2D, bind_unpack_buffer, set_store
from support.reference import enum

from gltex_vk import GL
from gltex_vk.GL import *

# Mesa refuses ABGR with the packed types whose fields are unequal.
PAIRS = [
    (format, type)
    for format, type in reference.PAIRS
    if format != "DEPTH_COMPONENT"
    and not (format == "ABGR_EXT" and ("_5" in type or "_10" in type))
]
INTERNAL_FORMATS = ["RGBA8", "RGBA8", "RGB8", "LUMINANCE8_ALPHA8", "INTENSITY8", "RGBA16"]


def random_uploads(gl, seed):
    rng = np.random.default_rng(seed)
    gl.glBindTexture(T2D, gl.glGenTextures(1))
    set_store("UNPACK", {}, gl)
    internal = enum(INTERNAL_FORMATS[seed % len(INTERNAL_FORMATS)])
    gl.glTexImage2D(T2D, 0, internal, 96, 32, 0, *RGBA8, bytes(96 * 32 * 4))
    for _ in range(8):
        pair = PAIRS[rng.integers(len(PAIRS))]
        width, height = int(rng.integers(1, 80)), int(rng.integers(1, 20))
        shape = (1, height, width, reference.elements_per_pixel(*pair))
        store = reference.random_store(rng, width, height)
        if store["SKIP_PIXELS"] or store["SKIP_ROWS"]:
            store["SWAP_BYTES"] = 0  # Mesa gets the two wrong together
        pixels = reference.lay_out(reference.random_elements(rng, pair[1], shape), store)
        set_store("UNPACK", store, gl)
        if rng.random() < 0.3:
            bind_unpack_buffer(pixels, gl)
            pixels = None
        corner = rng.integers(0, 12, 2).tolist()
        gl.glTexSubImage2D(T2D, 0, *corner, width, height, *map(enum, pair), pixels)
        gl.glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)
    assert gl.glGetError() == GL_NO_ERROR
    set_store("UNPACK", {}, gl)
    return np.frombuffer(gl.glGetTexImage(T2D, 0, *RGBA8), np.uint8).astype(int)


@pytest.mark.parametrize("seed", range(12))
def test_random_uploads_agree_within_one_step(ctx, mesa, seed):
    ours, theirs = random_uploads(GL, seed), random_uploads(mesa, seed)
    assert ours.std() > 20
    assert abs(ours - theirs).max() <= 1


def short_forms(gl):
    name = gl.glGenTextures(1)
    gl.glBindTexture(T2D, name)
    gl.glTexImage2D(T2D, 0, GL_RGBA8, 3, 2, 0, *RGBA8, np.arange(24))
    gl.glBindBuffer(GL_PIXEL_PACK_BUFFER, gl.glGenBuffers(1))
    gl.glBufferData(GL_PIXEL_PACK_BUFFER, np.arange(4), GL_STREAM_READ)
    gl.glBufferSubData(GL_PIXEL_PACK_BUFFER, 1, b"abc")
    results = [
        gl.glGetBufferParameteriv(GL_PIXEL_PACK_BUFFER, GL_BUFFER_SIZE),
        gl.glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 9),
    ]
    gl.glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
    return [
        *results,
        name * 0,
        gl.glGenTextures(3) * 0,
        gl.glGetTexImage(T2D, 0, GL_RGB, GL_UNSIGNED_BYTE),
        gl.glGetTexImage(T2D, 0, GL_RGB, GL_UNSIGNED_SHORT),
        gl.glGetTexImage(T2D, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8),
        gl.glGetTexLevelParameteriv(T2D, 0, GL_TEXTURE_WIDTH),
        gl.glGetTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR),
        gl.glGetIntegerv(GL_UNPACK_ALIGNMENT),
        gl.glGetFloatv(GL_MODELVIEW_MATRIX),
        gl.glGetBooleanv(GL_MAP_COLOR),
    ]


def test_short_forms_return_what_pyopengl_returns(ctx, mesa):
    for ours, theirs in zip(short_forms(GL), short_forms(mesa), strict=True):
        assert type(ours) is type(theirs)
        np.testing.assert_array_equal(ours, theirs, strict=True)


def test_enums_have_pyopengls_values_and_functions_have_signatures(mesa):
    shared = [name for name in dir(GL) if name.startswith("GL_") and hasattr(mesa, name)]
    assert len(shared) > 1500
    assert [n for n in shared if getattr(GL, n) != getattr(mesa, n) % 2**64] == []
    assert list(inspect.signature(glTexSubImage2DEXT).parameters)[:3] == [
        "target",
        "level",
        "xoffset",
    ]
