"""GLU's strings and constants, with PyOpenGL's as the judge."""

import pytest
from support.mesa_glu import mesa_glu as mesa_glu

from gltex_vk import GLU
from gltex_vk.error import NullFunctionError


def test_constants_are_pyopengls(mesa_glu):
    ours = {name: value for name, value in vars(GLU).items() if name.startswith("GLU_")}
    assert len(ours) > 150 and ours == {name: getattr(mesa_glu, name) for name in ours}
    assert repr(GLU.GLU_INVALID_ENUM) == "GLU_INVALID_ENUM"


def test_strings_are_mesas(mesa_glu):
    for code in (0, 5, *range(0x500, 0x507), 0x8031, *range(100900, 100905)):
        assert GLU.gluErrorString(code) == mesa_glu.gluErrorString(code)
    for name in (GLU.GLU_VERSION, 1):
        assert GLU.gluGetString(name) == mesa_glu.gluGetString(name)


def test_an_extension_is_a_whole_word():
    offered = b"GL_EXT_texture3D GL_EXT_abgr"
    assert GLU.gluCheckExtension("GL_EXT_abgr", offered)
    assert not GLU.gluCheckExtension(b"GL_EXT_texture", offered)


def test_drawing_calls_can_be_imported_but_not_called():
    from gltex_vk.GLU import gluNewQuadric

    assert not gluNewQuadric and not hasattr(GLU, "gluNewCube")
    with pytest.raises(NullFunctionError, match="gluNewQuadric"):
        gluNewQuadric()
