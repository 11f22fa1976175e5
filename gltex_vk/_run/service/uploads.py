"""Carrying out glTexImage, glTexSubImage and their Copy forms."""

import math
from dataclasses import replace

from ..._commands.pixel_io import Load
from ..._errors import GLError
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.targets import IMAGE_TARGETS, ImageTarget
from ..._state.textures import Level, Size, Texture
from ..._transfer.description import Memory
from ..._transfer.layout import ALL_CHANNELS
from . import fields, held_levels, indices, system_textures
from .contexts import Context, Declined, follow_mipmapping
from .conversions import Place
from .indices import Indices, is_paletted
from .pictures.collecting import Converted
from .requests import Call
from .upload_plans import Plan, kept_level, make_plan


def _plan_for(context: Context, call: Call, texture: Texture, place: Size) -> Plan:
    kept = None
    if texture.levels and "border" not in call.form.names:
        key = IMAGE_TARGETS[call.subject.target].face, call.args["level"]
        kept = kept_level(call, texture, key)
    signature = call.signature, kept and (kept.size, kept.borders, kept.requested)
    plan: Plan | None = context.driver.plans.get(signature)
    if plan and (plan.room is None or plan.fits(place)):
        return plan
    plan = make_plan(context, call, texture, kept)
    # These depend on more: the framebuffer, the buffer's offset, or the texture's history.
    if not ("x" in call.args or call.about.buffer.name or context.state.profile.machine):
        context.driver.remember(signature, plan.without_pixels())
    return plan


def _load_of(plan: Plan, call: Call) -> Load | None:
    load = plan.load
    if load and isinstance(load.source, Memory):
        return load._replace(source=load.source._replace(store=call.data))
    return load


def _define_proxy(context: Context, texture: Texture, plan: Plan) -> None:
    """We answer queries about a paletted proxy. For any other, the system's GL gets the size."""
    level, where = plan.level, plan.where
    texture.levels.pop(plan.key, None)
    if level and not is_paletted(level) and context.state.profile.name == "compat":
        context.our_proxies.discard((where.target, where.number))
        system_textures.define(context, 0, where, level, plan.internal_format, plan.transit, None)
        return
    context.our_proxies.add((where.target, where.number))
    if level:
        texture.levels[plan.key] = level


def _define_indices(
    context: Context, call: Call, texture: Texture, plan: Plan, level: Level
) -> None:
    image = None
    if plan.is_verbatim:
        image = Indices(
            level, bytearray(call.data[: level.format.layout.row_bytes(math.prod(level.size))])
        )
    elif min(level.size) > 0:
        if math.prod(level.size) * level.format.layout.bits // 8 > context.state.largest_image:
            raise MemoryError(f"the device cannot hold {math.prod(level.size):,} indices")
        image = Indices(level)
        if load := _load_of(plan, call):
            indices.write(context, call.name, image, (0, 0, 0), load)
    texture.levels[plan.key] = Level(
        level.size, level.borders, level.requested, level.format, image
    )
    indices.after_change(context, texture, plan.key, call.about.mipmapping)


