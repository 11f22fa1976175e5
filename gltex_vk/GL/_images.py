"""Loading, copying and reading texture images."""

from typing import Any

from .._commands import images, mipmaps, readback, sub_images
from .._commands.driver import current
from .._commands.sub_images import copy_tex_sub_image
from .._spec import enums as gl
from .._spec.features import DESKTOP, UNITS
from ._entry import alias, command, immediate

_STORAGE, _4D = "GL_ARB_texture_storage", "GL_SGIS_texture4D"


def _tex_image(*arguments: Any) -> None:
    images.tex_image(current(), *arguments)


def _copy_tex_image(*arguments: Any) -> None:
    images.define(current(), images.plan_copy_tex_image(current(), *arguments))


# fmt: off
@command(DESKTOP)
def glTexImage1D(target: int, level: int, internalformat: int, width: int, border: int,
                 format: int, type: int, pixels: Any) -> None:
    """Define a level of a 1D texture. Without pixels it is zero."""
    _tex_image(target, level, internalformat, (width,), border, format, type, pixels)


@command()
def glTexImage2D(target: int, level: int, internalformat: int, width: int, height: int,
                 border: int, format: int, type: int, pixels: Any) -> None:
    """Define a level of a 2D, rectangle, detail or 1D array texture, or a cube face."""
    _tex_image(target, level, internalformat, (width, height), border, format, type, pixels)


@command(DESKTOP)
def glTexImage3D(target: int, level: int, internalformat: int, width: int, height: int,
                 depth: int, border: int, format: int, type: int, pixels: Any) -> None:
    """Define a level of a 3D or 2D array texture."""
    _tex_image(target, level, internalformat, (width, height, depth), border, format, type, pixels)


@command(_4D)
def glTexImage4DSGIS(target: int, level: int, internalformat: int, width: int, height: int,
                     depth: int, size4d: int, border: int, format: int, type: int,
                     pixels: Any) -> None:
    """Define a 4D texture, as `size4d` volumes. It has no mipmaps."""
    _tex_image(target, level, internalformat, (width, height, depth, size4d), border,
               format, type, pixels)


@command(DESKTOP)
def glTexSubImage1D(target: int, level: int, xoffset: int, width: int,
                    format: int, type: int, pixels: Any) -> None:
    """Replace a run of texels. Offset -1 is the border."""
    sub_images.tex_sub_image(current(), target, level, (xoffset, 0, 0), (width,),
                             format, type, pixels)


@command()
def glTexSubImage2D(target: int, level: int, xoffset: int, yoffset: int, width: int, height: int,
                    format: int, type: int, pixels: Any) -> None:
    """Replace a rectangle of texels; under GL_INTERLACE_SGIX, every other row of one."""
    sub_images.tex_sub_image(current(), target, level, (xoffset, yoffset, 0), (width, height),
                             format, type, pixels)


@command(DESKTOP)
def glTexSubImage3D(target: int, level: int, xoffset: int, yoffset: int, zoffset: int,
                    width: int, height: int, depth: int, format: int, type: int,
                    pixels: Any) -> None:
    """Replace a box of texels."""
    sub_images.tex_sub_image(current(), target, level, (xoffset, yoffset, zoffset),
                             (width, height, depth), format, type, pixels)


@command(_4D)
def glTexSubImage4DSGIS(target: int, level: int, xoffset: int, yoffset: int, zoffset: int,
                        woffset: int, width: int, height: int, depth: int, size4d: int,
                        format: int, type: int, pixels: Any) -> None:
    """Replace the same box of texels in each of `size4d` volumes."""
    offset, size = (xoffset, yoffset, zoffset, woffset), (width, height, depth, size4d)
    sub_images.write(current(), sub_images.plan_tex_sub_image_4d(
        current(), target, level, offset, size, format, type, pixels))


@command(DESKTOP)
def glCopyTexImage1D(target: int, level: int, internalformat: int, x: int, y: int,
                     width: int, border: int) -> None:
    """Define a level from a row of the read buffer."""
    _copy_tex_image(target, level, internalformat, x, y, (width,), border)


@command()
def glCopyTexImage2D(target: int, level: int, internalformat: int, x: int, y: int,
                     width: int, height: int, border: int) -> None:
    """Define a level from a rectangle of the read buffer."""
    _copy_tex_image(target, level, internalformat, x, y, (width, height), border)


@command(DESKTOP)
def glCopyTexSubImage1D(target: int, level: int, xoffset: int, x: int, y: int, width: int) -> None:
    """Replace a run of texels from the read buffer."""
    copy_tex_sub_image(current(), 1, target, level, (xoffset, 0, 0), x, y, (width,))


@command()
def glCopyTexSubImage2D(target: int, level: int, xoffset: int, yoffset: int, x: int, y: int,
                        width: int, height: int) -> None:
    """Replace a rectangle of texels from the read buffer. Pixels outside it are zero."""
    copy_tex_sub_image(current(), 2, target, level, (xoffset, yoffset, 0), x, y, (width, height))


