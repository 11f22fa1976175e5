"""Pixel buffer objects."""

import ctypes

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import *
from support.process import python

from gltex_vk.GL import *

UNPACK, PACK = GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_PACK_BUFFER


def by_mapping(data):
    ctypes.memmove(glMapBuffer(UNPACK, GL_WRITE_ONLY), data, len(data))
    assert glUnmapBuffer(UNPACK)


def by_invalidating(data):
    access = GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT
    ctypes.memmove(glMapBufferRange(UNPACK, 0, len(data), access), data, len(data))
    glUnmapBuffer(UNPACK)


def by_orphaning(data):
    glBufferData(UNPACK, len(data), None, GL_STREAM_DRAW)
    by_mapping(data)


def by_deleting(data):
    glDeleteBuffers(1, [glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING)])
    assert glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING) == 0
    bind_unpack_buffer(data)


def by_sub_data(data):
    glBufferSubData(UNPACK, 0, data)


@pytest.mark.parametrize(
    "rewrite", [by_mapping, by_invalidating, by_orphaning, by_deleting, by_sub_data]
)
@pytest.mark.parametrize("width", [4, 128])
def test_rewriting_never_disturbs_pending_uploads(ctx, rng, rewrite, width):
    rows = noise(rng, 6, width)
    glTexImage2D(T2D, 0, GL_RGBA8, width, 6, 0, *RGBA8, None)
    bind_unpack_buffer(bytes(4 * width))
    for y, row in enumerate(rows):
        rewrite(row[:, ::-1].tobytes())
        glTexSubImage2D(T2D, 0, 0, y, width, 1, GL_ABGR_EXT, GL_UNSIGNED_BYTE, None)
    assert_array_equal(read(), rows)


def test_null_is_offset_zero_and_padding_after_the_last_row_need_not_fit(ctx):
    bind_unpack_buffer([1, 2, 3, 0, 4, 5, 6])
    glTexImage2D(T2D, 0, GL_RGB8, 1, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, None)
    assert read(format=GL_RGB).ravel().tolist() == [1, 2, 3, 4, 5, 6]
    with pytest.raises(TypeError, match="must be an offset"):
        glTexImage2D(T2D, 0, GL_RGB8, 1, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes(7))


def test_a_pack_buffer_feeds_an_upload_without_the_host(ctx, rng):
    texels = define(noise(rng, 5, 7))
    glBindBuffer(PACK, 1)
    glBufferData(PACK, texels.nbytes, None, GL_STREAM_COPY)
    glBindBuffer(UNPACK, 1)
    with counting(ctx) as grew:
        glGetTexImage(T2D, 0, GL_BGRA, GL_UNSIGNED_BYTE, 0)
        glTexImage2D(T2D, 1, GL_RGBA8, 7, 5, 0, *RGBA8, 0)
    assert grew["submits"] == 0
    mapped = ctypes.string_at(glMapBuffer(PACK, GL_READ_ONLY), texels.nbytes)
    with refused(GL_INVALID_OPERATION, match="mapped"):
        glGetTexImage(T2D, 0, *RGBA8, 0)
    glUnmapBuffer(PACK)
    with refused(GL_INVALID_OPERATION, match="holds 140"):
        glGetTexImage(T2D, 0, *RGBA8, 4)
    glBindBuffer(PACK, 0)
    assert mapped == read(level=1).tobytes() == texels[..., [2, 1, 0, 3]].tobytes()


def test_mapped_ranges(ctx):
    bind_unpack_buffer(range(8))
    address = glMapBufferRange(UNPACK, 2, 4, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT)
    ctypes.memset(address, 9, 4)
    glFlushMappedBufferRange(UNPACK, 1, 2)
    names = (GL_BUFFER_MAPPED, GL_BUFFER_MAP_OFFSET, GL_BUFFER_MAP_LENGTH, GL_BUFFER_SIZE)
    assert [glGetBufferParameteriv(UNPACK, name) for name in names] == [1, 2, 4, 8]
    assert glGetBufferPointerv(UNPACK, GL_BUFFER_MAP_POINTER) == address
    glUnmapBuffer(UNPACK)
    assert glGetBufferSubData(UNPACK, 0, 8).tolist() == [0, 1, 2, 9, 9, 5, 6, 7]