def _converted(context: Context, call: Call, plan: Plan) -> Place | None:
    """The pixels as tight rows. None if there are none to store."""
    if recoding := plan.recoding:
        width, height, depth = plan.written
        pixels = width * height * depth
        return context.conversions.join(
            recoding, call.data[: pixels * recoding.source.bits // 8], pixels
        )
    load = _load_of(plan, call)
    transfer = load and load.transfer_to(load.source)
    if transfer is None:
        return None
    if transfer.target is None:  # the pixels end at the histogram
        context.conversions.run(call.name, transfer)
        return None
    return context.conversions.convert(call.name, transfer, plan.transit)


def _converted_field(context: Context, call: Call, plan: Plan, load: Load) -> Place | None:
    """A whole level. The rows that interlace skips are zero, as they are in the library."""
    width, height, depth = plan.written
    pitch = width * plan.transit.pixel_bytes
    if min(plan.written) <= 0 or load.path.sink:
        return _converted(context, call, plan)
    room = context.conversions.reserve(pitch * height * depth, zeroed=True)
    if transfer := load.transfer_to(room.rows(plan.transit, 0, 2 * pitch, pitch * height)):
        context.conversions.run(call.name, transfer)
    return room.place


def _define(context: Context, call: Call, texture: Texture, plan: Plan, level: Level) -> None:
    if plan.load and plan.load.row_step > 1 and (load := _load_of(plan, call)):
        place = _converted_field(context, call, plan, load)
    else:
        place = _converted(context, call, plan)
    shape = (plan.where, level, plan.internal_format, plan.transit)
    system_textures.define(context, texture.name, *shape, place)
    if place and plan.load and context.shared.gallery.is_open:
        step = plan.load.row_step
        corner = (0, 0, 0) if step > 1 else None
        converted = Converted(place, plan.written, level.format, "image", step, corner)
        context.pictures.add(texture, plan.key, level, converted)
    if level.borders[0]:
        system_textures.check_border_is_kept(context, plan.where)
    if plan.is_kept:
        texture.levels[plan.key] = replace(level, had_pixels=plan.load is not None)
    else:
        texture.levels.pop(plan.key, None)


def _update_indices(
    context: Context, call: Call, texture: Texture, plan: Plan, place: Size
) -> None:
    level, load = texture.levels[plan.key], _load_of(plan, call)
    if load and isinstance(level.image, Indices):
        x, y, z = (start + border for start, border in zip(place, level.borders, strict=True))
        indices.write(context, call.name, level.image, (x, y, z), load)
        context.group.note_change(level, place, load)
        indices.after_change(context, texture, plan.key, call.about.mipmapping)


def _update_field(context: Context, call: Call, texture: Texture, plan: Plan, place: Size) -> bool:
    """False if it must go row by row."""
    load, level = _load_of(plan, call), plan.level
    assert load and level
    transfer = load.transfer_to(load.source)
    if plan.where.dimensions != 2 or level.borders[0] or not (transfer and transfer.target):
        return False
    region = (place[0], plan.written[0], plan.written[1], place[1])
    field = fields.Field(texture.name, plan.where, level.size, plan.transit, *region)
    rows = fields.add(context, call.name, field, transfer)
    if context.shared.gallery.is_open:
        size = (field.width, 2 * field.height - 1, 1)
        converted = Converted(rows, size, level.format, "field", 2, place)
        context.pictures.add(texture, plan.key, level, converted)
    return True


def _update(context: Context, call: Call, texture: Texture, plan: Plan, place: Size) -> None:
    assert plan.load and plan.level
    row_step, (width, height, depth) = plan.load.row_step, plan.written
    if row_step > 1 and _update_field(context, call, texture, plan, place):
        return
    fields.flush(context)
    pixels = _converted(context, call, plan)
    if pixels is None:
        return
    if context.shared.gallery.is_open:
        corner = place if row_step > 1 else None
        converted = Converted(pixels, plan.written, plan.level.format, "sub-image", 1, corner)
        context.pictures.add(texture, plan.key, plan.level, converted)
    start = (context, texture.name, plan.where)
    dropped = plan.level.borders[0] and not call.about.level.border
    if row_step == 1 and not dropped:
        system_textures.update(*start, place, plan.written, plan.transit, pixels)
        return
    parts = [(place, plan.written, pixels)]
    if row_step > 1:
        (x, y, z), pitch = place, width * plan.transit.pixel_bytes
        rows = (divmod(row, height) for row in range(height * depth))
        parts = [
            (
                (x, y + 2 * row, z + image),
                (width, 1, 1),
                Place(pixels.buffer, pixels.offset + index * pitch),
            )
            for index, (image, row) in enumerate(rows)
        ]
    for offset, size, part in parts:
        if dropped:
            system_textures.update_interior(
                *start, offset, size, plan.transit, part, plan.level.interior
            )
        else:
            system_textures.update(*start, offset, size, plan.transit, part)


def _redefines_masked(context: Context, call: Call, texture: Texture, named: ImageTarget) -> bool:
    """Whether a definition keeps channels of a level that the layer has handed over for that."""
    if context.state.texture_color_mask == ALL_CHANNELS:
        return False
    old = texture.levels.get((named.face, call.args["level"]))
    internal = INTERNAL_FORMATS.get(call.args.get("internalformat", 0))
    if not (old and old.image and internal):
        return False
    return context.state.written_channels(internal) != ALL_CHANNELS


def _note_loader(context: Context, call: Call, texture: Texture) -> None:
    if context.shared.gallery.is_open and call.args["level"] == 0:
        context.pictures.note_loader(texture, call.about)


def upload(context: Context, call: Call) -> None:
    texture, place = context.select(call.subject), call.place
    if texture is None or call.subject.target not in IMAGE_TARGETS:
        raise Declined
    context.follow_filter(call.about.mipmapping.min_filter)
    defines, is_proxy = "border" in call.form.names, IMAGE_TARGETS[call.subject.target].proxy
    named = IMAGE_TARGETS[call.subject.target]
    masked = _redefines_masked(context, call, texture, named)
    if masked or held_levels.takes(context, call, texture, named):
        fields.flush(context)
        if named.target.axes < 4:
            follow_mipmapping(texture, call.about.mipmapping)
        _note_loader(context, call, texture)
        held_levels.upload(context, call, texture, named)
        return
    if defines:
        fields.flush(context)
        if not is_proxy:
            context.changed_textures.add(texture)
    try:
        plan = _plan_for(context, call, texture, place)
    except GLError:
        # A core context has rules and formats beyond those of our core profile.
        if context.is_legacy:
            raise
        raise Declined from None
    except Declined:
        if defines:
            texture.levels.pop((IMAGE_TARGETS[call.subject.target].face, call.args["level"]), None)
        raise
    _note_loader(context, call, texture)  # only now, as a refused call loads nothing
    level = plan.level
    if is_proxy or level is None:
        _define_proxy(context, texture, plan)
    elif defines:
        (_define_indices if is_paletted(level) else _define)(context, call, texture, plan, level)
    else:
        (_update_indices if is_paletted(level) else _update)(context, call, texture, plan, place)
    context.notes[plan.notes] += 1
