"""Carrying out a transfer: staging it, splitting it, and choosing a copy or a shader."""

from dataclasses import replace
from typing import cast

from .._transfer.description import Memory, Texels, Transfer
from .._transfer.layout import RGBA32F
from .._transfer.operations import Operations
from .batches import STAGING_BLOCK_BYTES, Batches
from .borrowing import Borrowing
from .copies import Copies, can_copy_rows, image_region, row_regions
from .device import Device
from .dispatcher import Dispatcher, job_for
from .host import HostAccess
from .kernels import Kernels, looks_up_texels, same_bits
from .memory import Usage
from .operands import Operands
from .pieces import COLUMN_STEP, Budget, landing_rows, split
from .pipelines import Pipeline, Pipelines
from .resources import DeviceBuffer, DeviceImage, Resources
from .tiles import MAX_TILE_SIZE, TileMerger

# Each dispatch on a software device wakes its threads, so there its pieces are larger.
_SOFTWARE_SCRATCH_BYTES = 16 << 20


def _rows_in_place(transfer: Transfer) -> Memory | None:
    """The target as rows of its image's own buffer, if whole runs of pixels fit it exactly."""
    target = cast(Texels, transfer.target)
    rows = cast(DeviceImage, target.image).rows
    if rows is None or (target.x | transfer.width) % COLUMN_STEP:
        return None
    return rows.moved(target.x, target.y, 0)._replace(row_pitch=rows.row_pitch * target.row_step)


