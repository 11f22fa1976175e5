"""Small work that waits, so that it can be merged or dropped."""
