"""The `format` and `type` of pixels in memory."""

import functools
from enum import Enum
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._transfer.layout import ABSENT, Encoding, Field, Layout, Model
from . import enums as gl
from .features import ALWAYS, DEPTH, DESKTOP, LEGACY, LUMINANCE, MODERN, PACKED_565, SHORT_PACKED


class Kind(Enum):
    COLOR = "colour"
    DEPTH = "depth"
    INDEX = "colour index"


class PixelFormat(NamedTuple):
    needs: str
    elements: str  # the field that each element fills, in memory order; L fills R, G and B
    model: Model = Model.RGB
    kind: Kind = Kind.COLOR


class PixelType(NamedTuple):
    needs: str
    dtype: np.dtype[np.generic]
    packed: tuple[int, ...] = ()  # bits of the first to last component
    reverse: bool = False  # the first component is in the lowest bits


FORMATS = {
    gl.GL_RED: PixelFormat(DESKTOP, "R"),
    gl.GL_GREEN: PixelFormat(LEGACY, "G"),
    gl.GL_BLUE: PixelFormat(LEGACY, "B"),
    gl.GL_ALPHA: PixelFormat(LUMINANCE, "A"),
    gl.GL_RG: PixelFormat("GL_ARB_texture_rg", "RG"),
    gl.GL_RGB: PixelFormat(ALWAYS, "RGB"),
    gl.GL_BGR: PixelFormat("GL_EXT_bgra", "BGR"),
    gl.GL_RGBA: PixelFormat(ALWAYS, "RGBA"),
    gl.GL_BGRA: PixelFormat("GL_EXT_bgra", "BGRA"),
    gl.GL_ABGR_EXT: PixelFormat("GL_EXT_abgr", "ABGR"),
    gl.GL_LUMINANCE: PixelFormat(LUMINANCE, "L", Model.LUMINANCE),
    gl.GL_LUMINANCE_ALPHA: PixelFormat(LUMINANCE, "LA", Model.LUMINANCE),
    gl.GL_DEPTH_COMPONENT: PixelFormat(DEPTH, "R", kind=Kind.DEPTH),
    gl.GL_COLOR_INDEX: PixelFormat(LEGACY, "R", Model.INDEX, Kind.INDEX),
    gl.GL_CMYK_EXT: PixelFormat("GL_EXT_cmyka", "RGBK", Model.CMYK),
    gl.GL_CMYKA_EXT: PixelFormat("GL_EXT_cmyka", "RGBKA", Model.CMYK),
    gl.GL_YCRCB_422_SGIX: PixelFormat("GL_SGIX_ycrcb", "RG", Model.YCBCR),
    gl.GL_YCRCB_444_SGIX: PixelFormat("GL_SGIX_ycrcb", "RGB", Model.YCBCR),
}

_U8, _U16, _U32 = np.dtype(np.uint8), np.dtype(np.uint16), np.dtype(np.uint32)
_PACKED = "GL_EXT_packed_pixels"
TYPES = {
    gl.GL_UNSIGNED_BYTE: PixelType(ALWAYS, _U8),
    gl.GL_BYTE: PixelType(DESKTOP, np.dtype(np.int8)),
    gl.GL_UNSIGNED_SHORT: PixelType(DESKTOP, _U16),
    gl.GL_SHORT: PixelType(DESKTOP, np.dtype(np.int16)),
    gl.GL_UNSIGNED_INT: PixelType(DESKTOP, _U32),
    gl.GL_INT: PixelType(DESKTOP, np.dtype(np.int32)),
    gl.GL_FLOAT: PixelType(DESKTOP, np.dtype(np.float32)),
    gl.GL_HALF_FLOAT: PixelType("GL_ARB_half_float_pixel", np.dtype(np.float16)),
    gl.GL_BITMAP: PixelType(LEGACY, _U8),
    gl.GL_UNSIGNED_BYTE_3_3_2: PixelType(_PACKED, _U8, (3, 3, 2)),
    gl.GL_UNSIGNED_BYTE_2_3_3_REV: PixelType(MODERN, _U8, (3, 3, 2), reverse=True),
    gl.GL_UNSIGNED_SHORT_5_6_5: PixelType(PACKED_565, _U16, (5, 6, 5)),
    gl.GL_UNSIGNED_SHORT_5_6_5_REV: PixelType(MODERN, _U16, (5, 6, 5), reverse=True),
    gl.GL_UNSIGNED_SHORT_4_4_4_4: PixelType(SHORT_PACKED, _U16, (4, 4, 4, 4)),
    gl.GL_UNSIGNED_SHORT_4_4_4_4_REV: PixelType(MODERN, _U16, (4, 4, 4, 4), reverse=True),
    gl.GL_UNSIGNED_SHORT_5_5_5_1: PixelType(SHORT_PACKED, _U16, (5, 5, 5, 1)),
    gl.GL_UNSIGNED_SHORT_1_5_5_5_REV: PixelType(MODERN, _U16, (5, 5, 5, 1), reverse=True),
    gl.GL_UNSIGNED_INT_8_8_8_8: PixelType(_PACKED, _U32, (8, 8, 8, 8)),
    gl.GL_UNSIGNED_INT_8_8_8_8_REV: PixelType(MODERN, _U32, (8, 8, 8, 8), reverse=True),
    gl.GL_UNSIGNED_INT_10_10_10_2: PixelType(_PACKED, _U32, (10, 10, 10, 2)),
    gl.GL_UNSIGNED_INT_2_10_10_10_REV: PixelType(MODERN, _U32, (10, 10, 10, 2), reverse=True),
}

