"""Checking glTexImage, glTexSubImage and their Copy forms by the library's rules.

A plan holds for every call that differs only in its texture, its place and its pixels.
"""

import contextlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..._commands import images, sub_images
from ..._commands.pixel_io import Load
from ..._errors import PerformanceWarning
from ..._spec import enums as gl
from ..._spec.internal_formats import INTERNAL_FORMATS, PREFERRED_INDEX_FORMAT
from ..._spec.names import enum_name
from ..._spec.pixel_formats import Kind
from ..._spec.targets import IMAGE_TARGETS, ImageTarget
from ..._state.pixel_path import PixelPath
from ..._state.textures import Level, Size, Texture
from ..._transfer.description import Memory
from ..._validation import textures as rules
from ..interface import owned
from ..ledger import Key
from .arguments import captured, knows_pixels, load_read_rectangle, size_of, unpacking
from .contexts import Context, Declined, Notes, is_held
from .conversions import Recoding, Transit, can_join, transit_for
from .features import pixel_features, texture_features
from .indices import is_paletted, needs_no_conversion
from .requests import Call
from .system_textures import SystemLevel

_NO_PIXELS = memoryview(b"")


@dataclass(frozen=True)
class Plan:
    key: tuple[int, int]  # face and level
    where: SystemLevel
    level: Level | None  # None for a proxy that does not fit
    internal_format: int  # for the system's GL
    load: Load | None
    written: Size
    room: list[int] | None  # for a sub-image: how far into the level it may start
    is_kept: bool  # the service must remember this level
    transit: Transit
    recoding: Recoding | None  # if the pixels can join a strip
    is_verbatim: bool  # they are a whole level's indices, just as we keep them
    notes: Notes

    def without_pixels(self) -> "Plan":
        """For keeping, as the queue that they lie in is about to be reused."""
        if self.load is None or not isinstance(self.load.source, Memory):
            return self
        source = self.load.source._replace(store=_NO_PIXELS)
        return replace(self, load=self.load._replace(source=source))

    def fits(self, offset: Size) -> bool:
        assert self.level and self.room
        (x, y, z), (left, bottom, front), room = offset, self.level.borders, self.room
        return 0 <= x + left <= room[0] and 0 <= y + bottom <= room[1] and 0 <= z + front <= room[2]


def _stand_in(context: Context, call: Call, requested: int) -> int:
    """The library's format for one that it lacks, such as a compressed or an sRGB one.

    The pixel path comes before storage (GL 2.1 §3.8.1), so the system's GL can do the rest.
    """
    if requested == gl.GL_COLOR_INDEX and not IMAGE_TARGETS[call.subject.target].proxy:
        return PREFERRED_INDEX_FORMAT  # as old drivers took it
    if requested in INTERNAL_FORMATS or requested == gl.GL_COLOR_INDEX:
        return requested
    depth = "DEPTH" in enum_name(requested)
    if not call.about.needed or (depth and "x" in call.args):
        raise Declined
    wanted = gl.GL_DEPTH_COMPONENT32F if depth else gl.GL_RGBA32F
    if INTERNAL_FORMATS[wanted].needs in context.state.features:
        return wanted
    return gl.GL_DEPTH_COMPONENT32 if depth else gl.GL_RGBA16


def _names_something_ours(call: Call) -> bool:
    """The system's GL would then refuse the call, and perhaps for the wrong reason."""
    args = call.args
    return bool({args["target"], args.get("format"), args.get("internalformat")} & owned.ENUMS)


def _check_within_our_limits(context: Context, call: Call, named: ImageTarget) -> None:
    """The system's GL may take larger textures than we do, if it can take them at all."""
    args, limit = call.args, context.state.limits[named.target.size_query]
    if _names_something_ours(call) or context.state.unit.bindings[named.target.enum].is_clipmap:
        return
    if not 0 <= args["level"] < (limit.bit_length() if named.target.mipmapped else 1):
        raise Declined
    if "border" in args and args["internalformat"] != gl.GL_COLOR_INDEX:
        width, height, depth = (*size_of(call), 1, 1)[:3]
        borders = named.target.borders(args["border"])
        level = Level((width, height, depth), borders, 0, INTERNAL_FORMATS[gl.GL_RGBA])
        if rules.excess(context.state, named, args["level"], level):
            raise Declined


def kept_level(call: Call, texture: Texture, key: tuple[int, int]) -> Level | None:
    """Unless the system's GL has since made another, as it does for GL_GENERATE_MIPMAP."""
    level = texture.levels.get(key)
    if level and not is_held(level) and call.about.level[:3] not in (level.size, level.interior):
        del texture.levels[key]
        return None
    return level


def _system_level(context: Context, call: Call, named: ImageTarget) -> Level | None:
    width, height, depth, requested, border = call.about.level
    if min(width, height, depth) <= 0 or border not in (0, 1):
        if call.args.get("format") in owned.ENUMS:
            return None  # for the library to refuse, as the system's GL would blame the format
        raise Declined
    requested = _stand_in(context, call, requested)
    if requested not in INTERNAL_FORMATS or INTERNAL_FORMATS[requested].kind is Kind.INDEX:
        raise Declined
    borders = named.target.borders(border)
    return Level((width, height, depth), borders, requested, INTERNAL_FORMATS[requested])


