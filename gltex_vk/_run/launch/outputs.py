"""Checking where the report and the pictures will go, before the program starts."""

import os
import shutil
from pathlib import Path

from ..._files.errors import FileError
from ..._files.output import check_writable, standard_stream
from ..settings import Settings


def _check_permission(path: Path, written: Path) -> None:
    if not os.access(written, os.W_OK | (os.X_OK if written.is_dir() else 0)):
        raise FileError(f"{path}: it cannot be written, as {written} is read-only to you")


def _check_report(path: Path, program: str) -> None:
    check_writable(path)
    if standard_stream(path):
        return
    # A plain file is replaced by a new one, while a pipe or a device is written to.
    is_special = path.exists() and not path.is_file()
    _check_permission(path, path if is_special else path.resolve().parent)
    if path.exists() and (found := shutil.which(program)) and path.samefile(found):
        raise FileError(f"{path}: it is the program to run, and the report would replace it")


def _make_directory(path: Path) -> bool:
    """Returns whether it is new."""
    try:
        path.mkdir()
    except FileExistsError:
        if not path.is_dir():
            raise FileError(f"{path}: it is not a directory") from None
        _check_permission(path, path)
        return False
    except FileNotFoundError:
        raise FileError(f"{path}: there is no directory {path.parent}") from None
    except OSError as error:
        raise FileError(f"{path}: it cannot be made: {error.strerror}") from None
    return True


def prepare_outputs(settings: Settings) -> None:
    """The directory comes first, as the report may be meant to go into it."""
    directory = Path(settings.dump_textures) if settings.dump_textures else None
    made = directory if directory and _make_directory(directory) else None
    try:
        if settings.report:
            _check_report(Path(settings.report), settings.command[0])
    except FileError:
        if made:
            made.rmdir()
        raise
