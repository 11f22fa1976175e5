"""The one description of a texture unit, which shaders/sampler.glsl filters by.

`ctx.sample` gives it to a compute kernel, and `gltex-vk run` to a fragment shader.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .operations import Operations
from .resources import Image

FILTER4_ROWS = 33  # fractions of a texel at which the four weights of FILTER4 are given
DETAIL_IMAGE = -1  # in place of a level
NO_COMPARISON = -1
ZERO, ONE = 4, 5  # in a swizzle, in place of a stored channel


class Wrap(IntEnum):
    REPEAT = 0
    MIRROR = 1
    CLAMP = 2  # the coordinate stops at the edge, where a linear filter is half border
    EDGE = 3
    BORDER = 4
    LAYER = 5  # selects the nearest array layer; never filtered


class Levels(IntEnum):
    """Which levels minification reads."""

    BASE = 0
    NEAREST = 1
    BLENDED = 2


class Blend(IntEnum):
    """How a second colour `c` and its weight `w` change the first, `f`."""

    LEVELS = 0  # f + w (c - f)
    DETAIL_ADD = 1  # f + w (2c - 1)
    DETAIL_MODULATE = 2  # f (1 + w (2c - 1))
    SHARPEN = 3  # f + w (f - c)


class Sampler(NamedTuple):
    """The choices, for which a fragment shader is specialised. Taps count texels along an axis."""

    wraps: tuple[int, ...]  # for s, t, r and q
    swizzle: tuple[int, ...]  # the stored channel that each of R, G, B and A reads
    axes: int  # that are filtered
    is_cube: int
    is_normalized: int  # coordinates count whole images, and not texels
    is_clipmap: int
    border: int
    min_taps: int
    levels: Levels
    mag_taps: int
    enhancement: Blend  # of magnification; LEVELS for none
    enhanced_channels: int  # a bit for each of R, G, B and A
    function_points: int
    comparison: int  # bits that pass r when it is less than, equal to or greater than the texel


class Row(IntEnum):
    """The numbers, in rows of four floats. They can change without a new shader."""

    SIZE = 0  # of the finest level, without borders
    LOD = 1  # bias, minimum, maximum, and the value up to which the texture is magnified
    LOD_SCALES = 2  # of the derivatives along each axis
    LEVELS = 3  # the first and last that may be read, how many are clipped, the shadow ambient
    BORDER_COLOR = 4
    MAX_CLAMP = 5
    DETAIL = 6  # its width and height, and how often it repeats along s and t
    CLIP_PLACE = 7  # centre and offset
    CLIP_SIZE = 8  # width and height of the clip region, and the frame around it in texels
    CURVES = 9  # the points of the enhancement's function; then FILTER4's rows, if it is used


class Description(NamedTuple):
    sampler: Sampler
    rows: NDArray[np.float32]


class Source(NamedTuple):
    image: Image
    level: int  # counted from the finest, or DETAIL_IMAGE
    face: int
    palette: Operations | None  # turns stored indices into colours, before filtering


class Sampling(NamedTuple):
    description: Description
    sources: list[Source]
    coords: NDArray[np.float32]  # (N, 4)
    lods: NDArray[np.float32]
    operations: Operations | None  # applied to the filtered colour
    clamp: bool


def glsl_declarations() -> str:
    """What sampler.glsl takes from this module."""
    values = {"FILTER4_ROWS": FILTER4_ROWS, "DETAIL_IMAGE": DETAIL_IMAGE}
    values |= {"NO_COMPARISON": NO_COMPARISON, "SWIZZLE_ZERO": ZERO}
    for kind in (Wrap, Levels, Blend, Row):
        values |= {f"{kind.__name__.upper()}_{member.name}": member.value for member in kind}
    members = (
        f"{'ivec4' if kind == tuple[int, ...] else 'int'} {name};"
        for name, kind in Sampler.__annotations__.items()
    )
    lines = [f"const int {name} = {value};" for name, value in values.items()]
    return "\n".join([*lines, f"struct Sampler {{ {' '.join(members)} }};", ""])
