"""Buffers that another API imports: their memory, and the order of barriers, submits and waits.

No importer on a software device notices a missing barrier, so these tests read the calls.
"""

import gc
import os

import numpy as np
import pytest
from support import strict_device

from gltex_vk import DeviceError
from gltex_vk._transfer.description import Memory, Transfer
from gltex_vk._transfer.layout import Encoding, plain_layout
from gltex_vk._vulkan.backend import Backend
from gltex_vk._vulkan.core.api import NULL, address, ffi, fn, vk
from gltex_vk._vulkan.core.opening import MEMORY_FD_EXTENSION, SEMAPHORE_FD_EXTENSION
from gltex_vk._vulkan.recording.batches import STAGING_BLOCK_BYTES

RGB8, RGBA8 = plain_layout(Encoding.UNORM, 8, 3), plain_layout(Encoding.UNORM, 8)
EXTERNAL = 0xFFFFFFFE
STAGES = vk.VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | vk.VK_PIPELINE_STAGE_TRANSFER_BIT
WRITES = vk.VK_ACCESS_SHADER_WRITE_BIT | vk.VK_ACCESS_TRANSFER_WRITE_BIT


class Rig:
    """The strict device with exports added, and a log. Its semaphores are ordinary ones."""

    def __init__(self, stand_in, patch):
        self.stand_in, self.log, self.semaphores, self.chains = stand_in, [], [], []
        self.memory_features = vk.VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT
        self.semaphore_features = vk.VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT
        self.export_result, self.exported = vk.VK_SUCCESS, []
        stand_in.extensions = [MEMORY_FD_EXTENSION, SEMAPHORE_FD_EXTENSION]
        for name in dir(Rig):
            if name.startswith("vk"):
                mock, real = getattr(self, name), getattr(fn, name)
                patch.setattr(fn, name, lambda *a, mock=mock, real=real: mock(real, *a))
        self.backend = Backend(None)
        device, lookup = self.backend._device, self.backend._device.extension_function
        device.extension_function = lambda name: (
            self.export_semaphore if name == "vkGetSemaphoreFdKHR" else lookup(name)
        )

    def vkCreateDevice(self, real, adapter, info, *rest):
        info.enabledExtensionCount -= 1  # the driver lacks the last
        last = info.ppEnabledExtensionNames[info.enabledExtensionCount]
        assert ffi.string(last).decode() == SEMAPHORE_FD_EXTENSION
        return real(adapter, info, *rest)

    def vkGetPhysicalDeviceExternalBufferProperties(self, real, adapter, wanted, answer):
        answer.externalMemoryProperties.externalMemoryFeatures = self.memory_features

    def vkGetPhysicalDeviceExternalSemaphoreProperties(self, real, adapter, wanted, answer):
        answer.externalSemaphoreFeatures = self.semaphore_features

    def vkAllocateMemory(self, real, device, info, *rest):
        link, kinds = ffi.cast("VkBaseInStructure*", info.pNext), []
        while link != NULL:
            kinds.append(link.sType)
            link = link.pNext
        self.chains.append(kinds)
        return real(device, info, *rest)

    def vkCreateSemaphore(self, real, device, info, allocator, handle):
        assert ffi.cast("VkExportSemaphoreCreateInfo*", info.pNext).handleTypes == 1  # opaque fd
        info.pNext = NULL
        result = real(device, info, allocator, handle)
        self.semaphores.append(handle[0])
        return result

    def vkDestroySemaphore(self, real, device, semaphore, allocator):
        self.semaphores.remove(semaphore)
        real(device, semaphore, allocator)

    def export_semaphore(self, device, request, descriptor):
        if self.export_result == vk.VK_SUCCESS:
            self.exported.append(self.name(request.semaphore))
            descriptor[0] = os.open(os.devnull, os.O_RDONLY)
        return self.export_result

    def name(self, semaphore):
        return ("ready", "done")[self.semaphores.index(semaphore) % 2]

    def vkCmdPipelineBarrier(self, real, commands, before, after, *rest):
        if rest[3]:
            barrier = rest[4]
            families = barrier.srcQueueFamilyIndex, barrier.dstQueueFamilyIndex
            ours = self.backend.adapter.queue_family
            assert barrier.offset == 0 and barrier.size >= self.size
            if families == (EXTERNAL, ours):
                assert before == vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT and after == STAGES
                assert barrier.dstAccessMask & WRITES == WRITES
                self.log.append("acquire")
            else:
                assert families == (ours, EXTERNAL)
                assert (before, barrier.srcAccessMask) == (STAGES, WRITES)
                self.log.append("release")
        real(commands, before, after, *rest)

    def vkCmdDispatch(self, real, *arguments):
        self.note_write()
        real(*arguments)

    vkCmdCopyBuffer = vkCmdDispatch

    def note_write(self):
        if self.log[-1:] != ["write"]:
            self.log.append("write")

    def vkQueueSubmit(self, real, queue, count, info, fence):
        words = ["submit"]
        for index in range(info.waitSemaphoreCount):
            assert info.pWaitDstStageMask[index] == vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT
            words.append(f"after {self.name(info.pWaitSemaphores[index])}")
        for index in range(info.signalSemaphoreCount):
            words.append(f"signalling {self.name(info.pSignalSemaphores[index])}")
        self.log.append(" ".join(words))
        return real(queue, count, info, fence)

    def vkWaitForFences(self, real, device, count, fences, every, timeout):
        if not timeout:
            return vk.VK_TIMEOUT  # so that nothing completes unless it is waited for
        if self.log[-1:] != ["wait"]:
            self.log.append("wait")
        return real(device, count, fences, every, timeout)

    def share(self, size=4096, *, semaphores):
        self.size = size
        return self.backend.share_buffer(size, semaphores=semaphores)

    def write(self, shared, pixels=None):
        pixels = np.zeros((4, 256, 3), np.uint8) if pixels is None else pixels
        height, width, _ = pixels.shape
        source = Memory(pixels.data.cast("B"), RGB8, 0, 3 * width)
        self.backend.run(
            Transfer(source, Memory(shared.buffer, RGBA8, 0, 4 * width), width, height)
        )

    def turn(self, shared, pixels=None):
        """One turn of ours, whose calls are returned, and then the importer's."""
        self.log.clear()
        shared.acquire()
        self.write(shared, pixels)
        shared.release()
        if shared.has_semaphores:
            self.importers_turn(*self.semaphores[:2])
        return self.log

    def importers_turn(self, ready, done):
        assert self.log[-1].endswith("signalling ready")  # or the queue would hang
        info = vk.VkSubmitInfo(
            pWaitSemaphores=[ready], pWaitDstStageMask=[STAGES], pSignalSemaphores=[done]
        )
        vk.vkQueueSubmit(self.backend._device.queue, 1, [info], None)


