"""Each kind of picture file is read rightly."""

import numpy as np
import pytest
from support.picture_files import magick

DEEP = np.random.default_rng(0).integers(0, 65536, (3, 5, 4), np.uint16)
BYTES = (DEEP >> 8).astype(np.uint8)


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
