"""A Vulkan pipeline of its own samples a mip-mapped luminance texture that GL calls made."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import vulkan as vk
from PIL import Image

from gltex_vk import Context
from gltex_vk.GL import *

WIDTH, HEIGHT = 512, 256
SHADER = f"""#version 450
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D ground;
layout(binding = 1) writeonly buffer Picture {{ uint pixels[]; }};
void main() {{
    // A floor that runs to the horizon, where the small levels take over.
    uvec2 at = gl_GlobalInvocationID.xy;
    float distance = {HEIGHT}.0 / float(at.y + 1);
    vec2 st = vec2((float(at.x) / {WIDTH}.0 - 0.5) * distance, distance);
    float lod = log2(distance * distance * 256.0 / {HEIGHT}.0);
    pixels[at.y * {WIDTH} + at.x] = packUnorm4x8(textureLod(ground, st, lod));
}}"""


def spirv():
    places = os.pathsep.join([os.environ["PATH"], str(Path(sys.executable).parent)])
    with tempfile.TemporaryDirectory() as directory:
        source, output = Path(directory, "floor.comp"), Path(directory, "floor.spv")
        source.write_text(SHADER)
        command = [shutil.which("glslangValidator", path=places), "-V", "-o", output, source]
        subprocess.run(command, check=True, capture_output=True)
        return output.read_bytes()


class Renderer:
    """Works on the texture's own device and queue."""

    def __init__(self, texture):
        self.texture, self.device, self.made = texture, texture.device, []

    def create(self, kind, **fields):
        info = getattr(vk, f"Vk{kind}CreateInfo")(**fields)
        handle = getattr(vk, f"vkCreate{kind}")(self.device, info, None)
        self.made.append((getattr(vk, f"vkDestroy{kind}"), handle))
        return handle

    def host_buffer(self, size):
        buffer = self.create("Buffer", size=size, usage=vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT)
        needs = vk.vkGetBufferMemoryRequirements(self.device, buffer)
        types = vk.vkGetPhysicalDeviceMemoryProperties(self.texture.physical_device)
        wanted = vk.VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | vk.VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
        index = next(
            i
            for i in range(types.memoryTypeCount)
            if needs.memoryTypeBits >> i & 1
            and types.memoryTypes[i].propertyFlags & wanted == wanted
        )
        info = vk.VkMemoryAllocateInfo(allocationSize=needs.size, memoryTypeIndex=index)
        memory = vk.vkAllocateMemory(self.device, info, None)
        self.made.append((vk.vkFreeMemory, memory))
        vk.vkBindBufferMemory(self.device, buffer, memory, 0)
        return buffer, vk.vkMapMemory(self.device, memory, 0, size, 0)

    def descriptors(self, buffer):
        kinds = (vk.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, vk.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
        bindings = [(i, kind, 1, vk.VK_SHADER_STAGE_COMPUTE_BIT) for i, kind in enumerate(kinds)]
        layout = self.create("DescriptorSetLayout", pBindings=bindings)
        pool = self.create("DescriptorPool", maxSets=1, pPoolSizes=[(kind, 1) for kind in kinds])
        info = vk.VkDescriptorSetAllocateInfo(descriptorPool=pool, pSetLayouts=[layout])
        sets = vk.vkAllocateDescriptorSets(self.device, info)
        sampler = self.create(
            "Sampler",
            magFilter=vk.VK_FILTER_LINEAR,
            minFilter=vk.VK_FILTER_LINEAR,
            mipmapMode=vk.VK_SAMPLER_MIPMAP_MODE_LINEAR,
            maxLod=self.texture.levels,
        )
        contents = (
            {"pImageInfo": [(sampler, self.texture.view, self.texture.layout)]},
            {"pBufferInfo": [(buffer, 0, 4 * WIDTH * HEIGHT)]},
        )
        writes = [
            vk.VkWriteDescriptorSet(
                dstSet=sets[0], dstBinding=i, descriptorCount=1, descriptorType=kinds[i], **content
            )
            for i, content in enumerate(contents)
        ]
        vk.vkUpdateDescriptorSets(self.device, len(writes), writes, 0, None)
        return self.create("PipelineLayout", pSetLayouts=[layout]), sets

    def pipeline(self, layout):
        code = spirv()
        module = self.create("ShaderModule", codeSize=len(code), pCode=code)
        stage = vk.VkPipelineShaderStageCreateInfo(
            stage=vk.VK_SHADER_STAGE_COMPUTE_BIT, module=module, pName="main"
        )
        info = vk.VkComputePipelineCreateInfo(stage=stage, layout=layout)
        pipeline = vk.vkCreateComputePipelines(self.device, None, 1, [info], None)[0]
        self.made.append((vk.vkDestroyPipeline, pipeline))
        return pipeline

    def draw(self):
        buffer, mapped = self.host_buffer(4 * WIDTH * HEIGHT)
        layout, sets = self.descriptors(buffer)
        pool = self.create("CommandPool", queueFamilyIndex=self.texture.queue_family)
        info = vk.VkCommandBufferAllocateInfo(commandPool=pool, commandBufferCount=1)
        commands = vk.vkAllocateCommandBuffers(self.device, info)[0]

        vk.vkBeginCommandBuffer(commands, vk.VkCommandBufferBeginInfo())
        compute = vk.VK_PIPELINE_BIND_POINT_COMPUTE
        vk.vkCmdBindPipeline(commands, compute, self.pipeline(layout))
        vk.vkCmdBindDescriptorSets(commands, compute, layout, 0, 1, sets, 0, None)
        vk.vkCmdDispatch(commands, WIDTH // 8, HEIGHT // 8, 1)
        to_host = vk.VkMemoryBarrier(
            srcAccessMask=vk.VK_ACCESS_SHADER_WRITE_BIT, dstAccessMask=vk.VK_ACCESS_HOST_READ_BIT
        )
        stages = vk.VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, vk.VK_PIPELINE_STAGE_HOST_BIT
        vk.vkCmdPipelineBarrier(commands, *stages, 0, 1, [to_host], 0, None, 0, None)
        vk.vkEndCommandBuffer(commands)

        # This queue is the texture's, so there is no need to wait for `texture.fence` first.
        vk.vkQueueSubmit(self.texture.queue, 1, [vk.VkSubmitInfo(pCommandBuffers=[commands])], None)
        vk.vkQueueWaitIdle(self.texture.queue)
        picture = Image.frombytes("RGBA", (WIDTH, HEIGHT), mapped[:])
        for destroy, handle in reversed(self.made):
            destroy(self.device, handle, None)
        return picture


checks = (np.indices((256, 256)) // 32).sum(axis=0) % 2 * 200 + 30
with Context() as context:
    glBindTexture(GL_TEXTURE_2D, name := glGenTextures(1))
    glTexImage2D(
        GL_TEXTURE_2D, 0, GL_LUMINANCE8, 256, 256, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, checks
    )
    glGenerateMipmap(GL_TEXTURE_2D)
    picture = Renderer(context.vulkan_image(name)).draw()
picture.save(sys.argv[1] if len(sys.argv) > 1 else "vulkan_offscreen.png")