class Transfers:
    def __init__(
        self, device: Device, resources: Resources, batches: Batches, pipelines: Pipelines
    ) -> None:
        self._resources = resources
        self._batches = batches
        self.copies = Copies(batches, device.counters)
        self.host = HostAccess(resources, batches, self.copies)
        self.operands = Operands(resources, self.host, self.run)
        self._kernels = Kernels(pipelines, device)
        self._software = device.software
        self._dispatcher = Dispatcher(resources, batches, pipelines, self._kernels, self.operands)
        self.tiles = TileMerger(resources, batches, self.copies, self.host, self._dispatcher)
        self._borrowing = Borrowing(device, batches)
        self.piece_bytes = min(STAGING_BLOCK_BYTES, resources.reach)
        # Packed pixels land in padded rows first: here for a buffer, there for the client.
        scratch_bytes = _SOFTWARE_SCRATCH_BYTES if device.software else STAGING_BLOCK_BYTES
        self._scratch = resources.buffer(min(scratch_bytes, resources.reach), Usage.DEVICE)
        self._readback = resources.buffer(self.piece_bytes, Usage.SHARED)
        device.counters.staging_bytes += self._scratch.size + self._readback.size

    def run(self, transfer: Transfer) -> str:
        """Queue a transfer, and name the path it takes. One into client memory is waited for."""
        source, target, width, height, depth, operations, _ = transfer
        if operations and operations.convolution:
            return self._convolve(transfer, operations)
        if isinstance(target, Texels):
            if isinstance(source, Texels):
                if source.image is target.image:
                    return self._run_within_image(transfer, source)
            elif depth == 1 and width <= MAX_TILE_SIZE and height <= MAX_TILE_SIZE:
                return self._run_as_tile(transfer, source, target)
            elif self._borrowing.suits(transfer):
                with self._borrowing.borrowed(transfer) as in_place:
                    return self._run_in_pieces(in_place)
        return self._run_in_pieces(transfer)

    def _prepare(self, transfer: Transfer, *, packed: bool = False) -> Pipeline | None:
        """Do all that can fail before any texel changes. Returns no pipeline for a copy."""
        if transfer.operations is None and self._can_copy(transfer):
            return None
        job = job_for(transfer)
        pipeline = self._kernels.get(job._replace(target_format=None) if packed else job)
        if transfer.operations:
            encoding = (job.target, job.clamp) if job.target and looks_up_texels(job) else None
            self.operands.load(transfer.operations, encoding)
        return pipeline

    def _can_copy(self, transfer: Transfer) -> bool:
        source, target, width, height, depth, _, clamp = transfer
        if target is None or not same_bits(source.layout, target.layout, clamp):
            return False
        for side in (source, target):
            if isinstance(side, Texels) and cast(DeviceImage, side.image).widened:
                return False
        if isinstance(source, Memory):
            return isinstance(target, Texels) and (
                isinstance(source.store, memoryview) or can_copy_rows(source, width, height, depth)
            )
        left, bottom, right, top = source.bounds()
        inside = left <= source.x <= right - width and bottom <= source.y <= top - height
        return (
            inside and source.row_step == 1 and (isinstance(target, Memory) or target.row_step == 1)
        )

    def _run_as_tile(self, transfer: Transfer, source: Memory, target: Texels) -> str:
        span = source.span(transfer.width, transfer.height, 1)
        if (
            source.layout.bits == 1
            or (transfer.operations and transfer.operations.tally)
            or (span > self._resources.reach and not isinstance(source.store, memoryview))
        ):
            return self._run_in_pieces(transfer)
        pipeline = self._prepare(transfer)
        if pipeline is None and target.row_step != 1:
            return self._run_in_pieces(transfer)
        self._skip_needless_clear(transfer, target)
        self.tiles.add(transfer, source, target, pipeline)
        self._batches.account(4 * transfer.width * transfer.height)
        return "compute" if pipeline else "copy"

    def _packs_first(self, transfer: Transfer) -> bool:
        """On a software device, packing into a buffer and copying beats storing texel by texel."""
        return (
            self._software
            and isinstance(transfer.target, Texels)
            and not cast(DeviceImage, transfer.target.image).widened
            and transfer.width > MAX_TILE_SIZE
        )

    def _run_in_pieces(self, transfer: Transfer) -> str:
        packed = self._packs_first(transfer)
        pipeline = self._prepare(transfer, packed=packed)
        packed = packed and pipeline is not None
        if isinstance(transfer.target, Texels):
            self._skip_needless_clear(transfer, transfer.target)
        owner = None
        if packed and (rows := _rows_in_place(transfer)):
            owner = cast(DeviceImage, cast(Texels, transfer.target).image)
            transfer = transfer._replace(target=rows)
        for piece in split(transfer, self._budgets(transfer, packed, in_place=owner is not None)):
            source, target, width, height, depth, _, _ = piece
            if isinstance(source, Memory) and isinstance(source.store, memoryview):
                piece = piece._replace(source=self.host.stage_rows(source, width, height, depth, 0))
            if owner and pipeline:
                self._dispatcher.convert(piece, pipeline, owner)
            elif isinstance(target, Memory):
                self._pack(piece, target, pipeline)
            elif pipeline is None:
                self._copy_to_image(piece)
            elif packed and target:
                landing = landing_rows(self._scratch, target.layout, width, height)
                self._dispatcher.convert(piece._replace(target=landing), pipeline)
                self._copy_to_image(piece._replace(source=landing))
            else:
                self._dispatcher.convert(piece, pipeline)
            self._batches.account(4 * width * height * depth)
        return "compute" if pipeline else "copy"

    def _skip_needless_clear(self, transfer: Transfer, target: Texels) -> None:
        image = cast(DeviceImage, target.image)
        if image.needs_clearing and transfer[2:5] == (image.width, image.height, image.depth):
            image.needs_clearing = False

    def _budgets(self, transfer: Transfer, packed: bool, *, in_place: bool) -> list[Budget]:
        source, target = transfer.source, transfer.target
        budgets = []
        if isinstance(source, Memory):
            if isinstance(source.store, memoryview):
                budgets.append(Budget(self.piece_bytes, source.layout.bits))
            else:
                pitches = source.row_pitch, source.image_pitch
                budgets.append(Budget(self._resources.reach, source.layout.bits, *pitches))
        if in_place and isinstance(target, Memory):
            budgets.append(Budget(self._resources.reach, target.layout.bits, target.row_pitch))
        elif target and (packed or isinstance(target, Memory)):
            budgets.append(Budget(self._landing_buffer(target).size, target.layout.bits))
        return budgets

    def _landing_buffer(self, target: Memory | Texels) -> DeviceBuffer:
        client = isinstance(target, Memory) and isinstance(target.store, memoryview)
        return self._readback if client else self._scratch

    def _copy_to_image(self, piece: Transfer) -> None:
        source, target = piece.source, cast(Texels, piece.target)
        if isinstance(source, Texels):
            self.copies.between_images(piece)
            return
        region = image_region(source, target, piece.width, piece.height, piece.depth)
        self.copies.to_image(
            cast(DeviceBuffer, source.store),
            cast(DeviceImage, target.image),
            [region]
            if target.row_step == 1
            else row_regions(region, source.row_pitch, target.row_step),
        )

    def _pack(self, piece: Transfer, target: Memory, pipeline: Pipeline | None) -> None:
        size = piece.width, piece.height, piece.depth
        buffer = self._landing_buffer(target)
        landing = landing_rows(buffer, target.layout, piece.width, piece.height)
        if pipeline:
            self._dispatcher.convert(piece._replace(target=landing), pipeline)
        else:
            source = cast(Texels, piece.source)
            region = image_region(landing, source, *size)
            self.copies.to_buffer(cast(DeviceImage, source.image), buffer, region)
        if buffer is self._readback:
            self.host.deliver_rows(landing, target, *size)
        else:
            self.copies.rows(landing, target, *size)

    def _run_within_image(self, transfer: Transfer, source: Texels) -> str:
        """Go by way of a copy, so that overlapping regions read the old texels."""
        left, bottom, right, top = source.bounds()
        last_row = source.y + (transfer.height - 1) * source.row_step
        x0, y0 = min(max(source.x, left), right - 1), min(max(source.y, bottom), top - 1)
        width = max(min(source.x + transfer.width, right) - x0, 1)
        height = max(min(last_row + 1, top) - y0, 1)
        layout = source.image.layout
        copy = self._resources.image(layout, width, height, 1)
        original = Texels(source.image, layout, x0, y0, source.z)
        self.copies.between_images(Transfer(original, Texels(copy, layout), width, height))
        moved = Texels(copy, source.layout, source.x - x0, source.y - y0, 0, source.row_step)
        return self._run_in_pieces(transfer._replace(source=moved))

    def _convolve(self, transfer: Transfer, operations: Operations) -> str:
        """The stages before the filter fill a float image; the rest fuse with the filter."""
        assert operations.convolution is not None
        before = replace(
            operations,
            convolution=None,
            post_convolution_table=None,
            matrix=None,
            matrix_scale_bias=None,
            post_matrix_table=None,
            tally=None,
        )
        after = replace(operations, scale_bias=None, color_maps=None, color_table=None)
        self._batches.make_room(16 * transfer.width * transfer.height)
        floats = Texels(self._resources.image(RGBA32F, transfer.width, transfer.height, 1), RGBA32F)
        width, height = operations.convolution.output_size(transfer.width, transfer.height)
        self._run_in_pieces(transfer._replace(target=floats, operations=before, clamp=False))
        self._run_in_pieces(
            transfer._replace(source=floats, width=width, height=height, operations=after)
        )
        return "convolve"
