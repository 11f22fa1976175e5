"""Animation by palette: the indices are uploaded once, and only the colours change."""

import sys

import numpy as np
from PIL import Image

from gltex_vk import Context
from gltex_vk.GL import *

SIZE, FRAMES = 256, 4

y, x = np.mgrid[-1 : 1 : SIZE * 1j, -1 : 1 : SIZE * 1j]
spiral = ((np.arctan2(y, x) / np.pi + 2 * np.hypot(x, y)) * 256 % 256).astype(np.uint8)
heat = np.sin(np.linspace(0, np.pi, 256))[:, None] ** [0.6, 2, 12]

with Context():
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        GL_COLOR_INDEX8_EXT,
        SIZE,
        SIZE,
        0,
        GL_COLOR_INDEX,
        GL_UNSIGNED_BYTE,
        spiral,
    )
    frames = np.empty((FRAMES, SIZE, SIZE, 3), np.uint8)
    for step, frame in enumerate(frames):
        palette = np.roll(heat, step * 256 // FRAMES, axis=0)
        glColorTableEXT(GL_TEXTURE_2D, GL_RGB8, 256, GL_RGB, GL_FLOAT, palette)
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE, frame)

Image.fromarray(np.hstack(frames)).save(sys.argv[1] if len(sys.argv) > 1 else "palette_cycling.png")