@pytest.mark.parametrize(
    ("code", "call", "arguments"),
    [
        (GL_INVALID_ENUM, glBindBuffer, (GL_ARRAY_BUFFER, 1)),
        (GL_INVALID_ENUM, glBufferData, (UNPACK, 4, None, GL_RGBA)),
        (GL_INVALID_VALUE, glBufferData, (UNPACK, -1, None, GL_STREAM_DRAW)),
        (GL_OUT_OF_MEMORY, glBufferData, (UNPACK, 2**60, None, GL_STREAM_DRAW)),
        (GL_INVALID_OPERATION, glBufferData, (PACK, 4, None, GL_STREAM_DRAW)),
        (GL_INVALID_VALUE, glBufferSubData, (UNPACK, 5, bytes(4))),
        (GL_INVALID_OPERATION, glUnmapBuffer, (UNPACK,)),
        (GL_INVALID_VALUE, glMapBufferRange, (UNPACK, 4, 5, GL_MAP_READ_BIT)),
        (GL_INVALID_OPERATION, glMapBufferRange, (UNPACK, 0, 4, 0)),
        (GL_INVALID_OPERATION, glMapBufferRange, (UNPACK, 0, 4, 5)),
        (GL_INVALID_OPERATION, glFlushMappedBufferRange, (UNPACK, 0, 4)),
    ],
)
def test_errors_leave_the_buffer(ctx, code, call, arguments):
    bind_unpack_buffer(range(8))
    with refused(code):
        call(*arguments)
    assert_array_equal(glGetBufferSubData(UNPACK, 0, 8), np.arange(8))


def test_a_mapping_kept_too_long_is_harmless():
    done = python("""
        import ctypes, gc
        from gltex_vk import Context
        from gltex_vk.GL import *
        SIZE, TARGET = 40 << 20, GL_PIXEL_UNPACK_BUFFER
        with Context():
            glBindBuffer(TARGET, 1)
            glBufferData(TARGET, SIZE, None, GL_STREAM_DRAW)
            address = glMapBuffer(TARGET, GL_READ_WRITE)
            glUnmapBuffer(TARGET)
            ctypes.memset(address, 1, SIZE)
            print(glGetBufferSubData(TARGET, 0, 2))
            glDeleteBuffers([1])
            glFinish()
            ctypes.memset(address, 2, SIZE)
        gc.collect()
        ctypes.memset(address, 3, SIZE)
    """)
    assert (done.returncode, done.stdout) == (0, "[0 0]\n"), done.stderr


@pytest.mark.parametrize(
    ("usage", "on_device"),
    [
        (GL_STATIC_DRAW, True),
        (GL_STREAM_COPY, True),
        (GL_STREAM_DRAW, False),
        (GL_STATIC_READ, False),
    ],
)
def test_the_usage_hint_chooses_a_gpus_memory_and_forbids_nothing(
    ctx, rng, strict, usage, on_device
):
    pixels = noise(rng, 5, 7)
    glBindBuffer(UNPACK, name := glGenBuffers(1))
    glBufferData(UNPACK, pixels.nbytes, pixels, usage)
    store = ctx._driver.state.buffers.objects[name].store
    assert (store.mapped is None) == (on_device and bool(strict))
    ctypes.memset(glMapBufferRange(UNPACK, 5, 2, GL_MAP_WRITE_BIT | GL_MAP_READ_BIT), 9, 1)
    glUnmapBuffer(UNPACK)
    pixels.reshape(-1)[5] = 9
    glTexImage2D(T2D, 0, GL_RGBA8, 7, 5, 0, *RGBA8, None)
    assert_array_equal(read(), pixels)
    glBindBuffer(PACK, name)
    glGetTexImage(T2D, 0, GL_BGRA, GL_UNSIGNED_BYTE, ctypes.c_void_p(0))
    assert_array_equal(glGetBufferSubData(PACK, 3, 100), pixels[..., [2, 1, 0, 3]].ravel()[3:103])


def test_bytes_beside_a_mapping_can_be_written_and_its_access_outlives_it(ctx):
    target = GL_PIXEL_UNPACK_BUFFER
    bind_unpack_buffer(bytes(8))
    ctypes.memset(glMapBufferRange(target, 2, 4, GL_MAP_WRITE_BIT), 7, 4)
    for offset in (0, 6):
        glBufferSubData(target, offset, b"\1\2")
    for offset in (1, 5):
        with refused(GL_INVALID_OPERATION, "mapped"):
            glBufferSubData(target, offset, b"\1\2")
    glUnmapBuffer(target)
    assert glGetBufferSubData(target, 0, 8).tolist() == [1, 2, 7, 7, 7, 7, 1, 2]
    assert glGetBufferParameteriv(target, GL_BUFFER_ACCESS) == GL_WRITE_ONLY
    glBufferData(target, 4, None, GL_STREAM_DRAW)
    assert glGetBufferParameteriv(target, GL_BUFFER_ACCESS) == GL_READ_WRITE
