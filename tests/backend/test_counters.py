"""The counts that keep uploads fast, and the shortcuts that give them."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference
from support.calls import *

from gltex_vk.GL import *

BGRA8 = (GL_BGRA, GL_UNSIGNED_BYTE)
SWAPPED = [2, 1, 0, 3]


def commands(grew):
    return {name: grew[name] for name in ("submits", "dispatches", "copies") if grew[name]}


def settled(texels, internal=GL_RGBA8):
    define(texels, internal)
    glFinish()
    return texels


@pytest.mark.parametrize(("pair", "command"), [(BGRA8, "dispatches"), (RGBA8, "copies")])
@pytest.mark.parametrize("pbo", [False, True])
def test_a_thousand_tiles_take_one_command(ctx, rng, strict, pair, command, pbo):
    converts = command == "dispatches"
    texels, tiles = settled(noise(rng, 200, 320)), noise(rng, 25, 40, 8, 8)
    if pbo:
        bind_unpack_buffer(tiles[0].tobytes())
    with counting(ctx) as grew:
        for row, column in np.ndindex(25, 40):
            tile = tiles[0 if pbo else row, column]
            pixels = column * tile.nbytes if pbo else tile
            glTexSubImage2D(T2D, 0, 8 * column, 8 * row, 8, 8, *pair, pixels)
            texels[8 * row :, 8 * column :][:8, :8] = tile[..., SWAPPED] if pair == BGRA8 else tile
        glFinish()
    # With the smallest texel buffers, the ring has several windows and the scratch buffer fills.
    most = 1 if ctx._driver.backend._resources.reach > 1 << 20 else 3 if pbo or not converts else 12
    assert grew["submits"] == 1 and 1 <= grew[command] <= most
    # A software device converts into a buffer, and copies from there.
    assert grew["dispatches"] + grew["copies"] == grew[command] + (converts and not (pbo or strict))
    assert grew["barriers"] <= grew["dispatches"] + grew["copies"] + 1
    assert (grew["uploads"].total(), grew["bytes_uploaded"]) == (1000, 256_000)
    assert_array_equal(read(), texels)


@pytest.mark.parametrize("pair", [BGRA8, RGBA8])
def test_overlapping_tiles_land_in_order(ctx, rng, pair):
    texels = settled(noise(rng, 66, 66), GL_RGBA8)
    for _ in range(1500):
        (x, y), tile = rng.integers(0, 60, 2).tolist(), noise(rng, 5, 7)
        glTexSubImage2D(T2D, 0, x, y, 7, 5, *pair, tile)
        texels[y : y + 5, x : x + 7] = tile[..., SWAPPED] if pair == BGRA8 else tile
    assert_array_equal(read(), texels)


def test_a_repeated_call_is_still_checked_and_sees_every_change(ctx):
    def put(x, pixels=(8, 0, 0, 0)):
        glTexSubImage2D(T2D, 0, x, -1, 1, 1, *RGBA8, pixels)

    define(np.zeros((3, 7, 4), np.uint8), border=1)
    for bad in (-2, 6):
        put(-1)
        with refused(GL_INVALID_VALUE):
            put(bad)
    put(0)
    with pytest.raises(ValueError, match="reads 4 bytes"):
        put(1, bytes(3))
    put(1)
    ctx.load_framebuffer(np.zeros((4, 9, 4), np.uint8))
    put(2)
    glPixelTransferf(GL_RED_SCALE, 2)
    put(3)
    put(4)
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1)
    put(5, [0, 0, 0, 0, 1, 0, 0, 0])
    assert read()[0, :, 0].tolist() == [8, 8, 8, 8, 16, 16, 2]


@pytest.mark.parametrize(
    ("internal", "format", "type"),
    [
        (GL_RGBA8, *RGBA8),
        (GL_RGB8, *RGBA8),
        (GL_RGBA8, GL_ABGR_EXT, GL_UNSIGNED_INT_8_8_8_8),
        (GL_RGB10_A2, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV),
        (GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT),
        (GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1),
        (GL_RGB565, GL_RGB, GL_UNSIGNED_SHORT_5_6_5),
        (GL_LUMINANCE8, GL_LUMINANCE, GL_UNSIGNED_BYTE),
    ],
)
def test_matching_layouts_are_one_copy(ctx, strict, internal, format, type):
    bind_unpack_buffer(bytes(8 * 128 * 128))
    with counting(ctx) as grew:
        glTexImage2D(T2D, 0, internal, 100, 100, 0, format, type, None)
        glFinish()
    widened = strict and internal in (GL_RGB5_A1, GL_RGB565, GL_LUMINANCE8)
    assert commands(grew) == {"submits": 1, "dispatches" if widened else "copies": 1}
    assert grew["barriers"] <= 1  # none for an image from the pool


def test_a_field_costs_no_more_commands_than_a_frame(ctx, rng):
    frame = settled(noise(rng, 160, 64))
    with counting(ctx) as whole:
        glTexSubImage2D(T2D, 0, 0, 0, 64, 160, *BGRA8, frame)
        glFlush()
    glEnable(GL_INTERLACE_SGIX)
    with counting(ctx) as field:
        glTexSubImage2D(T2D, 0, 0, 1, 64, 80, *BGRA8, frame)
        glFlush()
    assert field["dispatches"] == whole["dispatches"] == 1 and field["copies"] <= whole["copies"]


@pytest.mark.parametrize(
    ("pair", "width", "step", "pbo"),
    [
        (("RGBA", "UNSIGNED_BYTE"), 2048, 1, False),
        (("RGBA", "UNSIGNED_BYTE"), 2047, 2, False),
        (("RGB", "UNSIGNED_BYTE"), 2048, 2, False),
        (("RGB", "UNSIGNED_BYTE"), 2047, 1, True),
    ],
)
def test_large_uploads_are_split_and_staging_does_not_grow(ctx, rng, pair, width, step, pbo):
    elements = reference.random_elements(rng, pair[1], (2048 // step, width, len(pair[0])))
    pixels = elements.copy()
    set_store("UNPACK", {"ALIGNMENT": 1})
    (glEnable if step == 2 else glDisable)(GL_INTERLACE_SGIX)
    if pbo:
        bind_unpack_buffer(pixels.tobytes())
    with counting(ctx) as grew:
        size = elements.shape[1::-1]
        glTexImage2D(
            T2D, 0, GL_RGBA8, *size, 0, *map(reference.enum, pair), None if pbo else pixels
        )
        pixels[:] = 0
        assert_array_equal(read()[::step, :, : len(pair[0])], elements)
    assert grew["staging_bytes"] == 0 and grew["live_objects"] <= 1


def test_redefining_without_flushing_keeps_memory_bounded(ctx):
    peak = 0
    with counting(ctx) as grew:
        start = ctx.stats.device_bytes
        for size in range(1024, 1224):
            glTexImage2D(T2D, 0, GL_RGBA8, size, 1024, 0, *RGBA8, None)
            glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *RGBA8, bytes(4))
            peak = max(peak, ctx.stats.device_bytes - start)
        glFinish()
    assert peak <= 400 << 20  # of 900 MiB asked for in all
    assert grew["live_objects"] <= 1
