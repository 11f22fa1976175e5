"""Image files that describe themselves."""

import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import png
from numpy.typing import NDArray
from PIL import Image

from .bmp import read_bmp
from .by_oiio import Reading, read_by_oiio
from .by_pillow import read_by_pillow
from .dpx import read_dpx
from .errors import FileError
from .ktx import read_ktx1, read_ktx2
from .netpbm import read_binary_pnm, read_pam, read_pnm
from .picture import Picture
from .sgi import read_sgi_picture
from .sun import read_sun
from .tiff import read_tiff
from .wrappers import unwrap, wrapper_of
from .xwd import read_xwd
from .y4m import read_y4m

_Reader = Callable[[bytes, int], Picture]
_MAX_WRAPPERS = 3


def _single(read: Callable[[bytes], Picture]) -> _Reader:
    """For a kind of file that holds one picture."""

    def read_frame(data: bytes, frame: int) -> Picture:
        if frame:
            raise FileError(f"--frame is {frame + 1}, but such a file is read as one picture")
        return read(data)

    return read_frame


def _oiio(kind: str, suffix: str, *, premultiplied: bool = False) -> _Reader:
    return _single(partial(read_by_oiio, Reading(kind, suffix, premultiplied), frame=0))


def _read_photoshop(data: bytes, frame: int) -> Picture:
    picture = _oiio("Photoshop", "psd")(data, frame)
    channels, is_cmyk = int.from_bytes(data[12:14]), data[25] == 4
    if is_cmyk and channels > 4:
        return picture.noting("it is CMYK, of which OpenImageIO reads no alpha or further ink")
    return picture


# How a file starts -> its reader. Pillow gets all others.
_READERS: dict[bytes, _Reader] = {
    rb"\x01\xda": _single(read_sgi_picture),
    rb"II[*+]\0|MM\0[*+]": read_tiff,
    # Pillow cuts 16 bits to 8, and misses the transparent level in grey of 2 or 4 bits.
    rb"\x89PNG\r\n\x1a\n.{16}(\x10|[\x02\x04]\0)": _oiio("PNG", "png"),
    rb"P[23Ff]\s": _single(read_pnm),
    rb"P[56]\s": read_binary_pnm,
    rb"P7\r?\n": read_pam,
    rb"BM.{12}[\x0c-\x7c]\0\0\0": _single(read_bmp),
    rb"\x59\xa6\x6a\x95": _single(read_sun),
    rb"\0\0..\0\0\0\x07\0\0\0[\0-\x02]\0\0\0[\x01-\x20]": _single(read_xwd),
    rb"\xabKTX 11\xbb\r\n\x1a\n": read_ktx1,
    rb"\xabKTX 20\xbb\r\n\x1a\n": read_ktx2,
    rb"YUV4MPEG2": read_y4m,
    rb"SDPX|XPDS": _single(read_dpx),
    rb"\x80\x2a\x5f\xd7|\xd7\x5f\x2a\x80": _oiio("Cineon", "cin"),
    rb"\x53\x80\xf6\x34": _oiio("Softimage", "pic"),
    rb"FOR[48].{4,12}CIMG": _oiio("Maya IFF", "iff"),
    # RLA has no magic number: two windows, a frame, four small numbers, and its revision.
    rb".{18}\0[\0-\x04]\0[\x01-\x04]\0[\0-\x04]\0.\xff\xfe": _oiio("RLA", "rla"),
    rb"\x76\x2f\x31\x01": _oiio("OpenEXR", "exr", premultiplied=True),
    rb"#\?(RADIANCE|RGBE)": _oiio("Radiance", "hdr"),
    rb"\xff\x0a|\0\0\0\x0cJXL ": _oiio("JPEG XL", "jxl"),
    # JPEG 2000 of more than 8 bits, and Photoshop's grey, RGB and CMYK modes.
    rb"(\0\0\0\x0cjP  .*?)?\xff\x4f\xff\x51.{38}[\x08-\x1f]": _oiio("JPEG 2000", "jp2"),
    rb"8BPS.{20}\0[\x01\x03\x04]": _read_photoshop,
}


def read_image(data: bytes, frame: int = 0) -> Picture:
    """The kind of file is known by its content."""
    wrappers: list[str] = []
    try:
        while wrapper := wrapper_of(data):
            if len(wrappers) == _MAX_WRAPPERS:
                raise FileError(f"it is packed more than {_MAX_WRAPPERS} times")
            data = unwrap(data, wrapper)
            wrappers.append(wrapper)
        readers = (read for start, read in _READERS.items() if re.match(start, data, re.DOTALL))
        return next(readers, read_by_pillow)(data, frame)
    except FileError as error:
        if not wrappers:
            raise
        raise FileError(f"unpacked with {wrappers[0]}, {error}") from None


def encode_png(pixels: NDArray[Any]) -> bytes:
    """(height, width, 1 to 4) of uint8 or uint16."""
    height, width, channels = pixels.shape
    encoded = io.BytesIO()
    if pixels.dtype == np.uint8:
        Image.fromarray(pixels[..., 0] if channels == 1 else pixels).save(encoded, "PNG")
    else:
        writer = png.Writer(
            width, height, greyscale=channels < 3, alpha=channels % 2 == 0, bitdepth=16
        )
        writer.write_packed(encoded, (row.astype(">u2").tobytes() for row in pixels))
    return encoded.getvalue()
