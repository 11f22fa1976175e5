"""Mapping pixel buffers.

A mapping is a bare address, which a program may keep for ever. So it points into host pages
that are never unmapped, and its bytes reach the buffer on unmap or flush.
"""

import ctypes
import mmap
import weakref
from collections import defaultdict, deque

from .._spec import enums as gl
from .._state.buffers import BufferObject, Mapping
from .driver import Driver

_spare: defaultdict[int, deque[mmap.mmap]] = defaultdict(deque)
_INVALIDATING = gl.GL_MAP_INVALIDATE_BUFFER_BIT | gl.GL_MAP_INVALIDATE_RANGE_BIT


def _give_back(pages: mmap.mmap) -> None:
    if hasattr(mmap, "MADV_DONTNEED"):
        pages.madvise(mmap.MADV_DONTNEED)  # frees the memory, and keeps the addresses valid
    _spare[len(pages)].append(pages)


def _pages(buffer: BufferObject) -> memoryview:
    if buffer.pages is None or len(buffer.pages) < buffer.size:
        size = max(1 << (buffer.size - 1).bit_length(), mmap.PAGESIZE)
        try:
            pages = _spare[size].popleft()
        except IndexError:
            try:
                pages = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
            except OSError as error:
                raise MemoryError(f"{size:,} bytes cannot be mapped: {error}") from None
        weakref.finalize(buffer, _give_back, pages)
        buffer.pages = memoryview(pages)
    return buffer.pages


def map_range(driver: Driver, buffer: BufferObject, offset: int, length: int, access: int) -> int:
    pages = _pages(buffer)
    if buffer.store and not access & _INVALIDATING:
        driver.backend.read_buffer(buffer.store, offset, pages[offset : offset + length])
    address = ctypes.addressof(ctypes.c_ubyte.from_buffer(pages)) + offset
    buffer.mapping = Mapping(offset, length, access, address)
    return address


def flush_range(driver: Driver, buffer: BufferObject, offset: int, length: int) -> None:
    """`offset` counts from the start of the buffer."""
    if buffer.store and buffer.pages:
        driver.backend.write_buffer(buffer.store, offset, buffer.pages[offset : offset + length])


def unmap(driver: Driver, buffer: BufferObject, mapping: Mapping) -> None:
    if mapping.access & gl.GL_MAP_WRITE_BIT and not mapping.access & gl.GL_MAP_FLUSH_EXPLICIT_BIT:
        flush_range(driver, buffer, mapping.offset, mapping.length)
    buffer.mapping = None
