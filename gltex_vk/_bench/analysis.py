"""Ratios within one report, and changes between two."""

import json
import statistics
from collections.abc import Iterator
from typing import Any, NamedTuple

from .._files.picture import FileError
from .._spec import enums as gl
from .cases import STANDARD, Case
from .contestants import COPY, OURS, SYSTEM, ZINK
from .runner import REPORT_VERSION, Report

_SMALLEST_CHANGE = 1.1


class Ratio(NamedTuple):
    what: str
    value: float
    sense: str


class Change(NamedTuple):
    case: str
    before_ms: float
    after_ms: float
    factor: float  # with the machine's drift taken out; above 1 is slower


def timings(report: Report, contestant: str) -> dict[str, dict[str, float]]:
    results = ((case["name"], case["results"].get(contestant, {})) for case in report["cases"])
    return {name: result for name, result in results if "median_ms" in result}


def ratios(report: Report) -> Iterator[Ratio]:
    """The headline figures that this report's cases allow."""
    medians = {
        (name, contestant): result["median_ms"]
        for contestant in report["contestants"]
        for name, result in timings(report, contestant).items()
    }

    def ratio(what: str, sense: str, *pairs: tuple[Case, str, Case, str]) -> Iterator[Ratio]:
        keys = [((a.name, by_a), (b.name, by_b)) for a, by_a, b, by_b in pairs]
        if all(a in medians and b in medians for a, b in keys):
            mean = statistics.geometric_mean(medians[a] / medians[b] for a, b in keys)
            yield Ratio(what, mean, sense)

    def group(name: str) -> list[Case]:
        return [case for case in STANDARD if case.group == name]

    for peer in (SYSTEM, ZINK):
        pairs = [(case, peer, case, OURS) for case in group("bulk")]
        yield from ratio(f"bulk set against {peer}, geometric mean", "as fast", *pairs)
    legacy = [c for c in group("bulk") if c.format == gl.GL_COLOR_INDEX or c.operation != "none"]
    for case in legacy + group("tiles"):
        yield from ratio(f"{case.name} against {SYSTEM}", "as fast", (case, SYSTEM, case, OURS))
    for case in group("matching"):
        yield from ratio(f"{case.name} against a copy", "the time", (case, OURS, case, COPY))
    for case in group("interlace"):
        frame = case._replace(interlace=False)
        yield from ratio(f"{case.name} against one frame", "the time", (case, OURS, frame, OURS))
    small, large = group("size")
    growth = large.width * large.height / (small.width * small.height)
    for found in ratio(f"{growth:.0f}x the texels", "the time a texel", (large, OURS, small, OURS)):
        yield found._replace(value=found.value / growth)
    if startup := report.get("startup"):
        factor = startup["first_upload_ms"] / startup["bare_ms"]
        yield Ratio("import to first upload, against a bare device", factor, "the time")


def parse_report(data: bytes) -> Report:
    try:
        report: Report = json.loads(data)
        version: Any = report["version"]
        if version != REPORT_VERSION:
            raise FileError(f"it has version {version!r}, and this release reads {REPORT_VERSION}")
        str(report["device"]["name"])
        for contestant in report["contestants"]:
            for result in timings(report, contestant).values():
                if not all(result[key] > 0 for key in ("q1_ms", "median_ms", "q3_ms")):
                    raise ValueError
    except (ValueError, KeyError, TypeError, AttributeError):
        raise FileError("it is not a report of gltex-vk bench") from None
    return report


def drift(old: Report, new: Report) -> float:
    """How much slower the unchanged peers have become, which is the machine's doing."""
    factors = [
        result["median_ms"] / before[name]["median_ms"]
        for peer in new["contestants"].keys() - {OURS}
        for before in [timings(old, peer)]
        for name, result in timings(new, peer).items()
        if name in before
    ]
    return statistics.median(factors) if factors else 1.0


def changes(old: Report, new: Report) -> list[Change]:
    """Cases whose middle halves no longer overlap, and whose medians moved by a tenth or more."""
    before, scale, found = timings(old, OURS), drift(old, new), []
    for name, now in timings(new, OURS).items():
        if then := before.get(name):
            factor = now["median_ms"] / then["median_ms"] / scale
            apart = now["q1_ms"] / scale > then["q3_ms"] or now["q3_ms"] / scale < then["q1_ms"]
            if apart and max(factor, 1 / factor) >= _SMALLEST_CHANGE:
                found.append(Change(name, then["median_ms"], now["median_ms"], factor))
    return found
