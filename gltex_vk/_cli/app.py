"""The commands, and their help."""

import sys
import warnings
from typing import Annotated

import typer

from .._errors import DeviceError, GLError
from .._files.errors import FileError
from .._run.errors import SetupError
from .._run.messages import say
from .._version import __version__
from .bench import bench
from .bench_run import bench_run
from .info import info
from .link_flags import link_flags
from .plain_help import PlainCommand
from .run import SUMMARY, run
from .selftest import selftest
from .upload import upload

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command(cls=PlainCommand)(upload)


@app.command(
    "run",
    cls=PlainCommand,
    help=SUMMARY,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    add_help_option=False,
)
def _run() -> None:
    """Here to be listed, and for `gltex-vk -- run`. main.py takes the usual form before us."""
    run(sys.argv[sys.argv.index("run") + 1 :])


app.command(cls=PlainCommand)(link_flags)
app.command(cls=PlainCommand)(bench)
app.command(cls=PlainCommand)(bench_run)
app.command(cls=PlainCommand)(info)
app.command(cls=PlainCommand)(selftest)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"gltex-vk {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Legacy OpenGL texture paths, emulated on Vulkan compute."""


def run_app() -> None:
    warnings.showwarning = lambda message, *where, **more: say(f"warning: {message}")
    try:
        app(prog_name="gltex-vk")
    except (FileError, GLError, DeviceError, SetupError) as error:
        say(error)
        sys.exit(1)
    except MemoryError as error:
        say(f"out of memory: {error}")
        sys.exit(1)
