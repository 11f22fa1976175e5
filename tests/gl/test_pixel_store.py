"""UNPACK_* and PACK_* state, and the forms that pixel data may take."""

import array
import ctypes
import mmap

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference
from support.calls import *
from support.reference import enum

from gltex_vk.GL import *

PAIRS = [
    ("RGBA", "UNSIGNED_BYTE"),
    ("RGB", "UNSIGNED_BYTE"),
    ("LUMINANCE", "UNSIGNED_BYTE"),
    ("RGB", "UNSIGNED_SHORT_5_6_5"),
    ("BGR", "SHORT"),
    ("RGB", "FLOAT"),
]


def random_box(rng):
    width = int(rng.integers(1, 20) if rng.random() < 0.6 else rng.integers(65, 118))
    return int(rng.integers(1, 4)), int(rng.integers(1, 9)), width


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
@pytest.mark.parametrize("pbo", [False, True])
def test_unpack_state(ctx, rng, pair, pbo):
    texels = define(noise(rng, 4, 20, 128), target=GL_TEXTURE_3D)
    for _ in range(25):
        depth, height, width = shape = random_box(rng)
        x, y, z, step = (int(rng.integers(*r)) for r in ((0, 10), (0, 4), (0, 2), (1, 3)))
        store = reference.random_store(rng, width, height, three_d=True)
        elements = reference.random_elements(
            rng, pair[1], (*shape, reference.elements_per_pixel(*pair))
        )
        pixels = reference.lay_out(elements, store)
        if pbo:
            offset = elements.itemsize * int(rng.integers(0, 5))
            bind_unpack_buffer(bytes(offset) + pixels)
            pixels = offset
        set_store("UNPACK", store)
        (glEnable if step == 2 else glDisable)(GL_INTERLACE_SGIX)
        glTexSubImage3D(GL_TEXTURE_3D, 0, x, y, z, width, height, depth, *map(enum, pair), pixels)
        rgba = reference.quantise(reference.unpack(elements, *pair), 8)
        texels[z : z + depth, y : y + step * height : step, x : x + width] = rgba
        assert_array_equal(read(GL_TEXTURE_3D), texels, str(store))


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
@pytest.mark.parametrize("pbo", [False, True])
def test_pack_state_leaves_the_padding_alone(ctx, rng, pair, pbo):
    for _ in range(12):
        shape = random_box(rng)
        texels = define(noise(rng, *shape), target=GL_TEXTURE_3D) / reference.REAL(255)
        store = reference.random_store(rng, shape[2], shape[1], three_d=True)
        expected = reference.lay_out(reference.pack(texels, *pair), store)
        set_store("PACK", store)
        memory = bytearray(b"\xee" * len(expected))
        if pbo:
            glBindBuffer(GL_PIXEL_PACK_BUFFER, 1)
            glBufferData(GL_PIXEL_PACK_BUFFER, bytes(4) + memory, GL_STREAM_READ)
            glGetTexImage(GL_TEXTURE_3D, 0, *map(enum, pair), ctypes.c_void_p(4))
            glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 4, len(memory), memory)
        else:
            glGetTexImage(GL_TEXTURE_3D, 0, *map(enum, pair), memory)
        assert memory == expected, store


def test_one_and_two_dimensional_calls_skip_rows_but_not_images(ctx):
    set_store("UNPACK", {"SKIP_IMAGES": 5, "SKIP_ROWS": 1, "SKIP_PIXELS": 1, "ROW_LENGTH": 2})
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 1, 0, *RGBA8, bytes(range(16)))
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, *RGBA8, bytes(range(16)))
    assert read(GL_TEXTURE_1D).tolist() == read().tolist() == [[[12, 13, 14, 15]]]


@pytest.mark.parametrize("pbo", [False, True])
def test_rows_may_overlap(ctx, pbo):
    data = bytes(range(16))
    set_store("UNPACK", {"ROW_LENGTH": 1})
    if pbo:
        bind_unpack_buffer(data)
    glTexImage2D(T2D, 0, GL_RGBA8, 3, 2, 0, *RGBA8, None if pbo else data)
    assert read()[..., 0].tolist() == [[0, 4, 8], [4, 8, 12]]
    set_store("PACK", {"ROW_LENGTH": 1})
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 9)
    glBufferData(GL_PIXEL_PACK_BUFFER, 16, None, GL_STREAM_READ)
    glGetTexImage(T2D, 0, *RGBA8)
    assert glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 16).tobytes() == data


