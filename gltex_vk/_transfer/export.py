"""A texture as one ordinary, sampleable Vulkan image."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from .description import Texels
from .operations import Operations


class Shape(Enum):
    LINE = auto()
    LINE_ARRAY = auto()
    PLANE = auto()
    PLANE_ARRAY = auto()
    VOLUME = auto()
    CUBE = auto()


class Export(NamedTuple):
    """What the image must hold. The sources' layouts give their channels in the order kept."""

    shape: Shape
    channels: int
    bits: int  # of the widest channel
    is_float: bool
    swizzle: str  # for R, G, B and A: a channel kept, or "0" or "1"
    sizes: list[tuple[int, int, int]]  # of each level, with layers along the next free axis
    sources: list[list[Texels]]  # by level and face
    operations: Operations | None


@dataclass(frozen=True, eq=False)
class VulkanImage:
    """Handles for the `vulkan` package. They live while this object and its context do.

    The image is in `layout` once `fence` has signalled. Work submitted to `queue` later need not
    wait for that. `fence` is that of the latest `vulkan_image` call, so read it after each.
    Leave the image in its layout, and neither destroy nor reset anything here.
    """

    instance: Any
    physical_device: Any
    device: Any
    queue: Any
    queue_family: int
    image: Any
    view: Any  # all levels, swizzled so that luminance, intensity and alpha read as in GL
    view_type: int
    format: int
    layout: int
    extent: tuple[int, int, int]
    levels: int
    layers: int
    fence: Any
