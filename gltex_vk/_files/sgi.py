"""SGI image files (.rgb, .rgba, .bw, .la, .int, .sgi), all channel counts and both depths.

A 512-byte big-endian header is followed by one plane for each channel, bottom row first. In an
RLE file two tables come first, with the offset and the length of every row.
"""

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .coding import Coding
from .damage import TEXT_MODE, has_only_dos_line_ends
from .errors import FileError
from .picture import Picture, check_length, check_size, from_array

_KIND = "SGI image"
_HEADER_BYTES = 512
_HEADER = struct.Struct(">2xBBHHHH92xi")
_PIXMAX = struct.Struct(">16xi")


def _expand_row(packed: bytes, unit: int, width: int) -> bytes:
    """Each run starts with a count; with its bit 7 set that many values follow, else one."""
    row, at = bytearray(), 0
    while len(row) < width * unit and at + unit <= len(packed):
        code = packed[at + unit - 1]
        count, at = code & 0x7F, at + unit
        if count == 0:
            break
        taken = unit * count if code & 0x80 else unit
        row += packed[at : at + taken] * (1 if code & 0x80 else count)
        at += taken
    if len(row) != width * unit:
        raise FileError(
            f"its RLE data is corrupt: a row has {len(row) // unit} pixels, not {width}"
        )
    return bytes(row)


def _expand(data: bytes, rows: int, width: int, unit: int) -> tuple[bytes, int]:
    """The planes, and where the last row ends in the file."""
    first = _HEADER_BYTES + 8 * rows
    check_length(data, first, _KIND)
    table = np.frombuffer(data, ">u4", 2 * rows, _HEADER_BYTES).reshape(2, rows)
    extents = [(start, length) for start, length in table.T.tolist()]
    end = max(start + length for start, length in extents)
    check_length(data, end, _KIND)
    # Equal rows may share their data. Other overlap would let a small file cost minutes.
    distinct = set(extents)
    if min(extents)[0] < first or sum(length for _, length in distinct) > 2 * len(data):
        raise FileError("its RLE tables are corrupt: rows overlap the header or each other")
    expanded = {
        (start, length): _expand_row(data[start : start + length], unit, width)
        for start, length in distinct
    }
    return b"".join(expanded[extent] for extent in extents), end


def _decode(data: bytes) -> tuple[NDArray[Any], int]:
    check_length(data, _HEADER_BYTES, _KIND)
    storage, unit, dimensions, width, height, channels, colormap = _HEADER.unpack_from(data)
    if storage > 1 or unit not in (1, 2) or dimensions not in (1, 2, 3):
        raise FileError(
            f"its SGI header is corrupt: storage {storage}, {unit} bytes a channel, "
            f"{dimensions} dimensions"
        )
    if colormap:
        raise FileError(f"its SGI colormap mode is {colormap}; only 0, plain pixels, is read")
    height, channels = height if dimensions > 1 else 1, channels if dimensions > 2 else 1
    if not 1 <= channels <= 4:
        raise FileError(f"it has {channels} channels, where 1 to 4 are read")
    check_size(width, height)
    if storage:
        planes, end = _expand(data, channels * height, width, unit)
    else:
        end = _HEADER_BYTES + channels * height * width * unit
        check_length(data, end, _KIND)
        planes = data[_HEADER_BYTES:end]
    pixels = np.frombuffer(planes, f">u{unit}").reshape(channels, height, width)
    return pixels.transpose(1, 2, 0)[::-1], end


def read_sgi(data: bytes) -> NDArray[Any]:
    """(height, width, channels), top row first."""
    suspect = has_only_dos_line_ends(data)
    try:
        pixels, end = _decode(data)
    except FileError as error:
        if suspect and (data.count(b"\n") > 2 or "truncated" not in str(error)):
            raise FileError(TEXT_MODE) from None
        raise
    # Carriage returns that were put in shift the pixels, and leave as many bytes over.
    if suspect and len(data) > end:
        raise FileError(TEXT_MODE)
    return pixels


def read_sgi_picture(data: bytes) -> Picture:
    """Some programs put white into PIXMAX, some their brightest pixel, and some always 255.

    So it is taken for white only where it clearly is: 10 or 12 bits, say, in a 16-bit file.
    """
    pixels = read_sgi(data)
    (pixmax,) = _PIXMAX.unpack_from(data)
    colors = pixels[..., : 1 if pixels.shape[2] < 3 else 3]
    if not max(1, colors.max()) <= pixmax <= np.iinfo(pixels.dtype).max // 2:
        return from_array(pixels)
    if pixels.itemsize == 2 and pixmax & (pixmax + 1) == 0:
        alpha_too = pixels.shape[2] % 2 == 0 and pixels[..., -1].max() <= pixmax
        return from_array(pixels, Coding(pixmax, pixmax if alpha_too else None))
    return from_array(pixels).noting(
        f"it is dark: its PIXMAX is {pixmax}; if that stands for white, give --white {pixmax}",
        doubts_white=True,
    )
