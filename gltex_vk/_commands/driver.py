"""A context's state and back end together, and which of them is current on a thread."""

import math
import os
import sys
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .._errors import ContextError, PerformanceWarning
from .._spec import enums as gl
from .._spec.pixel_formats import Kind
from .._state.names import Names
from .._state.pixel_path import PixelPath, pixel_path
from .._state.state import State
from .._state.textures import Level
from .._transfer.description import Transfer
from .._transfer.operations import MINMAX_BYTES, TALLY_BYTES
from .._transfer.resources import Buffer, Image

if TYPE_CHECKING:
    from .._vulkan.backend import Backend

DisplayList = list[Callable[[], object]]
_MAX_PLANS = 512
# FLT_MAX and -FLT_MAX, as Encoding.SORTABLE_FLOAT.
_EMPTY_MINMAX = b"\xff\xff\x7f\xff" * 4 + b"\x00\x00\x80\x00" * 4


class Driver:
    def __init__(self, state: State, backend: "Backend", *, records_errors: bool) -> None:
        self.state = state
        self.backend = backend
        self.records_errors = records_errors
        self.error = gl.GL_NO_ERROR
        self.process = os.getpid()
        self.thread: threading.Thread | None = None  # on which it is current
        self.closed = False

        self.lists: Names[DisplayList] = Names()
        self.list_depth = 0
        self.compiling: tuple[int, int, DisplayList] | None = None  # name, mode, calls
        self.in_primitive = False
        self.profiler: Callable[[str, Callable[[], Any]], Any] | None = None

        # What validation derived from pixel state. Any call that may change it clears them.
        self.plans: dict[object, Any] = {}
        self._advice_given: set[str] = set()

    def remember(self, key: object, plan: Any) -> None:
        if len(self.plans) >= _MAX_PLANS:
            self.plans.clear()
        self.plans[key] = plan

    def pixel_path(self, source: Kind, target: Kind, dimensions: int) -> PixelPath:
        key = (source, target, dimensions)
        path: PixelPath | None = self.plans.get(key)
        if path is None:
            if {gl.GL_HISTOGRAM, gl.GL_MINMAX} & self.state.enabled:
                self.tally()
            path = pixel_path(self.state, *key)
            self.remember(key, path)
        return path

    def tally(self) -> Buffer:
        if self.state.tally is None:
            self.state.tally = self.backend.new_buffer(TALLY_BYTES)
            self.reset_statistic(gl.GL_MINMAX)
        return self.state.tally

    def reset_statistic(self, target: int, channels: str = "RGBA") -> None:
        is_minmax = target == gl.GL_MINMAX
        start = 0 if is_minmax else MINMAX_BYTES
        fresh = bytearray(_EMPTY_MINMAX if is_minmax else TALLY_BYTES - MINMAX_BYTES)
        if kept := [index for index, name in enumerate("RGBA") if name not in channels]:
            old = bytearray(len(fresh))
            self.backend.read_buffer(self.tally(), start, memoryview(old))
            for index in kept:
                memoryview(fresh).cast("I")[index::4] = memoryview(old).cast("I")[index::4]
        self.backend.write_buffer(self.tally(), start, memoryview(fresh))

    def new_image(self, level: Level) -> Image:
        return self.backend.new_image(level.format.layout, *level.image_size)

    def upload(self, transfer: Transfer) -> str:
        path, counters = self.backend.run(transfer), self.backend.counters
        counters.uploads[path] += 1
        row_bytes = transfer.source.layout.row_bytes(transfer.width)
        counters.bytes_uploaded += row_bytes * transfer.height * transfer.depth
        return path

    def download(self, transfer: Transfer, packed_size: tuple[int, ...]) -> None:
        counters = self.backend.counters
        counters.downloads[self.backend.run(transfer)] += 1
        if transfer.target:
            counters.bytes_downloaded += math.prod(packed_size) * transfer.target.layout.bits // 8

    def record_error(self, code: int) -> None:
        self.error = self.error or code

    def advise(self, advice: str | None) -> None:
        if advice and advice not in self._advice_given:
            self._advice_given.add(advice)
            warnings.warn(advice, PerformanceWarning, stacklevel=_caller_level())


def _caller_level() -> int:
    """The stack level of the first frame outside this package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("gltex_vk."):
        frame, level = frame.f_back, level + 1
    return level


class _Thread(threading.local):
    driver: Driver | None = None
    reason = "no context is current on this thread; use `with gltex_vk.Context():`"


this_thread = _Thread()


def current() -> Driver:
    driver = this_thread.driver
    if driver is None:
        raise ContextError(this_thread.reason)
    return driver


def _forget_after_fork() -> None:
    if this_thread.driver is not None:
        this_thread.driver = None
        this_thread.reason = "a context does not survive fork(); create a new one in this process"


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
