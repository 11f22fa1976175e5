"""What a program did with its textures, as JSON and as a summary."""

from array import array
from collections.abc import Iterator
from typing import Any

from . import ledger
from .entry_points import ENTRIES
from .settings import Settings

REPORT_VERSION = 1
_SUMMARY_ERRORS = 5


def gather(settings: Settings, status: int) -> dict[str, Any]:
    counts = array("Q", settings.counts_path.read_bytes())
    totals = ledger.read_all(settings.directory).most_common()

    def section(name: str) -> list[tuple[ledger.Key, int]]:
        return [(key[1:], count) for key, count in totals if key[0] == name]

    def rows(name: str, *columns: str) -> list[dict[str, Any]]:
        return [dict(zip(columns, key, strict=True), count=count) for key, count in section(name)]

    def plain(name: str) -> dict[str, int]:
        return {key[0]: count for key, count in section(name)}

    devices, times, moved = section("device"), plain("device_ns"), plain("bytes")
    return {
        "version": REPORT_VERSION,
        "command": settings.command,
        "emulate": settings.emulate,
        "profile": settings.profile,
        "exit_status": status,
        "calls": {
            entry.name: {"emulated": emulated, "forwarded": forwarded}
            for entry, emulated, forwarded in zip(ENTRIES, counts[::2], counts[1::2], strict=True)
            if emulated or forwarded
        },
        "formats": rows("formats", "format", "type", "internal_format"),
        "features": plain("features"),
        "errors": rows("errors", "call", "error", "reason"),
        "warnings": list(plain("warnings")),
        "handover": plain("handover"),
        "device": {"name": devices[0][0][0], "software": devices[0][0][1] == "software"}
        if devices
        else None,
        "device_times": {
            call: {"device_ms": times[call] / 1e6 if call in times else None, "bytes": size}
            for call, size in moved.items()
        },
    }


def summarise(report: dict[str, Any]) -> Iterator[str]:
    uploads = [report["calls"].get(entry.name) for entry in ENTRIES if entry.handler == "upload"]
    emulated, forwarded = (sum(c[way] for c in uploads if c) for way in ("emulated", "forwarded"))
    yield f"texture uploads: {emulated} emulated, {forwarded} forwarded to the system's GL"
    yield f"legacy features used: {', '.join(sorted(report['features'])) or 'none'}"
    if total := sum(times["device_ms"] or 0 for times in report["device_times"].values()):
        device = report["device"]
        kind = " (software, not a GPU)" if device["software"] else ""
        yield f"device time: {total:.1f} ms on {device['name']}{kind}"
    for error in report["errors"][:_SUMMARY_ERRORS]:
        yield f"error, {error['count']}x: {error['call']}: {error['reason']}"
    if (rest := len(report["errors"]) - _SUMMARY_ERRORS) > 0:
        yield f"{rest} more errors are in the file that --report writes"
