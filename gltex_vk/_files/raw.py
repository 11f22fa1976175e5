"""Raw dumps: pixels with no header."""

import numpy as np

from .._spec.pixel_formats import Conventions
from .._state.pixel_store import PixelStore
from .._transfer.layout import Encoding
from .damage import TEXT_MODE, has_only_dos_line_ends
from .errors import FileError, either
from .picture import Picture, check_frame, check_size
from .wrappers import unwrap, wrapper_of


def _one_frame(
    data: bytes, shape: Picture, least: int, whole: int, frame: int | None
) -> tuple[bytes, int]:
    """A frame of `whole` bytes, and how many there are. A lone one may lack its last padding."""
    if len(data) < least:
        raise FileError(
            f"it is truncated, or the options are wrong: {shape.width}x{shape.height} pixels "
            f"need {least} bytes, and it has {len(data)}"
        )
    frames, over = divmod(max(len(data), whole), whole)
    # A wrong size or format often leaves a whole number of frames too, so the user must ask.
    if over or (frames > 1 and frame is None):
        if data.count(b"\n") >= (over or whole) and has_only_dos_line_ends(data):
            raise FileError(TEXT_MODE)
        advice = "" if over else f"; if it holds {frames} frames, choose one with --frame"
        raise FileError(f"it has {len(data)} bytes, but the options describe only {whole}{advice}")
    start = (frame or 0) * whole
    check_frame(frame or 0, frames)
    return data[start : start + whole].ljust(whole, b"\0"), frames


def _flipped(data: bytes, height: int) -> bytes:
    return np.frombuffer(data, np.uint8).reshape(height, -1)[::-1].tobytes()


def _read_as_gl(data: bytes, shape: Picture, frame: int | None) -> Picture:
    size = shape.width, shape.height
    store = PixelStore(shape.alignment, row_length=shape.row_length, subsample=shape.subsample)
    conventions = Conventions(Encoding.SNORM)  # neither signed rule moves a byte
    rows = store.rows(shape.format, shape.type, size, conventions, packing=False)
    if shape.height == 1 and rows.end <= len(data) <= rows.row_pitch and not frame:
        return shape._replace(data=data)  # unpadded, as its row length may be vast
    data, frames = _one_frame(data, shape, rows.end, rows.row_pitch * shape.height, frame)
    return shape._replace(data=data, frames=frames)


def read_raw(data: bytes, shape: Picture, frame: int | None = None, *, bottom_up: bool) -> Picture:
    """`shape` describes the dump, and has a valid format and type."""
    check_size(shape.width, shape.height)
    if wrapper := wrapper_of(data):  # or pixels that only look like its header
        picture = either(
            lambda: _read_as_gl(unwrap(data, wrapper), shape, frame),
            lambda: _read_as_gl(data, shape, frame),
        )
    else:
        picture = _read_as_gl(data, shape, frame)
    if bottom_up:
        return picture._replace(data=_flipped(picture.data, picture.height))
    return picture
