"""Getting ready while the program starts, so that its first legacy call does not stall."""

import contextlib
from collections.abc import Iterator

from ..._errors import DeviceError
from ..._spec import enums as gl
from ..._transfer.description import Memory, Transfer
from ..._transfer.operations import Operations, Table
from .conversions import STRIP_WIDTH, tight_layout
from .shared import Shared

_BYTE = gl.GL_UNSIGNED_BYTE


def warm_up(shared: Shared) -> Iterator[bool]:
    """Each step is short, and a waiting program is answered between two of them."""
    # What fails here fails again when a program needs it, and is reported then.
    with contextlib.suppress(DeviceError, MemoryError):
        backend = shared.backend()
        yield True
        indices = Memory(
            memoryview(bytes(STRIP_WIDTH)), tight_layout(gl.GL_COLOR_INDEX, _BYTE), 0, 0
        )
        colors = Memory(backend.new_buffer(4 * STRIP_WIDTH), tight_layout(gl.GL_RGBA, _BYTE), 0, 0)
        for format in (gl.GL_RGB, gl.GL_RGBA):
            palette = Table(memoryview(bytes(1024)), tight_layout(format, _BYTE), 256, 0b1111)
            backend.run(Transfer(indices, colors, STRIP_WIDTH, 1, 1, Operations(palette=palette)))
            backend.finish()
            yield True
