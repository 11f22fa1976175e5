"""gltex-vk run and link-flags"""

import shlex
import shutil
import tempfile
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import platformdirs
import typer

from .._files.output import check_writable, write_whole
from .._run.build import LIBRARY_NAME, SetupError, library
from . import options


class Emulate(StrEnum):
    missing = "missing"
    all = "all"


def run(
    command: Annotated[list[str], typer.Argument(metavar="-- PROGRAM [ARGUMENT]...")],
    emulate: Annotated[
        Emulate,
        typer.Option(help="Only what the system's GL lacks or gets wrong, or every upload."),
    ] = Emulate.missing,
    profile: options.Profile = "compat",
    device: options.Device = None,
    big_endian_words: Annotated[
        bool,
        typer.Option(
            "--big-endian-words",
            help="Pixels of four bytes are written as 32-bit words, for a big-endian machine.",
        ),
    ] = False,
    swapped_packed_tokens: Annotated[
        bool,
        typer.Option("--swapped-packed-tokens", help="Its headers swap 5_6_5 and 2_3_3_REV."),
    ] = False,
    shared_memory: Annotated[
        bool, typer.Option(help="Hand texels over in shared memory where the drivers allow it.")
    ] = True,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Write what the program used.")
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print no summary.")] = False,
) -> None:
    """Run a GLX or EGL program with its texture path going through gltex-vk."""
    if report:
        check_writable(report)
    library()  # says so if this is not Linux, before anything that needs it is imported
    from .._run.launcher import prepare
    from .._run.settings import Settings
    from .._run.supervisor import become_supervisor

    directory = tempfile.mkdtemp(prefix="gltex-vk-")
    settings = Settings(
        *(directory, command, emulate.value, profile, device),
        *(big_endian_words, swapped_packed_tokens, shared_memory),
        report=str(report.absolute()) if report else None,
        quiet=quiet,
    )
    try:
        become_supervisor(settings, prepare(settings))
    finally:  # reached only if the supervisor did not take over
        shutil.rmtree(directory)


def link_flags() -> None:
    """Print linker flags for old sources that call GL names which libGL lacks."""
    # Not in the cache, which may be deleted while linked programs still need the library.
    directory = platformdirs.user_data_path("gltex-vk")
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(f"cannot create {directory}: {error.strerror}") from None
    write_whole(directory / LIBRARY_NAME, library())
    print(shlex.join([f"-L{directory}", f"-Wl,-rpath,{directory}", "-lgltex-vk"]))
