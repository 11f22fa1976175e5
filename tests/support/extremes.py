"""Gives every argument of every GL call extreme values, under a cap on memory.

Run as a program. It prints each call that neither works nor is refused clearly.
"""

import inspect
import resource
import sys
import warnings

import numpy as np

from gltex_vk import GL, Context, GLError
from gltex_vk.GL import *

INTEGERS = [-(2**63), -(2**31), -1, 0, 65537, 2**31 - 1, 2**32, 10**30]
FLOATS = [float("nan"), float("inf"), float("-inf"), 1e300, -1e-45]
DATA = bytes(4096)
USUAL = {
    **dict.fromkeys(("level", "xoffset", "yoffset", "zoffset", "x", "y", "border", "start"), 0),
    **dict.fromkeys(("offset", "layer", "index", "sink", "reset", "left", "bottom"), 0),
    **dict.fromkeys(("width", "height", "depth", "count", "mapsize", "size", "length", "zFar"), 2),
    **dict.fromkeys(("pixels", "row", "column", "lists"), DATA),
    **dict.fromkeys(("m", "points", "values", "priorities", "parameter"), [1.0] * 16),
    **{name: [77] for name in ("textures", "buffers", "framebuffers", "ids")},
    "target": GL_TEXTURE_2D,
    "textarget": GL_TEXTURE_2D,
    "internalformat": GL_RGBA8,
    "format": GL_RGBA,
    "type": GL_UNSIGNED_BYTE,
    "usage": GL_STATIC_DRAW,
    "access": 2,
    "map": GL_PIXEL_MAP_I_TO_I,
    "attachment": GL_COLOR_ATTACHMENT0,
    "params": [1.0] * 4,
}
# Part of a call's name -> its arguments. Later rows win.
SPECIAL = {
    "1D": {"target": GL_TEXTURE_1D, "textarget": GL_TEXTURE_1D},
    "3D": {"target": GL_TEXTURE_3D, "textarget": GL_TEXTURE_3D},
    "Buffer": {"target": GL_PIXEL_PACK_BUFFER, "data": DATA, "pname": GL_BUFFER_SIZE},
    "Framebuffer": {"target": GL_FRAMEBUFFER},
    "Color": {"target": GL_COLOR_TABLE, "pname": GL_COLOR_TABLE_SCALE},
    "Convolution": {"target": GL_CONVOLUTION_2D, "pname": GL_CONVOLUTION_FILTER_BIAS},
    "ConvolutionFilter1D": {"target": GL_CONVOLUTION_1D},
    "Separable": {"target": GL_SEPARABLE_2D},
    "Histogram": {"target": GL_HISTOGRAM},
    "Minmax": {"target": GL_MINMAX},
    "TexParameter": {"pname": GL_TEXTURE_MAX_LEVEL},
    "LevelParameter": {"pname": GL_TEXTURE_WIDTH},
    "PixelTransfer": {"pname": GL_RED_SCALE},
    "PixelStore": {"pname": GL_PACK_SKIP_ROWS},
    "Quer": {"target": GL_TIMESTAMP, "pname": GL_QUERY_RESULT},
}
STORE_NAMES = ("ROW_LENGTH", "IMAGE_HEIGHT", "SKIP_PIXELS", "SKIP_ROWS", "SKIP_IMAGES", "ALIGNMENT")


def attempt(function, *arguments):
    try:
        function(*arguments)
    except GLError:
        pass
    except Exception as error:
        if not isinstance(error, TypeError | ValueError) or not str(error).startswith(
            ("gl", "sample")
        ):
            print(function.__name__, str(arguments)[:150], repr(error))


def set_up():
    """A state in which the usual arguments are valid."""
    for target in (GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER):
        glBindBuffer(target, 0)
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 4, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    glColorTable(GL_COLOR_TABLE, GL_RGBA8, 4, GL_RGBA, GL_UNSIGNED_BYTE, DATA)


