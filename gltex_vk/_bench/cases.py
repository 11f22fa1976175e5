"""What is measured."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .._spec import enums as gl
from .._spec.names import enum_name
from .._spec.pixel_formats import FORMATS, PACKED_FORMATS, TYPES, Kind

SIDE = 2048
TILE_SIDE = 16
OPERATIONS = ("none", "scale-bias", "table", "matrix", "convolution", "separable", "histogram")
ALL_SIDES = tuple(4 << power for power in range(11))  # what `--size all` stands for


class Case(NamedTuple):
    group: str
    format: int = gl.GL_RGBA
    type: int = gl.GL_UNSIGNED_BYTE
    internal: int = gl.GL_RGBA8
    width: int = SIDE
    height: int = SIDE
    pbo: bool = False
    interlace: bool = False  # sent as two fields
    alignment: int = 4
    operation: str = "none"
    tiles: int = 0  # if not 0, sent as so many small squares

    @property
    def baseline(self) -> "Case | None":
        """The case of gltex-vk's own with which this one takes turns, to give a ratio."""
        if self.interlace:
            return self._replace(interlace=False)
        return self._replace(width=1296, height=1296) if self.group == "size" else None

    @property
    def name(self) -> str:
        format, type, internal = (
            enum_name(value).removeprefix("GL_").removesuffix("_EXT") for value in self[1:4]
        )
        if TYPES[self.type].packed:
            type = type.split("_", 2)[2]
        size = f"{self.tiles} tiles" if self.tiles else f"{self.width}x{self.height}"
        flags = {
            "pbo": self.pbo,
            "interlaced": self.interlace,
            f"align{self.alignment}": self.alignment != 4,
            self.operation: self.operation != "none",
        }
        words = [f"{format}/{type}>{internal}", size, *(flag for flag, on in flags.items() if on)]
        return " ".join(words)


_BYTES, _565 = gl.GL_UNSIGNED_BYTE, (gl.GL_RGB, gl.GL_UNSIGNED_SHORT_5_6_5)
_BULK = (
    *((name, _BYTES) for name in (gl.GL_RGBA, gl.GL_BGRA, gl.GL_ABGR_EXT, gl.GL_RGB)),
    (gl.GL_LUMINANCE, _BYTES),
    (gl.GL_RGB, gl.GL_UNSIGNED_BYTE_3_3_2),
    _565,
    (gl.GL_RGBA, gl.GL_UNSIGNED_SHORT_4_4_4_4),
    (gl.GL_RGBA, gl.GL_UNSIGNED_SHORT_5_5_5_1),
    (gl.GL_RGBA, gl.GL_UNSIGNED_INT_8_8_8_8),
    (gl.GL_RGBA, gl.GL_UNSIGNED_INT_10_10_10_2),
    (gl.GL_LUMINANCE_ALPHA, gl.GL_UNSIGNED_SHORT),
    (gl.GL_RGBA, gl.GL_UNSIGNED_SHORT),
    (gl.GL_RGBA, gl.GL_FLOAT),
    (gl.GL_COLOR_INDEX, _BYTES),
)

STANDARD = (
    *(Case("bulk", *pair) for pair in _BULK),
    Case("bulk", operation="scale-bias"),
    Case("tiles", *_565, height=256, tiles=2000),
    Case("matching", pbo=True),
    Case("matching", gl.GL_RGBA, gl.GL_UNSIGNED_SHORT_5_5_5_1, gl.GL_RGB5_A1, pbo=True),
    Case("interlace", interlace=True),
    Case("interlace", *_565, interlace=True),
    Case("size", *_565, width=4096, height=4096),
    Case("pbo", *_565, pbo=True),
    *(Case("alignment", gl.GL_RGB, width=SIDE - 1, alignment=step) for step in (1, 8)),
    *(Case("internal", internal=name) for name in (gl.GL_RGB5_A1, gl.GL_LUMINANCE8, gl.GL_RGBA16F)),
    *(Case("operations", operation=name) for name in OPERATIONS[2:]),
)


class Everyday(NamedTuple):
    """A row of work at the sizes that programs use. `everyday.py` has its calls."""

    name: str
    group: str = "everyday"


WARM = tuple(
    Everyday(name)
    for name in (
        "mip-chains",
        "light-maps",
        "sub-images",
        "video-frames",
        "ramps",
        "copies",
        "readback",
    )
)
FIRST_USE = Everyday("first-use")
EVERYDAY = (*WARM, FIRST_USE)

# Formats whose texels the benchmark can check.
SWEPT_FORMATS = {
    name
    for name, row in FORMATS.items()
    if row.kind is not Kind.DEPTH
    and row.needs not in ("GL_EXT_cmyka", "GL_SGIX_ycrcb")
    and not row.pairing
}
SWEPT_TYPES = TYPES.keys() - {gl.GL_BITMAP}


def sweep(*axes: Iterable[object]) -> Iterator[Case]:
    """Each valid combination of format, type, internal format, size, and the rest of a case."""
    for format, type, internal, size, *rest in itertools.product(*axes):
        assert isinstance(size, Sequence)
        case = Case._make(("sweep", format, type, internal, *size, *rest, 0))
        packed = TYPES[case.type].packed
        if not packed or case.format in PACKED_FORMATS[len(packed)]:
            yield case
