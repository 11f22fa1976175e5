"""Contexts on a renderer's own device. The validation layer watches until that is destroyed."""

import ctypes
import gc
import threading
from concurrent.futures import ThreadPoolExecutor

import cffi
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import strict_device
from support.calls import *
from support.process import ROOT, python
from support.renderer import Renderer

from gltex_vk import Context, DeviceError
from gltex_vk._vulkan.core import instance
from gltex_vk._vulkan.core.api import NULL, address, ffi, fn, vk
from gltex_vk._vulkan.core.opening import HOST_MEMORY_EXTENSION, PORTABILITY_EXTENSION
from gltex_vk.GL import *

HANDLES = "instance", "physical_device", "device", "queue"


def converted(rng, side=8):
    """Defines a texture by way of a shader, and returns its texels."""
    pixels = noise(rng, side, side)
    glTexImage2D(T2D, 0, GL_RGBA8, side, side, 0, GL_ABGR_EXT, GL_UNSIGNED_BYTE, pixels)
    return pixels[..., ::-1]


def test_the_renderer_reads_a_texture_on_its_own_device(renderer, rng, monkeypatch):
    monkeypatch.setenv("GLTEX_VK_DEVICE", "no such device")
    monkeypatch.setattr(instance, "_instances", {})
    for name in ("vkCreateInstance", "vkCreateDevice", "vkDeviceWaitIdle", "vkDestroyDevice"):
        monkeypatch.setattr(fn, name, lambda *arguments, name=name: pytest.fail(name))
    with Context(device=renderer.described()) as context:
        with context.profiling():
            texels = converted(rng)
        image = context.vulkan_image(0)
        assert all(getattr(image, name) == getattr(renderer, name) for name in HANDLES)
        frame = renderer.start_frame(image)  # still in flight on closing
    assert_array_equal(frame(), texels)
    assert context.stats.live_objects == context.stats.device_bytes == 0


def test_the_layer_reports_what_is_left_on_the_device(rng, monkeypatch, validation_messages):
    monkeypatch.setattr(fn, "vkDestroyDescriptorSetLayout", lambda *arguments: None)
    with Renderer() as renderer:
        Context(device=renderer.described()).close()
    assert any("has not been destroyed" in message for message in validation_messages)
    validation_messages.clear()


def test_handles_may_come_from_any_binding(renderer, rng):
    class Opaque(ctypes.Structure):
        pass

    other = cffi.FFI()
    other.cdef("typedef struct VkQueue_T *VkQueue;")
    numbers = {name: address(getattr(renderer, name)) for name in HANDLES}
    mixed = {
        "instance": ctypes.c_void_p(numbers["instance"]),
        "physical_device": np.uint64(numbers["physical_device"]),
        "device": ctypes.cast(numbers["device"], ctypes.POINTER(Opaque)),
        "queue": other.cast("VkQueue", numbers["queue"]),
        "queue_family": ctypes.c_uint32(0),
    }
    for handles in (numbers, mixed):
        with Context(device=renderer.described(**handles)) as context:
            texels = define(noise(rng, 2, 2))
            assert_array_equal(renderer.start_frame(context.vulkan_image(0))(), texels)


def test_a_wrong_description_is_refused(renderer):
    with Renderer() as stranger:
        for changes, kind, message in [
            *[({name: None}, ValueError, f"{name} is a null handle") for name in HANDLES],
            *[({"queue": null}, ValueError, "null") for null in (0, NULL, ctypes.c_void_p())],
            *[({"device": n}, ValueError, "cannot be a VkDevice") for n in (8, -8, 4097, 1 << 64)],
            ({"device": "llvmpipe"}, TypeError, "not a VkDevice"),
            ({"device": True}, TypeError, "not a VkDevice"),
            ({"device": renderer.queue}, TypeError, "not a VkDevice"),
            ({"device": ffi.new("VkDevice*", renderer.device)}, TypeError, "not a VkDevice"),
            ({"device": address(renderer.queue)}, ValueError, "given twice"),
            ({"instance": stranger.instance}, ValueError, "not one of that instance's"),
            ({"instance": address(stranger.device)}, ValueError, "not one of that instance's"),
            ({"queue": stranger.queue}, ValueError, "not one of that device's"),
            *[({"queue_family": n}, ValueError, "has only 0 to") for n in (-1, 99)],
            ({"queue_family": None}, TypeError, "not an integer"),
            ({"extensions": "VK_KHR_swapchain"}, TypeError, "not a collection of strings"),
            ({"features": [b"shaderInt64"]}, TypeError, "not a collection of strings"),
            ({"extensions": ["VK_KHR_nothing"]}, ValueError, "not created with VK_KHR_nothing"),
            ({"extensions": [HOST_MEMORY_EXTENSION]}, ValueError, "not created with"),
            ({"queue_lock": None}, TypeError, "not a context manager"),
        ]:
            with pytest.raises(kind, match=f"^VulkanDevice: .*{message}"):
                Context(device=renderer.described(**changes))


