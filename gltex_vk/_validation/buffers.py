"""Rules for buffer objects (GL 4.2 §2.9)."""

from .._spec import enums as gl
from .._spec.names import enum_name
from .._state.buffers import BufferObject, Mapping
from .._state.state import State
from .errors import check_not_negative, invalid_operation, invalid_value, not_accepted, require

READ_WRITE = gl.GL_MAP_READ_BIT | gl.GL_MAP_WRITE_BIT
ACCESS_BITS = {
    gl.GL_READ_ONLY: gl.GL_MAP_READ_BIT,
    gl.GL_WRITE_ONLY: gl.GL_MAP_WRITE_BIT,
    gl.GL_READ_WRITE: READ_WRITE,
}
_WRITE_ONLY_BITS = (
    gl.GL_MAP_INVALIDATE_RANGE_BIT | gl.GL_MAP_INVALIDATE_BUFFER_BIT | gl.GL_MAP_UNSYNCHRONIZED_BIT
)
_USAGES = {
    getattr(gl, f"GL_{frequency}_{nature}")
    for frequency in ("STREAM", "STATIC", "DYNAMIC")
    for nature in ("DRAW", "READ", "COPY")
}


def check_target(state: State, target: int) -> None:
    if target not in state.bound_buffers:
        raise not_accepted("target", target)
    require(state, "target", target, "GL_ARB_pixel_buffer_object")


def bound_buffer(state: State, target: int) -> BufferObject:
    check_target(state, target)
    buffer = state.bound_buffers[target]
    if buffer is None:
        raise invalid_operation(f"no buffer is bound to {enum_name(target)}")
    return buffer


def check_usage(usage: int) -> None:
    if usage not in _USAGES:
        raise not_accepted("usage", usage)


def check_range(buffer: BufferObject, offset: int, size: int) -> None:
    check_not_negative(offset=offset, size=size)
    if offset + size > buffer.size:
        raise invalid_value(
            f"offset {offset} + size {size} is past the end of buffer {buffer.name}, {buffer.size}"
        )


def check_access_bits(access: int, length: int) -> None:
    if access & ~(READ_WRITE | _WRITE_ONLY_BITS | gl.GL_MAP_FLUSH_EXPLICIT_BIT):
        raise invalid_value(f"access {access:#x} has bits that are not defined")
    if length == 0:
        raise invalid_operation("length is 0, and a mapping may not be empty")
    if not access & READ_WRITE:
        raise invalid_operation(f"access {access:#x} asks for neither reading nor writing")
    if access & gl.GL_MAP_READ_BIT and access & _WRITE_ONLY_BITS:
        raise invalid_operation(
            f"access {access:#x} reads, so may not invalidate or be unsynchronised"
        )
    if access & gl.GL_MAP_FLUSH_EXPLICIT_BIT and not access & gl.GL_MAP_WRITE_BIT:
        raise invalid_operation(f"access {access:#x} flushes, so needs GL_MAP_WRITE_BIT")


def check_flush(buffer: BufferObject, offset: int, length: int) -> Mapping:
    mapping = buffer.mapping
    if mapping is None or not mapping.access & gl.GL_MAP_FLUSH_EXPLICIT_BIT:
        raise invalid_operation(
            f"buffer {buffer.name} is not mapped with GL_MAP_FLUSH_EXPLICIT_BIT"
        )
    check_not_negative(offset=offset, length=length)
    if offset + length > mapping.length:
        raise invalid_value(
            f"offset {offset} + length {length} is past the mapping, {mapping.length}"
        )
    return mapping
