"""YUV4MPEG2 streams: a line of parameters, then frames of planes, each after a line of its own."""

import re

from .coding import Range
from .damage import TEXT_MODE, has_only_dos_line_ends
from .errors import FileError
from .picture import Picture, check_frame, check_length, check_size
from .planes import SUBSAMPLINGS, Planar

_KIND = "YUV4MPEG2 stream"
_COLOR_SPACE = re.compile(
    rf"(mono|{'|'.join(SUBSAMPLINGS)})(?:jpeg|mpeg2|paldv|(alpha)|p?(9|1[0246]))?"
)
_FRAME_LINE = re.compile(rb"FRAME([^\n]{0,1000})\n")


def _planar(color_space: str, words: list[str]) -> Planar:
    match = _COLOR_SPACE.fullmatch(color_space)
    if match is None:
        raise FileError(f"it is a {_KIND} of colour space {color_space!r}, which is not read")
    sampling, alpha, bits = match.groups()
    mono = sampling == "mono"
    # As in ffmpeg, grey has the full range unless the stream says otherwise.
    full = "XCOLORRANGE=FULL" in words or (mono and "XCOLORRANGE=LIMITED" not in words)
    return Planar(
        "Y" if mono else "YUVA" if alpha else "YUV",
        SUBSAMPLINGS.get(sampling, (1, 1)),
        int(bits or 8),
        range=Range.full if full else Range.video,
    )


def read_y4m(data: bytes, frame: int) -> Picture:
    line = data[:4096].partition(b"\n")[0]
    if line.endswith(b"\r") and has_only_dos_line_ends(data):
        raise FileError(TEXT_MODE)
    words = line.decode("latin-1").split()[1:]
    parameters = {word[0]: word[1:] for word in words}
    if not all(re.fullmatch("[0-9]{1,9}", parameters.get(name, "")) for name in "WH"):
        raise FileError(f"the {_KIND} is truncated or damaged: it gives no width and height")
    width, height = int(parameters["W"]), int(parameters["H"])
    check_size(width, height)
    older = [word.removeprefix("XYSCSS=").lower() for word in words if word.startswith("XYSCSS=")]
    planar = _planar(parameters.get("C", (older or ["420"])[0]), words)
    size, at, starts = planar.frame_bytes(width, height), len(line) + 1, []
    while found := _FRAME_LINE.match(data, at):
        starts.append(found)
        at = found.end() + size
    check_length(data, at if starts else at + size, _KIND)
    if at < len(data):
        raise FileError(f"the {_KIND} is truncated or damaged: no frame starts at byte {at}")
    check_frame(frame, len(starts))
    start = starts[frame].end()
    # In a mixed stream each frame has "Ixyz", where z says how its chroma was sampled.
    fields = parameters.get("I") in ("t", "b") or bool(re.search(rb" I..i", starts[frame][1]))
    picture = planar.read(data[start : start + size], width, height, fields=fields)
    return picture._replace(frames=len(starts))
