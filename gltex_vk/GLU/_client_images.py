"""Images in the program's memory as GLU sees them: elements, whose meaning does not matter."""

from typing import Any, NamedTuple, Self

import numpy as np

from .._commands import client_memory
from .._spec.pixel_formats import Conventions
from .._state.pixel_store import PixelStore, Rows
from .._state.state import State
from .._transfer.description import Memory
from .._transfer.layout import ABSENT, RGBA32F, Encoding, Layout, Model, plain_layout
from .._transfer.operations import Operations, ScaleBias
from .._transfer.resources import Buffer
from .._validation.pixels import check_format_and_type, check_rows
from ._codes import check_as_glu

_INDICES_AS_FRACTIONS = {Encoding.UINT: Encoding.UNORM, Encoding.SINT: Encoding.SNORM}


def check_pixels(state: State, format: int, type: int, *, packing: bool = False) -> None:
    check_as_glu(
        check_format_and_type, state, format, state.conventions.meant_type(type), packing=packing
    )


class Arrangement(NamedTuple):
    """How an image lies in memory. `size` has as many entries as the call has dimensions."""

    store: PixelStore
    format: int
    type: int
    size: tuple[int, ...]
    conventions: Conventions
    packing: bool

    @classmethod
    def checked(
        cls, state: State, format: int, type: int, size: tuple[int, ...], *, packing: bool
    ) -> Self:
        """Under the context's pixel store state, for pixels that passed `check_pixels`."""
        store, type = state.pack if packing else state.unpack, state.conventions.meant_type(type)
        check_as_glu(check_rows, state, store, format, type, size, packing=packing)
        return cls(store, format, type, size, state.conventions, packing)

    def rows(self, x: int = 0, y: int = 0, z: int = 0) -> Rows:
        """From that pixel on."""
        store, (width, height) = self.store, (*self.size, 1)[:2]
        moved = store._replace(
            row_length=store.row_length or width,
            image_height=store.image_height or height,
            skip_pixels=store.skip_pixels + x,
            skip_rows=store.skip_rows + y,
            skip_images=store.skip_images + z,
        )
        return moved.rows(self.format, self.type, self.size, self.conventions, packing=self.packing)

    def readable(self, data: Any) -> memoryview:
        """As in PyOpenGL's GLU, an array's bytes are taken as they are."""
        rows = self.rows()
        dtype = None if isinstance(data, np.ndarray) else rows.dtype
        return client_memory.readable(data, rows.end, dtype)


class ClientImage(NamedTuple):
    data: memoryview | Buffer
    arrangement: Arrangement
    layout: Layout  # that of the arrangement, or the same bits `by_elements`

    def at(self, x: int = 0, y: int = 0, z: int = 0) -> Memory:
        rows = self.arrangement.rows(x, y, z)
        pitches = rows.row_pitch, rows.image_pitch
        return Memory(self.data, self.layout, rows.offset, *pitches, rows.first_bit)


def has_plain_elements(layout: Layout) -> bool:
    """Whether each pixel has elements of its own, and no more than a texel holds.

    Other pixels are turned into RGBA to be scaled.
    """
    return not layout.paired and ABSENT in layout.fields[3:]


def by_elements(layout: Layout) -> Layout:
    """The same bits as up to four colour channels, so that no colour model applies."""
    *colors, alpha, black = layout.fields
    return layout._replace(
        encoding=_INDICES_AS_FRACTIONS.get(layout.encoding, layout.encoding),
        fields=(*colors, black if alpha == ABSENT else alpha, ABSENT),
        model=Model.RGB,
    )


def _index_of_one(layout: Layout) -> float:
    """The index that `by_elements` reads as 1."""
    bits = layout.fields[0].bits - (layout.encoding == Encoding.SINT)
    return 1.0 if layout.encoding == Encoding.FLOAT else 2.0**bits - 1


def index_conversion(source: Layout, target: Layout) -> Operations | None:
    """Indices keep their values when their type changes, where colours keep their fractions."""
    if source.model != Model.INDEX or _index_of_one(source) == _index_of_one(target):
        return None
    scale = _index_of_one(source) / _index_of_one(target)
    return Operations(scale_bias=ScaleBias((scale,) * 4, (0.0,) * 4))


def texel_layout(layout: Layout) -> Layout:
    """The smallest in which such pixels lose nothing."""
    widths = {field.bits for field in layout.fields if field != ABSENT}
    is_plain = (layout.model, layout.encoding, layout.paired) == (Model.RGB, Encoding.UNORM, False)
    return plain_layout(Encoding.UNORM, *widths) if is_plain and widths in ({8}, {16}) else RGBA32F