# Fields of a packed type -> the formats that it goes with. BGR is not one (GL 2.1 table 3.8).
PACKED_FORMATS = {
    3: (gl.GL_RGB,),
    4: (gl.GL_RGBA, gl.GL_BGRA, gl.GL_ABGR_EXT, gl.GL_CMYK_EXT),
}

# Which element of a 4:2:2 pair holds Cb, the first Y, and Cr.
SUBSAMPLE_RATES = {
    gl.GL_PIXEL_SUBSAMPLE_4444_SGIX: None,
    gl.GL_PIXEL_SUBSAMPLE_2424_SGIX: (0, 1, 2),
    gl.GL_PIXEL_SUBSAMPLE_4242_SGIX: (1, 0, 3),
}


class Conventions(NamedTuple):
    """How the program's era and machine shape its pixels."""

    signed: Encoding
    big_endian_words: bool = False
    swapped_packed_tokens: bool = False

    def meant_type(self, pixel_type: int) -> int:
        pair = (gl.GL_UNSIGNED_BYTE_2_3_3_REV, gl.GL_UNSIGNED_SHORT_5_6_5)
        swap = self.swapped_packed_tokens and pixel_type in pair
        return sum(pair) - pixel_type if swap else pixel_type


def _element_fields(pixel_type: PixelType, count: int) -> list[Field]:
    bits = 8 * pixel_type.dtype.itemsize
    if not pixel_type.packed:
        return [Field(index * bits, bits) for index in range(count)]
    return [
        Field(end - width if pixel_type.reverse else bits - end, width)
        for width, end in zip(pixel_type.packed, accumulate(pixel_type.packed), strict=True)
    ]


def _encoding(pixel_format: PixelFormat, pixel_type: PixelType, signed: Encoding) -> Encoding:
    index = pixel_format.kind is Kind.INDEX
    return {
        "u": Encoding.UINT if index else Encoding.UNORM,
        "i": Encoding.SINT if index else signed,
        "f": Encoding.FLOAT,
    }[pixel_type.dtype.kind]


@functools.cache
def memory_layout(
    format: int,
    type: int,
    conventions: Conventions,
    *,
    packing: bool,
    swap_bytes: bool = False,
    lsb_first: bool = False,
    subsample: int = gl.GL_PIXEL_SUBSAMPLE_4444_SGIX,
) -> Layout:
    """The layout of a valid format and type."""
    pixel_format, pixel_type = FORMATS[format], TYPES[type]
    if type == gl.GL_BITMAP:
        return Layout(
            1, Encoding.UINT, (Field(0, 1), *[ABSENT] * 4), Model.INDEX, 1, False, lsb_first
        )

    size, model, elements = pixel_type.dtype.itemsize, pixel_format.model, pixel_format.elements
    if format == gl.GL_YCRCB_422_SGIX:
        subsample = gl.GL_PIXEL_SUBSAMPLE_2424_SGIX
    pair = SUBSAMPLE_RATES[subsample]
    if pair:
        in_pair = _element_fields(pixel_type, 4)
        fields = dict(zip("RGB", (in_pair[index] for index in pair), strict=True))
        bits = 16 * size
        model = Model.YCBCR if model == Model.YCBCR else Model.RGB
    else:
        bits = 8 * size * (1 if pixel_type.packed else len(elements))
        if conventions.big_endian_words and size == 1 and bits == 32:
            elements = elements[::-1]
        fields = dict(zip(elements, _element_fields(pixel_type, len(elements)), strict=True))
    if "L" in fields:
        fields |= dict.fromkeys("R" if packing else "RGB", fields["L"])
    return Layout(
        bits,
        _encoding(pixel_format, pixel_type, conventions.signed),
        tuple(fields.get(name, ABSENT) for name in "RGBAK"),
        model,
        size if swap_bytes else 1,
        paired=pair is not None,
    )
