"""Choosing the commands that carry out a transfer."""
