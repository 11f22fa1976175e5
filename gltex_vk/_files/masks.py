"""Pixels that are words, described by a bit mask for each channel."""

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec.pixel_formats import TYPES, Conventions, formats_for_packed, memory_layout
from .._transfer.layout import Encoding
from .coding import Coding
from .errors import FileError
from .picture import Picture, from_array

_RGB_FORMATS = (gl.GL_RGB, gl.GL_RGBA, gl.GL_BGRA, gl.GL_ABGR_EXT)


def _masks_of(pixel_format: int, pixel_type: int) -> tuple[int, ...]:
    layout = memory_layout(pixel_format, pixel_type, Conventions(Encoding.SNORM), packing=False)
    return tuple(((1 << width) - 1) << offset for offset, width in layout.fields[:4])


def from_masks(pixels: NDArray[np.uint8], masks: tuple[int, ...], *, big_endian: bool) -> Picture:
    """`pixels` is (height, width, bytes). `masks` has R, G, B, and A or 0."""
    height, width, size = pixels.shape
    used = masks if masks[3] else masks[:3]
    bytes_in_order = [0xFF << 8 * n for n in range(size)][:: -1 if big_endian else 1]
    if set(used) <= set(bytes_in_order):
        return from_array(pixels[..., [bytes_in_order.index(mask) for mask in used]])
    for pixel_type, row in TYPES.items():
        if not row.packed or row.dtype.itemsize != size:
            continue
        for pixel_format in formats_for_packed(pixel_type):
            if pixel_format not in _RGB_FORMATS:
                continue
            if _masks_of(pixel_format, pixel_type)[: len(used)] == used:
                spare_bits = len(row.packed) > len(used)
                return Picture(
                    *(pixels.tobytes(), width, height, pixel_format, pixel_type),
                    swap_bytes=big_endian and size > 1,
                    coding=Coding(swizzle="rgb1" if spare_bits else "rgba"),
                )
    listed = ", ".join(f"{mask:#x}" for mask in used)
    raise FileError(f"its {8 * size}-bit pixels have the masks {listed}, which no GL type has")
