"""Images and buffers that a renderer or the system's GL uses."""
