"""Interlaced sub-images, which the system's GL can take only as whole rectangles.

A field is converted into every other row of a frame, and waits. If the next request is the other
field, that fills the gaps, and the frame goes over in one call. If not, the gaps are filled from
the texture itself, by way of a pixel buffer and without leaving the GPU.
"""

from typing import NamedTuple

from ..._spec import enums as gl
from ..._state.textures import Size
from ..._transfer.description import Transfer
from ..interface.protocol import Ability
from . import system_textures
from .contexts import Context
from .conversions import Place, Room, Transit
from .replies import Reference
from .system_textures import SystemLevel

# Weaving copies the whole level, which for a small patch of a large one costs more than its rows.
_LARGEST_LEVEL_RATIO, _SMALL_LEVEL_TEXELS = 64, 1 << 16
_SCRATCH_FORMATS = {
    gl.GL_UNSIGNED_BYTE: gl.GL_RGBA8,
    gl.GL_UNSIGNED_SHORT: gl.GL_RGBA16,
    gl.GL_FLOAT: gl.GL_RGBA32F,
}


class Field(NamedTuple):
    texture: int
    where: SystemLevel
    level_size: Size
    transit: Transit
    x: int
    width: int
    height: int
    y: int

    @property
    def pitch(self) -> int:
        return self.width * self.transit.pixel_bytes

    def completes(self, other: "Field") -> bool:
        return self._replace(y=other.y) == other and abs(self.y - other.y) == 1


class Fields:
    """What a context keeps for this."""

    def __init__(self) -> None:
        self.waiting: tuple[Field, Room] | None = None  # its rows are 1, 3, 5 and so on
        self.scratch: tuple[int, Reference | int] | None = None  # a texture and a buffer


def add(context: Context, call: str, field: Field, transfer: Transfer) -> Place:
    """Returns where its first row is. The others follow at every other row."""
    fields, pitch = context.part(Fields), field.pitch
    if fields.waiting and field.completes(fields.waiting[0]):
        (first, room), fields.waiting = fields.waiting, None
        distance = (1 + field.y - first.y) * pitch
        target = room.rows(field.transit, distance, 2 * pitch)
        context.conversions.run(call, transfer._replace(target=target))
        y = min(field.y, first.y)
        frame = Place(room.place.buffer, room.place.offset + (1 + y - first.y) * pitch)
        _update(context, field, y, 2 * field.height, frame)
        return Place(room.place.buffer, room.place.offset + distance)
    flush(context)
    room = context.conversions.reserve((2 * field.height + 1) * pitch)
    context.conversions.run(
        call, transfer._replace(target=room.rows(field.transit, pitch, 2 * pitch))
    )
    fields.waiting = field, room
    return Place(room.place.buffer, room.place.offset + pitch)


def _update(
    context: Context, field: Field, y: int, height: int, place: Place, row_length: int = 0
) -> None:
    region = (field.x, y, 0), (field.width, height, 1)
    system_textures.update(
        context, field.texture, field.where, *region, field.transit, place, row_length
    )


def flush(context: Context) -> None:
    fields = context.part(Fields)
    if not fields.waiting:
        return
    (field, room), fields.waiting = fields.waiting, None
    buffer, start = room.place.buffer, room.place.offset + field.pitch
    texels = field.level_size[0] * field.level_size[1]
    if (
        field.height > 1
        and field.transit.format == gl.GL_RGBA
        and Ability.PIXEL_BUFFERS in context.abilities
        and texels <= max(_SMALL_LEVEL_TEXELS, _LARGEST_LEVEL_RATIO * field.width * field.height)
    ):
        _weave(context, field, Place(buffer, start))
        return
    for row in range(field.height):
        _update(context, field, field.y + 2 * row, 1, Place(buffer, start + 2 * row * field.pitch))


def _weave(context: Context, field: Field, rows: Place) -> None:
    fields, reply, objects = context.part(Fields), context.reply, context.objects
    fields.scratch = fields.scratch or (objects.new_texture(reply), objects.new_buffer(reply))
    (texture, buffer), pack = fields.scratch, gl.GL_PIXEL_PACK_BUFFER
    (format, type, _, pixel_bytes), (width, height, _) = field.transit, field.level_size

    # The whole level goes into the buffer.
    reply.bind_buffer(pack, buffer)
    reply.call("glBufferData", pack, width * height * pixel_bytes, 0, gl.GL_STREAM_COPY)
    reply.bind(field.where.binding or 0, field.texture)
    reply.set_store(gl.GL_PACK_ROW_LENGTH, 0)
    reply.call("glGetTexImage", field.where.target, field.where.number, format, type, 0)

    # The field goes into a texture, which is read out over every other row of that.
    reply.bind(gl.GL_TEXTURE_2D, texture)
    reply.unpack_from(rows.buffer, 2 * field.width)
    shape = (_SCRATCH_FORMATS[type], field.width, field.height, 0)
    reply.call("glTexImage2D", gl.GL_TEXTURE_2D, 0, *shape, format, type, rows.at())
    corner = (field.y * width + field.x) * pixel_bytes
    reply.set_store(gl.GL_PACK_ROW_LENGTH, 2 * width)
    reply.call("glGetTexImage", gl.GL_TEXTURE_2D, 0, format, type, corner)

    _update(context, field, field.y, 2 * field.height - 1, Place(buffer, corner), width)
