"""The table of intercepted calls, from which both the C library and its Python side are made.

A call reaches Python while its route is open, or when its `trigger` holds: a C condition that
notices the first use of something legacy. Until then it costs a test and a count. Its `note` is C
that runs after every such call, and keeps the few facts that Python could not find out later.
"""

from enum import IntEnum
from typing import NamedTuple


class Route(IntEnum):
    OURS = 0  # calls that the system's GL lacks; always open
    TRIGGERED = 1  # never open
    AWAKE = 2  # open from the first call into Python
    PIXELS = 3  # open from the start if all is emulated, and otherwise once awake
    PARAMETERS = 4  # while some texture or state answers queries differently from the host's
    MATRICES = 5  # while the matrix mode is GL_COLOR
    ERROR = 6  # while an error of ours is waiting
    LISTS = 7  # while calling a display list may need us
    DRAWING = 8  # while some texture needs our fragment program, or a list awaits its first draw
    COMPILING = 9  # while a display list is open
    GETS = 10  # while the host would answer wrongly for the matrix mode or the open list


ENUM_PARAMETERS = ("target", "internalformat", "format", "pname", "cap")
C_TYPES = {
    "i": "int32_t",
    "u": "uint32_t",
    "b": "uint8_t",
    "s": "int16_t",
    "f": "float",
    "d": "double",
    "p": "void *",
    "v": "void",
}


class Parameter(NamedTuple):
    name: str
    kind: str  # a key of C_TYPES
    element: str  # for a pointer to input values, their kind


class Entry(NamedTuple):
    name: str
    parameters: tuple[Parameter, ...]
    route: Route
    handler: str
    trigger: str
    result: str
    spellings: tuple[str, ...]
    note: str

    @property
    def sets_texture_state(self) -> bool:
        return "note_state" in self.note


def _parameter(text: str) -> Parameter:
    """`name` is a GLint or GLenum, `name:f` a float, `name:p` a pointer, `name:pf` floats."""
    name, _, kind = text.partition(":")
    return Parameter(name, kind[:1] or "i", kind[1:])


def _rows(
    route: Route, handler: str, table: str, *, trigger: str = "", note: str = "", result: str = "v"
) -> list[Entry]:
    """A row is `glName[/SUFFIX...] parameters...`. OURS(x) applies to whichever x it has."""
    entries = []
    for line in table.strip().splitlines():
        names, *words = line.split()
        name, *suffixes = names.split("/")
        parameters = tuple(map(_parameter, words))
        condition = trigger.replace("OURS(*)", _any_of_ours(parameters))
        spellings = (name, *(name + suffix for suffix in suffixes))
        entries.append(Entry(name, parameters, route, handler, condition, result, spellings, note))
    return entries


def _any_of_ours(parameters: tuple[Parameter, ...]) -> str:
    return " || ".join(f"is_ours({p.name})" for p in parameters if p.name in ENUM_PARAMETERS)


_STATE = "note_state(1)"
_IMAGE = "format type pixels:p"
_ODD_PIXELS = "OURS(*) || type == GL_BITMAP || (format == GL_ABGR_EXT && type > GL_HALF_FLOAT)"

