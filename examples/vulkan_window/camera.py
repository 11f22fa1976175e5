"""A stand-in for a video camera: fields of a moving test card, as 4:2:2 YCrCb."""

import functools

import numpy as np
from PIL import Image, ImageDraw

WIDTH, HEIGHT = 720, 486
FRAMES_PER_SECOND = 30
_BARS = ["white", "yellow", "cyan", "lime", "magenta", "red", "blue", "gray"]
_BALL_SIZE, _BALL_STEP = 100, 8  # the step is in pixels a field
# BT.601 in video range: from R, G and B in [0, 255] to Y, Cb and Cr.
_MATRIX = np.float32([[65.481, 128.553, 24.966], [-37.797, -74.203, 112], [112, -93.786, -18.214]])
_OFFSETS = np.float32([16, 128, 128])


@functools.cache
def _card(parity):
    """Each field lights a lamp of its own, so the woven frame shows both as stripes."""
    card = Image.new("RGB", (WIDTH, HEIGHT))
    draw = ImageDraw.Draw(card)
    for index, color in enumerate(_BARS):
        draw.rectangle([index * 90, 0, index * 90 + 89, 219], fill=color)
    draw.rectangle([210, 70, 509, 149], fill="black")
    draw.text((360, 110), "gltex-vk", anchor="mm", font_size=52)
    for lamp, left in enumerate((180, 540)):
        draw.text((left - 20, 430), f"field {lamp}", anchor="rm", font_size=32)
        if lamp == parity:
            draw.rectangle([left, 400, left + 119, 459], fill="white")
    return card


def capture_field(number):
    """Half the rows of the scene at one moment, from the bottom up, as bytes Cb Y Cr Y."""
    parity, scene = number % 2, _card(number % 2).copy()
    reach = WIDTH - _BALL_SIZE
    left = abs(number * _BALL_STEP % (2 * reach) - reach)
    ImageDraw.Draw(scene).ellipse([left, 250, left + _BALL_SIZE, 250 + _BALL_SIZE], fill="orange")
    ycbcr = np.asarray(scene)[::-1][parity::2] @ _MATRIX.T / 255 + _OFFSETS
    field = np.empty((HEIGHT // 2, WIDTH, 2), np.uint8)
    field[..., 1] = ycbcr[..., 0].round()
    field[..., 0] = ycbcr[:, ::2, 1:].round().reshape(HEIGHT // 2, WIDTH)
    return field
