"""Building C programs, and running them under `gltex-vk run`."""

import json

from support.process import cli, run

HEADLESS = {"EGL_PLATFORM": "surfaceless"}


def build(source, directory, *flags):
    program = directory / source.stem
    done = run("cc", "-O1", source, "-o", program, *flags, "-lGL", "-lm")
    assert done.returncode == 0, done.stderr
    return program


def run_reported(directory, *command, options=(), env=None):
    """The finished process, and its report."""
    report = directory / "report.json"
    done = cli(
        "run",
        *options,
        "--report",
        report,
        "--",
        *command,
        env=HEADLESS | (env or {}),
        cwd=directory,
    )
    return done, json.loads(report.read_text())
