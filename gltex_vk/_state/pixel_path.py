"""The pixel operations that the current state asks for (GL 2.1 §3.6.5)."""

from typing import Any, NamedTuple

import numpy as np

from .._spec import enums as gl
from .._spec import parameters
from .._spec.internal_formats import channel_mask
from .._spec.pixel_formats import Kind
from .._transfer.operations import BorderMode, Convolution, Operations, ScaleBias, Table, Tally
from .imaging import ColorArray
from .state import State

_BORDER_MODES = {
    gl.GL_REDUCE: BorderMode.REDUCE,
    gl.GL_CONSTANT_BORDER: BorderMode.CONSTANT,
    gl.GL_REPLICATE_BORDER: BorderMode.REPLICATE,
    gl.GL_IGNORE_BORDER_HP: BorderMode.IGNORE,
}
# The filters that a call of so many dimensions may use, by precedence.
_FILTERS = {1: (gl.GL_CONVOLUTION_1D,), 2: (gl.GL_CONVOLUTION_2D, gl.GL_SEPARABLE_2D)}
IDENTITY = ScaleBias(parameters.ONES, parameters.ZEROS)


class PixelPath(NamedTuple):
    operations: Operations | None = None
    sink: bool = False  # the pixels end at the histogram or minmax

    @property
    def convolution(self) -> Convolution | None:
        return self.operations.convolution if self.operations else None

    def output_size(self, width: int, height: int) -> tuple[int, int]:
        if self.convolution and width > 0 and height > 0:
            return self.convolution.output_size(width, height)
        return width, height


def unless_identity(scale_bias: ScaleBias) -> ScaleBias | None:
    return None if scale_bias == IDENTITY else scale_bias


def operations_of(**stages: Any) -> Operations | None:
    """None when every stage is off, which opens the integer and copy paths."""
    active = {name: stage for name, stage in stages.items() if stage is not None}
    return Operations(**active) if active else None


def active_table(array: ColorArray | None, enabled: bool) -> Table | None:
    return array.table(array.width) if enabled and array and array.width else None


def scale_bias_of(state: State, names: parameters.ScaleBiasNames) -> ScaleBias:
    modes = state.pixel_modes
    return ScaleBias(
        *(tuple(modes[name] for name in side) for side in (names.scales, names.biases))
    )


def _index_stages(state: State, target: Kind) -> dict[str, Any]:
    modes, maps = state.pixel_modes, state.pixel_maps
    stages = {
        "index_shift": modes[gl.GL_INDEX_SHIFT] or None,
        "index_offset": modes[gl.GL_INDEX_OFFSET] or None,
    }
    if target is Kind.COLOR:
        # Sizes are powers of two, so repeating the shorter maps makes one lookup serve all four.
        channels = [maps[name] for name in parameters.INDEX_TO_COLOR_MAPS]
        entries = max(map(len, channels))
        colors = np.stack([np.resize(channel, entries) for channel in channels], axis=1)
        stages["index_colors"] = colors.astype(np.float32)
    elif modes[gl.GL_MAP_COLOR]:
        stages["index_map"] = maps[gl.GL_PIXEL_MAP_I_TO_I].astype(np.int64).astype(np.int32)
    return stages


def _color_stages(state: State) -> dict[str, Any]:
    maps = tuple(state.pixel_maps[name].astype(np.float32) for name in parameters.COLOR_MAPS)
    return {
        "scale_bias": unless_identity(scale_bias_of(state, parameters.COLOR_SCALE_BIAS)),
        "color_maps": maps if state.pixel_modes[gl.GL_MAP_COLOR] else None,
    }


def _convolution(state: State, dimensions: int) -> Convolution | None:
    target = next((name for name in _FILTERS.get(dimensions, ()) if name in state.enabled), None)
    if target is None:
        return None
    weights, separable = state.arrays.get(target, ColorArray()), target == gl.GL_SEPARABLE_2D
    return Convolution(
        weights.table(
            weights.width + weights.height if separable else weights.width * weights.height
        ),
        weights.width,
        weights.height,
        separable,
        _BORDER_MODES[state.pixel_modes[target, gl.GL_CONVOLUTION_BORDER_MODE]],
        state.pixel_modes[target, gl.GL_CONVOLUTION_BORDER_COLOR],
        scale_bias_of(state, parameters.CONVOLUTION_SCALE_BIAS),
    )


def _tally(state: State) -> tuple[Tally | None, bool]:
    masks = dict.fromkeys((gl.GL_HISTOGRAM, gl.GL_MINMAX), 0)
    sink = False
    for target in masks:
        statistic = state.statistics[target]
        if target in state.enabled and not sink:
            masks[target] = channel_mask(statistic.channels) if statistic.width else 0
            sink = statistic.sink
    if not any(masks.values()):
        return None, sink
    assert state.tally is not None
    return Tally(state.tally, state.statistics[gl.GL_HISTOGRAM].width, *masks.values()), sink


def pixel_path(state: State, source: Kind, target: Kind, dimensions: int) -> PixelPath:
    if source is Kind.DEPTH:
        scale_bias = unless_identity(scale_bias_of(state, parameters.DEPTH_SCALE_BIAS))
        return PixelPath(operations_of(scale_bias=scale_bias))
    stages = _index_stages(state, target) if source is Kind.INDEX else _color_stages(state)
    if target is Kind.INDEX:
        return PixelPath(operations_of(**stages))

    def table(name: int) -> Table | None:
        return active_table(state.arrays.get(name), name in state.enabled)

    matrix = state.matrix_stack(gl.GL_COLOR)[-1]
    tally, sink = _tally(state)
    operations = operations_of(
        **stages,
        color_table=table(gl.GL_COLOR_TABLE),
        convolution=_convolution(state, dimensions),
        post_convolution_table=table(gl.GL_POST_CONVOLUTION_COLOR_TABLE),
        matrix=None if (matrix == np.identity(4)).all() else tuple(matrix.T.flat),
        matrix_scale_bias=unless_identity(scale_bias_of(state, parameters.MATRIX_SCALE_BIAS)),
        post_matrix_table=table(gl.GL_POST_COLOR_MATRIX_COLOR_TABLE),
        tally=tally,
    )
    return PixelPath(operations, sink)
