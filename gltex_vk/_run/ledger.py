"""Named counters that the service keeps in files, so that the report survives its death.

Keys go to one file, a line each, with their first caller. Their counts are the slots of a second,
mapped file.
"""

import json
import mmap
import os
from array import array
from collections import Counter

from .interface.board import LEDGER_COUNTS_NAME, LEDGER_KEYS_NAME

_SLOTS = 4096
Key = tuple[str, ...]


class Ledger:
    def __init__(self, directory: str) -> None:
        self._slots: dict[Key, int] = {}
        self._keys_path = os.path.join(directory, LEDGER_KEYS_NAME)
        with open(os.path.join(directory, LEDGER_COUNTS_NAME), "r+b") as file:
            file.truncate(8 * _SLOTS)
            self._counts = memoryview(mmap.mmap(file.fileno(), 0)).cast("q")

    def add(self, *key: str, amount: int = 1, caller: int = 0) -> None:
        # An error's reason holds values, so reasons alone could fill every slot.
        if key[0] == "errors" and key not in self._slots and len(self._slots) >= _SLOTS // 4:
            key = (*key[:-1], "other reasons, too many to list")
        if key not in self._slots:
            if len(self._slots) == _SLOTS:
                return
            try:
                with open(self._keys_path, "a") as keys:
                    keys.write(json.dumps([key, caller]) + "\n")
            except OSError:  # a full disk costs the report a line, and the program nothing
                return
            self._slots[key] = len(self._slots)
        self._counts[self._slots[key]] += amount


def first_callers(keys: bytes) -> dict[Key, int]:
    """From that file's contents. A line that is still being written is left out."""
    return {tuple(key): caller for key, caller in map(json.loads, keys.split(b"\n")[:-1])}


def totals(keys: bytes, counts: bytes) -> Counter[Key]:
    """Without a key whose first count is yet to come."""
    return +Counter(dict(zip(first_callers(keys), array("q", counts), strict=False)))
