"""What serves all the programs of a run: the settings, the devices, and the report's counters."""

import contextlib
import mmap
import os
from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..._errors import DeviceError
from ..interface import board
from ..ledger import Ledger
from ..settings import Settings
from .pictures.gallery import Gallery

if TYPE_CHECKING:
    from ..._vulkan.backend import Backend
    from ..._vulkan.core.timestamps import Stopwatch


class Shared:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.ledger = Ledger(settings.directory)
        self.gallery = Gallery(settings, self.show_progress)
        self.warnings: set[str] = set()
        with open(os.path.join(settings.directory, board.FILE_NAME), "r+b") as file:
            self._cells = board.cells(memoryview(mmap.mmap(file.fileno(), 0)))
        self._backends: dict[int, Backend] = {}
        self._stopwatches: deque[tuple[str, Stopwatch]] = deque()

    def show_progress(self) -> None:
        """A layer that waits for us takes a counter that stands still for a hang."""
        self._cells[board.Cell.PROGRESS] += 1

    def backend(self, uuid: bytes | None = None) -> "Backend":
        """The device that the user named, or else the one that the system's GL is on."""
        # Imported late, so that a missing Vulkan loader is reported as any other fault is.
        from ..._vulkan import backend
        from ..._vulkan.core.instance import choose_adapter, instance

        # An instance for windows may list the devices in another order, and `info` shows that one.
        is_named = self.settings.device is not None or bool(os.environ.get("GLTEX_VK_DEVICE"))
        adapters = instance(for_windows=is_named).adapters()
        index = choose_adapter(adapters, self.settings.device, uuid).index
        if index not in self._backends:
            self._backends[index] = backend.Backend(index)
        return self._backends[index]

    @contextlib.contextmanager
    def measuring(self, backend: "Backend", call: str) -> Iterator[None]:
        """Count the bytes that the device moves meanwhile, and for a report time it too."""
        counters, timed = backend.counters, self.settings.report is not None
        before = counters.bytes_uploaded + counters.bytes_downloaded
        if timed:
            backend.start_stopwatch()
        try:
            yield
        finally:
            if timed and (stopwatch := backend.stop_stopwatch()):
                self._stopwatches.append((call, stopwatch))
            if moved := counters.bytes_uploaded + counters.bytes_downloaded - before:
                self.ledger.add("bytes", call, amount=moved)

    def collect_times(self) -> None:
        while self._stopwatches and (time := self._stopwatches[0][1].nanoseconds()) is not None:
            self.ledger.add("device_ns", self._stopwatches.popleft()[0], amount=time)

    def finish(self) -> None:
        """Wait for the devices, so that the report is whole and what was dropped is freed."""
        with contextlib.suppress(DeviceError):
            for backend in self._backends.values():
                backend.finish()
            self.collect_times()

    def close(self) -> None:
        with contextlib.suppress(DeviceError):
            self.gallery.finish()
        for backend in self._backends.values():
            backend.close()
