"""Choosing between a copy and a shader, and specialising the shader for the job."""

import functools
import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..._transfer.layout import ABSENT, ALL_CHANNELS, Encoding, Layout, Model
from ..._transfer.operations import Operations, Table
from ..core.device import Device
from ..pieces import COLUMN_STEP
from .constants import MAX_SHARED_BINS, MAX_UNROLLED_SIDE, Arithmetic, layout_constants
from .pipelines import Pipeline, Pipelines

_FIXED_POINT = (Encoding.UNORM, Encoding.SNORM, Encoding.SNORM_BIASED)

Stages = tuple[tuple[str, int], ...]


class Job(NamedTuple):
    """All that tells one variant of transfer.comp from another."""

    source: Layout
    source_alignment: int  # of the start of each row: 1, 4 or 16; 0 for an image
    target: Layout | None
    target_format: str | None  # None for a buffer
    stages: Stages
    clamp: bool
    tiles: bool = False
    staged_palette: Layout | None = None  # of its entries; it takes the place of all stages
    channels: int = ALL_CHANNELS  # those of a target image that are written


def alignment_of(*offsets: int) -> int:
    combined = math.gcd(16, *offsets)
    return 16 if combined == 16 else 4 if combined >= 4 else 1


_stages: WeakKeyDictionary[Operations, Stages] = WeakKeyDictionary()


def stages_of(operations: Operations | None) -> Stages:
    """The specialisation constants of the stages that are on."""
    if operations is None:
        return ()
    if operations not in _stages:
        _stages[operations] = _find_stages(operations)
    return _stages[operations]


def _find_stages(operations: Operations) -> Stages:
    def channels(table: Table | None) -> int:
        return table.channels if table else 0

    constants = {
        "INDEX_ARITHMETIC": int(bool(operations.index_shift or operations.index_offset)),
        "INDEX_MAP": int(operations.index_map is not None),
        "INDEX_COLORS": int(operations.index_colors is not None),
        "PALETTE": int(operations.palette is not None),
        "SCALE_BIAS": int(operations.scale_bias is not None),
        "COLOR_MAPS": int(operations.color_maps is not None),
        "COLOR_TABLE": channels(operations.color_table),
        "POST_CONVOLUTION_TABLE": channels(operations.post_convolution_table),
        "MATRIX": int(operations.matrix is not None),
        "MATRIX_SCALE_BIAS": int(operations.matrix_scale_bias is not None),
        "POST_MATRIX_TABLE": channels(operations.post_matrix_table),
    }
    if convolution := operations.convolution:
        constants["CONVOLUTION"] = convolution.weights.channels
        constants["SEPARABLE"] = int(convolution.separable)
        constants["BORDER_MODE"] = int(convolution.border_mode)
    if tally := operations.tally:
        constants["HISTOGRAM"] = tally.histogram_channels
        constants["MINMAX"] = tally.minmax_channels
    return tuple((name, value) for name, value in constants.items() if value)


def bulk_stages(operations: Operations | None) -> Stages:
    """More constants, which pay for their own pipeline only over many pixels."""
    constants: Stages = ()
    convolution, tally = (operations.convolution, operations.tally) if operations else (None, None)
    if convolution and all(0 < side <= MAX_UNROLLED_SIDE for side in convolution[1:3]):
        constants += ("FILTER_WIDTH", convolution.width), ("FILTER_HEIGHT", convolution.height)
    if tally and tally.histogram_channels and tally.bins <= MAX_SHARED_BINS:
        constants += (("SHARED_BINS", 1),)
    return constants


def _models_agree(source: Layout, target: Layout) -> bool:
    """Whether each field of the target comes from the same field of the source alone."""
    if Model.INDEX in (source.model, target.model):
        return source.model == target.model
    if source.model not in (Model.RGB, Model.LUMINANCE):
        return False
    if target.model == Model.LUMINANCE:
        return source.fields[1] == source.fields[2] == ABSENT
    return target.model == Model.RGB


@functools.lru_cache(maxsize=1024)
def same_bits(source: Layout, target: Layout, clamp: bool) -> bool:
    """Whether copying the bytes is all that converting would do."""
    unchanged = source.encoding == Encoding.UNORM or (
        source.encoding == Encoding.FLOAT and not clamp
    )
    return (
        (unchanged or (source.encoding, source.model) == (Encoding.UINT, Model.INDEX))
        and (source.bits, source.encoding) == (target.bits, target.encoding)
        and source.swap == target.swap == 1
        and not (source.paired or target.paired)
        and _models_agree(source, target)
        and all(to in (ABSENT, at) for at, to in zip(source.fields, target.fields, strict=True))
    )


def looks_up_texels(job: Job) -> bool:
    """Whether the index colours go to the target unchanged, and so can be encoded beforehand."""
    return {name for name, _ in job.stages} - {"INDEX_ARITHMETIC"} == {"INDEX_COLORS"}


