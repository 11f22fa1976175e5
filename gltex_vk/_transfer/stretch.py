"""Scaling an image along one axis, as shaders/stretch.comp does."""

from typing import NamedTuple

# The shader's 32-bit lengths reach twice the product of these two.
MAX_STRETCHED_LENGTH = 1 << 16  # of a whole image, before and after
MAX_PART_LENGTH = 1 << 14  # of the part that one dispatch reads


class Stretch(NamedTuple):
    """Each target texel is the mean of the source under a box. The target holds RGBA32F."""

    axis: int
    first_texel: int  # of the source, in which the first box starts
    period: int  # texel numbers wrap round at this
    # These four are in one unit, which makes them all whole.
    offset: int  # of the first box, from the start of its texel
    spacing: int  # from one box to the next
    box: int
    texel: int
