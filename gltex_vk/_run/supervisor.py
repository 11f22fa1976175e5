"""Waits for the program, passes signals on to it, reports, and then ends as it ended."""

import json
import os
import resource
import shutil
import signal
import sys
from pathlib import Path
from typing import NoReturn

from .._files.output import write_whole
from .._files.picture import FileError
from . import report
from .settings import Settings

_PASSED_ON = {
    *(signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM),
    *(signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM),
}
_WATCHED = _PASSED_ON | {signal.SIGCHLD}


def become_supervisor(settings: Settings, environment: dict[str, str]) -> NoReturn:
    """Start afresh with signals blocked: numpy's threads in this process would catch them."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _WATCHED)
    details = json.dumps({"environment": environment, "mask": list(mask)})
    os.execv(sys.executable, [sys.executable, "-P", "-m", __name__, settings.to_json(), details])


def _wait(program: int) -> int:
    while True:
        finished, status = os.waitpid(program, os.WNOHANG)
        if finished:
            return os.waitstatus_to_exitcode(status)
        received = signal.sigwaitinfo(_WATCHED)
        # What the terminal sends has no sender, and has reached the program as well.
        if received.si_signo in _PASSED_ON and received.si_code <= 0:
            os.kill(program, received.si_signo)


def _supervise(settings: Settings, environment: dict[str, str], mask: list[int]) -> int:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        program = os.posix_spawnp(
            settings.command[0],
            settings.command,
            os.environ | environment,
            setsigmask=mask,
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these
        )
    except OSError as error:
        print(f"gltex-vk: cannot run {settings.command[0]!r}: {error.strerror}", file=sys.stderr)
        return 127 if isinstance(error, FileNotFoundError) else 126
    status = _wait(program)
    found = report.gather(settings, status)
    if not settings.quiet:
        print(*(f"gltex-vk: {line}" for line in report.summarise(found)), sep="\n", file=sys.stderr)
    try:
        if settings.report:
            write_whole(Path(settings.report), json.dumps(found, indent=1).encode())
    except FileError as error:
        print(f"gltex-vk: {error}", file=sys.stderr)
        return status or 1
    return status


def main() -> None:
    settings = Settings.from_json(sys.argv[1])
    try:
        status = _supervise(settings, **json.loads(sys.argv[2]))
    finally:
        shutil.rmtree(settings.directory, ignore_errors=True)
    if status < 0:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the program's core is the useful one
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [-status])
        signal.raise_signal(-status)
    sys.exit(status)


if __name__ == "__main__":
    main()
