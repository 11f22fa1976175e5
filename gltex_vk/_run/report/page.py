"""The report as one HTML page, which has no script and loads nothing."""

import os
import shlex
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .callers import describe
from .contents import Report, findings_of, upload_counts
from .markup import Markup, element

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_SHOWN_SIDE, _THINNEST = 128, 8  # of a thumbnail, in CSS pixels
_NUMBERS = ("Count", "Time", "Bytes")
Cell = Sequence[Markup | str | None]


def _table(headings: Sequence[str], rows: Iterable[Sequence[Cell]], kind: str) -> Markup:
    """At narrow widths each row becomes a block, in which the cells show their own headings."""

    def style(heading: str) -> dict[str, str]:
        return {"class_": "number"} if heading in _NUMBERS else {}

    def row(first: Cell, *rest: Cell) -> Markup:
        cells = (
            element("td", *cell, data_heading=heading, **style(heading))
            for heading, cell in zip(headings[1:], rest, strict=True)
        )
        return element("tr", element("th", *first, scope="row"), *cells)

    head = element("tr", *(element("th", text, scope="col", **style(text)) for text in headings))
    body = element("tbody", *(row(*cells) for cells in rows))
    return element("table", element("thead", head), body, class_=kind)


def _section(name: str, title: str, *parts: Markup | None) -> Markup:
    return element("section", element("h2", title), *parts, id=name)


def _facts(report: Report) -> Markup:
    status, device, (emulated, forwarded) = (
        report["exit_status"],
        report["device"],
        upload_counts(report),
    )
    facts = {
        "Ended": f"by signal {-status}" if status < 0 else f"with status {status}",
        "Options": f"--emulate {report['emulate']} --profile {report['profile']}"
        + " --impersonate" * report["impersonate"],
        "Uploads": f"{emulated:,} emulated, {forwarded:,} forwarded to the system's GL",
        "Device": device["name"] + " (software, not a GPU)" * device["software"]
        if device
        else "none was needed",
    }
    pairs = ((element("dt", name), element("dd", text)) for name, text in facts.items())
    return element("dl", *(part for pair in pairs for part in pair))


def _findings(findings: list[Report], first: str, last: str) -> Markup:
    def row(finding: Report) -> list[Cell]:
        caller, reason = finding["caller"], finding.get("reason")
        place: Cell = ["unknown"]
        if caller:
            path = caller["file"] or caller["module"]
            place = [element("code", describe(caller)), element("small", path)]
        name = [finding["name"], element("small", reason) if reason else None]
        return [name, [f"{finding['count']:,}"], place, [finding["advice"]]]

    return _table((first, "Count", "First caller", last), map(row, findings), "findings")


def _times(report: Report) -> Markup:
    times = sorted(report["device_times"].items(), key=lambda item: -(item[1]["device_ms"] or 0))
    total = sum(time["device_ms"] or 0 for _, time in times)

    def row(call: str, time: Report) -> list[Cell]:
        spent = time["device_ms"]
        share = (spent or 0) / (total or 1)
        bar = element("div", class_="bar", style=f"width:{share:.1%}")
        shown = "not timed" if spent is None else f"{spent:,.3f} ms"
        return [[call], [shown], [f"{time['bytes']:,}"], [f"{share:.0%}", bar]]

    return _table(("Call", "Time", "Bytes", "Share"), (row(*item) for item in times), "times")


def _figure(picture: Report) -> Markup:
    width, height, depth = picture["size"]
    shown = (max(_SHOWN_SIDE * side // max(width, height), _THINNEST) for side in (width, height))
    size = f"{width}x{height}" + f"x{depth}" * (depth > 1)
    title = f"Texture {picture['texture']}"
    image = element(
        "img",
        src=f"data:image/png;base64,{picture['thumbnail']}",
        alt=f"{title}, {size}",
        **dict(zip(("width", "height"), map(str, shown), strict=True)),
    )
    details = (
        f"{size} {picture['part']}" + ", middle slice" * (depth > 1),
        picture["internal_format"].removeprefix("GL_"),
        picture["target"] != "GL_TEXTURE_2D" and picture["target"].removeprefix("GL_TEXTURE_"),
        picture["caller"] and describe(picture["caller"]),
        picture["file"],
    )
    caption = element("figcaption", title, *(element("small", text) for text in details if text))
    return element("figure", element("div", image, class_="frame"), caption)


def _textures(report: Report) -> Iterator[Markup]:
    shown = "Level 0 of each distinct image, with its first row at the bottom."
    yield element("p", shown if report["textures"] else "None was converted.")
    if upload_counts(report)[1]:
        yield element("p", "Uploads that were forwarded to the system's GL are not shown.")
    if stopped := report["textures_stopped"]:
        yield element("p", f"Later textures are missing: {stopped}.", class_="alarm")
    yield element("div", *map(_figure, report["textures"]), class_="pictures")


def _sections(report: Report) -> Iterator[Markup]:
    features, lacking, errors = (
        findings_of(report, kind) for kind in ("feature", "unimplemented", "error")
    )
    if unseen := "; ".join(report["unseen"]):
        yield element("p", f"This report may be incomplete: {unseen}.", class_="alarm")
    table = _findings(features, "Feature", "Replacement")
    nothing = "None was seen." if unseen else "Only unimplemented ones." if lacking else "None."
    yield _section("features", "Legacy features", table if features else element("p", nothing))
    if lacking:
        note = element("p", "Neither gltex-vk nor the system's GL has these, so they do nothing.")
        table = _findings(lacking, "Name", "Replacement")
        yield _section("unimplemented", "Unimplemented", note, table)
    scope = "Only calls that gltex-vk takes over are checked."
    if (report["emulate"], report["profile"]) == ("missing", "compat") and upload_counts(report)[1]:
        scope += " With --emulate all, the forwarded uploads would be too."
    table = _findings(errors, "Call", "What to do") if errors else element("p", "None was seen.")
    yield _section("errors", "Errors", table, element("p", scope))
    if warnings := [element("li", warning) for warning in report["warnings"]]:
        yield _section("warnings", "Warnings", element("ul", *warnings))
    if report["device_times"]:
        is_software = (report["device"] or {}).get("software")
        caveat = element("p", "These are a CPU's times, and say nothing of a GPU's.")
        yield _section(
            "times", "Device time by call", caveat if is_software else None, _times(report)
        )
    yield _section("textures", "Converted textures", *_textures(report))


def page(report: Report) -> bytes:
    title = f"Porting report: {os.path.basename(report['command'][0])}"
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("style", Markup(Path(__file__).with_name("page.css").read_text())),
    )
    command = element("pre", shlex.join(report["command"]))
    body = element("body", element("h1", title), command, _facts(report), *_sections(report))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en').source}\n".encode()
