"""Loading and reading colour tables, palettes and convolution filters."""

from dataclasses import replace
from typing import Any, NamedTuple

from .._spec import enums as gl
from .._spec.internal_formats import BASE_FORMATS, FLOAT_FORMATS
from .._spec.pixel_formats import Kind
from .._state.imaging import ColorArray
from .._state.pixel_path import PixelPath, operations_of, unless_identity
from .._state.state import State
from .._state.textures import Texture
from .._transfer.description import Memory, Texels, Transfer
from .._transfer.operations import Operations, ScaleBias
from .._validation import imaging as rules
from .._validation.errors import check_not_negative, check_target, invalid_value
from .._validation.pixels import check_color_format, check_rows
from .driver import Driver
from .pixel_io import (
    Readback,
    framebuffer_source,
    has_pixels,
    pack,
    transfer_along,
    unpack_source,
    unpack_store,
)

_ZERO_ALPHA = PixelPath(operations_of(scale_bias=ScaleBias((1, 1, 1, 0), (0, 0, 0, 0))))


class FromMemory(NamedTuple):
    format: int
    type: int
    pixels: Any


class FromFramebuffer(NamedTuple):
    x: int
    y: int


Origin = FromMemory | FromFramebuffer


def _check_origin(driver: Driver, origin: Origin) -> None:
    if isinstance(origin, FromMemory):
        state = driver.state
        check_color_format(state, origin.format, state.conventions.meant_type(origin.type))


def _source(driver: Driver, origin: Origin, size: tuple[int, ...]) -> Memory | Texels:
    state = driver.state
    if isinstance(origin, FromFramebuffer):
        texels, _ = framebuffer_source(driver, Kind.COLOR, *origin, *(*size, 1)[:2])
        return texels
    format, type, pixels = origin
    type = state.conventions.meant_type(type)
    return unpack_source(
        state, check_rows(state, unpack_store(state, pixels), format, type, size), pixels
    )


def _entries(array: ColorArray, first: int = 0) -> Memory | None:
    layout = array.format.layout
    if array.buffer is None:
        return None
    return Memory(array.buffer, layout, layout.row_bytes(first), layout.row_bytes(array.width))


def _with_storage(driver: Driver, array: ColorArray, entries: int) -> ColorArray:
    size = array.format.layout.row_bytes(entries)
    return replace(array, buffer=driver.backend.new_buffer(size) if size else None)


def _load(
    driver: Driver,
    path: PixelPath,
    source: Memory | Texels,
    array: ColorArray,
    first: int,
    size: tuple[int, ...],
) -> None:
    target = _entries(array, first)
    if transfer := transfer_along(path, source, target, size, clamp=array.format.clamped):
        driver.upload(transfer)


def _copy_of(driver: Driver, table: ColorArray) -> ColorArray:
    copy = _with_storage(driver, table, table.width)
    if (source := _entries(table)) and (target := _entries(copy)):
        driver.backend.run(Transfer(source, target, table.width))
    return copy


def _own_scale_bias(driver: Driver, target: int, scale: int, bias: int) -> PixelPath:
    modes = driver.state.pixel_modes
    scale_bias = ScaleBias(modes[target, scale], modes[target, bias])
    return PixelPath(operations_of(scale_bias=unless_identity(scale_bias)))


def _table_path(driver: Driver, slot: rules.TableSlot) -> PixelPath:
    if slot.palette:
        # Palette data is processed as a 1D texture's is (EXT_paletted_texture).
        return driver.pixel_path(Kind.COLOR, Kind.COLOR, 1)
    if slot.proxy:
        return PixelPath()
    return _own_scale_bias(driver, slot.target, gl.GL_COLOR_TABLE_SCALE, gl.GL_COLOR_TABLE_BIAS)


def plan_color_table(
    driver: Driver, target: int, requested: int, width: int, origin: Origin
) -> tuple[rules.TableSlot, ColorArray, PixelPath]:
    """Check a load. The table has no storage yet; that of a proxy that does not fit is empty."""
    slot = rules.check_table_target(driver.state, target, proxies=isinstance(origin, FromMemory))
    # A palette takes what glTexImage does, so 1 to 4 too (EXT_paletted_texture).
    internal = rules.check_imaging_format(driver.state, requested, counts=slot.palette)
    _check_origin(driver, origin)
    path = _table_path(driver, slot)
    table = ColorArray(requested, internal, path.output_size(width, 1)[0])
    fits = rules.table_fits(table.width, slot.limit, proxy=slot.proxy, lowest=int(slot.palette))
    return slot, table if fits else ColorArray(requested=0), path


