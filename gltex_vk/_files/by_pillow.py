"""Kinds of file that Pillow reads rightly."""

import io
import re

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from .coding import Coding
from .damage import why_unrecognised
from .errors import FileError, UnrecognisedError
from .other_kinds import name_and_cause
from .picture import Picture, check_frame, check_size, from_array
from .quiet import quietly

# Pillow also counts layers and previews as frames.
_WITH_FRAMES = ("AVIF", "DCX", "FLI", "GIF", "PNG", "TIFF", "WEBP")
# Pillow knows these by their header, but needs a decoder that is seldom there.
_SELDOM_DECODED = ("AVIF", "EPS", "HDF5", "MPEG")
_DEEP_AVIF = re.compile(rb"av1C\x81.[\x40-\x7f\xc0-\xff]", re.DOTALL)
_FITS_CARD = re.compile(rb"(BITPIX|NAXIS3) *= *(-?\d+)")


def _check_fits(data: bytes) -> None:
    """Pillow would ignore the offset of deep integers, and all planes but the first."""
    cards = {name: int(value) for name, value in _FITS_CARD.findall(data[:2880])}
    bits, planes = cards.get(b"BITPIX", 8), cards.get(b"NAXIS3", 1)
    if bits not in (8, -32) or planes > 1:
        raise FileError(
            f"it is a FITS image with BITPIX {bits} and {planes} planes; "
            "only one plane of BITPIX 8 or -32 is read"
        )


def _picture(opened: Image.Image) -> Picture:
    image = ImageOps.exif_transpose(opened)
    assert image is not None
    if image.mode in ("F", "CMYK") or image.mode.startswith("I;16"):
        return from_array(np.asarray(image), inks=image.mode == "CMYK")
    if image.mode == "I":
        levels = np.asarray(image)
        if not 0 <= levels.min() <= levels.max() <= 0xFFFF:
            raise FileError(f"it is a {opened.format} file of 32-bit integers, with no white level")
        return from_array(levels.astype(np.uint16))
    grey = image.mode in ("1", "L", "LA", "La")
    plain = image.convert(("L" if grey else "RGB") + "A" * image.has_transparency_data)
    # The set bits of an X bitmap are ink.
    return from_array(np.asarray(plain), Coding(black=int(opened.format == "XBM")))


def read_by_pillow(data: bytes, frame: int) -> Picture:
    kind = "picture"
    try:
        with quietly(), Image.open(io.BytesIO(data)) as opened:
            kind = opened.format or kind
            if kind == "FITS":
                _check_fits(data)
            frames = getattr(opened, "n_frames", 1) if kind in _WITH_FRAMES else 1
            check_frame(frame, frames)
            check_size(*opened.size)
            if frame:
                opened.seek(frame)
                check_size(*opened.size)
            picture = _picture(opened)._replace(frames=frames)
    except UnidentifiedImageError:
        raise UnrecognisedError(why_unrecognised(data)) from None
    except (FileError, MemoryError):
        raise
    except Image.DecompressionBombError as error:
        raise FileError(f"it is over the limit of size: {error}") from None
    except Exception as error:  # Pillow's decoders raise many kinds
        known = name_and_cause(data) if kind in (*_SELDOM_DECODED, "picture") else None
        raise FileError(known or f"the {kind} file cannot be decoded: {error}") from None
    if kind == "PCX" and (data[3], data[65]) == (8, 1) and data[-769:-768] != b"\x0c":
        return picture.noting("the PCX file has no palette at its end, so it may be truncated")
    if kind == "AVIF" and _DEEP_AVIF.search(data[:4096]):
        return picture.noting("it is an AVIF file of more than 8 bits, of which 8 are read")
    return picture