# fmt: off
ENTRIES = (
    *_rows(Route.PIXELS, "upload", f"""
        glTexImage1D target level internalformat width border {_IMAGE}
        glTexImage2D target level internalformat width height border {_IMAGE}
        glTexImage3D/EXT target level internalformat width height depth border {_IMAGE}
    """, trigger=f"border || {_ODD_PIXELS}", note=_STATE),
    *_rows(Route.PIXELS, "upload", f"""
        glTexSubImage1D/EXT target level xoffset width {_IMAGE}
        glTexSubImage2D/EXT target level xoffset yoffset width height {_IMAGE}
        glTexSubImage3D/EXT target level xoffset yoffset zoffset width height depth {_IMAGE}
    """, trigger=_ODD_PIXELS),
    *_rows(Route.PIXELS, "upload", """
        glCopyTexImage1D/EXT target level internalformat x y width border
        glCopyTexImage2D/EXT target level internalformat x y width height border
    """, trigger="border || OURS(*)", note=_STATE),
    *_rows(Route.PIXELS, "upload", """
        glCopyTexSubImage1D/EXT target level xoffset x y width
        glCopyTexSubImage2D/EXT target level xoffset yoffset x y width height
        glCopyTexSubImage3D/EXT target level xoffset yoffset zoffset x y width height
    """, trigger="OURS(*)"),
    *_rows(Route.PIXELS, "get_tex_image", "glGetTexImage target level format type image:p",
           trigger="OURS(*) || format == GL_COLOR_INDEX"),
    *_rows(Route.PIXELS, "read_pixels", "glReadPixels x y width height format type image:p",
           trigger="OURS(*)"),
    *_rows(Route.PIXELS, "draw_pixels", f"glDrawPixels width height {_IMAGE}", trigger="OURS(*)"),
    *_rows(Route.PIXELS, "draw_pixels", "glCopyPixels x y width height buffer"),

    *_rows(Route.OURS, "ours", f"""
        glColorTable/SGI/EXT target internalformat width {_IMAGE}
        glColorSubTable/EXT target start count {_IMAGE}
        glCopyColorTable/SGI target internalformat x y width
        glCopyColorSubTable/EXT target start x y width
        glGetColorTable/SGI/EXT target format type image:p
        glColorTableParameterfv/SGI target pname params:pf
        glColorTableParameteriv/SGI target pname params:pi
        glGetColorTableParameterfv/SGI/EXT target pname out:p
        glGetColorTableParameteriv/SGI/EXT target pname out:p
        glConvolutionFilter1D/EXT target internalformat width {_IMAGE}
        glConvolutionFilter2D/EXT target internalformat width height {_IMAGE}
        glSeparableFilter2D/EXT target internalformat width height format type row:p column:p
        glCopyConvolutionFilter1D/EXT target internalformat x y width
        glCopyConvolutionFilter2D/EXT target internalformat x y width height
        glGetConvolutionFilter/EXT target format type image:p
        glGetSeparableFilter/EXT target format type row:p column:p span:p
        glConvolutionParameteri/EXT target pname param
        glConvolutionParameterf/EXT target pname param:f
        glConvolutionParameteriv/EXT target pname params:pi
        glConvolutionParameterfv/EXT target pname params:pf
        glGetConvolutionParameteriv/EXT target pname out:p
        glGetConvolutionParameterfv/EXT target pname out:p
        glHistogram/EXT target width internalformat sink:b
        glMinmax/EXT target internalformat sink:b
        glResetHistogram/EXT target
        glResetMinmax/EXT target
        glGetHistogram/EXT target reset:b format type image:p
        glGetMinmax/EXT target reset:b format type image:p
        glGetHistogramParameteriv/EXT target pname out:p
        glGetHistogramParameterfv/EXT target pname out:p
        glGetMinmaxParameteriv/EXT target pname out:p
        glGetMinmaxParameterfv/EXT target pname out:p
        glDetailTexFuncSGIS target n points:pf
        glGetDetailTexFuncSGIS target out:p
        glSharpenTexFuncSGIS target n points:pf
        glGetSharpenTexFuncSGIS target out:p
    """),
    *_rows(Route.COMPILING, "if_ours", """
        glEnable cap
        glDisable cap
    """, trigger="OURS(*)", note="note_state(affects_drawing(cap))"),
    *_rows(Route.COMPILING, "if_ours", """
        glActiveTexture/ARB unit
        glUseProgram program:u
        glTexEnvi environment name param
        glTexEnvf environment name param:f
        glTexEnviv environment name values:p
        glTexEnvfv environment name values:p
        glFogi name param
        glFogf name param:f
    """, note=_STATE),
    *_rows(Route.TRIGGERED, "ours", "glHint target hint", trigger="OURS(*)"),
    *_rows(Route.TRIGGERED, "ours", "glIsEnabled cap", trigger="OURS(*)", result="b"),
    # Swapping, scale and bias are the host's, but it gets them wrong together with skips.
    *_rows(Route.TRIGGERED, "if_ours", """
        glPixelStorei pname param
        glPixelStoref pname param:f
    """, trigger="OURS(*) || (pname == GL_UNPACK_SWAP_BYTES && param)"),
    *_rows(Route.TRIGGERED, "if_ours", """
        glPixelTransferi pname param
        glPixelTransferf pname param:f
    """, trigger="OURS(*) || param != is_scale(pname)"),
    *_rows(Route.GETS, "get", """
        glGetBooleanv pname out:p
        glGetIntegerv pname out:p
        glGetFloatv pname out:p
        glGetDoublev pname out:p
    """, trigger="OURS(*)"),
    *_rows(Route.ERROR, "get_error", "glGetError", result="u"),

    *_rows(Route.COMPILING, "bind_detail", "glBindTexture/EXT target texture:u",
           trigger="OURS(*)", note=_STATE),
    *_rows(Route.AWAKE, "delete_textures", "glDeleteTextures/EXT n textures:p"),
    *_rows(Route.PARAMETERS, "set_parameter", """
        glTexParameteri target pname param
        glTexParameterf target pname param:f
    """, trigger="OURS(*) || (pname == GL_TEXTURE_MAG_FILTER && is_ours(param))",
        note=_STATE),
    *_rows(Route.PARAMETERS, "set_parameter", """
        glTexParameteriv target pname params:pi
        glTexParameterfv target pname params:pf
    """, trigger="OURS(*) || (pname == GL_TEXTURE_MAG_FILTER && params && is_ours(*params))",
        note=_STATE),
    *_rows(Route.PARAMETERS, "get_parameter", """
        glGetTexParameteriv target pname out:p
        glGetTexParameterfv target pname out:p
    """, trigger="OURS(*)"),
    *_rows(Route.PARAMETERS, "get_level_parameter", """
        glGetTexLevelParameteriv target level pname out:p
        glGetTexLevelParameterfv target level pname out:p
    """, trigger="OURS(*)"),

    *_rows(Route.MATRICES, "matrix_mode", "glMatrixMode mode", trigger="mode == GL_COLOR"),
    *_rows(Route.MATRICES, "matrix", """
        glLoadIdentity
        glPushMatrix
        glPopMatrix
        glOrtho left:d right:d bottom:d top:d zNear:d zFar:d
        glFrustum left:d right:d bottom:d top:d zNear:d zFar:d
    """ + "".join(f"""\
        glLoadMatrix{t} m:p{t}
        glMultMatrix{t} m:p{t}
        glLoadTransposeMatrix{t} m:p{t}
        glMultTransposeMatrix{t} m:p{t}
        glScale{t} a:{t} b:{t} c:{t}
        glTranslate{t} a:{t} b:{t} c:{t}
        glRotate{t} angle:{t} a:{t} b:{t} c:{t}
    """ for t in "fd")),

    *_rows(Route.AWAKE, "push", "glPushAttrib mask:u", note="note_push(0, mask)"),
    *_rows(Route.AWAKE, "push", "glPushClientAttrib mask:u", note="note_push(1, mask)"),
    *_rows(Route.AWAKE, "pop", "glPopAttrib", note="note_pop(0)"),
    *_rows(Route.AWAKE, "pop", "glPopClientAttrib", note="note_pop(1)"),

    *_rows(Route.AWAKE, "new_list", "glNewList list:u mode", note="note_list(list)"),
    *_rows(Route.COMPILING, "end_list", "glEndList", note="note_list(0)"),
    *_rows(Route.AWAKE, "delete_lists", "glDeleteLists list:u range"),
    *_rows(Route.LISTS, "call_lists", "glCallList list:u",
           note="note_state(gltex_vk_list_sets_state(list))"),
    *_rows(Route.LISTS, "call_lists", "glCallLists n type lists:p"),
    *_rows(Route.DRAWING, "begin", "glBegin primitive", note="notes.in_primitive = 1"),
    *_rows(Route.DRAWING, "end", "glEnd", note="notes.in_primitive = 0"),
    *_rows(Route.DRAWING, "draw", """
        glDrawArrays/EXT primitive first count
        glDrawElements primitive count type indices:p
        glDrawRangeElements/EXT primitive start:u end:u count type indices:p
        glMultiDrawArrays/EXT primitive first:p count:p draws
        glMultiDrawElements/EXT primitive count:p type indices:p draws
        glEvalMesh2 primitive i1 i2 j1 j2
    """ + "".join(f"""\
        glRect{t} x1:{t} y1:{t} x2:{t} y2:{t}
        glRect{t}v corner:p opposite:p
    """ for t in "sifd")),

    *_rows(Route.AWAKE, "forget_context", "glXDestroyContext display:p context:p"),
    *_rows(Route.AWAKE, "forget_context", "eglDestroyContext display:p context:p", result="u"),
    *_rows(Route.AWAKE, "forget_context", "eglTerminate display:p", result="u"),
)
# fmt: on
