"""Transfers from host memory into a buffer: their bytes, and the commands that they cost."""

import mmap

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.calls import counting

from gltex_vk._spec import enums as gl
from gltex_vk._spec.pixel_formats import Conventions, memory_layout
from gltex_vk._transfer.description import Memory, Transfer
from gltex_vk._transfer.layout import Encoding
from gltex_vk._transfer.operations import Operations, ScaleBias, Table


def layout(format, type=gl.GL_UNSIGNED_BYTE):
    return memory_layout(format, type, Conventions(Encoding.SNORM), packing=False)


RGB8, RGBA8, BGRA8 = layout(gl.GL_RGB), layout(gl.GL_RGBA), layout(gl.GL_BGRA)
INDEX8 = layout(gl.GL_COLOR_INDEX)
UNTOUCHED = 0x5A


@pytest.fixture
def backend(ctx):
    return ctx._driver.backend


def rows(array, layout):
    return Memory(array.data.cast("B"), layout, 0, array.strides[-3], array.strides[0])


def marked_buffer(backend, size):
    return backend.new_buffer(size, bytes([UNTOUCHED]) * size, shared=True)


def contents(backend, buffer):
    data = np.empty(buffer.size, np.uint8)
    backend.read_buffer(buffer, 0, data.data)
    return data


def costs(grew):
    return grew["dispatches"], grew["copies"], grew["barriers"]


