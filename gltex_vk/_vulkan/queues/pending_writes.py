"""One queue for the small uploads from client memory, to any images and in any formats.

A write is staged at once and recorded only when some other command needs it to have happened. One
that a later write covers is dropped. The rest are converted together, whatever their shapes, as
one strip of pixels for each format. Then they are copied to their places, in waves.

    staging  |aaaa|bb|cccccc|  -- one dispatch -->  scratch  |AAAA|BB|CCCCCC|  -- copies -->  images
"""

import struct
from collections import defaultdict
from typing import NamedTuple, cast
from weakref import WeakValueDictionary

import numpy as np

from ..._transfer.description import Memory, Transfer
from ..._transfer.layout import Layout
from ..._transfer.operations import Operations
from ..._transfer.resources import Image
from ..._transfer.uploader import MAX_PIXELS, Place, Uploader
from ..core.api import vk
from ..kernels import general_kernel
from ..kernels.dispatcher import TILE_BYTES, Dispatcher
from ..kernels.operands import Operands
from ..kernels.variants import Job, looks_up_texels, same_bits, stages_of
from ..pieces import COLUMN_STEP, STRIP_WIDTH
from ..recording.batches import Batches
from ..recording.copies import Copies
from ..storage.handles import DeviceBuffer, DeviceImage
from ..storage.resources import Resources
from .waves import in_waves

_MAX_WRITES = 1024
_MAX_SCATTERED_PIXELS = 64 * 64  # of a write that a shader must store texel by texel
_TILE_SHIFT = 6  # tiles of up to 64 texels a side count as one shape
_REGION = struct.Struct("Q12I")  # VkBufferImageCopy
_COLOR = vk.VK_IMAGE_ASPECT_COLOR_BIT


class _Format(Uploader):
    """One conversion: a source layout, a target layout, and the operations between them."""

    def __init__(self, queue: "PendingWrites", job: Job, operations: Operations | None) -> None:
        assert job.target is not None
        self.job, self.operations, self.target = job, operations, job.target
        self.pixel_bytes, self.texel_bytes = job.source.bits // 8, job.target.bits // 8
        self.encoding = (job.target, job.clamp) if looks_up_texels(job) else None
        self.converts = bool(operations) or not same_bits(job.source, job.target, job.clamp)
        self.general_pixels = 0  # how many more the general kernel is to convert
        self._queue = queue

    def write(self, image: Image, place: Place, data: memoryview, pitch: int) -> str | None:
        return self._queue.add(self, cast(DeviceImage, image), place, data, pitch)


class _Write(NamedTuple):
    offset: int  # in the staging block
    pixels: int  # with padding
    format: _Format


# An image, and the buffer to copy from or else the format to store by.
_Groups = dict[tuple[DeviceImage, DeviceBuffer | _Format], list[tuple[Place, _Write]]]


