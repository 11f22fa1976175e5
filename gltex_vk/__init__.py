"""Legacy OpenGL texture paths, emulated on Vulkan compute."""

import importlib
from typing import TYPE_CHECKING, Any

from ._errors import ContextError, DeviceError, GLError, PerformanceWarning
from ._version import __version__

if TYPE_CHECKING:
    from . import GL, GLU
    from ._context import Context
    from ._profiling import Call, Profile
    from ._stats import Stats
    from ._transfer.export import VulkanImage
    from ._transfer.vulkan_device import VulkanDevice

__all__ = [
    "GL",
    "GLU",
    "Call",
    "Context",
    "ContextError",
    "DeviceError",
    "GLError",
    "PerformanceWarning",
    "Profile",
    "Stats",
    "VulkanDevice",
    "VulkanImage",
    "__version__",
]
# These bring numpy, which `gltex-vk run` has no time for, so they are imported on first use.
_HOMES = {
    "GL": ".GL",
    "GLU": ".GLU",
    "Call": "._profiling",
    "Context": "._context",
    "Profile": "._profiling",
    "Stats": "._stats",
    "VulkanDevice": "._transfer.vulkan_device",
    "VulkanImage": "._transfer.export",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = importlib.import_module(_HOMES[name], __name__)
    return globals().setdefault(name, home if name in ("GL", "GLU") else getattr(home, name))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
