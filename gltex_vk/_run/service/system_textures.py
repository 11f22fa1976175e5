"""The plain GL calls that put converted pixels into a texture of the system's GL."""

from typing import NamedTuple

from ..._spec import enums as gl
from ..._spec.targets import ImageTarget
from ..._state.textures import Level, Size
from .contexts import Context, system_target
from .conversions import Place, Transit

_DEFINE = {count: f"glTexImage{count}D" for count in (1, 2, 3)}
_UPDATE = {count: f"glTexSubImage{count}D" for count in (1, 2, 3)}
_STAND_INS = {gl.GL_RGB2_EXT: gl.GL_RGB4}  # for formats that only we know


class SystemLevel(NamedTuple):
    """Which level of a texture, in the system GL's terms."""

    binding: int | None  # None for a proxy
    target: int
    dimensions: int
    number: int

    @classmethod
    def of(cls, named: ImageTarget, number: int) -> "SystemLevel":
        kind = named.target
        if named.proxy:
            return cls(None, kind.proxy or 0, kind.dimensions, number)
        binding = system_target(kind.enum)
        return cls(
            binding, kind.faces[named.face] if kind.faces else binding, kind.dimensions, number
        )


class _Borders:
    are_checked = False


def check_border_is_kept(context: Context, where: SystemLevel) -> None:
    """For a level that the service cannot hold, and that has just been defined."""

    def then(border: int) -> None:
        if not border:
            context.warn(
                "the system's GL drops texture borders, so seams may show between textures"
            )

    if context.part(_Borders).are_checked:
        return
    context.part(_Borders).are_checked = True
    answer = context.objects.scratch
    query = (where.target, where.number, gl.GL_TEXTURE_BORDER)
    context.reply.call("glGetTexLevelParameteriv", *query, answer.address)
    context.objects.ask(context.reply, answer, then)


def define(
    context: Context,
    texture: int,
    where: SystemLevel,
    level: Level,
    internal: int,
    transit: Transit,
    place: Place | None,
) -> None:
    reply, (binding, target, dimensions, number) = context.reply, where
    if binding:
        reply.bind(binding, texture)
    reply.unpack_from(place.buffer if place else 0)
    shape = (_STAND_INS.get(internal, internal), *level.size[:dimensions], level.borders[0])
    pixels = (transit.format, transit.type, place.at() if place else 0)
    reply.call(_DEFINE[dimensions], target, number, *shape, *pixels)


def update(
    context: Context,
    texture: int,
    where: SystemLevel,
    offset: Size,
    size: Size,
    transit: Transit,
    place: Place,
    row_length: int = 0,
    image_height: int = 0,
) -> None:
    reply, (binding, target, dimensions, number) = context.reply, where
    reply.bind(binding or 0, texture)
    reply.unpack_from(place.buffer, row_length, image_height)
    region = (*offset[:dimensions], *size[:dimensions])
    reply.call(
        _UPDATE[dimensions], target, number, *region, transit.format, transit.type, place.at()
    )


def update_interior(
    context: Context,
    texture: int,
    where: SystemLevel,
    offset: Size,
    size: Size,
    transit: Transit,
    place: Place,
    interior: Size,
) -> None:
    """The part of a sub-image that lies within `interior`, for a level whose border was dropped."""
    x, y, z = (max(start, 0) for start in offset)
    width, height, depth = (
        min(start + length, limit) - max(start, 0)
        for start, length, limit in zip(offset, size, interior, strict=True)
    )
    if min(width, height, depth) > 0:
        skipped = ((z - offset[2]) * size[1] + y - offset[1]) * size[0] + x - offset[0]
        part = Place(place.buffer, place.offset + skipped * transit.pixel_bytes)
        update(context, texture, where, (x, y, z), (width, height, depth), transit, part, *size[:2])
