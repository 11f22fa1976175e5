"""Writes glu_interface.h: the GL names and the tables that glu.c needs."""

import re

from ..._spec import enums as gl
from ..._spec.parameters import STORE_PARAMETERS
from ..._spec.pixel_formats import FORMATS, TYPES
from ..._transfer.layout import Model
from ..interface import header, owned, system_state
from ..interface.functions import FUNCTIONS

_BY_ELEMENTS = {2: gl.GL_LUMINANCE_ALPHA, 3: gl.GL_RGB, 4: gl.GL_RGBA}


def _function(name: str, results: dict[int, int]) -> str:
    cases = " ".join(f"case {value}: return {result};" for value, result in results.items())
    return f"static GLenum {name}(GLenum value) {{ switch (value) {{ {cases} }} return 0; }}"


def glu_interface(source: str) -> str:
    lacking = [n for n in FORMATS if n in owned.ENUMS or n in (gl.GL_ABGR_EXT, gl.GL_RG)]
    # Video formats may share elements between two pixels, so GLU cannot scale them as they are.
    stand_ins = {
        name: _BY_ELEMENTS.get(len(FORMATS[name].elements), 0)
        for name in lacking
        if name not in owned.ENUMS or FORMATS[name].model is Model.CMYK
    }
    transfer = "".join(f"{{{n}, {float(v)}}}," for n, v in system_state.TRANSFER_MODES.items())
    stores = "".join(
        f"{{{name}, {int(row.side == 'pack')}, {int(row.parameter.default)}}},"
        for name, row in STORE_PARAMETERS.items()
        if name not in owned.ENUMS
    )
    called = set(re.findall(r"\bgl[A-Z]\w+", source))
    return "\n".join(
        (
            header.declarations(f"ARG_TARGET {source}"),
            *(f"{header.signature(f, f.name)};" for f in FUNCTIONS if f.name in called),
            _function("glu_lacks", dict.fromkeys(lacking, 1)),
            _function("scaled_as", stand_ins),
            _function("is_type", dict.fromkeys(TYPES, 1)),
            "static const struct { GLenum name; float initial; }",
            f"transfer_modes[] = {{{transfer}}};",
            "static const struct { GLenum name; bool packs; GLint initial; }",
            f"store_modes[] = {{{stores}}};\n",
        )
    )
