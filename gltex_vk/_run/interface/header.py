"""Writes the C side of the interface: interface.h with declarations, and tables.c with data."""

import re
from collections.abc import Collection, Iterable, Iterator
from enum import Enum
from typing import Any

from ..._commands.display_lists import MAX_NESTING, PROXIES
from ..._spec import enums as gl
from ..._spec import identities, parameters
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.pixel_formats import FORMATS, TYPES, Kind
from ..._spec.profiles import PROFILES
from ..._spec.targets import IMAGE_TARGETS, TARGETS
from ..._transfer.operations import MAX_TABLE_WIDTH
from ..._validation.values import value_count
from . import board, owned, protocol, records, system_state, unimplemented, watching
from .functions import FUNCTIONS, Function, Parameter
from .prototypes import Listing

_GL_TYPES = {
    "uint8_t": "GLboolean GLubyte",
    "int16_t": "GLshort",
    "uint16_t": "GLushort",
    "int32_t": "GLint GLsizei",
    "uint32_t": "GLenum GLuint GLbitfield",
    "int64_t": "GLint64",
    "uint64_t": "GLuint64",
    "intptr_t": "GLintptr GLsizeiptr",
    "float": "GLfloat",
    "double": "GLdouble",
}
_EXTENSION_BITS = {name: 1 << index for index, name in enumerate(owned.EXTENSIONS)}
_NAMED_CAPABILITIES = {
    "SHARED_PALETTE": gl.GL_SHARED_TEXTURE_PALETTE_EXT,
    "TEXTURE_TABLE": gl.GL_TEXTURE_COLOR_TABLE_SGI,
    "TEXTURE_4D": gl.GL_TEXTURE_4D_SGIS,
    "PIXEL_TEXTURE": gl.GL_PIXEL_TEXTURE_SGIS,
    "PIXEL_TEX_GEN": gl.GL_PIXEL_TEX_GEN_SGIX,
}
_HOOKED = [function for function in FUNCTIONS if function.handler]


