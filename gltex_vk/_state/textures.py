"""Texture objects and units."""

from dataclasses import dataclass, field
from typing import Any

from .._spec import enums as gl
from .._spec.internal_formats import InternalFormat
from .._spec.parameters import MIN_FILTERS, TEXTURE_PARAMETERS, WRAP_PARAMETERS
from .._spec.targets import Target
from .._transfer.resources import Image
from .imaging import ColorArray

Size = tuple[int, int, int]
# (level of detail, weight) points of the detail and sharpen functions.
Function = tuple[tuple[float, float], ...]
_DEFAULT_FUNCTION: Function = ((0.0, 0.0), (-4.0, 1.0))


@dataclass(frozen=True)
class Level:
    """One image of a texture. Each has storage of its own, so levels need not agree."""

    size: Size  # with borders
    borders: Size
    requested: int
    format: InternalFormat
    image: Image | None = None  # None if empty or a proxy
    had_pixels: bool = False

    @property
    def interior(self) -> Size:
        (width, height, depth), (x, y, z) = self.size, self.borders
        return width - 2 * x, height - 2 * y, depth - 2 * z

    def reduced(self, axes: int) -> "Level | None":
        """The next mipmap level, without storage, or None at the end of the chain."""
        interior = self.interior
        if max(interior[:axes]) <= 1:
            return None
        width, height, depth = (
            max(length // 2, 1) + 2 * border if axis < axes else length
            for axis, (length, border) in enumerate(zip(interior, self.borders, strict=True))
        )
        return Level((width, height, depth), self.borders, self.requested, self.format)

    def matches(self, other: "Level | None") -> bool:
        return other is not None and (
            (self.size, self.borders, self.requested)
            == (other.size, other.borders, other.requested)
        )


class Texture:
    def __init__(self, name: int, target: Target) -> None:
        self.name = name
        self.target = target
        self.levels: dict[tuple[int, int], Level] = {}  # by face and level
        self.immutable_levels = 0
        self.palette = ColorArray()
        self.parameters: dict[int, Any] = {
            pname: parameter.default for pname, parameter in TEXTURE_PARAMETERS.items()
        }
        # Kept with the parameters because GL_TEXTURE_BIT saves them alike.
        self.parameters[gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS] = _DEFAULT_FUNCTION
        self.parameters[gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS] = _DEFAULT_FUNCTION
        if target.enum == gl.GL_TEXTURE_RECTANGLE:
            self.parameters[gl.GL_TEXTURE_MIN_FILTER] = gl.GL_LINEAR
            self.parameters |= dict.fromkeys(WRAP_PARAMETERS, gl.GL_CLAMP_TO_EDGE)

    def level_range(self) -> tuple[int, int]:
        """The base and maximum levels, which immutable storage confines (GL 4.2 §3.9.16)."""
        base: int = self.parameters[gl.GL_TEXTURE_BASE_LEVEL]
        top: int = self.parameters[gl.GL_TEXTURE_MAX_LEVEL]
        if self.immutable_levels:
            base = min(base, self.immutable_levels - 1)
            top = min(max(top, base), self.immutable_levels - 1)
        return base, top

    def chain(self) -> tuple[list[list[Level]], bool]:
        """The consistent levels from the base up, by level and face, and whether that is all."""
        number, top = self.level_range()
        expected = self.levels.get((0, number))
        if expected is None or min(expected.interior) < 1:
            return [], False
        chain: list[list[Level]] = []
        while expected is not None and (number <= top or not chain):
            faces = [self.levels.get((face, number)) for face in range(self.target.face_count)]
            if not all(map(expected.matches, faces)):
                return chain, False
            chain.append([level for level in faces if level])
            expected = expected.reduced(self.target.axes) if self.target.mipmapped else None
            number += 1
        return chain, number - 1 <= top

    def sampled_chain(self) -> list[list[Level]]:
        """What sampling may read. Empty if the texture is incomplete (GL 2.1 §3.8.10)."""
        chain, whole = self.chain()
        needs_mipmaps = MIN_FILTERS[self.parameters[gl.GL_TEXTURE_MIN_FILTER]][1] is not None
        return [] if needs_mipmaps and not whole else chain


@dataclass
class Unit:
    bindings: dict[int, Texture]
    enabled: set[int] = field(default_factory=set)
    tables: dict[int, ColorArray] = field(default_factory=dict)
