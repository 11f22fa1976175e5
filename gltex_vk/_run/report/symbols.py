"""From addresses in an executable or library to functions and lines, by binutils."""

import os
import re
import subprocess
import time
from functools import cached_property
from typing import NamedTuple

_LINE = re.compile(r"(.+):([1-9]\d*)(?: \(discriminator \d+\))?", re.DOTALL)
_SIZED_FUNCTION = re.compile(r"^([0-9a-f]+) ([0-9a-f]+) [TtWw] ([^@\n]+)", re.MULTILINE)
# In objdump's x86: an address, and a jump to another, or through a pointer. The jumps of a switch,
# which are marked notrack or index a table, stay inside their function.
_JUMP = re.compile(r"^ *([0-9a-f]+):\t(?:bnd )?j\w+ +(?:([0-9a-f]+) |\*(?!\S*,))", re.MULTILINE)
_MOST_JUMPS = 4


class Symbol(NamedTuple):
    function: str | None = None
    file: str | None = None
    line: int | None = None


class Module:
    """It tells as much as can be known by the `deadline`, a time.monotonic()."""

    def __init__(self, absolute_path: str, deadline: float) -> None:
        self._path, self._deadline = absolute_path, deadline

    def _output(self, *command: str) -> str:
        """Empty if the tool is missing, or too slow."""
        if (seconds := self._deadline - time.monotonic()) <= 0:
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

    @cached_property
    def _functions(self) -> dict[int, tuple[int, str]]:
        """By its start, each one's end and name."""
        command = ("nm", "--defined-only", "--print-size", "--demangle", "--no-sort", self._path)
        rows = _SIZED_FUNCTION.findall(self._output(*command) or self._output(*command, "-D"))
        return {int(at, 16): (int(at, 16) + int(size, 16), name) for at, size, name in rows}

    def _lines(self, offsets: list[int]) -> dict[int, Symbol]:
        text = self._output("addr2line", "-a", "-f", "-C", "-e", self._path, *map(hex, offsets))
        # Each answer is the address, the function, and the place, which may hold a newline.
        parts = re.split(r"^0x([0-9a-f]+)\n", text, flags=re.MULTILINE)
        found = {}
        for address, answer in zip(parts[1::2], parts[2::2], strict=True):
            function, _, place = answer.removesuffix("\n").partition("\n")
            if (line := _LINE.fullmatch(place)) and line[1] != "??":
                named = None if function == "??" else function
                found[int(address, 16)] = Symbol(named, line[1], int(line[2]))
        return found

    def _without_line(self, offset: int) -> Symbol:
        """addr2line would name the nearest symbol, which in a stripped file is another function."""
        holders = (name for start, (end, name) in self._functions.items() if start <= offset < end)
        return Symbol(next(holders, None))

    def _jumps_out_of(self, start: int) -> list[tuple[int, int]]:
        """The place and the target of each. The target is 0 for a jump through a pointer."""
        end = self._functions[start][0]
        limits = (f"--start-address={start}", f"--stop-address={end}")
        text = self._output("objdump", "-d", "--no-show-raw-insn", *limits, self._path)
        jumps = [(int(at, 16), int(target or "0", 16)) for at, target in _JUMP.findall(text)]
        return [(at, target) for at, target in jumps if not start <= target < end]

    def _behind_tail_calls(self, offset: int, callee: int) -> int:
        """Where GL was really called, if the instruction at `offset` calls `callee` in this file.

        An optimised function that ends with a call jumps there instead, and leaves no return
        address. If it has several such jumps, its own start is the best that can be said.
        """
        for _ in range(_MOST_JUMPS):
            # A thunk is the compiler's way of calling through a pointer.
            if not callee or callee not in self._functions or "thunk" in self._functions[callee][1]:
                break
            jumps = self._jumps_out_of(callee)
            offset, callee = jumps[0] if len(jumps) == 1 else (callee, 0)
        return offset

    def look_up(self, calls: list[tuple[int, int]]) -> list[tuple[int, Symbol]]:
        """From the offset and the callee of each call instruction, where GL was called."""
        lines = self._lines([offset for call in calls for offset in call if offset])
        # Beside code that has lines, a callee without any is only the linker's way to a library.
        offsets = [
            at if at in lines and callee not in lines else self._behind_tail_calls(at, callee)
            for at, callee in calls
        ]
        if moved := set(offsets) - {at for at, _ in calls}:
            lines |= self._lines(list(moved))
        if (with_lines := lines.keys() & offsets) and time.monotonic() < self._deadline:
            from .line_tables import corrected_files  # its library takes 50 ms to import

            for at, file in corrected_files(self._path, with_lines, self._deadline).items():
                lines[at] = lines[at]._replace(file=file)
        return [(at, lines.get(at) or self._without_line(at)) for at in offsets]
