"""The command's entry point."""

import sys
import warnings
from typing import Annotated

import typer

from .._errors import DeviceError, GLError
from .._files.picture import FileError
from .._run.build import SetupError
from .._version import __version__
from .bench import bench
from .info import info
from .run import link_flags, run
from .selftest import selftest
from .upload import upload

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(upload)
app.command(context_settings={"allow_interspersed_args": False})(run)
app.command()(link_flags)
app.command()(bench)
app.command()(info)
app.command()(selftest)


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


def _say(message: object) -> None:
    """One line, whatever a file name holds."""
    line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(message))
    print(f"gltex-vk: {line}", file=sys.stderr)


def main() -> None:
    warnings.showwarning = lambda message, *where, **more: _say(f"warning: {message}")
    try:
        app(prog_name="gltex-vk")
    except (FileError, GLError, DeviceError, SetupError) as error:
        _say(error)
        sys.exit(1)
    except MemoryError as error:
        _say(f"out of memory: {error}")
        sys.exit(1)
