"""The report as lines for stderr."""

from collections.abc import Iterator

from .contents import Report, findings_of, upload_counts

_MOST_ERRORS = 5


def _first_call(finding: Report) -> str:
    if not finding["caller"]:
        return ""
    from .callers import describe

    return f", first in {describe(finding['caller'])}"


def _details(findings: list[Report]) -> Iterator[str]:
    """Those with the same advice come together, so that it is given once."""
    for advice in dict.fromkeys(finding["advice"] for finding in findings):
        for finding in findings:
            if finding["advice"] == advice:
                yield f"  {finding['name']}, {finding['count']}x{_first_call(finding)}"
        yield f"    {advice}"


def dump_line(report: Report, directory: str) -> str:
    line = f"textures saved in {directory}: {len(report['textures'])}"
    if stopped := report["textures_stopped"]:
        return f"{line}; later ones are missing, as {stopped}"
    if report["emulate"] == "missing" and upload_counts(report)[1]:
        return f"{line}; --emulate all would convert forwarded uploads too"
    return line


def summarise(report: Report) -> Iterator[str]:
    emulated, forwarded = upload_counts(report)
    features, unseen = ", ".join(sorted(report["features"])), "; ".join(report["unseen"])
    yield f"texture uploads: {emulated} emulated, {forwarded} forwarded to the system's GL"
    if unseen:
        features = f"{features}, and perhaps more" if features else "unknown"
        features += f" ({unseen})"
    nothing = "only unimplemented ones" if report["unimplemented"] else "none"
    yield f"legacy features used: {features or nothing}"
    yield from _details(findings_of(report, "feature"))
    if lacking := ", ".join(f"{name} ({n}x)" for name, n in report["unimplemented"].items()):
        yield f"used, but implemented by neither gltex-vk nor the system's GL: {lacking}"
        yield from _details(findings_of(report, "unimplemented"))
    if total := sum(times["device_ms"] or 0 for times in report["device_times"].values()):
        device = report["device"]
        kind = " (software, not a GPU)" if device["software"] else ""
        yield f"device time: {total:.1f} ms on {device['name']}{kind}"
    errors = findings_of(report, "error")
    for error in errors[:_MOST_ERRORS]:
        yield f"error, {error['count']}x: {error['name']}: {error['reason']}{_first_call(error)}"
        yield f"    {error['advice']}"
    if (rest := len(errors) - _MOST_ERRORS) > 0:
        yield f"{rest} more errors are in the file that --report writes"
