"""Raw dumps: pixels with no header."""

import numpy as np

from .._spec.pixel_formats import Conventions
from .._state.pixel_store import PixelStore
from .._transfer.layout import Encoding
from .damage import TEXT_MODE, has_only_dos_line_ends
from .errors import FileError, either
from .picture import Picture, check_size
from .wrappers import unwrap, wrapper_of


def _read_as_gl(data: bytes, shape: Picture, *, bottom_up: bool) -> Picture:
    width, height = shape.width, shape.height
    store = PixelStore(shape.alignment, row_length=shape.row_length, subsample=shape.subsample)
    conventions = Conventions(Encoding.SNORM)  # neither signed rule moves a byte
    rows = store.rows(shape.format, shape.type, (width, height), conventions, packing=False)
    whole = rows.row_pitch * height
    if len(data) < rows.end:
        raise FileError(
            f"it is truncated, or the options are wrong: {width}x{height} pixels "
            f"need {rows.end} bytes, and it has {len(data)}"
        )
    if len(data) > whole:
        raise FileError(
            TEXT_MODE
            if has_only_dos_line_ends(data)
            else f"it has {len(data)} bytes, but the options describe only {whole}"
        )
    if bottom_up and height > 1:
        padded = np.frombuffer(data.ljust(whole, b"\0"), np.uint8)
        data = padded.reshape(height, rows.row_pitch)[::-1].tobytes()
    return shape._replace(data=data)


def read_raw(data: bytes, shape: Picture, *, bottom_up: bool) -> Picture:
    """`shape` describes the dump, and has a valid format and type."""
    check_size(shape.width, shape.height)
    if wrapper := wrapper_of(data):  # or pixels that only look like its header
        return either(
            lambda: _read_as_gl(unwrap(data, wrapper), shape, bottom_up=bottom_up),
            lambda: _read_as_gl(data, shape, bottom_up=bottom_up),
        )
    return _read_as_gl(data, shape, bottom_up=bottom_up)
