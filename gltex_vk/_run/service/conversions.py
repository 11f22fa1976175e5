"""Converting pixels on the device, into memory from which the system's GL takes them as they are.

That is a buffer which both share if there is one with room, and otherwise the reply itself.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

import numpy as np

from ..._commands.driver import Driver
from ..._spec import enums as gl
from ..._spec.internal_formats import InternalFormat
from ..._spec.pixel_formats import Conventions, Kind, memory_layout
from ..._transfer.description import Memory, Transfer
from ..._transfer.layout import Chroma, Encoding, Layout
from ..._transfer.operations import Operations
from ..._transfer.resources import Buffer
from ..interface.protocol import Argument
from ..ledger import Ledger
from .handover import Handover
from .replies import Reference, Reply

STRIP_WIDTH = 256  # pixels in each row of a strip
_ALIGNMENT = 256
_LARGEST_JOINED_PIXELS = 1 << 14


def tight_layout(format: int, type: int) -> Layout:
    return memory_layout(format, type, Conventions(Encoding.SNORM), packing=True)


class Transit(NamedTuple):
    """The form in which the system's GL gets pixels."""

    format: int
    type: int
    layout: Layout
    pixel_bytes: int


def transit_for(internal: InternalFormat) -> Transit:
    """Wide enough for whatever precision the system's GL gives this internal format."""
    if internal.kind is Kind.DEPTH:
        format, type = (
            gl.GL_DEPTH_COMPONENT,
            gl.GL_FLOAT if internal.is_float else gl.GL_UNSIGNED_INT,
        )
    elif internal.is_float:
        format, type = gl.GL_RGBA, gl.GL_FLOAT
    else:
        bytes_suffice = set(internal.bits) == {8}
        format, type = gl.GL_RGBA, gl.GL_UNSIGNED_BYTE if bytes_suffice else gl.GL_UNSIGNED_SHORT
    layout = tight_layout(format, type)
    return Transit(format, type, layout, layout.bits // 8)


class Place(NamedTuple):
    """Where converted pixels are, for the system's GL."""

    buffer: Reference | int  # a pixel buffer; 0 for the reply
    offset: int

    def at(self, distance: int = 0) -> Reference | int:
        offset = self.offset + distance
        return offset if self.buffer else Reference(Argument.DATA, offset)


class Room(NamedTuple):
    """The same for both sides."""

    place: Place
    store: Buffer | memoryview
    offset: int

    def rows(self, transit: Transit, distance: int, row_pitch: int, image_pitch: int = 0) -> Memory:
        return Memory(self.store, transit.layout, self.offset + distance, row_pitch, image_pitch)


class Recoding(NamedTuple):
    """What happens to each pixel, where that does not depend on its neighbours."""

    call: str
    source: Layout
    operations: Operations | None
    clamp: bool
    transit: Transit


def can_join(source: Layout, operations: Operations | None, width: int) -> bool:
    """Whether tight rows may be taken as part of a longer strip of pixels."""
    by_neighbours = operations and (operations.convolution or operations.tally)
    by_rows = source.paired and (
        width % 2 or source.straddles or source.chroma == Chroma.BETWEEN_PAIRS
    )
    return source.bits >= 8 and not by_neighbours and not by_rows


class _Strip:
    """Small images, one after another, which one transfer will convert as if they were one."""

    def __init__(self, recoding: Recoding, buffer: Buffer | None, place: Place) -> None:
        self.recoding, self.buffer, self.place = recoding, buffer, place
        self.parts: list[memoryview] = []
        self.end = place.offset


class Conversions:
    """For one reply."""

    def __init__(
        self,
        driver: Driver,
        reply: Reply,
        handover: Handover,
        ledger: Ledger,
        measuring: Callable[[str], AbstractContextManager[None]],
    ) -> None:
        self._driver, self._reply, self._handover = driver, reply, handover
        self._ledger, self._measuring = ledger, measuring
        self._strip: _Strip | None = None

    def _reserve(self, size: int, slack: int = 0) -> tuple[Buffer | None, Place]:
        self._handover.align(_ALIGNMENT)
        if not self._handover.has_room(size + slack):
            return None, Place(0, self._reply.reserve(size))
        slot, offset = self._handover.reserve(self._reply, size)
        return slot.shared.buffer, Place(slot.name, offset)

    def _count(self, place: Place, images: int) -> None:
        self._ledger.add("handover", "shared_memory" if place.buffer else "readback", amount=images)

    def reserve(self, size: int, *, zeroed: bool = False) -> Room:
        self.flush()
        buffer, place = self._reserve(size)
        self._count(place, 1)
        if buffer is None:
            memory = np.zeros(size, np.uint8).data
            self._reply.fill(place.offset, memory)
            return Room(place, memory, 0)
        if zeroed:
            self._driver.backend.write_buffer(buffer, place.offset, np.zeros(size, np.uint8).data)
        return Room(place, buffer, place.offset)

    def run(self, call: str, transfer: Transfer) -> None:
        self.flush()
        with self._measuring(call):
            self._driver.upload(transfer)

    def convert(self, call: str, transfer: Transfer, transit: Transit) -> Place:
        """Into tight rows. The transfer's own target is ignored."""
        source, _, width, height, depth, operations, clamp = transfer
        pixels = width * height * depth
        if (
            isinstance(source, Memory)
            and isinstance(source.store, memoryview)
            and can_join(source.layout, operations, width)
            and source.span(width, height, depth) == source.layout.row_bytes(pixels)
        ):
            data = source.store[source.offset : source.offset + source.layout.row_bytes(pixels)]
            return self.join(
                Recoding(call, source.layout, operations, clamp, transit), data, pixels
            )
        if operations and operations.convolution:
            width, height = operations.convolution.output_size(width, height)
        pitch = width * transit.pixel_bytes
        room = self.reserve(pitch * height * depth)
        self.run(call, transfer._replace(target=room.rows(transit, 0, pitch, pitch * height)))
        return room.place

    def join(self, recoding: Recoding, data: memoryview, pixels: int) -> Place:
        """`data` must stay as it is until `flush`."""
        strip, pixel_bytes = self._strip, recoding.transit.pixel_bytes
        size, slack = pixels * pixel_bytes, STRIP_WIDTH * pixel_bytes
        if (
            strip
            and pixels <= _LARGEST_JOINED_PIXELS
            and strip.recoding == recoding
            and (
                self._handover.has_room(size + slack)
                if strip.buffer
                else self._reply.data_end == strip.end
            )
        ):
            if strip.buffer:
                self._handover.reserve(self._reply, size)
            else:
                self._reply.reserve(size, alignment=1)
        else:
            self.flush()
            strip = self._strip = _Strip(recoding, *self._reserve(size, slack))
        strip.parts.append(data)
        strip.end += size
        return Place(strip.place.buffer, strip.end - size)

    def read_back(self) -> tuple[memoryview, memoryview]:
        """Copies of what has been converted so far: in the reply, and in the shared buffer."""
        self.flush()
        in_reply = memoryview(bytearray(self._reply.data_end))
        self._reply.write_data_to(in_reply)
        return in_reply, self._handover.read_back(self._driver.backend)

    def flush(self) -> None:
        strip, self._strip = self._strip, None
        if strip is None:
            return
        call, layout, operations, clamp, transit = strip.recoding
        size = strip.end - strip.place.offset
        pixels = size // transit.pixel_bytes
        rows, padding = -(-pixels // STRIP_WIDTH), -pixels % STRIP_WIDTH
        if len(strip.parts) == 1 and not padding:
            data = strip.parts[0]
        else:
            data = memoryview(b"".join([*strip.parts, bytes(layout.row_bytes(padding))]))
        pitch = STRIP_WIDTH * transit.pixel_bytes
        if strip.buffer:
            self._handover.reserve(self._reply, rows * pitch - size)
            target = Memory(strip.buffer, transit.layout, strip.place.offset, pitch)
        else:
            memory = np.empty(rows * pitch, np.uint8).data
            self._reply.fill(strip.place.offset, memory[:size])
            target = Memory(memory, transit.layout, 0, pitch)
        source = Memory(data, layout, 0, layout.row_bytes(STRIP_WIDTH))
        self._count(strip.place, len(strip.parts))
        with self._measuring(call):
            self._driver.upload(Transfer(source, target, STRIP_WIDTH, rows, 1, operations, clamp))
            self._driver.backend.counters.bytes_uploaded -= layout.row_bytes(padding)
