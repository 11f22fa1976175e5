"""Running out of memory, losing the device, damaged caches, and misusing a context."""

import gc
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import strict_device
from support.calls import *
from support.process import python

from gltex_vk import Context, ContextError, DeviceError, _cache
from gltex_vk._vulkan.core import instance
from gltex_vk._vulkan.core.api import fn, vk
from gltex_vk._vulkan.kernels import compiler
from gltex_vk.GL import *

ONE_UPLOAD = """
    from gltex_vk import Context
    from gltex_vk.GL import *
    with Context():
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 1, 1, 0, GL_BGR, GL_UNSIGNED_BYTE, b"cba")
        print(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE)[:3].decode())
"""


def test_failed_allocation_leaves_textures_and_buffers_intact(rng):
    with strict_device.installed() as device, Context() as ctx:
        texels = define(noise(rng, 16, 16))
        glBindTexture(GL_TEXTURE_3D, 1)
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 1)
        glBufferData(GL_PIXEL_PACK_BUFFER, b"kept", GL_STATIC_READ)
        device.budget = ctx.stats.device_bytes + (8 << 20)
        for call, *arguments in [
            (glTexImage2D, T2D, 0, GL_RGBA32F, 2048, 2048, 0, *RGBA8, None),
            (glTexStorage3D, GL_TEXTURE_3D, 3, GL_RGBA32F, 128, 128, 128),
            (glBufferData, GL_PIXEL_PACK_BUFFER, 64 << 20, None, GL_STATIC_READ),
        ]:
            with refused(GL_OUT_OF_MEMORY):
                call(*arguments)
        assert glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 4).tobytes() == b"kept"
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
        assert_array_equal(read(), texels)
        assert level_size(GL_TEXTURE_3D) == (0, 0, 0)
        # Memory held by queued work is waited for before giving up.
        for _ in range(5):
            glTexImage2D(T2D, 0, GL_RGBA8, 2048, 1500, 0, *RGBA8, None)
            glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *RGBA8, bytes(4))
        assert device.flushes and device.invalidations


def test_thousands_of_textures_share_a_few_allocations():
    with strict_device.installed() as device, Context():
        before = len(device.memory)
        for name in range(1, 2001):
            glBindTexture(T2D, name)
            define(np.full((4, 4, 4), name % 251, np.uint8))
        glBindTexture(T2D, 1234)
        assert (read() == 1234 % 251).all() and len(device.memory) <= before + 1


@pytest.mark.parametrize("failing", ["vkQueueSubmit", "vkWaitForFences"])
def test_a_lost_device_raises_and_still_closes(monkeypatch, rng, failing):
    with Context(errors="record") as ctx:
        define(noise(rng, 4, 4))
        monkeypatch.setattr(fn, failing, lambda *arguments: vk.VK_ERROR_DEVICE_LOST)
        for action in (glFinish, glFinish, read):
            with pytest.raises(DeviceError, match="device is lost"):
                action()
    assert ctx.stats.live_objects == ctx.stats.device_bytes == 0


def test_a_missing_loader_driver_or_compiler_says_how_to_install_it(monkeypatch):
    no_loader = python("""
        import sys
        class Missing:
            def find_spec(self, name, *rest):
                if name == "vulkan":
                    raise OSError("cannot find libvulkan")
        sys.meta_path.insert(0, Missing())
        import gltex_vk
        gltex_vk.Context()
    """)
    no_driver = python(ONE_UPLOAD, env={"VK_ICD_FILENAMES": "/none", "VK_DRIVER_FILES": "/none"})
    for done in (no_loader, no_driver):
        assert "DeviceError" in done.stderr and "apt-get install libvulkan1" in done.stderr
    monkeypatch.setenv("PATH", os.devnull)
    monkeypatch.setattr(sys, "path", [])
    with pytest.raises(DeviceError, match="apt-get install glslang-tools"):
        compiler.find_compiler()


def test_devices_are_chosen_by_kind_index_or_name(monkeypatch):
    class Fake:
        usable = True

        def __init__(self, index, name, kind):
            self.index, self.name, self.kind = index, name, kind

    devices = [
        Fake(0, "llvmpipe", "software"),
        Fake(1, "Iris", "integrated"),
        Fake(2, "Radeon", "discrete"),
    ]
    monkeypatch.delenv("GLTEX_VK_DEVICE", raising=False)
    chosen = [
        instance.choose_adapter(devices, wanted).index
        for wanted in (None, 0, "1", "IRIS", "lavapipe")
    ]
    assert chosen == [2, 0, 1, 1, 0]
    monkeypatch.setenv("GLTEX_VK_DEVICE", "iris")
    assert instance.choose_adapter(devices, None).index == 1


def test_a_racing_corrupt_or_unwritable_cache_is_harmless(tmp_path):
    def upload(cache):
        return python(ONE_UPLOAD, env={"GLTEX_VK_CACHE": str(cache)}).stdout

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(upload, [tmp_path] * 3)) == ["abc\n"] * 3
    entries = sorted(tmp_path.iterdir())
    assert {entry.suffix for entry in entries} == {".bin", ".spv"}
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:-9] + b"corrupted")
    assert upload(tmp_path) == upload(entries[0] / "not a directory") == "abc\n"


