"""Timing the device without holding it up. No test here depends on how fast anything is."""

from gltex_vk._vulkan.core.api import fn, vk
from gltex_vk._vulkan.recording.batches import STAGING_BLOCK_BYTES


def test_a_stopwatch_neither_submits_nor_waits(shared_backend, monkeypatch):
    backend, timeouts = shared_backend, []
    backend.finish()
    submits = backend.counters.submits
    backend.start_stopwatch()
    backend.new_buffer(1 << 20)
    stopwatch = backend.stop_stopwatch()
    assert stopwatch.nanoseconds() is None and backend.counters.submits == submits
    backend.flush()
    with monkeypatch.context() as patch:
        patch.setattr(fn, "vkWaitForFences", lambda *a: timeouts.append(a[-1]) or vk.VK_TIMEOUT)
        assert stopwatch.nanoseconds() is None and timeouts == [0]
    fn.vkQueueWaitIdle(backend._device.queue)
    assert stopwatch.nanoseconds() > 0


def test_a_stopwatch_adds_up_the_batches_of_its_work(shared_backend):
    backend, size = shared_backend, 2 * STAGING_BLOCK_BYTES
    backend.finish()
    backend.start_stopwatch()
    backend.new_buffer(size, memoryview(bytes(size)))
    stopwatch = backend.stop_stopwatch()
    backend.finish()
    laps = [end.nanoseconds_since(start) for start, end in stopwatch.laps]
    assert len(laps) == 2 and stopwatch.nanoseconds() == sum(laps)


def test_there_is_no_stopwatch_without_work_or_a_clock(shared_backend, monkeypatch):
    shared_backend.start_stopwatch()
    assert shared_backend.stop_stopwatch() is None
    monkeypatch.setattr(shared_backend.adapter, "timestamp_bits", 0)
    shared_backend.start_stopwatch()
    shared_backend.new_buffer(16)
    assert shared_backend.stop_stopwatch() is None
