"""Damaged image files."""

import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from support.sgi_writer import header, sgi_bytes

from gltex_vk._files.errors import FileError
from gltex_vk._files.images import read_image
from gltex_vk._files.sgi import read_sgi

SAMPLES = [
    sgi_bytes((np.arange(3 * 9 * channels) // 4).astype(dtype).reshape(3, 9, channels), rle)
    for channels, dtype in ((1, np.uint8), (4, np.uint8), (2, np.uint16))
    for rle in (False, True)
]
PLACES = st.one_of(st.integers(2, 11), st.integers(104, 107), st.integers(512, 800))


@settings(max_examples=1500)
@given(
    sample=st.sampled_from(SAMPLES),
    edits=st.lists(st.tuples(PLACES, st.integers(0, 255)), max_size=4),
    kept=st.one_of(st.none(), st.integers(0, 900)),
)
def test_a_damaged_sgi_file_gives_a_picture_or_a_cause(sample, edits, kept):
    data = bytearray(sample)
    for place, value in edits:
        data[place % len(data)] = value
    try:
        pixels = read_sgi(bytes(data[:kept]))
    except FileError as error:
        assert str(error).startswith(("it ", "its "))
    else:
        assert pixels.shape[1] == int.from_bytes(data[6:8]) and 1 <= pixels.shape[2] <= 4


def rle_file(width, rows, data):
    tables = np.array(rows).T + np.array([[512 + 8 * len(rows)], [0]])
    return header(1, 1, width, len(rows), 1) + tables.astype(">u4").tobytes() + data


def huge_png():
    stream = io.BytesIO()
    Image.new("L", (1, 1)).save(stream, "PNG")
    chunk = b"IHDR" + struct.pack(">II", 12000, 12000) + stream.getvalue()[24:29]
    return (
        stream.getvalue()[:12]
        + chunk
        + struct.pack(">I", zlib.crc32(chunk))
        + stream.getvalue()[33:]
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (header(0, 2, 8000, 8000, 4), "truncated"),
        (header(1, 1, 0, 5, 3), "no pixels"),
        (header(0, 1, 1, 1, 5) + bytes(5), "5 channels"),
        (rle_file(2, [(0, 3)], b"\x03\x07\x00"), "a row has 3 pixels"),
        (rle_file(2, [(0, 2)], b"\x82\x07"), "a row has 1 pixels"),
        (rle_file(1, [(-8, 2)], b"\x01\x07"), "overlap the header"),
        (rle_file(4000, [(2 * n, 8000) for n in range(4000)], b"\x01\x07" * 8000), "each other"),
        (huge_png(), "over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_promise_too_much(data, cause):
    with pytest.raises(FileError, match=cause):
        read_image(data)


def test_rows_may_share_their_data_and_end_without_a_marker():
    assert read_sgi(rle_file(2, [(0, 2)] * 3, b"\x02\x07")).ravel().tolist() == [7] * 6
