"""The calls and enums that each GL version and extension brings. The table is read on first use."""

import functools
from pathlib import Path

from . import enums

TABLE = Path(__file__).with_suffix(".txt")


@functools.cache
def groups() -> dict[str, str]:
    """A name such as GL_VERSION_1_2 or GL_EXT_abgr -> the rest of its line."""
    lines = (line.partition(" ") for line in TABLE.read_text().splitlines() if line[0] != "#")
    return {name: members for name, _, members in lines}


def calls_of(group: str) -> list[str]:
    return [word for word in groups()[group].split() if word.startswith("gl")]


def enums_of(group: str) -> dict[str, int]:
    words = (word.partition("=") for word in groups()[group].split() if word.startswith("GL_"))
    return {name: int(value, 0) if value else getattr(enums, name) for name, _, value in words}


@functools.cache
def all_calls() -> frozenset[str]:
    return frozenset(call for group in groups() for call in calls_of(group))
