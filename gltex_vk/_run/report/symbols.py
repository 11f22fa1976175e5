"""From addresses in an executable or library to functions and lines, by binutils."""

import os
import re
import subprocess
import time
from typing import NamedTuple

_LINE = re.compile(r"(.+):([1-9]\d*)(?: \(discriminator \d+\))?", re.DOTALL)
_SIZED_FUNCTION = re.compile(r"^([0-9a-f]+) ([0-9a-f]+) [TtWw] ([^@\n]+)", re.MULTILINE)


class Symbol(NamedTuple):
    function: str | None = None
    file: str | None = None
    line: int | None = None


def _output(deadline: float, *command: str) -> str:
    """Empty if the tool is missing, or too slow."""
    if (seconds := deadline - time.monotonic()) <= 0:
        return ""
    # What is preloaded is meant for the program, and symbols are not fetched from a server.
    unwanted = ("LD_PRELOAD", "DEBUGINFOD_URLS")
    environment = {name: value for name, value in os.environ.items() if name not in unwanted}
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=environment | {"LC_ALL": "C"},
            timeout=seconds,
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return os.fsdecode(done.stdout)


def _from_debug_information(path: str, offsets: list[int], deadline: float) -> dict[int, Symbol]:
    text = _output(deadline, "addr2line", "-a", "-f", "-C", "-e", path, *map(hex, offsets))
    # Each answer is the address, the function, and the place, whose file name may hold a newline.
    parts = re.split(r"^0x([0-9a-f]+)\n", text, flags=re.MULTILINE)
    found = {}
    for address, answer in zip(parts[1::2], parts[2::2], strict=True):
        function, _, place = answer.removesuffix("\n").partition("\n")
        if (line := _LINE.fullmatch(place)) and line[1] != "??":
            named = None if function == "??" else function
            found[int(address, 16)] = Symbol(named, line[1], int(line[2]))
    return found


def _from_symbol_table(path: str, offsets: list[int], deadline: float) -> dict[int, Symbol]:
    """addr2line would name the nearest symbol, which in a stripped file is another function."""
    command = ("nm", "--defined-only", "--print-size", "--demangle", "--no-sort", path)
    text = _output(deadline, *command) or _output(deadline, *command, "--dynamic")
    found: dict[int, Symbol] = {}
    for match in _SIZED_FUNCTION.finditer(text):
        start, size = int(match[1], 16), int(match[2], 16)
        found |= {at: Symbol(match[3]) for at in offsets if start <= at < start + size}
    return found


def look_up(path: str, offsets: list[int], deadline: float) -> dict[int, Symbol]:
    """As much as is known by the `deadline`, a time.monotonic(). The path is absolute."""
    found = _from_debug_information(path, offsets, deadline)
    if rest := [offset for offset in offsets if offset not in found]:
        found |= _from_symbol_table(path, rest, deadline)
    return found
