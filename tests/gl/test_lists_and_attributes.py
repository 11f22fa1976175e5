"""Display lists and attribute stacks."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import reference
from support.calls import *

from gltex_vk.GL import *


@pytest.mark.parametrize("pbo", [False, True])
def test_pixels_are_unpacked_at_compile_time_and_transferred_at_run_time(ctx, rng, pbo):
    elements = rng.integers(0, 65536, (1, 3, 5, 3), np.uint16)
    store = {"SWAP_BYTES": 1, "ROW_LENGTH": 7, "SKIP_PIXELS": 1, "SKIP_ROWS": 2, "ALIGNMENT": 8}
    memory = bytearray(reference.lay_out(elements, store))
    set_store("UNPACK", store)
    if pbo:
        bind_unpack_buffer(memory)
    glNewList(name := glGenLists(1), GL_COMPILE)
    glTexImage2D(T2D, 0, GL_RGB16, 5, 3, 0, GL_RGB, GL_UNSIGNED_SHORT, None if pbo else memory)
    glEndList()
    assert level_size() == (0, 0, 0)

    memory[:] = bytes(len(memory))
    bind_unpack_buffer(bytes(4))
    set_store("UNPACK", {"SKIP_ROWS": 99})
    glPixelTransferf(GL_GREEN_SCALE, 0)
    glEnable(GL_INTERLACE_SGIX)
    glCallList(name)
    assert_array_equal(read(T2D, 0, GL_RGB, GL_UNSIGNED_SHORT)[::2], elements[0] * [1, 0, 1])


def test_lists_hold_bitmaps_maps_tables_and_vectors(ctx):
    entries, color = np.array([0.2, 1], np.float32), [0.5] * 4
    set_store("UNPACK", {"SKIP_PIXELS": 6, "ROW_LENGTH": 16, "ALIGNMENT": 1})
    glNewList(1, GL_COMPILE)
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 2, entries)
    glTexImage2D(T2D, 0, GL_RGB8, 3, 2, 0, GL_COLOR_INDEX, GL_BITMAP, [0b10, 0x80, 0b01, 0])
    glTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR, color)
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_RGB, 1, 2, GL_RED, GL_FLOAT, [3] * 7, [4] * 8)
    glEndList()
    entries[:], color[0] = 0, 0
    glCallList(1)
    assert read()[..., 0].tolist() == [[255, 51, 255], [51, 255, 51]]
    assert glGetTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR).tolist() == [0.5] * 4
    assert [part.tolist() for part in glGetSeparableFilter(GL_SEPARABLE_2D, GL_RED, GL_FLOAT)] == [
        [3],
        [4, 4],
    ]


def test_proxies_and_store_state_run_at_once_and_errors_wait(ctx):
    glNewList(1, GL_COMPILE)
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 4, 2, 0, *RGBA8, None)
    glPixelStorei(GL_PACK_ALIGNMENT, 2)
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_DOUBLE, bytes(32))
    glEnable(GL_INTERLACE_SGIX)
    assert (level_size(GL_PROXY_TEXTURE_2D), glGetIntegerv(GL_PACK_ALIGNMENT)) == ((1, 2, 4), 2)
    assert (glGetIntegerv(GL_LIST_INDEX), glIsEnabled(GL_INTERLACE_SGIX)) == (1, False)
    with refused(GL_INVALID_OPERATION):
        glNewList(2, GL_COMPILE)
    glEndList()
    with refused(GL_INVALID_ENUM, match="^glTexImage2D"):
        glCallList(1)
    assert glIsEnabled(GL_INTERLACE_SGIX)


def test_nesting_and_call_lists(ctx):
    def red():
        return glGetFloatv(GL_COLOR_MATRIX)[3, 0]

    glMatrixMode(GL_COLOR)
    glNewList(0x0102 + 5, GL_COMPILE)
    glTranslatef(1, 0, 0)
    glEndList()
    glListBase(5)
    glNewList(7, GL_COMPILE_AND_EXECUTE)
    glCallLists(2, GL_2_BYTES, b"\x01\x02\x01\x02")
    glCallList(7)
    glEndList()
    assert red() == 2
    glCallLists([2])
    assert red() == 2 + 2 * 63  # the 64th level calls nothing more
    glDeleteLists(7, 2**31 - 1)
    assert not glIsList(7)


def test_each_attribute_group_restores_its_own_state(ctx):
    def state():
        return {
            "pixel": (glGetFloatv(GL_RED_SCALE), glGetIntegerv(GL_READ_BUFFER)),
            "interlace": glIsEnabled(GL_INTERLACE_SGIX),
            "texturing": glIsEnabled(T2D),
            "texture": (
                glGetIntegerv(GL_TEXTURE_BINDING_2D),
                glGetTexParameteriv(T2D, GL_TEXTURE_WRAP_S),
            ),
            "transform": glGetIntegerv(GL_MATRIX_MODE),
            "hint": glGetIntegerv(GL_GENERATE_MIPMAP_HINT),
        }

    restores = {
        GL_PIXEL_MODE_BIT: {"pixel", "interlace"},
        GL_ENABLE_BIT: {"interlace", "texturing"},
        GL_TEXTURE_BIT: {"texturing", "texture"},
        GL_TRANSFORM_BIT | GL_HINT_BIT: {"transform", "hint"},
        GL_FOG_BIT: set(),
    }
    before = state()
    for mask, expected in restores.items():
        glPushAttrib(GL_ALL_ATTRIB_BITS)
        glPushAttrib(mask)
        glPixelTransferf(GL_RED_SCALE, 2)
        glReadBuffer(GL_FRONT)
        glEnable(GL_INTERLACE_SGIX)
        glEnable(T2D)
        glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP)
        glBindTexture(T2D, 3)
        glMatrixMode(GL_COLOR)
        glHint(GL_GENERATE_MIPMAP_HINT, GL_NICEST)
        glPopAttrib()
        assert {name for name, value in state().items() if value == before[name]} == expected
        glPopAttrib()
        assert state() == before


def test_client_attributes_and_stack_limits(ctx):
    name = bind_unpack_buffer(bytes(4))
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT)
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)
    glPopClientAttrib()
    assert (glGetIntegerv(GL_UNPACK_ALIGNMENT), glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING)) == (
        4,
        name,
    )
    with refused(GL_STACK_UNDERFLOW):
        glPopClientAttrib()
    glBindTexture(T2D, 4)
    for _ in range(glGetIntegerv(GL_MAX_ATTRIB_STACK_DEPTH)):
        glPushAttrib(GL_TEXTURE_BIT)
    with refused(GL_STACK_OVERFLOW):
        glPushAttrib(GL_TEXTURE_BIT)
    glDeleteTextures([4])
    glPopAttrib()
    assert glGetIntegerv(GL_TEXTURE_BINDING_2D) == 0


def test_the_list_bit_saves_the_list_base(ctx):
    glListBase(5)
    glPushAttrib(GL_LIST_BIT)
    glListBase(7)
    glPopAttrib()
    assert glGetIntegerv(GL_LIST_BASE) == 5


def test_each_unit_has_its_own_texture_matrix(ctx):
    glMatrixMode(GL_TEXTURE)
    glScalef(GLfloat(2), 1, 1)
    assert glGetFloatv(GL_TEXTURE_MATRIX)[0, 0] == 2
    glActiveTexture(GL_TEXTURE1)
    assert glGetFloatv(GL_TEXTURE_MATRIX)[0, 0] == 1


def test_a_string_names_lists(ctx):
    glNewList(ord("a"), GL_COMPILE)
    glListBase(3)
    glEndList()
    glCallLists("a")
    assert glGetIntegerv(GL_LIST_BASE) == 3


@pytest.mark.parametrize("internal", [GL_RGBA8, GL_LUMINANCE12, GL_RGB5])
def test_the_texture_bit_saves_each_units_color_table_and_no_other(ctx, rng, internal):
    table = GL_TEXTURE_COLOR_TABLE_SGI

    def entries(target=table):
        return glGetColorTable(target, GL_RGBA, GL_FLOAT).tolist()

    glColorTable(table, internal, 8, *RGBA8, noise(rng, 8))
    before = entries()
    glPushAttrib(GL_TEXTURE_BIT)
    glColorSubTable(table, 7, 1, *RGBA8, [255] * 4)
    changed = entries()
    assert changed[:7] == before[:7] and changed[7] != before[7]
    glActiveTexture(GL_TEXTURE1)
    for target in (table, GL_COLOR_TABLE):
        glColorTable(target, GL_RGBA8, 1, *RGBA8, [255] * 4)
    glPopAttrib()
    assert entries() == before
    assert entries(GL_COLOR_TABLE) == [[1, 1, 1, 1]]
    glActiveTexture(GL_TEXTURE1)
    assert glGetColorTableParameteriv(table, GL_COLOR_TABLE_WIDTH) == 0
