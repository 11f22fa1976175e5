"""The callers that layer/callers.c has put on the board, with their functions and lines."""

import contextlib
import os
import time
from collections import defaultdict
from collections.abc import Iterable
from typing import TypedDict

from ..interface.protocol import CallSite, CodeFile
from ..interface.records import Malformed, decode, packer
from .symbols import Module, Symbol

_TOOLKIT_NAMES = {"glu.so": "libGLU.so.1"}  # launch/glu.c stands in for that


class Caller(TypedDict):
    function: str | None
    file: str | None
    line: int | None
    module: str
    offset: int
    through: str | None


def _path(board: bytes, number: int) -> str:
    start = number + packer(CodeFile).size
    return os.fsdecode(board[start : max(start, board.find(b"\0", start))])


def _is_unchanged(board: bytes, number: int) -> bool:
    """A file that was built again since would give the wrong lines."""
    path = _path(board, number)
    try:
        status = os.stat(path)
        now = (status.st_size, *divmod(status.st_mtime_ns, 10**9))
        return os.path.isabs(path) and decode(CodeFile, board, number) == CodeFile(
            *(value & 0xFFFFFFFF for value in now)
        )
    except (OSError, Malformed):
        return False


def _caller(board: bytes, site: CallSite, offset: int, symbol: Symbol) -> Caller:
    toolkit = os.path.basename(_path(board, site.toolkit)) if site.toolkit else ""
    return Caller(
        function=symbol.function,
        file=symbol.file,
        line=symbol.line,
        module=_path(board, site.file),
        offset=offset,
        through=_TOOLKIT_NAMES.get(toolkit, toolkit).partition(".so")[0] or None,
    )


def read_callers(board: bytes, numbers: Iterable[int], seconds: float) -> dict[int, Caller]:
    """Those that cannot be looked up in that many `seconds` have only a module and an offset."""
    deadline, callers = time.monotonic() + seconds, {}
    # Each process records a file anew, and one look-up serves them all.
    by_path = defaultdict[str, dict[int, CallSite]](dict)
    for number in numbers:
        with contextlib.suppress(Malformed):  # a stray pointer of the program's can reach the board
            if (site := decode(CallSite, board, number)).file:
                callers[number] = _caller(board, site, site.offset, Symbol())
                if _is_unchanged(board, site.file):
                    by_path[_path(board, site.file)][number] = site
    for path, sites in by_path.items():
        places = Module(path, deadline).look_up([(s.offset, s.callee) for s in sites.values()])
        for (number, site), place in zip(sites.items(), places, strict=True):
            callers[number] = _caller(board, site, *place)
    return callers


def describe(caller: Caller) -> str:
    """As `load_skin (skin.c:42)`, `load_skin (game+0x1234)` or `game+0x1234`."""
    place = f"{os.path.basename(caller['module'])}+{caller['offset']:#x}"
    if caller["file"]:
        place = f"{os.path.basename(caller['file'])}:{caller['line']}"
    text = f"{caller['function']} ({place})" if caller["function"] else place
    return f"{text}, through {caller['through']}" if caller["through"] else text