def test_nothing_is_read_past_the_last_pixel(ctx):
    pages = mmap.mmap(-1, 2 * mmap.PAGESIZE)
    end = ctypes.addressof(ctypes.c_char.from_buffer(pages)) + mmap.PAGESIZE
    pages[mmap.PAGESIZE - 7 : mmap.PAGESIZE] = bytes([1, 2, 3, 0, 4, 5, 6])
    assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(end), mmap.PAGESIZE, 0) == 0
    glTexImage2D(T2D, 0, GL_RGB8, 1, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, ctypes.c_void_p(end - 7))
    assert read(format=GL_RGB).ravel().tolist() == [1, 2, 3, 4, 5, 6]


SHORTS = np.arange(1, 9, dtype=np.uint16) * 1000
C_SHORTS = (ctypes.c_uint16 * 8)(*SHORTS)
FORMS = {
    "bytes": SHORTS.tobytes(),
    "bytearray": bytearray(SHORTS),
    "strided memoryview": memoryview(np.repeat(SHORTS, 2))[::2],
    "array.array": array.array("H", SHORTS),
    "nested list": SHORTS.reshape(2, 4).tolist(),
    "big-endian": SHORTS.astype(">u2"),
    "reversed": SHORTS[::-1].copy()[::-1],
    "fortran": np.asfortranarray(SHORTS.reshape(2, 4)),
    "int64": SHORTS.astype(np.int64),
    "structured": SHORTS.view([(name, "u2") for name in "rgba"]),
    "ctypes array": C_SHORTS,
    "ctypes pointer": ctypes.cast(C_SHORTS, ctypes.POINTER(ctypes.c_uint16)),
    "void pointer": ctypes.c_void_p(ctypes.addressof(C_SHORTS)),
    "byref": ctypes.byref(C_SHORTS),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_pixel_data(ctx, form):
    arguments = (np.uint32(T2D), np.int64(0), GL_RGBA16, np.uint8(2), 1, 0, GL_RGBA)
    glTexImage2D(*arguments, GL_UNSIGNED_SHORT, FORMS[form])
    assert_array_equal(read(type=GL_UNSIGNED_SHORT).ravel(), SHORTS)


def test_forms_of_output(ctx):
    glTexImage2D(T2D, 0, GL_RGBA16, 2, 1, 0, GL_RGBA, GL_UNSIGNED_SHORT, SHORTS)
    outputs = (np.zeros(16, "u2")[::2], np.zeros(8, ">u2"), np.zeros(8), (ctypes.c_uint16 * 8)())
    for out in outputs:
        assert glGetTexImage(T2D, 0, GL_RGBA, GL_UNSIGNED_SHORT, out) is out
        assert list(out) == list(SHORTS)
    with pytest.raises(TypeError, match="writable"):
        glGetTexImage(T2D, 0, *RGBA8, bytes(8))
    with pytest.raises(ValueError, match="writes 8 bytes, but the data holds 7"):
        glGetTexImage(T2D, 0, *RGBA8, bytearray(7))


def test_client_memory_may_be_reused_at_once(ctx, rng):
    pixels = noise(rng, 8, 8)
    expected = define(pixels).copy()
    pixels[:] = 0
    assert_array_equal(read(), expected)


@pytest.mark.parametrize(
    ("pixels", "kind", "message"),
    [
        (bytes(15), ValueError, "reads 16 bytes, but the data holds 15"),
        ([300] * 16, ValueError, "uint8"),
        (ctypes.c_void_p(16), ValueError, "no pixel buffer is bound"),
        (16, TypeError, "no pixel buffer is bound"),
        ("sixteen letters!", TypeError, "str is not"),
    ],
)
def test_bad_data_changes_nothing(ctx, rng, pixels, kind, message):
    before = define(noise(rng, 4, 4))
    with pytest.raises(kind, match=f"^glTexImage2D: .*{message}"):
        glTexImage2D(T2D, 0, GL_RGBA8, 2, 2, 0, *RGBA8, pixels)
    assert_array_equal(read(), before)


def test_store_parameters_are_checked_and_read_back(ctx):
    glPixelStoref(GL_UNPACK_ROW_LENGTH, 6.6)
    glPixelStorei(GL_PACK_SWAP_BYTES, 5)
    for pname, value in ((GL_UNPACK_ALIGNMENT, 3), (GL_UNPACK_ROW_LENGTH, -1)):
        with refused(GL_INVALID_VALUE):
            glPixelStorei(pname, value)
    names = (GL_UNPACK_ROW_LENGTH, GL_PACK_SWAP_BYTES, GL_UNPACK_ALIGNMENT)
    assert [glGetIntegerv(name) for name in names] == [7, 1, 4]
