"""Black-box tests of `gltex-vk run`. Each fails if a run leaves a process or a file behind."""

import contextlib
import ctypes
import functools
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import psutil
import pytest
from support.c_programs import HEADLESS
from support.process import ROOT, run
from support.x_screen import x_display

PR_SET_CHILD_SUBREAPER = 36
HUNG_AFTER = 120  # seconds
STRICT = ("-O1", "-Wall", "-Wextra", "-Werror", "-Wno-unused-function")
# By soname, as 32 bits need no development packages that way.
LIBRARIES = ("-l:libGL.so.1", "-l:libEGL.so.1", "-l:libX11.so.6")


def eventually(find, seconds=15):
    """The first true result of `find`, or its last."""
    deadline = time.monotonic() + seconds
    while not (found := find()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found


class Runs:
    """Starts commands, and knows each process and temporary file that comes of them."""

    def __init__(self, directory, temporary):
        self.directory, self.temporary = directory, temporary
        self.env = os.environ | HEADLESS | {"TMPDIR": str(temporary)}
        self._strangers = set(psutil.Process().children(recursive=True))
        self._started = []

    def start_bare(self, *command, env=None, **options):
        """Without gltex-vk, in a new process group. None in `env` removes a variable."""
        merged = self.env | (env or {})
        process = subprocess.Popen(
            list(map(str, command)),
            env={name: value for name, value in merged.items() if value is not None},
            cwd=self.directory,
            start_new_session=True,
            text=True,
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | options,
        )
        self._started.append(process)
        return process

    def start(self, *command, options=("-q",), under=(), **rest):
        launcher = (sys.executable, "-m", "gltex_vk", "run", *options, "--")
        return self.start_bare(*under, *launcher, *command, **rest)

    def finish(self, process, input=""):
        process.stdin.write(input)
        process.stdin.close()
        process.stdin = None
        # communicate() would lose what readline() has buffered.
        errors = []
        reader = threading.Thread(target=lambda: errors.append(process.stderr.read()))
        reader.start()
        output = process.stdout.read()
        reader.join()
        assert "Validation " not in errors[0], errors[0]
        return subprocess.CompletedProcess(process.args, process.wait(), output, errors[0])

    def run(self, *command, input="", **rest):
        return self.finish(self.start(*command, **rest), input)

    def passes(self, *command, **rest):
        """The output of a command that must succeed, with nothing on stderr."""
        done = self.run(*command, **rest)
        assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
        return done.stdout

    def await_line(self, process, wanted="waiting"):
        assert process.stdout.readline() == f"{wanted}\n"

    def signal_service(self, launcher, number):
        def find():
            family = psutil.Process(launcher.pid).children(recursive=True)
            return [child for child in family if "gltex_vk._run.service" in _command_of(child)]

        services = eventually(find)
        assert services, "the launcher has no service"
        for service in services:
            with contextlib.suppress(psutil.NoSuchProcess):
                service.send_signal(number)

    def _family(self):
        return set(psutil.Process().children(recursive=True)) - self._strangers

    def leftovers(self):
        own = {process.pid for process in self._started if process.poll() is None}
        for orphan in self._family():
            if orphan.pid not in own:
                with contextlib.suppress(ChildProcessError):
                    os.waitpid(orphan.pid, os.WNOHANG)
        return [*map(_command_of, self._family()), *self.temporary.iterdir()]

    def kill_all(self):
        for process in self._family():
            with contextlib.suppress(psutil.NoSuchProcess):
                process.send_signal(signal.SIGKILL)

    def close(self):
        for process in self._started:
            for stream in filter(None, (process.stdin, process.stdout, process.stderr)):
                with contextlib.suppress(BrokenPipeError):
                    stream.close()
        eventually(lambda: not self.leftovers())
        left = self.leftovers()
        self.kill_all()
        for process in self._started:
            process.wait()
        assert left == []


def _command_of(process):
    try:
        return " ".join(process.cmdline())
    except psutil.Error:
        return f"process {process.pid}"


@pytest.fixture
def runs(tmp_path):
    # Orphans become our children, so none can hide from the check.
    prctl = ctypes.CDLL(None).prctl
    assert prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), 0, 0, 0) == 0
    with tempfile.TemporaryDirectory() as temporary:
        runs = Runs(tmp_path, Path(temporary))
        watchdog = threading.Timer(HUNG_AFTER, runs.kill_all)
        watchdog.start()
        try:
            yield runs
            runs.close()
        finally:
            watchdog.cancel()
            prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(0), 0, 0, 0)


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """Builds tests/c/NAME.c, once for each set of flags."""

    @functools.cache
    def build(name, *flags, libraries=LIBRARIES):
        built = tmp_path_factory.mktemp("c") / name
        source = ROOT / f"tests/c/{name}.c"
        done = run("cc", *STRICT, source, "-o", built, "-Wl,--as-needed", *flags, *libraries)
        assert done.returncode == 0, done.stderr
        return built

    return build


@pytest.fixture(scope="session")
def x_server():
    with x_display(800, 600) as name:
        yield name


@pytest.fixture(params=["egl", "glx"])
def api(request):
    return request.param


@pytest.fixture
def api_program(api, x_server, runs, program):
    """Like `program`, for EGL and then for GLX."""
    if api == "egl":
        return program
    runs.env["DISPLAY"] = x_server
    return lambda name, *flags: program(name, "-DWITH_GLX", *flags)


@pytest.fixture
def script(tmp_path):
    def write(text, first_line="#!/bin/sh\n"):
        path = tmp_path / "launcher"
        path.write_text(f"{first_line}{text}\n")
        path.chmod(0o755)
        return path

    return write


@pytest.fixture
def without_mesa_threads():
    """Variables that turn them off: they do not survive a fork, and their number varies."""
    return {"LP_NUM_THREADS": "0", "MESA_SHADER_CACHE_DISABLE": "true"}
