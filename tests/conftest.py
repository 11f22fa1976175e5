"""Every test runs under the Khronos validation layer, and any message from it fails the test."""

import contextlib
import logging
import os
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from support import strict_device
from support.process import DRIVERS

from gltex_vk import Context
from gltex_vk._bench.system_gl import open_system_gl
from gltex_vk._vulkan import backend
from gltex_vk._vulkan.kernels import general_kernel

os.environ["GLTEX_VK_VALIDATE"] = "1"
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--driver", choices=DRIVERS, help="use this Vulkan driver alone")
    parser.addoption("--strict-device", action="store_true", help="act as the least capable GPU")
    parser.addoption("--i386", action="store_true", help="also test 32-bit programs")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("i386"):
        items[:] = [item for item in items if not item.get_closest_marker("i386")]


def pytest_configure(config):
    config.addinivalue_line("markers", "i386: needs Debian's i386 packages; runs only with --i386")
    if driver := config.getoption("driver"):
        os.environ.update(DRIVERS[driver]())


@pytest.fixture(scope="session")
def strict(request):
    """The strict device, if the whole run uses one."""
    if not request.config.getoption("strict_device"):
        yield None
        return
    with strict_device.installed() as device:
        yield device


@pytest.fixture(autouse=True)
def validation_messages(strict):
    messages = []
    handler = logging.Handler()
    handler.emit = lambda record: messages.append(record.getMessage())
    logger = logging.getLogger("gltex_vk.validation")
    logger.addHandler(handler)
    yield messages
    logger.removeHandler(handler)
    assert not messages


@pytest.fixture(scope="session")
def shared_backend(strict):
    """Building pipelines takes most of the suite's time, so contexts share one device."""
    shared = backend.Backend(None)
    close, shared.close = shared.close, shared.finish
    yield shared
    close()


@pytest.fixture
def open_context(shared_backend, validation_messages):
    with contextlib.ExitStack() as stack:

        def open_(profile="compat", **options):
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(backend, "Backend", lambda device: shared_backend)
                patch.setattr("gltex_vk._context.weakref", Mock())
                return stack.enter_context(Context(profile, **options))

        yield open_


@pytest.fixture
def ctx(open_context):
    return open_context()


@pytest.fixture(params=["general", "specialised"])
def either_kernel(request, monkeypatch, shared_backend):
    """Runs a test twice, as a small upload may be converted by either."""
    allowance = 1 << 40 if request.param == "general" else 0
    monkeypatch.setattr(general_kernel, "PIXELS_BEFORE_SPECIALISING", allowance)
    monkeypatch.setattr(shared_backend._transfers.writes, "_formats", {})


@pytest.fixture
def rng():
    return np.random.default_rng(1992)


@pytest.fixture(scope="session")
def mesa():
    return open_system_gl()
