"""netpbm files."""

import re

from .by_oiio import Reading, read_by_oiio
from .damage import TEXT_MODE, has_only_dos_line_ends
from .errors import FileError
from .picture import Picture

# It ends with the maxval, or with PFM's scale.
_PNM_HEADER = re.compile(rb"P.(?:(?:\s|#[^\n]*+)++([-+]?[\d.]++(?:[eE][-+]?\d++)?)){3}(\r\n)?")


def read_pnm(data: bytes) -> Picture:
    header, kind = _PNM_HEADER.match(data), data[1:2]
    if header is None:
        raise FileError("its netpbm header is truncated or damaged")
    # One byte ends the header, so a line feed would become a sample and shift the rest.
    if header[2] and kind not in b"23" and has_only_dos_line_ends(data):
        raise FileError(TEXT_MODE)
    level = header[1].decode()
    if kind.isdigit() and not (re.fullmatch("0*[1-9][0-9]{0,4}", level) and int(level) < 0x10000):
        raise FileError(f"its netpbm maxval is {level}, not from 1 to 65535")
    picture = read_by_oiio(Reading("netpbm", "pnm"), data, 0)
    if kind in b"Ff" and not re.fullmatch(r"[-+]?1(\.0*)?(e\+?0+)?", level):
        return picture.noting(f"its samples are multiplied by its PFM scale, {level.lstrip('-')}")
    return picture
