"""gluScaleImage (GLU 1.3 §3.1)."""

from typing import Any

import numpy as np

from .._commands import client_memory
from .._commands.driver import current
from .._transfer.description import Transfer
from ..GL._entry import immediate
from . import _enums as glu
from ._client_images import (
    Arrangement,
    ClientImage,
    by_elements,
    check_pixels,
    has_plain_elements,
    index_conversion,
)
from ._codes import Refusal, code_of
from ._scaling import scaled_parts

_Image = tuple[tuple[int, int], int, Any]  # size, type and data


def _scale(format: int, given: _Image, wanted: _Image) -> None:
    driver, (old_size, old_type, data), (size, type, out) = current(), given, wanted
    if 0 in (*old_size, *size):
        return
    if min(*old_size, *size) < 0:
        raise Refusal(glu.GLU_INVALID_VALUE)
    check_pixels(driver.state, format, old_type)
    check_pixels(driver.state, format, type, packing=True)
    old = Arrangement.checked(driver.state, format, old_type, old_size, packing=False)
    new = Arrangement.checked(driver.state, format, type, size, packing=True)
    layouts = [old.rows().layout, new.rows().layout]
    conversion = index_conversion(*layouts)
    if all(map(has_plain_elements, layouts)):
        layouts = [by_elements(layout) for layout in layouts]
    pixels = old.readable(data)
    with client_memory.writable(out, new.rows().end, None) as view:
        # Parts are written while others are still to be read.
        if np.may_share_memory(np.asarray(pixels), np.asarray(view)):
            pixels = memoryview(pixels.tobytes())
        source, target = ClientImage(pixels, old, layouts[0]), ClientImage(view, new, layouts[1])
        pairs = target.layout.paired
        for part in scaled_parts(driver, source, size, interpolates=True, for_pairs=pairs):
            packing = Transfer(part.texels, target.at(*part.corner), *part.size, conversion, False)
            driver.download(packing, part.size)


# fmt: off
@immediate()
def gluScaleImage(format: int, wIn: int, hIn: int, typeIn: int, dataIn: Any,
                  wOut: int, hOut: int, typeOut: int, dataOut: Any) -> int:
    """Scale an image into `dataOut`, under the pixel store state. Returns 0 or a GLU error."""
    return code_of(_scale, format, ((wIn, hIn), typeIn, dataIn), ((wOut, hOut), typeOut, dataOut))
# fmt: on
