"""Uncompressed KTX 1 and 2 textures. The layers, faces and slices of level 0 are the frames."""

import re
import struct
import zlib
from typing import NamedTuple

from .._spec import enums as gl
from .._spec.names import enum_name
from .._spec.pixel_formats import FORMATS, TYPES, Kind, formats_for_packed
from .coding import Coding
from .errors import FileError
from .picture import Picture, byte_rows, check_frame, check_length, check_size
from .wrappers import MAX_UNPACKED_BYTES

_KIND = "KTX texture"
_HEADER_1, _HEADER_2 = "16x12I", struct.Struct("<12x13I16x2Q8x")
# Spellings of OpenGL ES: GL_SRGB_EXT, GL_SRGB_ALPHA_EXT, GL_HALF_FLOAT_OES.
_ES_NAMES = {0x8C40: gl.GL_RGB, 0x8C42: gl.GL_RGBA, 0x8D61: gl.GL_HALF_FLOAT}
_ZLIB = 3
_SUPERCOMPRESSIONS = {1: "BasisLZ", 2: "Zstandard"}


class _Compression(NamedTuple):
    gl_formats: tuple[range, ...]
    vulkan_formats: range


_COMPRESSIONS = {
    "S3TC (BC1 to BC3)": _Compression(
        (range(0x83F0, 0x83F4), range(0x8C4C, 0x8C50)), range(131, 139)
    ),
    "RGTC (BC4, BC5)": _Compression((range(0x8DBB, 0x8DBF),), range(139, 143)),
    "BPTC (BC6H, BC7)": _Compression((range(0x8E8C, 0x8E90),), range(143, 147)),
    "ETC": _Compression((range(0x8D64, 0x8D65), range(0x9270, 0x927A)), range(147, 157)),
    "ASTC": _Compression((range(0x93B0, 0x93EA),), range(157, 185)),
    "PVRTC": _Compression((range(0x8C00, 0x8C04),), range(1000054000, 1000054008)),
    "Basis Universal": _Compression((), range(1)),
}

_COLORS = (gl.GL_RED, gl.GL_RG, gl.GL_RGB, gl.GL_RGBA)
# VkFormat -> format and type. Vulkan numbers each layout's variants from its UNORM one on.
_VULKAN_FORMATS = {
    2: (gl.GL_RGBA, gl.GL_UNSIGNED_SHORT_4_4_4_4),
    3: (gl.GL_BGRA, gl.GL_UNSIGNED_SHORT_4_4_4_4),
    4: (gl.GL_RGB, gl.GL_UNSIGNED_SHORT_5_6_5),
    5: (gl.GL_RGB, gl.GL_UNSIGNED_SHORT_5_6_5_REV),
    6: (gl.GL_RGBA, gl.GL_UNSIGNED_SHORT_5_5_5_1),
    7: (gl.GL_BGRA, gl.GL_UNSIGNED_SHORT_5_5_5_1),
    8: (gl.GL_BGRA, gl.GL_UNSIGNED_SHORT_1_5_5_5_REV),
    **{
        unorm + variant: (pixel_format, pixel_type)
        for unorm, pixel_format in zip(
            range(9, 52, 7),
            (*_COLORS[:3], gl.GL_BGR, gl.GL_RGBA, gl.GL_BGRA, gl.GL_RGBA),
            strict=True,
        )
        for variant, pixel_type in {
            0: gl.GL_UNSIGNED_BYTE,
            1: gl.GL_BYTE,
            6: gl.GL_UNSIGNED_BYTE,
        }.items()
    },
    58: (gl.GL_BGRA, gl.GL_UNSIGNED_INT_2_10_10_10_REV),
    64: (gl.GL_RGBA, gl.GL_UNSIGNED_INT_2_10_10_10_REV),
    **{
        unorm + variant: (pixel_format, pixel_type)
        for unorm, pixel_format in zip(range(70, 92, 7), _COLORS, strict=True)
        for variant, pixel_type in {
            0: gl.GL_UNSIGNED_SHORT,
            1: gl.GL_SHORT,
            6: gl.GL_HALF_FLOAT,
        }.items()
    },
    **{100 + 3 * n: (pixel_format, gl.GL_FLOAT) for n, pixel_format in enumerate(_COLORS)},
    124: (gl.GL_DEPTH_COMPONENT, gl.GL_UNSIGNED_SHORT),
    126: (gl.GL_DEPTH_COMPONENT, gl.GL_FLOAT),
}


def _compressed(scheme: str) -> FileError:
    return FileError(f"it is a {_KIND} compressed with {scheme}; only uncompressed ones are read")


def _metadata(pairs: bytes, order: str) -> dict[bytes, str]:
    found, at = {}, 0
    while at + 4 <= len(pairs):
        (size,) = struct.unpack_from(order + "I", pairs, at)
        key, _, value = pairs[at + 4 : at + 4 + size].partition(b"\0")
        found[key] = value.rstrip(b"\0").decode("latin-1")
        at += 4 + size + -size % 4
    return found