@pytest.mark.parametrize(
    ("target_layout", "width", "offset", "pitch", "in_place"),
    [
        (RGBA8, 256, 512, 1024, True),
        (RGBA8, 48, 32, 384, True),
        (RGB8, 16, 16, 64, True),
        (RGBA8, 47, 0, 256, False),
        (RGBA8, 48, 4, 192, False),
        (RGBA8, 48, 16, 192, False),
        (RGBA8, 48, 0, 196, False),
        (RGBA8, 48, 0, 96, False),  # rows overlap
    ],
)
def test_only_the_pixels_change(ctx, backend, rng, target_layout, width, offset, pitch, in_place):
    pixels, buffer = rng.integers(0, 256, (2, 3, width, 4), np.uint8), marked_buffer(backend, 8192)
    target = Memory(buffer, target_layout, offset, pitch, 4 * pitch)
    with counting(ctx) as grew:
        backend.run(Transfer(rows(pixels, BGRA8), target, width, 3, 2))
    assert grew["dispatches"] == 1 and (grew["copies"] == 0) == in_place
    expected = np.full(buffer.size, UNTOUCHED, np.uint8)
    for z, y in np.ndindex(2, 3):
        row = pixels[z, y][:, [2, 1, 0, 3][: target_layout.bits // 8]].ravel()
        expected[offset + (4 * z + y) * pitch :][: len(row)] = row
    assert_array_equal(contents(backend, buffer), expected)


@pytest.mark.parametrize(
    ("starts", "barriers"),
    [
        ([0, 2, 4, 6], 0),
        ([6, 0, 4, 2], 0),
        ([0, 0], 1),
        ([0, 4, 1], 1),
        ([0, 4, 3], 1),
        ([4, 0, 5, 0], 1),
    ],
)
def test_only_writes_that_overlap_have_a_barrier_between(ctx, backend, rng, starts, barriers):
    buffer, expected = marked_buffer(backend, 512), np.full((8, 16, 4), UNTOUCHED, np.uint8)
    with counting(ctx) as grew:
        for start in starts:
            expected[start : start + 2] = pixels = rng.integers(0, 256, (2, 16, 4), np.uint8)
            backend.run(Transfer(rows(pixels, RGBA8), Memory(buffer, RGBA8, 64 * start, 64), 16, 2))
    assert costs(grew) == (len(starts), 0, barriers)
    assert_array_equal(contents(backend, buffer), expected.ravel())


def test_a_copy_into_the_buffer_counts_as_writing_anywhere(ctx, backend):
    buffer, pixels = marked_buffer(backend, 512), np.zeros((1, 16, 4), np.uint8)
    backend.run(Transfer(rows(pixels, RGBA8), Memory(buffer, RGBA8, 0, 64), 16))
    with counting(ctx) as grew:
        backend.write_buffer(buffer, 64, memoryview(bytes(64)))
        backend.run(Transfer(rows(pixels, RGBA8), Memory(buffer, RGBA8, 64, 64), 16))
    assert costs(grew) == (1, 1, 2)


def test_a_video_field_goes_straight_to_every_other_row(ctx, backend, strict, rng):
    field, packed = rng.integers(0, 256, (243, 720, 2), np.uint8), np.empty((243, 720, 4), np.uint8)
    source, buffer = rows(field, layout(gl.GL_YCRCB_422_SGIX)), marked_buffer(backend, 486 * 2880)
    backend.run(Transfer(source, rows(packed, RGBA8), 720, 243))
    with counting(ctx) as grew:
        backend.run(Transfer(source, Memory(buffer, RGBA8, 2880, 2 * 2880), 720, 243))
    assert costs(grew) == (11 if strict else 1, 0, 0)
    frame = contents(backend, buffer).reshape(486, 720, 4)
    assert_array_equal(frame[1::2], packed)
    assert (frame[::2] == UNTOUCHED).all()


def paletted(indices, entries, entry_layout, target, **stages):
    table = Table(entries.data.cast("B"), entry_layout, len(entries), 0b1111)
    height, width, _ = indices.shape
    operations = Operations(palette=table, **stages)
    return Transfer(rows(indices, INDEX8), target, width, height, 1, operations)


def looked_up(indices, entries):
    colors = np.full((len(entries), 4), 255, np.uint8)
    colors[:, : entries.shape[1]] = entries
    return colors[indices[..., 0].astype(int) & (len(entries) - 1)]


@pytest.mark.parametrize("entry_layout", [RGB8, RGBA8])
def test_each_new_palette_costs_one_dispatch_and_nothing_else(ctx, backend, rng, entry_layout):
    buffer, expected = marked_buffer(backend, 20 * 4096), []
    backend.finish()
    with counting(ctx) as grew:
        for offset in range(0, buffer.size, 4096):
            indices = rng.integers(0, 256, (4, 256, 1), np.uint8)
            entries = rng.integers(0, 256, (256, entry_layout.bits // 8), np.uint8)
            expected.append(looked_up(indices, entries))
            backend.run(
                paletted(indices, entries, entry_layout, Memory(buffer, RGBA8, offset, 1024))
            )
            indices[:] = entries[:] = 0
    assert costs(grew) == (20, 0, 0) and not grew["submits"]
    assert_array_equal(contents(backend, buffer), np.ravel(expected))


@pytest.mark.parametrize("count", [1, 16, 100, 256, 1024])
@pytest.mark.parametrize(
    ("entry_layout", "target_layout"),
    [
        (RGB8, RGBA8),
        (BGRA8, RGB8),
        (layout(gl.GL_LUMINANCE_ALPHA), BGRA8),
        (layout(gl.GL_ALPHA), RGBA8),
        (layout(gl.GL_RGB, gl.GL_UNSIGNED_SHORT_5_6_5), RGBA8),
        (RGB8, layout(gl.GL_RGBA, gl.GL_UNSIGNED_SHORT)),
    ],
)
def test_a_palette_gives_the_same_from_the_host_as_from_the_device(
    backend, rng, count, entry_layout, target_layout
):
    indices = np.resize(np.arange(256, dtype=np.uint8), (7, 37, 1))
    entries = rng.integers(0, 256, (count, entry_layout.bits // 8), np.uint8)
    from_host, from_device = np.zeros((2, 7, 37, target_layout.bits // 8), np.uint8)
    transfer = paletted(indices, entries, entry_layout, rows(from_host, target_layout))
    backend.run(transfer)
    table = transfer.operations.palette
    operations = Operations(
        palette=table._replace(buffer=backend.new_buffer(entries.size, table.buffer))
    )
    backend.run(transfer._replace(target=rows(from_device, target_layout), operations=operations))
    assert_array_equal(from_host, from_device)


def test_the_palette_follows_its_indices_into_each_batch(ctx, backend, rng):
    indices = rng.integers(0, 256, (4100, 1024, 1), np.uint8)
    entries, buffer = rng.integers(0, 256, (256, 3), np.uint8), marked_buffer(backend, 4100 * 4096)
    with counting(ctx) as grew:
        backend.run(paletted(indices, entries, RGB8, Memory(buffer, RGBA8, 0, 4096)))
    assert grew["submits"] and not grew["copies"]
    assert (contents(backend, buffer) == looked_up(indices, entries).ravel()).all()


@pytest.mark.parametrize(
    ("stages", "expected"),
    [
        ({"index_offset": 1}, [4, 5, 6, 255]),
        ({"index_map": np.array([1, 0], np.int32)}, [4, 5, 6, 255]),
        ({"scale_bias": ScaleBias((2, 2, 2, 1), (0, 0, 0, 0))}, [2, 4, 6, 255]),
    ],
)
def test_a_host_palette_works_with_other_stages_and_is_not_kept(backend, stages, expected):
    indices, texels = np.zeros((1, 16, 1), np.uint8), np.zeros((1, 16, 4), np.uint8)
    with mmap.mmap(-1, 6) as memory:  # closing fails while any view of it is alive
        memory[:] = bytes([1, 2, 3, 4, 5, 6])
        entries = np.frombuffer(memory, np.uint8).reshape(2, 3)
        backend.run(paletted(indices, entries, RGB8, rows(texels, RGBA8), **stages))
        del entries
    assert (texels == expected).all()
