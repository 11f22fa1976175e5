"""The end of a run: printing the summary and writing the report."""

import errno
import json
import os
import shutil

from ..interface import board
from ..interface.board import Cell
from ..messages import say
from ..report.contents import Files, Report, gather
from ..report.summary import dump_line, summarise
from ..settings import Settings
from .binaries import Binaries
from .directory import Accounts
from .keeper import Ending
from .vendors import X86_32, find_32_bit, is_32_bit

_GL_32 = "libgl1:i386 libegl1:i386 libegl-mesa0:i386 libgl1-mesa-dri:i386"


def _lacking_32_bits(built: Binaries) -> str | None:
    if built.layer_32 and find_32_bit("libGL.so.1"):
        return None
    return (
        "a 32-bit program needs these to be emulated: dpkg --add-architecture i386 && "
        f"apt-get update && apt-get install gcc-multilib {_GL_32}"
    )


def _unseen(cells: memoryview, ending: Ending, lacks_32_bits: bool) -> list[str]:
    """Why the report may not tell of all the GL calls that were made."""
    reasons = {
        "no GL context reached gltex-vk": not cells[Cell.CONTEXTS] + cells[Cell.OTHER_CONTEXTS],
        "OpenGL ES contexts are not followed": cells[Cell.OTHER_CONTEXTS],
        "a forked child used a context that it inherited": cells[Cell.INHERITED_CALLS],
        "a program loaded the system's GL without gltex-vk": any(
            mark.endswith("bypassed") for mark in ending.marks
        ),
        "a 32-bit program ran without gltex-vk": lacks_32_bits,
        "OSMesa cannot be followed": any(mark.endswith("osmesa") for mark in ending.marks),
        "programs that it started are still running": ending.others_run_on,
        "the service was lost": cells[Cell.GIVEN_UP],
    }
    return [reason for reason, holds in reasons.items() if holds]


def _encoded(settings: Settings, report: Report) -> bytes:
    if not settings.wants_page:
        return json.dumps(report, indent=1).encode()
    from ..report.page import page

    return page(report)


def _write(path: str, data: bytes) -> bool:
    from pathlib import Path

    from ..._files.errors import FileError
    from ..._files.output import write_whole

    try:
        write_whole(Path(path), data)
    except FileError as error:
        say(error)
        return False
    return True


def report_on(
    settings: Settings,
    accounts: Accounts,
    built: Binaries,
    ending: Ending,
    said: list[str],
) -> int:
    """Print the summary and write the report. Returns the status to end with."""
    files = Files(*accounts.read())
    cells, program = board.cells(files.board), settings.command[0]
    if ending.start_error:
        say(f"cannot run {program!r}: {os.strerror(ending.start_error)}")
    # Without the 32-bit dynamic linker, such a program is said not to exist.
    lacks_linker = ending.start_error == errno.ENOENT and is_32_bit(shutil.which(program) or "")
    wanted_32_bits = lacks_linker or f"{X86_32}/wanted-gl" in ending.marks
    advice = _lacking_32_bits(built) if wanted_32_bits and not cells[Cell.CONTEXTS_32_BIT] else None
    if advice:
        say(advice)
        said = [*said, advice]
    if ending.start_error or not (settings.wants_callers or settings.dump_textures):
        return ending.status
    report = gather(settings, files, ending.status, said)
    report["unseen"] = _unseen(cells, ending, advice is not None)
    for line in () if settings.quiet else summarise(report):
        say(line)
    if settings.dump_textures and (report["textures_stopped"] or not settings.quiet):
        say(dump_line(report, settings.dump_textures))
    written = not settings.report or _write(settings.report, _encoded(settings, report))
    return ending.status if written else ending.status or 1
