"""ffmpeg's names for the layouts of raw frames."""

import re
from typing import NamedTuple

import numpy as np

from .._spec import enums as gl
from .coding import Range
from .masks import from_masks
from .picture import Picture
from .planes import SUBSAMPLINGS, Planar, from_samples, interleave


class Packed(NamedTuple):
    """Samples in this order, for one pixel or for a 4:2:2 pair. A 0 is padding."""

    order: str
    bits: int = 8
    big_endian: bool = False

    def pixels_in_group(self) -> int:
        return max(1, self.order.count("Y"))

    def row_bytes(self, width: int) -> int:
        return -(-width // self.pixels_in_group()) * len(self.order) * (1 + (self.bits > 8))

    def read(self, data: bytes, width: int, height: int) -> Picture:
        dtype = f"{'>' if self.big_endian else '<'}u{1 + (self.bits > 8)}"
        groups = np.frombuffer(data, dtype).reshape(height, -1, len(self.order))
        planes = [
            groups[..., places].reshape(height, -1)[:, :width]
            for name in "LYUVRGBA"
            if (places := [n for n, held in enumerate(self.order) if held == name])
        ]
        pixels = interleave(planes, (self.pixels_in_group(), 1), fields=False)
        return from_samples(pixels, self.bits, Range.video if "Y" in self.order else None)


class Words(NamedTuple):
    """A pixel is one word, with these masks for R, G and B."""

    size: int
    masks: tuple[int, int, int]
    big_endian: bool = False

    def row_bytes(self, width: int) -> int:
        return width * self.size

    def read(self, data: bytes, width: int, height: int) -> Picture:
        pixels = np.frombuffer(data, np.uint8).reshape(height, width, self.size)
        return from_masks(pixels, (*self.masks, 0), big_endian=self.big_endian)


class V210:
    """UYVY with three 10-bit samples to a word, in rows of whole 48-pixel blocks."""

    def frame_bytes(self, width: int, height: int) -> int:
        return -(-width // 48) * 128 * height

    def read(self, data: bytes, width: int, height: int) -> Picture:
        words = np.frombuffer(data, "<u4").reshape(height, -1, 1)
        samples = (words >> np.array([0, 10, 20], np.uint32) & 0x3FF).astype("<u2")
        return Packed("UYVY", 10).read(samples.tobytes(), width, height)


DumpFormat = Planar | Packed | Words | V210

# The layouts that GL has itself -> format and subsample rate.
GL_VIDEO_FORMATS: dict[DumpFormat, tuple[int, int]] = {
    Packed("UYVY"): (gl.GL_YCRCB_422_SGIX, gl.GL_PIXEL_SUBSAMPLE_4444_SGIX),
    Packed("YUYV"): (gl.GL_YCRCB_444_SGIX, gl.GL_PIXEL_SUBSAMPLE_4242_SGIX),
}
_FOURCCS = {"yuy2": "yuyv", "2vuy": "uyvy", "i420": "yuv420p", "iyuv": "yuv420p", "y8": "gray"}
_NAMED: dict[str, DumpFormat] = {
    **{
        order + ending: Packed(order.upper())
        for order in ("uyvy", "yuyv", "yvyu", "vyuy")
        for ending in ("", "422")
    },
    **{
        name: Packed(name.removesuffix("24").upper())
        for name in ("rgb24", "bgr24", "argb", "rgb0", "bgr0", "0rgb", "0bgr", "vuya")
    },
    "v210": V210(),
    "uyyvyy411": Packed("UYYVYY"),
    "gray": Packed("L"),
    "gray8": Packed("L"),
    "ya8": Packed("LA"),
    "yv12": Planar("YVU", SUBSAMPLINGS["420"]),
    "nv12": Planar("YUV", SUBSAMPLINGS["420"], chroma_together=True),
    "nv21": Planar("YVU", SUBSAMPLINGS["420"], chroma_together=True),
    "nv16": Planar("YUV", SUBSAMPLINGS["422"], chroma_together=True),
    "nv24": Planar("YUV", chroma_together=True),
    "nv42": Planar("YVU", chroma_together=True),
    "rgb8": Words(1, (0xE0, 0x1C, 0x03)),
    "bgr8": Words(1, (0x07, 0x38, 0xC0)),
}
# Names that may end in "le" or "be". The samples of y210, p010 and the like are at the high end
# of their words, so they count as 16 bits.
_WIDE: dict[str, Planar | Packed | Words] = {
    **{f"gray{bits}": Packed("L", bits) for bits in (9, 10, 12, 14, 16)},
    **{f"{order}48": Packed(order.upper(), 16) for order in ("rgb", "bgr")},
    **{f"{order}64": Packed(order.upper(), 16) for order in ("rgba", "bgra")},
    **{f"y2{bits}": Packed("YUYV", 16) for bits in (10, 12, 16)},
    "ya16": Packed("LA", 16),
    "ayuv64": Packed("AYUV", 16),
    "grayf32": Planar("R", bits=32, range=None),
    **{
        name.format(order): Words(size, masks if order == "rgb" else (masks[2], masks[1], masks[0]))
        for name, size, masks in (
            ("{}565", 2, (0xF800, 0x7E0, 0x1F)),
            ("{}555", 2, (0x7C00, 0x3E0, 0x1F)),
            ("{}444", 2, (0xF00, 0xF0, 0xF)),
            ("x2{}10", 4, (0x3FF00000, 0xFFC00, 0x3FF)),
        )
        for order in ("rgb", "bgr")
    },
    **{
        f"p{digit}{bits}": Planar("YUV", SUBSAMPLINGS[sampling], 16, chroma_together=True)
        for digit, sampling in ((0, "420"), (2, "422"), (4, "444"))
        for bits in (10, 12, 16)
    },
    **{
        f"gbr{alpha}p{depth}": Planar(
            "GBR" + alpha.upper(), bits=int(depth.lstrip("f") or 8), range=None
        )
        for alpha in ("", "a")
        for depth in ("", "9", "10", "12", "14", "16", "f32")
    },
    **{
        f"yuv{variant}{sampling}p{depth}": Planar(
            "YUVA" if variant == "a" else "YUV",
            step,
            int(depth or 8),
            range=Range.full if variant == "j" else Range.video,
        )
        for variant in ("", "a", "j")
        for sampling, step in SUBSAMPLINGS.items()
        for depth in ("", "9", "10", "12", "14", "16")
    },
}


def dump_format(name: str, *, big_endian: bool) -> DumpFormat | None:
    """`big_endian` counts where the name does not say."""
    name = _FOURCCS.get(name.lower(), name.lower())
    if ending := re.search("[lb]e$", name):
        name, big_endian = name[:-2], ending[0] == "be"
    elif name in _NAMED:
        return _NAMED[name]
    return _WIDE[name]._replace(big_endian=big_endian) if name in _WIDE else None
