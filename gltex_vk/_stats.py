"""The counters that a context shows."""

from collections import Counter
from dataclasses import dataclass


@dataclass(frozen=True)
class Stats:
    """A snapshot. Transfers are counted by path: "copy", "compute" or "convolve"."""

    uploads: Counter[str]
    downloads: Counter[str]
    bytes_uploaded: int
    bytes_downloaded: int
    submits: int
    barriers: int
    copies: int
    dispatches: int
    pipelines: int
    live_objects: int  # images and buffers on the device
    staging_bytes: int
    device_bytes: int  # all memory allocated from the driver