class PendingWrites:
    def __init__(
        self,
        resources: Resources,
        batches: Batches,
        copies: Copies,
        dispatcher: Dispatcher,
        general: general_kernel.GeneralKernel,
        operands: Operands,
        scratch: DeviceBuffer,
        *,
        software: bool,
    ) -> None:
        self._resources, self._batches, self._copies = resources, batches, copies
        self._dispatcher, self._operands, self._scratch = dispatcher, operands, scratch
        self._general, self._software = general, software
        self._images: dict[DeviceImage, dict[Place, _Write]] = {}
        self._formats: WeakValueDictionary[object, _Format] = WeakValueDictionary()
        self._counted: list[_Format] = []  # kept alive, so that `general_pixels` is not reset
        self._staging = scratch  # a placeholder, until a write names its staging block
        self._count = self._scratch_bytes = 0
        self._recorder = self._record

    def uploader(
        self, source: Layout, target: Layout, operations: Operations | None, clamp: bool
    ) -> Uploader | None:
        """None if a pixel depends on its neighbours, or on more than its bytes and the operands."""
        if source.bits < 8 or source.paired or source.straddles:
            return None
        if operations and (operations.convolution or operations.tally or operations.palette):
            return None
        job = Job(source, 16, target, None, stages_of(operations), clamp)
        # Writes join a strip only if they share this object, so equal conversions get the same one.
        format = self._formats.get((job, id(operations)))
        if format is None:
            format = _Format(self, job, operations)
            if format.converts:
                self._prepare(format)
            self._formats[job, id(operations)] = format
        return format

    def _prepare(self, format: _Format) -> None:
        """Build the pipeline now: that may fail, and a failed call must change nothing."""
        allowance = general_kernel.PIXELS_BEFORE_SPECIALISING
        if allowance and self._general.prepare_for(format.job):
            format.general_pixels = allowance
            self._counted.append(format)
        else:
            self._dispatcher.kernels.get(format.job)

    def add(
        self, format: _Format, image: DeviceImage, place: Place, data: memoryview, pitch: int
    ) -> str | None:
        _, _, _, width, height, row_step = place
        pixels, row_bytes = width * height, width * format.pixel_bytes
        size, is_scattered = row_bytes * height, row_step > 1 or image.widened
        if pixels > (_MAX_SCATTERED_PIXELS if is_scattered else MAX_PIXELS):
            return None
        padded, batches = -(-pixels // COLUMN_STEP) * COLUMN_STEP, self._batches
        scratch_bytes = (padded + STRIP_WIDTH) * format.texel_bytes if format.converts else 0
        if size > self._resources.reach or scratch_bytes > self._scratch.size:
            return None
        if format.general_pixels:
            if format.general_pixels <= padded:
                self._dispatcher.kernels.get(format.job)
            format.general_pixels = max(format.general_pixels - padded, 0)
        if format.operations:
            self._operands.load(format.operations, format.encoding)
        if self._count == _MAX_WRITES:
            batches.submit()  # so that the device works while the next ones are gathered
        if batches.deferred is not self._recorder or (
            self._scratch_bytes + scratch_bytes > self._scratch.size
        ):
            batches.record_deferred()
        staging, offset = batches.stage(padded * format.pixel_bytes, TILE_BYTES)
        ring = cast(memoryview, staging.mapped)
        if pitch == row_bytes or height == 1:
            ring[offset : offset + size] = data[:size]
        else:
            rows = np.ndarray((height, row_bytes), np.uint8, data, 0, (pitch, 1))
            ring[offset : offset + size] = rows.tobytes()

        writes = self._images.get(image)
        is_whole = pixels == image.width * image.height * image.depth
        if writes is None or is_whole:
            writes = self._images[image] = {}
        if is_whole:
            image.needs_clearing = False
        writes.pop(place, None)
        writes[place] = _Write(offset, padded, format)
        image.writes += 1
        self._staging, batches.deferred = staging, self._recorder
        self._count += 1
        self._scratch_bytes += scratch_bytes
        return "compute" if format.converts or is_scattered else "copy"

    def _record(self) -> None:
        images, self._images, self._count, self._scratch_bytes = self._images, {}, 0, 0
        waves: list[_Groups] = []
        for image, writes in images.items():
            for number, places in enumerate(in_waves(writes)):
                if number == len(waves):
                    waves.append(defaultdict(list))
                for place in places:
                    write = writes[place]
                    way = self._way(image, write.format, place[5], len(places))
                    waves[number][image, way].append((place, write))
        landed = self._convert(
            [
                write
                for groups in waves
                for (_, way), group in groups.items()
                if way is self._scratch
                for _, write in group
            ]
        )
        for groups in waves:
            self._place(groups, landed)

    def _way(
        self, image: DeviceImage, format: _Format, row_step: int, count: int
    ) -> DeviceBuffer | _Format:
        """The buffer that a write is copied from, or its format if a shader is to store it.

        `count` writes share the wave. A GPU's driver may blit each region of a copy, so there many
        are better stored by one dispatch. A software device pays more for the dispatch.
        """
        if row_step > 1 or image.widened or (format.converts and count > 1 and not self._software):
            return format
        return self._scratch if format.converts else self._staging

    def _convert(self, writes: list[_Write]) -> dict[int, int]:
        """Into the scratch buffer. Returns where each write has landed, by where it was staged."""
        landed: dict[int, int] = {}
        strips: list[list[_Write]] = []
        end = -1
        for write in sorted(writes):
            if write.offset != end or write.format is not strips[-1][0].format:
                strips.append([])
            strips[-1].append(write)
            end = write.offset + write.pixels * write.format.pixel_bytes
        target = 0
        for strip in strips:
            start, _, format = strip[0]
            pixels = 0
            for write in strip:
                landed[write.offset] = target + pixels * format.texel_bytes
                pixels += write.pixels
            target = self._convert_strip(format, start, target, -(-pixels // STRIP_WIDTH))
        return landed

    def _convert_strip(self, format: _Format, start: int, target: int, rows: int) -> int:
        """Returns where the converted rows end."""
        source_pitch, pitch = STRIP_WIDTH * format.pixel_bytes, STRIP_WIDTH * format.texel_bytes
        step = self._resources.reach // max(source_pitch, pitch)
        for row in range(0, rows, step):
            source = Memory(
                self._staging, format.job.source, start + row * source_pitch, source_pitch
            )
            landing = Memory(self._scratch, format.target, target + row * pitch, pitch)
            height = min(step, rows - row)
            if format.general_pixels:
                self._general.convert(source, landing, STRIP_WIDTH * height)
            else:
                piece = Transfer(source, landing, STRIP_WIDTH, height)
                self._dispatcher.convert(piece, self._dispatcher.kernels.get(format.job))
        return target + rows * pitch

    def _place(self, groups: _Groups, landed: dict[int, int]) -> None:
        copies = []
        for (image, way), group in groups.items():
            if isinstance(way, _Format):
                self._store(image, way, group)
                continue
            regions = [
                _REGION.pack(
                    landed.get(write[0], write[0]), 0, 0, _COLOR, 0, z, 1, x, y, 0, w, h, 1
                )
                for (x, y, z, w, h, _), write in group
            ]
            copies.append((way, image, b"".join(regions)))
        if copies:
            self._copies.to_images(copies)

    def _store(
        self, image: DeviceImage, format: _Format, group: list[tuple[Place, _Write]]
    ) -> None:
        """Convert from the staging block straight into the image, with each write as a tile."""
        job = format.job._replace(source_alignment=1, target_format=image.qualifier, tiles=True)
        pipeline, step = self._dispatcher.kernels.get(job), self._resources.section_step
        tiles = defaultdict(list)
        for (x, y, z, width, height, row_step), write in group:
            section, address = divmod(write.offset, step)
            pitch = width * format.pixel_bytes
            # A dispatch gives every tile the largest width and height, so unlike shapes go apart.
            shape = (width - 1) >> _TILE_SHIFT, (height - 1) >> _TILE_SHIFT
            tile = address, pitch, width, height, x, y, z, row_step
            tiles[section, shape[0].bit_length(), shape[1].bit_length()].append(tile)
        for (section, _, _), table in tiles.items():
            descriptors, _ = self._resources.section(self._staging, section * step)
            self._dispatcher.convert_tiles(self._staging, descriptors, image, pipeline, table)
