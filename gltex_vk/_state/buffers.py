"""Pixel buffer objects."""

from dataclasses import dataclass
from typing import NamedTuple

from .._spec import enums as gl
from .._transfer.resources import Buffer


class Mapping(NamedTuple):
    offset: int
    length: int
    access: int  # GL_MAP_*_BIT
    address: int


@dataclass(eq=False)
class BufferObject:
    name: int
    size: int = 0
    usage: int = gl.GL_STATIC_DRAW
    store: Buffer | None = None
    mapping: Mapping | None = None
    last_access: int = gl.GL_MAP_READ_BIT | gl.GL_MAP_WRITE_BIT  # for GL_BUFFER_ACCESS
    pages: memoryview | None = None  # what mappings point into
