"""Pixel buffer objects."""

from typing import Any

import numpy as np

from .._commands import client_memory, mappings
from .._commands.driver import current
from .._spec import enums as gl
from .._spec.names import enum_name
from .._state.buffers import BufferObject, Mapping
from .._validation import buffers as rules
from .._validation.errors import check_name, check_not_negative, invalid_operation, not_accepted
from .._validation.pixels import check_unmapped
from ._entry import alias, immediate
from ._results import generated, listed_names, returned

# ES 2.0 has these calls for other kinds of buffer, so there a pixel target is GL_INVALID_ENUM.
_buffer_call = immediate("GL_ARB_pixel_buffer_object", checks_target=True)
# The usage hints by which the host writes a buffer once or never, and does not read it.
_KEPT_ON_DEVICE = (gl.GL_STATIC_DRAW, gl.GL_STATIC_COPY, gl.GL_DYNAMIC_COPY, gl.GL_STREAM_COPY)


@_buffer_call
def glGenBuffers(n: int, buffers: Any = None) -> Any:
    return generated(current().state.buffers, n, buffers)


@_buffer_call
def glDeleteBuffers(n: Any, buffers: Any = None) -> None:
    """Takes `(buffers)` or `(n, buffers)`. Uploads already issued from them still complete."""
    state = current().state
    for name in listed_names(n, buffers):
        deleted = state.buffers.objects.pop(name, None)
        for target, bound in state.bound_buffers.items():
            if bound is deleted:
                state.bound_buffers[target] = None


@_buffer_call
def glIsBuffer(buffer: int) -> bool:
    return buffer in current().state.buffers.objects


@_buffer_call
def glBindBuffer(target: int, buffer: int) -> None:
    state = current().state
    rules.check_target(state, target)
    check_name(buffer)
    objects = state.buffers.objects
    state.bound_buffers[target] = (
        objects.setdefault(buffer, BufferObject(buffer)) if buffer else None
    )


def _size(size: Any, data: Any) -> int:
    return client_memory.byte_length(data) if size is None else client_memory.integer("size", size)


@_buffer_call
def glBufferData(target: int, size: Any, data: Any = None, usage: Any = None) -> None:
    """Give the buffer a new store; `size` may be left out. Issued uploads keep the old one."""
    if usage is None:
        size, data, usage = None, size, data
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    rules.check_usage(usage := client_memory.integer("usage", usage))
    check_not_negative(size=(size := _size(size, data)))
    initial = (
        None if client_memory.is_null(data) else client_memory.readable(data, size, None)[:size]
    )
    # A software device has one kind of memory, so there the host may as well see it.
    shared = usage not in _KEPT_ON_DEVICE or driver.backend.is_software
    buffer.store = driver.backend.new_buffer(size, initial, shared=shared) if size else None
    buffer.size, buffer.usage, buffer.mapping = size, usage, None
    buffer.last_access = rules.READ_WRITE


@_buffer_call
def glBufferSubData(target: int, offset: int, size: Any = None, data: Any = None) -> None:
    """Overwrite bytes; `size` may be left out. Issued uploads still read the old ones."""
    if data is None:
        size, data = None, size
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    rules.check_range(buffer, offset, size := _size(size, data))
    # Only the mapped part is out of bounds (GL 4.2 §2.9.2).
    if (mapped := buffer.mapping) and offset - mapped.length < mapped.offset < offset + size:
        check_unmapped(buffer)
    view = client_memory.readable(data, size, None)[:size]
    if buffer.store:
        driver.backend.write_buffer(buffer.store, offset, view)


@_buffer_call
def glGetBufferSubData(target: int, offset: int, size: int, data: Any = None) -> Any:
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    rules.check_range(buffer, offset, size)
    check_unmapped(buffer)
    out = np.empty(size, np.uint8) if data is None else data
    with client_memory.writable(out, size, None) as view:
        if buffer.store and size:
            driver.backend.read_buffer(buffer.store, offset, view[:size])
    return out


@_buffer_call
def glMapBuffer(target: int, access: int) -> Any:
    """The address of the buffer's bytes. Using it after glUnmapBuffer is harmless and useless."""
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    if access not in rules.ACCESS_BITS:
        raise not_accepted("access", access)
    check_unmapped(buffer)
    return mappings.map_range(driver, buffer, 0, buffer.size, rules.ACCESS_BITS[access])


