"""Command buffers, the staging ring, barriers, and commands that need no shader."""
