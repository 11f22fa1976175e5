"""A report as a chart. Needs matplotlib."""

import io

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from .analysis import timings
from .contestants import COPY, OURS, SYSTEM, ZINK
from .runner import Report
from .tables import device_label

_STYLES = {
    OURS: ("#0072B2", "o"),
    SYSTEM: ("#E69F00", "s"),
    ZINK: ("#CC79A7", "D"),
    COPY: ("0.5", "x"),
}


def render(report: Report, format: str) -> bytes:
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
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set_xlabel("milliseconds to glFinish: median and interquartile range (less is better)")
    axes.set_yticks(range(len(names)), names, fontsize=9)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(alpha=0.3)
    figure.suptitle(f"Texture uploads on {device_label(report)}", parse_math=False)
    figure.legend(loc="outside lower center", ncols=len(_STYLES))
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=90)
    return picture.getvalue()
