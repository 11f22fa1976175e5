"""Measuring upload paths, and checking a device, against other implementations."""
