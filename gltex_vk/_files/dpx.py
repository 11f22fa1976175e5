"""DPX files, which OpenImageIO reads once their rows have no padding."""

import struct

from .by_oiio import Reading, read_by_oiio
from .errors import FileError
from .picture import Picture, byte_rows, check_length, check_size

# Width, height, and the first element's descriptor, depth, packing, encoding and offset.
_HEADER = "772xII20xB2xBHHI"
_CHANNELS = {1: 1, 2: 1, 3: 1, 4: 1, 6: 1, 8: 1, 50: 3, 51: 4, 52: 4}
_YCBCR = range(100, 104)


def read_dpx(data: bytes) -> Picture:
    """Rows should end on 32 bits. OpenImageIO's own do not, and it shears those that do."""
    header = struct.Struct((">" if data.startswith(b"SDPX") else "<") + _HEADER)
    check_length(data, header.size, "DPX file")
    width, height, descriptor, bits, packing, run_lengths, start = header.unpack_from(data)
    check_size(width, height)
    if descriptor in _YCBCR:
        raise FileError("it is a DPX file of YCbCr; only grey and RGB ones are read")
    if not run_lengths and (bits in (8, 16) or (bits == 12 and packing)):
        used = width * _CHANNELS.get(descriptor, 0) * (1 if bits == 8 else 2)
        pitch = used + -used % 4
        # A file of unpadded rows may still end on a whole word.
        if pitch > used and len(data) - start >= min(pitch * height, used * height + 4):
            rows = byte_rows(data, start, height, pitch, "DPX file")
            data = (data[:start] + rows[:, :used].tobytes()).ljust(len(data), b"\0")
        check_length(data, start + used * height, "DPX file")
    return read_by_oiio(Reading("DPX", "dpx"), data, 0)
