"""Each feature, error and unimplemented name of a run: how often, who first, and what to do."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ..interface import board
from ..ledger import Key
from . import advice


class Finding(NamedTuple):
    kind: str  # "feature", "unimplemented" or "error"
    name: str  # for an error, the GL call
    times: int
    caller: int  # its number on the board, or 0
    advice: str
    error: str | None = None
    reason: str | None = None


def _first_caller(contents: bytes, cell: int) -> int:
    start = board.FIRST_CALLERS + 4 * cell
    return memoryview(contents[start : start + 4] or bytes(4)).cast("I")[0]


def _layer_features(cells: memoryview) -> dict[int, str]:
    """Their names, by their cells."""
    names = dict(enumerate((row.value for row in board.Feature), board.FIRST_FEATURE))
    if any(cells[board.FIRST_CAPABILITY : board.FIRST_FUNCTION]):
        from ..._spec.names import enum_name  # slow to import, so only where it is needed
        from ..interface.owned import CAPABILITIES

        names.update(enumerate(map(enum_name, CAPABILITIES), board.FIRST_CAPABILITY))
    return names


def _unimplemented(contents: bytes) -> Iterator[Finding]:
    cells = board.cells(contents)
    if not any(cells[board.FIRST_UNIMPLEMENTED :]):
        return
    from ..interface.unimplemented import NAMES

    for cell, row in enumerate(NAMES, board.FIRST_UNIMPLEMENTED):
        if cells[cell]:
            what_to_do = advice.for_unimplemented(row.name, row.extensions)
            caller = _first_caller(contents, cell)
            yield Finding("unimplemented", row.name, cells[cell], caller, what_to_do)


def find(contents: bytes, totals: Counter[Key], callers: dict[Key, int]) -> list[Finding]:
    """From the board's contents and the ledger. The most frequent features and errors lead."""
    cells = board.cells(contents)
    used = [
        (name, cells[cell], _first_caller(contents, cell))
        for cell, name in _layer_features(cells).items()
        if cells[cell]
    ]
    used += [(key[1], count, callers[key]) for key, count in totals.items() if key[0] == "features"]
    features = [
        Finding("feature", name, count, caller, advice.REPLACEMENTS[name])
        for name, count, caller in sorted(used, key=lambda use: (-use[1], use[0]))
    ]
    errors = [
        Finding("error", key[1], count, callers[key], advice.for_error(*key[2:]), *key[2:])
        for key, count in totals.most_common()
        if key[0] == "errors"
    ]
    return [*features, *sorted(_unimplemented(contents)), *errors]
