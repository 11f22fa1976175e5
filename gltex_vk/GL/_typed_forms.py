"""PyOpenGL's forms such as glTexImage2Dub, whose suffix stands for the type of the pixels."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._spec import enums as gl
from . import _images
from ._entry import Entry, label

_TYPES = {
    "b": gl.GL_BYTE,
    "ub": gl.GL_UNSIGNED_BYTE,
    "s": gl.GL_SHORT,
    "us": gl.GL_UNSIGNED_SHORT,
    "i": gl.GL_INT,
    "ui": gl.GL_UNSIGNED_INT,
    "f": gl.GL_FLOAT,
}
# PyOpenGL has these too, though GL refuses the type.
_READ_TYPES = _TYPES | {"d": gl.GL_DOUBLE}


class _Form(NamedTuple):
    name: str
    type: int
    call: Callable[..., Any]  # the one that takes the type and the sizes

    def size_of(self, pixels: Any, axes: int) -> tuple[int, ...]:
        """As in PyOpenGL, the shape names the width first though the memory runs row by row."""
        try:
            shape: tuple[int, ...] = np.shape(pixels)
        except ValueError as ragged:
            raise ValueError(f"{self.name}: {ragged}") from None
        if len(shape) < axes:
            raise TypeError(
                f"{self.name}: the size comes from the shape of the pixels, so they must be an "
                f"array or list of {axes} or more dimensions, not {type(pixels).__name__} {shape}"
            )
        return shape[:axes]


# fmt: off
def _image(axes: int) -> Callable[..., None]:
    def image(form: _Form, target: int, level: int, internalformat: int, border: int,
              format: int, pixels: Any) -> None:
        """Define a level of the size of `pixels`."""
        form.call(target, level, internalformat, *form.size_of(pixels, axes), border,
                  format, form.type, pixels)

    return image


def _sub_image_1d(form: _Form, target: int, level: int, xoffset: int,
                  format: int, pixels: Any) -> None:
    """Replace a run of texels of the size of `pixels`."""
    form.call(target, level, xoffset, *form.size_of(pixels, 1), format, form.type, pixels)


def _sub_image_2d(form: _Form, target: int, level: int, xoffset: int, yoffset: int,
                  format: int, pixels: Any) -> None:
    """Replace a rectangle of texels of the size of `pixels`."""
    form.call(target, level, xoffset, yoffset, *form.size_of(pixels, 2), format, form.type, pixels)


def _sub_image_3d(form: _Form, target: int, level: int, xoffset: int, yoffset: int, zoffset: int,
                  format: int, pixels: Any) -> None:
    """Replace a box of texels of the size of `pixels`."""
    form.call(target, level, xoffset, yoffset, zoffset, *form.size_of(pixels, 3),
              format, form.type, pixels)


def _get_image(form: _Form, target: int, level: int, format: int, type: Any = None,
               array: Any = None, outputType: Any = bytes) -> Any:
    """glGetTexImage, with the suffix's type by default."""
    return form.call(target, level, format, form.type if type is None else type, array, outputType)


def _read_pixels(form: _Form, x: int, y: int, width: int, height: int, format: int,
                 type: Any = None, array: Any = None, outputType: Any = bytes) -> Any:
    """glReadPixels, with the suffix's type by default."""
    return form.call(x, y, width, height, format, form.type if type is None else type,
                     array, outputType)
# fmt: on


_FAMILIES: tuple[tuple[Any, Callable[..., Any], dict[str, int]], ...] = (
    (_images.glTexImage1D, _image(1), _TYPES),
    (_images.glTexImage2D, _image(2), _TYPES),
    (_images.glTexImage3D, _image(3), _TYPES),
    (_images.glTexSubImage1D, _sub_image_1d, _TYPES),
    (_images.glTexSubImage2D, _sub_image_2d, _TYPES),
    (_images.glTexSubImage3D, _sub_image_3d, _TYPES),
    (_images.glGetTexImage, _get_image, _READ_TYPES),
    (_images.glReadPixels, _read_pixels, _READ_TYPES),
)


class TypedForm(Entry):
    """A body with its `_Form` filled in."""

    @property
    def __signature__(self) -> inspect.Signature:
        whole = inspect.signature(self.func)
        return whole.replace(parameters=list(whole.parameters.values())[1:])


def typed_forms() -> Iterator[tuple[str, TypedForm]]:
    for call, body, types in _FAMILIES:
        for suffix, type in types.items():
            form = _Form(call.__name__ + suffix, type, call)
            entry = TypedForm(body, form)
            label(entry, form.name, body, call._rules)
            yield form.name, entry
