"""Makes picture files for the tests, with Debian's programs or byte by byte."""

import struct
import subprocess

import numpy as np

# Not the first `convert` on PATH, which may be another program.
IMAGEMAGICK = "/usr/bin/convert"
_TUPLE_TYPES = ("GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA")


def piped(command, data=b""):
    return subprocess.run(command.split(), input=data, capture_output=True, check=True).stdout


def pam(pixels, maxval=None, tuple_type=None):
    height, width, depth = pixels.shape
    maxval = maxval or np.iinfo(pixels.dtype).max
    header = (
        f"P7\nWIDTH {width}\nHEIGHT {height}\n# a comment\nDEPTH {depth}\nMAXVAL {maxval}\n"
        f"TUPLTYPE {tuple_type or _TUPLE_TYPES[depth - 1]}\nENDHDR\n"
    )
    return header.encode() + pixels.astype(">u2" if maxval > 255 else "u1").tobytes()


def magick(pixels, kind, options=""):
    return piped(f"{IMAGEMAGICK} pam:- {options} {kind}:-", pam(pixels))


def ffmpeg(data, source_format, size, options):
    return piped(f"ffmpeg -f rawvideo -pix_fmt {source_format} -s {size} -i - {options} -", data)


def tiff(row, bits, channels=1, photometric=1, order="<", more=None):
    """Two pixels in one row."""
    tags = {256: 2, 257: 1, 258: bits, 259: 1, 262: photometric, 273: 8, 277: channels}
    tags |= {278: 1, 279: len(row), **(more or {})}
    entries = b"".join(struct.pack(order + "HHIH2x", tag, 3, 1, tags[tag]) for tag in sorted(tags))
    start = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 72)
    return start + row.ljust(64, b"\0") + struct.pack(order + "H", len(tags)) + entries + bytes(4)


def _pairs(metadata, order):
    pairs = [f"{key}\0{value}\0".encode() for key, value in metadata.items()]
    return b"".join(struct.pack(order + "I", len(p)) + p + bytes(-len(p) % 4) for p in pairs)


def ktx1(level, size, pixel_format, pixel_type, *, order="<", internal=0, faces=1, **metadata):
    pairs = _pairs(metadata, order)
    fields = (0x04030201, pixel_type, 1, pixel_format, internal, 0, *size, 0, 0, faces, 1)
    header = b"\xabKTX 11\xbb\r\n\x1a\n" + struct.pack(order + "13I", *fields, len(pairs))
    return header + pairs + struct.pack(order + "I", len(level) // faces) + level


def ktx2(level, size, vulkan_format, *, scheme=0, layers=0, **metadata):
    pairs = _pairs(metadata, "<")
    fields = (vulkan_format, 1, *size, 0, layers, 1, 1, scheme, 0, 0, 104, len(pairs))
    index = struct.pack("<13I5Q", *fields, 0, 0, 104 + len(pairs), len(level), len(level))
    return b"\xabKTX 20\xbb\r\n\x1a\n" + index + pairs + level


def compressed(data):
    """What `compress` could make of up to 255 bytes: each as a code of nine bits."""
    codes = sum(byte << 9 * n for n, byte in enumerate(data))
    return b"\x1f\x9d\x90" + codes.to_bytes(-(-9 * len(data) // 8), "little")
