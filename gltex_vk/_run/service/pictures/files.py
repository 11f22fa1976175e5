"""Encoding pictures as PNG, and saving them beside the user's own files."""

import base64
import io
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from typing import Any

import png
from numpy.typing import NDArray
from PIL import Image

_THUMBNAIL_SIDE = 128


def encode(pixels: NDArray[Any], show_progress: Callable[[], None]) -> bytes:
    """Fast rather than small, and row by row, as the program is waiting and watches for a hang."""
    height, width, channels = pixels.shape

    def rows() -> Iterator[bytes]:
        for row in pixels:
            show_progress()
            yield row.astype(row.dtype.newbyteorder(">")).tobytes()

    form = {"greyscale": channels < 3, "alpha": channels % 2 == 0, "bitdepth": 8 * pixels.itemsize}
    encoded = io.BytesIO()
    png.Writer(width, height, compression=1, **form).write_packed(encoded, rows())
    return encoded.getvalue()


def thumbnail(pixels: NDArray[Any]) -> str:
    """A small PNG in base 64, from pixels of 8 bits."""
    image, encoded = (
        Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels),
        io.BytesIO(),
    )
    image.thumbnail((_THUMBNAIL_SIDE, _THUMBNAIL_SIDE), Image.Resampling.BOX)
    image.save(encoded, "PNG")
    return base64.b64encode(encoded.getvalue()).decode()


def save_new(directory: Path, stem: str, data: bytes) -> str:
    """Returns the file's name. One that is there already is never changed."""
    copies = count(2)
    path = directory / f"{stem}.png"
    while True:
        try:
            file = path.open("xb")
        except FileExistsError:
            if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
                return path.name  # from an earlier run
            path = directory / f"{stem}-{next(copies)}.png"
            continue
        try:
            with file:
                file.write(data)
        except OSError:
            path.unlink(missing_ok=True)
            raise
        return path.name
