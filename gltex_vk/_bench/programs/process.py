"""Running one side of a row in a process, and collecting what it printed and drew."""

import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .pictures import WINDOW_SIDE, Picture


class ProgramFailed(Exception):
    """A process did not get to the end of its work."""


class Resident(NamedTuple):
    """Bytes in memory."""

    program: int
    others: int  # all the other processes of the run


class Outcome(NamedTuple):
    picture: Picture
    work_count: int  # of quads, textures or calls
    seconds: list[float]  # for each repeat
    seconds_to_main: float | None
    renderer: str | None
    resident: list[Resident]  # for each time that the program stood still to be measured


def _read_resident(launched_pid: int, program_pid: int) -> Resident:
    # It is from the 'bench' extra, which only the memory row needs.
    import psutil  # type: ignore[import-untyped, unused-ignore]

    try:
        launched = psutil.Process(launched_pid)
        family = [launched, *launched.children(recursive=True)]
        others = sum(member.memory_info().rss for member in family if member.pid != program_pid)
        return Resident(psutil.Process(program_pid).memory_info().rss, others)
    except psutil.Error as error:
        raise ProgramFailed(f"its memory cannot be read: {error}") from None


def _follow(process: "subprocess.Popen[str]") -> tuple[dict[str, list[str]], list[Resident]]:
    """The values that it prints, by key, and its memory each time that it waits."""
    assert process.stdin and process.stdout
    printed, resident = defaultdict(list), []
    for line in process.stdout:
        key, _, value = line.strip().partition(" ")
        printed[key].append(value)
        if key == "waiting":
            resident.append(_read_resident(process.pid, int(value)))
            print(file=process.stdin, flush=True)
    return printed, resident


def _reason(errors: str) -> str:
    """The program's last line, or else the first of `run`'s, whose summary comes after both."""
    lines = errors.strip().splitlines() or ["no message"]
    return next((line for line in reversed(lines) if not line.startswith("gltex-vk:")), lines[0])


def run_program(command: list[str]) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="gltex-vk-bench-") as directory:
        picture, errors = Path(directory, "picture.rgb"), Path(directory, "errors")
        with errors.open("w") as error_file:  # a pipe could fill while we read the other one
            launched = time.clock_gettime(time.CLOCK_MONOTONIC)
            with subprocess.Popen(
                [*command, "--picture", str(picture)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=error_file,
                text=True,
            ) as process:
                try:
                    printed, resident = _follow(process)
                except BaseException:
                    process.terminate()
                    raise
        if process.returncode or not picture.exists():
            reason = _reason(errors.read_text(errors="replace"))
            raise ProgramFailed(f"exit status {process.returncode}: {reason}")
        return Outcome(
            picture=np.fromfile(picture, np.uint8).reshape(WINDOW_SIDE, WINDOW_SIDE, 3),
            work_count=int(printed["count"][0]),
            seconds=[float(text) for text in printed["seconds"]],
            seconds_to_main=float(printed["started"][0]) - launched if printed["started"] else None,
            renderer=next(iter(printed["renderer"]), None),
            resident=resident,
        )
