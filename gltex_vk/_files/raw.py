"""Raw dumps: pixels with no header."""

from typing import NamedTuple

import numpy as np

from .._spec.pixel_formats import Conventions
from .._state.pixel_store import PixelStore
from .._transfer.layout import Encoding
from .damage import TEXT_MODE, has_only_dos_line_ends
from .dump_formats import GL_VIDEO_FORMATS, DumpFormat, Packed, Words
from .errors import FileError, either
from .picture import Picture, check_frame, check_size
from .wrappers import unwrap, wrapper_of


class Dump(NamedTuple):
    """What the options say of a dump."""

    shape: Picture  # its size and its rows; without a layout, also a valid format and type
    layout: DumpFormat | None = None
    bottom_up: bool = False
    recoded: bool = False  # the options choose a matrix or a range, where GL has only one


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


def _read_as_named(data: bytes, shape: Picture, layout: DumpFormat, frame: int | None) -> Picture:
    width, height = shape.width, shape.height
    if not isinstance(layout, Packed | Words):
        size = layout.frame_bytes(width, height)
        data, frames = _one_frame(data, shape, size, size, frame)
        return layout.read(data, width, height)._replace(frames=frames)
    used, pitch = layout.row_bytes(width), layout.row_bytes(shape.row_length or width)
    pitch = pitch + -pitch % shape.alignment if height > 1 else max(used, min(pitch, len(data)))
    data, frames = _one_frame(data, shape, pitch * (height - 1) + used, pitch * height, frame)
    rows = np.frombuffer(data, np.uint8).reshape(height, pitch)[:, :used]
    return layout.read(rows.tobytes(), width, height)._replace(frames=frames)


def _read_unwrapped(data: bytes, dump: Dump, frame: int | None) -> Picture:
    shape, layout = dump.shape, dump.layout
    if layout is None:
        return _read_as_gl(data, shape, frame)
    if layout not in GL_VIDEO_FORMATS or dump.recoded:
        return _read_as_named(data, shape, layout, frame)
    pixel_format, subsample = GL_VIDEO_FORMATS[layout]
    in_gl = shape._replace(format=pixel_format, subsample=subsample)
    if shape.width % 2 == 0 or shape.row_length % 2:
        return _read_as_gl(data, in_gl, frame)
    # At an odd width ffmpeg completes a row's last pair, while GL ends the row in its middle.
    return either(
        lambda: _read_as_named(data, shape, layout, frame), lambda: _read_as_gl(data, in_gl, frame)
    )


def read_raw(data: bytes, dump: Dump, frame: int | None = None) -> Picture:
    check_size(dump.shape.width, dump.shape.height)
    if wrapper := wrapper_of(data):  # or pixels that only look like its header
        picture = either(
            lambda: _read_unwrapped(unwrap(data, wrapper), dump, frame),
            lambda: _read_unwrapped(data, dump, frame),
        )
    else:
        picture = _read_unwrapped(data, dump, frame)
    if dump.bottom_up:
        return picture._replace(data=_flipped(picture.data, picture.height))
    return picture
