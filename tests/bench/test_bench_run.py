"""gltex-vk bench-run: that it checks pictures and reports. Never how fast anything is."""

import json

import numpy as np
import pytest
from support.process import cli, run
from typer.testing import CliRunner

from gltex_vk._bench.programs import build, measure, pairs, pictures
from gltex_vk._bench.programs.process import run_program
from gltex_vk._bench.programs.rows import ROWS
from gltex_vk._cli.app import app
from gltex_vk._files.picture import FileError

BY_NAME = {row.name: row for row in ROWS}
SMALL = pairs.Settings(rounds=1, repeats=1, scale=0.01, settle=0, frames=12)
SMALL_OPTIONS = ("--rounds", "1", "--repeats", "1", "--scale", "0.01", "--settle", "0")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return build.build_program(tmp_path_factory.mktemp("bench"))


@pytest.fixture
def bench_run(program, monkeypatch):
    """Runs the command in this process, where it can be patched, and compiles nothing again."""
    monkeypatch.setattr(build, "build_program", lambda directory: program)
    return lambda *arguments: CliRunner().invoke(app, ["bench-run", *map(str, arguments)])


def test_the_command_and_the_program_know_the_same_rows(program, bench_run):
    listed = [line.split()[0] for line in bench_run("--list").stdout.splitlines()]
    usage = run(program)
    assert usage.returncode == 2
    assert sorted(usage.stderr.partition("rows:")[2].split()) == sorted(listed) == sorted(BY_NAME)


@pytest.mark.parametrize("name", BY_NAME)
def test_each_plain_variant_draws(program, name):
    plain = run_program([str(program), name, "plain", "--scale", "0.001", "--settle", "0"])
    assert pictures.find_fault(plain.picture, plain.picture, 0) is None


@pytest.mark.parametrize(
    "name",
    [
        "color-table",
        "detail-in-turn",
        "video",
        "emulate-all",
        *(row.name for row in ROWS if row.must == 3 and not row.aim),
    ],
)
def test_rows_with_arithmetic_of_their_own_agree_with_run(program, name):
    measure.check_picture(program, BY_NAME[name], SMALL)


def test_the_table_and_the_report(bench_run, tmp_path):
    path = tmp_path / "a 'report'.json"
    done = bench_run(
        "-k", "palette-change", "-k", "memory", "--frames", 20, *SMALL_OPTIONS, "--json", path
    )
    assert done.exit_code == 0, done.output
    report = json.loads(path.read_text())
    timed, memory = report["rows"]
    assert report["version"] == 1 and report["renderer"]["name"] in done.stdout
    assert ("software renderer" in done.stdout) == report["renderer"]["software"]
    assert timed["ratio"] == pytest.approx(timed["ours_ms"] / timed["plain_ms"])
    assert timed["status"] == ("met" if timed["ratio"] <= timed["must"] else "missed")
    assert memory["frames"] == [5, 20]
    assert all(len(sizes) == 2 and min(sizes) > 0 for sizes in memory["resident_bytes"].values())
    assert "| palette-change " in done.stdout and "frame 20" in done.stdout


def test_start_up_is_the_time_until_main(program):
    outcome = run_program(pairs.plain_command(program, BY_NAME["start-up"], SMALL))
    assert outcome.seconds_to_main > 0


@pytest.mark.parametrize("name", ["color-table", "detail"])
def test_a_wrong_picture_is_refused_and_not_timed(bench_run, monkeypatch, tmp_path, name):
    monkeypatch.setattr(pairs, "our_command", pairs.plain_command)  # as if `run` had no effect
    monkeypatch.setattr(measure, "_measure_time", lambda *_: pytest.fail("it was timed"))
    done = bench_run("-k", name, *SMALL_OPTIONS, "--json", tmp_path / "report.json")
    row = json.loads((tmp_path / "report.json").read_text())["rows"][0]
    assert done.exit_code == 1 and f"{name} is not timed" in done.stdout
    assert row["status"] == "wrong" and "pixels differ" in row["reason"] and "ratio" not in row


def test_one_wrong_pixel_or_a_blank_picture_is_a_fault(rng):
    expected = rng.integers(0, 200, (256, 256, 3), np.uint8)
    picture = expected.copy()
    picture[3, 5, 1] += 2
    assert pictures.find_fault(picture, expected, 2) is None
    assert "at 5,3" in pictures.find_fault(picture, expected, 1)
    assert pictures.find_fault(picture * 0, expected * 0, 0) == "it is blank"


def test_a_program_that_fails_is_reported_with_its_message(program, monkeypatch):
    without_run = [str(program), "detail", "legacy"]
    monkeypatch.setattr(pairs, "our_command", lambda *_: without_run)
    result = measure.measure_row(program, BY_NAME["detail"], SMALL)
    assert result["status"] == "failed" and "GL_SGIS_detail_texture is missing" in result["reason"]


def test_a_missing_compiler_is_named():
    done = cli("bench-run", env={"CC": "no-such-compiler"})
    assert done.returncode == 1 and "needs a C compiler" in done.stderr


def test_missing_headers_are_named(monkeypatch, tmp_path):
    monkeypatch.setenv("CC", "cc -nostdinc")
    with pytest.raises(FileError, match=r"headers.*libegl-dev libgl-dev"):
        build.build_program(tmp_path)


@pytest.mark.parametrize("option", [("-k", "nothing"), ("--scale", "nan"), ("--rounds", "0")])
def test_bad_options_are_refused(bench_run, option):
    assert bench_run(*option).exit_code == 2
