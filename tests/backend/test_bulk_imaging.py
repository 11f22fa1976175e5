"""Convolution and histograms over enough pixels to go in bands, with kernels of their own."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import stages
from support.calls import *

from gltex_vk._vulkan.core.api import fn
from gltex_vk._vulkan.kernels import dispatcher
from gltex_vk._vulkan.routing import convolutions
from gltex_vk.GL import *

FILTERS = [GL_CONVOLUTION_2D, GL_SEPARABLE_2D]


@pytest.fixture
def small_bands(monkeypatch):
    monkeypatch.setattr(convolutions, "_BAND_PIXELS", 600)
    monkeypatch.setattr(dispatcher, "_BULK_PIXELS", 1)


@pytest.mark.parametrize("mode", stages.BORDER_MODES)
@pytest.mark.parametrize(("filter", "width"), list(zip(FILTERS, (37, 83), strict=True)))
def test_bands_meet_without_seams(ctx, rng, small_bands, filter, width, mode):
    apply = stages.convolution(rng, filter, mode, GL_RGBA)
    texels = define(noise(rng, 45, width), GL_RGBA16) / 255
    stages.assert_matches(read_codes(), apply(texels))


@pytest.mark.parametrize("filter", FILTERS)
def test_both_kernels_give_the_same_bits(ctx, rng, monkeypatch, filter):
    stages.convolution(rng, filter, GL_REPLICATE_BORDER, GL_RGBA)
    pixels, results = noise(rng, 20, 70), []
    for least in (1 << 30, 1):
        monkeypatch.setattr(dispatcher, "_BULK_PIXELS", least)
        define(pixels, GL_RGBA16)
        results.append(read_codes())
    assert_array_equal(*results)


@pytest.mark.parametrize(
    "type", [GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_5_6_5, GL_UNSIGNED_BYTE_3_3_2]
)
@pytest.mark.parametrize("swap", [0, 1])
def test_a_band_of_codes_gives_the_bits_of_a_band_of_floats(ctx, rng, monkeypatch, type, swap):
    stages.convolution(rng, GL_CONVOLUTION_2D, GL_CONSTANT_BORDER, GL_RGBA)
    glPixelStorei(GL_UNPACK_SWAP_BYTES, swap)
    pixels, results = rng.bytes(72 * 20 * 3), []
    for least in (1 << 30, 1):
        monkeypatch.setattr(dispatcher, "_BULK_PIXELS", least)
        glTexImage2D(T2D, 0, GL_RGBA16, 72, 20, 0, GL_RGB, type, pixels)
        results.append(read_codes())
    assert_array_equal(*results)


def test_frame_after_frame_is_convolved_through_one_image(ctx, rng, monkeypatch):
    stages.convolution(rng, GL_CONVOLUTION_2D, GL_REPLICATE_BORDER, GL_RGBA)
    frame = define(noise(rng, 300, 300))
    made, create = [], fn.vkCreateImage
    monkeypatch.setattr(fn, "vkCreateImage", lambda *a: made.append(a) or create(*a))
    for _ in range(3):
        glTexSubImage2D(T2D, 0, 0, 0, 300, 300, *RGBA8, frame)
        glFinish()
    assert not made
    glTexSubImage2D(T2D, 0, 0, 0, 300, 290, *RGBA8, frame)
    assert len(made) == 1


def test_a_texture_convolved_onto_itself_reads_its_old_texels(ctx, rng, small_bands):
    name = glGenTextures(1)
    glBindTexture(T2D, name)
    texels = define(noise(rng, 45, 37), GL_RGBA16) / 255
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, name, 0)
    apply = stages.convolution(rng, GL_CONVOLUTION_2D, GL_REPLICATE_BORDER, GL_RGBA)
    glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 0, 37, 45)
    stages.assert_matches(read_codes(), apply(texels))


def test_a_costly_filter_is_sent_in_several_batches(ctx, rng, monkeypatch):
    monkeypatch.setattr(convolutions, "_BAND_PIXELS", 4096)
    monkeypatch.setattr("gltex_vk._vulkan.recording.batches._MAX_WORK_BYTES", 1 << 18)
    submits = []
    for side in (1, 16):
        kernel = np.ones((side, side), np.float32)
        glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_LUMINANCE, side, side, GL_RED, GL_FLOAT, kernel)
        glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, GL_REPLICATE_BORDER)
        glEnable(GL_CONVOLUTION_2D)
        glFinish()
        with counting(ctx) as grew:
            define(noise(rng, 256, 64))
        submits.append(grew["submits"])
    assert submits[0] <= 1 and submits[1] == 4


@pytest.mark.parametrize("bins", [4, 256, 1024])
def test_a_large_histogram_counts_every_pixel_once(ctx, rng, bins):
    glHistogram(GL_HISTOGRAM, bins, GL_RGBA, False)
    glEnable(GL_HISTOGRAM)
    pixels = define(noise(rng, 331, 401)).reshape(-1, 4)
    places = np.floor(pixels / 255 * (bins - 1) + 0.5).astype(int)
    expected = np.stack([np.bincount(channel, minlength=bins) for channel in places.T], axis=-1)
    counts = glGetHistogram(GL_HISTOGRAM, False, GL_RGBA, GL_UNSIGNED_INT)
    assert_array_equal(np.reshape(counts, (bins, 4)), expected)


def test_a_convolved_readback_needs_no_scratch_memory_on_an_amd_gpu():
    tool = Path(__file__).parents[2] / "tools" / "kernel_statistics.py"
    command = [sys.executable, tool, "-k", "read RGB/UNSIGNED_BYTE, any"]
    env = os.environ | {"GLTEX_VK_VALIDATE": "0"}
    done = subprocess.run(command, capture_output=True, text=True, env=env, check=True)
    assert [line.split()[-1] for line in done.stdout.splitlines()[1:]] == ["0", "0"]
