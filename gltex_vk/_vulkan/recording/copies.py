"""Transfer commands, for pixels whose bits do not change."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ..._transfer.description import Memory, Texels
from ..._transfer.uploader import Corner
from ..core.api import ffi, fn, vk
from ..core.device import Counters
from ..storage.handles import DeviceBuffer, DeviceImage
from .barriers import TRANSFER_SOURCE, TRANSFER_TARGET
from .batches import Batches

_COLOR = vk.VK_IMAGE_ASPECT_COLOR_BIT
# VkBufferImageCopy as 14 words, so that numpy can make a region for each interlaced row.
_OFFSET_LOW, _OFFSET_HIGH, _Y, _HEIGHT = 0, 1, 9, 12

_IMAGE_REGIONS = ffi.typeof("VkBufferImageCopy[]")

Region = tuple[int, ...]
Box = tuple[Corner, Corner, tuple[int, int, int]]  # in the source, in the target, and the size


def can_copy_rows(memory: Memory, width: int, height: int, depth: int) -> bool:
    """Whether VkBufferImageCopy can describe these rows."""
    pitch, texel_bytes = memory.row_pitch, memory.layout.bits // 8
    if memory.offset % texel_bytes:
        return False
    if height == depth == 1:
        return True
    return (
        pitch % texel_bytes == 0
        and pitch >= width * texel_bytes
        and (depth == 1 or memory.image_pitch >= height * pitch)
        and (depth == 1 or memory.image_pitch % pitch == 0)
    )


def image_region(memory: Memory, texels: Texels, width: int, height: int, depth: int) -> Region:
    row_length = memory.row_pitch * 8 // memory.layout.bits if height * depth > 1 else 0
    image_height = memory.image_pitch // memory.row_pitch if depth > 1 else 0
    return (
        *(memory.offset & 0xFFFFFFFF, memory.offset >> 32, row_length, image_height),
        *(_COLOR, 0, texels.z, depth),
        *(texels.x, texels.y, 0),
        *(width, height, 1),
    )


def row_regions(region: Region, row_pitch: int, row_step: int) -> NDArray[np.uint32]:
    """One region for each row, which is how a copy skips rows."""
    rows = np.arange(region[_HEIGHT], dtype=np.uint64)
    regions = np.empty((len(rows), len(region)), np.uint32)
    regions[:] = region
    first = region[_OFFSET_LOW] | region[_OFFSET_HIGH] << 32
    regions.view(np.uint64)[:, 0] = first + rows * (row_pitch if len(rows) > 1 else 0)
    regions[:, _Y] = region[_Y] + rows * row_step
    regions[:, _HEIGHT] = 1
    return regions


def _pointer(kind: str, regions: NDArray[Any]) -> Any:
    return ffi.from_buffer(f"{kind}[]", regions)


class Copies:
    def __init__(self, batches: Batches, counters: Counters) -> None:
        self._batches = batches
        self._counters = counters

    def _record(
        self, source: DeviceBuffer | DeviceImage, target: DeviceBuffer | DeviceImage
    ) -> Any:
        commands = self._batches.record((source,), (target,), copying=True)
        self._counters.copies += 1
        return commands

    def to_image(
        self,
        buffer: DeviceBuffer,
        image: DeviceImage,
        regions: Sequence[Region] | NDArray[np.uint32],
    ) -> None:
        table = _pointer("VkBufferImageCopy", np.asarray(regions, np.uint32))
        fn.vkCmdCopyBufferToImage(
            self._record(buffer, image),
            buffer.handle,
            image.handle,
            TRANSFER_TARGET,
            len(regions),
            table,
        )

    def to_images(self, copies: Sequence[tuple[DeviceBuffer, DeviceImage, bytes]]) -> None:
        """Each has its regions as VkBufferImageCopy. No two regions may overlap."""
        buffers, images, _ = zip(*copies, strict=True)
        commands = self._batches.record(tuple(set(buffers)), images, copying=True)
        for buffer, image, regions in copies:
            table = ffi.from_buffer(_IMAGE_REGIONS, regions)
            fn.vkCmdCopyBufferToImage(
                commands, buffer.handle, image.handle, TRANSFER_TARGET, len(table), table
            )
        self._counters.copies += len(copies)

    def to_buffer(self, image: DeviceImage, buffer: DeviceBuffer, region: Region) -> None:
        table = _pointer("VkBufferImageCopy", np.array(region, np.uint32))
        fn.vkCmdCopyImageToBuffer(
            self._record(image, buffer), image.handle, TRANSFER_SOURCE, buffer.handle, 1, table
        )

    def between_images(
        self, source: DeviceImage, target: DeviceImage, boxes: Sequence[Box]
    ) -> None:
        regions = [
            (
                *((_COLOR, 0, from_z, depth), (from_x, from_y, 0)),
                *((_COLOR, 0, z, depth), (x, y, 0)),
                (width, height, 1),
            )
            for (from_x, from_y, from_z), (x, y, z), (width, height, depth) in boxes
        ]
        fn.vkCmdCopyImage(
            self._record(source, target),
            source.handle,
            TRANSFER_SOURCE,
            target.handle,
            TRANSFER_TARGET,
            len(regions),
            regions,
        )

    def between_buffers(
        self,
        source: DeviceBuffer,
        target: DeviceBuffer,
        regions: Sequence[tuple[int, int, int]] | NDArray[np.uint64],
    ) -> None:
        """A region is a source offset, a target offset and a size."""
        table = _pointer("VkBufferCopy", np.ascontiguousarray(regions, np.uint64))
        fn.vkCmdCopyBuffer(
            self._record(source, target), source.handle, target.handle, len(regions), table
        )

    def zero(self, buffer: DeviceBuffer) -> None:
        commands = self._batches.record(writes=(buffer,))
        fn.vkCmdFillBuffer(commands, buffer.handle, 0, (buffer.size + 4) & ~3, 0)

    def rows(self, source: Memory, target: Memory, width: int, height: int, depth: int) -> None:
        """Copy pixels between buffers, leaving the bytes between the target's rows alone."""
        z, y = np.divmod(np.arange(height * depth, dtype=np.uint64), height)
        regions = np.empty((len(y), 3), np.uint64)
        for column, side in enumerate((source, target)):
            regions[:, column] = side.offset + y * (side.row_pitch if height > 1 else 0)
            regions[:, column] += z * (side.image_pitch if depth > 1 else 0)
        regions[:, 2] = row_bytes = target.layout.row_bytes(width)
        steps = np.diff(regions[:, :2].astype(np.int64), axis=0)
        if (steps == row_bytes).all():
            regions[0, 2] *= len(y)
            groups = [regions[:1]]
        elif (steps[:, 1] >= row_bytes).all():
            groups = [regions]
        else:  # a short PACK_ROW_LENGTH overlaps rows, which one command may not do
            groups = np.split(regions, len(y))
        for group in groups:
            self.between_buffers(
                cast(DeviceBuffer, source.store), cast(DeviceBuffer, target.store), group
            )