def _read_from_framebuffer(context: Context, call: Call, requested: int) -> None:
    internal = INTERNAL_FORMATS.get(requested)
    depth = internal is not None and internal.kind is Kind.DEPTH
    load_read_rectangle(context, call, Kind.DEPTH if depth else Kind.COLOR)


def definition(context: Context, call: Call, texture: Texture) -> images.Definition:
    args, size = call.args, size_of(call)
    start = (context.driver, args["target"], args["level"])
    requested = _stand_in(context, call, args["internalformat"])
    texture.immutable_levels = int(bool(call.about.mipmapping.immutable))
    if "x" in args:
        _read_from_framebuffer(context, call, requested)
        return images.plan_copy_tex_image(*start, requested, 0, 0, size, args["border"])
    pixels = (args["format"], args["type"], captured(call))
    return images.plan_tex_image(*start, requested, size, args["border"], *pixels)


def update(
    context: Context, call: Call, named: ImageTarget, level: Level | None
) -> sub_images.Update:
    args, driver = call.args, context.driver
    bindings, key = context.state.unit.bindings, (named.face, args["level"])
    texture = bindings[named.target.enum]
    # The library looks for the level in the bound texture, which may not keep it.
    stand_in = bindings[named.target.enum] = Texture(texture.name, texture.target)
    stand_in.levels = texture.levels | ({key: level} if level else {})
    stand_in.parameters = texture.parameters
    place = (args["target"], args["level"], call.place)
    try:
        if "x" in args:
            _read_from_framebuffer(context, call, level.requested if level else 0)
            dimensions = len(call.form.place.unpack(bytes(call.form.place.size)))
            return sub_images.plan_copy_tex_sub_image(
                driver, dimensions, *place, 0, 0, size_of(call)
            )
        pixels = (args["format"], args["type"], captured(call))
        if "woffset" in args:
            offset = (*call.place, args["woffset"])
            return sub_images.plan_tex_sub_image_4d(
                driver, args["target"], args["level"], offset, size_of(call), *pixels
            )
        return sub_images.plan_tex_sub_image(driver, *place, size_of(call), *pixels)
    finally:
        bindings[named.target.enum] = texture


@contextlib.contextmanager
def passing_on_advice(context: Context) -> Iterator[None]:
    if not context.state.profile.machine:
        yield
        return
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always", PerformanceWarning)
        yield
    for advice in given:
        context.warn(str(advice.message))


def check_takes(context: Context, call: Call, named: ImageTarget, kept: Level | None) -> None:
    """Declines what only the system's GL knows, unless that would go into a level of ours."""
    updates_ours = is_held(kept) and "border" not in call.args
    if not (knows_pixels(call) or updates_ours or _names_something_ours(call)):
        raise Declined
    if not context.has_all_maps:
        raise Declined
    _check_within_our_limits(context, call, named)


def notes(
    context: Context, call: Call, level: Level | None, load: Load | None, requested: int
) -> Notes:
    args, target = call.args, call.subject.target
    features = pixel_features(context, call, load.path if load else PixelPath())
    features |= texture_features(target, level) if level else set()
    found: list[Key] = [("features", feature) for feature in features]
    described = (
        enum_name(args[name]) if name in args else "framebuffer" for name in ("format", "type")
    )
    if not IMAGE_TARGETS[target].proxy:
        found.append(("formats", *described, enum_name(requested)))
    return Notes(tuple(found), call.about.caller)


def make_plan(context: Context, call: Call, texture: Texture, kept: Level | None) -> Plan:
    """`kept` is the level that a sub-image goes into, if the service keeps it."""
    args, named = call.args, IMAGE_TARGETS[call.subject.target]
    defines = "border" in args
    check_takes(context, call, named, kept)
    with passing_on_advice(context), unpacking(context, call):
        if defines:
            _, _, level, load = definition(context, call, texture)
            written, room = level.size if level else (0, 0, 0), None
        else:
            level = kept or _system_level(context, call, named)
            planned = update(context, call, named, level)
            assert level is not None
            load, written = planned.load, planned.written
            room = rules.room_for(context.state, level, written, load.row_step)

    requested = args.get(
        "internalformat", kept.requested if kept else call.about.level.internal_format
    )
    transit = transit_for(level.format if level else INTERNAL_FORMATS[gl.GL_RGBA8])
    recoding, is_verbatim = None, False
    if level and load and "format" in args and load.row_step == 1 and min(written) > 0:
        layout, (operations, sink) = load.source.layout, load.path
        if is_paletted(level):
            is_verbatim = defines and needs_no_conversion(load, level.format.layout)
        elif not sink and can_join(layout, operations, written[0]):
            recoding = Recoding(call.name, layout, operations, load.clamp, transit)
    return Plan(
        (named.face, args["level"]),
        SystemLevel.of(named, args["level"]),
        level,
        requested,
        load,
        written,
        room,
        bool((level and texture_features(args["target"], level)) or context.state.profile.machine),
        transit,
        recoding,
        is_verbatim,
        notes(context, call, level, load, requested),
    )
