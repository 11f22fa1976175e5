"""The everyday set of gltex-vk bench: its checks and its summary. Never how fast anything is."""

from unittest.mock import Mock

import pytest
from support.process import cli

from gltex_vk import GL
from gltex_vk._bench import analysis, cases, everyday, runner, tables

CALL_UNDER_TEST = {
    "mip-chains": "glTexImage2D",
    "light-maps": "glTexSubImage2D",
    "sub-images": "glTexSubImage2D",
    "video-frames": "glTexSubImage2D",
    "ramps": "glTexSubImage1D",
    "copies": "glCopyTexSubImage2D",
    "readback": "glGetTexImage",
    "first-use": "glTexImage2D",
}


class Faulty:
    """The library, with whichever calls a test replaces."""

    def __getattr__(self, name):
        return getattr(GL, name)


@pytest.mark.parametrize("row", cases.EVERYDAY, ids=lambda row: row.name)
def test_each_row_fails_its_check_without_its_calls_and_passes_with_them(ctx, row):
    faulty, call = Faulty(), CALL_UNDER_TEST[row.name]
    work = everyday.set_up(faulty, row)
    setattr(faulty, call, lambda *arguments: None)
    assert work.check() > 0
    delattr(faulty, call)
    assert work.check() == 0
    work.close()


def test_a_contestant_with_wrong_texels_is_not_timed():
    right, wrong = Mock(), Mock()
    right.name, right.check.return_value, right.run.return_value = "gltex-vk", 0, 0.002
    wrong.name, wrong.check.return_value = "system", 3
    results = runner._measure_warm(cases.WARM[0], [right, wrong], 1)
    assert results["gltex-vk"]["median_ms"] == 2
    assert results["system"] == {"skipped": "3 wrong texels"}


def report_of(ours_ms):
    def results(*medians):
        times = [dict.fromkeys(("q1_ms", "median_ms", "q3_ms"), median) for median in medians]
        return dict(zip(("gltex-vk", "system", "zink"), times, strict=True))

    return {
        "device": {"name": "a device", "software": False},
        "rounds": 1,
        "contestants": {
            name: {"description": name} for name in ("gltex-vk", "system", "zink", "copy")
        },
        "cases": [{"name": name, "results": results(ms, 2, 3)} for name, ms in ours_ms.items()],
    }


def test_the_summary_gives_the_means_the_worst_row_and_first_use():
    ours = {row.name: 1 for row in cases.WARM} | {"ramps": 8, "copies": 1 / 8, "first-use": 12}
    found = [
        (r.what, round(r.value, 6), r.must, r.missed) for r in analysis.ratios(report_of(ours))
    ]
    assert found == [
        ("everyday set against system, geometric mean", 2, 1, False),
        ("everyday set against zink, geometric mean", 3, 2, False),
        ("worst everyday row against system: ramps", 0.25, 0.5, True),
        ("first-use against zink", 4, 3, True),
    ]
    assert "".join(tables.describe(report_of(ours))).count("MISSED") == 2


def test_part_of_the_set_gives_no_summary():
    assert not list(analysis.ratios(report_of({row.name: 1 for row in cases.WARM[1:]})))


def test_rows_reach_the_report_and_first_use_keeps_out_of_the_users_cache(tmp_path):
    report, cache = tmp_path / "report.json", tmp_path / "cache"
    arguments = ["-k", "first-use", "--rounds", "1", "--peer", "copy"]
    done = cli("bench", *arguments, "--json", report, env={"GLTEX_VK_CACHE": str(cache)})
    assert done.returncode == 0, done.stderr
    (case,) = analysis.parse_report(report.read_bytes())["cases"]
    assert (case["group"], case["name"]) == ("everyday", "first-use")
    assert case["results"].keys() == {"gltex-vk"}
    assert case["results"]["gltex-vk"]["median_ms"] > 0
    assert not [path for path in cache.rglob("*") if path.is_file()]
