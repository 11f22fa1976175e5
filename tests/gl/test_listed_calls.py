"""docs/support.md lists a call for a profile only if it can be used there."""

import re

import pytest
from support.calls import RGBA8, refused
from support.process import ROOT

from gltex_vk import GL
from gltex_vk._spec.profiles import PROFILES
from gltex_vk.GL import *

PACK, T1D, T3D = GL_PIXEL_PACK_BUFFER, GL_TEXTURE_1D, GL_TEXTURE_3D
ATTACHMENT = (GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0)
# Calls that have no target in some profiles. Each may rely on those before it.
SEQUENCE = {
    "GenBuffers": (1,),
    "BindBuffer": (PACK, 1),
    "IsBuffer": (1,),
    "BufferData": (PACK, bytes(4), GL_STREAM_READ),
    "BufferSubData": (PACK, 0, bytes(4)),
    "GetBufferSubData": (PACK, 0, 4),
    "GetBufferParameteriv": (PACK, GL_BUFFER_SIZE),
    "MapBuffer": (PACK, GL_READ_ONLY),
    "GetBufferPointerv": (PACK, GL_BUFFER_MAP_POINTER),
    "UnmapBuffer": (PACK,),
    "DeleteBuffers": ([1],),
    "TexImage1D": (T1D, 0, GL_RGBA, 32, 0, *RGBA8, None),
    "TexSubImage1D": (T1D, 0, 0, 32, *RGBA8, bytes(128)),
    "CopyTexImage1D": (T1D, 0, GL_RGBA, 0, 0, 32, 0),
    "CopyTexSubImage1D": (T1D, 0, 0, 0, 0, 32),
    "TexImage3D": (T3D, 0, GL_RGBA, 32, 1, 1, 0, *RGBA8, None),
    "TexSubImage3D": (T3D, 0, 0, 0, 0, 32, 1, 1, *RGBA8, bytes(128)),
    "CopyTexSubImage3D": (T3D, 0, 0, 0, 0, 0, 0, 32, 1),
    "BindFramebuffer": (GL_FRAMEBUFFER, 1),
    "FramebufferTexture1D": (*ATTACHMENT, T1D, 0, 0),
    "FramebufferTexture3D": (*ATTACHMENT, T3D, 0, 0, 0),
}


def listed_for(profile):
    table = (ROOT / "docs/support.md").read_text().split("### Calls")[1].split("###")[0]
    return {
        name.partition("(")[0]
        for profiles, names in re.findall(r"^\| (.*) \| (.*) \|$", table, re.MULTILINE)
        if profiles == "all" or profile in profiles.split(", ")
        for name in names.split(", ")
    }


@pytest.mark.parametrize("profile", ["compat", "core", "es2", "irix", "impact"])
def test_listed_calls_work_and_the_others_say_what_is_missing(open_context, profile):
    open_context(profile)
    listed = listed_for(profile)
    for name, arguments in SEQUENCE.items():
        call = getattr(GL, f"gl{name}")
        if name in listed:
            call(*arguments)
        elif name in ("GenBuffers", "IsBuffer", "DeleteBuffers"):
            assert not call
            call(*arguments)  # names are harmless
        elif "Buffer" in name:
            with refused(GL_INVALID_ENUM, match="pixel_buffer_object"):
                call(*arguments)
        else:
            with refused(GL_INVALID_OPERATION, match="this call needs"):
                call(*arguments)
    assert ("BindBuffer" in listed) == ("GL_ARB_pixel_buffer_object" in PROFILES[profile].features)
