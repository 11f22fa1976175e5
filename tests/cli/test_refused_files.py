"""A file that is not read gets one line, with its kind and the cause."""

import gzip
import io
import tarfile

import numpy as np
import pytest
from support.picture_files import ffmpeg, ktx1, ktx2, magick, pam, piped, tiff

from gltex_vk._files import wrappers
from gltex_vk._spec import enums as gl

DEEP = np.random.default_rng(0).integers(0, 65536, (20, 21, 3), np.uint16)
BYTES = (DEEP >> 8).astype(np.uint8)
Y4M = b"YUV4MPEG2 W2 H1 C444\nFRAME\n" + bytes(6)
KTX = ktx1(bytes(4), (1, 1), gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)


def tar():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("brick.rgb"))
    return stream.getvalue()


REFUSED = {
    "PDF": (b"%PDF-1.4\n", "", "a PDF document: it is not made of pixels"),
    "SVG": (b'<?xml version="1.0"?>\n<svg/>', "", "an SVG drawing"),
    "ZIP": (b"PK\3\4" + bytes(40), "", "a ZIP archive: unpack it"),
    "tar": (tar(), "", "unpacked with gzip, it is a tar archive"),
    "HEIF": (b"\0\0\0\x18ftypheic" + bytes(20), "", "a HEIF file"),
    "AVIF": (b"\0\0\0\x18ftypavif" + bytes(20), "", "an AVIF file"),
    "Amiga": (b"FORM\0\0\0\4ILBM", "", "an Amiga IFF picture"),
    "cut GIF": (b"GIF89a\1", "", "a GIF file: its header is truncated"),
    "S3TC": (ktx1(bytes(8), (4, 4), 0, 0, internal=0x83F1), "", "KTX texture compressed with S3TC"),
    "ASTC": (ktx2(bytes(16), (4, 4), 157), "", "compressed with ASTC"),
    "Zstandard": (ktx2(bytes(4), (1, 1), 37, scheme=2), "", "compressed with Zstandard"),
    "integers": (ktx2(bytes(4), (1, 1), 41), "", "VkFormat 41"),
    "KTX pair": (ktx1(bytes(4), (1, 1), gl.GL_RGBA, gl.GL_UNSIGNED_SHORT_5_6_5), "", "5_6_5"),
    "short level": (
        ktx2(bytes(4), (2, 1), 37),
        "",
        "has 4 bytes, where its size and format need 8",
    ),
    "cut KTX": (KTX[:-1], "", "truncated"),
    "CRLF KTX": (KTX.replace(b"\n", b"\r\n"), "", "text-mode"),
    "cut y4m": (Y4M[:-1], "", "truncated"),
    "empty y4m": (Y4M[:21], "", "truncated"),
    "CRLF y4m": (Y4M.replace(b"\n", b"\r\n"), "", "text-mode"),
    "odd y4m": (Y4M.replace(b"C444", b"C333"), "", "colour space '333'"),
    "CRLF PPM": (b"P6\r\n1 1\r\n255\r\nabc", "", "text-mode"),
    "cut last PGM": (b"P5 1 1 255\n\0P5 2 1 255\n\0", "", "netpbm file needs 25 bytes"),
    "vast PPM": (b"P6 999999999 999999999 65535\n\0", "", "netpbm"),
    "no maxval": (b"P5 1 1 0\n\0", "", "maxval is 0"),
    "CRLF PAM": (pam(BYTES).replace(b"\n", b"\r\n"), "", "text-mode"),
    "PAM over MAXVAL": (pam(BYTES, 100), "", "over MAXVAL 100"),
    "mosaic": (tiff(bytes(2), 8, photometric=32803), "", "interpretation is 32803"),
    "spot inks": (tiff(bytes(8), 8, 4, 5, more={332: 2}), "", "not CMYK"),
    "huge TIFF": (tiff(bytes(2), 8, more={256: 9000, 257: 9000, 278: 9000}), "", "over the limit"),
    "cut gzip": (gzip.compress(KTX)[:-5], "", "gzip file is truncated"),
    "frames": (bytes(8), "--size 2x1 --format uyvy422", "2 frames, choose one with --frame"),
    "cut planes": (bytes(5), "--size 2x2 --format yuv420p", "need 6 bytes"),
    "byte order": (b"\3\xff", "--size 1x1 --format gray10le", "more than 10 bits"),
    "no YCbCr": (KTX, "--matrix bt709", "are for y4m"),
    "no white": (Y4M, "--white 3", "--white is for"),
    "profile": (bytes(4), "--size 2x1 --format uyvy --profile core", "GL_YCRCB_422_SGIX"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_the_line_names_the_cause(upload, case):
    data, options, cause = REFUSED[case]
    assert cause in upload([data], options)


@pytest.mark.parametrize(
    ("container", "name"), [("matroska", "Matroska"), ("ismv", "MP4"), ("mpegts", "MPEG")]
)
def test_movies_are_named(upload, container, name):
    line = upload([ffmpeg(bytes(768), "rgb24", "16x16", f"-c:v mpeg4 -f {container}")])
    assert name in line and "video is not decoded" in line


@pytest.mark.parametrize(
    ("kind", "options", "name"),
    [
        ("png", "", "PNG"),
        ("tiff", "", "TIFF"),
        ("tiff", "-depth 8 -type palette", "TIFF"),
        ("ppm", "", "netpbm"),
        ("pam", "", "PAM"),
        ("dpx", "-depth 10", "DPX"),
        ("cin", "", "Cineon"),
        ("hdr", "", "Radiance"),
        ("jpg", "", "JPEG"),
        ("bmp", "-alpha set", "BMP"),
        ("sun", "", "Sun raster"),
        ("xwd", "", "X window dump"),
    ],
)
def test_a_cut_file_is_named_and_no_library_adds_a_line(upload, kind, options, name):
    data = magick(DEEP, kind, options)
    line = upload([data[: len(data) * 9 // 10]])
    assert name in line and "truncated" in line.lower()


def test_a_dpx_file_that_lacks_only_as_much_as_its_padding_is_not_sheared(upload):
    assert "truncated" in upload([magick(BYTES, "dpx")[:-3]])


def test_a_window_dump_with_an_index_beyond_its_colour_map_is_damaged(upload):
    data = piped("pnmtoxwd", b"P6 2 1 255\n\1\2\3\4\5\6")
    assert upload([data]).tolist() == [[[1, 2, 3], [4, 5, 6]]]
    assert "uses colour 9 of" in upload([data[:-2] + b"\x09\x09"])


def test_ycbcr_in_dpx_is_named(upload):
    assert "DPX file of YCbCr" in upload([magick(BYTES, "dpx", "-colorspace YCbCr")])


def test_unpacking_has_a_bound(upload, monkeypatch):
    monkeypatch.setattr(wrappers, "MAX_UNPACKED_BYTES", 1000)
    assert "over the limit of 1,000 bytes" in upload([gzip.compress(bytes(1001))])
