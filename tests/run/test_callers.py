"""The summary and the report say where each feature, error and unimplemented name was first met."""

import json
import re
import shutil

import pytest
from support.process import ROOT, run

GLU = "-l:libGLU.so.1"
FUNCTIONS = {
    "GL_ABGR_EXT": "inlined",
    **dict.fromkeys(("paletted texture", "GL_MINMAX", "glColorTable"), "direct"),
    **dict.fromkeys(("glFlushRasterSGIX", "GL_SPRITE_SGIX"), "direct"),
    **dict.fromkeys(("GL_CMYK_EXT", "GL_EXT_polygon_offset"), "listed"),
    "GL_SEPARABLE_2D": "last_call",
    "filter4": "drawing",
    **dict.fromkeys(("GL_RGB2_EXT", "texture select", "GL_CMYKA_EXT"), "through_glu"),
    "GL_422_EXT": "crashing",
}


def marked_lines(source):
    lines = (ROOT / "tests/c" / source).read_text().splitlines()
    marks = (re.search(r"; +/\* (.+) \*/$", line) for line in lines)
    return {mark[1]: number for number, mark in enumerate(marks, 1) if mark}


def findings(runs, *command, **rest):
    """By name, and the summary."""
    done = runs.run(*command, options=("--report", "report.json"), **rest)
    assert done.returncode == 0, done.stdout + done.stderr
    report = json.loads((runs.directory / "report.json").read_text())
    return {finding["name"]: finding for finding in report["findings"]}, done.stderr


@pytest.mark.parametrize(
    "flags",
    ["-O2 -fPIE -pie", "-O0 -fno-PIE -no-pie", pytest.param("-O2 -m32", marks=pytest.mark.i386)],
)
def test_each_finding_has_its_function_and_line(runs, program, flags):
    found, summary = findings(runs, program("callers", "-g", GLU, *flags.split()), "everywhere")
    lines = marked_lines("callers.c")
    assert found.keys() == lines.keys() == FUNCTIONS.keys()
    for name, finding in found.items():
        caller, function = finding["caller"], FUNCTIONS[name]
        through = "libGLU" if function == "through_glu" else None
        assert (caller["function"], caller["line"]) == (function, lines[name]), name
        assert (caller["file"], caller["through"]) == (str(ROOT / "tests/c/callers.c"), through)
        assert f"first in {function} (callers.c:{lines[name]})" in summary
        assert finding["advice"] in summary
    assert "paletted texture, 2x, first in direct" in summary
    assert (found["glColorTable"]["error"], found["GL_SPRITE_SGIX"]["kind"]) == (
        "GL_INVALID_VALUE",
        "unimplemented",
    )


@pytest.fixture
def debuggable(program):
    return program("callers", "-g", GLU, "-O2", "-fPIE", "-pie")


@pytest.mark.parametrize(("removed", "function"), [("--strip-debug", "direct"), ("-s", None)])
def test_a_stripped_program_has_offsets_into_the_unstripped(runs, program, removed, function):
    built = program("callers", "-g", GLU, "-rdynamic")  # other functions' names are left
    assert run("strip", removed, built, "-o", runs.directory / "old game").returncode == 0
    found, summary = findings(runs, "./old game", "direct")
    caller = found["GL_MINMAX"]["caller"]
    assert (caller["function"], caller["file"], caller["line"]) == (function, None, None)
    assert f"old game+{caller['offset']:#x}" in summary
    place = run("addr2line", "-e", built, hex(caller["offset"])).stdout
    assert f"callers.c:{marked_lines('callers.c')['GL_MINMAX']}" in place


def test_cxx_libraries_that_are_loaded_and_unloaded(runs, debuggable):
    first, source = runs.directory / "first.so", ROOT / "tests/c/callers_plugin.cpp"
    built = run("c++", "-O2", "-g", "-shared", "-fPIC", source, "-o", first, "-l:libGL.so.1")
    assert built.returncode == 0, built.stderr
    second = shutil.copy(first, runs.directory / "second.so")
    found, _ = findings(runs, debuggable, "plugins", env={"PLUGINS": str(runs.directory)})
    for name, library in (("GL_MINMAX", first), ("GL_HISTOGRAM", second)):
        caller = found[name]["caller"]
        assert caller["function"] == "scene::Stage<unsigned int>::enable(unsigned int)"
        assert (caller["module"], caller["line"]) == (
            str(library),
            marked_lines(source.name)["enables"],
        )


def test_a_draw_by_glut_counts_for_the_programs_line(runs, program, x_server):
    built = program("callers_glut", "-g", "-lglut")
    caller = findings(runs, built, env={"DISPLAY": x_server})[0]["filter4"]["caller"]
    assert (caller["function"], caller["through"]) == ("main", "libglut")
    assert caller["line"] == marked_lines("callers_glut.c")["filter4"]


def test_a_program_that_was_replaced_gets_no_lines_of_the_new_one(runs, debuggable, script):
    launcher = script('cp "$1" game && ./game direct && echo >> game')
    caller = findings(runs, launcher, debuggable)[0]["GL_MINMAX"]["caller"]
    assert (caller["function"], caller["module"]) == (None, str(runs.directory / "game"))


def test_without_binutils_there_are_offsets(runs, debuggable):
    runs.passes("true")  # so that the layer is built
    done = runs.run(debuggable, "direct", options=(), env={"PATH": str(runs.directory)})
    assert done.returncode == 0 and "GL_MINMAX, 1x, first in callers+0x" in done.stderr


def test_a_quiet_run_looks_nothing_up(runs, debuggable):
    done = runs.run(debuggable, "direct", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0 and "launch.supervisor" in done.stderr
    assert "report.callers" not in done.stderr


@pytest.mark.parametrize("debug", ["-gdwarf-5", "-gdwarf-4"])
def test_a_call_in_a_header_has_the_headers_name(runs, program, x_server, debug):
    found, _ = findings(runs, program("callers_glut", debug, "-lglut"), env={"DISPLAY": x_server})
    for name, source in (("GL_HISTOGRAM", "callers_header.h"), ("filter4", "callers_glut.c")):
        caller = found[name]["caller"]
        assert caller["file"] == str(ROOT / "tests/c" / source)
        assert caller["line"] == marked_lines(source)[name]
