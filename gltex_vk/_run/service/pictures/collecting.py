"""Taking snapshots of what one context converts. Only level 0 is taken, as mipmaps repeat it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary, WeakSet

import numpy as np

from ...._spec.internal_formats import InternalFormat
from ...._spec.names import enum_name
from ...._state.textures import Level, Size, Texture
from ...._transfer.description import Memory, Texels, Transfer
from ...interface.protocol import FIRST_PRIVATE_NAME, PRIVATE_NAME_COUNT, Circumstances
from ..conversions import Conversions, Place, transit_for
from .gallery import Gallery
from .snapshot import Label, Snapshot
from .weaving import Field

if TYPE_CHECKING:
    from ...._vulkan.backend import Backend


class Converted(NamedTuple):
    """Texels on their way to the system's GL."""

    place: Place
    size: Size
    format: InternalFormat
    part: str = "image"
    row_step: int = 1  # of the rows at `place`
    field_corner: Size | None = None  # if they are one field of a frame


class Collector:
    def __init__(self, gallery: Gallery, backend: "Backend") -> None:
        self._gallery, self._backend = gallery, backend
        self._loaders: WeakKeyDictionary[Texture, int] = WeakKeyDictionary()
        self._scratch: WeakSet[Texture] = WeakSet()
        self._pending: list[tuple[Texture, Label, Converted]] = []

    def note_loader(self, texture: Texture, about: Circumstances) -> None:
        """A paletted texture gets its colours long after the call that loads it."""
        self._loaders[texture] = about.caller
        if about.is_scratch:
            self._scratch.add(texture)

    def _label(self, texture: Texture, face: int, level: Level, part: str) -> Label:
        target = texture.target.faces[face] if texture.target.faces else texture.target.enum
        names = enum_name(target), part, enum_name(level.requested)
        # To the program, the default texture of a target that we add is texture 0.
        name = 0 if texture.name - FIRST_PRIVATE_NAME in range(PRIVATE_NAME_COUNT) else texture.name
        return Label(name, *names, self._loaders.get(texture, 0))

    @contextmanager
    def _unless_out_of_memory(self) -> Iterator[None]:
        """The program's call must not fail for the sake of a picture."""
        try:
            yield
        except MemoryError:
            self._gallery.close("there was no memory for the next")

    def add(
        self, texture: Texture, key: tuple[int, int], level: Level, converted: Converted
    ) -> None:
        """They are read by `take_pending`, so that small conversions still share a dispatch."""
        if key[1] == 0 and min(converted.size) > 0 and texture not in self._scratch:
            label = self._label(texture, key[0], level, converted.part)
            self._pending.append((texture, label, converted))

    def take_pending(self, conversions: Conversions) -> None:
        if not self._pending:
            return
        pending, self._pending = self._pending, []
        with self._unless_out_of_memory():
            in_reply, in_buffer = conversions.read_back()
            for texture, label, (place, size, format, _, row_step, corner) in pending:
                layout, (width, height, depth) = transit_for(format).layout, size
                pitch, store = layout.row_bytes(width), in_buffer if place.buffer else in_reply
                memory = Memory(store, layout, place.offset, pitch, pitch * height)
                rows = memory.as_array(width, height, depth)[:, ::row_step]
                snapshot = Snapshot(label, format, layout, rows, self._backend)
                if corner:
                    self._gallery.add_field((id(texture), label.target), Field(snapshot, corner))
                else:
                    self._gallery.add(snapshot)

    def take_held(self, conversions: Conversions, texture: Texture, key: tuple[int, int]) -> None:
        """All of a level that the service keeps on the device."""
        level = texture.levels.get(key)
        if key[1] != 0 or level is None or level.image is None:
            return
        self.take_pending(conversions)  # to keep the program's order
        layout, (width, height, depth) = level.image.layout, level.image_size
        with self._unless_out_of_memory():
            rows = np.empty((depth, height, layout.row_bytes(width)), np.uint8)
            target = Memory(rows.data.cast("B"), layout, 0, rows.strides[1], rows.strides[0])
            self._backend.run(Transfer(Texels(level.image, layout), target, width, height, depth))
            label = self._label(texture, key[0], level, "image")
            self._gallery.add(Snapshot(label, level.format, layout, rows, self._backend))
