"""Vulkan itself: the loader, the instance, the device and its clock."""
