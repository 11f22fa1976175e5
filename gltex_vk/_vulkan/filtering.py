"""Mipmap reduction, scaling and texture sampling."""

import struct
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .._transfer.description import Memory, Transfer
from .._transfer.layout import RGBA32F, Layout
from .._transfer.resources import Image
from .._transfer.sampling import Sampling, Source
from .._transfer.stretch import Stretch
from .kernels.constants import layout_constants
from .kernels.pipelines import Pipeline, Pipelines
from .recording.batches import Batches
from .routing.transfers import Transfers
from .storage.handles import DeviceBuffer, DeviceImage
from .storage.memory import Usage
from .storage.resources import Resources

_REDUCE_CONSTANTS = struct.Struct("3i4x3i4x3i4x3f4x")
_STRETCH_CONSTANTS = struct.Struct("4i6If")
_SAMPLE_CONSTANTS = struct.Struct("24i")


def _interior(image: DeviceImage, borders: tuple[int, int, int]) -> list[int]:
    size = (image.width, image.height, image.depth)
    return [length - 2 * border for length, border in zip(size, borders, strict=True)]


def reduce_pipeline(
    pipelines: Pipelines, source: Layout, target: Layout, qualifier: str
) -> Pipeline:
    constants = {
        "GROUP_WIDTH": 16,
        "GROUP_HEIGHT": 4,
        **layout_constants("SOURCE", source),
        **layout_constants("TARGET", target),
    }
    return pipelines.get("reduce", constants, image_source=True, target_format=qualifier)


def stretch_pipeline(pipelines: Pipelines, source: Layout) -> Pipeline:
    constants = {"GROUP_WIDTH": 16, "GROUP_HEIGHT": 4} | layout_constants("SOURCE", source)
    return pipelines.get("stretch", constants, image_source=True, target_format="rgba32ui")


def sample_pipeline(pipelines: Pipelines, source: Layout) -> Pipeline:
    constants = {"GROUP_WIDTH": 64, "GROUP_HEIGHT": 1} | layout_constants("SOURCE", source)
    return pipelines.get("sample", constants, image_source=True, target_format=None)


class Filtering:
    def __init__(
        self, resources: Resources, batches: Batches, pipelines: Pipelines, transfers: Transfers
    ) -> None:
        self._resources = resources
        self._batches = batches
        self._pipelines = pipelines
        self._transfers = transfers

    def reduce(
        self, source: DeviceImage, target: DeviceImage, borders: tuple[int, int, int]
    ) -> None:
        pipeline = reduce_pipeline(self._pipelines, source.layout, target.layout, target.qualifier)
        size = _interior(source, borders)
        sizes = _REDUCE_CONSTANTS.pack(
            *size, *_interior(target, borders), *borders, *(1 / length for length in size)
        )
        commands = self._batches.record((source,), (target,))
        sets = [source.descriptors, target.descriptors]
        self._pipelines.dispatch(
            commands, pipeline, sets, sizes, target.width, target.height, target.depth
        )
        self._batches.account(4 * source.width * source.height * source.depth)

    def stretch(self, source: Image, target: Image, stretch: Stretch) -> None:
        images = cast(DeviceImage, source), cast(DeviceImage, target)
        pipeline = stretch_pipeline(self._pipelines, source.layout)
        size = target.width, target.height, target.depth
        constants = _STRETCH_CONSTANTS.pack(*size, *stretch, 1 / stretch.box)
        commands = self._batches.record(images[:1], images[1:])
        sets = [image.descriptors for image in images]
        self._pipelines.dispatch(commands, pipeline, sets, constants, *size)
        self._batches.account(4 * max(i.width * i.height * i.depth for i in images))

    def sample(self, sampling: Sampling) -> NDArray[np.float32]:
        colors, rows = np.empty((len(sampling.coords), 4), np.float32), sampling.description.rows
        step = min(len(colors), self._transfers.piece_bytes // 32) or 1
        looked_up = self._resources.buffer(32 * step, Usage.DEVICE)
        given = self._resources.buffer(rows.nbytes + 32 * step, Usage.DEVICE)
        for first in range(0, len(colors), step):
            part = slice(first, first + step)
            points = np.zeros((len(colors[part]), 2, 4), np.float32)
            points[:, 0], points[:, 1, 0] = sampling.coords[part], sampling.lods[part]
            self._transfers.host.write(given, 0, memoryview(rows.tobytes() + points.tobytes()))
            for source in (*sampling.sources, sampling.sources[-1]._replace(face=-1)):
                self._sample_pass(sampling, source, len(points), given, looked_up)
            blended = Memory(looked_up, RGBA32F, 0, 0)
            target = Memory(colors[part].data.cast("B"), RGBA32F, 0, 0)
            self._transfers.run(
                Transfer(blended, target, len(points), 1, 1, sampling.operations, sampling.clamp)
            )
        return colors

    def _sample_pass(
        self,
        sampling: Sampling,
        source: Source,
        count: int,
        given: DeviceBuffer,
        looked_up: DeviceBuffer,
    ) -> None:
        image, operands = cast(DeviceImage, source.image), self._transfers.operands
        pipeline = sample_pipeline(self._pipelines, image.layout)
        if source.palette:
            operands.load(source.palette)
        (wraps, swizzle, *choices), rows = sampling.description
        parameters = _SAMPLE_CONSTANTS.pack(
            *wraps, *swizzle, *choices, source.level, source.face, count, len(rows)
        )
        colors, points = (self._resources.section(buffer)[0] for buffer in (looked_up, given))
        sets = [image.descriptors, colors, operands.descriptors, points]
        commands = self._batches.record((image, operands.buffer, given), (looked_up,))
        self._pipelines.dispatch(commands, pipeline, sets, parameters, count)
