"""Device memory, and the images and buffers in it."""
