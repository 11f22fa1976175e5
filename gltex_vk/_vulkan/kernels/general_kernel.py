"""Recording general.comp, which spares a format's first uploads the building of a pipeline."""

import struct
from typing import cast

from ..._transfer.description import Memory
from ..recording.batches import Batches
from ..storage.handles import DeviceBuffer
from ..storage.resources import Resources
from .constants import Arithmetic, field_constant
from .pipelines import Pipeline, Pipelines
from .variants import Job, arithmetic_of

# By this many pixels of one format, the general kernel's slowness has cost as much time as
# building a specialised pipeline would.
PIXELS_BEFORE_SPECIALISING = 1 << 19
_STRIP = struct.Struct("16i")


def general_pipeline(pipelines: Pipelines) -> Pipeline:
    shape = {"GROUP_WIDTH": 128, "GROUP_HEIGHT": 1}
    return pipelines.get("general", shape, image_source=False, target_format=None)


class GeneralKernel:
    def __init__(self, resources: Resources, batches: Batches, pipelines: Pipelines) -> None:
        self._resources, self._batches, self._pipelines = resources, batches, pipelines

    def prepare_for(self, job: Job) -> bool:
        """Build the pipeline, if it can do this job."""
        if arithmetic_of(job) is not Arithmetic.FIXED:
            return False
        general_pipeline(self._pipelines)
        return True

    def convert(self, source: Memory, target: Memory, pixels: int) -> None:
        """Both strips start on a word, fill whole words, and lie within a shader's reach."""
        read, written = cast(DeviceBuffer, source.store), cast(DeviceBuffer, target.store)
        source_set, source_address = self._resources.section(read, source.offset)
        target_set, target_address = self._resources.section(written, target.offset)
        size = target.layout.row_bytes(pixels)
        strip = _STRIP.pack(
            *map(field_constant, source.layout.fields[:4] + target.layout.fields[:4]),
            *(source_address, source.layout.bits, source.layout.encoding, source.layout.swap),
            *(target_address, target.layout.bits, target.layout.encoding, size // 4),
        )
        part = range(target.offset, target.offset + size)
        commands = self._batches.record((read,), (written,), part=part)
        pipeline = general_pipeline(self._pipelines)
        self._pipelines.dispatch(commands, pipeline, [source_set, target_set], strip, size // 4)
