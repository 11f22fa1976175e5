"""Timer queries and the profiler. No test here depends on how fast anything is."""

import json
import time
from unittest.mock import Mock

import pytest
from support.calls import *

from gltex_vk import ContextError
from gltex_vk._vulkan.core.api import fn
from gltex_vk.GL import *


def test_elapsed_time_lies_between_two_timestamps(ctx, rng):
    before, elapsed, after = glGenQueries(3)
    glQueryCounter(before, GL_TIMESTAMP)
    glBeginQuery(GL_TIME_ELAPSED, elapsed)
    assert glGetQueryiv(GL_TIME_ELAPSED, GL_CURRENT_QUERY) == elapsed
    define(noise(rng, 256, 256), GL_RGB5)
    glEndQuery(GL_TIME_ELAPSED)
    glQueryCounter(after, GL_TIMESTAMP)
    while not glGetQueryObjectiv(after, GL_QUERY_RESULT_AVAILABLE):
        time.sleep(0.001)
    start, took, end = (
        int(glGetQueryObjectui64v(q, GL_QUERY_RESULT)) for q in (before, elapsed, after)
    )
    assert 0 < took <= end - start + 1
    assert glGetInteger64v(GL_TIMESTAMP) >= end


def test_many_queries_in_one_batch(ctx):
    for name in range(1, 601):
        glQueryCounter(name, GL_TIMESTAMP)
    times = [glGetQueryObjecti64v(name, GL_QUERY_RESULT) for name in range(1, 601)]
    assert times == sorted(times) and times[0] > 0


def test_query_errors(ctx):
    with refused(GL_INVALID_OPERATION):
        glEndQuery(GL_TIME_ELAPSED)
    with refused(GL_INVALID_ENUM):
        glBeginQuery(GL_SAMPLES_PASSED, 1)
    glBeginQuery(GL_TIME_ELAPSED, 1)
    for call, *arguments in [
        (glBeginQuery, GL_TIME_ELAPSED, 2),
        (glQueryCounter, 1, GL_TIMESTAMP),
        (glGetQueryObjectiv, 1, GL_QUERY_RESULT),
        (glGetQueryObjectiv, 2, GL_QUERY_RESULT),
    ]:
        with refused(GL_INVALID_OPERATION):
            call(*arguments)


def test_the_profile_gives_each_calls_path_bytes_and_times(ctx, rng, tmp_path):
    with ctx.profiling() as profile:
        define(noise(rng, 8, 8))
        glTexSubImage2DEXT(T2D, 0, 0, 0, 4, 4, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, bytes(32))
        glEnable(GL_TEXTURE_2D)
        glGetTexImage(T2D, 0, GL_RGB, GL_UNSIGNED_BYTE)
        with pytest.raises(ContextError), ctx.profiling():
            pass
    assert [(call.name, call.path, call.bytes, call.device_ns > 0) for call in profile.calls] == [
        ("glTexImage2D", "copy", 256, True),
        ("glTexSubImage2DEXT", "compute", 32, True),
        ("glEnable", None, 0, False),
        ("glGetTexImage", "compute", 192, True),
    ]
    assert all(call.host_ns > 0 for call in profile.calls)

    profile.save_trace(tmp_path / "trace.json")
    trace = json.loads((tmp_path / "trace.json").read_text())
    tracks = [event["args"]["name"] for event in trace["traceEvents"] if event["ph"] == "M"]
    assert trace["version"] == 1 and tracks[1].startswith("software" if ctx.is_software else "GPU")
    device = [event for event in trace["traceEvents"] if event["ph"] == "X" and event["tid"] == 2]
    total = sum(call.device_ns for call in profile.calls) / 1000
    assert sum(event["dur"] for event in device) == pytest.approx(total)


def test_without_profiling_no_timestamp_is_written(ctx, rng, monkeypatch):
    with ctx.profiling():
        define(noise(rng, 8, 8))
    written = []
    monkeypatch.setattr(fn, "vkCmdWriteTimestamp", lambda *arguments: written.append(arguments))
    define(noise(rng, 8, 8))
    glFinish()
    assert not written


def test_a_timestamp_too_large_for_an_integer_query_is_clamped(ctx, monkeypatch):
    late = Mock(nanoseconds_since=lambda _: 3 << 31)
    monkeypatch.setattr("gltex_vk._vulkan.backend.Backend.now", lambda _: late)
    assert glGetIntegerv(GL_TIMESTAMP) == 2**31 - 1
