"""Writes SGI images for the tests to read."""

import itertools
import struct

import numpy as np


def header(storage, unit, width, height, channels):
    fields = (474, storage, unit, 3 if channels > 1 else 2, width, height, channels, 0, 255)
    return struct.pack(">HBBHHHHii", *fields).ljust(512, b"\0")


def _packed(row):
    codes = []
    for value, group in itertools.groupby(row.tolist()):
        count = len(list(group))
        codes += [0x81, value] if count == 1 else [127, value] * (count // 127)
        codes += [count % 127, value] if count > 1 and count % 127 else []
    return np.array([*codes, 0], row.dtype).tobytes()


def sgi_bytes(pixels, rle):
    """`pixels` is (height, width, channels), top row first."""
    height, width, channels = pixels.shape
    rows = pixels[::-1].transpose(2, 0, 1).reshape(-1, width).astype(f">u{pixels.itemsize}")
    start = header(int(rle), pixels.itemsize, width, height, channels)
    if not rle:
        return start + rows.tobytes()
    packed = [_packed(row) for row in rows]
    lengths = [len(row) for row in packed]
    offsets = 512 + 8 * len(rows) + np.cumsum([0, *lengths[:-1]])
    return start + np.array([offsets, lengths], ">u4").tobytes() + b"".join(packed)
