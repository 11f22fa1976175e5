"""Enums that know their names, as PyOpenGL's do. The layers below use plain integers."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any, Self

# Thousands are made at import, and few are ever asked their name. So they hold none: they are
# listed in tables by name, which are turned round when one is needed.
_tables: list[dict[str, "Constant"]] = []
_names_by_id: dict[int, str] = {}


class Constant(int):
    """An integer whose `name` and repr are those of its enum. As text it is still the number."""

    __slots__ = ()
    __str__ = int.__repr__

    @property
    def name(self) -> str:
        if id(self) not in _names_by_id:
            _names_by_id.update({id(c): name for table in _tables for name, c in table.items()})
        return _names_by_id.get(id(self), str(self))

    def __repr__(self) -> str:
        return self.name

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return int, (int(self),)


def named(values: Mapping[str, int]) -> dict[str, Constant]:
    """A constant for each name. They are kept for good."""
    _tables.append(table := dict(zip(values, map(Constant, values.values()), strict=True)))
    return table


def constants_of(enums: ModuleType) -> dict[str, Constant]:
    return named({name: value for name, value in vars(enums).items() if name[0] != "_"})
