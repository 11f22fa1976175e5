"""Pictures of the converted textures, for `--dump-textures` and for the report's page."""
