"""X window dumps, as xwd writes them."""

import struct

import numpy as np

from .coding import Coding
from .errors import FileError
from .masks import from_masks
from .picture import Picture, byte_rows, check_length, check_size, from_array, through_palette

_KIND = "X window dump"
_HEADER = struct.Struct(">I4x11I4I8xI")
_COLOR = np.dtype([("pixel", ">u4"), ("rgb", ">u2", 3), ("flags", "V2")])
_Z_PIXMAP, _DIRECT_COLOR, _TRUE_COLOR = 2, 5, 4


def read_xwd(data: bytes) -> Picture:
    check_length(data, _HEADER.size, _KIND)
    fields = _HEADER.unpack_from(data)
    start, layout, depth, width, height, left, big_endian, unit, high_bit_first = fields[:9]
    bits, pitch, visual, *masks, count = fields[10:]
    check_size(width, height)
    if layout != _Z_PIXMAP and depth > 1:
        raise FileError(f"it is an {_KIND} in bit planes; make it without 'xwd -xy'")
    if bits not in (1, 8, 16, 24, 32) or 8 * pitch < (left + width) * bits:
        raise FileError(
            f"it is an {_KIND} with {width} pixels of {bits} bits in rows of {pitch} bytes, "
            "which is not read"
        )
    rows = byte_rows(data, start + count * _COLOR.itemsize, height, pitch, _KIND)
    colors = np.frombuffer(data, _COLOR, count, start)
    # Most writers repeat an 8-bit level in the low byte, or leave that empty.
    levels = colors["rgb"]
    shallow = ((levels & 0xFF == 0) | (levels % 257 == 0)).all()
    palette = (levels >> 8).astype(np.uint8) if shallow else levels
    if bits == 1:
        if big_endian != high_bit_first and unit in (16, 32) and 8 * pitch % unit == 0:
            rows = rows.reshape(height, -1, unit // 8)[..., ::-1].reshape(height, pitch)
        rows = np.unpackbits(rows, axis=1, bitorder="big" if high_bit_first else "little")
    size = max(1, bits // 8)
    pixels = rows[:, left * size : (left + width) * size].reshape(height, width, size)
    if visual in (_TRUE_COLOR, _DIRECT_COLOR):
        alpha = 0xFFFFFFFF & ~(masks[0] | masks[1] | masks[2]) if depth == 32 else 0
        picture = from_masks(pixels, (*masks, alpha), big_endian=bool(big_endian))
        ramp = np.linspace(0, 0xFFFF, count)[:, None]
        if visual == _DIRECT_COLOR and count and np.abs(levels - ramp).max() > 0xFFFF / count:
            return picture.noting("its DirectColor map is not a plain ramp, and is not applied")
        return picture
    if size > 2:
        raise FileError(f"it is an {_KIND} of {bits}-bit colour indices, which is not read")
    indices = np.ascontiguousarray(pixels).view(f"{'>' if big_endian else '<'}u{size}")[..., 0]
    if not count:
        white = (1 << min(max(depth, 1), bits)) - 1
        return from_array(indices, Coding(white, black=int(bits == 1)))
    grey = (palette == palette[:, :1]).all()
    return through_palette(indices, palette[:, : 1 if grey else 3], _KIND)
