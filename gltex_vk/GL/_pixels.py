"""Pixel store, pixel transfer and pixel maps."""

from typing import Any

import numpy as np

from .._commands import client_memory
from .._commands.display_lists import PIXEL_MAP_TYPES
from .._commands.driver import current
from .._commands.pixel_io import unpack_bytes
from .._spec import enums as gl
from .._spec import parameters
from .._spec.features import LEGACY
from .._spec.names import enum_name
from .._transfer.operations import MAX_TABLE_WIDTH
from .._validation.errors import check_target, invalid_value, is_power_of_two, look_up
from .._validation.pixels import check_buffer_access
from .._validation.values import checked_value
from ._entry import alias, immediate, pixel_command
from ._results import Color, returned


@immediate()
def glPixelStorei(pname: int, param: float) -> None:
    state = current().state
    _, side, field, parameter = look_up(state, "parameter", pname, parameters.STORE_PARAMETERS)
    value = checked_value(state, pname, parameter, client_memory.numbers(param, 1), integers=True)
    setattr(state, side, getattr(state, side)._replace(**{field: value}))


@pixel_command(LEGACY)
def glPixelTransferf(pname: int, param: float) -> None:
    state = current().state
    parameter = look_up(state, "parameter", pname, parameters.TRANSFER_PARAMETERS)
    values = client_memory.numbers(param, 1)
    state.pixel_modes[pname] = checked_value(state, pname, parameter, values, integers=False)


def _set_map(call: str, map: int, size: int, data: Any) -> None:
    driver, dtype = current(), np.dtype(PIXEL_MAP_TYPES[call])
    check_target(map, *parameters.PIXEL_MAPS)
    if not 1 <= size <= MAX_TABLE_WIDTH:
        raise invalid_value(f"mapsize is {size}, outside 1 to {MAX_TABLE_WIDTH}")
    if map not in parameters.COLOR_MAPS and not is_power_of_two(size):
        raise invalid_value(f"mapsize is {size}, but {enum_name(map)} needs a power of two")
    given = np.frombuffer(unpack_bytes(driver, data, size * dtype.itemsize, dtype), dtype, size)
    values = np.nan_to_num(given).astype(np.float64)
    if map in parameters.INDEX_MAPS:
        values = values.clip(-(2**31), 2**32 - 1)
    else:
        values = values.clip(0, 1) if dtype.kind == "f" else values / (256**dtype.itemsize - 1)
    driver.state.pixel_maps[map] = values


@pixel_command(LEGACY)
def glPixelMapfv(map: int, mapsize: int, values: Any) -> None:
    _set_map("glPixelMapfv", map, mapsize, values)


@pixel_command(LEGACY)
def glPixelMapuiv(map: int, mapsize: int, values: Any) -> None:
    _set_map("glPixelMapuiv", map, mapsize, values)


@pixel_command(LEGACY)
def glPixelMapusv(map: int, mapsize: int, values: Any) -> None:
    _set_map("glPixelMapusv", map, mapsize, values)


def _get_map(map: int, dtype: type[np.generic], out: Any) -> Any:
    driver = current()
    check_target(map, *parameters.PIXEL_MAPS)
    stored = driver.state.pixel_maps[map]
    values = stored if map in parameters.INDEX_MAPS else Color(stored)
    buffer = driver.state.bound_buffers[gl.GL_PIXEL_PACK_BUFFER]
    if buffer is None:
        return returned(values, dtype, out)
    array, offset = returned(values, dtype), client_memory.buffer_offset(out)
    check_buffer_access(buffer, offset, array.nbytes, array.itemsize)
    assert buffer.store is not None
    driver.backend.write_buffer(buffer.store, offset, memoryview(array.tobytes()))
    return out


@immediate(LEGACY)
def glGetPixelMapfv(map: int, values: Any = None) -> Any:
    return _get_map(map, np.float32, values)


@immediate(LEGACY)
def glGetPixelMapuiv(map: int, values: Any = None) -> Any:
    return _get_map(map, np.uint32, values)


@immediate(LEGACY)
def glGetPixelMapusv(map: int, values: Any = None) -> Any:
    return _get_map(map, np.uint16, values)


glPixelStoref = alias(glPixelStorei, "glPixelStoref")
glPixelTransferi = alias(glPixelTransferf, "glPixelTransferi")

# fmt: off
__all__ = [
    "glGetPixelMapfv", "glGetPixelMapuiv", "glGetPixelMapusv", "glPixelMapfv", "glPixelMapuiv",
    "glPixelMapusv", "glPixelStoref", "glPixelStorei", "glPixelTransferf", "glPixelTransferi",
]
# fmt: on
