"""Start-up time and memory use, each measured in fresh processes."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from typing import Any

_BARE = """
import time
start = time.perf_counter()
import sys, numpy, vulkan as vk
application = vk.VkApplicationInfo(apiVersion=vk.VK_MAKE_VERSION(1, 1, 0))
instance = vk.vkCreateInstance(vk.VkInstanceCreateInfo(pApplicationInfo=application), None)
queue = vk.VkDeviceQueueCreateInfo(queueFamilyIndex=0, pQueuePriorities=[1.0])
adapter = vk.vkEnumeratePhysicalDevices(instance)[int(sys.argv[1])]
vk.vkCreateDevice(adapter, vk.VkDeviceCreateInfo(pQueueCreateInfos=[queue]), None)
print(time.perf_counter() - start)
"""
_FIRST_UPLOAD = """
import time
start = time.perf_counter()
import sys
from gltex_vk import Context
from gltex_vk.GL import *
with Context(device=sys.argv[1]):
    pixels = bytes(2 * 256 * 256)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 256, 256, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, pixels)
    glFinish()
    print(time.perf_counter() - start)
"""
_MANY_UPLOADS = """
import json, psutil, sys
from gltex_vk import Context
from gltex_vk.GL import *
with Context(device=sys.argv[1]) as context:
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    pixels, readings = bytes(2 * 32 * 32), []
    for count in range(1, 100_001):
        place = (count * 37 % 480, count * 101 % 480, 32, 32)
        glTexSubImage2D(GL_TEXTURE_2D, 0, *place, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, pixels)
        if count % 25_000 == 0:
            readings.append({
                "uploads": count,
                "staging_bytes": context.stats.staging_bytes,
                "device_bytes": context.stats.device_bytes,
                "resident_bytes": psutil.Process().memory_info().rss,
            })
print(json.dumps(readings))
"""


def _run(source: str, device_index: int, environment: dict[str, str] | None = None) -> Any:
    command = [sys.executable, "-c", source, str(device_index)]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=True, env=environment)
    return json.loads(done.stdout)


def startup(device_index: int, rounds: int) -> dict[str, float]:
    """Median milliseconds. The first round warms the caches, and is not counted."""
    # Both sides get compiled bytecode, as after `pip install`, even where none may be written.
    with tempfile.TemporaryDirectory(prefix="gltex-vk-bench-") as bytecode:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": bytecode, "PYTHONDONTWRITEBYTECODE": ""}
        times = [
            [_run(source, device_index, environment) for source in (_BARE, _FIRST_UPLOAD)]
            for _ in range(rounds + 1)
        ]
    bare, ours = (statistics.median(column) * 1000 for column in zip(*times[1:], strict=True))
    return {"bare_ms": bare, "first_upload_ms": ours}


def endurance(device_index: int) -> Any:
    return _run(_MANY_UPLOADS, device_index)
