"""Carrying out a transfer: staging it, splitting it, and recording its route."""

from typing import cast

from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.layout import ALL_CHANNELS
from ..._transfer.operations import Table
from ..._transfer.uploader import MAX_PIXELS
from ..core.device import Device
from ..kernels.dispatcher import Dispatcher, job_for
from ..kernels.general_kernel import GeneralKernel
from ..kernels.operands import Operands
from ..kernels.pipelines import Pipeline, Pipelines
from ..kernels.staged_palettes import PALETTE_BYTES, StagedPalette, stage_palette, stageable_palette
from ..kernels.variants import Job, Kernels, looks_up_texels
from ..pieces import Budget, landing_rows, split
from ..queues.pending_copies import PendingCopies
from ..queues.pending_writes import PendingWrites
from ..queues.tiles import TileMerger
from ..recording.batches import STAGING_BLOCK_BYTES, Batches
from ..recording.copies import Copies, image_region, row_regions
from ..recording.host import HostAccess
from ..storage.handles import DeviceBuffer, DeviceImage
from ..storage.resources import Resources
from .borrowing import Borrowing
from .convolutions import Convolutions
from .landings import Landings
from .routes import Route, choose_route, is_tile, reads_own_rows
from .video_passes import needs_passes, video_passes


def _own_rows(texels: Texels) -> Memory:
    """The same texels as rows of the buffer that shares a linear image's memory."""
    rows = cast(Memory, cast(DeviceImage, texels.image).rows)
    pitch = rows.row_pitch * texels.row_step
    return rows.moved(texels.x, texels.y, 0)._replace(layout=texels.layout, row_pitch=pitch)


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
        self._convolutions = Convolutions(resources, batches, self._run_directly)
        self._borrowing = Borrowing(device, batches)
        self.piece_bytes = min(STAGING_BLOCK_BYTES, resources.reach)
        self._landings = Landings(device, resources, batches, pipelines, self.copies, self.host)
        self._scratch = self._landings.scratch
        general = GeneralKernel(resources, batches, pipelines)
        helpers = self.copies, self._dispatcher, general, self.operands, self._scratch
        self.writes = PendingWrites(resources, batches, *helpers, software=device.software)
        self.pending_copies = PendingCopies(batches, self.copies)

    def run(self, transfer: Transfer) -> str:
        """Queue a transfer, and name the path it takes. One into client memory is waited for."""
        source, target = transfer.source, transfer.target
        if (source.layout.paired or (target and target.layout.paired)) and needs_passes(transfer):
            return self._run_in_passes(transfer)
        return self._run_pass(transfer)

    def _run_in_passes(self, transfer: Transfer) -> str:
        passes = video_passes(
            transfer, lambda size: self.host.new_buffer(size, shared=False, data=None)
        )
        paths = [self._run_pass(one) for one in passes]
        self._batches.record_deferred()  # the next upload must not be merged with the last pass
        return "convolve" if "convolve" in paths else "compute"

    def _run_pass(self, transfer: Transfer) -> str:
        source, target, operations = transfer.source, transfer.target, transfer.operations
        if operations and operations.convolution:
            self._convolutions.run(transfer)
            return "convolve"
        if operations and (palette := stageable_palette(transfer, operations)):
            return self._run_with_staged_palette(transfer, palette)
        if isinstance(target, Texels):
            if isinstance(source, Texels) and source.image is target.image:
                return self._run_within_image(transfer, source)
            if isinstance(source, Memory) and (path := self._queue_write(transfer, source, target)):
                return path
            if self._borrowing.suits(transfer):
                with self._borrowing.borrowed(transfer) as borrowed:
                    return self._run_directly(borrowed)
        return self._run_directly(transfer)

    def _queue_write(self, transfer: Transfer, source: Memory, target: Texels) -> str | None:
        _, _, width, height, depth, operations, clamp = transfer
        if (
            not isinstance(source.store, memoryview)
            or depth > 1
            or width * height > MAX_PIXELS
            or target.channels != ALL_CHANNELS
        ):
            return None
        uploader = self.writes.uploader(source.layout, target.layout, operations, clamp)
        place = target.x, target.y, target.z, width, height, target.row_step
        data = source.store[source.offset :]
        return uploader.write(target.image, place, data, source.row_pitch) if uploader else None

    def _run_directly(self, transfer: Transfer) -> str:
        """For a transfer that needs no intermediate image: choose its route, and record it."""
        route, source_image = choose_route(transfer, software=self._software), None
        if route is Route.PACK and reads_own_rows(transfer):
            texels = cast(Texels, transfer.source)
            transfer = transfer._replace(source=_own_rows(texels))
            source_image = cast(DeviceImage, texels.image)
        # All that can fail comes before any texel changes.
        pipeline = None if route is Route.COPY else self._prepare_shader(transfer, route)
        target = transfer.target
        if isinstance(target, Texels) and target.channels == ALL_CHANNELS:
            image = cast(DeviceImage, target.image)
            if image.needs_clearing and transfer[2:5] == (image.width, image.height, image.depth):
                self._batches.record_deferred()  # a queued copy may have to read the zeros
                image.needs_clearing = False
        source = transfer.source
        if route is Route.COPY and isinstance(source, Texels) and isinstance(target, Texels):
            self._copy_between_images(source, target, transfer[2:5])
        elif is_tile(transfer, route, self._resources.reach):
            self.tiles.add(transfer, cast(Memory, transfer.source), cast(Texels, target), pipeline)
            self._batches.account(4 * transfer.width * transfer.height)
        else:
            with self._landings.delivering():
                for piece in split(transfer, self._budgets(transfer, route)):
                    if source_image:
                        self._pack(piece, cast(Memory, piece.target), pipeline, None, source_image)
                    else:
                        self._run_piece(piece, route, pipeline)
                    self._batches.account(4 * piece.width * piece.height * piece.depth)
        return route.path

    def _copy_between_images(
        self, source: Texels, target: Texels, size: tuple[int, int, int]
    ) -> None:
        width, height, depth = size
        if depth == 1:
            place = target.x, target.y, target.z, width, height, 1
            self.pending_copies.add(source.image, source[2:5], target.image, place)
            return
        images = cast(DeviceImage, source.image), cast(DeviceImage, target.image)
        self.copies.between_images(*images, [(source[2:5], target[2:5], size)])
        self._batches.account(4 * width * height * depth)

    def _run_with_staged_palette(self, transfer: Transfer, palette: Table) -> str:
        """Each piece takes the palette along, as a batch can read only its own staging block."""
        source, target = cast(Memory, transfer.source), cast(Memory, transfer.target)
        route = choose_route(transfer, software=self._software)
        job = Job(source.layout, 16, target.layout, None, (), True, staged_palette=palette.layout)
        pipeline = self._kernels.get(job)
        with self._landings.delivering():
            for piece in split(transfer, self._budgets(transfer, route, PALETTE_BYTES)):
                size = piece.width, piece.height, piece.depth
                rows = self.host.stage_rows(cast(Memory, piece.source), *size, PALETTE_BYTES)
                staged = stage_palette(self._batches, palette)
                piece = Transfer(rows, piece.target, *size)
                if route is Route.IN_PLACE:
                    self._dispatcher.convert(piece, pipeline, palette=staged)
                else:
                    self._pack(piece, cast(Memory, piece.target), pipeline, staged)
                self._batches.account(4 * piece.width * piece.height * piece.depth)
        return route.path

    def _prepare_shader(self, transfer: Transfer, route: Route) -> Pipeline:
        job = job_for(transfer)
        pipeline = self._kernels.get(
            job if route is Route.STORE else job._replace(target_format=None)
        )
        if transfer.operations:
            encoding = (job.target, job.clamp) if job.target and looks_up_texels(job) else None
            self.operands.load(transfer.operations, encoding)
        return pipeline

    def _run_piece(self, piece: Transfer, route: Route, pipeline: Pipeline | None) -> None:
        source, target, width, height, depth, _, _ = piece
        if isinstance(source, Memory) and isinstance(source.store, memoryview):
            staged = self.host.stage_rows(source, width + source.margins[1], height, depth, 0)
            piece = piece._replace(source=staged)
        if isinstance(target, Memory):
            if pipeline and route is Route.IN_PLACE:
                self._dispatcher.convert(piece, pipeline)
            else:
                self._pack(piece, target, pipeline)
        elif pipeline is None:
            self._copy_to_image(piece)
        elif target is None or route is Route.STORE:
            self._dispatcher.convert(piece, pipeline)
        elif route is Route.IN_PLACE:
            owner = cast(DeviceImage, target.image)
            self._dispatcher.convert(piece._replace(target=_own_rows(target)), pipeline, owner)
        else:
            landing = landing_rows(self._scratch, target.layout, width, height)
            self._dispatcher.convert(piece._replace(target=landing), pipeline)
            self._copy_to_image(piece._replace(source=landing))

    def _budgets(self, transfer: Transfer, route: Route, promise: int = 0) -> list[Budget]:
        """What limits a piece's size. `promise` bytes of staging are kept for a palette."""
        source, target, reach = transfer.source, transfer.target, self._resources.reach
        budgets = []
        if isinstance(source, Memory):
            if isinstance(source.store, memoryview):
                budgets.append(Budget(self.piece_bytes - promise, source.layout.bits))
            else:
                budgets.append(
                    Budget(reach, source.layout.bits, source.row_pitch, source.image_pitch)
                )
        if route is Route.IN_PLACE:
            rows = target if isinstance(target, Memory) else _own_rows(cast(Texels, target))
            budgets.append(Budget(reach, rows.layout.bits, rows.row_pitch, rows.image_pitch))
        # A piece that is packed in place needs no landing. It keeps to this size all the same,
        # which holds a dispatch within Vulkan's 65,535 workgroups a side.
        if target and (route is Route.PACK or isinstance(target, Memory)):
            budgets.append(Budget(self._landings.buffer_for(target).size, target.layout.bits))
        return budgets

    def _copy_to_image(self, piece: Transfer) -> None:
        source, target = cast(Memory, piece.source), cast(Texels, piece.target)
        region = image_region(source, target, piece.width, piece.height, piece.depth)
        self.copies.to_image(
            cast(DeviceBuffer, source.store),
            cast(DeviceImage, target.image),
            [region]
            if target.row_step == 1
            else row_regions(region, source.row_pitch, target.row_step),
        )

    def _pack(
        self,
        piece: Transfer,
        target: Memory,
        pipeline: Pipeline | None,
        palette: StagedPalette | None = None,
        source_image: DeviceImage | None = None,
    ) -> None:
        """Write a piece into a landing buffer, by shader or else by copy, and pass it on."""
        size = piece.width, piece.height, piece.depth
        buffer = self._landings.buffer_for(target)
        landing = landing_rows(buffer, target.layout, piece.width, piece.height)
        if pipeline:
            landed = piece._replace(target=landing)
            self._dispatcher.convert(landed, pipeline, palette=palette, source_owner=source_image)
        else:
            source = cast(Texels, piece.source)
            region = image_region(landing, source, *size)
            self.copies.to_buffer(cast(DeviceImage, source.image), buffer, region)
        self._landings.pass_on(landing, target, size)

    def _run_within_image(self, transfer: Transfer, source: Texels) -> str:
        """Go by way of a copy, so that overlapping regions read the old texels."""
        left, bottom, right, top = source.bounds()
        last_row = source.y + (transfer.height - 1) * source.row_step
        x0, y0 = min(max(source.x, left), right - 1), min(max(source.y, bottom), top - 1)
        width = max(min(source.x + transfer.width, right) - x0, 1)
        height = max(min(last_row + 1, top) - y0, 1)
        layout = source.image.layout
        copy = self._resources.image(layout, width, height, 1)
        box = (x0, y0, source.z), (0, 0, 0), (width, height, 1)
        self.copies.between_images(cast(DeviceImage, source.image), copy, [box])
        moved = Texels(copy, source.layout, source.x - x0, source.y - y0, 0, source.row_step)
        return self._run_directly(transfer._replace(source=moved))