@command(DESKTOP)
def glCopyTexSubImage3D(target: int, level: int, xoffset: int, yoffset: int, zoffset: int,
                        x: int, y: int, width: int, height: int) -> None:
    """Replace a rectangle of one slice from the read buffer."""
    copy_tex_sub_image(current(), 3, target, level, (xoffset, yoffset, zoffset), x, y,
                       (width, height))


@immediate(_STORAGE)
def glTexStorage1D(target: int, levels: int, internalformat: int, width: int) -> None:
    """Define all levels at once, for good."""
    images.tex_storage(current(), target, levels, internalformat, (width,))


@immediate(_STORAGE)
def glTexStorage2D(target: int, levels: int, internalformat: int, width: int, height: int) -> None:
    """Define all levels and faces at once, for good."""
    images.tex_storage(current(), target, levels, internalformat, (width, height))


@immediate(_STORAGE)
def glTexStorage3D(target: int, levels: int, internalformat: int,
                   width: int, height: int, depth: int) -> None:
    """Define all levels at once, for good."""
    images.tex_storage(current(), target, levels, internalformat, (width, height, depth))


@immediate(UNITS)
def glGenerateMipmap(target: int) -> None:
    """Build the levels above the base with a box filter."""
    mipmaps.generate_mipmap(current(), target)


def _as_output(pixels: Any, type: int, array: Any, output_type: Any) -> Any:
    new_bytes = array is None and output_type is bytes and type == gl.GL_UNSIGNED_BYTE
    return pixels.tobytes() if new_bytes and pixels is not None else pixels


@immediate()
def glGetTexImage(target: int, level: int, format: int, type: int,
                  array: Any = None, outputType: Any = bytes) -> Any:
    """Read a level into `array`, or the pack buffer at that offset.

    With neither, return it tightly packed as PyOpenGL does: bytes for GL_UNSIGNED_BYTE, else an
    array whose shape names the width first although its memory runs row by row.
    """
    pixels = readback.get_tex_image(current(), target, level, format, type, array)
    return _as_output(pixels, type, array, outputType)


@immediate()
def glReadPixels(x: int, y: int, width: int, height: int, format: int, type: int,
                 array: Any = None, outputType: Any = bytes) -> Any:
    """Read a rectangle of the read buffer. The result is given as by glGetTexImage."""
    pixels = readback.read_pixels(current(), x, y, width, height, format, type, array)
    return _as_output(pixels, type, array, outputType)
# fmt: on


glTexImage3DEXT = alias(glTexImage3D, "glTexImage3DEXT")
glTexSubImage1DEXT = alias(glTexSubImage1D, "glTexSubImage1DEXT")
glTexSubImage2DEXT = alias(glTexSubImage2D, "glTexSubImage2DEXT")
glTexSubImage3DEXT = alias(glTexSubImage3D, "glTexSubImage3DEXT")
glCopyTexImage1DEXT = alias(glCopyTexImage1D, "glCopyTexImage1DEXT")
glCopyTexImage2DEXT = alias(glCopyTexImage2D, "glCopyTexImage2DEXT")
glCopyTexSubImage1DEXT = alias(glCopyTexSubImage1D, "glCopyTexSubImage1DEXT")
glCopyTexSubImage2DEXT = alias(glCopyTexSubImage2D, "glCopyTexSubImage2DEXT")
glCopyTexSubImage3DEXT = alias(glCopyTexSubImage3D, "glCopyTexSubImage3DEXT")
glTexStorage1DEXT = alias(glTexStorage1D, "glTexStorage1DEXT")
glTexStorage2DEXT = alias(glTexStorage2D, "glTexStorage2DEXT")
glTexStorage3DEXT = alias(glTexStorage3D, "glTexStorage3DEXT")
glGenerateMipmapEXT = alias(glGenerateMipmap, "glGenerateMipmapEXT")

# fmt: off
__all__ = [
    "glCopyTexImage1D",
    "glCopyTexImage1DEXT",
    "glCopyTexImage2D",
    "glCopyTexImage2DEXT",
    "glCopyTexSubImage1D",
    "glCopyTexSubImage1DEXT",
    "glCopyTexSubImage2D",
    "glCopyTexSubImage2DEXT",
    "glCopyTexSubImage3D",
    "glCopyTexSubImage3DEXT",
    "glGenerateMipmap",
    "glGenerateMipmapEXT",
    "glGetTexImage",
    "glReadPixels",
    "glTexImage1D",
    "glTexImage2D",
    "glTexImage3D",
    "glTexImage3DEXT",
    "glTexImage4DSGIS",
    "glTexStorage1D",
    "glTexStorage1DEXT",
    "glTexStorage2D",
    "glTexStorage2DEXT",
    "glTexStorage3D",
    "glTexStorage3DEXT",
    "glTexSubImage1D",
    "glTexSubImage1DEXT",
    "glTexSubImage2D",
    "glTexSubImage2DEXT",
    "glTexSubImage3D",
    "glTexSubImage3DEXT",
    "glTexSubImage4DSGIS",
]
# fmt: on
