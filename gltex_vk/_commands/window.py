"""Filling the default framebuffer, which in real GL the rasteriser does."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec.internal_formats import INTERNAL_FORMATS
from .._spec.names import enum_name
from .._state.framebuffers import WINDOW_BUFFERS, Surface
from .._state.textures import Level
from .._transfer.description import Memory, Texels, Transfer
from .._transfer.layout import Encoding, plain_layout
from .driver import Driver

# Channels and element type -> the format that keeps every bit.
_FORMATS = {
    (3, "uint8"): gl.GL_RGB8,
    (4, "uint8"): gl.GL_RGBA8,
    (3, "uint16"): gl.GL_RGB16,
    (4, "uint16"): gl.GL_RGBA16,
    (3, "float32"): gl.GL_RGB32F,
    (4, "float32"): gl.GL_RGBA32F,
    (1, "uint16"): gl.GL_DEPTH_COMPONENT16,
    (1, "uint32"): gl.GL_DEPTH_COMPONENT32,
    (1, "float32"): gl.GL_DEPTH_COMPONENT32F,
}


def _checked(driver: Driver, name: str, values: Any, *, color: bool) -> NDArray[Any]:
    array = np.asarray(values)
    if color and array.dtype.kind == "i" and ((array >= 0) & (array <= 255)).all():
        array = array.astype(np.uint8)
    with np.errstate(over="ignore"):
        native = np.float32 if array.dtype.kind == "f" else array.dtype.newbyteorder("=")
        array = np.ascontiguousarray(array, native)
    shaped = array.ndim == 3 and array.shape[2] in (3, 4) if color else array.ndim == 2
    if not shaped or not array.size or max(array.shape) > driver.backend.limits.size:
        wanted = "(height, width, 3 or 4)" if color else "(height, width)"
        raise ValueError(
            f"{name} has shape {array.shape}, but must be {wanted} "
            f"with sides from 1 to {driver.backend.limits.size}"
        )
    array = np.atleast_3d(array)
    if (array.shape[2], array.dtype.name) not in _FORMATS:
        types = ", ".join(kind for channels, kind in _FORMATS if channels == array.shape[2])
        raise ValueError(f"{name} holds {array.dtype}, but must hold one of {types}")
    return array


def surface_of(driver: Driver, array: NDArray[Any]) -> Surface:
    height, width, channels = array.shape
    requested = _FORMATS[channels, array.dtype.name]
    internal = INTERNAL_FORMATS[requested]
    image = driver.backend.new_image(internal.layout, width, height, 1)
    encoding = Encoding.FLOAT if array.dtype.kind == "f" else Encoding.UNORM
    layout = plain_layout(encoding, 8 * array.itemsize, channels)
    source = Memory(array.reshape(-1).view(np.uint8).data, layout, 0, layout.row_bytes(width))
    driver.backend.run(Transfer(source, Texels(image, internal.layout), width, height))
    return Surface(Level((width, height, 1), (0, 0, 0), requested, internal, image))


def load_framebuffer(driver: Driver, color: Any, depth: Any, buffer: int) -> None:
    if buffer not in WINDOW_BUFFERS:
        raise ValueError(f"buffer is {enum_name(buffer)}, but must be GL_FRONT or GL_BACK")
    arrays = {WINDOW_BUFFERS[buffer]: _checked(driver, "color", color, color=True)}
    size = arrays[WINDOW_BUFFERS[buffer]].shape[:2]
    if depth is not None:
        arrays[gl.GL_DEPTH] = _checked(driver, "depth", depth, color=False)
        if arrays[gl.GL_DEPTH].shape[:2] != size:
            raise ValueError(f"depth has shape {np.shape(depth)}, but color has {size}")
    loaded = {name: surface_of(driver, array) for name, array in arrays.items()}
    driver.state.window_surfaces |= loaded
