"""gltex-vk bench: that it checks, reports and compares. Never how fast anything is."""

import json
from pathlib import Path

import pytest
from PIL import Image
from support.process import cli

from gltex_vk import GL
from gltex_vk._bench import analysis, cases, tables
from gltex_vk._bench.chart import render
from gltex_vk._bench.expected import Expected
from gltex_vk._bench.workload import Upload


@pytest.mark.parametrize(
    "case", [c for c in cases.STANDARD if c.group != "size"], ids=lambda c: c.name
)
def test_each_case_passes_its_check_and_a_wrong_texel_fails_it(ctx, case):
    case = case._replace(width=case.width % 32 + 32, height=32, tiles=min(case.tiles, 3))
    upload, expected = Upload(GL, case), Expected(case)
    upload.run()
    texels = upload.texels()
    upload.close()
    assert expected.wrong_texels(texels) == 0
    texels[3, 5, 0] ^= 0x80
    assert expected.wrong_texels(texels) == 1


def test_a_sweep_writes_table_report_and_chart(tmp_path):
    report, chart = tmp_path / "a 'report'.json", tmp_path / "chart.png"
    sweep = "--format rgb --type 5_6_5 --size 96 --interlace off --interlace on --rounds 3"
    done = cli("bench", *sweep.split(), "--json", report, "--chart", chart)
    assert done.returncode == 0, done.stderr
    found = json.loads(report.read_text())
    frame, fields = (case["results"] for case in found["cases"])
    assert found["version"] == 1 and found["device"]["name"] in done.stdout
    assert ("not GPU times" in done.stdout) == found["device"]["software"]
    assert all(frame[name]["median_ms"] > 0 for name in ("gltex-vk", "system", "copy"))
    assert "zink" in frame or "missing" in found["contestants"]["zink"]
    assert fields["system"] == {"skipped": "no GL_SGIX_interlace"}
    with Image.open(chart) as picture:
        assert picture.width > 500


def test_a_missing_peer_is_reported_as_missing():
    no_egl = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/none.json"}
    done = cli("bench", "--size", "8", "--rounds", "1", "--peer", "system", env=no_egl)
    assert done.returncode == 0 and "Peer system: MISSING" in done.stdout


def test_a_case_has_one_name_in_the_list_the_filter_and_the_docs():
    every = (*cases.STANDARD, *cases.EVERYDAY)
    done = cli("bench", "--list", *(word for case in every for word in ("-k", case.name)))
    assert done.stdout.splitlines() == [f"{case.group}: {case.name}" for case in every]
    page = (Path(__file__).parents[2] / "docs/performance.md").read_text(encoding="utf-8")
    assert [case.name for case in every if f"\n| {case.name} |" not in page] == []


def report_of(peer_ms, **ours):
    def result(median, spread=0.02):
        return {"median_ms": median, "q1_ms": median * (1 - spread), "q3_ms": median * (1 + spread)}

    return {
        "version": 1,
        "device": {"name": "a device", "software": False},
        "contestants": {"gltex-vk": {}, "copy": {}},
        "cases": [
            {"name": name, "results": {"gltex-vk": result(*timing), "copy": result(peer_ms)}}
            for name, timing in ours.items()
        ],
    }


def test_comparison_ignores_noise_and_the_machines_drift():
    old = report_of(1, same=[10], noisy=[10, 0.4], slower=[10], faster=[10])
    new = report_of(2, same=[21], noisy=[26, 0.4], slower=[30], faster=[10], added=[1])
    assert [(c.case, c.factor) for c in analysis.changes(old, new)] == [
        ("slower", 1.5),
        ("faster", 0.5),
    ]
    assert "2.00x faster" in "".join(tables.describe_changes(old, new))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("[1]", "not a report"), ("{", "not a report"), ('{"version": 9}', "version 9")],
)
def test_a_bad_old_report_stops_the_run_at_once(tmp_path, text, cause):
    (tmp_path / "old.json").write_text(text)
    done = cli("bench", "--compare", tmp_path / "old.json")
    assert done.returncode == 1 and cause in done.stderr and not done.stdout


def test_size_all_goes_from_4_to_4096():
    names = cli("bench", "--list", "--size", "all").stdout.splitlines()
    assert [name.split()[-1] for name in names] == [f"{2**n}x{2**n}" for n in range(2, 13)]


def test_a_sweep_of_sizes_is_charted_by_size_with_the_fastest_gl():
    def case(side, **times):
        row = cases.Case("sweep", width=side, height=side)
        results = {
            name: dict.fromkeys(("median_ms", "q1_ms", "q3_ms"), ms) for name, ms in times.items()
        }
        return {"name": row.name, **row._asdict(), "results": results}

    timed = [case(n, **{"gltex-vk": 2 + n / 8, "system": n / 2, "copy": 0.1}) for n in (16, 4, 8)]
    report = report_of(1) | {"cases": timed}
    ((kind, names),) = analysis.size_series(report).items()
    assert kind == "RGBA/UNSIGNED_BYTE>RGBA8" and list(names) == [4, 8, 16]
    winners = [analysis.fastest(report, name) for name in names.values()]
    assert winners == ["system", "gltex-vk", "gltex-vk"]
    assert b"shaded for the fastest GL" in render(report, "svg")
    assert b"shaded" not in render(report | {"cases": timed[:2]}, "svg")
