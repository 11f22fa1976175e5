"""glGetTexImage and glReadPixels."""

from typing import Any

from .._spec import enums as gl
from .._spec.names import enum_name
from .._spec.pixel_formats import Kind
from .._state.pixel_path import PixelPath
from .._transfer.description import Texels
from .._validation import textures as rules
from .._validation.errors import error, invalid_enum, invalid_operation
from .._validation.pixels import check_format_and_type
from .driver import Driver
from .pixel_io import Readback, framebuffer_source, pack
from .tables import palette_lookup

# A read may reach past its window, but not so far that it would take minutes.
_MAX_READ_SIDE = 32768
_MAX_READ_BEYOND_WINDOW = 1 << 26


def get_tex_image(
    driver: Driver, target: int, number: int, format: int, type: int, out: Any
) -> Any:
    """No pixel transfer applies (GL 2.1 §6.1.4)."""
    state = driver.state
    named = rules.check_image_target(state, target, None)
    rules.check_level(state, named, number)
    type = state.conventions.meant_type(type)
    kind = check_format_and_type(state, format, type, packing=True)
    texture, dimensions = rules.texture_of(state, named), named.target.dimensions
    level = texture.levels.get((named.face, number))
    stored = level.format.kind if level else Kind.COLOR
    if kind is Kind.INDEX and stored is not Kind.INDEX:
        raise invalid_enum("format GL_COLOR_INDEX can be read only from a paletted texture")
    if level is None:
        return pack(driver, Readback(None, (0,) * dimensions), format, type, out)
    if (kind is Kind.DEPTH) != (stored is Kind.DEPTH):
        raise invalid_operation(
            f"format {enum_name(format)} cannot be read from a texture of {stored.value} data"
        )
    path = PixelPath()
    if (stored, kind) == (Kind.INDEX, Kind.COLOR):
        path = PixelPath(palette_lookup(driver, texture, sampled=False))
    source = Texels(level.image, level.format.layout) if level.image else None
    readback = Readback(
        source, (*level.size, level.extent)[:dimensions], path, level.format.clamped
    )
    return pack(driver, readback, format, type, out)


def read_pixels(
    driver: Driver, x: int, y: int, width: int, height: int, format: int, type: int, out: Any
) -> Any:
    type = driver.state.conventions.meant_type(type)
    # There is no index buffer, so indices are refused below, also as a bitmap (GL 2.1 §4.3.2).
    kind = check_format_and_type(driver.state, format, type, packing=type != gl.GL_BITMAP)
    rules.check_sizes_not_negative((width, height))
    source, level = framebuffer_source(driver, kind, x, y, width, height)
    room = level.size[0] * level.size[1] + _MAX_READ_BEYOND_WINDOW
    if max(width, height) > _MAX_READ_SIDE or width * height > room:
        raise error(
            gl.GL_OUT_OF_MEMORY,
            f"{width}x{height} is over the limit of {_MAX_READ_SIDE} a side and {room} pixels",
        )
    path = driver.pixel_path(kind, kind, 2)
    readback = Readback(source, (width, height), path, level.format.clamped, sums_luminance=True)
    return pack(driver, readback, format, type, out)
