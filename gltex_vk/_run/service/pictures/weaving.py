"""Pairing the snapshots of video fields, which may come many replies apart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .snapshot import Snapshot

_MOST_WAITING = 16


class Field(NamedTuple):
    snapshot: Snapshot
    corner: tuple[int, int, int]

    def completes(self, other: "Field") -> bool:
        (x, y, z), (other_x, other_y, other_z) = self.corner, other.corner
        mine, theirs = self.snapshot, other.snapshot
        is_alike = (mine.layout, mine.size[::2]) == (theirs.layout, theirs.size[::2])
        return is_alike and (x, z) == (other_x, other_z) and abs(y - other_y) == 1


def _woven(*fields: Field) -> Snapshot:
    """The rows between those of a lone field are zero."""
    first = fields[0].snapshot
    parts = [field.snapshot.rows for field in sorted(fields, key=lambda field: field.corner)]
    height = max(start + 2 * rows.shape[1] - 1 for start, rows in enumerate(parts))
    frame = np.zeros((first.rows.shape[0], height, first.rows.shape[2]), np.uint8)
    for start, rows in enumerate(parts):
        frame[:, start : start + 2 * rows.shape[1] : 2] = rows
    label = first.label._replace(part="frame" if len(fields) == 2 else "field")
    return first._replace(label=label, rows=frame)


class Weaver:
    def __init__(self) -> None:
        self._waiting: dict[object, Field] = {}

    def add(self, image: object, field: Field) -> Iterator[Snapshot]:
        """`image` tells apart the levels that fields go into. Yields what is now finished."""
        earlier = self._waiting.pop(image, None)
        if earlier and field.completes(earlier):
            yield _woven(earlier, field)
            return
        if len(self._waiting) == _MOST_WAITING:
            earlier = self._waiting.pop(next(iter(self._waiting)))
        # A copy, so that it does not keep all of its reply's data alive.
        kept = field.snapshot._replace(rows=field.snapshot.rows.copy())
        self._waiting[image] = field._replace(snapshot=kept)
        if earlier:
            yield _woven(earlier)

    def finish(self) -> Iterator[Snapshot]:
        waiting, self._waiting = self._waiting, {}
        return map(_woven, waiting.values())
