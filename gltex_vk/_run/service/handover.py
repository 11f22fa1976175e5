"""Buffers that Vulkan writes and the system's GL reads (GL_EXT_memory_object_fd).

Each reply has one buffer of a ring to itself, so GL can still be reading the last while the next is
written. The two sides must never use one buffer at the same time:

                       with semaphores                   without
    before Vulkan      its queue waits on `done`         the last reply waited on GL's fence
    before GL          glWaitSemaphoreEXT(`ready`)       the service waits for Vulkan
    after GL           glSignalSemaphoreEXT(`done`)      glFenceSync
"""

import struct
from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..._spec import enums as gl
from ..._transfer.shared_buffer import SharedBuffer
from ..interface.protocol import Ability, Action
from .objects import Objects
from .replies import Reference, Reply

if TYPE_CHECKING:
    from ..._vulkan.backend import Backend

BUFFER_BYTES = 16 << 20
BUFFER_COUNT = 3
_FOR_EVER = 2**63 - 1


@dataclass
class Slot:
    shared: SharedBuffer
    name: Reference | int  # of the pixel buffer that GL sees
    fence: Reference
    is_fenced: bool = False
    ready: Reference | None = None
    done: Reference | None = None


class Handover:
    def __init__(self, objects: Objects) -> None:
        self._objects = objects
        self._ring: deque[Slot] = deque()
        self._used = 0  # bytes of the first slot, in this reply
        self._is_acquired = False

    def offer(self, reply: Reply, backend: "Backend", abilities: Ability) -> None:
        """Have the system's GL import the buffers. They are used once it says that it could."""
        wants_semaphores = Ability.SEMAPHORES in abilities
        needed = Ability.MEMORY_OBJECTS | Ability.PIXEL_BUFFERS | Ability.FENCES
        if needed not in abilities:
            return
        try:
            made = [
                backend.share_buffer(BUFFER_BYTES, semaphores=wants_semaphores)
                for _ in range(BUFFER_COUNT)
            ]
        except MemoryError:
            return
        buffers = [buffer for buffer in made if buffer]
        if len(buffers) < BUFFER_COUNT:
            return
        descriptors = [list(map(reply.attach_descriptor, b.take_descriptors())) for b in buffers]
        reply.act(Action.KEEP_ERRORS)
        slots = [self._import(reply, b, d[0]) for b, d in zip(buffers, descriptors, strict=True)]
        self._objects.ask_for_error(reply, lambda error: self._ring.extend(() if error else slots))
        if any(buffer.has_semaphores for buffer in buffers):
            for slot, (_, *semaphores) in zip(slots, descriptors, strict=True):
                if semaphores:
                    slot.ready, slot.done = (self._import_semaphore(reply, d) for d in semaphores)
            self._objects.ask_for_error(reply, self._check_semaphores)

    def _import(self, reply: Reply, shared: SharedBuffer, descriptor: Reference) -> Slot:
        objects, target = self._objects, gl.GL_PIXEL_UNPACK_BUFFER
        memory = objects.generate(reply, "glCreateMemoryObjectsEXT", "glDeleteMemoryObjectsEXT")
        if shared.dedicated:
            true = reply.attach(struct.pack("i", gl.GL_TRUE))
            reply.call(
                "glMemoryObjectParameterivEXT", memory, gl.GL_DEDICATED_MEMORY_OBJECT_EXT, true
            )
        kind = gl.GL_HANDLE_TYPE_OPAQUE_FD_EXT
        reply.call("glImportMemoryFdEXT", memory, shared.memory_bytes, kind, descriptor)
        name = objects.new_buffer(reply)
        reply.bind_buffer(target, name)
        reply.call("glBufferStorageMemEXT", target, BUFFER_BYTES, memory, 0)
        return Slot(shared, name, objects.register())

    def _import_semaphore(self, reply: Reply, descriptor: Reference) -> Reference:
        semaphore = self._objects.generate(reply, "glGenSemaphoresEXT", "glDeleteSemaphoresEXT")
        reply.call("glImportSemaphoreFdEXT", semaphore, gl.GL_HANDLE_TYPE_OPAQUE_FD_EXT, descriptor)
        return semaphore

    def _check_semaphores(self, error: int) -> None:
        for slot in self._ring if error else ():
            slot.shared.drop_semaphores()
            slot.ready = slot.done = None

    def abandon(self) -> None:
        """GL will play no more replies."""
        self._ring.clear()

    def has_room(self, size: int) -> bool:
        return bool(self._ring) and self._used + size <= BUFFER_BYTES

    def reserve(self, reply: Reply, size: int) -> tuple[Slot, int]:
        """Room straight after the last, if `has_room`. GL calls that follow may read it."""
        slot, offset = self._ring[0], self._used
        if not self._is_acquired:
            self._is_acquired = True
            slot.shared.acquire()
            if slot.ready:
                self._pass_semaphore(reply, "glWaitSemaphoreEXT", slot, slot.ready)
        self._used += size
        return slot, offset

    def read_back(self, backend: "Backend") -> memoryview:
        """What this reply has written to its buffer."""
        data = memoryview(bytearray(min(self._used, BUFFER_BYTES) if self._is_acquired else 0))
        if data:
            backend.read_buffer(self._ring[0].shared.buffer, 0, data)
        return data

    def align(self, alignment: int) -> None:
        self._used += -self._used % alignment

    @staticmethod
    def _pass_semaphore(reply: Reply, call: str, slot: Slot, semaphore: Reference) -> None:
        name = slot.name
        names = (
            name.address if isinstance(name, Reference) else reply.attach(struct.pack("I", name))
        )
        reply.call(call, semaphore, 1, names, 0, 0, 0)

    def finish(self, reply: Reply) -> None:
        """After the reply's last conversion, and its last call that reads the buffer."""
        if not self._is_acquired:
            return
        self._is_acquired, self._used = False, 0
        slot = self._ring[0]
        slot.shared.release()
        if slot.done:
            self._pass_semaphore(reply, "glSignalSemaphoreEXT", slot, slot.done)
            reply.call("glFlush")
        else:
            reply.call("glFenceSync", gl.GL_SYNC_GPU_COMMANDS_COMPLETE, 0, result=slot.fence)
            slot.is_fenced = True
        self._ring.rotate(-1)
        following = self._ring[0]
        if following.is_fenced:
            following.is_fenced = False
            reply.call(
                "glClientWaitSync", following.fence, gl.GL_SYNC_FLUSH_COMMANDS_BIT, _FOR_EVER
            )
            reply.call("glDeleteSync", following.fence)
