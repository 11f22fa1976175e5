"""Handles to device storage. The back end frees it once the last reference is gone."""

from typing import NamedTuple

from .layout import Layout


class Image:
    """A box of texels on the device, zero until written."""

    def __init__(self, layout: Layout, width: int, height: int, depth: int) -> None:
        self.layout = layout
        self.width = width
        self.height = height
        self.depth = depth
        self.writes = 0  # grows with every change, so copies can tell that they are stale


class Buffer:
    """Bytes that the device can reach, zero until written."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.writes = 0  # as for an image, but counting only the device's


class ImageLimits(NamedTuple):
    size: int
    layers: int
    size_3d: int
    size_cube: int
    bytes: int
