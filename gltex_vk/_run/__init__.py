"""Running unmodified C programs with their texture path going through this package.

docs/running-c-programs.md describes the parts, and defines the words that recur in them.
"""