def each_argument(name):
    function, usual = getattr(GL, name), dict(USUAL)
    for part, values in SPECIAL.items():
        usual |= values if part in name else {}
    parameters = inspect.signature(function).parameters.values()
    outputs = name.startswith(("glGet", "glGen", "glRead"))
    arguments = [
        usual.get(p.name, 1) for p in parameters if not (outputs and p.default is not p.empty)
    ]
    for index, argument in enumerate(arguments):
        for extreme in INTEGERS + FLOATS:
            glPushAttrib(GL_ALL_ATTRIB_BITS)
            glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS)
            set_up()
            if "Buffer" in name:
                glBindBuffer(GL_PIXEL_PACK_BUFFER, 1)
                glBufferData(GL_PIXEL_PACK_BUFFER, DATA, GL_STATIC_DRAW)
            value = [extreme] * len(argument) if isinstance(argument, list) else extreme
            attempt(function, *arguments[:index], value, *arguments[index + 1 :])
            for undo in (glEnd, glEndList):
                attempt(undo)
            while glGetIntegerv(GL_ATTRIB_STACK_DEPTH):
                glPopAttrib()
            while glGetIntegerv(GL_CLIENT_ATTRIB_STACK_DEPTH):
                glPopClientAttrib()
            glBindFramebuffer(GL_FRAMEBUFFER, 0)
            glLoadIdentity()


def each_store_parameter():
    for side in ("PACK", "UNPACK"):
        for names in [*([name] for name in STORE_NAMES), STORE_NAMES[:2], STORE_NAMES]:
            for value in INTEGERS:
                for pbo in (False, True):
                    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS)
                    set_up()
                    for name in names:
                        attempt(glPixelStorei, getattr(GL, f"GL_{side}_{name}"), value)
                    for target in (GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER) if pbo else ():
                        glBindBuffer(target, 1)
                        glBufferData(target, DATA, GL_STATIC_DRAW)
                    data = 0 if pbo else bytearray(DATA)
                    for format in (GL_RGBA, GL_BGRA):
                        pixels = (format, GL_UNSIGNED_BYTE, data)
                        for size in ((2, 1, 1), (2, 2, 1), (2, 1, 2), (0, 2, 2)):
                            attempt(glTexSubImage3D, GL_TEXTURE_3D, 0, 0, 0, 0, *size, *pixels)
                        attempt(glGetTexImage, GL_TEXTURE_3D, 0, *pixels)
                        attempt(glReadPixels, 0, 0, 2, 1, *pixels)
                    glPopClientAttrib()


def each_mode(context):
    """Extreme state, and then the calls that use it."""
    modes = [(glPixelTransferf, name) for name in (GL_INDEX_SHIFT, GL_INDEX_OFFSET, GL_RED_BIAS)]
    names = (GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL, GL_TEXTURE_MIN_LOD, GL_TEXTURE_LOD_BIAS)
    names += (
        GL_TEXTURE_BORDER_COLOR,
        GL_DETAIL_TEXTURE_LEVEL_SGIS,
        GL_POST_TEXTURE_FILTER_SCALE_SGIX,
    )
    modes += [(glTexParameterfv, GL_TEXTURE_2D, name) for name in names]
    for setter, *arguments in modes:
        for value in INTEGERS + FLOATS:
            glPushAttrib(GL_ALL_ATTRIB_BITS)
            set_up()
            glTexImage2D(GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_BYTE, None)
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_DETAIL_SGIS)
            attempt(glDetailTexFuncSGIS, GL_TEXTURE_2D, 2, [value, 1, -1, value])
            attempt(setter, *arguments, [value] * 4 if setter is glTexParameterfv else value)
            for format in (GL_COLOR_INDEX, GL_RED):
                attempt(
                    glTexSubImage2D, GL_TEXTURE_2D, 0, 0, 0, 2, 2, format, GL_FLOAT, [value] * 4
                )
            attempt(glGenerateMipmap, GL_TEXTURE_2D)
            attempt(glGetTexParameteriv if arguments[1:] else glGetIntegerv, *arguments)
            colors = context.sample(
                GL_TEXTURE_2D, [[float(value)] * 2, [0.3, 0.3]], [-1, float(value)]
            )
            if not np.isfinite(colors).all():
                print("sample", arguments, value, colors)
            glPopAttrib()


def main():
    warnings.simplefilter("error")
    with Context() as context:
        context.load_framebuffer(np.zeros((4, 4, 4), np.uint8))
        resource.setrlimit(resource.RLIMIT_AS, (6 << 30, 6 << 30))
        bodies = {
            getattr(GL, name).__wrapped__: name for name in dir(GL)[::-1] if name.startswith("gl")
        }
        for name in bodies.values():
            each_argument(name)
        each_store_parameter()
        each_mode(context)
        glFinish()
    sys.stdout.write(f"tried {len(bodies)} calls\n")


if __name__ == "__main__":
    main()
