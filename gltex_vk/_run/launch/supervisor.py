"""`gltex-vk run` itself: starts the rest, passes signals on, and ends as the program did."""

import contextlib
import fcntl
import marshal
import os
import select
import signal
import socket
import sys
from typing import NoReturn

from ..errors import SetupError
from ..interface import board
from ..messages import say
from ..settings import LIFELINE_DESCRIPTOR, LISTENER_DESCRIPTOR, Settings
from . import vendors
from .binaries import binaries
from .directory import Accounts, bound_socket, make_directory, open_accounts, remove_directory
from .keeper import Ending, Inheritance, Service, keep
from .signals import PASSED_ON, STOPS, read_signals, watch_signals
from .vendors import Environment

_ROOT = os.path.dirname(
    os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
)


def _original_environment() -> Environment:
    """Python adds LC_CTYPE to its own in the C locale (PEP 538). The kernel's copy lacks that."""
    with open("/proc/self/environ", "rb") as file:
        given = (os.fsdecode(entry).partition("=") for entry in file.read().split(b"\0"))
    locale = {name: value for name, _, value in given if name == "LC_CTYPE"}
    return {name: value for name, value in os.environ.items() if name != "LC_CTYPE"} | locale


def _reserve_standard_descriptors() -> None:
    """If one is closed, no socket of ours may take its number. The program finds it closed."""
    while (descriptor := os.open(os.devnull, os.O_RDWR | os.O_CLOEXEC)) <= 2:
        pass
    os.close(descriptor)


def _for_our_python(environment: Environment) -> Environment:
    """What is preloaded is meant for the program."""
    search_path = os.pathsep.join(filter(None, [_ROOT, environment.get("PYTHONPATH")]))
    kept = {name: value for name, value in environment.items() if name != "LD_PRELOAD"}
    return kept | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}


def _check_device(name: str, environment: Environment) -> None:
    import subprocess  # only a run that names a device waits for this

    complaint = subprocess.run(
        [sys.executable, "-P", "-m", "gltex_vk._run.service.check_device", name],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=_for_our_python(environment),
    ).stdout
    if complaint:
        raise SetupError(f"--device: {os.fsdecode(complaint).strip()}")


def _start_service(settings: Settings, environment: Environment, accounts: Accounts) -> Service:
    listener = bound_socket(settings.directory, board.SOCKET_NAME, socket.SOCK_SEQPACKET)
    listener.listen(socket.SOMAXCONN)
    lifeline, its_end = socket.socketpair()
    # Numbered high first, so that placing one cannot close the other.
    sources = [fcntl.fcntl(each, fcntl.F_DUPFD_CLOEXEC, 10) for each in (listener, its_end)]
    places = (LISTENER_DESCRIPTOR, LIFELINE_DESCRIPTOR)
    # Drivers print as they please. Only someone who asks for validation wants to read that.
    silenced = (0, 1) if environment.get("GLTEX_VK_VALIDATE", "0") not in ("", "0") else (0, 1, 2)
    inherited = set(map(int, os.listdir("/proc/self/fd"))) - {0, 1, 2, *places}
    text = settings._replace(command=[]).to_json()
    process = os.posix_spawn(
        sys.executable,
        [sys.executable, "-P", "-m", "gltex_vk._run.service", text],
        _for_our_python(environment) | {"TMPDIR": settings.directory},
        file_actions=[
            *((os.POSIX_SPAWN_DUP2, *pair) for pair in zip(sources, places, strict=True)),
            *((os.POSIX_SPAWN_OPEN, number, os.devnull, os.O_RDWR, 0) for number in silenced),
            *((os.POSIX_SPAWN_CLOSE, number) for number in inherited),
        ],
        setsid=True,  # out of reach of the terminal's signals
        setsigmask=(),
    )
    for source in sources:
        os.close(source)
    listener.close()
    its_end.close()
    return Service(process, lifeline, settings.directory, accounts)


def _print_messages(messages: socket.socket, said: list[str]) -> None:
    with contextlib.suppress(BlockingIOError):
        while True:
            line = messages.recv(4096, socket.MSG_DONTWAIT).decode(errors="replace")
            if line not in said:
                said.append(line)
                say(line)


def _stop_as(number: int, keeper: socket.socket) -> None:
    """Stop by the signal that stopped the program, unless the keeper has later news."""
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)  # before looking, so that a SIGCONT after the look discards it
    if select.select([keeper], [], [], 0)[0]:
        signal.sigtimedwait([number], 0)
    else:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
        signal.pthread_sigmask(signal.SIG_BLOCK, [number])


def _watch(keeper: socket.socket, child: int, messages: socket.socket) -> tuple[Ending, list[str]]:
    """Returns how the program ended, and the messages that were printed meanwhile."""
    signals, said = watch_signals(*PASSED_ON), list[str]()
    ours = (os.getpid(), child)  # our own SIGPIPE and the keeper's SIGCONT are not the program's
    while True:
        ready = select.select([keeper.fileno(), messages.fileno(), signals], [], [])[0]
        _print_messages(messages, said)
        if numbers := [number for number, sender in read_signals(signals) if sender not in ours]:
            with contextlib.suppress(OSError):
                keeper.send(bytes(numbers))
        if keeper.fileno() not in ready:
            continue
        try:
            news = marshal.loads(keeper.recv(4096))
        except ConnectionResetError:  # it left signals unread; its last words are still there
            continue
        except EOFError:
            raise SetupError("the process that watches the program was killed") from None
        if not isinstance(news, int):
            return Ending(*news), said
        if news in STOPS:
            _stop_as(news, keeper)


def _end_as(status: int) -> NoReturn:
    if status < 0:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the program's core is the useful one
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [-status])
        signal.raise_signal(-status)
    sys.exit(status)


def run(settings: Settings) -> NoReturn:
    built = binaries()
    _reserve_standard_descriptors()
    environment = vendors.without_outer_run(_original_environment())
    if settings.device is not None:
        _check_device(settings.device, environment)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, PASSED_ON)
    ignores_children = signal.signal(signal.SIGCHLD, signal.SIG_DFL) is signal.SIG_IGN
    settings = settings._replace(directory=make_directory())
    try:
        accounts = open_accounts(settings)
        extended = vendors.install(settings.directory, built, environment)
        messages = bound_socket(settings.directory, board.MESSAGES_NAME, socket.SOCK_DGRAM)
        service = _start_service(settings, environment, accounts)
    except (OSError, SetupError) as error:
        remove_directory(settings.directory)
        raise SetupError(f"the run cannot be set up: {error}") from None

    to_keeper, to_supervisor = socket.socketpair(type=socket.SOCK_SEQPACKET)
    if (keeper := os.fork()) == 0:
        try:
            keep(
                Inheritance(settings.command, extended, mask, ignores_children),
                to_supervisor,
                service,
            )
        finally:
            os._exit(0)
    to_supervisor.close()
    service.lifeline.close()
    ending, said = _watch(to_keeper, keeper, messages)
    messages.close()
    if not ending.others_run_on:
        os.waitpid(keeper, 0)
        os.waitpid(service.process, 0)

    from .report import report_on

    _end_as(report_on(settings, accounts, built, ending, said))
