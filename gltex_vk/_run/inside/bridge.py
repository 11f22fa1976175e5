"""Where the preloaded library enters Python."""

import contextlib
import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from typing import Any

from ..._commands.driver import this_thread
from ..._profiling import Profiler
from ..._spec import enums as gl
from ..._state import attributes
from ..._vulkan.backend import Backend
from ..build import LIBRARY_NAME
from ..entry_points import ENTRIES, Route
from ..ledger import Ledger
from ..settings import Settings
from .calls import FORWARD, Call
from .dispatch import dispatch, routes_wanted
from .guest import Guest, ShareGroup
from .host import Host

_FORWARD, _EMULATED, _ALREADY_FORWARDED = 0, 1, 2
_HANDLER = ctypes.CFUNCTYPE(
    ctypes.c_int, ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int64)
)
_ALWAYS_OPEN = {Route.OURS, Route.AWAKE, Route.PIXELS}
_MOVES_PIXELS = ("upload", "get_tex_image", "read_pixels", "draw_pixels", "ours", "call_lists")


class Bridge:
    """One device serves all the program's contexts, and one call at a time."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._shim = ctypes.CDLL(LIBRARY_NAME, os.RTLD_NOLOAD)
        self._shim.gltex_vk_early_pushes.restype = ctypes.POINTER(ctypes.c_uint32)
        self._routes = (ctypes.c_uint8 * len(Route)).in_dll(self._shim, "gltex_vk_routes")
        self._host = Host(self._shim)
        self._ledger = Ledger(settings.directory)
        self._lock = threading.Lock()
        self._backend: Backend | None = None
        self._profiler: Profiler | None = None
        self._guests: dict[tuple[int, int], Guest | None] = {}
        # Kept, as a context that we have not met may share one.
        self._groups: set[ShareGroup] = set()
        self._warned: set[str] = set()
        self._failed = False
        self._handler = _HANDLER(self._enter)
        address = ctypes.cast(self._handler, ctypes.c_void_p).value
        ctypes.c_void_p.in_dll(self._shim, "gltex_vk_handler").value = address

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self._ledger.add("warnings", message)
            os.write(2, f"gltex-vk: {message}\n".encode(errors="replace"))

    def _enter(self, index: int, arguments: int, result: Any) -> int:
        """A negative answer, -1 less the usual one, tells the library never to call again."""
        call, outer = Call(ENTRIES[index], {}, self._host), this_thread.driver
        with self._lock:
            try:
                if self._failed:
                    return _FORWARD
                call = Call.decode(call.entry, arguments, self._host)
                value = self._handle(call)
                if value is FORWARD:
                    return _FORWARD
                result[0] = int(value) if call.entry.result != "v" and value else 0
                return _ALREADY_FORWARDED if call.forwarded else _EMULATED
            except BaseException as fault:
                self._give_up(call, fault)
                return -1 - (_ALREADY_FORWARDED if call.forwarded else _FORWARD)
            finally:
                this_thread.driver = outer

    def _give_up(self, call: Call, fault: BaseException) -> None:
        self._failed = True
        reason = " ".join(str(fault).split()) or type(fault).__name__
        self._warn(
            f"{call.name} failed on our side ({reason}); all calls now go to the system's GL"
        )
        if guest := self._guests.get(self._host.current_context() or (0, 0)):
            with contextlib.suppress(Exception):
                guest.after_drawing.close()

    def _handle(self, call: Call) -> Any:
        value = FORWARD
        if call.entry.handler == "forget_context":
            display, context = call.args["display"], call.args.get("context")
            for key in [
                key for key in self._guests if key[0] == display and context in (None, key[1])
            ]:
                del self._guests[key]
        elif guest := self._current_guest():
            with self._timed(guest, call):
                value = dispatch(guest, call)
        guests = filter(None, self._guests.values())
        wanted = _ALWAYS_OPEN.union(*map(routes_wanted, guests))
        if any(group.essential_lists for group in self._groups):
            wanted.add(Route.LISTS)
        self._routes[:] = [route in wanted for route in Route]
        return value

    def _current_guest(self) -> Guest | None:
        key = self._host.current_context()
        if key and key not in self._guests:
            if self._host.in_primitive:  # where the host answers nothing; the next call tries again
                return None
            self._guests[key] = self._new_guest()
        return self._guests[key] if key else None

    def _new_guest(self) -> Guest | None:
        version = self._host.version()
        if version.es or version.number < (3, 0):
            self._warn("calls in OpenGL ES contexts, or below GL 3.0, all go to the system's GL")
            return None
        if self._backend is None:
            self._backend = Backend(self._settings.device)
            self._ledger.add("device", self._backend.adapter.name, self._backend.adapter.kind)
        group = ShareGroup.of_current_context(self._host, self._groups)
        self._groups.add(group)
        guest = Guest(
            self._host, version, self._backend, group, self._settings, self._ledger, self._warn
        )
        if not version.core:
            self._catch_up_on_pushes(guest)
        return guest

    def _catch_up_on_pushes(self, guest: Guest) -> None:
        """What was pushed before we woke saved our state as it still is: at its defaults."""
        state = guest.state
        stacks = (
            (state.attribute_stack, attributes.save_server, gl.GL_ATTRIB_STACK_DEPTH),
            (state.client_attribute_stack, attributes.save_client, gl.GL_CLIENT_ATTRIB_STACK_DEPTH),
        )
        for index, (stack, save, depth_query) in enumerate(stacks):
            noted, depth = self._shim.gltex_vk_early_pushes(index), self._host.integer(depth_query)
            masks = [gl.GL_ALL_ATTRIB_BITS] * depth + noted[1 : 1 + noted[0]]
            stack += [save(state, mask) for mask in masks[len(masks) - depth :]]

    @contextlib.contextmanager
    def _timed(self, guest: Guest, call: Call) -> Iterator[None]:
        if call.entry.handler not in _MOVES_PIXELS:
            yield
            return
        self._profiler = self._profiler or Profiler(guest.driver)
        with self._profiler.measuring(call.name):
            yield
        for measured in self._profiler.collect():
            if measured.bytes:
                self._ledger.add("bytes", call.name, amount=measured.bytes)
                if measured.device_ns is not None:
                    self._ledger.add("device_ns", call.name, amount=measured.device_ns)


def start(settings: str) -> None:
    # Kept where the interpreter's own shutdown, in a program that is Python, drops it last.
    sys.__dict__["_gltex_vk_bridge"] = Bridge(Settings.from_json(settings))
