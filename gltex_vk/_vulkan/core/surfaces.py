"""The instance extensions with which a renderer can open a window on our device."""

import os

SURFACE_EXTENSION = "VK_KHR_surface"
_WAYLAND = "VK_KHR_wayland_surface"
_PLATFORMS = {
    "VK_KHR_xcb_surface",
    "VK_KHR_xlib_surface",
    _WAYLAND,
    "VK_KHR_win32_surface",
    "VK_EXT_metal_surface",
    "VK_EXT_headless_surface",
}


def surface_extensions(available: set[str]) -> set[str]:
    if SURFACE_EXTENSION not in available:
        return set()
    chosen = {SURFACE_EXTENSION} | (_PLATFORMS & available)
    # Given Wayland's, Mesa looks for a compositor, and prints errors if it has nowhere to look.
    places = (os.environ.get(name, "") for name in ("XDG_RUNTIME_DIR", "WAYLAND_DISPLAY"))
    return chosen if any(map(os.path.isabs, places)) else chosen - {_WAYLAND}
