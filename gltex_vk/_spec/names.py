"""Enum values to names and back."""

import functools

from . import enums

_VENDOR_SUFFIXES = ("", "_EXT", "_ARB", "_SGI", "_SGIS", "_SGIX", "_OML", "_INGR", "_HP")
# Below this many enums and bits share a value, and a name would mislead.
_FIRST_UNAMBIGUOUS = 0x100


@functools.cache
def _names() -> dict[int, str]:
    items = [item for item in vars(enums).items() if item[0].startswith("GL_")]
    return {value: name for name, value in reversed(items) if not name.endswith("_BIT")}


def enum_name(value: int) -> str:
    if value < _FIRST_UNAMBIGUOUS:
        return str(value)
    return _names().get(value, f"0x{value:04X}")


def enum_value(name: str) -> int | None:
    """Look up a name in any case, with or without GL_ and a vendor suffix."""
    stem = "GL_" + name.strip().upper().replace("-", "_").removeprefix("GL_")
    for base in (stem, stem.removesuffix("_EXT")):
        for suffix in _VENDOR_SUFFIXES:
            if isinstance(value := getattr(enums, base + suffix, None), int):
                return value
    return None
