"""Updating part of a texture level: glTexSubImage and glCopyTexSubImage."""

import math
import operator
from typing import Any, NamedTuple

from .._spec.pixel_formats import Kind
from .._spec.targets import IMAGE_TARGETS
from .._state.pixel_path import PixelPath
from .._state.pixel_store import PixelStore, Rows
from .._state.textures import Level, Size, Texture
from .._validation import machines
from .._validation import textures as rules
from .._validation.errors import check_not_narrowed, invalid_operation, invalid_value
from .._validation.pixels import check_format_and_type, check_loadable, check_rows
from . import plain_copies, small_uploads
from .driver import Driver
from .images import check_copyable
from .mipmaps import after_change
from .pixel_io import Load, framebuffer_source, unpack_source, unpack_store


class _Plan(NamedTuple):
    """What a sub-image does wherever it is put."""

    path: PixelPath
    size: Size  # at the source
    written: Size  # after convolution
    row_step: int


def _plan(
    driver: Driver, level: Level, kind: Kind, size: tuple[int, ...], dimensions: int
) -> _Plan:
    state = driver.state
    rules.check_sizes_not_negative(size, -level.borders[0] if state.profile.irix_bounds else 0)
    path = driver.pixel_path(kind, level.format.kind, len(size))
    width, height, depth = (*size, 1, 1)[:3]
    row_step = state.write_row_step if dimensions > 1 else 1
    return _Plan(path, (width, height, depth), (*path.output_size(width, height), depth), row_step)


def _plan_unpack(
    driver: Driver,
    texture: Texture,
    key: tuple[int, int],
    size: tuple[int, ...],
    format: int,
    type: int,
    store: PixelStore,
) -> tuple[_Plan, Rows]:
    state = driver.state
    type = state.conventions.meant_type(type)
    check_not_narrowed(state, f"glTexSubImage{len(size)}D", format=format, type=type)
    kind = check_format_and_type(state, format, type)
    if not state.profile.irix_bounds:
        rules.check_sizes_not_negative(size)
    level = rules.check_defined(texture, *key)
    check_loadable(state, format, type, level.requested, level.format)
    return _plan(driver, level, kind, size, len(size)), check_rows(state, store, format, type, size)


def _check_place(driver: Driver, level: Level, offset: Size, plan: _Plan) -> None:
    state = driver.state
    rules.check_region(state, level, offset, plan.written, plan.row_step)
    if state.profile.machine and min(plan.written) > 0:
        machine, width = state.profile.machine, plan.written[0]
        machines.check_sub_image(state, machine, level, plan.path, offset[0], width)


class Update(NamedTuple):
    """A checked call that replaces part of a level. Nothing has changed yet."""

    texture: Texture
    key: tuple[int, int]  # face and level
    offset: tuple[int, ...]  # three, or four for a 4D texture
    load: Load

    @property
    def written(self) -> Size:
        width, height, depth = self.load.size[:3]
        return *self.load.path.output_size(width, height), depth


def write(driver: Driver, update: Update) -> str | None:
    """Returns the path taken, if texels were written."""
    texture, key, offset, load = update
    level = texture.levels[key]
    corner = tuple(map(operator.add, offset, (*level.borders, level.extent_border)))
    transfers, path = load.transfers_into(level, corner), None
    for transfer in transfers:
        path = driver.upload(transfer)
    if not (transfers and transfers[0].target):
        return None
    after_change(driver, texture, *key)
    return path


def tex_sub_image(
    driver: Driver,
    target: int,
    number: int,
    offset: Size,
    size: tuple[int, ...],
    format: int,
    type: int,
    pixels: Any,
) -> None:
    signature = target, number, len(size), format, type, driver.state.unpack
    known = driver.plans.get(signature)
    if known and known.update(driver, offset, size, pixels):
        return
    update = plan_tex_sub_image(driver, target, number, offset, size, format, type, pixels)
    level = update.texture.levels[update.key]
    if write(driver, update) and math.prod(size) <= small_uploads.MAX_PIXELS:
        where = IMAGE_TARGETS[target], number
        small_uploads.remember(driver, signature, where, level, update.load, type, pixels)


