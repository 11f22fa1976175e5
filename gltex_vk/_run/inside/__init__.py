"""The part that runs inside the program's process, called by the preloaded library."""
