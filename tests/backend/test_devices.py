"""The same texels on another driver and on the strict device, and the checks that guard them."""

import re
import sys
from concurrent.futures import ThreadPoolExecutor

from support.calls import RGBA8, T2D, define, noise
from support.process import DRIVERS, ROOT, run

from gltex_vk._bench import selftest
from gltex_vk._vulkan.core.api import fn
from gltex_vk.GL import *

STRICT_SELFTEST = """
from gltex_vk._cli.main import main
from support import strict_device
with strict_device.installed():
    main()
"""


def test_selftest_gives_identical_texels_on_lavapipe_swiftshader_and_the_strict_device():
    def digest(driver, *program):
        done = run(sys.executable, *program, "selftest", env=DRIVERS[driver](), cwd=ROOT / "tests")
        assert done.returncode == 0 and "strict device" not in done.stderr, (
            done.stdout + done.stderr
        )
        return re.search(r"\* 0: (\w+).*?, (\w+), Vulkan", done.stdout).groups(), re.search(
            r"all texels: (\w+)", done.stdout
        )[1]

    runs = [
        ("swiftshader", "-m", "gltex_vk"),
        ("lavapipe", "-m", "gltex_vk"),
        ("lavapipe", "-c", STRICT_SELFTEST),
    ]
    with ThreadPoolExecutor(2) as pool:
        devices, digests = zip(*pool.map(lambda arguments: digest(*arguments), runs), strict=True)
    assert devices == (
        ("SwiftShader", "software"),
        ("llvmpipe", "software"),
        ("llvmpipe", "discrete"),
    )
    assert len(set(digests)) == 1


def test_selftest_notices_a_device_that_computes_nothing(ctx, monkeypatch):
    monkeypatch.setattr(fn, "vkCmdDispatch", lambda *arguments: None)
    results = selftest.run(ctx)
    copied, converted = next(results), next(results)
    assert copied.problem is None and converted.problem.endswith(" wrong")


def test_the_validation_layer_is_watching_for_missing_barriers(
    ctx, rng, monkeypatch, validation_messages
):
    pixels = define(noise(rng, 80, 80))
    glFinish()
    with monkeypatch.context() as patch:
        patch.setattr(fn, "vkCmdPipelineBarrier", lambda *arguments: None)
        glTexSubImage2D(T2D, 0, 0, 0, 79, 80, *RGBA8, pixels)
        glTexSubImage2D(T2D, 0, 0, 0, 80, 79, *RGBA8, pixels)
        glFlush()
    glFinish()
    assert any("SYNC-HAZARD" in message for message in validation_messages)
    validation_messages.clear()
