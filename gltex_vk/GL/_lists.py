"""Display lists. Pixels are unpacked when a list is compiled, and transferred when it runs."""

from typing import Any

import numpy as np

from .._commands import client_memory, display_lists
from .._commands.driver import current
from .._spec import enums as gl
from .._spec.features import LEGACY
from .._spec.pixel_formats import TYPES
from .._validation.errors import (
    check_name,
    check_not_negative,
    invalid_operation,
    invalid_value,
    not_accepted,
)
from ._entry import command, immediate
from ._results import reserve

_BYTE_GROUPS = {gl.GL_2_BYTES: 2, gl.GL_3_BYTES: 3, gl.GL_4_BYTES: 4}


@immediate(LEGACY)
def glGenLists(range: int) -> int:
    """The first of `range` consecutive empty lists."""
    lists = current().lists
    names = reserve(lists, range)
    lists.objects |= {name: [] for name in names}
    return names[0] if names else 0


@immediate(LEGACY)
def glDeleteLists(list: int, range: int) -> None:
    check_not_negative(range=range)
    objects = current().lists.objects
    for name in [name for name in objects if list <= name < list + range]:
        del objects[name]


@immediate(LEGACY)
def glIsList(list: int) -> bool:
    return list in current().lists.objects


@immediate(LEGACY)
def glNewList(list: int, mode: int) -> None:
    driver = current()
    check_name(list)
    if list == 0:
        raise invalid_value("0 is not the name of a list")
    if mode not in (gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE):
        raise not_accepted("mode", mode)
    if driver.compiling:
        raise invalid_operation(f"list {driver.compiling[0]} is still open; call glEndList first")
    driver.compiling = (list, mode, [])


@immediate(LEGACY)
def glEndList() -> None:
    driver = current()
    if driver.compiling is None:
        raise invalid_operation("there is no glNewList to end")
    (name, _, calls), driver.compiling = driver.compiling, None
    driver.lists.objects[name] = calls


@command(LEGACY, in_primitive=True)
def glCallList(list: int) -> None:
    display_lists.run(current(), [list])


def offsets_of(count: int, type: int, lists: Any) -> list[int]:
    """The numbers in the array of a glCallLists."""
    if type not in _BYTE_GROUPS and not gl.GL_BYTE <= type <= gl.GL_FLOAT:
        raise not_accepted("type", type)
    check_not_negative(n=count)
    dtype, group = TYPES.get(type, TYPES[gl.GL_UNSIGNED_BYTE]).dtype, _BYTE_GROUPS.get(type, 1)
    data = client_memory.readable(lists, count * group * dtype.itemsize, dtype)
    values = np.nan_to_num(np.frombuffer(data, dtype, count * group)).reshape(count, group)
    return [sum(int(part) << 8 * i for i, part in enumerate(row[::-1])) for row in values]


@command(LEGACY, in_primitive=True)
def glCallLists(n: Any, type: Any = None, lists: Any = None) -> None:
    """Takes `(lists)` or `(n, type, lists)`. Each is added to the list base."""
    driver = current()
    if lists is not None:
        offsets = offsets_of(
            client_memory.integer("n", n), client_memory.integer("type", type), lists
        )
    else:
        n = n.encode() if isinstance(n, str) else n
        offsets = [*n] if isinstance(n, bytes) else client_memory.numbers(n)
    display_lists.run(driver, [driver.state.list_base + offset for offset in offsets])


@command(LEGACY)
def glListBase(base: int) -> None:
    check_name(base)
    current().state.list_base = base


# fmt: off
__all__ = [
    "glCallList", "glCallLists", "glDeleteLists", "glEndList", "glGenLists", "glIsList",
    "glListBase", "glNewList",
]
# fmt: on
