"""TIFF files. A few tags decide which library reads one, and what its samples mean."""

import struct
from typing import NamedTuple

from .by_oiio import Reading, read_by_oiio
from .by_pillow import read_by_pillow
from .errors import FileError, UnrecognisedError, either
from .picture import Picture, check_frame

_TAGS = (258, 262, 320, 332, 338, 339, 50706)
_BITS, _PHOTOMETRIC, _COLOR_MAP, _INK_SET, _EXTRA_SAMPLES, _SAMPLE_FORMAT, _DNG_VERSION = _TAGS
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _INKS, _YCBCR, _LAB = 0, 1, 2, 3, 5, 6, 8
_COLORS = {_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: 1, _RGB: 3, _INKS: 4}
_UNSPECIFIED, _ASSOCIATED_ALPHA = 0, 1
_CMYK = 1
_UNSIGNED, _FLOAT = 1, 3
_INTEGER_CODES = {1: "B", 3: "H", 4: "I", 16: "Q"}


class _Tag(NamedTuple):
    first_value: int
    place: slice


class _Directories:
    """Each page has a directory of tags. BigTIFF has the same, with wider numbers."""

    def __init__(self, data: bytes) -> None:
        self._data, self._order = data, "<" if data.startswith(b"II") else ">"
        big = b"+" in data[2:4]
        self._count, self._offset, self._word = ("Q", "Q", 8) if big else ("H", "I", 4)
        self.pages: dict[int, range] = {}  # a directory's place -> the places of its tags
        at = self._number(self._offset, self._word)
        while at and at not in self.pages:
            first, step = at + struct.calcsize(self._count), 4 + 2 * self._word
            try:
                end = first + step * self._number(self._count, at)
                following = self._number(self._offset, end)
            except FileError:
                if not self.pages:
                    raise
                break  # some writers leave rubbish after the last page
            self.pages[at], at = range(first, end, step), following

    def _number(self, code: str, at: int) -> int:
        if at + struct.calcsize(code) > len(self._data):
            raise FileError("the TIFF file is truncated or damaged: its tags lie beyond its end")
        return int(struct.unpack_from(self._order + code, self._data, at)[0])

    def tags(self, page: int) -> dict[int, _Tag]:
        tags = {}
        for entry in list(self.pages.values())[page]:
            name, code = self._number("H", entry), _INTEGER_CODES.get(self._number("H", entry + 2))
            if code and name in _TAGS:
                at, size = entry + 4 + self._word, struct.calcsize(code)
                if (total := size * self._number(self._offset, entry + 4)) > self._word:
                    at = self._number(self._offset, at)
                    self._number(code, at + total - size)
                tags[name] = _Tag(self._number(code, at), slice(at, at + size))
        return tags


def read_tiff(data: bytes, frame: int) -> Picture:
    directories = _Directories(data)
    if not directories.pages:
        raise FileError("the TIFF file is truncated or damaged: it has no tags")
    check_frame(frame, len(directories.pages))
    tags = directories.tags(frame)
    values = {name: tag.first_value for name, tag in tags.items()}
    photometric = values.get(_PHOTOMETRIC)
    if _DNG_VERSION in tags or data[8:10] == b"CR":
        raise FileError("it is a camera's raw file: develop it to TIFF or PNG first")
    # OpenImageIO misreads a palette with alpha. It has no more than 8 bits of these three anyway.
    if photometric in (_PALETTE, _YCBCR, _LAB):
        try:
            return read_by_pillow(data, frame)
        except UnrecognisedError:
            raise FileError(
                f"the TIFF file is damaged, or its photometric interpretation {photometric} "
                "comes with a depth that is not read"
            ) from None
    if photometric is not None and photometric not in _COLORS:
        raise FileError(f"its TIFF photometric interpretation is {photometric}, which is not read")
    if photometric == _INKS and values.get(_INK_SET, _CMYK) != _CMYK:
        raise FileError("it is a TIFF file whose inks are not CMYK")
    patched = data
    if photometric == _WHITE_IS_ZERO:
        # OpenImageIO inverts only some depths. So it is told to invert none, and the device does.
        place, order = tags[_PHOTOMETRIC].place, data.startswith(b"II")
        one = _BLACK_IS_ZERO.to_bytes(place.stop - place.start, "little" if order else "big")
        patched = data[: place.start] + one + data[place.stop :]
    reading = Reading(
        "TIFF",
        "tif",
        premultiplied=values.get(_EXTRA_SAMPLES) == _ASSOCIATED_ALPHA,
        colors=None if photometric is None else _COLORS[photometric],
        white_is_zero=photometric == _WHITE_IS_ZERO,
    )

    def by_oiio() -> Picture:
        picture = read_by_oiio(reading, patched, frame)._replace(frames=len(directories.pages))
        if values.get(_EXTRA_SAMPLES) == _UNSPECIFIED:
            return picture.noting("its extra channel has no stated meaning, and is taken for alpha")
        return picture

    # Pillow's libtiff has more kinds of compression, but is right only for these samples.
    samples = values.get(_SAMPLE_FORMAT, _UNSIGNED), max(8, values.get(_BITS, 1))
    deep_grey = photometric == _BLACK_IS_ZERO and samples in ((_UNSIGNED, 16), (_FLOAT, 32))
    if samples == (_UNSIGNED, 8) or deep_grey:
        return either(by_oiio, lambda: read_by_pillow(data, frame))
    return by_oiio()
