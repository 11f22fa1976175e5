"""Getting converted pixels to the host: in memory shared with it, or else by reading them back."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ..._spec import enums as gl
from ..._spec.internal_formats import InternalFormat
from ..._spec.pixel_formats import Conventions, Kind, memory_layout
from ..._state.pixel_store import PixelStore
from ..._transfer.description import Memory, Transfer
from ..._transfer.layout import Encoding
from ..._vulkan import sharing
from .guest import Guest
from .host_pixels import host_modes

_SHARED_BYTES = 32 << 20


class Delivery(NamedTuple):
    """Tightly packed pixels that the host can take as they are."""

    format: int
    type: int
    address: int  # or offset, in the buffer that is bound meanwhile
    pixel_bytes: int
    size: tuple[int, int, int]

    def at(self, x: int, y: int, z: int) -> int:
        width, height, _ = self.size
        return self.address + ((z * height + y) * width + x) * self.pixel_bytes


def transit_format(internal: InternalFormat) -> tuple[int, int]:
    """Wide enough for whatever precision the host gives this internal format."""
    if internal.kind is Kind.DEPTH:
        return gl.GL_DEPTH_COMPONENT, gl.GL_FLOAT if internal.is_float else gl.GL_UNSIGNED_INT
    if internal.is_float:
        return gl.GL_RGBA, gl.GL_FLOAT
    return gl.GL_RGBA, gl.GL_UNSIGNED_BYTE if set(internal.bits) == {8} else gl.GL_UNSIGNED_SHORT


def _same_device(guest: Guest) -> bool:
    host, driver, device = guest.host, (ctypes.c_char * 16)(), (ctypes.c_char * 16)()
    if "GL_EXT_memory_object_fd" not in host.extensions():
        return False
    host.glGetUnsignedBytevEXT(gl.GL_DRIVER_UUID_EXT, driver)
    host.glGetUnsignedBytei_vEXT(gl.GL_DEVICE_UUID_EXT, 0, device)
    return (driver.raw, device.raw) == sharing.identity(guest.driver.backend.device)


class _SharedBuffer:
    """A Vulkan buffer that the host also holds, as a pixel buffer (GL_EXT_memory_object_fd)."""

    def __init__(self, guest: Guest) -> None:
        self.exported, self.name = None, 0
        self._fence: int | None = None
        if guest.settings.shared_memory and _same_device(guest):
            # llvmpipe wants spare bytes after a buffer.
            device = guest.driver.backend.device
            self.exported = sharing.export_buffer(device, _SHARED_BYTES + 4096)
        if self.exported is None:
            return
        # Only an error tells of a failed import, so one of the program's moves to our flag first.
        host, target = guest.host, gl.GL_PIXEL_UNPACK_BUFFER
        guest.driver.record_error(host.glGetError())
        memory, self.name = host.ask("glCreateMemoryObjectsEXT", 1), host.ask("glGenBuffers", 1)
        _, descriptor, size = self.exported
        host.glImportMemoryFdEXT(memory, size, gl.GL_HANDLE_TYPE_OPAQUE_FD_EXT, descriptor)
        with host.bound(host.glBindBuffer, target, gl.GL_PIXEL_UNPACK_BUFFER_BINDING, self.name):
            host.glBufferStorageMemEXT(target, _SHARED_BYTES, memory, 0)
        if host.glGetError():
            self.exported = None

    def wait_for_host(self, guest: Guest) -> None:
        if self._fence:
            guest.host.glClientWaitSync(self._fence, gl.GL_SYNC_FLUSH_COMMANDS_BIT, 2**63 - 1)
            guest.host.glDeleteSync(self._fence)
            self._fence = None

    def note_host_use(self, guest: Guest) -> None:
        self._fence = guest.host.glFenceSync(gl.GL_SYNC_GPU_COMMANDS_COMPLETE, 0)


@contextmanager
def delivered(guest: Guest, transfer: Transfer, format: int, type: int) -> Iterator[Delivery]:
    """Run `transfer` into memory that the host reads, with the host set up to read it unchanged."""
    driver, backend = guest.driver, guest.driver.backend
    size = transfer.width, transfer.height, transfer.depth
    if transfer.operations and transfer.operations.convolution:
        size = (*transfer.operations.convolution.output_size(*size[:2]), size[2])
    layout = memory_layout(format, type, Conventions(Encoding.SNORM), packing=True)
    pitch = layout.row_bytes(size[0])
    total, store = (
        pitch * size[1] * size[2],
        PixelStore(1, row_length=size[0], image_height=size[1]),
    )

    if _SharedBuffer not in guest.parts:
        guest.parts[_SharedBuffer] = _SharedBuffer(guest)
    shared: _SharedBuffer = guest.parts[_SharedBuffer]
    if shared.exported and total <= _SHARED_BYTES:
        shared.wait_for_host(guest)
        buffer = shared.exported.buffer
        driver.upload(transfer._replace(target=Memory(buffer, layout, 0, pitch, pitch * size[1])))
        sharing.hand_over(backend.device, backend.batches, buffer)
        guest.ledger.add("handover", "shared_memory")
        with host_modes(guest, "unpack", store, shared.name):
            yield Delivery(format, type, 0, layout.bits // 8, size)
        shared.note_host_use(guest)
    else:
        pixels = np.empty(total, np.uint8)
        driver.upload(
            transfer._replace(target=Memory(pixels.data, layout, 0, pitch, pitch * size[1]))
        )
        guest.ledger.add("handover", "readback")
        with host_modes(guest, "unpack", store):
            yield Delivery(format, type, pixels.ctypes.data, layout.bits // 8, size)
