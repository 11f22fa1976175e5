"""The host's pixel state: reading it, switching it off, and getting at its pixels."""

import ctypes
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from ..._commands import window
from ..._commands.pixel_io import Captured
from ..._spec import enums as gl
from ..._spec import parameters
from ..._spec.pixel_formats import TYPES, Kind
from ..._state.buffers import BufferObject, Mapping
from ..._state.pixel_store import PixelStore
from ..._transfer.operations import MAX_TABLE_WIDTH
from ..._validation.errors import invalid_operation
from ..._validation.pixels import check_buffer_access
from .. import owned
from .calls import Call
from .guest import Guest

_STORE = {name: row for name, row in parameters.STORE_PARAMETERS.items() if name not in owned.ENUMS}
_TRANSFER = {n: row for n, row in parameters.TRANSFER_PARAMETERS.items() if n not in owned.ENUMS}
_BUFFERS = {
    "pack": (gl.GL_PIXEL_PACK_BUFFER, gl.GL_PIXEL_PACK_BUFFER_BINDING),
    "unpack": (gl.GL_PIXEL_UNPACK_BUFFER, gl.GL_PIXEL_UNPACK_BUFFER_BINDING),
}
_TIGHT = PixelStore(alignment=1)
PIXEL_ARGUMENTS = ("pixels", "image", "row", "column")


class Unsupported(Exception):
    """The call involves something that only the host knows."""


def side_of(call: Call) -> str:
    return "pack" if call.name.startswith(("glGet", "glRead")) else "unpack"


def _host_store(guest: Guest, side: str) -> PixelStore:
    fields: dict[str, Any] = {
        row.field: guest.host.integer(name) for name, row in _STORE.items() if row.side == side
    }
    ours: PixelStore = getattr(guest.state, side)
    return ours._replace(**fields)


def _host_transfer(guest: Guest) -> dict[int, Any]:
    host = guest.host
    return {
        name: host.real(name) if row.value is parameters.Value.FLOAT else host.integer(name)
        for name, row in ({} if guest.version.core else _TRANSFER).items()
    }


def _host_map(guest: Guest, name: int) -> Any:
    size_query = name - gl.GL_PIXEL_MAP_I_TO_I + gl.GL_PIXEL_MAP_I_TO_I_SIZE
    values = np.zeros(guest.host.integer(size_query), np.float32)
    if len(values) > MAX_TABLE_WIDTH:
        raise Unsupported
    guest.host.glGetPixelMapfv(name, values.ctypes.data)
    return values.astype(np.float64)


def follow_pixel_state(guest: Guest, call: Call) -> None:
    state, host, side = guest.state, guest.host, side_of(call)
    setattr(state, side, _host_store(guest, side))
    modes = _host_transfer(guest)
    changed = any(state.pixel_modes[name] != value for name, value in modes.items())
    state.pixel_modes.update(modes.items())
    if modes and (modes[gl.GL_MAP_COLOR] or call.args.get("format") == gl.GL_COLOR_INDEX):
        with host.bound(host.glBindBuffer, *_BUFFERS["pack"], 0):
            for name in parameters.PIXEL_MAPS:
                values = _host_map(guest, name)
                changed |= not np.array_equal(values, state.pixel_maps[name])
                state.pixel_maps[name] = values
    if changed:
        guest.driver.plans.clear()


def has_buffer(guest: Guest, side: str) -> bool:
    return guest.host.integer(_BUFFERS[side][1]) > 0


@contextmanager
def host_modes(
    guest: Guest,
    side: str,
    store: PixelStore = _TIGHT,
    buffer: int = 0,
    *,
    transfer: bool = False,
) -> Iterator[None]:
    """Give the host this store state and buffer for a while, and unless `transfer` no transfer."""
    host, before = guest.host, _host_store(guest, side)
    with ExitStack() as undo:
        undo.enter_context(host.bound(host.glBindBuffer, *_BUFFERS[side], buffer))
        for name, row in _STORE.items():
            old, new = getattr(before, row.field), getattr(store, row.field)
            if row.side == side and old != new:
                undo.callback(host.glPixelStorei, name, int(old))
                host.glPixelStorei(name, int(new))
        for name, old in ({} if transfer else _host_transfer(guest)).items():
            if old != _TRANSFER[name].default:
                undo.callback(host.glPixelTransferf, name, old)
                host.glPixelTransferf(name, _TRANSFER[name].default)
        yield


