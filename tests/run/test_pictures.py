"""--dump-textures"""

import json
import signal

import png
import pytest
from support.process import cli

DUMP = ("--emulate", "all", "--dump-textures", "out")
# A texture's name, what the picture is of, its channels and bits, and its rows from the top.
EACH_KIND = [
    (1, "image", 4, 8, [[8, 7, 6, 5], [4, 3, 2, 1]]),
    (2, "image", 3, 8, [[5, 6, 7], [1, 2, 3]]),
    (3, "image", 1, 8, [[5], [1]]),
    (4, "image", 1, 8, [[8], [4]]),
    (5, "image", 2, 8, [[5, 8], [1, 4]]),
    (6, "image", 3, 8, [[5, 6, 0], [1, 2, 0]]),
    (7, "image", 3, 16, [[400, 500, 60000], [1, 2, 3]]),
    (8, "image", 1, 16, [[40000], [300]]),
    (9, "image", 1, 16, [[65535], [0]]),
    (10, "image", 1, 8, [[10, 11]]),
    (11, "image", 1, 8, [[2], [1], [4], [3]]),
    (12, "image", 1, 8, [[12]]),
    (13, "image", 1, 8, [[7, 8, 9], [4, 5, 6], [1, 2, 3]]),
    (13, "image", 1, 8, [[7, 8, 9], [4, 50, 6], [1, 2, 3]]),
    (14, "sub-image", 1, 8, [[14, 15]]),
    (15, "image", 3, 8, [[30, 30, 30, 60, 60, 60]]),
    (15, "image", 3, 8, [[70, 70, 70, 80, 80, 80]]),
    (15, "sub-image", 3, 8, [[80, 80, 80]]),
    (16, "frame", 1, 8, [[4], [3], [2], [1]]),
    (16, "frame", 1, 8, [[8], [7], [6], [5]]),
    (17, "frame", 1, 8, [[23], [22], [21]]),
    (17, "field", 1, 8, [[33], [0], [31]]),
]


def decoded(path):
    _, _, rows, about = png.Reader(bytes=path.read_bytes()).read()
    return about["planes"], about["bitdepth"], list(map(list, rows))


@pytest.mark.parametrize("handover", ["shared_memory", "readback"])
def test_each_kind_of_texture(runs, program, handover):
    options = (*DUMP, "--report", "out/report.json", *["--no-shared-memory"] * (handover[0] == "r"))
    done = runs.run(program("pictures", "-g"), "each_kind_then_crashes", options=options)
    assert done.returncode == -signal.SIGKILL, done.stdout + done.stderr
    out = runs.directory / "out"
    report = json.loads((out / "report.json").read_text())
    textures = report["textures"]
    assert [(t["texture"], t["part"], *decoded(out / t["file"])) for t in textures] == EACH_KIND
    assert sorted(path.name for path in out.glob("*.png")) == [t["file"] for t in textures]
    assert f"textures saved in {out}: {len(EACH_KIND)}\n" in done.stderr
    assert handover in report["handover"] and report["textures_stopped"] is None
    by_name = {each["texture"]: each for each in textures}
    assert by_name[11]["size"] == [1, 2, 2]
    assert by_name[12]["target"] == "GL_TEXTURE_CUBE_MAP_NEGATIVE_Y"
    assert by_name[15]["caller"]["function"] == "palettes"


def test_glus_own_texture_is_not_shown(runs, program):
    built = program("callers", "-g", "-l:libGLU.so.1")
    runs.run(built, "everywhere", options=(*DUMP, "--report", "report.json"))
    report = json.loads((runs.directory / "report.json").read_text())
    assert "GL_RGBA16" in str(report["formats"])
    shown = {each["internal_format"] for each in report["textures"]}
    assert shown and "GL_RGBA16" not in shown


def test_a_paletted_texture_is_shown_only_as_drawn_and_under_its_true_loader(runs, program):
    options = ("-q", *DUMP, "--report", "report.json")
    runs.passes(program("pictures", "-g"), "one_of_two_drawn", options=options)
    (picture,) = json.loads((runs.directory / "report.json").read_text())["textures"]
    assert (picture["texture"], picture["caller"]["function"]) == (2, "define_indices")


def test_the_limit_is_announced_even_in_a_quiet_run(runs, program):
    done = runs.run(program("pictures", "-g"), "many", options=("-q", *DUMP))
    assert done.stdout == "many passed\n"
    (line,) = done.stderr.splitlines()
    assert "the limit of 256 was reached" in line
    assert len(list((runs.directory / "out").iterdir())) == 256


def test_files_that_are_there_stay_as_they_are(runs, program):
    command, out = (program("pictures", "-g"), "palettes"), runs.directory / "out"
    runs.passes(*command, options=("-q", *DUMP))
    edited, *others = sorted(out.iterdir())
    picture = edited.read_bytes()
    edited.write_text("mine")
    runs.passes(*command, options=("-q", *DUMP))
    again = edited.with_stem(f"{edited.stem}-2")
    assert set(out.iterdir()) == {edited, again, *others}
    assert (edited.read_text(), again.read_bytes()) == ("mine", picture)


def test_a_directory_that_vanishes_costs_the_program_nothing(runs, program, script):
    launcher = script('rmdir out && exec "$@"')
    done = runs.run(launcher, program("pictures", "-g"), "palettes", options=("-q", *DUMP))
    assert (done.returncode, done.stdout) == (0, "palettes passed\n")
    assert done.stderr.count("cannot be written") == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--dump-textures", "launcher"), "it is not a directory"),
        (("--dump-textures", "no/such"), "there is no directory"),
        (("--dump-textures", ""), "the name is empty"),
        (("--dump-textures", "out", "--report", "no/page.html"), "there is no directory"),
        (("--dump-textures", "out", "--report", "out"), "it is a directory"),
        (("--report", "launcher"), "it is the program to run"),
    ],
)
def test_bad_places_are_refused_before_the_program_starts(runs, script, options, words):
    launcher = script("echo started")
    done = runs.run(launcher, options=options)
    assert done.returncode and not done.stdout and words in done.stderr
    assert list(runs.directory.iterdir()) == [launcher]


def test_the_help_states_the_limit_in_80_columns():
    text = cli("run", "--help", env={"COLUMNS": "80"}).stdout
    assert "up to 256 files and 1 GiB" in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= 80
