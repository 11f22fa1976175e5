"""The context: a GL state machine on a Vulkan device."""

import contextlib
import copy
import os
import threading
import warnings
import weakref
from collections.abc import Iterator
from types import TracebackType
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._commands import export, sampling, window
from ._commands.driver import Driver, this_thread
from ._errors import ContextError, GLError
from ._profiling import Profile, Profiler
from ._spec import enums as gl
from ._spec.pixel_formats import Conventions
from ._spec.profiles import PROFILES
from ._state.state import State
from ._stats import Stats
from ._transfer.export import VulkanImage
from ._transfer.vulkan_device import VulkanDevice
from ._validation.errors import out_of_memory


def _warn_unclosed() -> None:
    """Nothing can be freed instead, as the device's owner may have destroyed it by now."""
    message = "a Context on a VulkanDevice was never closed, so its objects remain on that device"
    warnings.warn(message, ResourceWarning, stacklevel=1)


class Context:
    """Current on this thread inside `with`, and closed on leaving it.

    `profile` picks the rules. `device` picks a Vulkan device by index or part of its name, or is
    a VulkanDevice of your own.
    With `errors="record"`, GL errors wait for glGetError and raise nothing.
    `big_endian_words` reads pixels of four bytes as 32-bit words written for a big-endian
    machine. `swapped_packed_tokens` follows the headers that swap 5_6_5 and 2_3_3_REV.
    """

    def __init__(
        self,
        profile: str = "compat",
        *,
        device: int | str | VulkanDevice | None = None,
        errors: Literal["raise", "record"] = "raise",
        big_endian_words: bool = False,
        swapped_packed_tokens: bool = False,
    ) -> None:
        if profile not in PROFILES:
            raise ValueError(f"Context: profile is {profile!r}, not one of {', '.join(PROFILES)}")
        if errors not in ("raise", "record"):
            raise ValueError(f"Context: errors is {errors!r}, not 'raise' or 'record'")
        # Imported late, so that the package imports where Vulkan is missing.
        from ._vulkan.backend import Backend

        rules = PROFILES[profile]
        backend = Backend(device)
        conventions = Conventions(rules.signed, bool(big_endian_words), bool(swapped_packed_tokens))
        state = State(rules, backend.limits, conventions)
        if not backend.timestamp_bits:
            state.features -= {"GL_ARB_timer_query"}
        self._driver = Driver(state, backend, records_errors=errors == "record")
        self._previous: Driver | None = None
        # While it is current the driver outlives this object, and so does the device.
        self._unclosed_warning = None
        if isinstance(device, VulkanDevice):
            self._unclosed_warning = weakref.finalize(self._driver, _warn_unclosed)
        else:
            weakref.finalize(self._driver, backend.close)

    @property
    def device_name(self) -> str:
        return self._driver.backend.device_name

    @property
    def is_software(self) -> bool:
        """Whether the device is a CPU, whose times say nothing about a GPU's."""
        return self._driver.backend.is_software

    def make_current(self) -> None:
        """Send this thread's GL calls here. A context is current on one thread at a time."""
        driver = self._usable("make_current")
        if this_thread.driver is not None:
            this_thread.driver.thread = None
        driver.thread, this_thread.driver = threading.current_thread(), driver

    def release(self) -> None:
        """Stop being current, so that another thread can take the context."""
        if this_thread.driver is self._driver:
            self._driver.thread = this_thread.driver = None

    def close(self) -> None:
        """Wait for the queue, and free everything. Closing again does nothing."""
        if not self._driver.closed and self._driver.process == os.getpid():
            driver = self._usable("close")
            self.release()
            driver.closed = True
            driver.backend.close()
            if self._unclosed_warning:
                self._unclosed_warning.detach()

    def __enter__(self) -> Self:
        previous = this_thread.driver
        self.make_current()
        self._previous = previous
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        previous, self._previous = self._previous, None
        was_current = this_thread.driver is self._driver
        self.close()
        if was_current and previous and not previous.closed and previous.thread is None:
            previous.thread, this_thread.driver = threading.current_thread(), previous

    def load_framebuffer(
        self, color: ArrayLike, depth: ArrayLike | None = None, buffer: int = gl.GL_BACK
    ) -> None:
        """Set the default framebuffer. Row 0 is the bottom.

        `color` is (height, width, 3 or 4) of uint8, uint16 or floats, and `depth` is
        (height, width) of uint16, uint32 or floats. Floats are clamped to [0, 1].
        """
        with self._call("load_framebuffer") as driver:
            window.load_framebuffer(driver, color, depth, int(buffer))

    def sample(self, target: int, coords: ArrayLike, lod: ArrayLike = 0.0) -> NDArray[np.float32]:
        """Filter the bound texture at N coordinates as GL would, giving (N, 4) RGBA.

        `lod` is the level of detail, one for all or one for each; below 0 magnifies.
        With GL_TEXTURE_COMPARE_SGIX, the third coordinate is what depth is compared with.
        """
        with self._call("sample") as driver:
            return sampling.sample(driver, int(target), coords, lod)

    def vulkan_image(self, name: int) -> VulkanImage:
        """The texture as a mip-mapped image for a Vulkan renderer, without its borders.

        Call again after changing the texture: changed levels are copied in, on the device.
        Name 0 is the default 2D texture.
        """
        with self._call("vulkan_image") as driver:
            return export.vulkan_image(driver, int(name))

    @contextlib.contextmanager
    def profiling(self) -> Iterator[Profile]:
        """Measure each GL call made inside. Small uploads are not merged meanwhile."""
        driver = self._usable("profiling")
        if driver.profiler:
            raise ContextError("profiling: the context is already being profiled")
        profile = Profile(self.device_name, self.is_software)
        driver.profiler = profiler = Profiler(driver)
        try:
            yield profile
        finally:
            driver.profiler = None
            if not driver.closed:
                profile.calls = profiler.collect()

    @property
    def stats(self) -> Stats:
        driver = self._driver
        backend = driver.backend
        if not driver.closed:
            self._usable("stats")
            backend.poll()
        return Stats(
            **{name: copy.copy(value) for name, value in vars(backend.counters).items()},
            live_objects=backend.live_objects,
            device_bytes=backend.allocated_bytes,
        )

    def _usable(self, call: str) -> Driver:
        driver = self._driver
        if driver.closed:
            raise ContextError(f"{call}: the context is closed")
        if driver.process != os.getpid():
            raise ContextError(f"{call}: a context does not survive fork(); create a new one")
        owner = driver.thread
        if owner is not None and owner is not threading.current_thread() and owner.is_alive():
            raise ContextError(f"{call}: the context is current on thread {owner.name}")
        return driver

    @contextlib.contextmanager
    def _call(self, call: str) -> Iterator[Driver]:
        """These are not GL calls, so they raise even when errors are recorded."""
        try:
            yield self._usable(call)
        except GLError as error:
            error.call = call
            raise
        except MemoryError as shortage:
            raise out_of_memory(call, shortage) from None
        except ValueError as error:
            raise ValueError(f"{call}: {error}") from None