@contextmanager
def pixel_arguments(guest: Guest, call: Call) -> Iterator[dict[str, Any]]:
    """Replacements for pointers that are offsets: views of the host's buffer, mapped meanwhile."""
    host, side = guest.host, side_of(call)
    target, binding = _BUFFERS[side]
    offsets = {name: call.args[name] for name in PIXEL_ARGUMENTS if name in call.args}
    name = host.integer(binding) if offsets else 0
    if not name or any(isinstance(offset, Captured) for offset in offsets.values()):
        yield {}
        return
    if guest.version.number >= (4, 4) and host.ask(
        "glGetBufferParameteriv", target, gl.GL_BUFFER_IMMUTABLE_STORAGE
    ):
        raise Unsupported
    buffer = BufferObject(name, host.ask("glGetBufferParameteriv", target, gl.GL_BUFFER_SIZE))
    if host.ask("glGetBufferParameteriv", target, gl.GL_BUFFER_MAPPED):
        buffer.mapping = Mapping(0, 0, 0, 0)
    pixel_type = TYPES.get(guest.state.conventions.meant_type(call.args["type"]))
    for offset in offsets.values():
        check_buffer_access(buffer, offset, 0, pixel_type.dtype.itemsize if pixel_type else 1)
    with ExitStack() as undo:
        view = memoryview(bytearray())
        if buffer.size:
            access = gl.GL_MAP_READ_BIT | (gl.GL_MAP_WRITE_BIT if side == "pack" else 0)
            address = host.glMapBufferRange(target, 0, buffer.size, access)
            if not address:
                raise MemoryError(f"the system's GL could not map buffer {name}")
            undo.callback(host.glUnmapBuffer, target)
            view = memoryview((ctypes.c_ubyte * buffer.size).from_address(address)).cast("B")
        try:
            yield {argument: view[offset:] for argument, offset in offsets.items()}
        except ValueError as short:
            reason = str(short).removeprefix(f"{call.name}: ")
            raise invalid_operation(f"buffer {name} is too small: {reason}") from None


def _check_readable(guest: Guest, kind: Kind) -> None:
    """Raise Unsupported wherever glReadPixels would fail or change the values."""
    host, target = guest.host, gl.GL_READ_FRAMEBUFFER
    point = gl.GL_DEPTH_ATTACHMENT if kind is Kind.DEPTH else host.integer(gl.GL_READ_BUFFER)
    if point == gl.GL_NONE or host.glCheckFramebufferStatus(target) != gl.GL_FRAMEBUFFER_COMPLETE:
        raise Unsupported
    name = host.integer(gl.GL_READ_FRAMEBUFFER_BINDING)
    if not name and kind is not Kind.DEPTH:
        return

    def attachment(pname: int) -> int:
        where = point if name else gl.GL_DEPTH
        return host.ask("glGetFramebufferAttachmentParameteriv", target, where, pname)

    if attachment(gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == gl.GL_NONE:
        raise Unsupported
    if name:
        # Sample counts can be asked only of the draw framebuffer.
        draw = gl.GL_DRAW_FRAMEBUFFER, gl.GL_DRAW_FRAMEBUFFER_BINDING
        with host.bound(host.glBindFramebuffer, *draw, name):
            multisampled = host.integer(gl.GL_SAMPLE_BUFFERS)
        components = attachment(gl.GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
        colors = kind is Kind.DEPTH or attachment(gl.GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE)
        if multisampled or components != gl.GL_UNSIGNED_NORMALIZED or not colors:
            raise Unsupported


def load_read_rectangle(guest: Guest, call: Call, kind: Kind) -> dict[str, int]:
    """Make what the call reads our window's contents. Returns the call's new coordinates."""
    state, args = guest.state, call.args
    width, height = args["width"], args.get("height", 1) * state.read_row_step
    if max(width, height) > guest.driver.backend.limits.size:
        raise Unsupported
    _check_readable(guest, kind)
    depth = kind is Kind.DEPTH
    # A size that is not positive still needs a window, so that our own checks can refuse it.
    pixels = np.zeros(
        (max(height, 1), max(width, 1), 1 if depth else 4), np.uint32 if depth else np.uint16
    )
    with host_modes(guest, "pack"):
        guest.host.glReadPixels(
            *(args["x"], args["y"], *pixels.shape[1::-1]),
            *(
                (gl.GL_DEPTH_COMPONENT, gl.GL_UNSIGNED_INT)
                if depth
                else (gl.GL_RGBA, gl.GL_UNSIGNED_SHORT)
            ),
            pixels.ctypes.data,
        )
    state.window_surfaces = {
        gl.GL_DEPTH if depth else gl.GL_BACK: window.surface_of(guest.driver, pixels)
    }
    return {"x": 0, "y": 0}
