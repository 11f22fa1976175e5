"""Compute pipelines, specialised on first use and kept."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ... import _cache as cache
from ..core.api import NULL, Handle, check, ffi, fn, vk
from ..core.device import Device
from ..storage.resources import Resources
from .compiler import spirv
from .constants import SPECIALISATION

_PUSH_CONSTANT_BYTES = 128  # Vulkan's guaranteed minimum
_COMPUTE = vk.VK_PIPELINE_BIND_POINT_COMPUTE
_STAGE = vk.VK_SHADER_STAGE_COMPUTE_BIT
_ENTRIES = ffi.new(
    "VkSpecializationMapEntry[]", [(index, 4 * index, 4) for index in range(len(SPECIALISATION))]
)


class Pipeline(NamedTuple):
    handle: Handle
    layout: Handle
    group_pixels: int
    group_rows: int


class Pipelines:
    """Sets 0 to 3 are the source, the target, the operands and one more buffer."""

    def __init__(self, device: Device, resources: Resources, flags: int = 0) -> None:
        self._device = device
        self._flags = flags  # VkPipelineCreateFlags
        self._resources = resources
        self._pipelines: dict[object, Pipeline] = {}
        self._modules: dict[object, Handle] = {}
        self._layouts: dict[object, Handle] = {}
        properties = device.adapter.properties
        self._cache_name = f"pipelines-{bytes(properties.pipelineCacheUUID).hex()}.bin"
        self._stored = cache.load(self._cache_name) or b""
        info = vk.VkPipelineCacheCreateInfo(
            initialDataSize=len(self._stored), pInitialData=ffi.from_buffer(self._stored)
        )
        self._cache = device.create("PipelineCache", info)
        device.at_close(self._save_cache)

    def get(
        self,
        shader: str,
        constants: Mapping[str, int],
        *,
        image_source: bool,
        target_format: str | None,
        defines: Sequence[str] = (),
    ) -> Pipeline:
        """`target_format` is the qualifier of the target image, if the target is one."""
        defines = (
            *defines,
            *(["SOURCE_IMAGE"] if image_source else []),
            *([f"TARGET_FORMAT={target_format}"] if target_format else []),
        )
        values = tuple(constants.get(name, 0) for name in SPECIALISATION)
        key = (shader, defines, values)
        if key not in self._pipelines:
            layout = self._layout(image_source, target_format is not None)
            invocation_pixels = constants.get("RUN", 1) * constants.get("STEPS", 1)
            self._pipelines[key] = Pipeline(
                self._build(self._module(shader, defines), layout, values),
                layout,
                constants["GROUP_WIDTH"] * invocation_pixels,
                constants["GROUP_HEIGHT"],
            )
            self._device.counters.pipelines += 1
        return self._pipelines[key]

    def dispatch(
        self,
        commands: Handle,
        pipeline: Pipeline,
        sets: Sequence[Handle],
        push_constants: bytes,
        width: int,
        height: int = 1,
        depth: int = 1,
    ) -> None:
        layout = pipeline.layout
        fn.vkCmdBindPipeline(commands, _COMPUTE, pipeline.handle)
        fn.vkCmdBindDescriptorSets(commands, _COMPUTE, layout, 0, len(sets), sets, 0, NULL)
        fn.vkCmdPushConstants(commands, layout, _STAGE, 0, len(push_constants), push_constants)
        fn.vkCmdDispatch(
            commands, -(-width // pipeline.group_pixels), -(-height // pipeline.group_rows), depth
        )
        self._device.counters.dispatches += 1

    def _module(self, shader: str, defines: tuple[str, ...]) -> Handle:
        if (shader, defines) not in self._modules:
            code = spirv(shader, defines)
            info = vk.VkShaderModuleCreateInfo(codeSize=len(code), pCode=code)
            self._modules[shader, defines] = self._device.create("ShaderModule", info)
        return self._modules[shader, defines]

    def _layout(self, image_source: bool, image_target: bool) -> Handle:
        images = (image_source, image_target, False, False)
        if images not in self._layouts:
            image, buffer = self._resources.image_sets, self._resources.buffer_sets
            info = vk.VkPipelineLayoutCreateInfo(
                pSetLayouts=[(image if is_image else buffer).layout for is_image in images],
                pPushConstantRanges=[(_STAGE, 0, _PUSH_CONSTANT_BYTES)],
            )
            self._layouts[images] = self._device.create("PipelineLayout", info)
        return self._layouts[images]

    def _build(self, module: Handle, layout: Handle, values: tuple[int, ...]) -> Handle:
        # Each struct keeps a name: `vulkan` frees what one points at when its object dies.
        data = ffi.new("int32_t[]", values)
        constants = ffi.new("VkSpecializationInfo*", (len(values), _ENTRIES, 4 * len(values), data))
        stage = vk.VkPipelineShaderStageCreateInfo(
            stage=_STAGE, module=module, pName="main", pSpecializationInfo=constants
        )
        info = vk.VkComputePipelineCreateInfo(flags=self._flags, stage=stage, layout=layout)
        device, handle = self._device.handle, ffi.new("VkPipeline*")
        check(
            fn.vkCreateComputePipelines(device, self._cache, 1, ffi.addressof(info), NULL, handle),
            "build a compute pipeline",
        )
        self._device.at_close(lambda: fn.vkDestroyPipeline(device, handle[0], NULL))
        return handle[0]

    def _save_cache(self) -> None:
        device, size = self._device.handle, ffi.new("size_t*")
        if not self._pipelines or fn.vkGetPipelineCacheData(device, self._cache, size, NULL):
            return
        data = ffi.new("char[]", size[0])
        if fn.vkGetPipelineCacheData(device, self._cache, size, data) == vk.VK_SUCCESS:
            payload = ffi.buffer(data, size[0])[:]
            if payload != self._stored:
                cache.store(self._cache_name, payload)
