"""Writing a file whole or not at all."""

import contextlib
import os
import stat
from pathlib import Path

from .errors import FileError


def check_writable(path: Path) -> None:
    """Fail before long work rather than after it."""
    try:
        with contextlib.suppress(FileNotFoundError):
            if stat.S_ISDIR(path.stat().st_mode):
                raise FileError(f"{path}: it is a directory")
        if not path.resolve().parent.is_dir():
            raise FileError(f"{path}: there is no directory {path.parent}")
    except OSError as error:
        raise FileError(f"{path}: it cannot be written: {error.strerror}") from None


def standard_stream(path: Path) -> int | None:
    """The descriptor of stdout or stderr, if `path` is where that goes, as /dev/stdout is."""
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def write_whole(path: Path, data: bytes) -> None:
    check_writable(path)
    try:
        if descriptor := standard_stream(path):  # it may be a log, with lines that must stay
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
            return
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(data)
            return
        target = path.resolve()
        draft = target.with_name(f".gltex-vk-{os.getpid()}.part")
        try:
            draft.write_bytes(data)
            with contextlib.suppress(OSError):  # there is no old file, or no such thing as a mode
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(f"{path}: it cannot be written: {error.strerror}") from None
