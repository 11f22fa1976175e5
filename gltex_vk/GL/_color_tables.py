"""Colour tables and texture palettes."""

from typing import Any

import numpy as np

from .._commands import tables
from .._commands.client_memory import numbers
from .._commands.driver import current
from .._commands.tables import FromFramebuffer, FromMemory
from .._spec import enums as gl
from .._spec.parameters import COLOR_TABLES, TABLE_PARAMETERS
from .._validation.errors import check_target, look_up, not_accepted
from .._validation.imaging import check_table_target
from .._validation.values import checked_value
from ._entry import alias, immediate, pixel_command
from ._results import returned

_TABLES = "GL_SGI_color_table"
_SIZE_QUERIES = dict(enumerate("RGBALI", start=gl.GL_COLOR_TABLE_RED_SIZE))


# fmt: off
@pixel_command(_TABLES)
def glColorTable(target: int, internalformat: int, width: int, format: int, type: int,
                 pixels: Any) -> None:
    """Load a colour table, or with a texture target that texture's palette."""
    tables.color_table(current(), target, internalformat, width, FromMemory(format, type, pixels))


@pixel_command(_TABLES)
def glColorSubTable(target: int, start: int, count: int, format: int, type: int,
                    pixels: Any) -> None:
    """Replace entries. Paletted textures show the change with no new upload."""
    tables.color_sub_table(current(), target, start, count, FromMemory(format, type, pixels))
# fmt: on


@pixel_command(_TABLES)
def glCopyColorTable(target: int, internalformat: int, x: int, y: int, width: int) -> None:
    tables.color_table(current(), target, internalformat, width, FromFramebuffer(x, y))


@pixel_command(_TABLES)
def glCopyColorSubTable(target: int, start: int, x: int, y: int, width: int) -> None:
    tables.color_sub_table(current(), target, start, width, FromFramebuffer(x, y))


@immediate(_TABLES)
def glGetColorTable(target: int, format: int, type: int, table: Any = None) -> Any:
    return tables.get_color_table(current(), target, FromMemory(format, type, table))


@pixel_command(_TABLES)
def glColorTableParameterfv(target: int, pname: int, params: Any) -> None:
    """Set the scale or bias that later loads of this table apply."""
    state = current().state
    check_target(target, *COLOR_TABLES)
    parameter = look_up(state, "parameter", pname, TABLE_PARAMETERS)
    value = checked_value(state, pname, parameter, numbers(params, 4), integers=False)
    state.pixel_modes[target, pname] = value


def _get(target: int, pname: int) -> Any:
    state = current().state
    table = check_table_target(state, target, proxies=True).get()
    if pname in _SIZE_QUERIES:
        return table.format.component_bits(_SIZE_QUERIES[pname]) if table.width else 0
    if pname in (gl.GL_COLOR_TABLE_FORMAT, gl.GL_COLOR_TABLE_WIDTH):
        return table.requested if pname == gl.GL_COLOR_TABLE_FORMAT else table.width
    if (target, pname) not in state.pixel_modes:
        raise not_accepted("parameter", pname)
    return state.pixel_modes[target, pname]


@immediate(_TABLES)
def glGetColorTableParameteriv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.int32, params)


@immediate(_TABLES)
def glGetColorTableParameterfv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_get(target, pname), np.float32, params)


glColorTableParameteriv = alias(glColorTableParameterfv, "glColorTableParameteriv")
glColorTableSGI = alias(glColorTable, "glColorTableSGI")
glCopyColorTableSGI = alias(glCopyColorTable, "glCopyColorTableSGI")
glGetColorTableSGI = alias(glGetColorTable, "glGetColorTableSGI")
glColorTableParameterfvSGI = alias(glColorTableParameterfv, "glColorTableParameterfvSGI")
glColorTableParameterivSGI = alias(glColorTableParameteriv, "glColorTableParameterivSGI")
glGetColorTableParameterfvSGI = alias(glGetColorTableParameterfv, "glGetColorTableParameterfvSGI")
glGetColorTableParameterivSGI = alias(glGetColorTableParameteriv, "glGetColorTableParameterivSGI")
glColorTableEXT = alias(glColorTable, "glColorTableEXT")
glColorSubTableEXT = alias(glColorSubTable, "glColorSubTableEXT")
glCopyColorSubTableEXT = alias(glCopyColorSubTable, "glCopyColorSubTableEXT")
glGetColorTableEXT = alias(glGetColorTable, "glGetColorTableEXT")
glGetColorTableParameterfvEXT = alias(glGetColorTableParameterfv, "glGetColorTableParameterfvEXT")
glGetColorTableParameterivEXT = alias(glGetColorTableParameteriv, "glGetColorTableParameterivEXT")

# fmt: off
__all__ = [
    "glColorSubTable", "glColorSubTableEXT", "glColorTable", "glColorTableEXT",
    "glColorTableParameterfv", "glColorTableParameterfvSGI", "glColorTableParameteriv",
    "glColorTableParameterivSGI", "glColorTableSGI", "glCopyColorSubTable",
    "glCopyColorSubTableEXT", "glCopyColorTable", "glCopyColorTableSGI", "glGetColorTable",
    "glGetColorTableEXT", "glGetColorTableParameterfv", "glGetColorTableParameterfvEXT",
    "glGetColorTableParameterfvSGI", "glGetColorTableParameteriv", "glGetColorTableParameterivEXT",
    "glGetColorTableParameterivSGI", "glGetColorTableSGI",
]
# fmt: on
