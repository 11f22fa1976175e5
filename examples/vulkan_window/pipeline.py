"""A graphics pipeline that fills its viewport with one texture."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import vulkan as vk

_VERTEX_SHADER = """#version 450
layout(location = 0) out vec2 st;
void main() {
    // One triangle that covers the viewport. GL's row 0 is the bottom, and Vulkan's y points down.
    st = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;
    gl_Position = vec4(2.0 * st.s - 1.0, 1.0 - 2.0 * st.t, 0.0, 1.0);
}"""
_FRAGMENT_SHADER = """#version 450
layout(binding = 0) uniform sampler2D picture;
layout(location = 0) in vec2 st;
layout(location = 0) out vec4 color;
void main() { color = texture(picture, st); }"""


def _compile(source, stage):
    places = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    compiler = shutil.which("glslangValidator", path=places)
    if compiler is None:
        raise SystemExit("This example needs glslangValidator.")
    with tempfile.TemporaryDirectory() as directory:
        output = Path(directory, "shader.spv")
        command = [compiler, "-V", "--stdin", "-S", stage, "-o", output]
        subprocess.run(command, input=source.encode(), check=True, capture_output=True)
        return output.read_bytes()


def _stage(objects, stage, code):
    module = objects.create("ShaderModule", codeSize=len(code), pCode=code)
    return vk.VkPipelineShaderStageCreateInfo(stage=stage, module=module, pName="main")


def create_pipeline(objects, layout, render_pass):
    # The list keeps a name, as `vulkan` frees what a struct points at when its object dies.
    stages = [
        _stage(objects, vk.VK_SHADER_STAGE_VERTEX_BIT, _compile(_VERTEX_SHADER, "vert")),
        _stage(objects, vk.VK_SHADER_STAGE_FRAGMENT_BIT, _compile(_FRAGMENT_SHADER, "frag")),
    ]
    info = vk.VkGraphicsPipelineCreateInfo(
        pStages=stages,
        pVertexInputState=vk.VkPipelineVertexInputStateCreateInfo(),
        pInputAssemblyState=vk.VkPipelineInputAssemblyStateCreateInfo(
            topology=vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
        ),
        pViewportState=vk.VkPipelineViewportStateCreateInfo(viewportCount=1, scissorCount=1),
        pRasterizationState=vk.VkPipelineRasterizationStateCreateInfo(lineWidth=1.0),
        pMultisampleState=vk.VkPipelineMultisampleStateCreateInfo(
            rasterizationSamples=vk.VK_SAMPLE_COUNT_1_BIT
        ),
        pColorBlendState=vk.VkPipelineColorBlendStateCreateInfo(
            pAttachments=[vk.VkPipelineColorBlendAttachmentState(colorWriteMask=0b1111)]
        ),
        pDynamicState=vk.VkPipelineDynamicStateCreateInfo(
            pDynamicStates=[vk.VK_DYNAMIC_STATE_VIEWPORT, vk.VK_DYNAMIC_STATE_SCISSOR]
        ),
        layout=layout,
        renderPass=render_pass,
    )
    pipeline = vk.vkCreateGraphicsPipelines(objects.device, None, 1, [info], None)[0]
    objects.on_close(vk.vkDestroyPipeline, objects.device, pipeline, None)
    return pipeline
