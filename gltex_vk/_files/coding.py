"""What a file's numbers mean, where that is more than a GL format and type can say.

It all comes down to a matrix and a bias, which GL's colour matrix applies on the device.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Matrix(StrEnum):
    bt601 = "bt601"
    bt709 = "bt709"
    bt2020 = "bt2020"


class Range(StrEnum):
    video = "video"
    full = "full"


# The shares of red and of blue in luma.
_LUMA_WEIGHTS = {
    Matrix.bt601: (0.299, 0.114),
    Matrix.bt709: (0.2126, 0.0722),
    Matrix.bt2020: (0.2627, 0.0593),
}


class Video(NamedTuple):
    """The channels are Y, Cb and Cr, or Y alone."""

    bits: int = 8
    range: Range = Range.video
    matrix: Matrix | None = Matrix.bt601  # None for Y alone


class Coding(NamedTuple):
    white: float | None = None  # the sample of full brightness, if not the type's largest
    opaque: float | None = None  # the same for alpha
    black: float = 0  # on GL's scale: 1 where white is zero, -1 where samples are signed
    swizzle: str = "rgba"  # what each channel shows: r, g, b, a, 0 or 1
    video: Video | None = None


def _from_video(video: Video, largest: int) -> NDArray[np.float64]:
    step, top = 1 << (video.bits - 8), (1 << video.bits) - 1
    full = video.range is Range.full
    black, luma, chroma = (0, top, top) if full else (16 * step, 219 * step, 224 * step)
    y, cb, cr = (
        np.append(np.eye(4)[channel] * largest, -zero) / span
        for channel, (zero, span) in enumerate([(black, luma), *[(128 * step, chroma)] * 2])
    )
    if video.matrix is None:
        return np.array([y, y, y])
    red_share, blue_share = _LUMA_WEIGHTS[video.matrix]
    red, blue = y + 2 * (1 - red_share) * cr, y + 2 * (1 - blue_share) * cb
    green = (y - red_share * red - blue_share * blue) / (1 - red_share - blue_share)
    return np.array([red, green, blue])


def color_matrix(coding: Coding, largest: int) -> NDArray[np.float64]:
    """A row for each of R, G, B and A: four factors, then a bias.

    `largest` is the sample that GL takes for 1.
    """
    rows = np.eye(4, 5)
    if coding.video:
        rows[:3] = _from_video(coding.video, largest)
    else:
        span = -1 if coding.black == 1 else 1 - coding.black
        rows[:3] *= largest / (coding.white or largest) / span
        rows[:3, 4] = -coding.black / span
    rows[3] *= largest / (coding.opaque or largest)
    if coding.black < 0:
        rows[3, 3:] = 0.5
    sources = dict(zip("rgba01", [*rows, np.zeros(5), np.eye(5)[4]], strict=True))
    return np.array([sources[name] for name in coding.swizzle])
