"""Files packed by gzip, bzip2, xz or compress."""

import importlib
import io
import re

from .errors import FileError
from .quiet import quietly

# Enough for the largest picture as RGBA floats.
MAX_UNPACKED_BYTES = 1 << 30
_PIECE_BYTES = 1 << 22
# Program -> how its files start, and the module whose `open` unpacks them.
_WRAPPERS = {
    "gzip": (rb"\x1f\x8b\x08", "gzip"),
    "bzip2": (rb"BZh[1-9]", "bz2"),
    "xz": (rb"\xfd7zXZ\0", "lzma"),
    "compress": (rb"\x1f\x9d[\x09-\x10\x89-\x90]", "uncompresspy"),
}


def wrapper_of(data: bytes) -> str | None:
    return next((name for name, (start, _) in _WRAPPERS.items() if re.match(start, data)), None)


def unwrap(data: bytes, wrapper: str) -> bytes:
    unpacked = io.BytesIO()
    try:
        module = importlib.import_module(_WRAPPERS[wrapper][1])
        with quietly(), module.open(io.BytesIO(data), "rb") as stream:
            while unpacked.tell() <= MAX_UNPACKED_BYTES and (piece := stream.read(_PIECE_BYTES)):
                unpacked.write(piece)
    except MemoryError:
        raise
    except ImportError as error:
        raise FileError(f"this Python cannot unpack {wrapper} files: {error}") from None
    except Exception as error:  # each module has kinds of its own
        raise FileError(f"the {wrapper} file is truncated or damaged: {error}") from None
    if unpacked.tell() > MAX_UNPACKED_BYTES:
        raise FileError(f"{wrapper} unpacks it to over the limit of {MAX_UNPACKED_BYTES:,} bytes")
    return unpacked.getvalue()
