"""netpbm files. PAM is read here, as neither library knows it."""

import re

from .by_oiio import Reading, read_by_oiio
from .coding import Coding
from .damage import TEXT_MODE, has_only_dos_line_ends
from .errors import FileError
from .picture import Picture, byte_rows, check_frame, check_length, check_size, from_array

_PAM_HEADER = re.compile(rb"\s*P7\n(.{0,65536}?\n)[ \t]*ENDHDR[ \t]*\n", re.DOTALL)
_PAM_FIELD = re.compile(rb"^[ \t]*([A-Z]+)[ \t]+(\S+)", re.MULTILINE)
_PAM_NUMBERS = (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL")
# It ends with the maxval, or with PFM's scale.
_PNM_HEADER = re.compile(rb"P.(?:(?:\s|#[^\n]*+)++([-+]?[\d.]++(?:[eE][-+]?\d++)?)){3}(\r\n)?")
_BINARY_HEADER = re.compile(rb"\s*+(P[56])" + rb"(?:\s|#[^\n]*+)++(\d{1,9})" * 3 + rb"\s")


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


def read_binary_pnm(data: bytes, frame: int) -> Picture:
    """PGM or PPM. Pictures may follow one another, and OpenImageIO sees only the first."""
    starts, end = [], 0
    while end < len(data) and (header := _BINARY_HEADER.match(data, end)):
        width, height, maxval = map(int, header.groups()[1:])
        channels, unit = 3 if header[1] == b"P6" else 1, 1 if maxval < 256 else 2
        starts.append(header.start(1))
        end = header.end() + width * height * channels * unit
    if len(starts) > 1:
        check_length(data, end, "netpbm file")
    # `read_pnm` says what is wrong with a first header.
    bounds = [0, *starts[1:], len(data)]
    frames = len(bounds) - 1
    check_frame(frame, frames)
    return read_pnm(data[bounds[frame] : bounds[frame + 1]])._replace(frames=frames)


def _pam_at(data: bytes, start: int) -> tuple[Picture, int]:
    """A picture, and where it ends."""
    header = _PAM_HEADER.match(data, start)
    if header is None:
        cut = "its PAM header is truncated or damaged: it has no ENDHDR line"
        raise FileError(TEXT_MODE if has_only_dos_line_ends(data) else cut)
    fields = dict(_PAM_FIELD.findall(header[1]))
    for name in _PAM_NUMBERS:
        if not re.fullmatch(rb"\d{1,9}", fields.get(name, b"")):
            raise FileError(f"its PAM header is damaged: it has no number for {name.decode()}")
    width, height, channels, maxval = (int(fields[name]) for name in _PAM_NUMBERS)
    inks = fields.get(b"TUPLTYPE", b"").startswith(b"CMYK")
    check_size(width, height)
    if channels not in ((4, 5) if inks else (1, 2, 3, 4)):
        raise FileError(f"its PAM DEPTH is {channels}, which is not grey, RGB or CMYK")
    if maxval not in ((0xFF, 0xFFFF) if inks else range(1, 0x10000)):
        allowed = "255 or 65535, as CMYK needs" if inks else "from 1 to 65535"
        raise FileError(f"its PAM MAXVAL is {maxval}, not {allowed}")
    unit = 1 if maxval < 256 else 2
    rows = byte_rows(data, header.end(), height, width * channels * unit, "PAM file")
    pixels = rows.view(f">u{unit}").reshape(height, width, channels)
    if pixels.max() > maxval:
        raise FileError(f"the PAM file is damaged: it has {pixels.max()}, over MAXVAL {maxval}")
    white = None if maxval in (0xFF, 0xFFFF) else maxval
    coding = Coding(white, None if channels % 2 else white)
    return from_array(pixels, coding, inks=inks), header.end() + rows.size


def read_pam(data: bytes, frame: int) -> Picture:
    """Pictures may follow one another."""
    chosen, end = _pam_at(data, 0)
    frames = 1
    while _PAM_HEADER.match(data, end):
        picture, end = _pam_at(data, end)
        chosen, frames = picture if frames == frame else chosen, frames + 1
    check_frame(frame, frames)
    return chosen._replace(frames=frames)
