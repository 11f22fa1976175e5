"""Reading the sources of `upload`, as its options say."""

from pathlib import Path
from typing import NamedTuple

import typer

from .._context import Context
from .._files.coding import Matrix, Range, Video
from .._files.dump_formats import GL_VIDEO_FORMATS, Packed, Words, dump_format
from .._files.errors import FileError
from .._files.images import read_image
from .._files.input import read_whole
from .._files.picture import AS_IN_GL, Picture
from .._files.raw import Dump, read_raw
from .._spec import enums as gl
from .._spec.pixel_formats import FORMATS, SUBSAMPLE_RATES, TYPES, Kind
from .._spec.profiles import Profile
from .._transfer.layout import Model
from .._validation.pixels import check_format_and_type
from . import options
from .assemble import Placement
from .plain_pictures import plain_for

# A dump of indices would need a palette as well.
_DUMP_FORMATS = FORMATS.keys() - {gl.GL_COLOR_INDEX}


class Choices(NamedTuple):
    """What the options say of every source."""

    dump: Dump | None = None
    frame: int | None = None  # counted from 1
    white: float | None = None
    matrix: Matrix | None = None
    video_range: Range | None = None
    region: tuple[int, ...] | None = None


def parse_dump(
    size: str, format: str | None, type: str | None, alignment: int, row_length: int, big: bool
) -> Dump:
    if format is None:
        raise typer.BadParameter("a raw dump needs --format as well", param_hint="--size")
    width, height = options.parse_numbers(size, "WxH", "--size")
    layout = dump_format(format, big_endian=big)
    try:
        pixel_format = 0 if layout else options.parse_enum(format, _DUMP_FORMATS, "--format")
    except typer.BadParameter:
        raise typer.BadParameter(
            f"{format!r} is not a GL name or an ffmpeg name that it takes", param_hint="--format"
        ) from None
    pixel_type = options.parse_enum(type or "UNSIGNED_BYTE", TYPES, "--type")
    if alignment not in (1, 2, 4, 8):
        raise typer.BadParameter(f"{alignment} is not 1, 2, 4 or 8", param_hint="--alignment")
    if 0 < row_length < width:
        raise typer.BadParameter(f"{row_length} is less than the width", param_hint="--row-length")
    shape = Picture(b"", width, height, pixel_format, pixel_type, alignment, row_length, big)
    if layout and pixel_type != gl.GL_UNSIGNED_BYTE:
        if layout not in GL_VIDEO_FORMATS:
            raise typer.BadParameter(f"{format} has a type of its own", param_hint="--type")
        pixel_format, subsample = GL_VIDEO_FORMATS[layout]
        return Dump(shape._replace(format=pixel_format, subsample=subsample))
    if layout and not isinstance(layout, Packed | Words) and (alignment != 1 or row_length):
        raise typer.BadParameter(
            f"{format} takes neither --alignment nor --row-length", param_hint="--format"
        )
    return Dump(shape, layout)


def _recoded(
    picture: Picture, white: float | None, matrix: Matrix | None, video_range: Range | None
) -> Picture:
    """With the user's word, in place of the file's, on what its numbers mean."""
    coding, row = picture.coding, FORMATS[picture.format]
    if white is not None:
        if (
            coding.video
            or coding.black < 0
            or TYPES[picture.type].packed
            or not (row.model in (Model.RGB, Model.LUMINANCE) and row.kind is Kind.COLOR)
        ):
            raise FileError("--white is for grey or RGB samples that are not packed or signed")
        coding = coding._replace(white=white)
        picture = picture._replace(notes=tuple(n for n in picture.notes if not n.doubts_white))
    if matrix or video_range:
        if not (video := coding.video):
            raise FileError("--matrix and --range are for y4m, and YCbCr dumps by ffmpeg's names")
        chosen = video.matrix and (matrix or video.matrix)
        coding = coding._replace(video=Video(video.bits, video_range or video.range, chosen))
    return picture._replace(coding=coding)


def _decode(
    data: bytes, choices: Choices, context: Context, profile: Profile, device: str | None
) -> Picture:
    dump, frame, state = choices.dump, choices.frame, context._driver.state
    index = frame and frame - 1
    if dump and not dump.layout:
        check_format_and_type(state, dump.shape.format, dump.shape.type)
    picture = read_raw(data, dump, index) if dump else read_image(data, index or 0)
    picture = _recoded(picture, choices.white, choices.matrix, choices.video_range)
    if picture.frames > 1 and frame is None:
        picture = picture.noting(
            f"it holds {picture.frames} frames; this is the first; see --frame"
        )
    # A dump in GL's own terms is the profile's to take or to refuse.
    in_gl_terms = dump and (not dump.layout or FORMATS[picture.format].model is Model.YCBCR)
    if in_gl_terms and picture.coding == AS_IN_GL:
        check_format_and_type(state, picture.format, picture.type)
        return picture
    return plain_for(profile, picture, device)


def read_source(
    path: Path, choices: Choices, context: Context, profile: Profile, device: str | None
) -> Placement:
    """The chosen part of a file, in a form that `context`, which is of `profile`, takes."""
    picture = read_whole(path, lambda data: _decode(data, choices, context, profile, device))
    x, y, width, height = region = choices.region or (0, 0, picture.width, picture.height)
    if not (0 < width <= picture.width - x and 0 < height <= picture.height - y):
        raise FileError(
            f"{path}: --region is empty or outside its {picture.width}x{picture.height} pixels"
        )
    paired = FORMATS[picture.format].pairing or SUBSAMPLE_RATES[picture.subsample]
    if paired and (x % 2 or (width % 2 and x + width < picture.width)):
        raise FileError(f"{path}: 4:2:2 pixels come in pairs, so --region needs an even X and W")
    return Placement(picture, region, 0, 0)
