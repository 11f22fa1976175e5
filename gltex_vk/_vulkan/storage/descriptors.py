"""Descriptor sets. Each image and each section of a buffer has one, written once."""

from contextlib import ExitStack
from typing import Any

from ..core.api import NULL, Handle, check, ffi, fn, vk
from ..core.device import Device

_SETS_PER_POOL = 64


class SetPool:
    """Recycled sets of one layout, which has one descriptor at each binding."""

    def __init__(self, device: Device, *types: int) -> None:
        self._device = device
        self._types = types
        self._free: list[Handle] = []
        bindings = [
            vk.VkDescriptorSetLayoutBinding(
                binding=index,
                descriptorType=kind,
                descriptorCount=1,
                stageFlags=vk.VK_SHADER_STAGE_COMPUTE_BIT,
            )
            for index, kind in enumerate(types)
        ]
        self.layout = device.create(
            "DescriptorSetLayout", vk.VkDescriptorSetLayoutCreateInfo(pBindings=bindings)
        )

    def take(self, scope: ExitStack, *contents: dict[str, Any]) -> Handle:
        """A set that points at `contents`, which are fields of VkWriteDescriptorSet."""
        if not self._free:
            self._grow()
        handle = self._free.pop()
        scope.callback(self._free.append, handle)
        common = {
            "sType": vk.VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
            "dstSet": handle,
            "descriptorCount": 1,
        }
        writes = [
            {**common, "dstBinding": index, "descriptorType": self._types[index], **content}
            for index, content in enumerate(contents)
        ]
        fn.vkUpdateDescriptorSets(self._device.handle, len(writes), writes, 0, NULL)
        return handle

    def _grow(self) -> None:
        sizes = [
            vk.VkDescriptorPoolSize(type=kind, descriptorCount=_SETS_PER_POOL)
            for kind in self._types
        ]
        pool = self._device.create(
            "DescriptorPool",
            vk.VkDescriptorPoolCreateInfo(maxSets=_SETS_PER_POOL, pPoolSizes=sizes),
        )
        info = vk.VkDescriptorSetAllocateInfo(
            descriptorPool=pool, pSetLayouts=[self.layout] * _SETS_PER_POOL
        )
        handles = ffi.new("VkDescriptorSet[]", _SETS_PER_POOL)
        check(
            fn.vkAllocateDescriptorSets(self._device.handle, ffi.addressof(info), handles),
            "allocate descriptor sets",
        )
        self._free.extend(handles)


def image_sets(device: Device) -> SetPool:
    return SetPool(device, vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, vk.VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE)


def buffer_sets(device: Device) -> SetPool:
    texels = vk.VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
    return SetPool(device, texels, texels, vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
