"""Checks that read GL state, change nothing, and raise GLError."""