def color_table(driver: Driver, target: int, requested: int, width: int, origin: Origin) -> None:
    slot, table, path = plan_color_table(driver, target, requested, width, origin)
    if slot.proxy:
        slot.set(table)
        return
    blank = isinstance(origin, FromMemory) and not has_pixels(driver.state, origin.pixels)
    source = None if blank else _source(driver, origin, (width,))
    table = _with_storage(driver, table, table.width)
    if source:
        _load(driver, path, source, table, 0, (width,))
    slot.set(table)


def color_sub_table(driver: Driver, target: int, start: int, count: int, origin: Origin) -> None:
    slot = rules.check_table_target(driver.state, target)
    _check_origin(driver, origin)
    check_not_negative(start=start, count=count)
    path, table = _table_path(driver, slot), slot.get()
    surplus = start + path.output_size(count, 1)[0] - table.width
    if surplus > 0:
        # EXT_paletted_texture trims what does not fit, where core GL refuses it.
        if not slot.palette:
            raise invalid_value(f"start {start} + count {count} is past the width, {table.width}")
        count = max(count - surplus, 0)
    source = _source(driver, origin, (count,))
    if target == gl.GL_TEXTURE_COLOR_TABLE_SGI and driver.state.attribute_stack:
        table = _copy_of(driver, table)  # the stack may hold the entries as they are
    _load(driver, path, source, table, start, (count,))
    slot.set(table)


def query_path(state: State, channels: str) -> PixelPath:
    """The extensions return an alpha that is not stored as 0, and GL 1.2 as 1 (table 6.1)."""
    if "A" in channels or not rules.follows_extensions(state):
        return PixelPath()
    return _ZERO_ALPHA


def _read(
    driver: Driver, array: ColorArray, first: int, size: tuple[int, ...], where: FromMemory
) -> Any:
    format, type = where.format, driver.state.conventions.meant_type(where.type)
    check_color_format(driver.state, format, type, packing=True)
    path = query_path(driver.state, BASE_FORMATS[array.format.base].stored)
    readback = Readback(_entries(array, first), size, path, array.format.clamped)
    return pack(driver, readback, format, type, where.pixels)


def get_color_table(driver: Driver, target: int, where: FromMemory) -> Any:
    table = rules.check_table_target(driver.state, target).get()
    return _read(driver, table, 0, (table.width,), where)


def palette_lookup(driver: Driver, texture: Texture, *, sampled: bool) -> Operations:
    """What turns a paletted texture's indices into colours. No palette is a white one."""
    palette = driver.state.palette_of(texture)
    if palette.width == 0:
        palette = ColorArray(width=1, buffer=driver.backend.new_buffer(4, memoryview(b"\xff" * 4)))
    table = palette.table(palette.width)
    return Operations(palette=table if sampled else table._replace(layout=palette.format.layout))


def convolution_filter(
    driver: Driver, target: int, requested: int, size: tuple[int, ...], *origins: Origin
) -> None:
    """A separable filter has two origins: its row and its column."""
    internal = FLOAT_FORMATS[rules.check_imaging_format(driver.state, requested).base]
    _check_origin(driver, origins[0])
    width, height = (*size, 1)[:2]
    rules.check_filter_size(width, height)
    parts = [(0, (width,)), (width, (height,))] if len(origins) == 2 else [(0, size)]
    sources = [
        _source(driver, origin, part[1]) for origin, part in zip(origins, parts, strict=True)
    ]
    weights = ColorArray(requested, internal, width, height)
    weights = _with_storage(
        driver, weights, width + height if len(origins) == 2 else width * height
    )
    path = _own_scale_bias(
        driver, target, gl.GL_CONVOLUTION_FILTER_SCALE, gl.GL_CONVOLUTION_FILTER_BIAS
    )
    for source, (first, part_size) in zip(sources, parts, strict=True):
        _load(driver, path, source, weights, first, part_size)
    driver.state.arrays[target] = weights


def get_convolution_filter(driver: Driver, target: int, where: FromMemory) -> Any:
    check_target(target, gl.GL_CONVOLUTION_1D, gl.GL_CONVOLUTION_2D)
    weights = driver.state.arrays.get(target, ColorArray())
    size = (weights.width,) if target == gl.GL_CONVOLUTION_1D else (weights.width, weights.height)
    return _read(driver, weights, 0, size, where)


def get_separable_filter(
    driver: Driver, target: int, row: FromMemory, column: FromMemory
) -> tuple[Any, Any]:
    check_target(target, gl.GL_SEPARABLE_2D)
    weights = driver.state.arrays.get(target, ColorArray())
    # Reading no entries checks the column's destination, before the row is written.
    _read(driver, replace(weights, buffer=None), 0, (weights.height,), column)
    return (
        _read(driver, weights, 0, (weights.width,), row),
        _read(driver, weights, weights.width, (weights.height,), column),
    )