@pytest.fixture
def rig(shared_backend):
    if shared_backend.adapter.name.startswith("SwiftShader"):
        pytest.skip("the stand-in is built on lavapipe's exports")
    gc.collect()  # what another stand-in allocated must not be freed through this one
    with strict_device.installed() as stand_in, pytest.MonkeyPatch.context() as patch:
        rig = Rig(stand_in, patch)
        yield rig
        rig.backend.close()


def test_without_semaphores_a_release_waits_for_the_device(rig):
    shared = rig.share(semaphores=False)
    assert not shared.has_semaphores and not rig.semaphores
    assert rig.turn(shared) == ["write", "release", "submit", "wait"]
    assert rig.turn(shared) == ["acquire", "write", "release", "submit", "wait"]


def test_a_turn_costs_one_dispatch_and_the_two_changes_of_owner(rig):
    shared, counters = rig.share(semaphores=False), rig.backend.counters
    for _ in range(3):
        rig.turn(shared)
    # The first turn has nothing to acquire.
    assert (counters.dispatches, counters.copies, counters.barriers) == (3, 0, 5)


def test_with_semaphores_the_host_never_waits(rig):
    shared = rig.share(semaphores=True)
    assert rig.turn(shared) == ["write", "release", "submit signalling ready"]
    for _ in range(2):
        calls = rig.turn(shared)
        assert calls == ["acquire", "write", "release", "submit after done signalling ready"]
    rig.backend.finish()
    rig.backend.new_buffer(16)
    rig.backend.flush()
    assert rig.log[-1] == "submit"  # a recycled batch has forgotten its semaphores


