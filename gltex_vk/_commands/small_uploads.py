"""Uploads from client memory that are like one already checked, whatever came between them.

Most rules look only at a call's enums and at pixel state. They are checked once, by the general
path, which leaves one of these among the driver's plans. Later calls check only what is left.
"""

from typing import Any

from .._spec import enums as gl
from .._spec.pixel_formats import TYPES
from .._spec.targets import ImageTarget
from .._state.textures import Level, Size, Texture
from .._transfer.description import Memory
from .._transfer.layout import ALL_CHANNELS
from .._transfer.uploader import MAX_PIXELS as MAX_PIXELS
from .._transfer.uploader import Place, Uploader
from . import client_memory
from .driver import Driver
from .mipmaps import after_change
from .pixel_io import Captured, Load

_UNPACK_BUFFER = gl.GL_PIXEL_UNPACK_BUFFER


class SmallUpload:
    """Each method returns False, with nothing changed, for a call that needs the general path."""

    def __init__(
        self,
        driver: Driver,
        uploader: Uploader,
        where: tuple[ImageTarget, int],
        level: Level,
        load: Load,
        type: int,
    ) -> None:
        named, number = where
        self._uploader, self._store, self._dtype = uploader, driver.state.unpack, TYPES[type].dtype
        self._binding, self._key = named.target.enum, (named.face, number)
        self._pixel_bytes, self._row_step = load.source.layout.bits // 8, load.row_step
        self._shape = level.size, level.borders, level.requested, level.format

    def is_for(self, level: Level) -> bool:
        return level.requested == self._shape[2]

    def _write(
        self, driver: Driver, texture: Texture, level: Level, place: Place, pixels: Any
    ) -> bool:
        store, pixel_bytes, width, height = self._store, self._pixel_bytes, place[3], place[4]
        pitch = -(-(store.row_length or width) * pixel_bytes // store.alignment) * store.alignment
        start = store.skip_rows * pitch + store.skip_pixels * pixel_bytes
        end = start + (height - 1) * pitch + width * pixel_bytes
        data = client_memory.readable(pixels, end, self._dtype)
        assert level.image is not None
        path = self._uploader.write(level.image, place, data[start:] if start else data, pitch)
        if path is None:
            return False
        counters = driver.backend.counters
        counters.uploads[path] += 1
        counters.bytes_uploaded += width * height * pixel_bytes
        texture.levels[self._key] = level
        if texture.parameters[gl.GL_GENERATE_MIPMAP]:
            after_change(driver, texture, *self._key)
        return True

    def update(self, driver: Driver, offset: Size, size: tuple[int, ...], pixels: Any) -> bool:
        state = driver.state
        texture = state.units[state.active_unit].bindings[self._binding]
        level = texture.levels.get(self._key)
        if level is None or level.requested != self._shape[2] or not _is_client(driver, pixels):
            return False
        (left, bottom, _), (columns, rows, _) = level.borders, level.size
        x, y, step = offset[0] + left, offset[1] + bottom, self._row_step
        width, height = size if len(size) == 2 else (size[0], 1)
        # A field that ends on the last row is left to the general path, as profiles differ there.
        fits = (
            width * height <= MAX_PIXELS
            and 0 <= x < x + width <= columns
            and 0 <= y < y + height * step <= rows
        )
        return fits and self._write(driver, texture, level, (x, y, 0, width, height, step), pixels)

    def define(self, driver: Driver, pixels: Any) -> bool:
        state = driver.state
        texture = state.units[state.active_unit].bindings[self._binding]
        if texture.immutable_levels or not _is_client(driver, pixels):
            return False
        if client_memory.is_null(pixels):
            return False
        (size, borders, requested, internal), old = self._shape, texture.levels.get(self._key)
        is_alike = old and (old.size, old.borders, old.requested) == (size, borders, requested)
        image = old.image if old and is_alike else driver.backend.new_image(internal.layout, *size)
        level = Level(size, borders, requested, internal, image, True)
        return self._write(driver, texture, level, (0, 0, 0, size[0], size[1], 1), pixels)


def _is_client(driver: Driver, pixels: Any) -> bool:
    return type(pixels) is not Captured and not driver.state.bound_buffers[_UNPACK_BUFFER]


def remember(
    driver: Driver,
    signature: object,
    where: tuple[ImageTarget, int],
    level: Level,
    load: Load,
    type: int,
    pixels: Any,
) -> None:
    """Keep a plan for calls like one that has just passed the general path, if one can serve."""
    state, source, named, known = driver.state, load.source, where[0], driver.plans.get(signature)
    if (
        (known and known.is_for(level))
        or not (isinstance(source, Memory) and _is_client(driver, pixels))
        or named.target.dimensions > 2
        or state.unit.bindings[named.target.enum].is_clipmap  # it has its own size limits
        or state.profile.machine
        or state.conventions.big_endian_words
        or load.channels != ALL_CHANNELS
        or load.path.sink
    ):
        return
    layouts = source.layout, level.format.layout
    if uploader := driver.backend.uploader(*layouts, load.path.operations, load.clamp):
        type = state.conventions.meant_type(type)
        driver.remember(signature, SmallUpload(driver, uploader, where, level, load, type))
