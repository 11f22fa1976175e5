"""Makes picture files for the tests, with Debian's programs or byte by byte."""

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


def compressed(data):
    """What `compress` could make of up to 255 bytes: each as a code of nine bits."""
    codes = sum(byte << 9 * n for n, byte in enumerate(data))
    return b"\x1f\x9d\x90" + codes.to_bytes(-(-9 * len(data) // 8), "little")