def test_a_transfer_that_spans_batches_waits_in_the_first_and_signals_in_the_last(rig):
    pixels = np.zeros((STAGING_BLOCK_BYTES // 2048, 1024, 3), np.uint8)
    shared = rig.share(pixels.size // 3 * 4, semaphores=True)
    rig.turn(shared)
    assert rig.turn(shared, pixels) == [
        *("acquire", "write", "submit after done"),
        *("write", "release", "submit signalling ready"),
    ]


def test_each_signal_of_the_importer_is_waited_on_once(rig):
    first, second = rig.share(semaphores=True), rig.share(semaphores=True)
    rig.turn(first)
    second.release()
    rig.importers_turn(*rig.semaphores[2:])
    rig.log.clear()
    first.acquire()
    first.acquire()
    second.release()
    assert rig.log == [
        *("acquire", "acquire", "release"),
        "submit after done after done signalling ready",
    ]


@pytest.mark.parametrize("refuser", ["device", "importer"])
def test_refused_semaphores_give_way_to_waiting(rig, refuser):
    if refuser == "device":
        rig.semaphore_features = 0
    shared = rig.share(semaphores=True)
    if refuser == "importer":
        shared.drop_semaphores()
    (memory,) = shared.take_descriptors()
    os.close(memory)
    rig.turn(shared)
    assert rig.turn(shared) == ["acquire", "write", "release", "submit", "wait"]


def test_descriptors_are_the_callers_and_a_failure_leaks_none(rig):
    shared = rig.share(semaphores=True)
    before = os.listdir("/proc/self/fd")
    memory, ready, done = shared.take_descriptors()
    assert os.fstat(memory).st_size >= shared.memory_bytes > shared.buffer.size
    assert rig.exported == ["ready", "done"]
    for descriptor in (memory, ready, done):
        os.close(descriptor)
    rig.export_result = vk.VK_ERROR_INITIALIZATION_FAILED
    with pytest.raises(DeviceError, match="export semaphore"):
        shared.take_descriptors()
    assert os.listdir("/proc/self/fd") == before


@pytest.mark.parametrize("dedicated", [False, True])
def test_the_memory_is_device_local_and_dedicated_if_it_must_be(rig, dedicated):
    rig.memory_features |= dedicated * vk.VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT
    shared = rig.share(semaphores=False)
    key = address(rig.backend._device.handle), address(shared.buffer.allocation.block.handle)
    block = rig.stand_in.memory[key]
    assert block["kind"] == strict_device.DEVICE_LOCAL != 0
    assert (block["size"], shared.dedicated) == (shared.memory_bytes, dedicated)
    assert rig.chains[-1] == [
        vk.VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO,
        *[vk.VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO] * dedicated,
    ]


def test_a_device_that_cannot_export_shares_nothing(rig):
    rig.memory_features = vk.VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT
    assert rig.share(semaphores=True) is None


def test_pixels_arrive_in_every_window_of_the_buffer(rig, rng):
    pixels = rng.integers(0, 256, (300, 256, 3), np.uint8)
    shared, texels = rig.share(300 * 1024, semaphores=False), np.empty((300, 256, 4), np.uint8)
    rig.turn(shared, pixels)
    shared.acquire()
    sides = (Memory(store, RGBA8, 0, 1024) for store in (shared.buffer, texels.data.cast("B")))
    rig.backend.run(Transfer(*sides, 256, 300))
    assert (texels[..., :3] == pixels).all() and (texels[..., 3] == 255).all()


def test_a_dropped_buffer_is_freed_once_its_batch_has_completed(rig):
    before = rig.backend.live_objects, rig.backend.allocated_bytes
    shared = rig.share((32 << 20) - 512, semaphores=True)  # with padding, an ordinary block's size
    rig.turn(shared)
    fn.vkQueueWaitIdle(rig.backend._device.queue)
    del shared
    rig.backend.poll()
    assert len(rig.semaphores) == 2
    rig.backend.finish()
    assert not rig.semaphores and (rig.backend.live_objects, rig.backend.allocated_bytes) == before
