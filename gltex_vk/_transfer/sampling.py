"""A filtered texture lookup, as passes that each read one image."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .layout import Layout
from .operations import Operations, Vector
from .resources import Image


class Wrap(IntEnum):
    REPEAT = 0
    MIRROR = 1
    CLAMP = 2  # the coordinate stops at the edge, where a linear filter is half border
    EDGE = 3
    BORDER = 4
    LAYER = 5  # selects the nearest array layer; never filtered


class Blend(IntEnum):
    """How a pass's colour `c` and weight `w` change the sum `s`."""

    ADD = 0  # s + w c
    DETAIL_ADD = 1  # s + w (2c - 1)
    DETAIL_MODULATE = 2  # s (1 + w (2c - 1))
    SHARPEN = 3  # s + w (s - c)


class SamplePass(NamedTuple):
    image: Image
    layout: Layout
    weights: NDArray[np.float32]  # one for each coordinate
    linear: bool
    wraps: tuple[Wrap, ...]
    scale: Vector  # texels for each unit of s, t and r
    borders: tuple[int, int, int]
    border_color: Vector
    cube_face: int = -1
    blend: Blend = Blend.ADD
    channels: int = 0b1111


class Sampling(NamedTuple):
    coords: NDArray[np.float32]  # (N, 3)
    passes: list[SamplePass]
    palette: Operations | None  # turns stored indices into colours, before filtering
    operations: Operations | None  # applied to the filtered colour
    clamp: bool
