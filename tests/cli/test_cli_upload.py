"""gltex-vk upload and info."""

import io
import struct
import zlib

import numpy as np
import png
import pytest
from numpy.testing import assert_array_equal
from PIL import Image, ImageOps
from support.calls import noise
from support.process import cli
from support.sgi_writer import header, sgi_bytes


def encoded(image, kind="PNG", **options):
    stream = io.BytesIO()
    (Image.fromarray(image) if isinstance(image, np.ndarray) else image).save(
        stream, kind, **options
    )
    return stream.getvalue()


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("rle", [False, True])
def test_sgi_images_lose_nothing(upload, rng, channels, dtype, rle):
    pixels = rng.integers(0, np.iinfo(dtype).max, (5, 300, channels), dtype)
    pixels[1, 10:290] = 77
    assert_array_equal(upload([sgi_bytes(pixels, rle)]), pixels)


def test_our_sgi_files_are_what_pillow_reads_and_writes(upload, rng):
    pixels = noise(rng, 4, 6)
    assert_array_equal(Image.open(io.BytesIO(sgi_bytes(pixels, rle=True))), pixels)
    assert_array_equal(upload([encoded(pixels, "SGI")]), pixels)


def test_other_pictures_come_out_upright_with_their_alpha(upload, rng):
    indexed = Image.fromarray(noise(rng, 4, 6)[..., :3]).quantize(4)
    data = encoded(indexed, transparency=1)
    assert_array_equal(upload([data]), Image.open(io.BytesIO(data)).convert("RGBA"))
    exif, pixels = Image.Exif(), noise(rng, 4, 6)
    exif[0x0112] = 6  # to be turned clockwise
    assert_array_equal(upload([encoded(pixels, exif=exif)]), np.rot90(pixels, -1))


def deep_png(pixels, *extra_chunks, height=None):
    height = height or len(pixels)
    head = struct.pack(">IIBBBBB", pixels.shape[1], height, 16, 2, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in pixels))
    stream = io.BytesIO()
    png.write_chunks(stream, [(b"IHDR", head), *extra_chunks, (b"IDAT", rows), (b"IEND", b"")])
    return stream.getvalue()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_sixteen_bit_pngs_come_out_upright_and_whole(upload, rng, orientation):
    exif, pixels = Image.Exif(), rng.integers(0, 65536, (2, 3, 3))
    exif[0x0112] = orientation
    data = deep_png(pixels, (b"sBIT", bytes([10] * 3)), (b"eXIf", exif.tobytes()[6:]))
    result = upload([data])
    assert_array_equal(result >> 8, ImageOps.exif_transpose(Image.open(io.BytesIO(data))))
    assert sorted(result.flat) == sorted(pixels.flat)


@pytest.mark.parametrize("options", ["--pbo", *(f"--profile {p}" for p in ("es2", "core", "IRIX"))])
@pytest.mark.parametrize("channels", [2, 3])
def test_profiles_and_pixel_buffers_give_the_same_picture(upload, rng, options, channels):
    pixels = noise(rng, 5, 7)[..., :channels]
    assert_array_equal(upload([sgi_bytes(pixels, rle=False)], options), pixels)


@pytest.mark.parametrize("profile", ["compat", "irix"])
@pytest.mark.parametrize("height", [8, 7])
def test_interlace_weaves_two_fields(upload, rng, profile, height):
    frame = noise(rng, height, 6)
    fields = [encoded(frame[0::2]), sgi_bytes(frame[1::2], rle=True)]
    assert_array_equal(upload(fields, f"--interlace --profile {profile}"), frame)


def test_regions_and_placing(upload, rng):
    a, b = noise(rng, 6, 6), noise(rng, 6, 6)
    assert_array_equal(upload([encoded(a), encoded(b)]), np.hstack([a, b]))
    expected = np.zeros((5, 8, 4))
    expected[:2, :3], expected[1:3, 2:5] = a[4:6, 1:4], b[4:6, 1:4]
    options = "--region 1,4,3,2 --at 0,0 --at 2,1 --texture-size 8x5"
    assert_array_equal(upload([encoded(a), encoded(b)], options), expected)


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ("0102 0304", "--size 1x1 --format abgr", [[[4, 3, 2, 1]]]),
        ("0102 0304", "--size 1x1 --format GL_ABGR_EXT --type 8_8_8_8", [[[1, 2, 3, 4]]]),
        ("f800", "--size 1x1 --format Rgb --type 5_6_5 --byte-order big", [[[255, 0, 0]]]),
        ("e0", "--size 1x1 --format rgb --type gl_unsigned_byte_3_3_2_ext", [[[255, 0, 0]]]),
        ("01000000 02", "--size 1x2 --format luminance --alignment 4 --bottom-up", [[[2]], [[1]]]),
        ("010002", "--size 1x2 --format luminance --row-length 2", [[[1]], [[2]]]),
        ("707070", "--size 1x1 --format rgb --internal-format r3_g3_b2", [[[109, 109, 85]]]),
        ("8010 80eb", "--size 2x1 --format uyvy", [[[0, 0, 0], [255, 255, 255]]]),
        ("eb80 1080", "--size 2x1 --format YUYV", [[[255, 255, 255], [0, 0, 0]]]),
    ],
)
def test_raw_dumps(upload, data, options, expected):
    assert upload([bytes.fromhex(data)], options).tolist() == expected


