"""Kinds of file that OpenImageIO reads rightly. It is imported only when one turns up."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import FileError
from .picture import Picture, check_size, from_array
from .quiet import quietly
from .wrappers import MAX_UNPACKED_BYTES

if TYPE_CHECKING:
    from OpenImageIO import ImageSpec


class Reading(NamedTuple):
    """How to read one kind of file."""

    kind: str  # for messages
    suffix: str  # which chooses OpenImageIO's reader


def _upright(pixels: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Exif's orientations 5 to 8 are 1 to 4 with the axes exchanged."""
    if orientation in (5, 6, 7, 8):
        pixels, orientation = pixels.swapaxes(0, 1), orientation - 4
    return np.flip(pixels, {2: (1,), 3: (0, 1), 4: (0,)}.get(orientation, ()))


def _decode(path: Path, reading: Reading, frame: int) -> tuple[NDArray[Any], "ImageSpec"]:
    import OpenImageIO as oiio

    oiio.attribute("try_all_readers", 0)
    wishes = oiio.ImageSpec()
    wishes.attribute("oiio:UnassociatedAlpha", 1)
    source = oiio.ImageInput.open(str(path), wishes)
    if source is None:
        raise ValueError(oiio.geterror())
    try:
        if not source.seek_subimage(frame, 0):
            raise ValueError(source.geterror())
        spec = oiio.ImageSpec(source.spec())
        check_size(spec.width, spec.height)
        if spec.deep or spec.depth > 1:
            raise FileError(f"it is a volume or a deep {reading.kind} file, not a flat picture")
        if spec.image_bytes() > MAX_UNPACKED_BYTES:
            raise FileError(f"its channels are over the limit of {MAX_UNPACKED_BYTES:,} bytes")
        # Where channels differ in type, as colour and depth may, the first one's is wanted.
        stored = spec.channelformat(0)
        floats = str(stored) in ("half", "float", "double")
        pixels = source.read_image(frame, 0, 0, spec.nchannels, "float" if floats else stored)
        if pixels is None or source.has_error:
            raise ValueError(source.geterror())
        return pixels, spec
    finally:
        source.close()


def read_by_oiio(reading: Reading, data: bytes, frame: int) -> Picture:
    # Its Python binding reads only named files, and ours may have come from a pipe or a wrapper.
    with tempfile.TemporaryDirectory(prefix="gltex-vk-") as folder, quietly():
        path = Path(folder, f"picture.{reading.suffix}")
        try:
            path.write_bytes(data)
        except OSError as error:
            raise FileError(f"it cannot be copied to {folder}: {error.strerror}") from None
        try:
            pixels, spec = _decode(path, reading, frame)
        except ImportError as error:
            raise FileError(f"{reading.kind} files need OpenImageIO: {error}") from None
        except (ValueError, RuntimeError, TypeError) as error:
            cause = str(error).replace(str(path), "it").strip().partition("\n")[0]
            raise FileError(
                f"the {reading.kind} file is truncated, damaged, or of a variety that is not read"
                + (f": {cause}" if cause else "")
            ) from None
    return from_array(_upright(pixels, spec.get_int_attribute("Orientation", 1)))
