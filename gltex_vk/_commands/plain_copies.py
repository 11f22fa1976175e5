"""Copies from the framebuffer that keep their bits, and are like one already checked.

As in `small_uploads`, the general path checks the enums and the pixel state once, and leaves one
of these among the driver's plans.
"""

from .._spec import enums as gl
from .._spec.pixel_formats import Kind
from .._spec.targets import IMAGE_TARGETS
from .._state.textures import Level, Size
from .._validation.framebuffers import read_surface
from .driver import Driver
from .mipmaps import after_change


class PlainCopy:
    def __init__(self, target: int, number: int, source: Level, level: Level) -> None:
        named = IMAGE_TARGETS[target]
        self._binding, self._key = named.target.enum, (named.face, number)
        self._source_format, self._format = source.format, level.format

    def run(self, driver: Driver, offset: Size, x: int, y: int, size: tuple[int, ...]) -> bool:
        """False, with nothing changed, for a call that needs the general path."""
        state = driver.state
        texture = state.units[state.active_unit].bindings[self._binding]
        level = texture.levels.get(self._key)
        if level is None or level.format is not self._format:
            return False
        (left, bottom, front), (columns, rows, slices) = level.borders, level.size
        left, bottom, front = left + offset[0], bottom + offset[1], front + offset[2]
        width, height = size if len(size) == 2 else (size[0], 1)
        if not (
            0 <= left < left + width <= columns
            and 0 <= bottom < bottom + height <= rows
            and 0 <= front < slices
        ):
            return False
        surface = read_surface(state, Kind.COLOR)
        if surface is None or surface.single_row:
            return False
        source = surface.level
        if (
            source.format is not self._source_format
            or source.image is level.image
            or any(source.borders)
            or not (0 <= x <= source.size[0] - width and 0 <= y <= source.size[1] - height)
        ):
            return False
        assert source.image is not None and level.image is not None
        place = left, bottom, front, width, height, 1
        driver.backend.copy(source.image, (x, y, surface.layer), level.image, place)
        counters = driver.backend.counters
        counters.uploads["copy"] += 1
        counters.bytes_uploaded += width * height * source.format.layout.bits // 8
        if texture.parameters[gl.GL_GENERATE_MIPMAP]:
            after_change(driver, texture, *self._key)
        return True


def remember(driver: Driver, signature: object, target: int, number: int, level: Level) -> None:
    """After the general path has found that a call is a plain copy into `level`."""
    state = driver.state
    # A machine's profile has further rules for the place.
    if state.profile.machine or level.format.kind is not Kind.COLOR:
        return
    if state.write_row_step > 1 or state.read_row_step > 1:
        return
    if surface := read_surface(state, Kind.COLOR):
        driver.remember(signature, PlainCopy(target, number, surface.level, level))
