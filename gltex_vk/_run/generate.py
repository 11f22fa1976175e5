"""C source for the entry points in the table."""

import re
from collections.abc import Iterable

from .._spec import enums as gl
from .._spec.parameters import TRANSFER_PARAMETERS
from . import owned
from .entry_points import C_TYPES, ENTRIES, Entry, Parameter, Route

# Written out in native/extensions.c, which answers this without starting Python.
_WRAPPED_BY_HAND = {"glGetIntegerv"}


def _declaration(parameter: Parameter) -> str:
    kind = f"const {C_TYPES[parameter.element]} *" if parameter.element else C_TYPES[parameter.kind]
    return f"{kind} {parameter.name}"


def _slot(parameter: Parameter) -> str:
    member = {"f": "real", "d": "real", "p": "pointer"}.get(parameter.kind, "integer")
    return f"{{.{member} = {parameter.name}}}"


def _functions(index: int, entry: Entry) -> str:
    result = C_TYPES[entry.result]
    declarations = ", ".join(map(_declaration, entry.parameters)) or "void"
    names = ", ".join(parameter.name for parameter in entry.parameters)
    slots = ", ".join(map(_slot, entry.parameters)) or "{0}"
    returns = entry.result != "v"
    give = "return " if returns else ""
    body = f"""
INTERNAL {result} through_{entry.name}({declarations}) {{
    union slot result = {{0}};
    int handled = may_enter() && (gltex_vk_routes[{entry.route.value}] || {entry.trigger or 0})
        && enter_python({index}, (union slot[]){{{slots}}}, &result);
    {entry.note};
    if (handled) return{" result.integer" * returns};
    {result} (*host)({declarations}) = forward({index});
    if (host) {give}host({names});{" else return 0;" * returns}
}}
"""
    for spelling in () if entry.name in _WRAPPED_BY_HAND else entry.spellings:
        body += f"EXPORT {result} {spelling}({declarations}) "
        body += f"{{ {give}through_{entry.name}({names}); }}\n"
    return body


def _membership(name: str, values: Iterable[int]) -> str:
    cases = " ".join(f"case {value:#x}:" for value in sorted(values))
    body = f"switch (value) {{ {cases} return 1; }} return 0;"
    return f"static inline int {name}(int value) {{ {body} }}\n"


def c_source() -> str:
    """The contents of entry_points.h."""
    triggers = " ".join(entry.trigger for entry in ENTRIES)
    scales = (name for name, row in TRANSFER_PARAMETERS.items() if row.default == 1)
    spellings = sorted((name, entry) for entry in ENTRIES for name in entry.spellings)
    return "".join(
        [
            *(
                f"#define {n} {getattr(gl, n):#x}\n"
                for n in sorted(set(re.findall(r"GL_\w+", triggers)))
            ),
            *(f"#define ROUTE_{route.name} {route.value}\n" for route in Route),
            f"#define ENTRY_COUNT {len(ENTRIES)}\n",
            _membership("is_ours", owned.ENUMS),
            _membership("is_scale", scales),
            _membership("affects_drawing", owned.DRAWING_CAPABILITIES),
            *(_functions(index, entry) for index, entry in enumerate(ENTRIES)),
            *(f"EXPORT void {name}(int32_t, void *);\n" for name in _WRAPPED_BY_HAND),
            "static const char *const entry_names[] = {\n",
            *(f'    "{entry.name}",\n' for entry in ENTRIES),
            "};\nstatic const struct export exports[] = {  /* sorted by name */\n",
            *(
                f'    {{"{name}", {name}, {int(e.route is Route.OURS)}}},\n'
                for name, e in spellings
            ),
            "};\n",
        ]
    )
