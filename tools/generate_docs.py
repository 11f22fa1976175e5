#!/usr/bin/env python3
"""Rewrite the tables in docs/support.md from the package's own. With --check, only compare."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from gltex_vk import GL
from gltex_vk._spec.internal_formats import INTERNAL_FORMATS
from gltex_vk._spec.names import enum_name
from gltex_vk._spec.pixel_formats import FORMATS, TYPES
from gltex_vk._spec.profiles import PROFILES
from gltex_vk._spec.targets import TARGETS
from gltex_vk.GL._typed_forms import TypedForm

PAGE = Path(__file__).parent.parent / "docs" / "support.md"
MARKED = re.compile(r"(?<=<!-- generated -->\n).*(?=<!-- end -->)", re.DOTALL)


def by_profiles(title: str, needs: Mapping[str, str], kind: str = "features") -> Iterator[str]:
    """One row for each set of profiles, with the names that exactly those have."""
    rows: defaultdict[str, list[str]] = defaultdict(list)
    for name, feature in needs.items():
        having = [p.name for p in PROFILES.values() if feature in getattr(p, kind)]
        rows["all" if len(having) == len(PROFILES) else ", ".join(having)].append(name)
    yield from (f"### {title}", "", "| Profiles | Names |", "|---|---|")
    yield from (f"| {profiles} | {', '.join(names)} |" for profiles, names in rows.items())
    yield ""


def calls() -> dict[str, str]:
    """Each function once, with the suffixes under which it also goes, and no typed form."""
    names = [n for n in dir(GL) if n.startswith("gl") and not isinstance(vars(GL)[n], TypedForm)]
    found = {}
    for name in names:
        if not (name.endswith(("EXT", "ARB", "SGI")) and name[:-3] in names):
            suffixes = [suffix for suffix in ("EXT", "ARB", "SGI") if name + suffix in names]
            found[name[2:] + f"({'/'.join(suffixes)})" * bool(suffixes)] = getattr(
                GL, name
            )._rules.needs
    return found


def tables() -> Iterator[str]:
    yield from by_profiles("Calls", calls())
    for title, table in (
        ("Targets", TARGETS),
        ("Formats", FORMATS),
        ("Types", TYPES),
        ("Internal formats", INTERNAL_FORMATS),
    ):
        yield from by_profiles(
            title, {enum_name(v).removeprefix("GL_"): r.needs for v, r in table.items()}
        )
    extensions = sorted(set().union(*(profile.extensions for profile in PROFILES.values())))
    yield from by_profiles("Extensions", {name[3:]: name for name in extensions}, "extensions")


def main() -> None:
    old = PAGE.read_text()
    new = MARKED.sub(lambda _: "\n".join(tables()), old)
    if sys.argv[1:] == ["--check"]:
        sys.exit("run tools/generate_docs.py" if new != old else 0)
    PAGE.write_text(new)


if __name__ == "__main__":
    main()
