"""Compiling, specialising and dispatching the compute shaders."""
