"""The gltex-vk command."""
