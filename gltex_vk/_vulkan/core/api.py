"""The `vulkan` package: its structs and constants, and its unwrapped entry points."""

from collections.abc import Callable
from typing import Any, TypeAlias

from ..._errors import DeviceError

INSTALL_HINT = (
    "install your GPU's Vulkan driver, or on Debian and Ubuntu a software one: "
    "apt-get install libvulkan1 mesa-vulkan-drivers"
)

try:
    import vulkan
except OSError as error:
    raise DeviceError(f"the Vulkan loader is missing; {INSTALL_HINT}") from error

Handle: TypeAlias = Any
vk: Any = vulkan
ffi: Any = vulkan.ffi
NULL: Any = ffi.NULL


class _EntryPoints:
    """Raw cffi functions, five times cheaper to call than the package's wrappers."""

    def __getattr__(self, name: str) -> Any:
        function = getattr(vulkan.lib, name)
        setattr(self, name, function)
        return function


fn = _EntryPoints()

_OUT_OF_MEMORY = (
    vk.VK_ERROR_OUT_OF_HOST_MEMORY,
    vk.VK_ERROR_OUT_OF_DEVICE_MEMORY,
    vk.VK_ERROR_TOO_MANY_OBJECTS,
)


def check(result: int, action: str) -> None:
    if result >= 0:
        return
    failure = vk.exception_codes.get(result)
    message = f"Vulkan could not {action}: {failure.__name__ if failure else result}"
    raise MemoryError(message) if result in _OUT_OF_MEMORY else DeviceError(message)


def create(kind: str, device: Handle, info: Any) -> Handle:
    """Call vkCreate<kind>."""
    handle = ffi.new(f"Vk{kind}*")
    result = getattr(fn, f"vkCreate{kind}")(device, ffi.addressof(info), NULL, handle)
    check(result, f"create a Vk{kind}")
    return handle[0]


def destroy(kind: str, device: Handle, handle: Handle) -> None:
    getattr(fn, f"vkDestroy{kind}")(device, handle, NULL)


def query(kind: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function that fills one struct."""
    result = ffi.new(f"{kind}*")
    check(function(*arguments, result) or 0, f"query {kind}")
    return result


def enumerate_all(kind: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function that first counts and then fills an array."""
    count = ffi.new("uint32_t*")
    check(function(*arguments, count, NULL) or 0, f"count each {kind}")
    items = ffi.new(f"{kind}[]", count[0])
    check(function(*arguments, count, items) or 0, f"list each {kind}")
    return items


def text(characters: Any) -> str:
    return str(ffi.string(characters).decode(errors="replace"))


def address(handle: Handle) -> int:
    return int(ffi.cast("uintptr_t", handle))
