"""Levels whose texels the service holds, as the system's GL cannot: those with indices or borders,
clipmaps, 4D textures and groups to select from.

The library's own commands load and read them. The system's GL hears of them when they are drawn.
"""

import math

from ..._commands import images, sub_images, tables
from ..._commands.pixel_io import Load
from ..._spec import enums as gl
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.pixel_formats import Kind
from ..._spec.targets import IMAGE_TARGETS, ImageTarget
from ..._state.pixel_path import PixelPath
from ..._state.textures import Level, Size, Texture
from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.layout import ALL_CHANNELS, RGBA32F
from ..._transfer.operations import Operations
from ..._validation import textures as rules
from ..interface.protocol import Ability, Adopted, Subject
from ..interface.records import Malformed
from . import atlases, system_textures, upload_plans
from .arguments import unpacking
from .contexts import Context, Declined
from .conversions import Place, Recoding, Transit, transit_for
from .indices import Indices, is_paletted
from .palettes import BytePalette
from .pictures.collecting import Converted
from .requests import Call
from .system_textures import SystemLevel

Box = tuple[Size, Size]  # a corner and a size
_TRANSIT = {internal: transit_for(internal) for internal in INTERNAL_FORMATS.values()}


def takes(context: Context, call: Call, texture: Texture, named: ImageTarget) -> bool:
    """Whether an upload goes into an image on the device. Most indices wait in memory."""
    if named.target.axes == 4:
        return True
    if "border" not in call.form.names:
        level = texture.levels.get((named.face, call.args["level"])) if texture.levels else None
        return level is not None and level.image is not None and not is_paletted(level)
    internal = INTERNAL_FORMATS.get(call.args["internalformat"])
    if internal is None or internal.kind is Kind.INDEX or not context.is_legacy:
        return False
    if internal.group or context.state.unit.bindings[named.target.enum].is_clipmap:
        return True
    is_drawn = named.target.axes == named.target.dimensions
    may_hold = is_drawn and not (named.proxy or call.about.mipmapping.is_attached)
    return call.args["border"] == 1 and may_hold


def _forget_derived_levels(context: Context, texture: Texture, key: tuple[int, int]) -> None:
    if texture.parameters[gl.GL_GENERATE_MIPMAP] and key[1] == texture.level_range()[0]:
        context.group.forget_changes(texture, above=key[1])


def _define(
    context: Context, call: Call, texture: Texture, named: ImageTarget
) -> tuple[Level | None, Load | None]:
    with upload_plans.passing_on_advice(context), unpacking(context, call):
        definition = upload_plans.definition(context, call, texture)
    with context.measuring(call.name):
        images.define(context.driver, definition)
    context.group.forget_changes(texture, only=(named.face, definition.number))
    return definition.level, definition.load


def _update(
    context: Context, call: Call, texture: Texture, named: ImageTarget
) -> tuple[Level | None, Load | None]:
    level = texture.levels.get((named.face, call.args["level"]))
    with upload_plans.passing_on_advice(context), unpacking(context, call):
        update = upload_plans.update(context, call, named, level)
    with context.measuring(call.name):
        sub_images.write(context.driver, update._replace(texture=texture))
    context.group.note_change(texture.levels[update.key], update.offset, update.load)
    return level, update.load


def upload(context: Context, call: Call, texture: Texture, named: ImageTarget) -> None:
    key = named.face, call.args["level"]
    context.conversions.flush()
    context.changed_textures.update([] if named.proxy else [texture])
    defines = "border" in call.args
    try:
        upload_plans.check_takes(context, call, named, texture.levels.get(key))
        level, load = (_define if defines else _update)(context, call, texture, named)
    except Declined:
        if defines:
            texture.levels.pop(key, None)
        elif not call.about.needed:
            context.warn(f"{call.name} was left to the system's GL, and its texels may not show")
        raise
    _forget_derived_levels(context, texture, key)
    if named.proxy:
        context.our_proxies.add((call.subject.target, key[1]))
    elif load and context.shared.gallery.is_open and not is_paletted(level):
        context.pictures.take_held(context.conversions, texture, key)
    context.notes[
        upload_plans.notes(context, call, level, load, level.requested if level else 0)
    ] += 1


