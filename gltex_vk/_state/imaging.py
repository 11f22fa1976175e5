"""Colour tables, palettes, convolution filters, histogram and minmax."""

from dataclasses import dataclass

from .._spec import enums as gl
from .._spec.internal_formats import BASE_FORMATS, INTERNAL_FORMATS, InternalFormat
from .._transfer.operations import Table
from .._transfer.resources import Buffer


@dataclass(frozen=True)
class ColorArray:
    """A table, palette or filter. A separable filter holds its row and then its column."""

    requested: int = gl.GL_RGBA
    format: InternalFormat = INTERNAL_FORMATS[gl.GL_RGBA]
    width: int = 0
    height: int = 0
    buffer: Buffer | None = None

    def table(self, entries: int) -> Table:
        sampled = BASE_FORMATS[self.format.base].sampled
        channels = sum(1 << index for index, name in enumerate(sampled) if name != ".")
        return Table(self.buffer, self.format.sampled_layout(), entries, channels)


@dataclass(frozen=True)
class Statistic:
    """The definition of the histogram or of minmax."""

    requested: int = gl.GL_RGBA
    width: int = 0
    sink: bool = False

    @property
    def channels(self) -> str:
        return BASE_FORMATS[INTERNAL_FORMATS[self.requested].base].stored
