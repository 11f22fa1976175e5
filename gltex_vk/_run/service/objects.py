"""Objects that we make in the system's GL, whose names the service chooses or never sees."""

from collections import deque
from collections.abc import Callable

from ..interface.functions import NUMBERS
from ..interface.protocol import (
    FIRST_PRIVATE_NAME,
    FIRST_SERVICE_TEXTURE,
    PRIVATE_NAME_COUNT,
    REGISTER_COUNT,
    Action,
    Argument,
    Owned,
    Result,
)
from ..interface.records import Malformed
from .replies import Reference, Reply


class PrivateNames:
    """For a share group. Old programs choose names without asking, so these lie far from theirs."""

    def __init__(self) -> None:
        self._next_texture = FIRST_SERVICE_TEXTURE
        self._free_textures: list[int] = []
        self._next_buffer = FIRST_PRIVATE_NAME + PRIVATE_NAME_COUNT

    def release_texture(self, name: int) -> None:
        self._free_textures.append(name)

    def texture(self) -> int:
        if self._free_textures:
            return self._free_textures.pop()
        self._next_texture += 1
        return self._next_texture

    def buffer(self) -> int:
        """Downwards, as a driver may generate the program's names after the highest in use."""
        self._next_buffer -= 1
        return self._next_buffer


class Objects:
    """For a context. The layer deletes what is owned once the context is gone."""

    def __init__(self, names: PrivateNames, *, chooses_names: bool) -> None:
        self._names = names
        self._chooses_names = chooses_names  # a core context takes only generated ones
        self._free = list(reversed(range(REGISTER_COUNT)))
        self._awaited: deque[Callable[[int], None]] = deque()
        self.scratch = self.register()

    @property
    def free_registers(self) -> int:
        return len(self._free)

    def register(self) -> Reference:
        return Reference(Argument.REGISTER, self._free.pop())

    def release(self, register: Reference) -> None:
        self._free.append(register.value)

    def own(self, reply: Reply, delete: str, name: Reference | int) -> None:
        kind, value = name if isinstance(name, Reference) else (Argument.VALUE, name)
        reply.act(Action.OWN, Owned(NUMBERS[delete], kind, value))

    def delete(self, reply: Reply, delete: str, name: Reference | int) -> None:
        """An owned object, before its context is gone."""
        kind, value = name if isinstance(name, Reference) else (Argument.VALUE, name)
        reply.act(Action.DELETE, Owned(NUMBERS[delete], kind, value))
        if isinstance(name, Reference):
            self.release(name)

    def generate(self, reply: Reply, generate: str, delete: str) -> Reference:
        name = self.register()
        reply.call(generate, 1, name.address)
        self.own(reply, delete, name)
        return name

    def new_texture(self, reply: Reply) -> int:
        name = self._names.texture()
        self.own(reply, "glDeleteTextures", name)
        return name

    def new_buffer(self, reply: Reply) -> Reference | int:
        if not self._chooses_names:
            return self.generate(reply, "glGenBuffers", "glDeleteBuffers")
        name = self._names.buffer()
        self.own(reply, "glDeleteBuffers", name)
        return name

    def ask(self, reply: Reply, register: Reference, then: Callable[[int], None]) -> None:
        """`then` gets what the register holds, before any further call of the program's."""
        reply.act(Action.REPORT, Result(register.value))
        self._awaited.append(then)

    def ask_for_error(self, reply: Reply, then: Callable[[int], None]) -> None:
        reply.call("glGetError", result=self.scratch)
        self.ask(reply, self.scratch, then)

    def take_result(self, value: int) -> None:
        if not self._awaited:
            raise Malformed("a result that was not asked for")
        self._awaited.popleft()(value)
