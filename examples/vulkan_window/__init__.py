"""The parts of vulkan_renderer.py: a source of video, and an ordinary Vulkan renderer."""
