"""Random sequences of calls against a numpy model. Reads are rare, so that work stays queued."""

import ctypes

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
from numpy.testing import assert_array_equal
from support.calls import T2D, noise, read

from gltex_vk.GL import *

BUFFER_BYTES = 1 << 19
ORDERS = {GL_RGBA: [0, 1, 2, 3], GL_BGRA: [2, 1, 0, 3]}
NAMES, SEEDS, FORMATS = st.integers(1, 3), st.integers(0, 2**32), st.sampled_from(list(ORDERS))
SHAPES = [(5, 7), (16, 16), (9, 130), (256, 256)]


def random_region(rng, shape, row_step=1):
    """A quarter of them are aligned and wide, which takes other paths."""
    height = int(rng.integers(1, min((shape[0] + row_step - 1) // row_step, 70) + 1))
    width = int(rng.integers(1, shape[1] + 1))
    y, x = (
        int(rng.integers(room + 1))
        for room in (shape[0] - row_step * (height - 1) - 1, shape[1] - width)
    )
    if shape[1] >= 128 and rng.random() < 0.25:
        x, width = 32, 96
    return x, y, width, height


class Calls(RuleBasedStateMachine):
    def __init__(self, context):
        super().__init__()
        self.context, self.textures, self.buffers = context, {}, {}
        self.row_step, self.inverts_red = 1, False
        for name in (1, 2, 3):
            self.redefine(name, SHAPES[name], GL_RGBA8, name)
            self.orphan(name, name)

    def transferred(self, pixels):
        pixels = pixels.copy()
        if self.inverts_red:
            pixels[..., 0] = 255 - pixels[..., 0]
        return pixels

    def write(self, name, x, y, pixels):
        rows = self.textures[name][y :: self.row_step, x:]
        rows[: pixels.shape[0], : pixels.shape[1]] = self.transferred(pixels)

    @rule(
        name=NAMES,
        shape=st.sampled_from(SHAPES),
        internal=st.sampled_from([GL_RGBA8, GL_RGBA16]),
        seed=SEEDS,
    )
    def redefine(self, name, shape, internal, seed):
        pixels = noise(np.random.default_rng(seed), *shape) if seed % 3 else None
        glBindTexture(T2D, name)
        glTexImage2D(T2D, 0, internal, *shape[::-1], 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels)
        self.textures[name] = np.zeros((shape[0] * self.row_step, shape[1], 4), np.uint8)
        if pixels is not None:
            self.write(name, 0, 0, pixels)

    @rule(name=NAMES, seed=SEEDS)
    def delete_in_flight(self, name, seed):
        glDeleteTextures([name])
        glDeleteBuffers([name])
        self.redefine(name, SHAPES[seed % 4], GL_RGBA8, seed)
        self.orphan(name, seed)

    @rule(name=NAMES, format=FORMATS, seed=SEEDS, repeats=st.integers(1, 4))
    def upload(self, name, format, seed, repeats):
        rng, shape = np.random.default_rng(seed), self.textures[name].shape
        x, y, width, height = random_region(rng, shape, self.row_step)
        glBindTexture(T2D, name)
        for _ in range(repeats):
            pixels = noise(rng, height, width)
            glTexSubImage2D(T2D, 0, x, y, width, height, format, GL_UNSIGNED_BYTE, pixels)
            self.write(name, x, y, pixels[..., ORDERS[format]])
            x = int(rng.integers(shape[1] - width + 1))

    @rule(
        name=NAMES, buffer=NAMES, format=FORMATS, seed=SEEDS, offset=st.sampled_from([0, 1, 4, 64])
    )
    def upload_from_buffer(self, name, buffer, format, seed, offset):
        shape = self.textures[name].shape
        x, y, width, height = random_region(np.random.default_rng(seed), shape, self.row_step)
        glBindTexture(T2D, name)
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer)
        glTexSubImage2D(T2D, 0, x, y, width, height, format, GL_UNSIGNED_BYTE, offset)
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)
        pixels = self.buffers[buffer][offset:][: 4 * width * height].reshape(height, width, 4)
        self.write(name, x, y, pixels[..., ORDERS[format]])

    @rule(name=NAMES, buffer=NAMES, format=FORMATS)
    def read_into_buffer(self, name, buffer, format):
        glBindTexture(T2D, name)
        glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer)
        glGetTexImage(T2D, 0, format, GL_UNSIGNED_BYTE, 0)
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
        packed = self.textures[name][..., ORDERS[format]].ravel()
        self.buffers[buffer][: len(packed)] = packed

    @rule(buffer=NAMES, seed=SEEDS)
    def orphan(self, buffer, seed):
        self.buffers[buffer] = noise(np.random.default_rng(seed), BUFFER_BYTES // 4).ravel()
        glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer)
        glBufferData(GL_PIXEL_PACK_BUFFER, self.buffers[buffer], GL_STREAM_COPY)
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)

    @rule(
        buffer=NAMES,
        offset=st.integers(0, 99),
        data=st.binary(min_size=1, max_size=300),
        mapped=st.booleans(),
    )
    def rewrite_buffer(self, buffer, offset, data, mapped):
        glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer)
        if mapped:
            ctypes.memmove(
                glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_WRITE) + offset, data, len(data)
            )
            glUnmapBuffer(GL_PIXEL_PACK_BUFFER)
        else:
            glBufferSubData(GL_PIXEL_PACK_BUFFER, offset, data)
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
        self.buffers[buffer][offset:][: len(data)] = list(data)

    @rule(name=NAMES, source=NAMES, seed=SEEDS)
    def copy(self, name, source, seed):
        rng = np.random.default_rng(seed)
        x, y, width, height = random_region(rng, self.textures[name].shape, self.row_step)
        left, bottom = rng.integers(-2, 5, 2).tolist()
        glBindFramebuffer(GL_FRAMEBUFFER, 1)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, source, 0)
        glBindTexture(T2D, name)
        glCopyTexSubImage2D(T2D, 0, x, y, left, bottom, width, height)
        padded = np.pad(self.textures[source], ((2, 80), (2, 270), (0, 0)))
        self.write(name, x, y, padded[bottom + 2 :, left + 2 :][:height, :width])

    @rule(interlace=st.booleans(), invert=st.booleans())
    def change_modes(self, interlace, invert):
        self.row_step, self.inverts_red = 1 + interlace, invert
        (glEnable if interlace else glDisable)(GL_INTERLACE_SGIX)
        glPixelTransferf(GL_RED_SCALE, -1 if invert else 1)
        glPixelTransferf(GL_RED_BIAS, invert)

    @rule(call=st.sampled_from([glFlush, glFinish]))
    def flush(self, call):
        call()

    @rule(name=NAMES)
    def check(self, name):
        glBindTexture(T2D, name)
        assert_array_equal(read(), self.textures[name])
        glBindBuffer(GL_PIXEL_PACK_BUFFER, name)
        assert_array_equal(
            glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, BUFFER_BYTES), self.buffers[name]
        )
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)

    def teardown(self):
        for name in self.textures:
            self.check(name)
        self.context.close()


def test_random_sequences_match_the_model(open_context):
    options = settings(max_examples=60, stateful_step_count=40)
    run_state_machine_as_test(lambda: Calls(open_context()), settings=options)
