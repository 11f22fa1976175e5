"""The indices of paletted textures.

They are only ever looked up, a whole mipmap chain at a time, so they wait in the service's memory
and go to the device with their palette. A level then costs no Vulkan image.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from ..._commands import mipmaps
from ..._commands.pixel_io import Load
from ..._spec.pixel_formats import Kind
from ..._state.textures import Level, Size, Texture
from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.layout import Encoding, Layout
from ..._transfer.resources import Image
from ..interface.protocol import Mipmapping
from .contexts import Context, follow_mipmapping


class Indices(Image):
    """Tight rows. An index may have spare high bits, which its layout leaves out."""

    def __init__(self, level: Level, data: bytearray | None = None) -> None:
        super().__init__(level.format.layout, *level.size)
        self.pixels = self.width * self.height * self.depth
        self.data = memoryview(data or bytearray(self.layout.row_bytes(self.pixels)))

    def rows(self, corner: Size = (0, 0, 0), row_step: int = 1) -> Memory:
        pitch = self.layout.row_bytes(self.width)
        x, y, z = corner
        offset = self.layout.row_bytes(x) + (y + z * self.height) * pitch
        return Memory(self.data, self.layout, offset, pitch * row_step, pitch * self.height)


def is_paletted(level: Level | None) -> bool:
    return level is not None and level.format.kind is Kind.INDEX


def needs_no_conversion(load: Load, layout: Layout) -> bool:
    source = load.source.layout
    plain = source.encoding == Encoding.UINT and source.swap == 1 and not load.path.operations
    return plain and source.bits == layout.bits


def write(context: Context, call: str, indices: Indices, corner: Size, load: Load) -> None:
    target = indices.rows(corner, load.row_step)
    transfer = load.transfer_to(target)
    if transfer is None:
        return
    if isinstance(load.source, Memory) and needs_no_conversion(load, indices.layout):
        size = transfer.width, transfer.height, transfer.depth
        context.conversions.flush()  # a waiting strip may hold the old indices
        target.as_array(*size)[...] = load.source.as_array(*size)
    else:
        context.conversions.run(call, transfer)


def _moved_to_device(context: Context, level: Level) -> Level:
    if not isinstance(level.image, Indices):
        return level
    image = context.driver.new_image(level)
    context.backend.run(Transfer(level.image.rows(), Texels(image, image.layout), *level.size))
    return replace(level, image=image)


def _moved_to_memory(context: Context, level: Level) -> Level:
    if level.image is None or isinstance(level.image, Indices) or not is_paletted(level):
        return level
    indices = Indices(level)
    context.backend.run(Transfer(Texels(level.image, indices.layout), indices.rows(), *level.size))
    return replace(level, image=indices)


@contextlib.contextmanager
def on_device(context: Context, texture: Texture, keys: list[tuple[int, int]]) -> Iterator[None]:
    """Meanwhile the texture has only these levels, as images, for the library's own commands.

    The levels that those add are kept afterwards.
    """
    context.conversions.flush()
    kept = texture.levels
    texture.levels = {key: _moved_to_device(context, kept[key]) for key in keys if key in kept}
    try:
        yield
        added = {key: level for key, level in texture.levels.items() if key not in keys}
        kept |= {key: _moved_to_memory(context, level) for key, level in added.items()}
    finally:
        texture.levels = kept


def after_change(
    context: Context, texture: Texture, key: tuple[int, int], mipmapping: Mipmapping
) -> None:
    if mipmapping.generate and key[1] == mipmapping.base_level:
        follow_mipmapping(texture, mipmapping)
        with on_device(context, texture, [key]):
            mipmaps.after_change(context.driver, texture, *key)
