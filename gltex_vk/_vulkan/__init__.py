"""The Vulkan back end: runs transfer descriptions, and knows no GL enum."""
