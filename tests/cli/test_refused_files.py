"""A file that is not read gets one line, with its kind and the cause."""

import pytest
from support.picture_files import ffmpeg

REFUSED = {
    "PDF": (b"%PDF-1.4\n", "", "a PDF document: it is not made of pixels"),
    "SVG": (b'<?xml version="1.0"?>\n<svg/>', "", "an SVG drawing"),
    "ZIP": (b"PK\3\4" + bytes(40), "", "a ZIP archive: unpack it"),
    "HEIF": (b"\0\0\0\x18ftypheic" + bytes(20), "", "a HEIF file"),
    "Amiga": (b"FORM\0\0\0\4ILBM", "", "an Amiga IFF picture"),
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
