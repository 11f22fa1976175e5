"""Weave two 5_6_5 video fields into a frame through a pixel buffer, and save all three."""

import sys

import numpy as np
from PIL import Image, ImageDraw

from gltex_vk import Context
from gltex_vk.GL import *

WIDTH, HEIGHT = 720, 486


def test_card(ball_x):
    """Colour bars, a grey ramp, a ring, and a ball that moves between the fields."""
    card = Image.new("RGB", (WIDTH, HEIGHT))
    draw = ImageDraw.Draw(card)
    bars = ["white", "yellow", "cyan", "lime", "magenta", "red", "blue", "black"]
    for index, color in enumerate(bars):
        draw.rectangle([index * 90, 0, index * 90 + 89, 340], fill=color)
    for x in range(WIDTH):
        draw.line([x, 341, x, HEIGHT], fill=(x * 255 // WIDTH,) * 3)
    draw.ellipse([137, 20, 583, 466], outline="gray", width=5)
    draw.rectangle([210, 50, 510, 120], fill="black")
    draw.text((360, 85), "gltex-vk", fill="white", anchor="mm", font_size=52)
    draw.ellipse([ball_x, 190, ball_x + 110, 300], fill="orange", outline="black", width=3)
    return np.asarray(card)[::-1]  # GL's row 0 is the bottom


def pack_565(rgb):
    red, green, blue = np.moveaxis(rgb.astype(np.uint16), -1, 0)
    return (red >> 3) << 11 | (green >> 2) << 5 | blue >> 3


def texture_of(fields):
    """One field as it is, or two woven."""
    height = len(fields) * HEIGHT // 2
    glBindTexture(GL_TEXTURE_2D, glGenTextures(1))
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, WIDTH, height, 0, GL_RGB, GL_UNSIGNED_BYTE, None)
    if len(fields) == 2:
        glEnable(GL_INTERLACE_SGIX)
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, glGenBuffers(1))
    for parity, field in enumerate(fields):
        glBufferData(GL_PIXEL_UNPACK_BUFFER, field, GL_STREAM_DRAW)
        glTexSubImage2DEXT(
            GL_TEXTURE_2D, 0, 0, parity, WIDTH, HEIGHT // 2, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, None
        )
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)
    glDisable(GL_INTERLACE_SGIX)
    texels = np.empty((height, WIDTH, 3), np.uint8)
    return glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE, texels)[::-1]


fields = [pack_565(test_card(290 + 30 * parity)[parity::2]) for parity in (0, 1)]
with Context() as context:
    panels = {
        "field 0: even rows": ((10, 34), texture_of(fields[:1])),
        "field 1: odd rows": ((10, 311), texture_of(fields[1:])),
        "frame: woven by GL_INTERLACE_SGIX": ((740, 34), texture_of(fields)),
    }

picture = Image.new("RGB", (1470, 564), (32, 32, 32))
for label, ((x, y), texels) in panels.items():
    picture.paste(Image.fromarray(texels), (x, y))
    ImageDraw.Draw(picture).text((x, y - 26), label, font_size=18)
output = sys.argv[1] if len(sys.argv) > 1 else "interlaced_video.png"
picture.save(output)
print(f"Wove two fields on {context.device_name}; wrote {output}")
