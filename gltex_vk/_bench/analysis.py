"""Ratios within one report, and changes between two."""

import json
import statistics
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .._files.errors import FileError
from .._spec import enums as gl
from .cases import FIRST_USE, STANDARD, WARM, Case, Everyday
from .contestants import BASELINE, COPY, OURS, SYSTEM, ZINK
from .runner import REPORT_VERSION, Report

_SMALLEST_CHANGE = 1.1


class Ratio(NamedTuple):
    what: str
    value: float
    sense: str
    must: float | None = None
    aim: float | None = None

    @property
    def missed(self) -> bool:
        if self.must is None:
            return False
        return self.value < self.must if self.sense == "as fast" else self.value > self.must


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

    def ratio(
        what: str, sense: str, cases: Sequence[Case | Everyday], over: str, under: str
    ) -> Iterator[Ratio]:
        above, below = timings(report, over), timings(report, under)
        names = [case.name for case in cases]
        if all(name in above and name in below for name in names):
            factors = (above[name]["median_ms"] / below[name]["median_ms"] for name in names)
            yield Ratio(what, statistics.geometric_mean(factors), sense)

    bulk = [case for case in STANDARD if case.group == "bulk"]
    for peer in (SYSTEM, ZINK):
        yield from ratio(f"bulk set against {peer}, geometric mean", "as fast", bulk, peer, OURS)
    for case in STANDARD:
        legacy = case in bulk and (case.format == gl.GL_COLOR_INDEX or case.operation != "none")
        if legacy or case.tiles:
            yield from ratio(f"{case.name} against {SYSTEM}", "as fast", [case], SYSTEM, OURS)
        elif case.group == "matching":
            yield from ratio(f"{case.name} against a copy", "the time", [case], OURS, COPY)
        elif case.interlace:
            yield from ratio(f"{case.name} against a frame", "the time", [case], OURS, BASELINE)
        elif small := case.baseline:
            growth = case.width * case.height / (small.width * small.height)
            what = f"{case.name} against {small.width}x{small.height}"
            for found in ratio(what, "the time a texel", [case], OURS, BASELINE):
                yield found._replace(value=found.value / growth)
    for peer, must, aim in ((SYSTEM, 1, 2), (ZINK, 2, 4)):
        what = f"everyday set against {peer}, geometric mean"
        for found in ratio(what, "as fast", WARM, peer, OURS):
            yield found._replace(must=must, aim=aim)
    each = [
        found
        for row in WARM
        for found in ratio(
            f"worst everyday row against {SYSTEM}: {row.name}", "as fast", [row], SYSTEM, OURS
        )
    ]
    if len(each) == len(WARM):
        yield min(each, key=lambda found: found.value)._replace(must=0.5, aim=1)
    for found in ratio(f"{FIRST_USE.name} against {ZINK}", "the time", [FIRST_USE], OURS, ZINK):
        yield found._replace(must=3, aim=1)
    if startup := report.get("startup"):
        factor = startup["first_upload_ms"] / startup["bare_ms"]
        yield Ratio("import to first upload, against a bare device", factor, "the time")


def size_series(report: Report) -> dict[str, dict[int, str]]:
    """If the report sweeps three or more square sizes: for each kind of upload, side -> case."""
    series: dict[str, dict[int, str]] = {}
    for case in report["cases"]:
        if case["group"] != "sweep" or (side := case["width"]) != case["height"]:
            return {}
        series.setdefault(case["name"].replace(f" {side}x{side}", ""), {})[side] = case["name"]
    if any(len(names) < 3 for names in series.values()):
        return {}
    return {kind: dict(sorted(names.items())) for kind, names in series.items()}


def fastest(report: Report, name: str) -> str | None:
    """The GL that took the least time over a case."""
    times = {
        contestant: result["median_ms"]
        for contestant in (OURS, SYSTEM, ZINK)
        if (result := timings(report, contestant).get(name))
    }
    return min(times, key=times.__getitem__, default=None)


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
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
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
