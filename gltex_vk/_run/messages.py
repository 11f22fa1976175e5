"""Lines for the user."""

import contextlib
import os


def printable(text: str) -> str:
    """Control characters, and bytes of a file name that are not UTF-8, are spelt out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(message: object) -> None:
    """One line on stderr, whatever a file name holds, and even if nobody reads it."""
    line = printable(str(message))
    with contextlib.suppress(OSError):
        os.write(2, f"gltex-vk: {line}\n".encode())
