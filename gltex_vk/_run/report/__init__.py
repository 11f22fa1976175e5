"""What a run found out, and what to do about it: as data, as lines for stderr, and as a page."""
