#!/usr/bin/env python3
"""Compile our kernels with AMD's compiler, and list what each costs.

Mesa's RADV offers that compiler without a GPU, on a device that can build pipelines and little
else. The exit status is 1 if a kernel uses scratch memory.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from gltex_vk._spec import enums as gl
from gltex_vk._spec.internal_formats import INTERNAL_FORMATS
from gltex_vk._spec.pixel_formats import Conventions, memory_layout
from gltex_vk._transfer.layout import ALL_CHANNELS, RGBA32F, Chroma, Encoding
from gltex_vk._vulkan.core.api import NULL, Handle, check, create, enumerate_all, ffi, fn, text, vk
from gltex_vk._vulkan.core.device import Counters
from gltex_vk._vulkan.core.instance import Adapter, instance
from gltex_vk._vulkan.filtering import reduce_pipeline, sample_pipeline, stretch_pipeline
from gltex_vk._vulkan.kernels.general_kernel import general_pipeline
from gltex_vk._vulkan.kernels.pipelines import Pipeline, Pipelines
from gltex_vk._vulkan.kernels.variants import Job, Kernels
from gltex_vk._vulkan.routing.landings import rows_pipeline
from gltex_vk._vulkan.storage.descriptors import buffer_sets, image_sets

CONVENTIONS = Conventions(Encoding.SNORM)
COLUMNS = ("Instructions", "SGPRs", "VGPRs", "Scratch size")
PIXELS = (
    "RGBA/UNSIGNED_BYTE",
    "RGB/UNSIGNED_BYTE",
    "RGB/UNSIGNED_SHORT_5_6_5",
    "ABGR_EXT/SHORT",
    "LUMINANCE/UNSIGNED_BYTE",
    "CMYKA_EXT/UNSIGNED_BYTE",
    "RGB/FLOAT",
)
CONVOLVES, SEPARABLE = ("CONVOLUTION", ALL_CHANNELS), ("SEPARABLE", 1)
STAGES = {
    "plain": (),
    "table": (("SCALE_BIAS", 1), ("COLOR_TABLE", ALL_CHANNELS), ("MATRIX", 1)),
    "histogram": (("HISTOGRAM", ALL_CHANNELS), ("MINMAX", ALL_CHANNELS), ("SHARED_BINS", 1)),
}
FILTERS = {
    "any filter": (CONVOLVES,),
    "any separable": (CONVOLVES, SEPARABLE),
    "7x7": (CONVOLVES, ("FILTER_WIDTH", 7), ("FILTER_HEIGHT", 7)),
    "7x7 separable": (CONVOLVES, SEPARABLE, ("FILTER_WIDTH", 7), ("FILTER_HEIGHT", 7)),
}


class CompilingDevice:
    """As much of a `Device` as building pipelines takes. It is never closed, as that crashes."""

    software = int64 = False

    def __init__(self, adapter: Adapter) -> None:
        self.adapter, self.counters = adapter, Counters()
        features = vk.VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR(
            pipelineExecutableInfo=True
        )
        queue = vk.VkDeviceQueueCreateInfo(queueFamilyIndex=0, pQueuePriorities=[1.0])
        info = vk.VkDeviceCreateInfo(
            pNext=features,
            pQueueCreateInfos=[queue],
            ppEnabledExtensionNames=["VK_KHR_pipeline_executable_properties"],
        )
        handle = ffi.new("VkDevice*")
        check(fn.vkCreateDevice(adapter.handle, ffi.addressof(info), NULL, handle), "open RADV")
        self.handle = handle[0]

    def create(self, kind: str, info: Any) -> Handle:
        return create(kind, self.handle, info)

    def at_close(self, action: object) -> None:
        pass

    def statistics(self, pipeline: Handle) -> dict[str, int]:
        name = "vkGetPipelineExecutableStatisticsKHR"
        function = ffi.cast(f"PFN_{name}", fn.vkGetDeviceProcAddr(self.handle, name.encode()))
        info = vk.VkPipelineExecutableInfoKHR(pipeline=pipeline, executableIndex=0)
        kind = "VkPipelineExecutableStatisticKHR"
        found = enumerate_all(kind, function, self.handle, ffi.addressof(info))
        return {text(statistic.name): statistic.value.u64 for statistic in found}


def jobs() -> Iterator[tuple[str, Job]]:
    texels = INTERNAL_FORMATS[gl.GL_RGBA8].layout
    for name, stages in FILTERS.items():
        yield f"upload, {name}", Job(RGBA32F, 0, texels, "r32ui", stages, True)
        yield f"upload of codes, {name}", Job(texels, 0, texels, "r32ui", stages, True)
    yield "upload, masked", Job(texels, 16, texels, "r32ui", (), True, channels=0b0101)
    index = memory_layout(gl.GL_COLOR_INDEX, gl.GL_UNSIGNED_BYTE, CONVENTIONS, packing=False)
    yield "staged palette", Job(index, 16, texels, None, (), True, staged_palette=texels)
    for stage in ("PALETTE", "INDEX_COLORS"):
        yield f"indices, {stage.lower()}", Job(index, 16, texels, None, ((stage, 1),), True)
    pairs = memory_layout(gl.GL_YCRCB_422_SGIX, gl.GL_UNSIGNED_BYTE, CONVENTIONS, packing=False)
    for chroma in (Chroma.NEAREST, Chroma.ZERO_FILL, Chroma.BETWEEN_PAIRS):
        source = pairs._replace(chroma=chroma)
        yield f"upload 4:2:2, {chroma.name.lower()}", Job(source, 16, texels, "r32ui", (), True)
    for chroma in (Chroma.NEAREST, Chroma.PAIR_MEAN, Chroma.TENT):
        target = pairs._replace(chroma=chroma)
        yield f"read 4:2:2, {chroma.name.lower()}", Job(RGBA32F, 16, target, None, (), True)
    for pixels in PIXELS:
        format, type = (getattr(gl, f"GL_{name}") for name in pixels.split("/"))
        source = memory_layout(format, type, CONVENTIONS, packing=False)
        target = memory_layout(format, type, CONVENTIONS, packing=True)
        yield f"upload {pixels}, tiles", Job(source, 1, texels, "r32ui", (), True, tiles=True)
        for name, stages in STAGES.items():
            yield f"upload {pixels}, {name}", Job(source, 16, texels, "r32ui", stages, True)
            yield f"read {pixels}, {name}", Job(texels, 0, target, None, stages, True)
        for name, stages in FILTERS.items():
            yield f"read {pixels}, {name}", Job(RGBA32F, 0, target, None, stages, True)


def builders(device: Any, pipelines: Pipelines) -> Iterator[tuple[str, Callable[[], Pipeline]]]:
    kernels = Kernels(pipelines, device)
    yield from ((name, partial(kernels.get, job)) for name, job in jobs())
    yield "general", partial(general_pipeline, pipelines)
    yield "rows", partial(rows_pipeline, pipelines)
    for name, qualifier in (("RGBA8", "r32ui"), ("RGBA16F", "rg32ui"), ("RGBA32F", "rgba32ui")):
        layout = INTERNAL_FORMATS[getattr(gl, f"GL_{name}")].layout
        yield f"reduce {name}", partial(reduce_pipeline, pipelines, layout, layout, qualifier)
        yield f"sample {name}", partial(sample_pipeline, pipelines, layout)
        yield f"stretch {name}", partial(stretch_pipeline, pipelines, layout)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", default="navi21", help="an AMD chip, such as polaris10")
    parser.add_argument("-k", default="", metavar="TEXT", help="only kernels with this in the name")
    arguments = parser.parse_args()
    drivers = sorted(Path("/usr/share/vulkan/icd.d").glob("radeon_icd*.json"))
    if not drivers:
        sys.exit("RADV is missing: apt-get install mesa-vulkan-drivers")
    with tempfile.TemporaryDirectory() as cache:
        os.environ.pop("VK_DRIVER_FILES", None)  # which would take precedence
        os.environ["VK_ICD_FILENAMES"] = os.pathsep.join(map(str, drivers))
        os.environ |= {"RADV_FORCE_FAMILY": arguments.family, "GLTEX_VK_CACHE": cache}
        device: Any = CompilingDevice(instance().adapters()[0])
        sets = SimpleNamespace(image_sets=image_sets(device), buffer_sets=buffer_sets(device))
        flags = vk.VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR
        pipelines = Pipelines(device, cast(Any, sets), flags)
        print(f"{device.adapter.name:56}", *(f"{column:>12}" for column in COLUMNS))
        uses_scratch = False
        for name, build in builders(device, pipelines):
            if arguments.k in name:
                found = device.statistics(build().handle)
                print(f"{name:56}", *(f"{found[column]:12}" for column in COLUMNS))
                uses_scratch |= found["Scratch size"] > 0
    return int(uses_scratch)


if __name__ == "__main__":
    sys.exit(main())
