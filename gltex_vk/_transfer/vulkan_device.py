"""A renderer's own Vulkan device, as its user describes it."""

import threading
from collections.abc import Collection
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False, kw_only=True)
class VulkanDevice:
    """Pass one as a Context's `device`, and the context works there. The handles stay yours.

    A handle is an object of the `vulkan` package, an integer, or a ctypes or cffi pointer.
    The instance must be of Vulkan 1.1 or later, and `queue_family`, that of `queue`, must compute.
    Close every such context before destroying the device.

    `extensions` and `features` name what the device was created with; nothing else is used.
    `queue_lock` is held during each use of `queue`. Hold it too, if you use that on another thread.
    """

    instance: Any
    physical_device: Any
    device: Any
    queue: Any
    queue_family: int
    extensions: Collection[str] = ()
    features: Collection[str] = ()
    queue_lock: AbstractContextManager[Any] = field(default_factory=threading.RLock)
