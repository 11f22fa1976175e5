"""What the GL layers ask of the back end, in terms of neither GL nor Vulkan."""
