"""Running unmodified C programs with their texture path going through this package."""
