"""Writes the C that watches for the names of unimplemented.py."""

from .functions import Function
from .prototypes import Listing
from .unimplemented import FUNCTIONS

_SELECTORS = ("pname", "name")
_TOKENS = (*_SELECTORS, "cap", "target", "internalformat", "format", "type", "mode", "filter")


def token_checks(function: Function) -> str:
    """Statements for its hook, which sees a call once, whether it runs or goes into a list."""
    if function.listing is Listing.DRAW:
        return ""
    tokens = [
        p.name
        for p in function.parameters
        if p.name in _TOKENS and (p.type == "GLenum" or p.name == "internalformat")
    ]
    checks = [f"watch_token(context, (GLenum){name});" for name in tokens]
    for selector in (name for name in tokens if name in _SELECTORS):
        for p in function.parameters:
            if p.name in ("value", "values", "array"):
                guard, value = (f" && {p.name}", f"*{p.name}") if p.is_pointer else ("", p.name)
                checks.append(f"if (takes_token({selector}){guard}) watch_value(context, {value});")
    return "".join(f"    {check}\n" for check in checks)


def stand_in(function: Function, signature: str) -> str:
    """What the program calls in place of one of FUNCTIONS."""
    made = f"real({', '.join(parameter.name for parameter in function.parameters)})"
    is_void = function.result.type == "void"
    return f"""static {signature} {{
    __typeof__(&stand_in_{function.name}) real =
        system_call_for({FUNCTIONS.index(function)}, __builtin_return_address(0));
    {f"if (real) {made}" if is_void else f"return real ? {made} : 0"};
}}"""
