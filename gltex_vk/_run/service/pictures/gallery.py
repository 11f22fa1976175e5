"""The distinct pictures of a whole run. The launcher learns of each from a line of JSON."""

import contextlib
import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...interface.board import PICTURES_NAME
from ...settings import MOST_PICTURE_BYTES, MOST_PICTURES, Settings
from .snapshot import Snapshot
from .weaving import Field, Weaver

_MOST_REMEMBERED = 1 << 16


def _digest(shape: object, data: bytes | memoryview) -> str:
    digest = hashlib.sha256(repr(shape).encode())
    digest.update(data)
    return digest.hexdigest()


class Gallery:
    def __init__(self, settings: Settings, show_progress: Callable[[], None]) -> None:
        self.is_open = settings.wants_pictures  # while it is not, nothing is copied for it
        self._settings, self._show_progress = settings, show_progress
        self._weaver = Weaver()
        self._seen_snapshots: set[str] = set()  # which saves converting the same texels again
        self._pictures: set[str] = set()
        self._bytes = 0

    def add(self, snapshot: Snapshot) -> None:
        if not self.is_open:
            return
        self._show_progress()
        try:
            self._add_if_new(snapshot)
        except OSError as error:
            self.close(f"{self._settings.dump_textures} cannot be written: {error.strerror}")

    def add_field(self, image: object, field: Field) -> None:
        for snapshot in self._weaver.add(image, field):
            self.add(snapshot)

    def finish(self) -> None:
        with contextlib.suppress(MemoryError):
            for snapshot in self._weaver.finish():
                self.add(snapshot)

    def close(self, reason: str) -> None:
        self.is_open = False
        self._record({"stopped": reason})

    def _add_if_new(self, snapshot: Snapshot) -> None:
        shape = snapshot.size, snapshot.layout, snapshot.format
        if (seen := _digest(shape, snapshot.rows.tobytes())) in self._seen_snapshots:
            return
        if len(self._seen_snapshots) == _MOST_REMEMBERED:
            self._seen_snapshots.clear()
        self._seen_snapshots.add(seen)
        pixels = snapshot.pixels(16 if max(snapshot.format.bits) > 8 else 8)
        if (digest := _digest((snapshot.size, pixels.shape), pixels.data)) in self._pictures:
            return
        self._bytes += pixels.nbytes
        if len(self._pictures) == MOST_PICTURES:
            self.close(f"the limit of {MOST_PICTURES} was reached")
        elif self._bytes > MOST_PICTURE_BYTES:
            self.close(f"the limit of {MOST_PICTURE_BYTES >> 30} GiB of texels was reached")
        else:
            self._pictures.add(digest)
            self._keep(snapshot, pixels, digest)

    def _keep(self, snapshot: Snapshot, pixels: Any, digest: str) -> None:
        from . import files  # its imports would delay every run's first call

        label, (width, height, depth) = snapshot.label, snapshot.size
        record = label._asdict() | {"size": snapshot.size, "file": None}
        if directory := self._settings.dump_textures:
            size = f"{width}x{height}" + f"x{depth}" * (depth > 1)
            stem = f"{len(self._pictures):03}-texture{label.texture}-{size}-{digest[:8]}"
            encoded = files.encode(pixels, self._show_progress)
            record["file"] = files.save_new(Path(directory), stem, encoded)
        if self._settings.wants_page:
            if depth > 1 or pixels.itemsize > 1:
                pixels = snapshot._replace(rows=snapshot.rows[depth // 2, None]).pixels(8)
            record["thumbnail"] = files.thumbnail(pixels)
        self._record(record)

    def _record(self, record: dict[str, Any]) -> None:
        # A full disk costs the report a picture, and the program nothing.
        path = Path(self._settings.directory, PICTURES_NAME)
        with contextlib.suppress(OSError), path.open("a") as file:
            file.write(json.dumps(record) + "\n")