def _snake(name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


def _enum(name: str, members: Iterable[tuple[str, int]]) -> str:
    values = ", ".join(f"{name.upper()}_{member} = {value}" for member, value in members)
    return f"enum {name}_values {{ {values} }};"


def _python_enum(kind: type[Enum]) -> str:
    numbered = issubclass(kind, int)
    members = ((row.name, row.value if numbered else index) for index, row in enumerate(kind))
    return _enum(_snake(kind.__name__), members)


def _struct(kind: type) -> str:
    members = (
        f"{records.SCALARS[field][1] if field in records.SCALARS else _tag(field)} {name};"
        for name, field in records.fields(kind).items()
    )
    return f"{_tag(kind)} {{ {' '.join(members)} }};"


def _tag(kind: type) -> str:
    return f"struct {_snake(kind.__name__)}"


def _membership(name: str, values: Iterable[int]) -> str:
    cases = " ".join(f"case {value:#x}:" for value in sorted(set(values)))
    body = f"switch (value) {{ {cases} return true; }} return false;"
    return f"static inline bool {name}(GLenum value) {{ {body} }}"


def _mapping(name: str, results: dict[int, int], otherwise: int) -> str:
    cases = " ".join(f"case {value:#x}: return {result};" for value, result in results.items())
    body = f"switch (value) {{ {cases} }} return {otherwise};"
    return f"static inline int {name}(GLenum value) {{ {body} }}"


def _places(name: str, values: Collection[int]) -> str:
    """A value's row in its table, or else that of the zeros at the end."""
    return _mapping(name, {value: place for place, value in enumerate(values)}, len(values))


def signature(function: Function, name: str) -> str:
    declared = ", ".join(f"{p.type} {p.name}" for p in function.parameters) or "void"
    return f"{function.result.type} {name}({declared})"


def _argument_names(sources: str) -> list[str]:
    """Those that the layer asks for, as ARG_WIDTH and so on."""
    return sorted({name.lower() for name in re.findall(r"\bARG_([A-Z_]+)", sources)})


def _constants() -> Iterator[tuple[str, object]]:
    for module in (protocol, board):
        for name, value in vars(module).items():
            if name.isupper() and isinstance(value, int | str):
                prefix = "BOARD_" if module is board else ""
                yield prefix + name, f'"{value}"' if isinstance(value, str) else f"({value})"
    yield "MAX_ARGUMENTS", max(len(function.parameters) for function in FUNCTIONS)
    yield "PLAIN_RUNNER", "0x5A0000u"  # a query by which launch/glu.c finds run_plainly()
    yield "MAX_LIST_NESTING", MAX_NESTING
    yield "MAX_MAP_ENTRIES", MAX_TABLE_WIDTH
    yield "FUNCTION_COUNT", len(FUNCTIONS)
    yield "SGI_CALL_COUNT", len(unimplemented.FUNCTIONS)
    yield "SGI_NAME_COUNT", len(unimplemented.NAMES)
    yield "FIRST_SGI_TOKEN", min(unimplemented.TOKEN_PLACES)
    yield "LAST_SGI_TOKEN", max(unimplemented.TOKEN_PLACES)
    yield "TARGET_COUNT", len(system_state.TARGETS)
    yield "DRAWN_TARGET_COUNT", len(system_state.DRAWN_TARGETS)
    yield "TRANSFER_MODE_COUNT", len(system_state.TRANSFER_MODES)
    yield "UNIT_QUERY_COUNT", len(system_state.UNIT_QUERIES)
    yield "UNIT_ANSWER_COUNT", sum(query.values for query in system_state.UNIT_QUERIES.values())
    bits = {name: 1 << index for index, name in enumerate(owned.CAPABILITIES)}
    for name, capability in _NAMED_CAPABILITIES.items():
        yield f"{name}_BIT", f"{bits[capability]}u"
    yield "PIXEL_STAGE_BITS", f"{owned.PIXEL_STAGE_BITS}u"


def _memberships() -> Iterator[str]:
    tables = (
        parameters.TEXTURE_PARAMETERS,
        parameters.TABLE_PARAMETERS,
        parameters.FILTER_PARAMETERS,
        parameters.ENVIRONMENT_PARAMETERS,
    )
    counts = {name: value_count(row) for table in tables for name, row in table.items()}
    counts |= {alias: counts[name] for alias, name in parameters.PARAMETER_ALIASES.items()}
    paletted = [name for name, row in INTERNAL_FORMATS.items() if row.kind is Kind.INDEX]
    depths = [name for name, row in INTERNAL_FORMATS.items() if row.kind is Kind.DEPTH]
    yield _membership("is_ours", owned.ENUMS)
    yield _places("pixel_format_place", FORMATS)
    yield _places("pixel_type_place", TYPES)
    yield _mapping("parameter_value_count", counts | {gl.GL_TEXTURE_SWIZZLE_RGBA: 4}, 1)
    yield _membership("is_clipmap_filter", parameters.CLIPMAP_FILTERS)
    yield _membership("is_paletted_format", [*paletted, gl.GL_COLOR_INDEX])
    yield _membership("is_depth_format", depths)
    yield _membership("is_known_internal_format", INTERNAL_FORMATS)
    yield _membership("is_proxy", PROXIES)
    yield _mapping("sgi_token_place", unimplemented.TOKEN_PLACES, -1)
    yield _membership("takes_token", unimplemented.TAKE_TOKENS)


def declarations(sources: str) -> str:
    """interface.h. `sources` is the layer's own code, which gets the enums that it names."""
    kinds = [kind for kind in vars(protocol).values() if isinstance(kind, type)]
    kinds = [kind for kind in kinds if kind.__module__ == protocol.__name__]
    enums: list[type[Enum]] = [kind for kind in kinds if issubclass(kind, Enum)]
    enums += [Listing, system_state.Asked, system_state.When, board.Cell, board.Feature]
    used = sorted(set(re.findall(r"\bGL_[A-Z0-9_a-z]+", sources)) & vars(gl).keys())
    arguments = [name.upper() for name in _argument_names(sources)]
    lines = [
        *(f"typedef {c} {name};" for c, names in _GL_TYPES.items() for name in names.split()),
        *(f"#define {name} {getattr(gl, name):#x}u" for name in used),
        *(f"#define {name} {value}" for name, value in _constants()),
        *map(_python_enum, enums),
        *(_struct(kind) for kind in kinds if issubclass(kind, tuple)),
        _enum("fn", ((function.name, number) for number, function in enumerate(FUNCTIONS))),
        _enum("arg", ((name, index) for index, name in enumerate(arguments))),
        f"#define NAMED_ARGUMENTS {len(arguments)}",
        *_memberships(),
        "struct system_gl {",
        *(f"    {signature(function, f'(*{function.name})')};" for function in FUNCTIONS),
        "};",
        "struct context; struct call;",
        *(
            f"int64_t on_{handler}(struct context *, const struct call *);"
            for handler in sorted({function.handler or "" for function in _HOOKED})
        ),
    ]
    return "\n".join(lines) + "\n"


def _to_value(parameter: Parameter, text: str) -> str:
    return f"(int64_t){'(uintptr_t)' * parameter.is_pointer}{text}"


def _from_value(parameter: Parameter, text: str) -> str:
    return f"({parameter.type}){'(uintptr_t)' * parameter.is_pointer}{text}"


def _member(parameter: Parameter) -> str:
    return "real" if parameter.is_real else "integer"


def _hook(function: Function) -> str:
    """What the program calls: the handler if its context is one that we follow."""
    give = "" if function.result.type == "void" else "return "
    names = ", ".join(parameter.name for parameter in function.parameters)
    stores = "".join(
        f"    call.args[{i}].{_member(p)} = {p.name if p.is_real else _to_value(p, p.name)};\n"
        for i, p in enumerate(function.parameters)
    )
    handled = (
        f"(goes_straight_to_handler(context) ? on_{function.handler} : intercept)(context, &call)"
    )
    return f"""static {signature(function, f"hook_{function.name}")} {{
    struct context *context = current_context;
    if (!context) {{ {give}gl.{function.name}({names}); {"" if give else "return; "}}}
    context->return_address = __builtin_return_address(0);
{watching.token_checks(function)}    struct call call;
    call.function = FN_{function.name}, call.kept = NULL;
{stores}    {give}{_from_value(function.result, handled) if give else handled};
}}"""


def _case(function: Function) -> str:
    values = (_from_value(p, f"args[{i}].{_member(p)}") for i, p in enumerate(function.parameters))
    made = f"gl.{function.name}({', '.join(values)})"
    if function.result.type == "void":
        return f"    case FN_{function.name}: {made}; return 0;"
    return f"    case FN_{function.name}: return {_to_value(function.result, made)};"


def _literal(value: Any) -> str:
    if isinstance(value, tuple):
        return "{" + ", ".join(map(_literal, value)) + "}"
    return value if isinstance(value, str) else str(int(value))


def _table(name: str, tag: str, rows: Iterable[tuple[Any, ...]]) -> str:
    """An array that ends with a row of zeros."""
    body = "".join(f"    {_literal(row)},\n" for row in rows)
    return f"const struct {tag} {name}[] = {{\n{body}    {{0}},\n}};"


def _function_row(function: Function, names: list[str]) -> tuple[Any, ...]:
    places = {parameter.name: index for index, parameter in enumerate(function.parameters)}
    types = {parameter.name: parameter.type for parameter in function.parameters}
    return (
        f'"{function.name}"',
        f"on_{function.handler}" if function.handler else "NULL",
        f"(any_function)hook_{function.name}" if function.handler else "NULL",
        f"offsetof(struct system_gl, {function.name})",
        f"FN_{function.classic}",
        f"LISTING_{function.listing.name}",
        function.ours,
        "float" in types.get("value", types.get("values", "")),
        types.get("pixels") == "void *",
        len(places),
        tuple(places.get(name, -1) for name in names),
    )


def _identity(profile: str) -> tuple[str, ...]:
    if not (row := identities.IDENTITIES.get(profile)):
        return ("NULL",) * 4
    texts = (identities.VENDOR, row.renderer, identities.VERSION, " ".join(sorted(row.extensions)))
    return tuple(f'"{text}"' for text in texts)


def _data() -> Iterator[str]:
    def quoted(text: str) -> str:
        return f'"{text}"'

    names = [(name, f.name) for f in FUNCTIONS for name in (f.name, *f.aliases)]
    yield _table("spellings", "spelling", ((quoted(a), f"FN_{b}") for a, b in sorted(names)))
    yield f"const size_t spelling_count = {len(names)};"
    rows: Iterable[tuple[Any, ...]]
    rows = ((name, len(row.elements)) for name, row in FORMATS.items())
    yield _table("pixel_formats", "pixel_format", rows)
    rows = (
        (name, row.dtype.itemsize, bool(row.packed), len(set(row.packed)) > 1)
        for name, row in TYPES.items()
    )
    yield _table("pixel_types", "pixel_type", rows)
    rows = (
        (name, row.binding_query, row.size_query if row.mipmapped else 0, needs)
        for name, needs in system_state.TARGETS.items()
        for row in [TARGETS[name]]
    )
    yield _table("targets", "target", rows)
    slots = list(system_state.TARGETS)
    rows = ((name, slots.index(row.target.enum)) for name, row in IMAGE_TARGETS.items())
    yield _table("image_targets", "image_target", rows)
    rows = (
        (name, f"{row.group}u", _EXTENSION_BITS[row.needs])
        for name in owned.CAPABILITIES
        for row in [parameters.CAPABILITIES[name]]
    )
    yield _table("capabilities", "capability", rows)
    rows = ((name, pname, _EXTENSION_BITS[needs]) for (pname, name), needs in owned.FILTERS.items())
    yield _table("our_filters", "our_filter", rows)
    for table, are_ours in (("store_modes", False), ("our_store_modes", True)):
        rows = (
            (
                name,
                row.side == "pack",
                f"offsetof(struct store, {row.field})",
                row.parameter.default,
            )
            for name, row in parameters.STORE_PARAMETERS.items()
            if (name in owned.ENUMS) == are_ours
        )
        yield _table(table, "store_mode", rows)
    yield _table("transfer_modes", "transfer_mode", system_state.TRANSFER_MODES.items())
    yield _table("unit_queries", "unit_query", system_state.UNIT_QUERIES.values())
    rows = (
        (ability, 10 * major + minor, quoted(" ".join(f"GL_{n}" for n in extensions.split())))
        for ability, ((major, minor), extensions) in system_state.ABILITIES.items()
    )
    yield _table("ability_sources", "ability_source", rows)
    yield _table("extensions", "extension", ((quoted(n), a) for n, a in owned.EXTENSIONS.items()))
    rows = (
        (
            quoted(name),
            sum(bit for extension, bit in _EXTENSION_BITS.items() if extension in row.extensions),
            quoted(" ".join(owned.hidden(row))),
            _identity(name),
        )
        for name, row in PROFILES.items()
    )
    yield _table("profiles", "profile", rows)


def _sgi_names() -> Iterator[str]:
    for function in unimplemented.FUNCTIONS:
        yield watching.stand_in(function, signature(function, f"stand_in_{function.name}"))
    rows = (
        (
            f'"{row.name}"',
            row.version,
            f'"{" ".join(row.extensions)}"',
            f'"{row.alias}"',
            f"(any_function)stand_in_{row.name}" if row.alias else "NULL",
        )
        for row in unimplemented.NAMES
    )
    yield _table("sgi_names", "sgi_name", rows)


def definitions(sources: str) -> str:
    """tables.c"""
    names = _argument_names(sources)
    lines = [
        '#include "layer.h"',
        *map(_hook, _HOOKED),
        "int64_t call_system(int function, const union value *args) {\n    switch (function) {",
        *map(_case, FUNCTIONS),
        "    }\n    return 0;\n}",
        _table("functions", "function", (_function_row(f, names) for f in FUNCTIONS)),
        *_data(),
        *_sgi_names(),
    ]
    return "\n".join(lines) + "\n"