def adopt(context: Context, adopted: Adopted, data: memoryview) -> None:
    """Take over a level from the system's GL, which the layer has read as floats."""
    texture, named = context.select(adopted.subject), IMAGE_TARGETS.get(adopted.subject.target)
    width, height, depth, requested, _ = adopted.shape
    internal, size = INTERNAL_FORMATS.get(requested), (width, height, depth)
    if not (texture and named) or named.proxy or min(size) < 1 or adopted.level not in range(32):
        raise Malformed(f"a level to adopt, of size {size}")
    key = named.face, adopted.level
    kept = texture.levels.get(key)
    if kept and (kept.image or kept.borders[0]):
        return
    if internal is None or internal.kind is Kind.INDEX:
        raise Declined
    layout = (
        RGBA32F
        if internal.kind is Kind.COLOR
        else transit_for(INTERNAL_FORMATS[gl.GL_DEPTH_COMPONENT32F]).layout
    )
    if len(data) < layout.row_bytes(math.prod(size)):
        raise Malformed(f"{len(data)} bytes for a level of size {size}")
    level = Level(size, (0, 0, 0), requested, internal)
    if rules.excess(context.state, named, 0, level):
        raise Declined
    source = Memory(data, layout, 0, layout.row_bytes(width), layout.row_bytes(width) * height)
    texture.parameters[gl.GL_GENERATE_MIPMAP] = False
    load = Load(PixelPath(), source, size, 1, internal.clamped)
    images.define(context.driver, images.Definition(named, adopted.level, level, load))
    image = texture.levels[key].image
    if image and context.state.texture_color_mask != ALL_CHANNELS:
        context.group.changes[image] = []  # only changes go back, which immutable storage takes too
    context.changed_textures.add(texture)


class _Colors:
    """What turns one texture's held texels into pixels for the system's GL."""

    def __init__(self, context: Context, texture: Texture) -> None:
        self._context, self._texture = context, texture
        self._palette = context.state.palette_of(texture)
        self.palette_format = self._palette.format
        self._lookup = self._palette.lookup if isinstance(self._palette, BytePalette) else None

    def transit(self, level: Level) -> Transit:
        return _TRANSIT[self.palette_format if is_paletted(level) else level.format]

    def internal_format(self, level: Level) -> int:
        return self._palette.requested if is_paletted(level) else level.requested

    def _operations(self, level: Level) -> Operations | None:
        if is_paletted(level) and self._lookup is None:
            self._lookup = tables.palette_lookup(self._context.driver, self._texture, sampled=True)
        return self._lookup if is_paletted(level) else None

    def of(self, level: Level, box: Box, transit: Transit) -> Place:
        image, (corner, size), conversions = level.image, box, self._context.conversions
        operations, call = self._operations(level), "glColorTable" if is_paletted(level) else "draw"
        assert image is not None
        if not isinstance(image, Indices):
            source = Texels(image, image.layout, *corner)
            transfer = Transfer(source, None, *size, operations, level.format.clamped)
            return conversions.convert(call, transfer, transit)
        data = image.data
        if size != level.size:
            data = memoryview(image.rows(corner).as_array(*size).tobytes())
        recoding = Recoding(call, image.layout, operations, True, transit)
        return conversions.join(recoding, data, math.prod(size))


def _fits_system(context: Context, texture: Texture, number: int, level: Level) -> bool:
    if texture.is_clipmap or texture.target.axes == 4 or level.format.group:
        return False
    return max(level.interior) <= context.state.limits[texture.target.size_query] >> number


def _send(
    context: Context,
    texture: Texture,
    key: tuple[int, int],
    colors: _Colors,
    boxes: list[Box] | None,
    atlas_transit: Transit | None,
) -> None:
    """`boxes` are what has changed of the level, or None if all has."""
    level, where = texture.levels[key], SystemLevel.of(ImageTarget(texture.target, key[0]), key[1])
    transit, whole = colors.transit(level), ((0, 0, 0), level.image_size)
    to_system = _fits_system(context, texture, key[1], level)
    # The system's GL may have dropped the border, so offsets would not be the same there.
    if boxes and to_system and level.borders[0]:
        boxes = None
    for box in [whole] if boxes is None else boxes:
        place = colors.of(level, box, transit) if level.image else None
        if place and context.shared.gallery.is_open and is_paletted(level):
            part = "image" if box == whole else "sub-image"
            converted = Converted(place, box[1], colors.palette_format, part)
            context.pictures.add(texture, key, level, converted)
        if to_system and boxes is None:
            internal = colors.internal_format(level)
            system_textures.define(context, texture.name, where, level, internal, transit, place)
        elif to_system and place:
            system_textures.update(context, texture.name, where, *box, transit, place)
        is_alike = atlas_transit and atlas_transit.format == transit.format
        if place and is_alike and atlases.is_in_atlas(level, texture):
            atlases.update(context, texture, key, box, transit, place)


def refresh(context: Context, subject: Subject, *, whole: bool) -> None:
    """Give the system's GL what it lacks of the texture, with indices in their present colours."""
    texture = context.select(subject)
    if texture is None:
        return
    colors, changes = _Colors(context, texture), context.group.changes
    held = sorted(item for item in texture.levels.items() if item[1].image or is_paletted(item[1]))
    in_atlas = [level for _, level in held if atlases.is_in_atlas(level, texture)]
    atlas_transit = None
    if in_atlas and Ability.SHADERS in context.abilities:
        atlas_transit = colors.transit(in_atlas[0])
        whole |= atlases.arrange(context, texture, atlas_transit)
        context.changed_textures.add(texture)
    elif in_atlas:
        context.warn("the system's GL is too old for our shader, so textures lose their borders")
    for key, level in held:
        boxes = None if whole or not level.image else changes.get(level.image)
        _send(context, texture, key, colors, boxes, atlas_transit)
        if level.image:
            changes[level.image] = []
