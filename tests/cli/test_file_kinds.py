"""Each kind of picture file is read rightly."""

import bz2
import gzip
import io
import lzma
import struct
import subprocess
import sys
import zlib

import numpy as np
import OpenImageIO as oiio
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from support.picture_files import (
    IMAGEMAGICK,
    compressed,
    ffmpeg,
    ktx1,
    ktx2,
    magick,
    pam,
    piped,
    tiff,
)
from support.sgi_writer import sgi_bytes

from gltex_vk._spec import enums as gl

DEEP = np.random.default_rng(0).integers(0, 65536, (3, 5, 4), np.uint16)
BYTES = (DEEP >> 8).astype(np.uint8)


def words(code, *values):
    return struct.pack(f"{code[0]}{len(values)}{code[1]}", *values)


@pytest.mark.parametrize(
    ("kind", "options", "pixels"),
    [
        *(("tiff", "", DEEP[..., :channels]) for channels in (1, 2, 3, 4)),
        ("tiff", "-interlace plane -define tiff:endian=msb -compress lzw", DEEP),
        ("tiff64", "-define tiff:tile-geometry=16x16 -define tiff:endian=msb", DEEP),
        ("tiff", "-depth 32", DEEP),
        ("tiff", "-depth 64 -define quantum:format=floating-point -compress zip", DEEP),
        ("tiff", "-type palette", BYTES[..., :3]),
        ("png", "-interlace png", DEEP[..., :2]),
        ("ppm", "", DEEP[..., :3]),
        ("ppm", "-compress none", DEEP[..., :3]),
        ("pfm", "", DEEP[..., :3]),
        ("psd", "", DEEP[..., :3]),
        ("jp2", "", DEEP),
        ("dpx", "", DEEP[..., :3]),
        ("dpx", "", BYTES[..., :3]),
        ("bmp", "", BYTES),
        ("bmp3", "-define bmp3:alpha=true", BYTES | 1),  # version 7 whitens where alpha is 0
        ("bmp2", "-type truecolor", BYTES[..., :3]),
        ("sun", "", BYTES),
        ("sun", "", BYTES[..., :3]),
        ("xwd", "", BYTES[..., :3]),
    ],
    ids=lambda value: value if isinstance(value, str) else f"{value.dtype}x{value.shape[2]}",
)
def test_what_imagemagick_writes_loses_nothing(upload, kind, options, pixels):
    assert_array_equal(upload([magick(pixels, kind, options)]), pixels)
    assert upload.warnings == []


@pytest.mark.parametrize("command", ["pnmtorast -rle", "pnmtoxwd", "pnmtoxwd -directcolor"])
def test_what_netpbm_writes_loses_nothing(upload, command):
    pixels = BYTES[..., :3].repeat(3, axis=1)
    pixels[0, :4] = 0x80
    assert_array_equal(upload([piped(command, piped("pamtopnm", pam(pixels)))]), pixels)


@pytest.mark.parametrize("command", ["pnmtorast", "pnmtoxwd", "pbmtoxbm", "pamtotiff -miniswhite"])
def test_bitmaps_keep_black_and_white_apart(upload, command):
    assert upload([piped(command, b"P1 8 1 10000000\n")])[0, :3, 0].tolist() == [0, 255, 255]


@pytest.mark.parametrize("suffix", ["rla", "iff", "exr", "hdr", "jxl"])
def test_the_kinds_of_film_studios(upload, tmp_path_factory, suffix):
    path = tmp_path_factory.mktemp("kinds") / f"picture.{suffix}"
    image = oiio.ImageBuf(BYTES[:, :4, :3].copy())
    image.specmod().attribute("compression", "distance:0" if suffix == "jxl" else "rle")
    assert image.write(str(path))
    result = upload([path.read_bytes()])
    assert_allclose(result / (257 if result.max() > 255 else 1), BYTES[:, :4, :3], atol=1.1)


def test_softimage_and_cineon(upload):
    header = struct.pack(">If80s4sHHfHH", 0x5380F634, 3.71, b"", b"PICT", 5, 3, 1, 3, 0)
    assert_array_equal(upload([header + bytes([0, 8, 0, 0xF0]) + BYTES.tobytes()]), BYTES)
    cineon = magick(DEEP[..., :3], "cin", "-set colorspace Log")
    assert_allclose(upload([cineon]), DEEP[..., :3], atol=130)


