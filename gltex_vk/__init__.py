"""Legacy OpenGL texture paths, emulated on Vulkan compute."""

from . import GL
from ._context import Context
from ._errors import ContextError, DeviceError, GLError, PerformanceWarning
from ._profiling import Call, Profile
from ._stats import Stats
from ._transfer.export import VulkanImage
from ._version import __version__

__all__ = [
    "GL",
    "Call",
    "Context",
    "ContextError",
    "DeviceError",
    "GLError",
    "PerformanceWarning",
    "Profile",
    "Stats",
    "VulkanImage",
    "__version__",
]
