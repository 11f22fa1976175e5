"""The buffer from which shaders read the scales, maps and tables of the current operations."""

import weakref
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._transfer.description import Memory, Transfer
from ..._transfer.layout import RGBA32F, Layout
from ..._transfer.operations import Operations, Table
from ..recording.host import HostAccess
from ..storage.memory import Usage
from ..storage.resources import Resources
from .constants import OPERAND_BYTES, SLOTS


def _tables(operations: Operations) -> dict[str, Table | None]:
    return {
        "COLOR_TABLE": operations.color_table,
        "POST_CONVOLUTION_TABLE": operations.post_convolution_table,
        "POST_MATRIX_TABLE": operations.post_matrix_table,
        "PALETTE": operations.palette,
        "FILTER": operations.convolution.weights if operations.convolution else None,
    }


def _host_operands(operations: Operations) -> NDArray[np.float32]:
    """The slots up to the end of the colour maps."""
    maps = operations.color_maps or ()
    colors, index_map = operations.index_colors, operations.index_map
    entries = len(colors) if colors is not None else max(map(len, maps), default=0)
    slots = np.zeros((SLOTS["MAPS"] + entries, 4), np.float32)
    integers = slots.view(np.int32)

    def put(name: str, values: Any) -> None:
        if values is not None:
            rows = np.reshape(values, (-1, 4))
            slots[SLOTS[name] : SLOTS[name] + len(rows)] = rows

    integers[SLOTS["INDEX"]] = (
        min(max(operations.index_shift, -31), 32),
        operations.index_offset,
        0 if index_map is None else len(index_map) - 1,
        entries - 1,
    )
    tables = list(_tables(operations).values())[:4]
    integers[SLOTS["TABLE_WIDTHS"]] = [table.entries if table else 0 for table in tables]
    put("MAPS", colors)
    for channel, values in enumerate(maps):
        integers[SLOTS["MAP_WIDTHS"], channel] = len(values)
        slots[SLOTS["MAPS"] :][: len(values), channel] = values
    put("SCALE_BIAS", operations.scale_bias)
    put("MATRIX", operations.matrix)
    put("MATRIX_SCALE_BIAS", operations.matrix_scale_bias)
    if convolution := operations.convolution:
        integers[SLOTS["FILTER_SIZE"], :2] = convolution.width, convolution.height
        put("BORDER_COLOR", convolution.border_color)
        put("CONVOLUTION_SCALE_BIAS", convolution.scale_bias)
    if operations.tally:
        integers[SLOTS["FILTER_SIZE"], 2] = operations.tally.bins
    return slots


class Operands:
    def __init__(
        self, resources: Resources, host: HostAccess, run: Callable[[Transfer], object]
    ) -> None:
        self._host = host
        self._run = run
        self._loaded: object = None
        self.buffer = resources.buffer(OPERAND_BYTES, Usage.DEVICE)
        self.descriptors = resources.section(self.buffer)[0]

    def load(self, operations: Operations, encoding: tuple[Layout, bool] | None = None) -> None:
        """Fill the buffer, unless it holds these already.

        `encoding` is a target's layout, and whether to clamp. With it the colours of the index maps
        are stored as that target's texels, which the shader then only has to look up.
        """
        # Weak, so that the host memory under a table can be unmapped once its owner is done.
        wanted = (weakref.ref(operations), encoding)
        if wanted == self._loaded:
            return
        self._loaded = None
        self._host.write(self.buffer, 0, _host_operands(operations).data.cast("B"))
        if operations.index_map is not None:
            slots = np.repeat(operations.index_map, 4)
            self._host.write(self.buffer, 16 * SLOTS["INDEX_MAP"], slots.data.cast("B"))
        for name, table in _tables(operations).items():
            if table and table.buffer and table.entries:
                source = Memory(table.buffer, table.layout, 0, 0)
                target = Memory(self.buffer, RGBA32F, 16 * SLOTS[name], 0)
                self._run(Transfer(source, target, table.entries, clamp=False))
        if encoding and (colors := operations.index_colors) is not None:
            source = Memory(colors.data.cast("B"), RGBA32F, 0, 0)
            target = Memory(self.buffer, encoding[0]._replace(bits=128), 16 * SLOTS["MAPS"], 0)
            self._run(Transfer(source, target, len(colors), clamp=encoding[1]))
        self._loaded = wanted
