"""What copies and glReadPixels read from."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .._spec import enums as gl
from .._spec.pixel_formats import Kind
from .._transfer.description import Texels
from .textures import Level, Texture

COLOR_ATTACHMENTS = range(gl.GL_COLOR_ATTACHMENT0, gl.GL_COLOR_ATTACHMENT0 + 8)
# The window is double-buffered and not stereo.
WINDOW_BUFFERS = {
    gl.GL_FRONT: gl.GL_FRONT,
    gl.GL_FRONT_LEFT: gl.GL_FRONT,
    gl.GL_LEFT: gl.GL_FRONT,
    gl.GL_BACK: gl.GL_BACK,
    gl.GL_BACK_LEFT: gl.GL_BACK,
}


class Surface(NamedTuple):
    """A two-dimensional part of a level, without its border."""

    level: Level
    layer: int = 0
    single_row: bool = False  # the layers of a 1D array are its rows

    def texels(self, x: int, y: int, width: int, height: int, row_step: int) -> Texels:
        level = self.level
        assert level.image is not None
        left, bottom, z = level.borders
        columns, rows, _ = level.interior
        if self.single_row:
            bottom, rows = self.layer, 1
        else:
            z += self.layer
        # Anything further out reads the same, and this keeps coordinates within 32 bits.
        x, y = min(max(x, -width), columns), min(max(y, -height * row_step), rows)
        readable = (left, bottom, left + columns, bottom + rows)
        return Texels(level.image, level.format.layout, left + x, bottom + y, z, row_step, readable)


class Attachment(NamedTuple):
    texture: Texture
    face: int
    level: int
    layer: int

    def surface(self, kind: Kind) -> Surface | None:
        """None if the attachment is incomplete."""
        level = self.texture.levels.get((self.face, self.level))
        if level is None or level.format.kind is not kind:
            return None
        width, height, depth = level.interior
        single_row = self.texture.target.enum == gl.GL_TEXTURE_1D_ARRAY
        if width < 1 or height < 1 or self.layer >= (height if single_row else depth):
            return None
        return Surface(level, self.layer, single_row)


@dataclass(eq=False)
class Framebuffer:
    name: int
    read_buffer: int = gl.GL_COLOR_ATTACHMENT0
    attachments: dict[int, Attachment] = field(default_factory=dict)

    def surface(self, point: int) -> Surface | None:
        kind = Kind.DEPTH if point == gl.GL_DEPTH_ATTACHMENT else Kind.COLOR
        return self.attachments[point].surface(kind) if point in self.attachments else None

    def status(self) -> int:
        if self.name and not self.attachments:
            return gl.GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
        if not all(map(self.surface, self.attachments)):
            return gl.GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT
        return gl.GL_FRAMEBUFFER_COMPLETE
