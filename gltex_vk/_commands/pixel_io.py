"""Finding a call's pixels: in client memory, a pixel buffer, a display list or the framebuffer."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._errors import GLError
from .._spec import enums as gl
from .._spec.internal_formats import INTERNAL_FORMATS
from .._spec.pixel_formats import Kind
from .._state.framebuffers import Surface
from .._state.pixel_path import PixelPath
from .._state.pixel_store import PixelStore, Rows
from .._state.state import State
from .._state.textures import Level
from .._transfer.description import Memory, Texels, Transfer
from .._transfer.layout import ALL_CHANNELS, Model
from .._transfer.resources import Buffer
from .._validation.framebuffers import read_surface
from .._validation.pixels import check_buffer_access, check_format_and_type, check_rows
from . import client_memory
from .client_memory import DType
from .driver import Driver

_NO_PIXELS = memoryview(b"")


class Captured(NamedTuple):
    """Pixels that a display list took when it was compiled, and how they are stored."""

    data: memoryview | None
    store: PixelStore


class Outlet(ABC):
    """Where packed pixels go, if they have no place until their size is known."""

    @abstractmethod
    def reserve(self, rows: Rows, size: tuple[int, ...]) -> Memory:
        """Room for `size` pixels, which the pack state would lay out as `rows`."""


def unpack_store(state: State, pixels: Any) -> PixelStore:
    return pixels.store if type(pixels) is Captured else state.unpack


def has_pixels(state: State, pixels: Any) -> bool:
    if isinstance(pixels, Captured):
        return pixels.data is not None
    return bool(state.bound_buffers[gl.GL_PIXEL_UNPACK_BUFFER]) or not client_memory.is_null(pixels)


def _at(store: memoryview | Buffer, rows: Rows, start: int = 0) -> Memory:
    return Memory(store, rows.layout, start + rows.offset, *rows[2:5])


def volumes(first: Memory, pitch: int, size: tuple[int, ...]) -> Iterator[Memory]:
    """Each volume of a 4D image. An image of fewer dimensions is one volume."""
    for index in range(size[3] if len(size) == 4 else 1):
        yield first._replace(offset=first.offset + index * pitch)


def _array_type(state: State, rows: Rows, data: Any) -> DType | None:
    """The type to which an array is converted; none for words that stand for four bytes."""
    words = state.conventions.big_endian_words and getattr(data, "dtype", None) == np.uint32
    return None if words and rows.dtype.itemsize == 1 and rows.layout.bits == 32 else rows.dtype


def unpack_source(state: State, rows: Rows, pixels: Any) -> Memory:
    if type(pixels) is Captured:
        return _at(client_memory.readable(pixels.data, rows.end, None), rows)
    buffer = state.bound_buffers[gl.GL_PIXEL_UNPACK_BUFFER]
    if buffer is None:
        return _at(client_memory.readable(pixels, rows.end, _array_type(state, rows, pixels)), rows)
    offset = client_memory.buffer_offset(pixels)
    check_buffer_access(buffer, offset, rows.end, rows.dtype.itemsize)
    return _at(buffer.store or _NO_PIXELS, rows, offset)


def unpack_bytes(driver: Driver, data: Any, size: int, dtype: DType) -> memoryview:
    """`size` bytes on the host, from client memory or the unpack buffer."""
    buffer = driver.state.bound_buffers[gl.GL_PIXEL_UNPACK_BUFFER]
    if isinstance(data, Captured):
        return client_memory.readable(data.data, size, None)
    if buffer is None:
        return client_memory.readable(data, size, dtype)[:size]
    offset = client_memory.buffer_offset(data)
    check_buffer_access(buffer, offset, size, dtype.itemsize)
    copy = memoryview(bytearray(size))
    if buffer.store:
        driver.backend.read_buffer(buffer.store, offset, copy)
    return copy


def capture(driver: Driver, size: tuple[int, ...], format: int, type: int, pixels: Any) -> Captured:
    """Copy a call's pixels for a display list. Bad arguments fail later, when the list runs."""
    state = driver.state
    try:
        type = state.conventions.meant_type(type)
        check_format_and_type(state, format, type)
        rows = check_rows(state, state.unpack, format, type, size)
    except GLError:
        return Captured(None, state.unpack)
    if not has_pixels(state, pixels) or not rows.end:
        return Captured(None, state.unpack.tight())
    source = unpack_source(state, rows, pixels)
    if isinstance(source.store, Buffer):
        source = _at(unpack_bytes(driver, pixels, rows.end, rows.dtype), rows)
    width, height, depth = (*size, 1, 1)[:3]
    store = state.unpack.copied(format, type, width)
    parts = (
        part.as_array(width, height, depth) for part in volumes(source, rows.volume_pitch, size)
    )
    return Captured(memoryview(b"".join(part.tobytes() for part in parts)), store)


def framebuffer_source(
    driver: Driver, kind: Kind, x: int, y: int, width: int, height: int
) -> tuple[Texels, Level]:
    surface = read_surface(driver.state, kind)
    if surface is None:
        # Before load_framebuffer the window is empty: every pixel lies outside it.
        internal = INTERNAL_FORMATS[gl.GL_RGBA8]
        image = driver.backend.new_image(internal.layout, 1, 1, 1)
        surface = Surface(Level((1, 1, 1), (0, 0, 0), gl.GL_RGBA8, internal, image))
    return surface.texels(x, y, width, height, driver.state.read_row_step), surface.level


