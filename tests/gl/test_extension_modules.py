"""The modules of extensions and versions, with PyOpenGL's as the judge of their names."""

import importlib
import re
import sys
from pathlib import Path

import pytest
from support.process import ROOT, python

from gltex_vk import GL, extensions
from gltex_vk._spec import registry
from gltex_vk.error import NullFunctionError
from gltex_vk.GL import *
from gltex_vk.GL._extension_modules import _vendors


def module(name):
    return importlib.import_module(f"gltex_vk.GL.{name}")


def test_the_table_is_current():
    sys.path.insert(0, str(ROOT / "tools"))
    from generate_registry import table_text

    assert registry.TABLE.read_text() == table_text("/usr/share/khronos-api/gl.xml")


def test_every_module_has_pyopengls_probe_and_it_follows_the_extension_string(ctx, mesa):
    compared, present = 0, set()
    for vendor, modules in _vendors().items():
        for name, group in modules.items():
            ours = module(f"{vendor}.{name}")
            probe = ours.__all__[-1]
            present |= {group} if getattr(ours, probe)() else set()
            if (theirs := Path(mesa.__file__).parent / vendor / f"{name}.py").exists():
                assert f"def {probe}(" in theirs.read_text()
                compared += 1
    assert compared > 600
    versions = {f"GL_VERSION_{n}" for n in ["1_0", "1_1", "1_2", "1_3", "1_4", "1_5", "2_0", "2_1"]}
    assert present == {*glGetString(GL_EXTENSIONS).decode().split(), *versions}


@pytest.mark.parametrize(
    "name",
    ["ARB.imaging", "EXT.GL_422_pixels", "DFX.texture_compression_FXT1", "VERSION.GL_1_1"],
)
def test_a_module_has_pyopengls_enums_and_calls(mesa, name):
    ours, theirs = vars(module(name)), vars(importlib.import_module(f"OpenGL.GL.{name}"))
    enums = [n for n in ours if n.startswith("GL_")]
    assert enums and all((ours[n].name, ours[n]) == (n, theirs[n]) for n in enums)
    calls = [{n for n in names if re.match(r"gl[A-Z]", n)} for names in (ours, theirs)]
    assert calls[0] <= calls[1] and len(calls[0]) > 0.9 * len(calls[1])


def test_a_module_shares_its_calls_and_enums_with_gl():
    from gltex_vk.GL.EXT import paletted_texture
    from gltex_vk.raw.GL.VERSION import GL_1_0

    assert paletted_texture.glColorTableEXT is glColorTableEXT
    assert GL_1_0.GL_RGBA is GL_RGBA


def test_what_we_lack_can_be_imported_and_probed_but_not_called(ctx):
    from gltex_vk.GL.ARB.texture_compression import glCompressedTexImage2DARB
    from gltex_vk.GL.EXT.texture_compression_s3tc import glInitTextureCompressionS3TcEXT

    from gltex_vk.GL import glVertex3f

    assert not (glInitTextureCompressionS3TcEXT() or glCompressedTexImage2DARB or glVertex3f)
    with pytest.raises(NullFunctionError, match="glVertex3f: gltex-vk does not have"):
        glVertex3f(0, 0, 0)


def test_a_misspelt_name_is_still_an_error():
    assert not hasattr(GL, "glTexImage5D")
    for name in ("EXT.palleted_texture", "ACME", "EXT.abgr.more"):
        with pytest.raises(ModuleNotFoundError):
            module(name)


def test_probes_follow_the_current_context(open_context):
    def answers():
        names = (b"GL_SGIX_interlace", "GL_VERSION_GL_1_1", "GL_VERSION_GL_3_0")
        return [extensions.hasGLExtension(name) for name in names]

    assert answers() == [False, False, False]
    for profile, wanted in (("irix", [1, 1, 0]), ("core", [0, 1, 1]), ("es2", [0, 0, 0])):
        open_context(profile)
        assert answers() == wanted


def test_alternate_calls_the_first_function_that_the_context_has(open_context):
    bind = extensions.alternate(GL.glBindTextureUnit, glBindBuffer)
    open_context("compat")
    bind(GL_PIXEL_PACK_BUFFER, 5)
    assert bind and glIsBuffer(5)
    open_context("irix")
    assert not bind
    with pytest.raises(NullFunctionError, match="glBindTextureUnit"):
        bind(GL_PIXEL_PACK_BUFFER, 5)


def test_importing_gl_reads_no_table_and_raw_modules_import_by_themselves():
    done = python(
        "import gltex_vk.raw\n"
        "from gltex_vk.GL import *\n"
        "from gltex_vk._spec.registry import groups\n"
        "assert groups.cache_info().currsize == 0\n"
        "from gltex_vk.raw.GL.SGIX.interlace import GL_INTERLACE_SGIX\n"
    )
    assert done.returncode == 0, done.stderr
