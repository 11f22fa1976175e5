"""A report as a chart. Needs matplotlib."""

import io

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from .analysis import fastest, size_series, timings
from .contestants import COPY, OURS, SYSTEM, ZINK
from .runner import Report
from .tables import device_label

_STYLES = {
    OURS: ("#0072B2", "o"),
    SYSTEM: ("#E69F00", "s"),
    ZINK: ("#CC79A7", "D"),
    COPY: ("0.5", "x"),
}
_PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:g}")
_PANELS_ACROSS = 3


def _by_size(report: Report, series: dict[str, dict[int, str]]) -> Figure:
    """A panel for each kind of upload. Each size is shaded in the colour of its fastest GL."""
    columns, rows = min(len(series), _PANELS_ACROSS), -(-len(series) // _PANELS_ACROSS)
    figure = Figure(figsize=(max(5 * columns, 10), 1 + 3.6 * rows), layout="constrained")
    lines = {}
    for number, (kind, names) in enumerate(series.items(), start=1):
        axes = figure.add_subplot(rows, columns, number)
        for contestant, (color, marker) in _STYLES.items():
            results = timings(report, contestant)
            if timed := [side for side, name in names.items() if name in results]:
                medians = [results[names[side]]["median_ms"] for side in timed]
                (lines[contestant],) = axes.plot(timed, medians, marker=marker, color=color)
        for side, name in names.items():
            if winner := fastest(report, name):
                edges = side / 2**0.5, side * 2**0.5
                axes.axvspan(*edges, color=_STYLES[winner][0], alpha=0.15, linewidth=0)
        axes.set(xscale="log", yscale="log", title=kind, ylabel="milliseconds to glFinish")
        axes.set_xlabel("texels a side, shaded for the fastest GL")
        axes.set_xticks(list(names), map(str, names), fontsize=8)
        axes.minorticks_off()
        axes.yaxis.set_major_formatter(_PLAIN_NUMBERS)
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=len(_STYLES))
    return figure


def _by_case(report: Report) -> Figure:
    names = [case["name"] for case in report["cases"]]
    figure = Figure(figsize=(11, 1.8 + 0.27 * len(names)), layout="constrained")
    axes = figure.subplots()
    for contestant, (color, marker) in _STYLES.items():
        if results := timings(report, contestant):
            medians = [result["median_ms"] for result in results.values()]
            spread = [
                [abs(r[q] - r["median_ms"]) for r in results.values()] for q in ("q1_ms", "q3_ms")
            ]
            rows = [names.index(name) for name in results]
            axes.errorbar(medians, rows, xerr=spread, fmt=marker, color=color, label=contestant)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(_PLAIN_NUMBERS)
    axes.set_xlabel("milliseconds to glFinish: median and interquartile range (less is better)")
    axes.set_yticks(range(len(names)), names, fontsize=9)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=len(_STYLES))
    return figure


def render(report: Report, format: str) -> bytes:
    series = size_series(report)
    figure = _by_size(report, series) if series else _by_case(report)
    figure.suptitle(f"Texture uploads on {device_label(report)}", parse_math=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=90)
    return picture.getvalue()