PIXELS = noise(np.random.default_rng(0), 40, 40)
PLAIN, RLE, PNG = sgi_bytes(PIXELS, False), sgi_bytes(PIXELS, True), encoded(PIXELS)
DAMAGED = {
    "empty": (b"", "", "empty"),
    "cut header": (PLAIN[:100], "", "truncated"),
    "cut plain": (PLAIN[:-1], "", "truncated"),
    "cut RLE": (RLE[:-9], "", "truncated"),
    "cut PNG": (PNG[:-200], "", "truncated"),
    "cut dump": (bytes(3), "--size 2x2 --format red", "truncated"),
    "long dump": (bytes(5), "--size 2x2 --format red", "describe only 4"),
    "headerless": (PLAIN[512:], "", "no known image header"),
    "CRLF plain": (PLAIN.replace(b"\n", b"\r\n"), "", "text-mode"),
    "CRLF RLE": (RLE.replace(b"\n", b"\r\n"), "", "text-mode"),
    "CRLF PNG": (PNG.replace(b"\n", b"\r\n"), "", "text-mode"),
    "CRLF dump": (b"ab\r\nc", "--size 2x2 --format red", "text-mode"),
    "UTF-8": (RLE.decode("latin-1").encode(), "", "text-mode"),
    "replaced": (RLE.decode(errors="replace").encode(), "", "text-mode"),
    "seven bits": (bytes(byte & 127 for byte in RLE), "", "text-mode"),
    "gigabytes": (header(1, 2, 65535, 65535, 4), "", "over the limit"),
    "GL error": (bytes(2), "--size 1x1 --format rgba --type 5_6_5", "needs format GL_RGB,"),
    "missing rows": (deep_png(np.ones((2, 3, 3)), height=6), "", "truncated"),
    "half a pair": (bytes(8), "--size 4x1 --format uyvy --region 1,0,2,1", "even X and W"),
    "cut pair": (bytes(8), "--size 4x1 --format yuyv --region 0,0,3,1", "even X and W"),
    "vast rows": (b"a", f"--size 1x1 --format red --bottom-up --row-length {10**22}", "ROW_LENGTH"),
    "bad region": (PNG, "--region 39,0,2,2", "outside its 40x40"),
}


@pytest.mark.parametrize("case", DAMAGED)
def test_a_bad_file_gets_one_line_and_leaves_the_output(upload, case):
    data, options, cause = DAMAGED[case]
    assert cause in upload([data], options)


def test_an_output_that_cannot_be_named_is_refused_in_one_line(tmp_path):
    (tmp_path / "loop.png").symlink_to("loop.png")
    for name in ("loop.png", "x" * 300 + ".png"):
        done = cli("upload", "in.png", "-o", tmp_path / name)
        (line,) = done.stderr.splitlines()
        assert (done.returncode, "cannot be written" in line) == (1, True)


def test_info_describes_the_installation():
    done = cli("info")
    assert done.returncode == 0
    for text in ("glslangValidator", "* ", "GL_MAX_TEXTURE_SIZE", "GL_SGIX_interlace"):
        assert text in done.stdout


@pytest.mark.parametrize(
    ("env", "advice"),
    [
        (
            {"VK_ICD_FILENAMES": "/none.json", "VK_DRIVER_FILES": "/none.json"},
            "mesa-vulkan-drivers",
        ),
        ({"GLTEX_VK_GLSLANG": "/none"}, "not a program"),
        ({"GLTEX_VK_DEVICE": "voodoo"}, "no Vulkan device matches 'voodoo'"),
    ],
)
def test_info_says_what_is_missing(env, advice):
    done = cli("info", env=env)
    assert done.returncode == 1
    assert advice in done.stdout and "Traceback" not in done.stderr
