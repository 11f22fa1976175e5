"""The GL calls behind `gltex-vk upload`: pictures into one texture, and back out."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import GL
from .._files.coding import color_matrix
from .._files.picture import AS_IN_GL, Picture
from .._spec.features import LUMINANCE
from .._spec.internal_formats import BASE_FORMATS, INTERNAL_FORMATS
from .._spec.pixel_formats import FORMATS, TYPES, Kind
from .._spec.profiles import Profile
from .._state.pixel_store import PixelStore

_GREY_AS_RED = {GL.GL_LUMINANCE: GL.GL_RED, GL.GL_LUMINANCE_ALPHA: GL.GL_RG}
# Base format -> the channels of its RGBA readback that the output picture holds.
_OUTPUT_CHANNELS = {
    GL.GL_LUMINANCE: [0],
    GL.GL_INTENSITY: [0],
    GL.GL_LUMINANCE_ALPHA: [0, 3],
    GL.GL_ALPHA: [0, 3],
    GL.GL_RGBA: [0, 1, 2, 3],
}


class Placement(NamedTuple):
    """A rectangle of a picture, and where its top left corner goes. Texture row 0 is the top."""

    picture: Picture
    region: tuple[int, ...]  # x, y, width, height
    x: int
    y: int


def _shown_elements(picture: Picture) -> str:
    elements, swizzle = FORMATS[picture.format].elements, picture.coding.swizzle
    if swizzle == AS_IN_GL.swizzle:
        return elements
    grey = len(set(swizzle[:3])) == 1 or (elements[0] == "L" and swizzle.startswith("rgb"))
    opaque = swizzle[3] == "1" or (swizzle[3] == "a" and "A" not in elements)
    return ("L" if grey else "RGB") + ("" if opaque else "A")


def _default_internal_format(pictures: list[Picture], profile: Profile, grey_as_red: bool) -> int:
    """The smallest format that loses nothing a PNG can hold."""
    if profile.formats_must_match:
        return pictures[0].format
    formats, types = [FORMATS[p.format] for p in pictures], [TYPES[p.type] for p in pictures]
    if formats[0].kind is Kind.DEPTH:
        return GL.GL_DEPTH_COMPONENT16
    bits = 16 if max(max(t.packed or (8 * t.dtype.itemsize,)) for t in types) > 8 else 8
    elements = set("".join(map(_shown_elements, pictures)))
    if not elements <= set("LA"):
        name = "RGBA{0}" if "A" in elements else "RGB{0}"
    elif grey_as_red:
        name = "RG{0}" if "A" in elements else "R{0}"
    else:
        name = "LUMINANCE{0}_ALPHA{0}" if "A" in elements else "LUMINANCE{0}"
    return int(getattr(GL, "GL_" + name.format(bits)))


def _set_color_matrix(rows: NDArray[np.float64]) -> None:
    GL.glMatrixMode(GL.GL_COLOR)
    GL.glLoadMatrixf(rows[:, :4].T.astype(np.float32).ravel())
    for channel, bias in zip(("RED", "GREEN", "BLUE", "ALPHA"), rows[:, 4].tolist(), strict=True):
        GL.glPixelTransferf(getattr(GL, f"GL_POST_COLOR_MATRIX_{channel}_BIAS"), bias)


def _load(placement: Placement, pixel_format: int, *, pbo: bool) -> None:
    picture, (left, top, width, height) = placement.picture, placement.region
    defaults = PixelStore()
    wanted = {
        GL.GL_UNPACK_ALIGNMENT: (picture.alignment, defaults.alignment),
        GL.GL_UNPACK_ROW_LENGTH: (picture.row_length or picture.width * (width < picture.width), 0),
        GL.GL_UNPACK_SKIP_PIXELS: (left, 0),
        GL.GL_UNPACK_SKIP_ROWS: (top, 0),
        GL.GL_UNPACK_SWAP_BYTES: (picture.swap_bytes, False),
        GL.GL_UNPACK_SUBSAMPLE_RATE_SGIX: (picture.subsample, defaults.subsample),
    }
    # Only what differs is set, as some profiles lack the other parameters.
    changed = {pname: values for pname, values in wanted.items() if values[0] != values[1]}
    for pname, (value, _) in changed.items():
        GL.glPixelStorei(pname, value)
    if coded := picture.coding != AS_IN_GL:
        dtype = TYPES[picture.type].dtype
        largest = 1 if dtype.kind == "f" else int(np.iinfo(dtype.name).max)
        _set_color_matrix(color_matrix(picture.coding, largest))
    if pbo:
        GL.glBindBuffer(GL.GL_PIXEL_UNPACK_BUFFER, GL.glGenBuffers(1))
        GL.glBufferData(GL.GL_PIXEL_UNPACK_BUFFER, picture.data, GL.GL_STREAM_DRAW)
    GL.glTexSubImage2D(
        *(GL.GL_TEXTURE_2D, 0, placement.x, placement.y, width, height),
        *(pixel_format, picture.type, None if pbo else picture.data),
    )
    for pname, (_, default) in changed.items():
        GL.glPixelStorei(pname, default)
    if coded:
        _set_color_matrix(color_matrix(AS_IN_GL, 1))


def _read(
    internal_format: int, width: int, height: int, *, grey: bool, to_bytes: bool
) -> NDArray[Any]:
    internal = INTERNAL_FORMATS[internal_format]
    depth, deep = internal.kind is Kind.DEPTH, max(internal.bits) > 8 and not to_bytes
    pixels = np.empty((height, width, 1 if depth else 4), np.uint16 if deep else np.uint8)
    GL.glPixelStorei(GL.GL_PACK_ALIGNMENT, 1)
    GL.glGetTexImage(
        *(GL.GL_TEXTURE_2D, 0, GL.GL_DEPTH_COMPONENT if depth else GL.GL_RGBA),
        *(GL.GL_UNSIGNED_SHORT if deep else GL.GL_UNSIGNED_BYTE, pixels),
    )
    if depth or grey:
        return pixels[..., : len(BASE_FORMATS[internal.base].stored)]
    return pixels[..., _OUTPUT_CHANNELS.get(internal.base, [0, 1, 2])]


def assemble(
    placements: list[Placement],
    size: tuple[int, ...],
    internal_format: int | None,
    profile: Profile,
    *,
    interlace: bool,
    pbo: bool,
    to_bytes: bool = False,
) -> NDArray[Any]:
    """The texture's pixels, top row first. A context of `profile` must be current."""
    pictures = [placement.picture for placement in placements]
    grey_as_red = (
        LUMINANCE not in profile.features
        and internal_format is None
        and len({picture.format for picture in pictures}) == 1
        and pictures[0].format in _GREY_AS_RED
    )
    formats = [_GREY_AS_RED[p.format] if grey_as_red else p.format for p in pictures]
    internal_format = internal_format or _default_internal_format(pictures, profile, grey_as_red)
    # IRIX wants a spare row under the second field, and sides that are powers of two.
    width, height = size[0], size[1] + (interlace and profile.irix_bounds)
    if profile.power_of_two:
        width, height = (1 << (side - 1).bit_length() for side in (width, height))
    GL.glTexImage2D(
        GL.GL_TEXTURE_2D, 0, internal_format, width, height, 0, formats[0], pictures[0].type, None
    )
    if interlace:
        GL.glEnable(GL.GL_INTERLACE_SGIX)
    for placement, pixel_format in zip(placements, formats, strict=True):
        _load(placement, pixel_format, pbo=pbo)
    pixels = _read(internal_format, width, height, grey=grey_as_red, to_bytes=to_bytes)
    return pixels[: size[1], : size[0]]
