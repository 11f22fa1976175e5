"""Defining texture levels: glTexImage, glCopyTexImage and glTexStorage.

Sizes have as many entries as the call has dimensions.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from .._spec import enums as gl
from .._spec.internal_formats import (
    BASE_FORMATS,
    COMPONENT_COUNTS,
    PREFERRED_INDEX_FORMAT,
    InternalFormat,
)
from .._spec.names import enum_name
from .._spec.pixel_formats import Kind
from .._spec.targets import PROXY_TARGETS, TARGETS, ImageTarget, Target
from .._state.pixel_path import PixelPath
from .._state.state import State
from .._state.textures import Level
from .._transfer.description import Memory, Texels
from .._validation import machines
from .._validation import textures as rules
from .._validation.errors import (
    invalid_enum,
    invalid_operation,
    invalid_value,
    not_accepted,
    require,
)
from .._validation.pixels import check_format_and_type, check_loadable, check_pairs, check_rows
from . import small_uploads
from .driver import Driver
from .mipmaps import after_change, with_storage
from .pixel_io import Load, framebuffer_source, has_pixels, unpack_source, unpack_store


def _planned_level(
    state: State,
    target: Target,
    requested: int,
    internal: InternalFormat,
    size: tuple[int, ...],
    border: int,
    path: PixelPath,
) -> Level:
    """The level that `size` source pixels make, after convolution and interlace."""
    rules.check_border(state, target, border)
    rules.check_sizes_not_negative(size)
    width, height, depth = (*size, 1, 1)[:3]
    width, height = path.output_size(width, height)
    if len(size) > 1:
        # Both extensions say 2h - 1, which is never a power of two and leaves no room for the
        # second field. SGI's own guide says 2h.
        height *= state.write_row_step
    level = Level((width, height, depth), target.borders(border), requested, internal)
    if len(size) == 4:
        level = replace(level, extent=size[3], extent_border=border)
    rules.check_shape(state, target, level)
    return level


def _check_fits(state: State, named: ImageTarget, number: int, level: Level) -> None:
    if excess := rules.excess(state, named, number, level):
        raise invalid_value(excess)


def _would_fit(state: State, named: ImageTarget, number: int, level: Level) -> bool:
    size = math.prod(level.image_size) * level.format.layout.bits // 8
    return not rules.excess(state, named, number, level) and size <= state.largest_image


def _check_machine(driver: Driver, level: Level, path: PixelPath, *, loading: bool) -> None:
    if machine := driver.state.profile.machine:
        driver.advise(machines.check_image(driver.state, machine, level, path, loading=loading))


class Definition(NamedTuple):
    """A checked call that defines a level. Nothing has changed yet."""

    named: ImageTarget
    number: int
    level: Level | None  # without storage; None for a proxy that does not fit
    load: Load | None = None


def _load(
    state: State, level: Level, path: PixelPath, source: Memory | Texels, size: tuple[int, ...]
) -> Load:
    row_step = state.write_row_step if len(size) > 1 else 1
    clamp = level.format.clamped or isinstance(source, Texels)
    return Load(path, source, size, row_step, clamp, 0, state.written_channels(level.format))


def define(driver: Driver, definition: Definition) -> None:
    """Give the level storage, load it, and only then replace the old one."""
    named, number, level, load = definition
    texture, key = rules.texture_of(driver.state, named), (named.face, number)
    if level is None:
        texture.levels.pop(key, None)
        return
    if named.proxy:
        texture.levels[key] = level
        return
    overwritten = load is not None and load.row_step == 1 and not load.path.sink
    # Under a colour mask, a level of the same shape thus keeps its other channels.
    level = with_storage(driver, level, texture.levels.get(key) if overwritten else None)
    for transfer in load.transfers_into(level, (0, 0, 0)) if load else ():
        driver.upload(transfer)
    texture.levels[key] = replace(level, had_pixels=load is not None)
    after_change(driver, texture, *key)


def plan_tex_image(
    driver: Driver,
    target: int,
    number: int,
    requested: int,
    size: tuple[int, ...],
    border: int,
    format: int,
    type: int,
    pixels: Any,
) -> Definition:
    state = driver.state
    named = rules.check_image_target(state, target, len(size), proxies=True)
    rules.check_level(state, named, number)
    type = state.conventions.meant_type(type)
    kind = check_format_and_type(state, format, type)
    # On a proxy, plain COLOR_INDEX asks for the preferred index size (EXT_paletted_texture).
    if named.proxy and requested == gl.GL_COLOR_INDEX:
        requested = PREFERRED_INDEX_FORMAT
    # SGIS_texture4D takes no count of components, and asks for another error.
    if len(size) == 4 and requested in COMPONENT_COUNTS:
        raise not_accepted("internal format", requested)
    code = gl.GL_INVALID_ENUM if len(size) == 4 else gl.GL_INVALID_VALUE
    internal = rules.check_internal_format(state, named.target, requested, code)
    check_loadable(state, format, type, requested, internal)
    path = driver.pixel_path(kind, internal.kind, len(size))
    level = _planned_level(state, named.target, requested, internal, size, border, path)
    if named.proxy:
        check_pairs(unpack_store(state, pixels), format, type, size[0])
        _check_machine(driver, level, path, loading=False)
        fits = _would_fit(state, named, number, level)
        return Definition(named, number, level if fits else None)

    _check_fits(state, named, number, level)
    rules.check_mutable(rules.texture_of(state, named))
    rows = check_rows(state, unpack_store(state, pixels), format, type, size)
    load = None
    if has_pixels(state, pixels):
        load = _load(state, level, path, unpack_source(state, rows, pixels), size)
        load = load._replace(volume_pitch=rows.volume_pitch)
    _check_machine(driver, level, path, loading=load is not None)
    return Definition(named, number, level, load)


def tex_image(
    driver: Driver,
    target: int,
    number: int,
    requested: int,
    size: tuple[int, ...],
    border: int,
    format: int,
    type: int,
    pixels: Any,
) -> None:
    arguments = target, number, requested, size, border, format, type
    signature = arguments, driver.state.unpack
    known = driver.plans.get(signature)
    if known and known.define(driver, pixels):
        return
    named, _, level, load = definition = plan_tex_image(driver, *arguments, pixels)
    define(driver, definition)
    if level and load and load.row_step == 1 and 0 < math.prod(size) <= small_uploads.MAX_PIXELS:
        small_uploads.remember(driver, signature, (named, number), level, load, type, pixels)


def check_copyable(state: State, source: Level, requested: int, internal: InternalFormat) -> None:
    """ES 2.0 §3.7.2: a copy may drop components, and may not invent them."""
    missing = set(BASE_FORMATS[internal.base].stored) - set(BASE_FORMATS[source.format.base].stored)
    if missing and state.profile.formats_must_match:
        raise invalid_operation(f"the framebuffer lacks components that {enum_name(requested)} has")


def plan_copy_tex_image(
    driver: Driver,
    target: int,
    number: int,
    requested: int,
    x: int,
    y: int,
    size: tuple[int, ...],
    border: int,
) -> Definition:
    state = driver.state
    named = rules.check_image_target(state, target, len(size))
    rules.check_level(state, named, number)
    internal = rules.check_internal_format(state, named.target, requested, gl.GL_INVALID_ENUM)
    if requested in COMPONENT_COUNTS or internal.kind is Kind.INDEX:
        raise not_accepted("internal format", requested)
    path = driver.pixel_path(internal.kind, internal.kind, len(size))
    level = _planned_level(state, named.target, requested, internal, size, border, path)
    _check_fits(state, named, number, level)
    rules.check_mutable(rules.texture_of(state, named))
    source, read = framebuffer_source(driver, internal.kind, x, y, *(*size, 1)[:2])
    check_copyable(state, read, requested, internal)
    _check_machine(driver, level, path, loading=True)
    return Definition(named, number, level, _load(state, level, path, source, size))


def tex_storage(
    driver: Driver, target: int, count: int, requested: int, size: tuple[int, ...]
) -> None:
    state = driver.state
    kind = TARGETS.get(target) or PROXY_TARGETS.get(target)
    if kind is None or kind.dimensions != len(size):
        raise not_accepted("target", target)
    require(state, "target", target, kind.needs)
    internal = rules.check_internal_format(state, kind, requested, gl.GL_INVALID_ENUM)
    if not internal.sized:
        raise invalid_enum(f"internal format {enum_name(requested)} does not give its sizes")
    if count < 1:
        raise invalid_value(f"levels is {count}, and must be at least 1")
    rules.check_sizes_not_negative(size, lowest=1)
    width, height, depth = (*size, 1, 1)[:3]
    chain = [Level((width, height, depth), (0, 0, 0), requested, internal)]
    rules.check_shape(state, kind, chain[0])
    while len(chain) < count and kind.mipmapped and (smaller := chain[-1].reduced(kind.axes)):
        chain.append(smaller)
    if len(chain) < count:
        raise invalid_operation(f"levels is {count}, but this texture can have only {len(chain)}")

    if target in PROXY_TARGETS:
        fitting = chain if _would_fit(state, ImageTarget(kind, proxy=True), 0, chain[0]) else []
        state.proxy_textures[kind.enum].levels = {(0, n): level for n, level in enumerate(fitting)}
        return
    _check_fits(state, ImageTarget(kind), 0, chain[0])
    texture = state.unit.bindings[kind.enum]
    if texture.name == 0:
        raise invalid_operation("texture 0 cannot be given immutable storage")
    rules.check_mutable(texture)
    texture.levels = {
        (face, number): with_storage(driver, level, None)
        for face in range(kind.face_count)
        for number, level in enumerate(chain)
    }
    texture.immutable_levels = count
