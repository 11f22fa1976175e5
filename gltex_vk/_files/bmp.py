"""BMP files of 16 or 32 bits, whose alpha Pillow and OpenImageIO lose. Pillow reads the rest."""

import struct

from .by_pillow import read_by_pillow
from .errors import FileError
from .masks import from_masks
from .picture import Picture, byte_rows, check_length, check_size

_KIND = "BMP file"
_HEADER = struct.Struct("<10xIIii2xHI")
_MASKS_AT = 54
_PLAIN, _BIT_FIELDS, _ALPHA_BIT_FIELDS = 0, 3, 6
_PLAIN_MASKS = {16: (0x7C00, 0x3E0, 0x1F, 0), 32: (0xFF0000, 0xFF00, 0xFF, 0xFF000000)}


def read_bmp(data: bytes) -> Picture:
    check_length(data, 30, _KIND)
    start, header_size, width, height, bits, compression = _HEADER.unpack_from(
        data.ljust(_HEADER.size)
    )
    if header_size < 40 or bits not in _PLAIN_MASKS:
        return read_by_pillow(data, 0)
    check_size(width, abs(height))
    check_length(data, _MASKS_AT, _KIND)
    if compression == _PLAIN:
        masks: tuple[int, ...] = _PLAIN_MASKS[bits]
    elif compression in (_BIT_FIELDS, _ALPHA_BIT_FIELDS):
        count = 4 if header_size >= 56 or compression == _ALPHA_BIT_FIELDS else 3
        check_length(data, _MASKS_AT + 4 * count, _KIND)
        masks = (*struct.unpack_from(f"<{count}I", data, _MASKS_AT), 0)[:4]
        masks = masks if any(masks) else _PLAIN_MASKS[bits]
    else:
        raise FileError(f"its BMP compression is {compression}, which is not read at {bits} bits")
    used = width * bits // 8
    rows = byte_rows(data, start or 14 + header_size, abs(height), used + -used % 4, _KIND)
    pixels = rows[:: -1 if height > 0 else 1, :used].reshape(abs(height), width, -1)
    # Old writers leave the fourth byte at zero, where newer ones keep alpha.
    if compression == _PLAIN and not pixels[..., 3:].any():
        masks = (*masks[:3], 0)
    return from_masks(pixels, masks, big_endian=False)
