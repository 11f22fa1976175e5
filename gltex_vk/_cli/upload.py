"""gltex-vk upload"""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from .._context import Context
from .._files.coding import Matrix, Range
from .._files.errors import FileError
from .._files.images import encode_png
from .._files.output import check_writable, write_whole
from .._run.messages import say
from .._spec.internal_formats import INTERNAL_FORMATS
from .._spec.profiles import PROFILES
from . import options
from .assemble import Placement, assemble
from .sources import Choices, parse_dump, read_source

_RAW = "Raw dumps"
_PLACING = "Placing"
_READING = "Reading"


class ByteOrder(StrEnum):
    little = "little"
    big = "big"


def _as_fields(fields: list[Placement], at: list[tuple[int, ...]]) -> list[Placement]:
    (width, height), (other_width, other_height) = (field.region[2:] for field in fields)
    if width != other_width or not 0 <= height - other_height <= 1:
        raise FileError(
            f"fields of {width}x{height} and {other_width}x{other_height} do not make a frame"
        )
    x, y = at[0] if at else (0, 0)
    return [field._replace(x=x, y=y + parity) for parity, field in enumerate(fields)]


def _side_by_side(pictures: list[Placement], at: list[tuple[int, ...]]) -> list[Placement]:
    placed, x, y = [], 0, 0
    for index, picture in enumerate(pictures):
        if at:
            x, y = at[index]
        placed.append(picture._replace(x=x, y=y))
        x += picture.region[2]
    return placed


def upload(
    sources: Annotated[
        list[Path],
        typer.Argument(metavar="SRC...", readable=False, help="Picture files, or raw dumps."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", readable=False, help="The PNG to write.")
    ],
    internal_format: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Such as RGB5_A1. By default, enough for the sources."),
    ] = None,
    interlace: Annotated[
        bool, typer.Option("--interlace", help="Weave two fields; the first has the top row.")
    ] = False,
    pbo: Annotated[bool, typer.Option("--pbo", help="Upload through a pixel buffer.")] = False,
    profile: options.Profile = "compat",
    device: options.Device = None,
    frame: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Which frame, page or cube face of each source, counted from 1.",
            rich_help_panel=_READING,
        ),
    ] = None,
    white: Annotated[
        float | None,
        typer.Option(
            metavar="LEVEL",
            help="The sample that stands for white, such as 1023. By default the file's.",
            rich_help_panel=_READING,
        ),
    ] = None,
    matrix: Annotated[
        Matrix | None,
        typer.Option(
            case_sensitive=False, help="Of YCbCr. By default bt601.", rich_help_panel=_READING
        ),
    ] = None,
    video_range: Annotated[
        Range | None,
        typer.Option(
            "--range",
            case_sensitive=False,
            help="Of YCbCr. By default the file's, or video.",
            rich_help_panel=_READING,
        ),
    ] = None,
    region: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,W,H",
            help="Upload only this part of each source, counted from its top left.",
            rich_help_panel=_PLACING,
        ),
    ] = None,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y",
            help="Where a source goes; once for each. By default they stand side by side.",
            rich_help_panel=_PLACING,
        ),
    ] = None,
    texture_size: Annotated[
        str | None,
        typer.Option(metavar="WxH", help="By default, just enough.", rich_help_panel=_PLACING),
    ] = None,
    size: Annotated[
        str | None,
        typer.Option(metavar="WxH", help="Read the sources as raw dumps.", rich_help_panel=_RAW),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="GL's, such as RGB or ABGR; or ffmpeg's, such as uyvy422, yuv420p or v210.",
            rich_help_panel=_RAW,
        ),
    ] = None,
    type: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Such as 5_6_5. By default UNSIGNED_BYTE.", rich_help_panel=_RAW
        ),
    ] = None,
    alignment: Annotated[
        int, typer.Option(help="Of each row, in bytes.", rich_help_panel=_RAW)
    ] = 1,
    row_length: Annotated[
        int, typer.Option(min=0, help="In pixels, if more than the width.", rich_help_panel=_RAW)
    ] = 0,
    byte_order: Annotated[
        ByteOrder,
        typer.Option(
            case_sensitive=False, help="Of values wider than a byte.", rich_help_panel=_RAW
        ),
    ] = ByteOrder.little,
    bottom_up: Annotated[
        bool,
        typer.Option("--bottom-up", help="The first row is the bottom one.", rich_help_panel=_RAW),
    ] = False,
) -> None:
    """Put pictures through a texture on the Vulkan device, and save what it then holds."""
    big = byte_order is ByteOrder.big
    if size is None and (format or type or alignment != 1 or row_length or big or bottom_up):
        raise typer.BadParameter("the options for raw dumps need it", param_hint="--size")
    if interlace and len(sources) != 2:
        raise typer.BadParameter(
            f"it needs two sources, not {len(sources)}", param_hint="--interlace"
        )
    if at and len(at) != (1 if interlace else len(sources)):
        raise typer.BadParameter("give it once for each source or frame", param_hint="--at")
    if output.suffix.lower() not in (".png", ""):
        raise typer.BadParameter("the output is a PNG, so name it .png", param_hint="--output")
    if white is not None and not 1e-9 < white < math.inf:
        raise typer.BadParameter(f"{white:g} is not a level above 0", param_hint="--white")
    dump = parse_dump(size, format, type, alignment, row_length, big) if size else None
    if dump:
        dump = dump._replace(bottom_up=bottom_up, recoded=bool(matrix or video_range))
    internal = (
        options.parse_enum(internal_format, INTERNAL_FORMATS, "--internal-format")
        if internal_format
        else None
    )
    corners = [options.parse_numbers(corner, "X,Y", "--at") for corner in at or ()]
    part = options.parse_numbers(region, "X,Y,W,H", "--region") if region else None
    whole = options.parse_numbers(texture_size, "WxH", "--texture-size") if texture_size else None
    choices = Choices(dump, frame, white, matrix, video_range, part)
    check_writable(output)

    with Context(profile, device=device) as context:
        pictures = [
            read_source(source, choices, context, PROFILES[profile], device) for source in sources
        ]
        placed = (_as_fields if interlace else _side_by_side)(pictures, corners)
        needed = (
            max(p.x + p.region[2] for p in placed),
            max(p.y + (p.region[3] - 1) * (1 + interlace) + 1 for p in placed),
        )
        if whole and (whole[0] < needed[0] or whole[1] < needed[1]):
            raise FileError(f"--texture-size is less than the {needed[0]}x{needed[1]} needed")
        pixels = assemble(
            placed, whole or needed, internal, PROFILES[profile], interlace=interlace, pbo=pbo
        )
    write_whole(output, encode_png(pixels))
    for source, placement in zip(sources, placed, strict=True):
        for note in placement.picture.notes:
            say(f"warning: {source}: {note.text}")
