"""The report as data. `--report FILE.json` writes just this, and the other forms are made from it.

Version 1 is released: its keys keep their meaning and their shape.
"""

import json
from typing import Any, NamedTuple

from .. import ledger
from ..interface import board
from ..interface.functions import FUNCTIONS
from ..settings import Settings
from .findings import Finding, find

Report = dict[str, Any]
VERSION = 1
# For looking up callers. A large program's debug information takes seconds to read.
_SUMMARY_SECONDS, _REPORT_SECONDS = 0.3, 20.0


class Files(NamedTuple):
    """The contents of those that the layer and the service have filled."""

    board: bytes
    ledger_keys: bytes
    ledger_counts: bytes
    pictures: bytes


def _row(finding: Finding) -> Report:
    return {
        "kind": finding.kind,
        "name": finding.name,
        **({"error": finding.error, "reason": finding.reason} if finding.error else {}),
        "count": finding.times,
        "caller": finding.caller,
        "advice": finding.advice,
    }


def _name_callers(settings: Settings, contents: bytes, rows: list[Report]) -> None:
    """Replaces each row's number of a caller by what is known of that."""
    callers = {}
    if numbers := {row["caller"] for row in rows} - {0}:
        from .callers import read_callers  # a run that finds nothing need not wait for this

        seconds = _REPORT_SECONDS if settings.report else _SUMMARY_SECONDS
        callers = read_callers(contents, numbers, seconds)
    for row in rows:
        row["caller"] = callers.get(row["caller"])


def gather(settings: Settings, files: Files, status: int, said: list[str]) -> Report:
    totals = ledger.totals(files.ledger_keys, files.ledger_counts)
    found = find(files.board, totals, ledger.first_callers(files.ledger_keys))
    findings = list(map(_row, found))
    # A line that is still being written is left out.
    lines = list(map(json.loads, files.pictures.split(b"\n")[:-1]))
    textures = [line for line in lines if "stopped" not in line]
    _name_callers(settings, files.board, findings + textures)
    calls = board.cells(files.board)[board.FIRST_FUNCTION :]

    def section(name: str) -> list[tuple[ledger.Key, int]]:
        return [(key[1:], count) for key, count in totals.most_common() if key[0] == name]

    def rows(name: str, *columns: str) -> list[dict[str, Any]]:
        return [dict(zip(columns, key, strict=True), count=count) for key, count in section(name)]

    def plain(name: str) -> dict[str, int]:
        return {key[0]: count for key, count in section(name)}

    def counted(kind: str) -> dict[str, int]:
        return {each.name: each.times for each in found if each.kind == kind}

    devices, times, moved = section("device"), plain("device_ns"), plain("bytes")
    return {
        "version": VERSION,
        "command": settings.command,
        "emulate": settings.emulate,
        "profile": settings.profile,
        "impersonate": settings.impersonate,
        "exit_status": status,
        "calls": {
            function.name: {"emulated": emulated, "forwarded": forwarded}
            for function, emulated, forwarded in zip(
                FUNCTIONS, calls[::2], calls[1::2], strict=False
            )
            if emulated or forwarded
        },
        "formats": rows("formats", "format", "type", "internal_format"),
        "features": counted("feature"),
        "unimplemented": counted("unimplemented"),
        "errors": rows("errors", "call", "error", "reason"),
        "findings": findings,
        "textures": textures,
        "textures_stopped": next((line["stopped"] for line in lines if "stopped" in line), None),
        "warnings": list(dict.fromkeys([*said, *plain("warnings")])),
        "handover": plain("handover"),
        "device": {"name": devices[0][0][0], "software": devices[0][0][1] == "software"}
        if devices
        else None,
        "device_times": {
            call: {"device_ms": times[call] / 1e6 if call in times else None, "bytes": size}
            for call, size in moved.items()
        },
    }


def upload_counts(report: Report) -> tuple[int, int]:
    """How many texture uploads were emulated, and how many forwarded."""
    uploads = [report["calls"].get(f.name) for f in FUNCTIONS if f.handler == "upload"]
    emulated, forwarded = (sum(c[way] for c in uploads if c) for way in ("emulated", "forwarded"))
    return emulated, forwarded


def findings_of(report: Report, kind: str) -> list[Report]:
    return [finding for finding in report["findings"] if finding["kind"] == kind]
