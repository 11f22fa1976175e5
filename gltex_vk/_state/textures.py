"""Texture objects and units."""

from dataclasses import dataclass, field
from typing import Any

from .._spec import enums as gl
from .._spec.internal_formats import InternalFormat
from .._spec.parameters import (
    CLIPMAP_FILTERS,
    ENVIRONMENT_PARAMETERS,
    FILTER4_SIZE,
    MAX_CLIPMAP_DEPTH,
    MAX_CLIPMAP_VIRTUAL_DEPTH,
    MIN_FILTERS,
    TEXTURE_PARAMETERS,
    WRAP_PARAMETERS,
)
from .._spec.targets import Target
from .._transfer.resources import Image
from .._transfer.sampling import Levels
from .imaging import ColorArray

Size = tuple[int, int, int]
# (level of detail, weight) points of the detail and sharpen functions.
Function = tuple[tuple[float, float], ...]
_DEFAULT_FUNCTION: Function = ((0.0, 0.0), (-4.0, 1.0))
# SGIS_texture_filter4 leaves the default open. This is the Catmull-Rom spline, which interpolates.
_DEFAULT_FILTER4 = tuple(
    (1.5 * x - 2.5) * x * x + 1 if x < 1 else ((2.5 - 0.5 * x) * x - 4) * x + 2
    for x in (2 * index / (FILTER4_SIZE - 1) for index in range(FILTER4_SIZE))
)
_DEFAULT_PARAMETERS: dict[int, Any] = {
    **{pname: parameter.default for pname, parameter in TEXTURE_PARAMETERS.items()},
    # Kept with the parameters because GL_TEXTURE_BIT saves them alike.
    gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS: _DEFAULT_FUNCTION,
    gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS: _DEFAULT_FUNCTION,
    gl.GL_FILTER4_SGIS: _DEFAULT_FILTER4,
}
_DEFAULT_ENVIRONMENT = {pname: row.default for pname, row in ENVIRONMENT_PARAMETERS.items()}


@dataclass(frozen=True)
class Level:
    """One image of a texture. Each has storage of its own, so levels need not agree."""

    size: Size  # with borders
    borders: Size
    requested: int
    format: InternalFormat
    image: Image | None = None  # None if empty or a proxy
    had_pixels: bool = False
    extent: int = 1  # the fourth size of a 4D texture, with borders
    extent_border: int = 0

    @property
    def image_size(self) -> Size:
        """The volumes of a 4D texture lie one behind the other."""
        width, height, depth = self.size
        return width, height, depth * self.extent

    @property
    def axes(self) -> list[tuple[int, int]]:
        """The length with borders, and the border, along each of four axes."""
        return [*zip(self.size, self.borders, strict=True), (self.extent, self.extent_border)]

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
            (self.size, self.borders, self.requested, self.extent)
            == (other.size, other.borders, other.requested, other.extent)
        )


class Texture:
    def __init__(self, name: int, target: Target) -> None:
        self.name = name
        self.target = target
        self.levels: dict[tuple[int, int], Level] = {}  # by face and level
        self.immutable_levels = 0
        self.palette = ColorArray()
        self.parameters = dict(_DEFAULT_PARAMETERS)
        if target.enum == gl.GL_TEXTURE_RECTANGLE:
            self.parameters[gl.GL_TEXTURE_MIN_FILTER] = gl.GL_LINEAR
            self.parameters |= dict.fromkeys(WRAP_PARAMETERS, gl.GL_CLAMP_TO_EDGE)

    @property
    def is_clipmap(self) -> bool:
        is_2d = self.target.enum == gl.GL_TEXTURE_2D
        return is_2d and self.parameters[gl.GL_TEXTURE_MIN_FILTER] in CLIPMAP_FILTERS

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
        if expected is None or any(length <= 2 * border for length, border in expected.axes):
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

    def _clipmap_chain(self) -> list[list[Level]]:
        """From level 0: some of one size, and then a whole pyramid (SGIX_clipmap)."""
        expected = self.levels.get((0, 0))
        if not expected or expected.borders[0] or any(n.bit_count() != 1 for n in expected.size):
            return []
        chain: list[list[Level]] = []
        while expected and expected.matches(level := self.levels.get((0, len(chain)))) and level:
            chain.append([level])
            repeats = level.matches(chain[0][0]) and level.matches(self.levels.get((0, len(chain))))
            expected = level if repeats and max(level.size) > 1 else level.reduced(2)
        is_virtual = self.parameters[gl.GL_TEXTURE_CLIPMAP_VIRTUAL_DEPTH_SGIX][2]
        most = MAX_CLIPMAP_VIRTUAL_DEPTH if is_virtual else MAX_CLIPMAP_DEPTH
        return chain if expected is None and len(chain) <= most else []

    def sampled_chain(self) -> list[list[Level]]:
        """What sampling may read. Empty if the texture is incomplete (GL 2.1 §3.8.10)."""
        if self.is_clipmap:
            return self._clipmap_chain()
        chain, whole = self.chain()
        levels = MIN_FILTERS[self.parameters[gl.GL_TEXTURE_MIN_FILTER]].levels
        return chain if whole or levels is Levels.BASE else []


@dataclass
class Unit:
    bindings: dict[int, Texture]
    enabled: set[int] = field(default_factory=set)
    tables: dict[int, ColorArray] = field(default_factory=dict)
    environment: dict[int, Any] = field(default_factory=_DEFAULT_ENVIRONMENT.copy)
