"""Raw dumps."""

import pytest

# ffmpeg only moves the samples between each of these and its planar source.


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ("ff03", "1x1 --format luminance --type unsigned_short --white 1023", [[65535]]),
        ("01 02 03", "1x1 --format luminance --frame 3", [[3]]),
    ],
)
def test_dumps_by_hand(upload, data, options, expected):
    result = upload([bytes.fromhex(data)], f"--size {options}")
    assert result.reshape(len(expected), -1).tolist() == expected