def sgi(pixels, pixmax):
    data = sgi_bytes(pixels, rle=False)
    return data[:16] + struct.pack(">i", pixmax) + data[20:]


def bmp(row, bits, masks=(), height=1, header_size=40):
    info = struct.pack("<IiiHHI20x", header_size, 2, height, 1, bits, 3 if masks else 0)
    info = (info + words("<I", *masks)).ljust(header_size, b"\0")
    return b"BM" + struct.pack("<I4xI", 0, 14 + len(info)) + info + row


def png_chunk(name, data):
    return words(">I", len(data)) + name + data + words(">I", zlib.crc32(name + data))


def two_bit_png():
    chunks = {
        b"IHDR": struct.pack(">IIB4x", 2, 1, 2),
        b"tRNS": b"\0\1",
        b"IDAT": zlib.compress(b"\0\x60"),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(png_chunk(*chunk) for chunk in chunks.items())


TEN_BITS = np.array([[[512], [1023]]], np.uint16)
RGB, BYTE = gl.GL_RGB, gl.GL_UNSIGNED_BYTE
# Each holds two pixels.
LEVELS = {
    "TIFF, 10 bits": (tiff(bytes([0x55, 0x7F, 0xF0]), 10), [[21845], [65535]]),
    "TIFF, 12 bits": (tiff(bytes([0x55, 0x5F, 0xFF]), 12, order=">"), [[21845], [65535]]),
    "TIFF, 32 bits": (tiff(words("<I", 1 << 30, 2**32 - 1), 32), [[16384], [65535]]),
    "TIFF, 4 bits, white is 0": (tiff(b"\x10", 4, photometric=0), [[238], [255]]),
    "TIFF, 16 bits, white is 0": (tiff(words(">H", 1, 0), 16, 1, 0, ">"), [[65534], [65535]]),
    "TIFF, white is 0, alpha": (tiff(b"\1\2\3\4", 8, 2, 0, more={338: 2}), [[254, 2], [252, 4]]),
    "TIFF, signed": (tiff(words("<h", -32768, 5), 16, more={339: 2}), [[0], [32773]]),
    "TIFF, associated alpha": (tiff(b"\x11\x33\0\0", 8, 2, more={338: 1}), [[85, 51], [0, 0]]),
    "TIFF, turned": (tiff(words("<H", 1, 2), 16, more={274: 2}), [[2], [1]]),
    "TIFF, CMYK": (tiff(b"\xff\0\0\0\0\0\0\x33", 8, 4, 5), [[0, 255, 255], [204] * 3]),
    "TIFF, CMYKA": (
        tiff(words("<H", 1, 2, 3, 0, 9, 0, 0, 0, 5, 7), 16, 5, 5, more={338: 2}),
        [[65534, 65533, 65532, 9], [65530, 65530, 65530, 7]],
    ),
    "PNG, 2 bits, transparent": (two_bit_png(), [[85, 0], [170, 255]]),
    "PGM, 10 bits": (b"P5 2 1 1023\n" + words(">H", 0, 1023), [[0], [65535]]),
    "PAM, 10 bits": (pam(TEN_BITS, 1023), [[32800], [65535]]),
    "PAM, alpha": (pam(np.array([[[1, 2], [3, 0]]]), 3), [[85, 170], [255, 0]]),
    "PAM, CMYK": (
        pam(np.eye(2, 4, dtype=int)[None] * 255, 255, "CMYK"),
        [[0, 255, 255], [255, 0, 255]],
    ),
    "SGI, 10 bits": (sgi(TEN_BITS, 1023), [[32800], [65535]]),
    "SGI, 12 bits": (sgi(TEN_BITS, 4095), [[8194], [16372]]),
    "SGI, 10 bits, alpha": (sgi(TEN_BITS.repeat(2, 2), 1023), [[32800] * 2, [65535] * 2]),
    "SGI, over its PIXMAX": (sgi(TEN_BITS, 255), [[512], [1023]]),
    "SGI, brightest pixel": (sgi(np.array([[[1], [127]]], np.uint8), 127), [[1], [127]]),
    "BMP, no alpha": (bmp(b"\1\2\3\0\4\5\6\0", 32), [[3, 2, 1], [6, 5, 4]]),
    "BMP, 555": (bmp(words("<H", 0x7C00, 0x801F), 16), [[255, 0, 0], [0, 0, 255]]),
    "BMP, 565, top down": (
        bmp(words("<H", 0xF800, 0x20), 16, (0xF800, 0x7E0, 0x1F), height=-1),
        [[255, 0, 0], [0, 4, 0]],
    ),
    "BMP, 4444": (
        bmp(words("<H", 0x1234, 0xF000), 16, (0xF00, 0xF0, 0xF, 0xF000), header_size=108),
        [[34, 51, 68, 17], [0, 0, 0, 255]],
    ),
    "KTX, padded, upwards": (
        ktx1(b"\1\2\3.\4\5\6.", (1, 2), RGB, BYTE, KTXorientation="S=r,T=u"),
        [[4, 5, 6], [1, 2, 3]],
    ),
    "KTX, big-endian": (
        ktx1(words(">H", 0xF800, 0x1F), (2, 1), RGB, gl.GL_UNSIGNED_SHORT_5_6_5, order=">"),
        [[255, 0, 0], [0, 0, 255]],
    ),
    "KTX 2, BGR": (ktx2(b"\1\2\3\4\5\6", (1, 2), 36), [[3, 2, 1], [6, 5, 4]]),
    "KTX 2, half floats": (ktx2(words("<e", 0, 1), (2, 1), 76), [[0] * 3, [65535, 0, 0]]),
    "KTX 2, zlib, leftwards, swizzled": (
        ktx2(
            zlib.compress(b"\1\2\3\4"), (2, 1), 16, scheme=3, KTXorientation="ld", KTXswizzle="rrrg"
        ),
        [[3, 4], [1, 2]],
    ),
}


@pytest.mark.parametrize("case", LEVELS)
@pytest.mark.parametrize("profile", ["compat", "irix"])
def test_samples_mean_what_the_header_says(upload, case, profile):
    data, expected = LEVELS[case]
    assert upload([data], f"--profile {profile}").reshape(2, -1).tolist() == expected


def test_one_pictures_levels_do_not_reach_the_next(upload):
    result = upload([sgi(TEN_BITS, 1023), sgi(TEN_BITS, 65535)], "--pbo")
    assert result.ravel().tolist() == [32800, 65535, 512, 1023]


@pytest.mark.filterwarnings("ignore:RealityEngine systems are much faster")
@pytest.mark.parametrize("profile", ["es2", "realityengine"])
def test_a_profile_without_deep_pixels_gets_bytes_and_says_so(upload, profile):
    result = upload([magick(DEEP[..., :3], "ppm")], f"--profile {profile}")
    assert_array_equal(result, np.round(DEEP[..., :3] / 257))
    assert "only with 8 bits" in upload.warnings[0]


@pytest.mark.parametrize(
    ("data", "white", "expected"),
    [
        (sgi(np.array([[[200], [1000]]], np.uint16), 1000), 1000, [13107, 65535]),
        (tiff(words("<f", 1, 5), 32, more={339: 3}), 5, [13107, 65535]),
    ],
    ids=["SGI", "floats"],
)
def test_a_doubtful_white_is_pointed_out_and_can_be_given(upload, data, white, expected):
    upload([data])
    (warning,) = upload.warnings
    assert "--white" in warning and str(white) in warning
    assert upload([data], f"--white {white}").ravel().tolist() == expected
    assert upload.warnings == []


def test_giving_white_leaves_other_warnings_whatever_they_say(upload, tmp_path_factory):
    path = tmp_path_factory.mktemp("kinds") / "picture.exr"
    image = oiio.ImageBuf(np.full((1, 1, 5), [2, 2, 2, 1, 0], np.float32))
    image.specmod().channelnames = ("R", "G", "B", "A", "--white")
    assert image.write(str(path))
    upload([path.read_bytes()], "--white 2")
    (warning,) = upload.warnings
    assert warning.endswith("left out: --white")


@pytest.mark.parametrize("pixels", [BYTES, DEEP[..., :1]], ids=["RGBA", "deep grey"])
@pytest.mark.parametrize("options", [{"compression": "lzma"}, {"icc_profile": b"junk" * 40}])
def test_tiff_with_a_rare_compression_or_a_bad_colour_profile(upload, pixels, options):
    stream = io.BytesIO()
    Image.fromarray(pixels.squeeze()).save(stream, "TIFF", **options)
    assert_array_equal(upload([stream.getvalue()]), pixels)


@pytest.mark.parametrize(
    ("make", "warning"),
    [
        (lambda: tiff(b"\1\2\3\4", 8, 2, more={338: 0}), "taken for alpha"),
        (lambda: b"Pf 1 1 -2.0\n" + words("<f", 0.25), "PFM scale, 2.0"),
        (lambda: magick(BYTES[..., :3], "pcx", "-type palette")[:-3], "no palette"),
        (lambda: magick(BYTES, "psd", "-colorspace CMYK"), "reads no alpha"),
    ],
)
def test_a_guess_comes_with_a_warning(upload, make, warning):
    upload([make()])
    (line,) = upload.warnings
    assert warning in line


def test_channels_beyond_alpha_are_named(upload):
    assert upload([tiff(b"\1\2\3\4\5\6", 8, 3)]).tolist() == [[[1, 2], [4, 5]]]
    assert "left out" in upload.warnings[0]


@pytest.mark.parametrize("kind", ["pam", "pgm", "ppm", "tiff", "gif", "ktx1", "ktx2"])
def test_a_file_of_many_frames_gives_the_first_or_the_one_asked_for(upload, kind):
    levels = range(10, 70, 10)
    pams = b"".join(pam(np.full((1, 4, 1), level, np.uint8)) for level in levels)
    level = bytes(np.repeat(levels, 4).tolist())
    data = {
        "pam": lambda: pams,
        "ktx1": lambda: ktx1(level, (4, 1), gl.GL_LUMINANCE, BYTE, faces=6),
        "ktx2": lambda: ktx2(level, (4, 1), 9, layers=6),
    }.get(kind, lambda: piped(f"{IMAGEMAGICK} pam:- {kind}:-", pams))()
    assert upload([data])[0, 0, 0] == 10 and "holds 6 frames" in upload.warnings[0]
    assert upload([data], "--frame 5")[0, 0, 0] == 50 and upload.warnings == []
    assert "--frame is 7, but it holds only 6" in upload([data], "--frame 7")


def test_ppm_frames_as_ffmpeg_pipes_them(upload):
    frames = np.stack([DEEP[..., :3], DEEP[..., 1:]]).astype(">u2")
    data = ffmpeg(frames.tobytes(), "rgb48be", "5x3", "-c:v ppm -f image2pipe")
    assert_array_equal(upload([data]), frames[0])
    assert "holds 2 frames" in upload.warnings[0]
    assert_array_equal(upload([data], "--frame 2"), frames[1])


def test_netpbm_frames_may_differ_and_samples_may_look_like_a_header(upload):
    samples = b"P5 1 1 255 x"
    first = b"P5 12 1 255\n" + samples
    assert upload([first + b"\n"]).ravel().tolist() == list(samples) and upload.warnings == []
    data = first + b"\nP6\n# a comment\n1 1\n255\n\1\2\3"
    assert upload([data], "--frame 2").tolist() == [[[1, 2, 3]]]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, compressed])
def test_packed_files_and_dumps_are_unpacked(upload, pack):
    assert_array_equal(upload([pack(pam(BYTES))]), BYTES)
    assert_array_equal(upload([pack(BYTES.tobytes())], "--size 5x3 --format rgba"), BYTES)


def test_a_dump_may_start_like_a_packed_file(upload):
    assert upload([b"\x1f\x8b\x08"], "--size 1x1 --format rgb").tolist() == [[[31, 139, 8]]]


@pytest.mark.parametrize(
    ("pixel_format", "row"), [("bgr24", "0000ff 00ff00 ff0000"), ("rgb565be", "f800 07e0 001f")]
)
def test_window_dumps_of_true_colour(upload, pixel_format, row):
    data = ffmpeg(bytes.fromhex(row) * 2, pixel_format, "3x2", "-c:v xwd -f image2pipe")
    assert_array_equal(upload([data]), [np.eye(3) * 255] * 2)


def test_the_command_starts_without_openimageio():
    program = b"import sys, gltex_vk._cli.app; print('OpenImageIO' in sys.modules)"
    assert subprocess.check_output([sys.executable], input=program) == b"False\n"