def arithmetic_of(job: Job) -> Arithmetic:
    source, target = job.source, job.target
    if target is None:
        return Arithmetic.FLOAT
    if target.model == Model.INDEX:
        return Arithmetic.INDEX
    if source.model == Model.INDEX:
        return Arithmetic.LOOKUP if looks_up_texels(job) else Arithmetic.FLOAT
    if source.encoding == Encoding.UINT:
        return Arithmetic.COUNT
    fixed = source.encoding in _FIXED_POINT and target.encoding in _FIXED_POINT
    if fixed and not (job.stages or source.chroma) and _models_agree(source, target):
        return Arithmetic.FIXED
    return Arithmetic.FLOAT


def _pixels_filling(size: int, layout: Layout) -> int:
    """The fewest pixels that make a whole number of `size`-byte units."""
    return 8 * size // math.gcd(8 * size, layout.bits)


def _run_length(job: Job, software: bool, store_bytes: int) -> int:
    """How many neighbouring pixels an invocation converts at once.

    At least a 4:2:2 pair, and whole words of a target buffer. More where neighbours share a
    filter's fetches, or where a software device gains from wide loads and stores.
    """
    source, target = job.source, job.target
    run = 2 if source.paired or (target and target.paired) else 1
    if target and not job.target_format:
        run = max(run, _pixels_filling(4, target))
    if software and source.bits > 1 and job.source_alignment:
        run = max(run, _pixels_filling(16, source))
    stages = dict(job.stages)
    shares_taps = "FILTER_WIDTH" in stages or "SEPARABLE" in stages
    if shares_taps and (job.target_format or not target):
        run = max(run, 4 if "FILTER_WIDTH" in stages else 8)
    if software and target and not job.target_format and (job.source_alignment or shares_taps):
        wide = max(run, _pixels_filling(store_bytes, target))
        if wide <= COLUMN_STEP:
            run = wide
    return run


def _shape(job: Job, software: bool, store_bytes: int) -> dict[str, int]:
    """The size of a workgroup, and how many runs of what length an invocation takes.

    A GPU wants neighbouring invocations on neighbouring pixels. A software device pays for
    every invocation, fetch and store, so it gets wide ones and a loop along the row.
    """
    run = _run_length(job, software, store_bytes)
    alignment = 1
    if job.source.bits > 1 and job.source_alignment:
        alignment = alignment_of(job.source_alignment, run * job.source.bits // 8)
    if software:
        width, height, steps = (2, 16, 32) if job.tiles else (8, 4, 256)
    else:
        width, height, steps = (16, 4, 1) if job.tiles else (32, 4, 1)
    stages = dict(job.stages)
    if "SHARED_BINS" in stages:
        steps = max(steps, 64)  # so that there are many more pixels than bins to add up
    if "CONVOLUTION" in stages and "FILTER_WIDTH" not in stages:
        steps = 1  # lavapipe silently ends an invocation's loops after 65,535 turns in all
    return {
        "GROUP_WIDTH": width,
        "GROUP_HEIGHT": height,
        "RUN": run,
        "STEPS": steps,
        "ALIGNMENT": alignment,
    }


class Kernels:
    def __init__(self, pipelines: Pipelines, device: Device) -> None:
        self._pipelines = pipelines
        self._device = device
        self._known: dict[Job, Pipeline] = {}

    def get(self, job: Job) -> Pipeline:
        pipeline = self._known.get(job)
        if pipeline is None:
            pipeline = self._known[job] = self._specialise(job)
        return pipeline

    def _specialise(self, job: Job) -> Pipeline:
        constants = {
            **_shape(job, self._device.software, 32 if self._device.int64 else 16),
            **layout_constants("SOURCE", job.source),
            **(layout_constants("TARGET", job.target) if job.target else {}),
            **(layout_constants("ENTRY", job.staged_palette) if job.staged_palette else {}),
            **dict(job.stages),
            "ARITHMETIC": arithmetic_of(job),
            "LSB_FIRST": job.source.lsb_first,
            "KEPT_CHANNELS": ALL_CHANNELS & ~job.channels,
            "CLAMP": job.clamp,
            "TILES": job.tiles,
        }
        # Drivers spend most of their compile time on code that then proves dead, so leave it out.
        defines = ["STAGES"] if job.stages else []
        if constants["ARITHMETIC"] == Arithmetic.FIXED:
            defines.append("FIXED_ONLY")
        if job.source.chroma or (job.target and job.target.chroma):
            defines.append("RESAMPLES")
        if job.channels != ALL_CHANNELS:
            defines.append("MASKED")
        if job.staged_palette:
            defines.append("STAGED_PALETTE")
        if job.target and not job.target_format:
            defines.append("TARGET_BUFFER")
            if self._device.int64 and constants["RUN"] * job.target.bits % 256 == 0:
                defines.append("INT64")
        if "HISTOGRAM" in constants or "MINMAX" in constants:
            defines.append("TALLY")
        return self._pipelines.get(
            "transfer",
            constants,
            image_source=not job.source_alignment,
            target_format=job.target_format,
            defines=defines,
        )