def transfer_along(
    path: PixelPath,
    source: Memory | Texels,
    target: Memory | Texels | None,
    size: tuple[int, ...],
    *,
    clamp: bool,
) -> Transfer | None:
    """The transfer of `size` source pixels, or None if it would change nothing."""
    width, height, depth = (*size, 1, 1)[:3]
    if min(*path.output_size(width, height), depth) <= 0:
        return None
    if path.sink:
        target = None
    if target is None and not (path.operations and path.operations.tally):
        return None
    return Transfer(source, target, width, height, depth, path.operations, clamp)


class Load(NamedTuple):
    """Checked pixels on their way into a level."""

    path: PixelPath
    source: Memory | Texels
    size: tuple[int, ...]  # at the source
    row_step: int
    clamp: bool
    volume_pitch: int = 0  # of 4D pixels
    channels: int = ALL_CHANNELS  # those of the level that are written

    def transfer_to(self, target: Memory | Texels | None) -> Transfer | None:
        return transfer_along(self.path, self.source, target, self.size, clamp=self.clamp)

    def transfers_into(self, level: Level, corner: tuple[int, ...]) -> list[Transfer]:
        """One for each volume. `corner` counts from the corner of the border."""
        if level.image is None:
            return []
        x, y, z, w = (*corner, 0)[:4]
        target = Texels(
            level.image,
            level.image.layout,
            x,
            y,
            z + w * level.size[2],
            self.row_step,
            None,
            self.channels,
        )
        if len(self.size) < 4 or not isinstance(self.source, Memory):
            return [transfer] if (transfer := self.transfer_to(target)) else []
        parts = (
            self._replace(source=source).transfer_to(target.moved(0, 0, index * level.size[2]))
            for index, source in enumerate(volumes(self.source, self.volume_pitch, self.size))
        )
        return [transfer for transfer in parts if transfer]


class Readback(NamedTuple):
    """Pixels to be packed. `size` has as many entries as the call has dimensions."""

    source: Memory | Texels | None
    size: tuple[int, ...]
    path: PixelPath = PixelPath()
    clamp: bool = True
    # Only glReadPixels makes luminance from R + G + B (GL 2.1 §4.3.2). Queries give red (§6.1.4).
    sums_luminance: bool = False


def _new_array(rows: Rows, size: tuple[int, ...]) -> np.ndarray[Any, Any]:
    """PyOpenGL's shape, which names the width first though the memory runs row by row."""
    if rows.layout.straddles:
        return np.zeros((rows.layout.row_bytes(size[0]) // 4, *size[1:]), rows.dtype)
    elements = rows.layout.bits // 8 // rows.dtype.itemsize
    return np.zeros((*size, elements) if elements > 1 else size, rows.dtype)


def pack(driver: Driver, readback: Readback, format: int, type: int, out: Any) -> Any:
    """Write to the pack buffer, to `out`, or to a new, tightly packed array. Returns where."""
    state, size = driver.state, readback.size
    packed = (*readback.path.output_size(*(*size, 1)[:2]), *size[2:])[: len(size)]
    buffer = state.bound_buffers[gl.GL_PIXEL_PACK_BUFFER]
    allocate = buffer is None and out is None
    store = state.pack.tight() if allocate else state.pack
    rows = check_rows(state, store, format, type, packed, packing=True)
    if rows.layout.model is Model.LUMINANCE and not readback.sums_luminance:
        rows = rows._replace(layout=rows.layout._replace(model=Model.RGB))

    def run(first: Memory, volume_pitch: int = rows.volume_pitch) -> None:
        for index, target in enumerate(volumes(first, volume_pitch, size)):
            source = readback.source and readback.source.moved(0, 0, index and index * size[2])
            if source and (
                transfer := transfer_along(
                    readback.path, source, target, size, clamp=readback.clamp
                )
            ):
                driver.download(transfer, packed[:3])

    if isinstance(out, Outlet):
        room = out.reserve(rows, packed)
        run(room, room.image_pitch * (*packed, 1, 1)[2])
        return out
    if buffer is not None:
        offset = client_memory.buffer_offset(out)
        check_buffer_access(buffer, offset, rows.end, rows.dtype.itemsize)
        run(_at(buffer.store or _NO_PIXELS, rows, offset))
        return out
    if allocate:
        out = _new_array(rows, packed)

    def part(view: memoryview) -> Any:
        written = readback.source and min(packed) > 0
        if not written:
            return np.empty(0)
        first = _at(view, rows).as_array(*(*packed, 1, 1)[:3])
        if len(packed) < 4:
            return first
        strides = (rows.volume_pitch * (packed[3] > 1), *first.strides)
        return np.ndarray((packed[3], *first.shape), np.uint8, view, rows.offset, strides)

    with client_memory.writable(out, rows.end, _array_type(state, rows, out), part) as view:
        run(_at(view, rows))
    return out
