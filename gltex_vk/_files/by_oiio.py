"""Kinds of file that OpenImageIO reads rightly. It is imported only when one turns up."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .coding import Coding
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
    premultiplied: bool = False
    colors: int | None = None  # channels before any alpha, if the caller knows; 4 is CMYK
    white_is_zero: bool = False


def _upright(pixels: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Exif's orientations 5 to 8 are 1 to 4 with the axes exchanged."""
    if orientation in (5, 6, 7, 8):
        pixels, orientation = pixels.swapaxes(0, 1), orientation - 4
    return np.flip(pixels, {2: (1,), 3: (0, 1), 4: (0,)}.get(orientation, ()))


def _with_straight_alpha(pixels: NDArray[Any]) -> NDArray[Any]:
    """A PNG's colours are not multiplied by its alpha."""
    import OpenImageIO as oiio

    image = oiio.ImageBuf(np.ascontiguousarray(pixels))
    image.specmod().alpha_channel = pixels.shape[2] - 1
    return np.asarray(oiio.ImageBufAlgo.unpremult(image).get_pixels(image.spec().format))


def _decode(path: Path, reading: Reading, frame: int) -> tuple[NDArray[Any], "ImageSpec"]:
    import OpenImageIO as oiio

    oiio.attribute("try_all_readers", 0)
    wishes = oiio.ImageSpec()
    wishes.attribute("oiio:UnassociatedAlpha", 1)
    wishes.attribute("oiio:RawColor", int(reading.colors == 4))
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


def _wanted_channels(spec: "ImageSpec", colors: int | None) -> list[int]:
    """The colours, then any alpha."""
    if colors:  # OpenImageIO would take the black of CMYK for alpha
        return list(range(min(colors + 1, spec.nchannels)))
    others = [n for n in range(spec.nchannels) if n not in (spec.alpha_channel, spec.z_channel)]
    if not others:  # a matte or a depth map alone
        return [0]
    colors = 3 if len(others) >= 3 else 1
    alpha = [spec.alpha_channel] if spec.alpha_channel >= 0 else others[colors:][:1]
    return [*others[:colors], *alpha]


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
    if pixels.itemsize > 4 or spec.nchannels < (reading.colors or 1):
        raise FileError(
            f"it is a {reading.kind} file with {spec.nchannels} channels of {pixels.dtype}, "
            "which is not read"
        )
    wanted = _wanted_channels(spec, reading.colors)
    left_out = [name for n, name in enumerate(spec.channelnames) if n not in wanted]
    pixels, inks = pixels[..., wanted], reading.colors == 4
    if reading.suffix == "exr" and spec.channelnames == ("R", "G"):
        pixels = np.insert(pixels, 2, 0, axis=2)  # not grey with alpha: blue is missing
    if reading.premultiplied and pixels.shape[2] in ((5,) if inks else (2, 4)):
        pixels = _with_straight_alpha(pixels)
    signed = pixels.dtype.kind == "i"
    if signed and (inks or reading.white_is_zero):
        raise FileError(f"it is a {reading.kind} file of signed inks, which is not read")
    has_alpha = pixels.shape[2] % 2 == 0
    coding = (
        Coding(black=-1, swizzle="rgba" if has_alpha else "rgb1")
        if signed
        else Coding(black=int(reading.white_is_zero))
    )
    pixels = _upright(pixels, spec.get_int_attribute("Orientation", 1))
    picture = from_array(pixels, coding, inks=inks)
    if signed:
        picture = picture.noting("its samples are signed, so 0 is taken for mid grey")
    if reading.suffix == "iff" and has_alpha and pixels.itemsize == 2:
        picture = picture.noting("OpenImageIO may swap the bytes of 16-bit alpha in Maya IFF")
    if left_out:
        picture = picture.noting(f"these channels are left out: {', '.join(left_out)}")
    return picture
