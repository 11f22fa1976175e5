"""gltex-vk bench"""

import importlib.util
import json
from collections.abc import Container
from pathlib import Path
from typing import Annotated, Any

import typer

from .._bench.cases import (
    ALL_SIDES,
    EVERYDAY,
    OPERATIONS,
    SIDE,
    STANDARD,
    SWEPT_FORMATS,
    SWEPT_TYPES,
    Case,
    Everyday,
    sweep,
)
from .._files.errors import FileError
from .._files.input import read_whole
from .._files.output import check_writable, write_whole
from .._files.picture import MAX_PIXELS
from .._spec import enums as gl
from .._spec.internal_formats import INTERNAL_FORMATS
from .._spec.pixel_formats import Kind
from . import options

_COLOR_FORMATS = {name for name, row in INTERNAL_FORMATS.items() if row.kind is Kind.COLOR}
_CHART_FORMATS = (".png", ".svg", ".pdf")
Values = list[str] | None


def _axis(metavar: str, help: str) -> Any:
    panel = "Sweep, in place of the standard cases (repeat an option for more values)"
    return typer.Option(metavar=metavar, help=help, rich_help_panel=panel)


def _enums(given: Values, accepted: Container[int], option: str, default: int) -> list[int]:
    return [options.parse_enum(text, accepted, option) for text in given or ()] or [default]


def _choices(given: Values, accepted: tuple[str, ...], option: str) -> list[str]:
    """The first accepted value is the default."""
    for text in given or ():
        if text.lower() not in accepted:
            raise typer.BadParameter(
                f"{text!r} is not one of {', '.join(accepted)}", param_hint=option
            )
    return [text.lower() for text in given or accepted[:1]]


def _sizes(text: str) -> list[tuple[int, ...]]:
    if text.lower() == "all":
        return [(side, side) for side in ALL_SIDES]
    size = options.parse_numbers(text if "x" in text.lower() else f"{text}x{text}", "WxH", "--size")
    if not 0 < size[0] * size[1] <= MAX_PIXELS:
        raise typer.BadParameter(
            f"{text} is outside 1 to {MAX_PIXELS:,} pixels", param_hint="--size"
        )
    return [size]


def _check_chart(path: Path) -> None:
    if path.suffix.lower() not in _CHART_FORMATS:
        raise typer.BadParameter(f"name it {', '.join(_CHART_FORMATS)}", param_hint="--chart")
    if not importlib.util.find_spec("matplotlib"):
        raise FileError("--chart needs matplotlib, which is in the 'bench' extra")
    check_writable(path)


def _measure(
    cases: list[Case | Everyday],
    extras: list[str],
    device: str | None,
    peers: list[str],
    rounds: int,
) -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    from .._bench import footprint, runner
    from .._vulkan.core.instance import choose_adapter, instance

    adapter = choose_adapter(instance().adapters(), device)
    columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False)
    # Drawn only between cases, as a refresh thread would disturb the timing.
    with Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, transient=True
    ) as bar:
        task = bar.add_task("", total=len(cases) + len(extras), completed=-1)

        def step(name: str) -> None:
            bar.update(task, description=name, advance=1, refresh=True)

        report = runner.run(cases, adapter, peers, rounds, lambda case: step(case.name))
        if "startup" in extras:
            step("startup")
            report["startup"] = footprint.startup(adapter.index, min(rounds, 7))
        if "endurance" in extras:
            step("endurance")
            report["endurance"] = footprint.endurance(adapter.index)
    return report


def bench(
    filters: Annotated[
        Values,
        typer.Option(
            "--filter", "-k", metavar="TEXT", help="Only cases with this in their group or name."
        ),
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="Name the cases, and stop.")] = False,
    peer: Annotated[
        Values, typer.Option(metavar="system|zink|copy|none", help="By default all three.")
    ] = None,
    rounds: Annotated[int, typer.Option(min=1, help="Timed uploads for each contestant.")] = 15,
    json_path: Annotated[Path | None, typer.Option("--json", help="Write the report.")] = None,
    chart: Annotated[Path | None, typer.Option(help="Write a PNG, SVG or PDF chart.")] = None,
    compare: Annotated[
        Path | None, typer.Option(metavar="OLD.json", help="Show changes beyond the noise.")
    ] = None,
    device: options.Device = None,
    format: Annotated[Values, _axis("NAME", "By default RGBA.")] = None,
    type: Annotated[Values, _axis("NAME", "Such as 5_6_5. By default UNSIGNED_BYTE.")] = None,
    internal_format: Annotated[Values, _axis("NAME", "By default RGBA8.")] = None,
    size: Annotated[Values, _axis("N|WxH|all", f"By default {SIDE}; all is 4 to 4096.")] = None,
    source: Annotated[Values, _axis("client|pbo", "Where the pixels lie.")] = None,
    interlace: Annotated[Values, _axis("off|on", "Send two fields.")] = None,
    alignment: Annotated[Values, _axis("4|1|2|8", "Of each row, in bytes.")] = None,
    operation: Annotated[Values, _axis("NAME", f"One of {', '.join(OPERATIONS)}.")] = None,
) -> None:
    """Time uploads against the system's GL, Zink and a plain copy, after checking their texels."""
    from .._bench import analysis, tables
    from .._bench.contestants import OURS, PEERS

    cases: list[Case | Everyday] = [*STANDARD, *EVERYDAY]
    extras = ["startup"]
    if importlib.util.find_spec("psutil"):  # from the 'bench' extra
        extras.append("endurance")
    if any((format, type, internal_format, size, source, interlace, alignment, operation)):
        axes = (
            _enums(format, SWEPT_FORMATS, "--format", gl.GL_RGBA),
            _enums(type, SWEPT_TYPES, "--type", gl.GL_UNSIGNED_BYTE),
            _enums(internal_format, _COLOR_FORMATS, "--internal-format", gl.GL_RGBA8),
            [each for text in size or [str(SIDE)] for each in _sizes(text)],
            [text == "pbo" for text in _choices(source, ("client", "pbo"), "--source")],
            [text == "on" for text in _choices(interlace, ("off", "on"), "--interlace")],
            [int(text) for text in _choices(alignment, ("4", "1", "2", "8"), "--alignment")],
            _choices(operation, OPERATIONS, "--operation"),
        )
        cases, extras = list(dict.fromkeys(sweep(*axes))), []

    def wanted(label: str) -> bool:
        return not filters or any(text.lower() in label.lower() for text in filters)

    cases = [case for case in cases if wanted(f"{case.group}: {case.name}")]
    extras = list(filter(wanted, extras))
    if not cases and not extras:
        raise typer.BadParameter("no case is left: check the filters, and that formats suit types")
    if list_only:
        print("\n".join([*(f"{case.group}: {case.name}" for case in cases), *extras]))
        return
    chosen = _choices(peer or list(PEERS), (*PEERS, "none"), "--peer")
    old = read_whole(compare, analysis.parse_report) if compare else None
    if json_path:
        check_writable(json_path)
    if chart:
        _check_chart(chart)

    report = _measure(cases, extras, device, [name for name in PEERS if name in chosen], rounds)
    print("\n".join(tables.describe(report)))
    if old:
        print("", *tables.describe_changes(old, report), sep="\n")
    if json_path:
        write_whole(json_path, json.dumps(report, indent=1).encode())
    if chart:
        from .._bench.chart import render

        write_whole(chart, render(report, chart.suffix[1:].lower()))
    if any("skipped" in case["results"][OURS] for case in report["cases"]):
        raise typer.Exit(1)