def test_the_queue_family_must_compute_and_decides_the_clock(renderer, monkeypatch):
    def families(adapter, count, items):
        count[0] = 3
        if items != NULL:
            items[0].queueFlags = vk.VK_QUEUE_COMPUTE_BIT
            items[1].queueFlags = vk.VK_QUEUE_TRANSFER_BIT
            items[2].queueFlags = vk.VK_QUEUE_COMPUTE_BIT | vk.VK_QUEUE_GRAPHICS_BIT
            items[2].timestampValidBits = 64

    monkeypatch.setattr(fn, "vkGetPhysicalDeviceQueueFamilyProperties", families)
    assert instance.Adapter(0, renderer.physical_device).queue_family == 2  # as we would choose
    with pytest.raises(ValueError, match="lacks VK_QUEUE_COMPUTE_BIT"):
        Context(device=renderer.described(queue_family=1))
    with Context(device=renderer.described()):
        assert b"GL_ARB_timer_query" not in glGetString(GL_EXTENSIONS)


def test_vulkan_1_1_is_needed_and_is_enough(rng, monkeypatch):
    with Renderer(version=(1, 1)) as renderer:
        with Context(device=renderer.described()):
            texels = converted(rng)
            assert_array_equal(read(), texels)
        # As Mesa answers for an instance of Vulkan 1.0. Other drivers need not.
        monkeypatch.setattr(fn, "vkGetDeviceProcAddr", lambda *arguments: NULL)
        with pytest.raises(DeviceError, match="instance's apiVersion"):
            Context(device=renderer.described())


@pytest.mark.parametrize("named", [False, True])
def test_only_what_is_named_is_used(rng, shared_backend, named):
    ours = shared_backend._device  # which has all that helps on this driver
    extensions = ours.extensions & {HOST_MEMORY_EXTENSION} if named else set()
    enabled = {"extensions": list(extensions), "features": ["shaderInt64"] * (named and ours.int64)}
    with Renderer(**enabled) as renderer, Context(device=renderer.described(**enabled)) as context:
        texels = converted(rng, 512)  # large enough for both
        assert_array_equal(read(), texels)
        device = context._driver.backend._device
        assert (device.extensions, device.int64) == (extensions, named and ours.int64)


def test_the_portability_subset_swizzles_only_if_it_is_said_to(renderer, rng):
    with strict_device.installed() as stand_in:
        stand_in.extensions = [PORTABILITY_EXTENSION]
        with Context(device=renderer.described()) as context:
            define(noise(rng, 2, 2))
            context.vulkan_image(0)
            define(noise(rng, 2, 2), GL_LUMINANCE8)
            with pytest.raises(DeviceError, match="imageViewFormatSwizzle"):
                context.vulkan_image(0)
        with Context(device=renderer.described(features=["imageViewFormatSwizzle"])) as context:
            define(noise(rng, 2, 2), GL_LUMINANCE8)
            assert context.vulkan_image(0).format == vk.VK_FORMAT_R8_UNORM


def test_contexts_share_a_device_beside_one_of_ours_and_close_in_any_order(renderer, ctx, rng):
    contexts, textures = [Context(device=renderer.described()) for _ in range(2)] + [ctx], []
    for context in contexts:
        context.make_current()
        textures.append(converted(rng))
    for context, texels in zip(contexts, textures, strict=True):
        context.make_current()
        assert_array_equal(read(), texels)
        image = context.vulkan_image(0)
        adopted = context is not ctx
        assert (image.instance == renderer.instance) == (image.device == renderer.device) == adopted
        context.close()


def test_threads_take_turns_with_the_queue(renderer, monkeypatch):
    class Lock:
        """Not re-entrant, as a renderer's mutex need not be."""

        mutex, holder = threading.Lock(), None

        def __enter__(self):
            assert self.mutex.acquire(timeout=60)
            self.holder = threading.current_thread()

        def __exit__(self, *failure):
            self.holder = None
            self.mutex.release()

    described, uses = renderer.described(queue_lock=Lock()), set()

    def watch(name, real):
        def watched(*arguments):
            uses.add((name, described.queue_lock.holder is threading.current_thread()))
            return real(*arguments)

        monkeypatch.setattr(fn, name, watched)

    def work(value):
        with Context(device=described) as context:
            for _ in range(10):
                define(np.full((8, 8, 4), value, np.uint8))
                image = context.vulkan_image(0)
                with described.queue_lock:
                    frame = renderer.start_frame(image)
        return np.unique(frame()).tolist()

    for name in ("vkQueueSubmit", "vkQueueWaitIdle"):
        watch(name, getattr(fn, name))
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(work, [1, 2])) == [[1], [2]]
    assert uses == {("vkQueueSubmit", True), ("vkQueueWaitIdle", True)}


def test_only_an_unclosed_context_warns_when_dropped(renderer):
    Context(device=renderer.described()).close()
    gc.collect()
    context = Context(device=renderer.described())
    backend = context._driver.backend
    with pytest.warns(ResourceWarning, match="never closed") as caught:
        del context
        gc.collect()
    assert len(caught) == 1 and backend.allocated_bytes
    backend.close()


def test_exit_leaves_a_destroyed_device_alone():
    done = python(
        """
        from gltex_vk import Context
        from support.renderer import Renderer
        with Renderer() as renderer:
            context = Context(device=renderer.described())
            context.make_current()
            import logging
            logging.disable()  # the layer rightly reports the context's objects
        """,
        cwd=ROOT / "tests",
    )
    assert done.returncode == 0, done.stderr
