"""y4m streams, and dumps under ffmpeg's names."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.picture_files import ffmpeg

WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}


def planes_of(rng, width, height, step, bits=8):
    small = (-(-height // step[1]), -(-width // step[0]))
    shapes, dtype = [(height, width), small, small], "u1" if bits == 8 else "<u2"
    return [rng.integers(16 << bits - 8, 236 << bits - 8, shape).astype(dtype) for shape in shapes]


def joined(planes):
    return b"".join(plane.tobytes() for plane in planes)


def assert_shows(result, planes, step, bits=8, *, full=False, matrix="bt601"):
    height, width = planes[0].shape
    cb, cr = (p.repeat(step[1], 0).repeat(step[0], 1)[:height, :width] for p in planes[1:])
    unit, top = 2.0 ** (bits - 8), 2.0**bits - 1
    y = planes[0] / top if full else (planes[0] / unit - 16) / 219
    cb, cr = ((c - 128 * unit) / (top if full else 224 * unit) for c in (cb, cr))
    kr, kb = WEIGHTS[matrix]
    green = y - 2 * (kb * (1 - kb) * cb + kr * (1 - kr) * cr) / (1 - kr - kb)
    rgb = np.dstack([y + 2 * (1 - kr) * cr, green, y + 2 * (1 - kb) * cb]).clip(0, 1)
    assert_allclose(result, rgb * (255 if bits == 8 else 65535), atol=0.55)


# ffmpeg only moves the samples between each of these and its planar source.
@pytest.mark.parametrize(
    ("name", "source", "step", "bits", "width"),
    [
        *((name, "yuv422p", (2, 1), 8, 6) for name in ("uyvy422", "yuyv422", "yvyu422")),
        ("yuv422p", "yuv422p", (2, 1), 8, 5),
        ("yuv411p", "yuv411p", (4, 1), 8, 5),
        ("nv12", "yuv420p", (2, 2), 8, 6),
        ("nv21", "yuv420p", (2, 2), 8, 6),
        ("p010le", "yuv420p10le", (2, 2), 10, 6),
        ("yuv422p10be", "yuv422p10le", (2, 1), 10, 5),
        ("v210", "yuv422p10le", (2, 1), 10, 50),
    ],
)
def test_ycbcr_dumps_as_ffmpeg_writes_them(upload, rng, name, source, step, bits, width):
    planes = planes_of(rng, width, 4, step, bits)
    options = "-c:v v210" if name == "v210" else f"-pix_fmt {name}"
    data = ffmpeg(joined(planes), source, f"{width}x4", f"{options} -f rawvideo")
    assert_shows(upload([data], f"--size {width}x4 --format {name}"), planes, step, bits)


@pytest.mark.parametrize("name", ["argb", "0bgr", "bgr24", "gbrp"])
def test_rgb_dumps_as_ffmpeg_writes_them(upload, rng, name):
    pixels = rng.integers(0, 256, (2, 4, 4 if "a" in name else 3), np.uint8)
    source = "rgba" if "a" in name else "rgb24"
    data = ffmpeg(pixels.tobytes(), source, "4x2", f"-pix_fmt {name} -f rawvideo")
    assert_array_equal(upload([data], f"--size 4x2 --format {name}"), pixels)


BLACK, WHITE = [0] * 3, [255] * 3


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ("801080eb 80eb8000", "3x1 --format uyvy422", [BLACK, WHITE, WHITE]),
        ("1080eb80 eb800080", "3x1 --format yuyv", [BLACK, WHITE, WHITE]),
        ("801080eb 80eb", "3x1 --format uyvy --region 0,0,2,1", [BLACK, WHITE]),
        ("80801010 8080ebeb", "2x1 --format uyvy --type unsigned_short", [BLACK, [65535] * 3]),
        ("80008000 80ff80ff", "2x1 --format uyvy --range full --frame 2", [WHITE, WHITE]),
        (
            "10801080 00000000 eb80eb80",
            "1x2 --format yvyu --alignment 8 --bottom-up",
            [WHITE, BLACK],
        ),
        ("03ff", "1x1 --format gray10be", [[65535]]),
        ("03ff", "1x1 --format gray10 --byte-order big", [[65535]]),
        ("ff03", "1x1 --format luminance --type unsigned_short --white 1023", [[65535]]),
        ("0001 0002 0003", "1x1 --format bgr48be", [[3, 2, 1]]),
        ("1f00", "1x1 --format bgr565le", [[255, 0, 0]]),
        ("0123", "1x1 --format rgb444be --profile es2", [[17, 34, 51]]),
        ("0000f03f", "1x1 --format x2rgb10le", [[65535, 0, 0]]),
        ("01 02 03", "1x1 --format luminance --frame 3", [[3]]),
    ],
)
def test_dumps_by_hand(upload, data, options, expected):
    result = upload([bytes.fromhex(data)], f"--size {options}")
    assert result.reshape(len(expected), -1).tolist() == expected


@pytest.mark.parametrize(
    ("source", "step", "bits"),
    [
        ("yuv420p", (2, 2), 8),
        ("yuvj422p", (2, 1), 8),
        ("yuv444p12le", (1, 1), 12),
    ],
)
def test_y4m_as_ffmpeg_writes_it(upload, rng, source, step, bits):
    frames = [planes_of(rng, 5, 3, step, bits) for _ in range(2)]
    data = ffmpeg(b"".join(map(joined, frames)), source, "5x3", "-strict -1 -f yuv4mpegpipe")
    assert_shows(upload([data]), frames[0], step, bits, full="j" in source)
    assert "holds 2 frames" in upload.warnings[0]
    result = upload([data], "--frame 2 --profile core")
    assert_shows(result, frames[1], step, bits, full="j" in source)


@pytest.mark.parametrize("matrix", WEIGHTS)
def test_the_matrix_and_the_range_can_be_given(upload, rng, matrix):
    planes = planes_of(rng, 4, 2, (2, 2))
    data = b"YUV4MPEG2 W4 H2\nFRAME\n" + joined(planes)
    result = upload([data], f"--matrix {matrix} --range full")
    assert_shows(result, planes, (2, 2), full=True, matrix=matrix)


def test_the_options_for_reading_apply_to_every_source(upload):
    options = "--size 2x1 --format gray --frame 2 --white 51 --region 1,0,1,1 --profile core"
    assert upload([b"\0\0\0\1", b"\0\0\0\2"], options).ravel().tolist() == [5, 10]


@pytest.mark.parametrize("header", [b"It\nFRAME\n", b"Im\nFRAME Itii\n"])
def test_each_field_of_an_interlaced_frame_has_its_own_chroma(upload, rng, header):
    planes = planes_of(rng, 2, 8, (2, 2))
    result = upload([b"YUV4MPEG2 W2 H8 C420mpeg2 " + header + joined(planes)])
    for field in (0, 1):
        assert_shows(result[field::2], [plane[field::2] for plane in planes], (2, 2))


@pytest.mark.parametrize(
    ("parameters", "samples", "expected"),
    [
        (b"Cmono", b"\x10", [16]),
        (b"Cmono XCOLORRANGE=LIMITED", b"\xeb", [255]),
        (b"Cmono10", b"\xff\x03", [65535]),
        (b"C444alpha", b"\xeb\x80\x80\x07", [255, 255, 255, 7]),
    ],
)
def test_y4m_of_grey_or_with_alpha(upload, parameters, samples, expected):
    data = b"YUV4MPEG2 W1 H1 " + parameters + b"\nFRAME\n" + samples
    assert upload([data]).ravel().tolist() == expected