def plan_tex_sub_image(
    driver: Driver,
    target: int,
    number: int,
    offset: Size,
    size: tuple[int, ...],
    format: int,
    type: int,
    pixels: Any,
) -> Update:
    state = driver.state
    named = rules.check_image_target(state, target, len(size))
    rules.check_level(state, named, number)
    texture, key = state.unit.bindings[named.target.enum], (named.face, number)
    level, store = texture.levels.get(key), unpack_store(state, pixels)
    recipe = (level and (level.requested, level.borders), size, format, type, store)
    planned = driver.plans.get(recipe)
    if planned is None or level is None:
        planned = _plan_unpack(driver, texture, key, size, format, type, store)
        driver.remember(recipe, planned)
        level = texture.levels[key]
    plan, rows = planned

    _check_place(driver, level, offset, plan)
    advice = None
    if (machine := state.profile.machine) and len(size) == 2:
        region = (offset, plan.size)
        advice = machines.check_sub_image_2d(
            state, machine, texture, number, (format, type), region
        )
    source = unpack_source(state, rows, pixels)
    if advice:
        driver.advise(advice)
    channels = state.written_channels(level.format)
    load = Load(plan.path, source, plan.size, plan.row_step, level.format.clamped, 0, channels)
    return Update(texture, key, offset, load)


def plan_tex_sub_image_4d(
    driver: Driver,
    target: int,
    number: int,
    offset: tuple[int, ...],
    size: tuple[int, ...],
    format: int,
    type: int,
    pixels: Any,
) -> Update:
    state = driver.state
    named = rules.check_image_target(state, target, 4)
    rules.check_level(state, named, number)
    texture, key = rules.texture_of(state, named), (0, number)
    if key not in texture.levels:  # SGIS_texture4D asks for INVALID_VALUE here
        raise invalid_value(f"texture {texture.name} has no image; call glTexImage4DSGIS first")
    rules.check_sizes_not_negative(size)
    level, store = texture.levels[key], unpack_store(state, pixels)
    plan, rows = _plan_unpack(driver, texture, key, size, format, type, store)
    rules.check_region(state, level, offset, size, plan.row_step)
    source = unpack_source(state, rows, pixels)
    load = Load(plan.path, source, size, plan.row_step, level.format.clamped, rows.volume_pitch)
    load = load._replace(channels=state.written_channels(level.format))
    return Update(texture, key, offset, load)


def copy_tex_sub_image(
    driver: Driver,
    dimensions: int,
    target: int,
    number: int,
    offset: Size,
    x: int,
    y: int,
    size: tuple[int, ...],
) -> None:
    signature = "copy", dimensions, target, number
    known = driver.plans.get(signature)
    if known and known.run(driver, offset, x, y, size):
        return
    update = plan_copy_tex_sub_image(driver, dimensions, target, number, offset, x, y, size)
    if write(driver, update) == "copy" and not update.texture.is_clipmap:
        plain_copies.remember(driver, signature, target, number, update.texture.levels[update.key])


def plan_copy_tex_sub_image(
    driver: Driver,
    dimensions: int,
    target: int,
    number: int,
    offset: Size,
    x: int,
    y: int,
    size: tuple[int, ...],
) -> Update:
    """`size` is that of the rectangle read, so the 3D call convolves as the 2D one does."""
    state = driver.state
    named = rules.check_image_target(state, target, dimensions)
    check_not_narrowed(state, f"glCopyTexSubImage{dimensions}D", target=target)
    rules.check_level(state, named, number)
    rules.check_sizes_not_negative(size)
    texture, key = rules.texture_of(state, named), (named.face, number)
    level = rules.check_defined(texture, *key)
    if level.format.kind is Kind.INDEX:
        raise invalid_operation("a paletted texture cannot be loaded from the framebuffer")
    plan = _plan(driver, level, level.format.kind, size, dimensions)
    _check_place(driver, level, offset, plan)
    source, read = framebuffer_source(driver, level.format.kind, x, y, *plan.size[:2])
    check_copyable(state, read, level.requested, level.format)
    channels = state.written_channels(level.format)
    load = Load(plan.path, source, plan.size, plan.row_step, True, 0, channels)
    return Update(texture, key, offset, load)
