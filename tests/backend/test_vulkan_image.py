"""ctx.vulkan_image, read back with Vulkan calls of the test's own."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.calls import *

from gltex_vk._vulkan.core.api import fn, vk
from gltex_vk._vulkan.storage.memory import Usage
from gltex_vk.GL import *


def contents(ctx, image, level, dtype, channels):
    """(layers, depth, height, width, channels)"""
    backend = ctx._driver.backend
    assert vk.vkWaitForFences(image.device, 1, [image.fence], True, 10**10) is None
    extent = [max(side >> level, 1) for side in image.extent]
    shape = (image.layers, *extent[::-1], channels)
    buffer = backend._resources.buffer(int(np.prod(shape)) * np.dtype(dtype).itemsize, Usage.SHARED)
    commands = backend._batches.record(writes=[buffer], copying=True)
    resting = (vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, image.layout)
    source = vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL
    reading = (vk.VK_PIPELINE_STAGE_TRANSFER_BIT, vk.VK_ACCESS_TRANSFER_READ_BIT, source)
    backend._batches.barriers.transition(commands, image.image, resting, reading)
    region = (0, 0, 0, (vk.VK_IMAGE_ASPECT_COLOR_BIT, level, 0, image.layers), (0, 0, 0), extent)
    fn.vkCmdCopyImageToBuffer(commands, image.image, source, buffer.handle, 1, [region])
    backend._batches.barriers.transition(commands, image.image, reading, resting)
    texels = np.empty(shape, dtype)
    backend.read_buffer(buffer, 0, texels.data.cast("B"))
    return texels


@pytest.mark.parametrize(
    ("target", "shape", "view_type", "layers"),
    [
        (GL_TEXTURE_1D, (8,), vk.VK_IMAGE_VIEW_TYPE_1D, 1),
        (GL_TEXTURE_1D_ARRAY, (3, 8), vk.VK_IMAGE_VIEW_TYPE_1D_ARRAY, 3),
        (T2D, (5, 8), vk.VK_IMAGE_VIEW_TYPE_2D, 1),
        (GL_TEXTURE_2D_ARRAY, (3, 4, 8), vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY, 3),
        (GL_TEXTURE_3D, (3, 4, 8), vk.VK_IMAGE_VIEW_TYPE_3D, 1),
        (GL_TEXTURE_CUBE_MAP, (8, 8), vk.VK_IMAGE_VIEW_TYPE_CUBE, 6),
    ],
)
def test_each_target_becomes_one_mipmapped_image(ctx, rng, target, shape, view_type, layers):
    glBindTexture(target, 1)
    faces = (
        [GL_TEXTURE_CUBE_MAP_POSITIVE_X + face for face in range(6)] if layers == 6 else [target]
    )
    for face in faces:
        define(noise(rng, *shape), target=face)
    glGenerateMipmap(target)
    image = ctx.vulkan_image(1)
    assert (image.view_type, image.levels, image.layers) == (view_type, 4, layers)
    for level in range(4):
        expected = np.concatenate([read(face, level).ravel() for face in faces])
        assert_array_equal(contents(ctx, image, level, np.uint8, 4).ravel(), expected)


def test_borders_are_left_out_and_only_changed_levels_are_copied_again(ctx, rng):
    texels = define(noise(rng, 6, 6), GL_LUMINANCE8_ALPHA8, border=1)
    glGenerateMipmap(T2D)
    image = ctx.vulkan_image(0)
    assert (image.format, image.extent) == (vk.VK_FORMAT_R8G8_UNORM, (4, 4, 1))
    with counting(ctx) as grew:
        assert ctx.vulkan_image(0) is image
    assert grew["submits"] == 0
    glTexSubImage2D(T2D, 2, 0, 0, 1, 1, *RGBA8, [1, 2, 3, 4])
    assert ctx.vulkan_image(0) is image
    assert contents(ctx, image, 2, np.uint8, 2).ravel().tolist() == [1, 4]
    define(noise(rng, 2, 2))
    assert ctx.vulkan_image(0) is not image
    assert_array_equal(contents(ctx, image, 0, np.uint8, 2)[0, 0], texels[1:-1, 1:-1, ::3])


def test_deep_float_and_paletted_textures(ctx, strict):
    define([[[0, 0, 0, 0.2]]], GL_ALPHA12)
    dtype, expected = (np.float32, 0.2) if strict else (np.uint16, 13107)
    assert_allclose(contents(ctx, ctx.vulkan_image(0), 0, dtype, 1), expected)
    define([[[-2.0, 3, 0, 0]]], GL_RG16F)
    assert contents(ctx, ctx.vulkan_image(0), 0, np.float16, 2).ravel().tolist() == [-2, 3]
    glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_BYTE, [0])
    for color in ([1, 2, 3, 4], [5, 6, 7, 8]):
        glColorTableEXT(T2D, GL_RGBA, 1, *RGBA8, color)
        assert contents(ctx, ctx.vulkan_image(0), 0, np.uint8, 4).ravel().tolist() == color


def test_the_view_has_the_textures_swizzle(ctx, monkeypatch):
    resources, swizzles = ctx._driver.backend._resources, []
    create = resources.raw_image

    def noting(scope, view_type, swizzle, **fields):
        swizzles.append(swizzle)
        return create(scope, view_type, swizzle, **fields)

    define([[[0.2, 0, 0, 0.4]]], GL_LUMINANCE8_ALPHA8)
    read()
    monkeypatch.setattr(resources, "raw_image", noting)
    ctx.vulkan_image(0)
    glTexParameteriv(T2D, GL_TEXTURE_SWIZZLE_RGBA, [GL_ALPHA, GL_ZERO, GL_BLUE, GL_ONE])
    ctx.vulkan_image(0)
    assert swizzles == [
        tuple(getattr(vk, f"VK_COMPONENT_SWIZZLE_{name}") for name in names.split())
        for names in ("R R R G", "G ZERO R ONE")
    ]


def test_a_missing_or_empty_texture_is_refused(ctx):
    with refused(GL_INVALID_VALUE, match="^vulkan_image"):
        ctx.vulkan_image(7)
    with refused(GL_INVALID_OPERATION):
        ctx.vulkan_image(0)