def test_a_cache_entry_under_another_name_is_a_miss(tmp_path, monkeypatch):
    monkeypatch.setenv("GLTEX_VK_CACHE", str(tmp_path))
    _cache.store("a", b"payload")
    (tmp_path / "b").write_bytes((tmp_path / "a").read_bytes())
    assert (_cache.load("a"), _cache.load("b")) == (b"payload", None)


def test_use_after_close_is_an_error():
    with Context() as outer:
        with Context("core") as inner:
            assert b"Core" in glGetString(GL_VERSION)
        assert b"Core" not in glGetString(GL_VERSION)
    outer.close()
    for action in (glFinish, inner.make_current, lambda: outer.sample(T2D, [[0, 0]])):
        with pytest.raises(ContextError):
            action()


def test_a_context_is_used_by_one_thread_at_a_time(ctx, rng):
    def take_and_read():
        ctx.make_current()
        try:
            return read()
        finally:
            ctx.release()

    texels = define(noise(rng, 2, 2))
    with ThreadPoolExecutor(1) as other:
        for action in (glFinish, ctx.make_current, ctx.close, lambda: ctx.sample(T2D, [[0, 0]])):
            assert isinstance(other.submit(action).exception(), ContextError)
        ctx.release()
        assert_array_equal(other.submit(take_and_read).result(), texels)


def test_threads_work_in_contexts_of_their_own_at_once():
    together = threading.Barrier(3)

    def work(value):
        with Context():
            together.wait(60)
            for _ in range(20):
                define(np.full((70, 70, 4), value, np.uint8), GL_RGBA16)
            return np.unique(read()).tolist()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(work, [1, 2, 3])) == [[1], [2], [3]]


def test_use_after_fork_is_an_error_and_spares_the_parent():
    done = python(
        """
        import os, sys, warnings
        from gltex_vk import Context, ContextError
        from gltex_vk.GL import *
        warnings.simplefilter("ignore", DeprecationWarning)
        with Context() as ctx:
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, b"kept")
            if os.fork() == 0:
                for action in (glFinish, ctx.make_current):
                    try:
                        action()
                    except ContextError as error:
                        print("fork()" in str(error), flush=True)
                ctx.close()
                os._exit(0)
            print(os.wait()[1], glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE))
        """
    )
    assert (done.returncode, done.stdout) == (0, "True\nTrue\n0 b'kept'\n"), done.stderr


def test_ctrl_c_at_any_moment_leaves_a_context_that_works_and_closes():
    done = python(
        """
        import random, signal
        import numpy as np
        from gltex_vk import Context
        from gltex_vk.GL import *
        random.seed(1)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        pixels = np.arange(1024 * 1024, dtype=np.uint32)
        BGRA8 = GL_BGRA, GL_UNSIGNED_BYTE

        def work():
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1024, 1024, 0, *BGRA8, pixels.data)
            for x in range(0, 160, 8):
                glTexSubImage2D(GL_TEXTURE_2D, 0, x, 0, 8, 1, *BGRA8, pixels[x:].data)
                glFlush()
            return glGetTexImage(GL_TEXTURE_2D, 0, GL_BGRA, GL_UNSIGNED_BYTE)

        with Context() as ctx:
            work()
            for _ in range(150):
                try:
                    signal.setitimer(signal.ITIMER_REAL, random.uniform(1e-5, 0.01))
                    while True:
                        work()
                except KeyboardInterrupt:
                    pass
            print(work() == pixels.tobytes())
        print(ctx.stats.device_bytes)
        """,
        env={"GLTEX_VK_VALIDATE": "0"},  # the layer's own bookkeeping cannot be interrupted safely
    )
    assert (done.returncode, done.stdout) == (0, "True\n0\n"), done.stderr


def test_a_context_that_is_dropped_frees_its_device():
    context = Context()
    backend = context._driver.backend
    del context
    gc.collect()
    assert backend.allocated_bytes == 0


def test_a_thousand_contexts_leak_nothing():
    done = python(
        """
        import gc, psutil
        from collections import Counter
        from gltex_vk import Context
        from gltex_vk._vulkan.core.api import fn, vk
        from gltex_vk.GL import *
        calls = Counter()
        def counted(name):
            real = getattr(vk.lib, name)
            setattr(fn, name, lambda *arguments: (calls.update([name]), real(*arguments))[1])
        kinds = "Device Image ImageView Buffer BufferView Fence CommandPool DescriptorPool".split()
        pairs = [(f"vkCreate{kind}", f"vkDestroy{kind}") for kind in kinds]
        pairs.append(("vkAllocateMemory", "vkFreeMemory"))
        for name in sum(pairs, ()):
            counted(name)
        def usage():
            gc.collect()
            process = psutil.Process()
            return process.num_threads(), process.num_fds(), len(gc.get_objects())
        for count in range(1000):
            with Context():
                glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, b"leak")
                glFlush()
            if count == 99:
                before = usage()
        after = usage()
        assert all(calls[made] == calls[freed] for made, freed in pairs), calls
        assert calls["vkCreateImage"] >= 1000
        assert after[:2] == before[:2] and after[2] < before[2] + 500, (before, after)
        """,
        env={"GLTEX_VK_VALIDATE": "0"},
    )
    assert done.returncode == 0, done.stderr
