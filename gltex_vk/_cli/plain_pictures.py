"""Pictures for a profile that lacks their format, their type or the colour matrix.

A program for such a GL would convert the file first. We do so on the device, in a compat context.
"""

from .._context import Context
from .._files.picture import AS_IN_GL, Picture, from_array
from .._spec import enums as gl
from .._spec.pixel_formats import FORMATS, TYPES, Kind
from .._spec.profiles import PROFILES, Profile
from .assemble import Placement, assemble

_COMPAT = PROFILES["compat"]


def _takes(profile: Profile, picture: Picture) -> bool:
    # Where luminance is missing, `assemble` keeps grey as red.
    grey = picture.format in (gl.GL_LUMINANCE, gl.GL_LUMINANCE_ALPHA)
    only = profile.machine and profile.machine.sub_image_pixels
    return (
        picture.coding == AS_IN_GL
        and (grey or FORMATS[picture.format].needs in profile.features)
        and TYPES[picture.type].needs in profile.features
        and not (picture.swap_bytes and profile.formats_must_match)
        and (not only or (picture.format, picture.type) in only)
    )


def _converted(picture: Picture, device: str | None, *, to_bytes: bool = False) -> Picture:
    size = picture.width, picture.height
    with Context(_COMPAT.name, device=device):
        whole = Placement(picture, (0, 0, *size), 0, 0)
        pixels = assemble(
            [whole], size, None, _COMPAT, interlace=False, pbo=False, to_bytes=to_bytes
        )
    return from_array(pixels)._replace(frames=picture.frames, notes=picture.notes)


def plain_for(profile: Profile, picture: Picture, device: str | None) -> Picture:
    if profile is _COMPAT or _takes(profile, picture) or FORMATS[picture.format].kind is Kind.DEPTH:
        return picture
    plain = _converted(picture, device)
    if _takes(profile, plain):
        return plain
    return _converted(picture, device, to_bytes=True).noting(
        f"the {profile.name} profile takes such a picture only with 8 bits a channel"
    )
