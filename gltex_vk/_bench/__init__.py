"""Measuring upload paths against other implementations."""
