"""What a file's numbers mean, where that is more than a GL format and type can say.

It all comes down to a matrix and a bias, which GL's colour matrix applies on the device.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Coding(NamedTuple):
    white: float | None = None  # the sample of full brightness, if not the type's largest
    opaque: float | None = None  # the same for alpha
    black: float = 0  # on GL's scale: 1 where white is zero, -1 where samples are signed
    swizzle: str = "rgba"  # what each channel shows: r, g, b, a, 0 or 1


def color_matrix(coding: Coding, largest: int) -> NDArray[np.float64]:
    """A row for each of R, G, B and A: four factors, then a bias.

    `largest` is the sample that GL takes for 1.
    """
    rows = np.eye(4, 5)
    span = -1 if coding.black == 1 else 1 - coding.black
    rows[:3] *= largest / (coding.white or largest) / span
    rows[:3, 4] = -coding.black / span
    rows[3] *= largest / (coding.opaque or largest)
    if coding.black < 0:
        rows[3, 3:] = 0.5
    sources = dict(zip("rgba01", [*rows, np.zeros(5), np.eye(5)[4]], strict=True))
    return np.array([sources[name] for name in coding.swizzle])
