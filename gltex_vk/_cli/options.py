"""Options and parsers that several commands share."""

import re
from collections.abc import Container
from typing import Annotated

import typer

from .._spec.names import enum_value
from .._spec.profiles import PROFILES


def _profile(name: str) -> str:
    if name.lower() not in PROFILES:
        raise typer.BadParameter(f"{name!r} is not one of {', '.join(PROFILES)}")
    return name.lower()


Profile = Annotated[
    str, typer.Option(parser=_profile, metavar="NAME", help=f"One of {', '.join(PROFILES)}.")
]
Device = Annotated[
    str | None, typer.Option(metavar="INDEX|NAME", help="The Vulkan device; see `gltex-vk info`.")
]


def parse_enum(text: str, accepted: Container[int], option: str) -> int:
    number = int(text, 0) if re.fullmatch(r"[1-9][0-9]{0,9}|0[xX][0-9a-fA-F]+", text) else None
    for value in (number, enum_value(text), *_packed_types(text)):
        if value is not None and value in accepted:
            return value
    raise typer.BadParameter(f"{text!r} is not a GL name that it takes", param_hint=option)


def _packed_types(text: str) -> list[int | None]:
    """5_6_5 stands for UNSIGNED_SHORT_5_6_5."""
    return [enum_value(f"UNSIGNED_{word}_{text}") for word in ("BYTE", "SHORT", "INT")]


def parse_numbers(text: str, form: str, option: str) -> tuple[int, ...]:
    """`form` is like "WxH" or "X,Y"."""
    parts = re.split(r"[x,]", text.lower().replace(" ", ""))
    if len(parts) != len(re.split(r"[x,]", form)) or not all(
        re.fullmatch(r"[0-9]{1,9}", part) for part in parts
    ):
        raise typer.BadParameter(f"{text!r} is not of the form {form}", param_hint=option)
    return tuple(map(int, parts))
