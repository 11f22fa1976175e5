"""Building HTML in which every plain string is text, whatever it holds."""

import html
from typing import NamedTuple

from ..messages import printable

_EMPTY_ELEMENTS = ("img", "meta")


class Markup(NamedTuple):
    source: str


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def element(name: str, /, *children: Markup | str | None, **attributes: str) -> Markup:
    """Attributes are spelt as `class_` and `data_heading`. A child that is None is left out."""
    given = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, value in attributes.items()
    )
    inside = "".join(
        child.source if isinstance(child, Markup) else _escaped(child or "") for child in children
    )
    return Markup(f"<{name}{given}>" + ("" if name in _EMPTY_ELEMENTS else f"{inside}</{name}>"))
