"""Sun raster files. Pillow shears those of odd width with run lengths, and mixes up 32 bits."""

import re
import struct

import numpy as np

from .coding import Coding
from .errors import FileError
from .picture import Picture, byte_rows, check_length, check_size, from_array, through_palette

_KIND = "Sun raster file"
_HEADER = struct.Struct(">4x3I4x3I")
_RUN_LENGTHS, _RGB_ORDER = 2, 3
# 0x80 and 0 stand for 0x80; 0x80, a count and a byte for one more of that byte than the count.
_RUN = re.compile(rb"\x80(?:\0|(.)(.))", re.DOTALL)


def _expand(packed: bytes, size: int) -> bytes:
    expanded, at = bytearray(), 0
    for run in _RUN.finditer(packed):
        expanded += packed[at : run.start()]
        expanded += run[2] * (run[1][0] + 1) if run[1] else b"\x80"
        at = run.end()
        if len(expanded) >= size:
            break
    return bytes(expanded) + packed[at:]


def read_sun(data: bytes) -> Picture:
    check_length(data, _HEADER.size, _KIND)
    width, height, bits, storage, map_type, map_bytes = _HEADER.unpack_from(data)
    if bits not in (1, 4, 8, 24, 32) or storage > 5 or map_type > 1 or map_bytes % 3:
        raise FileError(
            f"its Sun raster header has depth {bits}, type {storage} and a colour map of type "
            f"{map_type} and {map_bytes} bytes, which is not read"
        )
    check_size(width, height)
    pitch = (width * bits + 15) // 16 * 2
    start = _HEADER.size + map_bytes
    if storage == _RUN_LENGTHS:
        data = data[:start] + _expand(data[start:], pitch * height)
    rows = byte_rows(data, start, height, pitch, _KIND)
    if bits > 8:
        pixels = rows[:, : width * bits // 8].reshape(height, width, -1)
        order = [-3, -2, -1] if storage == _RGB_ORDER else [-1, -2, -3]
        # A fourth byte comes first. It is padding if it is all zero, and otherwise alpha.
        return from_array(pixels[..., order + [0] * bool(bits == 32 and pixels[..., 0].any())])
    if bits == 1:
        rows = np.unpackbits(rows, axis=1)
    elif bits == 4:
        rows = np.dstack([rows >> 4, rows & 15]).astype(np.uint8).reshape(height, -1)
    indices = rows[:, :width]
    if not map_bytes:
        white = (1 << bits) - 1 if bits < 8 else None
        return from_array(indices, Coding(white, black=int(bits == 1)))
    palette = byte_rows(data, _HEADER.size, 3, map_bytes // 3, _KIND).T
    return through_palette(indices, palette, _KIND)
