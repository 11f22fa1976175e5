"""Scripts between `run` and the program, and what the program inherits through it."""

import os
import shutil
import signal
import sys
import time

import pytest

from gltex_vk._run.launch import keeper

PASSED = "paletted passed\n"


def test_scripts_that_replace_the_loaders_variables(runs, api_program, script):
    launcher = script("""
        LD_PRELOAD=libm.so.6 "$@"
        LD_LIBRARY_PATH="$PWD" "$@"
        unset LD_PRELOAD LD_LIBRARY_PATH
        cd / && exec "$@"
    """)
    assert runs.passes(launcher, api_program("simple"), "paletted") == 3 * PASSED


def test_a_launcher_that_closes_descriptors(runs, program):
    source = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:], close_fds=True))"
    assert runs.passes(sys.executable, "-c", source, program("simple"), "paletted") == PASSED


def test_a_script_without_an_interpreter_line(runs, program, script):
    launcher = script('exec "$@"', first_line="")
    assert runs.passes(launcher, program("simple"), "paletted") == PASSED
    script('echo "$1"', first_line="")
    path = f"{launcher.parent}:{os.environ['PATH']}"
    assert runs.passes(launcher.name, "a b", env={"PATH": path}) == "a b\n"


def test_a_program_that_starts_after_its_script_has_returned(runs, program, script):
    launcher = script('exec 3<&0; (read line <&3; "$@") & exit 3')
    process = runs.start(launcher, program("simple"), "paletted")
    assert process.wait() == 3
    done = runs.finish(process, "\n")
    assert (done.stdout, done.stderr) == (PASSED, "")


def test_a_program_that_is_running_when_its_script_returns(runs, program, script):
    os.mkfifo(gate := runs.directory / "gate")
    launcher = script('exec 3<&0; "$@" <&3 & read line < gate')
    process = runs.start(launcher, program("simple"), "paletted_twice")
    runs.await_line(process)
    gate.write_text("\n")
    assert process.wait() == 0
    done = runs.finish(process, "\n")
    assert (done.stdout, done.stderr) == ("paletted_twice passed\n", "")


def test_a_long_temporary_directory_with_a_space(runs, program):
    runs.temporary /= "longer than the address of a socket " * 4
    runs.temporary.mkdir()
    runs.passes(program("simple"), "paletted", env={"TMPDIR": str(runs.temporary)})


@pytest.mark.parametrize(
    ("setup", "env", "sign"),
    [
        ("", {"LANG": "C"}, "character set: ANSI_X3.4-1968"),
        ("trap '' INT HUP; umask 27", {}, f"signal {signal.SIGINT}: ignored"),
        ("trap '' USR2", {"LC_CTYPE": "POSIX"}, f"signal {signal.SIGUSR2}: ignored"),
        (
            'set -- env --block-signal=USR1,TERM "$@"',
            {"LC_CTYPE": "C.UTF-8"},
            f"signal {signal.SIGTERM}: blocked",
        ),
    ],
    ids=["defaults", "ignored_sigint", "ignored_sigusr2", "blocked"],
)
def test_the_process_is_as_it_is_without_us(runs, program, without_mesa_threads, setup, env, sign):
    shell = ("env", "--default-signal", "sh", "-c", f'{setup}\n"$@"; exit $?', "sh")
    env = dict.fromkeys(("LANG", "LC_ALL", "LC_CTYPE")) | without_mesa_threads | env
    command = (program("surroundings"), "describe")
    alone = runs.finish(runs.start_bare(*shell, *command, env=env)).stdout
    assert sign in alone and "Threads:\t1\n" in alone
    assert runs.passes(*command, under=shell, env=env) == alone


def test_input_and_inherited_descriptors_pass_through(runs, script):
    # Scripts count on the numbers below 10 being theirs.
    launcher = script("""
        for n in 0 1 2 3 4 5 6 7 8 9; do [ -e /proc/$$/fd/$n ] && printf $n; done
        cat; echo through >&7
    """)
    shell = ("sh", "-c", '"$@" 7> seventh', "sh")
    assert runs.passes(launcher, under=shell, input=" typed\n") == "0127 typed\n"
    assert (runs.directory / "seventh").read_text() == "through\n"


def test_closed_input_stays_closed(runs, program, script):
    launcher = script('[ ! -e /proc/$$/fd/0 ] && exec "$@"')
    shell = ("sh", "-c", '"$@" <&-', "sh")
    assert runs.passes(launcher, program("simple"), "paletted", under=shell) == PASSED


def test_each_signal_arrives_once(runs, program):
    process = runs.start(program("surroundings"), "signals", under=("env", "--default-signal"))
    runs.await_line(process)
    senders = {
        "to the group": lambda number: os.killpg(process.pid, number),
        "to the launcher": process.send_signal,
        "by the program": lambda number: print(int(number), file=process.stdin, flush=True),
    }
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGQUIT, signal.SIGUSR1):
        for way, send in senders.items():
            send(number)
            assert process.stdout.readline() == f"{number:02}\n", way
            # A second copy would come before these, which pass through the launcher. The first
            # may overtake a signal that is pending beside it, and the second cannot.
            for _ in range(2):
                process.send_signal(signal.SIGUSR2)
                assert process.stdout.readline() == f"{signal.SIGUSR2:02}\n", way
            time.sleep(keeper._BURST_SECONDS)  # any sooner, the next would count as the same one
    done = runs.finish(process)
    assert (done.returncode, done.stdout, done.stderr) == (0, "signals passed\n", "")


@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
@pytest.mark.parametrize("name", ["plain", "with space"])
def test_valgrind_finds_no_error_of_ours(runs, script, name):
    runs.temporary /= name
    runs.temporary.mkdir()
    launcher = script("exec valgrind --leak-check=full --error-exitcode=9 /bin/true")
    runs.passes(launcher, env={"TMPDIR": str(runs.temporary), "VALGRIND_OPTS": "-q"})
