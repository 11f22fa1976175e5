"""Named counters in files, which a process's crash or _exit cannot lose."""

import contextlib
import json
import mmap
import os
import tempfile
from array import array
from collections import Counter
from pathlib import Path

_SLOTS = 4096
Key = tuple[str, ...]


class Ledger:
    """Keys go to one file, a line each. Their counts are slots of a second, mapped file."""

    def __init__(self, directory: str) -> None:
        self._slots: dict[Key, int] = {}
        self._counts: memoryview | None = None
        # A process that outlives `gltex-vk run` finds no directory, and counts nothing.
        with contextlib.suppress(OSError):
            descriptor, name = tempfile.mkstemp(".ledger", dir=directory)
            with open(descriptor, "r+b") as file:
                file.truncate(8 * _SLOTS)
                self._counts = memoryview(mmap.mmap(descriptor, 0)).cast("q")
            self._keys = Path(name).with_suffix(".keys")

    def add(self, *key: str, amount: int = 1) -> None:
        if self._counts is None:
            return
        if key not in self._slots:
            # Error messages hold values, so they alone could fill every slot.
            if len(self._slots) >= (_SLOTS // 4 if key[0] == "errors" else _SLOTS):
                return
            self._slots[key] = len(self._slots)
            with contextlib.suppress(OSError), self._keys.open("a") as keys:
                keys.write(json.dumps(key) + os.linesep)
        self._counts[self._slots[key]] += amount


def read_all(directory: str) -> Counter[Key]:
    totals: Counter[Key] = Counter()
    for keys in Path(directory).glob("*.keys"):
        counts = array("q", keys.with_suffix(".ledger").read_bytes())
        for line, count in zip(keys.read_text().splitlines(), counts, strict=False):
            totals[tuple(json.loads(line))] += count
    return totals
