"""One image cut into four textures. Border texels make the seams between them vanish."""

import sys

import numpy as np
from PIL import Image, ImageDraw

from gltex_vk import Context
from gltex_vk.GL import *

TILE, ZOOM = 8, 22
VIEW = TILE * ZOOM

y, x = np.mgrid[: 2 * TILE + 2, : 2 * TILE + 2]
image = np.stack([np.sin(x * 0.7 + y * 0.3), np.sin(y * 0.6), np.cos((x - y) * 0.5)], axis=-1)
image = (image * 127 + 128).astype(np.uint8)
steps = (np.arange(VIEW) + 0.5) / VIEW
coords = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)

WAYS = {
    "CLAMP, no border": (GL_CLAMP, 0),
    "CLAMP_TO_EDGE, no border": (GL_CLAMP_TO_EDGE_SGIS, 0),
    "CLAMP, border texels": (GL_CLAMP, 1),
}
picture = Image.new("RGB", (len(WAYS) * (2 * VIEW + 10), 2 * VIEW + 32))

with Context("irix") as context:
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    glPixelStorei(GL_UNPACK_ROW_LENGTH, image.shape[1])
    for index, (label, (wrap, border)) in enumerate(WAYS.items()):
        left = index * (2 * VIEW + 10) + 5
        ImageDraw.Draw(picture).text((left, 4), label, font_size=18)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrap)
        for row, column in np.ndindex(2, 2):
            # A tile's border is its neighbours' nearest texels.
            glPixelStorei(GL_UNPACK_SKIP_PIXELS, column * TILE + 1 - border)
            glPixelStorei(GL_UNPACK_SKIP_ROWS, row * TILE + 1 - border)
            size = TILE + 2 * border
            glTexImage2D(
                GL_TEXTURE_2D, 0, GL_RGB8, size, size, border, GL_RGB, GL_UNSIGNED_BYTE, image
            )
            colors = context.sample(GL_TEXTURE_2D, coords)[:, :3].reshape(VIEW, VIEW, 3)
            tile = Image.fromarray((colors * 255).round().astype(np.uint8))
            picture.paste(tile, (left + column * VIEW, 30 + row * VIEW))

picture.save(sys.argv[1] if len(sys.argv) > 1 else "bordered_tiles.png")
