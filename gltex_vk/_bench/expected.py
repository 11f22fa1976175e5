"""What a case's texture must hold. A contestant that gets it wrong is not timed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._spec import enums as gl
from .._spec.internal_formats import BASE_FORMATS, INTERNAL_FORMATS
from .._spec.pixel_formats import TYPES, Conventions, memory_layout
from .._transfer.layout import Encoding, Field, Model
from . import workload
from .cases import Case

Floats = NDArray[np.float32]


def _channel(pixels: NDArray[Any], field: Field) -> Any:
    element, shift = divmod(field.offset, 8 * pixels.itemsize)
    values, top = pixels[..., element], np.float32(2**field.bits - 1)
    if pixels.dtype.kind == "f":
        return values
    if pixels.dtype.kind == "i":
        return (2 * values.astype(np.float32) + 1) / top
    return (values >> shift & 2**field.bits - 1) / top


def _unpacked(case: Case) -> Floats:
    pixels = workload.source_pixels(case)
    layout = memory_layout(case.format, case.type, Conventions(Encoding.SNORM), packing=False)
    if layout.model == Model.INDEX:
        return np.take(workload.INDEX_COLORS, pixels[..., 0].astype(np.int64) & 255, axis=0)
    rgba = np.empty((case.height, case.width, 4), np.float32)
    for channel, field in enumerate(layout.fields[:4]):
        rgba[..., channel] = _channel(pixels, field) if field.bits else channel == 3
    return rgba


def _convolved(rgba: Floats, weights: NDArray[Any]) -> Any:
    height, width = rgba.shape[:2]
    padded = np.pad(rgba, [(side // 2, side // 2) for side in (*weights.shape, 0)], "edge")
    return sum(
        weight * padded[y : y + height, x : x + width] for (y, x), weight in np.ndenumerate(weights)
    )


def _operated(case: Case, rgba: Floats) -> Any:
    if case.operation == "scale-bias":
        indexed = case.format == gl.GL_COLOR_INDEX
        return rgba if indexed else rgba * workload.SCALE + workload.BIAS
    if case.operation == "table":
        return workload.TABLE[np.rint(rgba.clip(0, 1) * 255).astype(int)]
    if case.operation == "matrix":
        return rgba @ workload.MATRIX.T
    if case.operation == "convolution":
        return _convolved(rgba, workload.WEIGHTS)
    if case.operation == "separable":
        weights = workload.SEPARABLE_WEIGHTS
        return _convolved(_convolved(rgba, weights[:, None]), weights[None])
    return rgba


class Expected:
    def __init__(self, case: Case, *, exact: bool = False) -> None:
        """With `exact`, plain integers going into 8 bits must match to the last one."""
        internal = INTERNAL_FORMATS[case.internal]
        rgba = _unpacked(case)
        self._written = np.zeros(rgba.shape[:2], bool)
        for region in workload.regions(case):
            rgba[region] = _operated(case, rgba[region])
            self._written[region] = True
        # A step of the stored format either way, as a peer may keep more bits or round otherwise.
        self._tolerance = np.zeros(4, np.int16)
        bits = dict(zip(BASE_FORMATS[internal.base].stored, internal.bits, strict=True))
        for channel, name in enumerate("RGBA"):
            if name in bits:
                self._tolerance[channel] = -(-255 // (2 ** bits[name] - 1))
            else:
                rgba[..., channel] = name == "A"
        plain = case.operation == "none" and TYPES[case.type].dtype.kind == "u"
        if exact and plain and set(internal.bits) == {8} and case.format != gl.GL_COLOR_INDEX:
            self._tolerance[:] = 0
        self._texels = np.rint(rgba.clip(0, 1) * 255).astype(np.int16)

    def wrong_texels(self, texels: NDArray[np.uint8]) -> int:
        wrong = (abs(texels - self._texels) > self._tolerance).any(axis=-1)
        return int((wrong & self._written).sum())
