"""Each kind of picture file is read rightly."""

import bz2
import gzip
import lzma

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.picture_files import compressed, magick

DEEP = np.random.default_rng(0).integers(0, 65536, (3, 5, 4), np.uint16)
BYTES = (DEEP >> 8).astype(np.uint8)


@pytest.mark.filterwarnings("ignore:RealityEngine systems are much faster")
@pytest.mark.parametrize("profile", ["es2", "realityengine"])
def test_a_profile_without_deep_pixels_gets_bytes_and_says_so(upload, profile):
    result = upload([magick(DEEP[..., :3], "png")], f"--profile {profile}")
    assert_array_equal(result, np.round(DEEP[..., :3] / 257))
    assert "only with 8 bits" in upload.warnings[0]


@pytest.mark.parametrize(
    ("make", "warning"),
    [
        (lambda: magick(BYTES[..., :3], "pcx", "-type palette")[:-3], "no palette"),
    ],
)
def test_a_guess_comes_with_a_warning(upload, make, warning):
    upload([make()])
    (line,) = upload.warnings
    assert warning in line


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, compressed])
def test_packed_files_and_dumps_are_unpacked(upload, pack):
    assert_array_equal(upload([pack(magick(BYTES, "png32", "-strip"))]), BYTES)
    assert_array_equal(upload([pack(BYTES.tobytes())], "--size 5x3 --format rgba"), BYTES)


def test_a_dump_may_start_like_a_packed_file(upload):
    assert upload([b"\x1f\x8b\x08"], "--size 1x1 --format rgb").tolist() == [[[31, 139, 8]]]
