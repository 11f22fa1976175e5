"""Running both sides of a row, and refusing the pair unless its pictures are right."""

import sys
from pathlib import Path
from typing import NamedTuple

from .pictures import Reference, find_fault
from .process import Outcome, ProgramFailed, run_program
from .rows import Method, Row


class WrongPicture(Exception):
    """A side ran to its end, but did not draw what it should."""


class Settings(NamedTuple):
    rounds: int
    repeats: int
    scale: float
    settle: float
    frames: int
    device: str | None = None

    @property
    def device_options(self) -> list[str]:
        return [] if self.device is None else ["--device", self.device]


class Pair(NamedTuple):
    plain: Outcome
    ours: Outcome


def _work_options(settings: Settings) -> list[str]:
    return ["--repeats", str(settings.repeats), "--scale", str(settings.scale)]


def _program_command(program: Path, row: Row, variant: str, settings: Settings) -> list[str]:
    frames = ["--frames", str(settings.frames)] if row.method is Method.MEMORY else []
    return [
        str(program),
        row.name,
        variant,
        *_work_options(settings),
        "--settle",
        str(settings.settle),
        *frames,
    ]


def plain_command(program: Path, row: Row, settings: Settings) -> list[str]:
    if row.method is Method.AGAINST_LIBRARY:
        library = [sys.executable, "-m", f"{__package__}.library"]
        return [*library, *_work_options(settings), *settings.device_options]
    # With no warm-up to follow it, a pause leaves the cores cold, so both sides must have one.
    if row.method not in (Method.LOADING, Method.FIRST_USE):
        settings = settings._replace(settle=0)
    return _program_command(program, row, "plain", settings)


def our_command(program: Path, row: Row, settings: Settings) -> list[str]:
    emulate = ["--emulate", "all"] if row.method is Method.AGAINST_LIBRARY else []
    # Without -q, as users run it: the summary's callers are recorded while the program works.
    run = [sys.executable, "-m", "gltex_vk", "run", *emulate, *settings.device_options]
    return [*run, "--", *_program_command(program, row, "legacy", settings)]


def _check(row: Row, pair: Pair) -> None:
    plain = pair.plain
    expected = row.expected(Reference(plain.picture, plain.work_count, len(plain.seconds)))
    # The system's GL is trusted, unless it drew nothing. Our own library is not.
    expected_plain = expected if row.method is Method.AGAINST_LIBRARY else plain.picture
    if fault := find_fault(plain.picture, expected_plain, row.tolerance):
        raise WrongPicture(f"the plain side's picture: {fault}")
    if fault := find_fault(pair.ours.picture, expected, row.tolerance):
        raise WrongPicture(f"the picture under `run`: {fault}")


def run_pair(program: Path, row: Row, settings: Settings, ours_first: bool = False) -> Pair:
    sides = [("plain", plain_command), ("ours", our_command)]
    outcomes = {}
    for side, command in reversed(sides) if ours_first else sides:
        try:
            outcomes[side] = run_program(command(program, row, settings))
        except ProgramFailed as error:
            where = "under `run`" if side == "ours" else "on the plain side"
            raise ProgramFailed(f"{where}, {error}") from None
    pair = Pair(**outcomes)
    _check(row, pair)
    return pair
