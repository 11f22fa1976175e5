"""The summary says "none" only of a program that it saw."""

import json
import platform
import signal
import sys

import pytest
from support.process import run

NONE = "legacy features used: none"


def summary(runs, *command, status=0):
    done = runs.run(*command, options=())
    assert done.returncode == status, done.stdout + done.stderr
    assert done.stderr.startswith("gltex-vk:")
    return done.stderr


def test_a_plain_program_used_none(runs, api_program):
    assert NONE in summary(runs, api_program("simple"), "plain")


def test_a_program_without_gl(runs):
    assert NONE not in summary(runs, "/bin/true")


def test_a_program_that_draws_with_osmesa(runs, program):
    assert NONE not in summary(runs, program("private_libraries", libraries=()), "libOSMesa.so.8")


def test_a_script_that_clears_the_environment(runs, api_program, script):
    launcher = script('exec env -i EGL_PLATFORM="$EGL_PLATFORM" DISPLAY="$DISPLAY" "$@"')
    assert NONE not in summary(runs, launcher, api_program("simple"), "paletted_unchecked")


def test_each_process_counts(runs, program):
    assert "paletted texture" in summary(runs, program("simple"), "plain", "paletted", "plain")


def test_a_call_counts_though_the_program_dies_at_once(runs, program):
    command = (program("simple"), "killed_after_upload")
    assert "paletted texture" in summary(runs, *command, status=-signal.SIGKILL)


def test_a_fork_alone_hides_nothing(runs, program):
    assert NONE in summary(runs, program("unseen"), "forks")


def test_opengl_es_beside_a_desktop_context(runs, program):
    assert "OpenGL ES contexts" in summary(runs, program("unseen"), "also_uses_es")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the finder is for x86")
def test_a_second_program_with_a_vendor_of_its_own(runs, api_program, script):
    (runs.directory / "mesa.json").write_text(
        '{"file_format_version": "1.0.0", "ICD": {"library_path": "libEGL_mesa.so.0"}}'
    )
    launcher = script("""
        "$1" plain
        export __EGL_VENDOR_LIBRARY_FILENAMES=mesa.json __GLX_VENDOR_LIBRARY_NAME=mesa
        "$1" paletted_unchecked
    """)
    assert "GL without gltex-vk" in summary(runs, launcher, api_program("simple"))


def test_a_signal_handler_that_interrupts_an_exchange(runs, program):
    process = runs.start(program("unseen"), "calls_in_handler", options=())
    runs.await_line(process)
    runs.signal_service(process, signal.SIGSTOP)
    done = runs.finish(process, "\n")
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stderr.count("a signal handler made") == 1
    assert "the service was lost" in done.stderr


def test_a_child_that_uses_an_inherited_context(runs, program):
    assert "a forked child" in summary(runs, program("unseen"), "inherits")


@pytest.mark.parametrize(("stream", "redirection"), [("stdout", ">>"), ("stderr", "2>>")])
def test_a_report_to_a_standard_stream_is_added_to_the_log(tmp_path, stream, redirection):
    (tmp_path / "log").write_text("earlier\n")
    command = f'"$0" -m gltex_vk run -q --report /dev/{stream} -- true {redirection} log'
    assert run("sh", "-c", command, sys.executable, cwd=tmp_path).returncode == 0
    earlier, _, report = (tmp_path / "log").read_text().partition("\n")
    assert (earlier, json.loads(report)["command"]) == ("earlier", ["true"])


def test_a_private_report_stays_private(runs):
    (report := runs.directory / "report.json").touch(0o600)
    runs.passes("true", options=("-q", "--report", report.name))
    assert report.stat().st_size and report.stat().st_mode & 0o777 == 0o600


def test_a_device_is_looked_for_before_the_program_starts(runs):
    assert runs.passes("echo", "started", options=("-q", "--device", "0")) == "started\n"
    done = runs.run("echo", "started", options=("--device", "nonsense"))
    assert (done.returncode, done.stdout) == (1, "")
    assert "--device: no Vulkan device matches 'nonsense'" in done.stderr