@immediate("GL_ARB_map_buffer_range")
def glMapBufferRange(target: int, offset: int, length: int, access: int) -> Any:
    """The address of part of the buffer. An INVALIDATE bit saves fetching the old bytes."""
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    rules.check_range(buffer, offset, length)
    rules.check_access_bits(access, length)
    check_unmapped(buffer)
    return mappings.map_range(driver, buffer, offset, length, access)


@immediate("GL_ARB_map_buffer_range")
def glFlushMappedBufferRange(target: int, offset: int, length: int) -> None:
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    mapping = rules.check_flush(buffer, offset, length)
    mappings.flush_range(driver, buffer, mapping.offset + offset, length)


@_buffer_call
def glUnmapBuffer(target: int) -> bool:
    driver = current()
    buffer = rules.bound_buffer(driver.state, target)
    if buffer.mapping is None:
        raise invalid_operation(f"buffer {buffer.name}, on {enum_name(target)}, is not mapped")
    buffer.last_access = buffer.mapping.access
    mappings.unmap(driver, buffer, buffer.mapping)
    return True


@_buffer_call
def glGetBufferParameteriv(target: int, pname: int, params: Any = None) -> Any:
    buffer = rules.bound_buffer(current().state, target)
    mapping = buffer.mapping or Mapping(0, 0, 0, 0)
    access = {bits: name for name, bits in rules.ACCESS_BITS.items()}
    values = {
        gl.GL_BUFFER_SIZE: buffer.size,
        gl.GL_BUFFER_USAGE: buffer.usage,
        gl.GL_BUFFER_ACCESS: access[(mapping.access or buffer.last_access) & rules.READ_WRITE],
        gl.GL_BUFFER_ACCESS_FLAGS: mapping.access,
        gl.GL_BUFFER_MAPPED: buffer.mapping is not None,
        gl.GL_BUFFER_MAP_OFFSET: mapping.offset,
        gl.GL_BUFFER_MAP_LENGTH: mapping.length,
    }
    if pname not in values:
        raise not_accepted("parameter", pname)
    return returned(float(values[pname]), np.int32, params)


@_buffer_call
def glGetBufferPointerv(target: int, pname: int, params: Any = None) -> Any:
    buffer = rules.bound_buffer(current().state, target)
    if pname != gl.GL_BUFFER_MAP_POINTER:
        raise not_accepted("parameter", pname)
    return returned(buffer.mapping.address if buffer.mapping else 0, np.uintp, params)


glGenBuffersARB = alias(glGenBuffers, "glGenBuffersARB")
glDeleteBuffersARB = alias(glDeleteBuffers, "glDeleteBuffersARB")
glIsBufferARB = alias(glIsBuffer, "glIsBufferARB")
glBindBufferARB = alias(glBindBuffer, "glBindBufferARB")
glBufferDataARB = alias(glBufferData, "glBufferDataARB")
glBufferSubDataARB = alias(glBufferSubData, "glBufferSubDataARB")
glGetBufferSubDataARB = alias(glGetBufferSubData, "glGetBufferSubDataARB")
glMapBufferARB = alias(glMapBuffer, "glMapBufferARB")
glUnmapBufferARB = alias(glUnmapBuffer, "glUnmapBufferARB")
glGetBufferParameterivARB = alias(glGetBufferParameteriv, "glGetBufferParameterivARB")
glGetBufferPointervARB = alias(glGetBufferPointerv, "glGetBufferPointervARB")

# fmt: off
__all__ = [
    "glBindBuffer", "glBindBufferARB", "glBufferData", "glBufferDataARB", "glBufferSubData",
    "glBufferSubDataARB", "glDeleteBuffers", "glDeleteBuffersARB", "glFlushMappedBufferRange",
    "glGenBuffers", "glGenBuffersARB", "glGetBufferParameteriv", "glGetBufferParameterivARB",
    "glGetBufferPointerv", "glGetBufferPointervARB", "glGetBufferSubData", "glGetBufferSubDataARB",
    "glIsBuffer", "glIsBufferARB", "glMapBuffer", "glMapBufferARB", "glMapBufferRange",
    "glUnmapBuffer", "glUnmapBufferARB",
]
# fmt: on
