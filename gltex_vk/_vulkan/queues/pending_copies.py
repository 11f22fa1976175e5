"""A queue of copies between images.

A copy that a later one overwrites is dropped. The rest go in waves, within which no two overlap,
with one command for each pair of images.
"""

from collections import defaultdict
from typing import cast

from ..._transfer.resources import Image
from ..._transfer.uploader import Corner, Place
from ..recording.batches import Batches
from ..recording.copies import Copies
from ..storage.handles import DeviceImage
from .waves import in_waves

_MAX_COPIES = 256


class PendingCopies:
    """No image is both read and written here, so only the order of the writes matters."""

    def __init__(self, batches: Batches, copies: Copies) -> None:
        self._batches, self._copies = batches, copies
        self._targets: dict[DeviceImage, dict[Place, tuple[DeviceImage, Corner]]] = {}
        self._sources: set[Image] = set()
        self._count = 0
        self._recorder = self._record

    def add(self, source: Image, corner: Corner, target: Image, place: Place) -> None:
        """Queue a rectangle between two different images whose texels have the same bits."""
        batches, read, written = self._batches, cast(DeviceImage, source), cast(DeviceImage, target)
        if (
            batches.deferred is not self._recorder
            or read in self._targets
            or written in self._sources
            or self._count == _MAX_COPIES
        ):
            batches.record_deferred()
        batches.open()
        pixels = place[3] * place[4]
        if pixels == written.width * written.height * written.depth:
            written.needs_clearing = False
        copies = self._targets.setdefault(written, {})
        is_new = copies.pop(place, None) is None
        copies[place] = read, corner
        self._sources.add(read)
        written.writes += 1
        batches.deferred = self._recorder
        if is_new:
            self._count += 1
            batches.account(4 * pixels)

    def _record(self) -> None:
        targets, self._targets, self._sources, self._count = self._targets, {}, set(), 0
        for target, copies in targets.items():
            for wave in in_waves(copies):
                by_source = defaultdict(list)
                for place in wave:
                    source, corner = copies[place]
                    by_source[source].append((corner, place[:3], (*place[3:5], 1)))
                for source, boxes in by_source.items():
                    self._copies.between_images(source, target, boxes)
