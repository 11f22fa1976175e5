"""The logical device, and the lifetime of everything made on it."""

import os
import weakref
from collections import Counter, deque
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from .api import NULL, Handle, check, create, destroy, ffi, fn, query
from .opening import OpenDevice


@dataclass
class Counters:
    uploads: Counter[str] = field(default_factory=Counter)
    downloads: Counter[str] = field(default_factory=Counter)
    bytes_uploaded: int = 0
    bytes_downloaded: int = 0
    submits: int = 0
    barriers: int = 0
    copies: int = 0
    dispatches: int = 0
    pipelines: int = 0
    staging_bytes: int = 0


class Device:
    def __init__(self, opened: OpenDevice) -> None:
        self.instance = opened.instance
        self.adapter = adapter = opened.adapter
        self.handle = opened.handle
        self.queue = opened.queue
        self.queue_lock = opened.queue_lock  # Vulkan lets one thread at a time use a queue
        self.extensions = opened.extensions
        self.int64 = opened.int64
        self.swizzles_views = opened.swizzles_views
        self.adopted = opened.adopted
        assert adapter.queue_family is not None
        self.queue_family = adapter.queue_family
        self.limits = adapter.limits
        self.software = adapter.kind == "software"
        self.counters = Counters()

        self._process: int | None = os.getpid()
        self._permanent = ExitStack()
        self._cleanups: dict[weakref.ref[Any], Callable[[], None]] = {}
        # The collector appends here from any thread, without running Python code.
        self._dropped: deque[weakref.ref[Any]] = deque()
        self._dropped_lent: deque[weakref.ref[Any]] = deque()
        # Each with the batch that has to complete first.
        self._retired: deque[tuple[int, weakref.ref[Any]]] = deque()
        self._retired_lent: deque[tuple[int, weakref.ref[Any]]] = deque()

    def create(self, kind: str, info: Any, scope: ExitStack | None = None) -> Handle:
        """Make a Vulkan object that dies with `scope`, or else with the device."""
        handle = create(kind, self.handle, info)
        (scope or self._permanent).callback(destroy, kind, self.handle, handle)
        return handle

    def memory_needs(self, kind: str, handle: Handle) -> Any:
        getter = getattr(fn, f"vkGet{kind}MemoryRequirements")
        return query("VkMemoryRequirements", getter, self.handle, handle)

    def allocate_for(self, buffer: Handle, info: Any, scope: ExitStack) -> Handle:
        """Give a buffer memory of its own, as importing and exporting need."""
        memory = ffi.new("VkDeviceMemory*")
        check(
            fn.vkAllocateMemory(self.handle, ffi.addressof(info), NULL, memory), "allocate memory"
        )
        scope.callback(fn.vkFreeMemory, self.handle, memory[0], NULL)
        check(fn.vkBindBufferMemory(self.handle, buffer, memory[0], 0), "bind memory")
        return memory[0]

    def extension_function(self, name: str) -> Any:
        return ffi.cast(f"PFN_{name}", fn.vkGetDeviceProcAddr(self.handle, name.encode()))

    def at_close(self, action: Callable[[], None]) -> None:
        self._permanent.callback(action)

    def when_dropped(self, owner: object, cleanup: Callable[[], None]) -> None:
        """`cleanup` runs once `owner` is gone and the device has finished with it."""
        self._cleanups[weakref.ref(owner, self._dropped.append)] = cleanup

    def scope_of(self, owner: object) -> ExitStack:
        """A scope that closes then."""
        scope = ExitStack()
        self.when_dropped(owner, scope.close)
        return scope

    def scope_of_lent(self, owner: object) -> ExitStack:
        """The same for what a renderer uses, in submissions that we never see.

        A fence follows all that is earlier on its queue, so this scope outlasts a batch that is
        submitted after `owner` has gone.
        """
        scope = ExitStack()
        self._cleanups[weakref.ref(owner, self._dropped_lent.append)] = scope.close
        return scope

    @property
    def needs_another_batch(self) -> bool:
        """Whether something lent is still to be freed."""
        return bool(self._retired_lent)

    @property
    def live_objects(self) -> int:
        return len(self._cleanups)

    def collect(self, newest_batch: int, unsubmitted_batch: int, completed_batch: int) -> None:
        while self._dropped:
            self._retired.append((newest_batch, self._dropped.popleft()))
        while self._dropped_lent:
            self._retired_lent.append((unsubmitted_batch, self._dropped_lent.popleft()))
        for retired in (self._retired, self._retired_lent):
            while retired and retired[0][0] <= completed_batch:
                self._cleanups.pop(retired.popleft()[1])()

    def wait_for_queue(self) -> None:
        """Never for the whole device: a renderer's other queues are none of our business."""
        with self.queue_lock:
            fn.vkQueueWaitIdle(self.queue)

    def close(self) -> None:
        # A forked child shares its parent's device, and must leave it alone.
        if self._process != os.getpid():
            return
        self._process = None
        # A lost device returns at once with an error, and must still be destroyed.
        self.wait_for_queue()
        while self._cleanups:
            self._cleanups.popitem()[1]()
        self._permanent.close()
        if not self.adopted:
            fn.vkDestroyDevice(self.handle, NULL)