def _frame(
    shape: Picture, level: bytes, frame: int, metadata: dict[bytes, str], row_alignment: int
) -> Picture:
    """`level` is all of level 0, and `shape` lacks only its pixels."""
    check_size(shape.width, shape.height)
    check_frame(frame, shape.frames)
    pixel_type = TYPES[shape.type]
    elements = 1 if pixel_type.packed else len(FORMATS[shape.format].elements)
    used = shape.width * elements * pixel_type.dtype.itemsize
    pitch = used + -used % row_alignment
    if len(level) == used * shape.height * shape.frames:
        pitch = used  # some writers of KTX 1 forget the padding
    if len(level) != pitch * shape.height * shape.frames:
        raise FileError(
            f"the {_KIND} is damaged: its first level has {len(level)} bytes, "
            f"where its size and format need {pitch * shape.height * shape.frames}"
        )
    rows = byte_rows(level, frame * pitch * shape.height, shape.height, pitch, _KIND)
    pixels = rows[:, :used].reshape(shape.height, shape.width, -1)
    # "S=r,T=d" in KTX 1 and "rd" in KTX 2: rightwards and down, which is also the default.
    directions = metadata.get(b"KTXorientation", metadata.get(b"KTXOrientation", ""))
    pixels = pixels[:: -1 if "u" in directions else 1, :: -1 if "l" in directions else 1]
    swizzle = metadata.get(b"KTXswizzle", "rgba")
    if not re.fullmatch("[rgba01]{4}", swizzle):
        raise FileError(f"its KTXswizzle is {swizzle!r}, not four of r, g, b, a, 0 and 1")
    picture = shape._replace(data=pixels.tobytes(), coding=Coding(swizzle=swizzle))
    if pixel_type.dtype.kind != "u":
        return picture.noting("its samples may lie outside 0 to 1, and a PNG holds only those")
    return picture


def read_ktx1(data: bytes, frame: int) -> Picture:
    check_length(data, struct.calcsize(_HEADER_1), _KIND)
    order = {b"\1\2\3\4": "<", b"\4\3\2\1": ">"}.get(data[12:16])
    if order is None:
        raise FileError(f"the {_KIND} is damaged: its byte order mark is {data[12:16].hex()}")
    fields = struct.unpack_from(order + _HEADER_1, data)
    pixel_type, _, pixel_format, internal, _, width, height, depth, layers, faces = fields[:10]
    if not pixel_type:
        schemes = (
            name
            for name, row in _COMPRESSIONS.items()
            if any(internal in formats for formats in row.gl_formats)
        )
        raise _compressed(next(schemes, f"format {internal:#x}"))
    pixel_format, pixel_type = (_ES_NAMES.get(name, name) for name in (pixel_format, pixel_type))
    row = FORMATS.get(pixel_format)
    if (
        not (row and pixel_type in TYPES and pixel_type != gl.GL_BITMAP)
        or row.pairing
        or row.kind is Kind.INDEX
        or (TYPES[pixel_type].packed and pixel_format not in formats_for_packed(pixel_type))
    ):
        raise FileError(
            f"it is a {_KIND} of format {enum_name(pixel_format)} and type "
            f"{enum_name(pixel_type)}, which is not read"
        )
    start = struct.calcsize(_HEADER_1) + fields[-1] + 4
    check_length(data, start, _KIND)
    (size,) = struct.unpack_from(order + "I", data, start - 4)
    if faces == 6 and not layers:  # a plain cube map gives the size of one face
        size *= 6
    check_length(data, start + size, _KIND)
    shape = Picture(
        *(b"", width, height or 1, pixel_format, pixel_type),
        swap_bytes=order == ">" and TYPES[pixel_type].dtype.itemsize > 1,
        frames=(depth or 1) * (layers or 1) * (faces or 1),
    )
    metadata = _metadata(data[struct.calcsize(_HEADER_1) : start - 4], order)
    return _frame(shape, data[start : start + size], frame, metadata, row_alignment=4)


def read_ktx2(data: bytes, frame: int) -> Picture:
    check_length(data, _HEADER_2.size, _KIND)
    vulkan_format, _, width, height, depth, layers, faces, _, scheme, *places = (
        _HEADER_2.unpack_from(data)
    )
    descriptor_at, descriptor_size, pairs_at, pairs_size, start, size = places
    for name, row in _COMPRESSIONS.items():
        if vulkan_format in row.vulkan_formats:
            raise _compressed(name)
    if scheme not in (0, _ZLIB):
        raise _compressed(_SUPERCOMPRESSIONS.get(scheme, f"scheme {scheme}"))
    if vulkan_format not in _VULKAN_FORMATS:
        raise FileError(f"it is a {_KIND} of VkFormat {vulkan_format}, which is not read")
    check_length(data, max(start + size, pairs_at + pairs_size), _KIND)
    level = data[start : start + size]
    if scheme == _ZLIB:
        try:
            level = zlib.decompressobj().decompress(level, MAX_UNPACKED_BYTES)
        except zlib.error as error:
            raise FileError(f"the {_KIND} is damaged: {error}") from None
    shape = Picture(
        *(b"", width, height or 1, *_VULKAN_FORMATS[vulkan_format]),
        frames=(depth or 1) * (layers or 1) * (faces or 1),
    )
    metadata = _metadata(data[pairs_at : pairs_at + pairs_size], "<")
    picture = _frame(shape, level, frame, metadata, row_alignment=1)
    flags = data[descriptor_at : descriptor_at + descriptor_size][15:16]
    if flags and flags[0] & 1:
        return picture.noting("its colours are multiplied by alpha, and stay so")
    return picture
