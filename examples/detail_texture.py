"""A ground texture at rising magnification, without and with SGIS_detail_texture."""

import sys

import numpy as np
from PIL import Image, ImageDraw

from gltex_vk import Context
from gltex_vk.GL import *

SIZE, VIEW, ZOOMS = 256, 256, (1, 4, 8, 16)


def noise(seed, roughness):
    """Noise in [0, 1] that tiles."""
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(SIZE), np.fft.fftfreq(SIZE)))
    spectrum = np.fft.fft2(np.random.default_rng(seed).normal(size=(SIZE, SIZE)))
    values = np.fft.ifft2(spectrum / (frequency + 0.01) ** roughness).real
    return (values - values.min()) / np.ptp(values)


def view(context, zoom):
    steps = 0.3 + (np.arange(VIEW) + 0.5) / (SIZE * zoom)
    coords = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    colors = context.sample(GL_TEXTURE_2D, coords, lod=-np.log2(zoom))
    return Image.fromarray((colors[:, :3] * 255).round().astype(np.uint8).reshape(VIEW, VIEW, 3))


height = noise(1, 1.8)[..., None]
ground = (1 - height) * [0.1, 0.4, 0.1] + height * [0.8, 0.65, 0.4]
picture = Image.new("RGB", (len(ZOOMS) * (VIEW + 4), 2 * (VIEW + 4)))

with Context("infinitereality") as context:
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, SIZE, SIZE, 0, GL_RGB, GL_FLOAT, ground)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    # The detail image needs the base's internal format. Mid-grey adds nothing.
    grain = noise(2, 0.9)
    glTexImage2D(
        GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGB8, SIZE, SIZE, 0, GL_LUMINANCE, GL_FLOAT, grain
    )
    glTexParameteri(GL_TEXTURE_2D, GL_DETAIL_TEXTURE_LEVEL_SGIS, -4)
    glDetailTexFuncSGIS(GL_TEXTURE_2D, 2, [0, 0, -4, 0.4])

    for row, name in enumerate(("LINEAR", "LINEAR_DETAIL_SGIS")):
        glTexParameteri(
            GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, (GL_LINEAR, GL_LINEAR_DETAIL_SGIS)[row]
        )
        for column, zoom in enumerate(ZOOMS):
            panel = view(context, zoom)
            ImageDraw.Draw(panel).text((6, 4), f"{name} x{zoom}", font_size=16)
            picture.paste(panel, (column * (VIEW + 4) + 2, row * (VIEW + 4) + 2))

picture.save(sys.argv[1] if len(sys.argv) > 1 else "detail_texture.png")
