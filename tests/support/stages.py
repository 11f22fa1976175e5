"""Random pixel-transfer stages. Each sets itself in GL, and returns its numpy reference.

A value within rounding error of the edge between two table entries could fairly go either way.
The reference makes it NaN, and comparisons leave it out.
"""

import numpy as np

from gltex_vk.GL import *
from support.reference import enum

COLORS = ("RED", "GREEN", "BLUE", "ALPHA")
# Base format -> which loaded channel acts on each of R, G, B and A.
ACTS_ON = {
    GL_ALPHA: {3: 3},
    GL_LUMINANCE: {0: 0, 1: 0, 2: 0},
    GL_LUMINANCE_ALPHA: {0: 0, 1: 0, 2: 0, 3: 3},
    GL_INTENSITY: {0: 0, 1: 0, 2: 0, 3: 0},
    GL_RGB: {0: 0, 1: 1, 2: 2},
    GL_RGBA: {0: 0, 1: 1, 2: 2, 3: 3},
}
BORDER_MODES = (GL_REDUCE, GL_CONSTANT_BORDER, GL_REPLICATE_BORDER, GL_IGNORE_BORDER_HP)


def floats(rng, low, high, shape):
    return rng.uniform(low, high, shape).astype(np.float32)


def look_up(values, entries):
    position = np.clip(values, 0, 1) * (len(entries) - 1)
    found = entries[np.floor(np.nan_to_num(position) + 0.5).astype(int)]
    return np.where(abs(position % 1 - 0.5) > 1e-4, found, np.nan)


def scale_bias(rng, prefix=""):
    scale, bias = floats(rng, 0.5, 1.3, 4), floats(rng, -0.15, 0.15, 4)
    for color, factor, term in zip(COLORS, scale, bias, strict=True):
        glPixelTransferf(enum(f"{prefix}{color}_SCALE"), factor)
        glPixelTransferf(enum(f"{prefix}{color}_BIAS"), term)
    return lambda rgba: rgba * scale + bias


def color_maps(rng):
    maps = [floats(rng, 0, 1, size) for size in (3, 16, 37, 256)]
    for letter, entries in zip("RGBA", maps, strict=True):
        glPixelMapfv(enum(f"PIXEL_MAP_{letter}_TO_{letter}"), len(entries), entries)
    glPixelTransferi(GL_MAP_COLOR, True)
    return lambda rgba: np.stack([look_up(rgba[..., i], maps[i]) for i in range(4)], axis=-1)


def index_maps(rng):
    """The reference takes indices."""
    shift, offset = int(rng.integers(-3, 4)), int(rng.integers(-9, 10))
    maps = [floats(rng, 0, 1, size) for size in (2, 16, 64, 256)]
    for letter, entries in zip("RGBA", maps, strict=True):
        glPixelMapfv(enum(f"PIXEL_MAP_I_TO_{letter}"), len(entries), entries)
    glPixelTransferi(GL_INDEX_SHIFT, shift)
    glPixelTransferi(GL_INDEX_OFFSET, offset)

    def apply(indices):
        indices = indices.astype(np.int64)
        indices = (indices << shift if shift > 0 else indices >> -shift) + offset
        return np.stack([entries[indices % len(entries)] for entries in maps], axis=-1)

    return apply


def color_table(rng, target=GL_COLOR_TABLE, base=None):
    base = base or int(rng.choice(list(ACTS_ON)))
    given = rng.integers(0, 256, (2 ** int(rng.integers(2, 8)), 4), np.uint8)
    glColorTable(target, base, len(given), GL_RGBA, GL_UNSIGNED_BYTE, given)
    glEnable(target)

    def apply(rgba):
        result = rgba.copy()
        for channel, source in ACTS_ON[base].items():
            result[..., channel] = look_up(rgba[..., channel], given[:, source] / 255)
        return result

    return apply


def convolve(rgba, kernel, base, mode, border_color):
    rows, columns = kernel.shape[:2]
    below, left = rows // 2, columns // 2
    margins = ((below, rows - 1 - below), (left, columns - 1 - left), (0, 0))
    if mode == GL_REDUCE:
        padded = rgba
    elif mode == GL_CONSTANT_BORDER:
        padded = np.pad(rgba - border_color, margins) + border_color
    else:
        padded = np.pad(rgba, margins, "edge")
    height, width = padded.shape[0] - rows + 1, padded.shape[1] - columns + 1
    centres = padded[below : below + height, left : left + width]
    result = centres.copy()
    for channel, source in ACTS_ON[base].items():
        result[..., channel] = sum(
            padded[m : m + height, n : n + width, channel] * kernel[m, n, source]
            for m, n in np.ndindex(rows, columns)
        )
    if mode == GL_IGNORE_BORDER_HP:
        fits = np.pad(np.ones((height - rows + 1, width - columns + 1, 1), bool), margins)
        return np.where(fits, result, centres)
    return result


def convolution(rng, target=None, mode=None, base=None):
    target = target or int(rng.choice([GL_CONVOLUTION_2D, GL_SEPARABLE_2D]))
    mode, base = mode or int(rng.choice(BORDER_MODES)), base or int(rng.choice(list(ACTS_ON)))
    columns, rows = rng.integers(2, 5, 2).tolist()
    border_color = floats(rng, 0, 1, 4)
    glConvolutionParameteri(target, GL_CONVOLUTION_BORDER_MODE, mode)
    glConvolutionParameterfv(target, GL_CONVOLUTION_BORDER_COLOR, border_color)
    row, column = floats(rng, -0.1, 0.7, (columns, 4)), floats(rng, -0.1, 0.7, (rows, 4))
    if target == GL_CONVOLUTION_1D:
        kernel = row[None]
        glConvolutionFilter1D(target, base, columns, GL_RGBA, GL_FLOAT, row)
    elif target == GL_SEPARABLE_2D:
        kernel = row[None] * column[:, None]
        glSeparableFilter2D(target, base, columns, rows, GL_RGBA, GL_FLOAT, row, column)
    else:
        kernel = floats(rng, -0.1, 0.3, (rows, columns, 4))
        glConvolutionFilter2D(target, base, columns, rows, GL_RGBA, GL_FLOAT, kernel)
    glEnable(target)
    after = scale_bias(rng, "POST_CONVOLUTION_")
    return lambda rgba: after(convolve(rgba, kernel, base, mode, border_color))


def color_matrix(rng):
    matrix = floats(rng, -0.2, 0.6, (4, 4))
    glMatrixMode(GL_COLOR)
    glLoadMatrixf(matrix.T.copy())
    after = scale_bias(rng, "POST_COLOR_MATRIX_")
    return lambda rgba: after(rgba @ matrix.T)


IN_ORDER = {
    "scale and bias": scale_bias,
    "maps": color_maps,
    "table": color_table,
    "convolution": convolution,
    "post-convolution table": lambda rng: color_table(rng, GL_POST_CONVOLUTION_COLOR_TABLE),
    "matrix": color_matrix,
    "post-matrix table": lambda rng: color_table(rng, GL_POST_COLOR_MATRIX_COLOR_TABLE),
}


def assert_matches(codes, rgba):
    """16-bit `codes` are `rgba`, to within float32's rounding."""
    expected = np.clip(rgba, 0, 1).astype(float) * 65535
    known = ~np.isnan(expected)
    assert codes.shape == expected.shape and known.mean() > 0.9
    assert abs(codes - expected)[known].max() < 0.6
