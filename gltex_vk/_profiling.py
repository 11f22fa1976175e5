"""Per-call measurements, and their export as a trace."""

import json
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ._commands.driver import Driver

if TYPE_CHECKING:
    from ._vulkan.core.timestamps import Stopwatch

_TRACE_VERSION = 1
_HOST, _DEVICE = 1, 2


@dataclass(frozen=True)
class Call:
    """One GL call. Times are nanoseconds from the start of profiling."""

    name: str
    path: str | None  # "copy", "compute" or "convolve", if it moved pixels
    bytes: int
    host_start_ns: int
    host_ns: int
    # Start and length of each stretch of device work; None if the device has no clock.
    device_spans: tuple[tuple[int, int], ...] | None

    @property
    def device_ns(self) -> int | None:
        """Time that the device worked on the call, without any spent waiting for the host."""
        spans = self.device_spans
        return None if spans is None else sum(length for _, length in spans)


class Profile:
    """The calls made inside `with context.profiling()`. They are listed once it ends."""

    def __init__(self, device_name: str, is_software: bool) -> None:
        self.device_name = device_name
        self.is_software = is_software
        self.calls: list[Call] = []

    def trace(self) -> dict[str, Any]:
        """In the Trace Event format, which Perfetto and chrome://tracing open."""
        device = f"{'software device' if self.is_software else 'GPU'}: {self.device_name}"
        events: list[dict[str, Any]] = [
            {"ph": "M", "pid": 1, "tid": track, "name": "thread_name", "args": {"name": name}}
            for track, name in ((_HOST, "host"), (_DEVICE, device))
        ]
        for call in self.calls:
            spans = [(_HOST, call.host_start_ns, call.host_ns)]
            spans += [(_DEVICE, *span) for span in call.device_spans or ()]
            common = {"ph": "X", "pid": 1, "name": call.name}
            details = {"path": call.path, "bytes": call.bytes}
            events += [
                common | {"tid": track, "ts": start / 1000, "dur": length / 1000, "args": details}
                for track, start, length in spans
            ]
        return {"version": _TRACE_VERSION, "traceEvents": events}

    def save_trace(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_text(json.dumps(self.trace()))


class _Pending(NamedTuple):
    name: str
    path: str | None
    bytes: int
    host_start_ns: int
    host_ns: int
    stopwatch: "Stopwatch | None"


class Profiler:
    """Stands between entry points and their bodies while it is the driver's profiler."""

    def __init__(self, driver: Driver) -> None:
        self._backend = backend = driver.backend
        self._pending: list[_Pending] = []
        # The two clocks are lined up here, to within one wait for the device.
        self._device_zero = backend.now() if backend.timestamp_bits else None
        self._host_zero = time.perf_counter_ns()

    def __call__(self, name: str, run: Callable[[], Any]) -> Any:
        if name.startswith("glCallList"):  # the calls in the list are measured one by one
            return run()
        with self.measuring(name):
            return run()

    @contextmanager
    def measuring(self, name: str) -> Iterator[None]:
        counters = self._backend.counters
        paths = counters.uploads + counters.downloads
        moved = counters.bytes_uploaded + counters.bytes_downloaded
        self._backend.start_stopwatch()
        start = time.perf_counter_ns()
        try:
            yield
        finally:
            stopwatch = self._backend.stop_stopwatch()
            took = time.perf_counter_ns() - start
            path = next(iter(counters.uploads + counters.downloads - paths), None)
            moved = counters.bytes_uploaded + counters.bytes_downloaded - moved
            self._pending.append(
                _Pending(name, path, moved, start - self._host_zero, took, stopwatch)
            )

    def collect(self) -> list[Call]:
        """Wait for the device, and hand over the calls measured since the last time."""
        self._backend.finish()
        pending, self._pending, zero = self._pending, [], self._device_zero
        calls = []
        for call in pending:
            spans = tuple(
                (start.nanoseconds_since(zero), end.nanoseconds_since(start))
                for start, end in (call.stopwatch.laps if call.stopwatch else ())
            )
            calls.append(Call(*call[:5], spans if zero else None))
        return calls
