"""Writing a reply: actions for the layer, and the data that they point to."""

import functools
import struct
from typing import Any, NamedTuple

from ..._spec import enums as gl
from ..interface.functions import FUNCTIONS, NUMBERS
from ..interface.protocol import (
    ARGUMENT_BITS,
    LARGEST_AREA,
    Action,
    Argument,
    Binding,
    Forwarded,
    GlCall,
    Header,
    Result,
    Written,
)
from ..interface.records import encode, packer

_HEADER = packer(Header)
_ROOM_FOR_ACTIONS = 256 << 20


class Reference(NamedTuple):
    """An argument that only the layer can work out."""

    kind: Argument
    value: int

    @property
    def address(self) -> "Reference":
        by_value = self.kind is Argument.REGISTER
        return Reference(
            Argument.REGISTER_ADDRESS if by_value else Argument.DATA_ADDRESS, self.value
        )


def entry(action: Action, body: bytes = b"") -> bytes:
    padding = -len(body) % 8
    return _HEADER.pack(action, _HEADER.size + len(body) + padding) + body + bytes(padding)


@functools.cache
def _call_packer(name: str) -> tuple[int, struct.Struct]:
    codes = "".join("d" if p.is_real else "q" for p in FUNCTIONS[NUMBERS[name]].parameters)
    return NUMBERS[name], struct.Struct(_HEADER.format + packer(GlCall).format[1:] + codes)


def gl_call(
    name: str, *arguments: Any, result: Reference | None = None, attached: bytes = b""
) -> bytes:
    """`attached` is a multiple of 8 bytes long."""
    number, layout = _call_packer(name)
    kinds, values = 0, list(arguments)
    for index, argument in enumerate(arguments):
        if type(argument) is Reference:
            kinds |= argument.kind << ARGUMENT_BITS * index
            values[index] = argument.value
    register = result.value if result else -1
    head = (Action.CALL, layout.size + len(attached), number, register)
    return layout.pack(*head, kinds & 0xFFFFFFFF, kinds >> 32, *values) + attached


class Reply:
    """The layer plays calls with tight pixels, no pixel transfer and no pixel buffer, unless the
    reply itself changes that. Afterwards it gives the program its own state back."""

    def __init__(self) -> None:
        self.descriptors: list[int] = []
        self.data_end = 0
        self._data: list[tuple[int, memoryview]] = []
        self._actions = bytearray()
        self._settings: dict[int, Any] = {}  # bindings and store modes, as our calls have left them

    @property
    def size(self) -> int:
        return self._actions_start + len(self._actions)

    @property
    def _actions_start(self) -> int:
        return -(-self.data_end // 8) * 8

    def write_data_to(self, area: memoryview) -> None:
        for offset, data in self._data:
            area[offset : offset + len(data)] = data

    def write_to(self, area: memoryview) -> tuple[int, int]:
        """Returns where the actions start and end."""
        self.write_data_to(area)
        area[self._actions_start : self.size] = self._actions
        return self._actions_start, self.size

    def reserve(self, size: int, alignment: int = 16) -> int:
        offset = -(-self.data_end // alignment) * alignment
        if offset + size > LARGEST_AREA - _ROOM_FOR_ACTIONS:
            raise MemoryError(f"{size:,} bytes of pixels are too many to hand over")
        self.data_end = offset + size
        return offset

    def fill(self, offset: int, data: memoryview) -> None:
        """`data` is read only when the reply is written."""
        self._data.append((offset, data))

    def attach(self, data: bytes | memoryview) -> Reference:
        offset = self.reserve(len(data))
        self.fill(offset, memoryview(data))
        return Reference(Argument.DATA, offset)

    def attach_text(self, text: str) -> Reference:
        return self.attach(text.encode() + b"\0")

    def attach_descriptor(self, descriptor: int) -> Reference:
        self.descriptors.append(descriptor)
        return Reference(Argument.DESCRIPTOR, len(self.descriptors) - 1)

    def act(self, action: Action, record: tuple[Any, ...] | None = None, tail: bytes = b"") -> None:
        self._actions += entry(action, (encode(record) if record else b"") + tail)

    def call(self, name: str, *arguments: Any, result: Reference | None = None) -> None:
        self._actions += gl_call(name, *arguments, result=result)

    def bind(self, target: int, texture: int) -> None:
        if self._settings.get(target) != texture:
            self._settings[target] = texture
            self.act(Action.BIND, Binding(target, texture))

    def bind_buffer(self, target: int, buffer: Reference | int) -> None:
        if self._settings.get(target, 0) != buffer:
            self._settings[target] = buffer
            self.call("glBindBuffer", target, buffer)

    def set_store(self, mode: int, value: int) -> None:
        """For the modes that are 0 when pixels are tight."""
        if self._settings.get(mode, 0) != value:
            self._settings[mode] = value
            self.call("glPixelStorei", mode, value)

    def unpack_from(
        self, buffer: Reference | int, row_length: int = 0, image_height: int = 0
    ) -> None:
        self.bind_buffer(gl.GL_PIXEL_UNPACK_BUFFER, buffer)
        self.set_store(gl.GL_UNPACK_ROW_LENGTH, row_length)
        self.set_store(gl.GL_UNPACK_IMAGE_HEIGHT, image_height)

    def forward(self, request_offset: int) -> None:
        self.act(Action.FORWARD, Forwarded(request_offset))
        self._settings.clear()  # the layer has given the program's state back for this

    def write(self, written: Written) -> None:
        self.act(Action.WRITE, written)
        self._settings.clear()

    def say(self, text: str) -> None:
        self.act(Action.SAY, tail=text.encode(errors="replace") + b"\0")

    def require(self, register: Reference, reason: str) -> None:
        self.act(Action.REQUIRE, Result(register.value), reason.encode() + b"\0")
