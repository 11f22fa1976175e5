"""Mipmap reduction and texture sampling."""

import struct
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .._transfer.description import Memory, Transfer
from .._transfer.layout import RGBA32F
from .._transfer.sampling import SamplePass, Sampling
from .batches import Batches
from .constants import layout_constants
from .handles import DeviceBuffer, DeviceImage
from .memory import Usage
from .pipelines import Pipelines
from .resources import Resources
from .transfers import Transfers

_REDUCE_CONSTANTS = struct.Struct("3i4x3i4x3i4x3f4x")
_SAMPLE_CONSTANTS = struct.Struct("12i3fi4f2i")


def _interior(image: DeviceImage, borders: tuple[int, int, int]) -> list[int]:
    size = (image.width, image.height, image.depth)
    return [length - 2 * border for length, border in zip(size, borders, strict=True)]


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
        constants = {
            "GROUP_WIDTH": 16,
            "GROUP_HEIGHT": 4,
            **layout_constants("SOURCE", source.layout),
            **layout_constants("TARGET", target.layout),
        }
        pipeline = self._pipelines.get(
            "reduce", constants, image_source=True, target_format=target.qualifier
        )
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

    def sample(self, sampling: Sampling) -> NDArray[np.float32]:
        colors = np.empty((len(sampling.coords), 4), np.float32)
        step = min(len(colors), self._transfers.piece_bytes // 16) or 1
        sums = self._resources.buffer(16 * step, Usage.DEVICE)
        for first in range(0, len(colors), step):
            part = slice(first, first + step)
            points = np.empty_like(colors[part])
            points[:, :3] = sampling.coords[part]
            self._transfers.copies.zero(sums)
            if sampling.palette:
                self._transfers.operands.load(sampling.palette)
            for sample_pass in sampling.passes:
                points[:, 3] = sample_pass.weights[part]
                self._add_pass(sample_pass, points, sums)
            source = Memory(sums, RGBA32F, 0, 0)
            target = Memory(colors[part].data.cast("B"), RGBA32F, 0, 0)
            self._transfers.run(
                Transfer(source, target, len(points), 1, 1, sampling.operations, sampling.clamp)
            )
        return colors

    def _add_pass(self, step: SamplePass, points: NDArray[np.float32], sums: DeviceBuffer) -> None:
        constants = {
            "GROUP_WIDTH": 64,
            "GROUP_HEIGHT": 1,
            **layout_constants("SOURCE", step.layout),
        }
        pipeline = self._pipelines.get("sample", constants, image_source=True, target_format=None)
        image, operands = cast(DeviceImage, step.image), self._transfers.operands
        staging, offset = self._transfers.host.stage_bytes(points.data.cast("B"))
        point_set, address = self._resources.window(staging, offset)
        sets = [image.descriptors, self._resources.window(sums)[0], operands.descriptors, point_set]
        parameters = _SAMPLE_CONSTANTS.pack(
            *(*_interior(image, step.borders), address // 16),
            *(*step.borders, len(points)),
            *(*step.wraps, step.cube_face),
            *(*step.scale, step.linear),
            *(*step.border_color, step.blend, step.channels),
        )
        commands = self._batches.record((image, operands.buffer), (sums,))
        self._pipelines.dispatch(commands, pipeline, sets, parameters, len(points))
