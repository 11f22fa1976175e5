"""What goes wrong with users' files."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class FileError(Exception):
    """A file cannot be used. The message gives the cause."""


class UnrecognisedError(FileError):
    """No reader takes the file's header."""


def either(likelier: Callable[[], T], other: Callable[[], T]) -> T:
    """If neither reading fits, the complaint is that of the likelier."""
    try:
        return likelier()
    except FileError as error:
        try:
            return other()
        except FileError:
            raise error from None
