"""gluBuild*Mipmaps and gluBuild*MipmapLevels (GLU 1.3 §3.2).

Each level is made on the device and given to glTexImage from a pixel buffer. So pixel transfer
applies to each, and a display list holds them, as with any GLU.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from .._commands import images
from .._commands.driver import Driver, current
from .._commands.pixel_io import Captured
from .._spec import enums as gl
from .._spec.targets import IMAGE_TARGETS, PROXY_TARGETS
from .._state.buffers import BufferObject
from .._state.pixel_store import PixelStore
from .._transfer.description import Texels, Transfer
from .._transfer.resources import Image
from .._validation.errors import is_power_of_two
from ..GL._entry import immediate
from ..GL._images import glTexImage1D, glTexImage2D, glTexImage3D
from . import _enums as glu
from ._client_images import (
    Arrangement,
    ClientImage,
    by_elements,
    check_pixels,
    has_plain_elements,
    index_conversion,
    texel_layout,
)
from ._codes import Refusal, code_of
from ._scaling import scaled_parts

Size = tuple[int, ...]  # has as many entries as the call has dimensions
_TEX_IMAGE: dict[int, Callable[..., None]] = {1: glTexImage1D, 2: glTexImage2D, 3: glTexImage3D}


class _Request(NamedTuple):
    target: int
    internal: int
    size: Size
    format: int
    type: int
    data: Any


def _halved(size: Size, times: int = 1) -> Size:
    return tuple(max(length >> times, 1) for length in size)


def _nearest_power_of_two(length: int) -> int:
    """Halfway between two, the larger."""
    lower = 1 << length.bit_length() - 1
    return 2 * lower if 2 * length >= 3 * lower else lower


def _box(size: Size) -> tuple[int, int, int]:
    width, height, depth = (*size, 1, 1)[:3]
    return width, height, depth


def _first_image(driver: Driver, source: ClientImage, size: Size) -> Image:
    image = driver.backend.new_image(texel_layout(source.layout), *_box(size))
    whole = Texels(image, image.layout)
    if size == source.arrangement.size:
        driver.upload(Transfer(source.at(), whole, *_box(size), clamp=False))
        return image
    # SGI's GLU magnifies linearly but for 2D images, and not bitmaps, where it takes areas.
    interpolates = len(size) != 2 or source.arrangement.type == gl.GL_BITMAP
    for part in scaled_parts(driver, source, size, interpolates=interpolates):
        placed = whole.moved(*part.corner)
        driver.backend.run(Transfer(part.texels, placed, *part.size, clamp=False))
    return image


@contextmanager
def _unpacking(driver: Driver, store: PixelStore, buffer: BufferObject | None) -> Iterator[None]:
    """The profiler rests, as it is already measuring the GLU call."""
    state, binding = driver.state, gl.GL_PIXEL_UNPACK_BUFFER
    saved = state.unpack, state.bound_buffers[binding], driver.profiler
    state.unpack, state.bound_buffers[binding], driver.profiler = store, buffer, None
    try:
        yield
    finally:
        state.unpack, state.bound_buffers[binding], driver.profiler = saved


class _Builder:
    def __init__(self, driver: Driver, request: _Request) -> None:
        self._driver, self._request = driver, request
        self._given = Arrangement.checked(
            driver.state, request.format, request.type, request.size, packing=False
        )
        self._layout = self._given.rows().layout
        self._is_plain = has_plain_elements(self._layout)
        # The format and type in which the levels that are made here go to GL.
        self._pixels = request.format, request.type
        if not self._is_plain:
            self._pixels = gl.GL_RGBA, gl.GL_FLOAT
        elif request.type == gl.GL_BITMAP:
            self._pixels = request.format, gl.GL_UNSIGNED_BYTE

    def _check(self, levels: dict[int, Size]) -> None:
        """Raises GL's error for any level before the first is loaded."""
        target, internal = self._request[:2]
        for number, size in levels.items():
            described = target, number, internal, size, 0, *self._pixels
            images.plan_tex_image(self._driver, *described, Captured(None, PixelStore()))

    def _tex_image(self, number: int, size: Size, format: int, type: int, data: Any) -> None:
        target, internal = self._request[:2]
        _TEX_IMAGE[len(size)](target, number, internal, *size, 0, format, type, data)

    def _load(self, number: int, size: Size, image: Image) -> None:
        driver, (format, type) = self._driver, self._pixels
        conventions, store = driver.state.conventions, PixelStore()
        packed = Arrangement(store, format, conventions.meant_type(type), size, conventions, True)
        rows = packed.rows()
        buffer = driver.backend.new_buffer(rows.end)
        pixels = ClientImage(buffer, packed, by_elements(rows.layout)).at()
        conversion = index_conversion(self._layout, rows.layout)
        texels = Texels(image, image.layout)
        driver.backend.run(Transfer(texels, pixels, *_box(size), conversion, clamp=False))
        with _unpacking(driver, store, BufferObject(0, rows.end, store=buffer)):
            self._tex_image(number, size, format, type, None)

    def build(self, levels: dict[int, Size]) -> None:
        """`levels` are consecutive, from the largest."""
        driver, request = self._driver, self._request
        if not driver.compiling:  # a list's errors come when it runs
            self._check(levels)
        if request.target in PROXY_TARGETS:
            for number, size in levels.items():
                with _unpacking(driver, PixelStore(), None):
                    self._tex_image(number, size, *self._pixels, None)
            return
        data = self._given.readable(request.data)
        layout = by_elements(self._layout) if self._is_plain else self._layout
        first = min(levels)
        image = _first_image(driver, ClientImage(data, self._given, layout), levels[first])
        for number, size in levels.items():
            if number > first:
                larger, image = image, driver.backend.new_image(image.layout, *_box(size))
                driver.backend.reduce(larger, image, (0, 0, 0))
            if size == request.size:  # the program's own pixels keep every bit
                with _unpacking(driver, self._given.store, None):
                    self._tex_image(number, size, request.format, request.type, data)
            else:
                self._load(number, size, image)


def _check_request(driver: Driver, request: _Request) -> None:
    check_pixels(driver.state, request.format, request.type)
    if request.type == gl.GL_BITMAP and len(request.size) == 3:
        raise Refusal(glu.GLU_INVALID_ENUM)
    if min(request.size) < 1:
        raise Refusal(glu.GLU_INVALID_VALUE)


def _build_all(*arguments: Any) -> None:
    driver, request = current(), _Request(*arguments)
    _check_request(driver, request)
    size = tuple(map(_nearest_power_of_two, request.size))
    named = IMAGE_TARGETS.get(request.target)
    limit = driver.state.limits[named.target.size_query if named else gl.GL_MAX_TEXTURE_SIZE]
    while max(size) > limit:
        size = _halved(size)
    levels = {number: _halved(size, number) for number in range(max(size).bit_length())}
    _Builder(driver, request).build(levels)


def _build_some(level: int, base: int, last: int, *arguments: Any) -> None:
    driver, request = current(), _Request(*arguments)
    _check_request(driver, request)
    size = request.size
    is_in_chain = max(level, 0) <= base <= last < level + max(size).bit_length()
    if not (is_in_chain and all(map(is_power_of_two, size))):
        raise Refusal(glu.GLU_INVALID_VALUE)
    levels = {number: _halved(size, number - level) for number in range(base, last + 1)}
    _Builder(driver, request).build(levels)


# fmt: off
@immediate()
def gluBuild1DMipmaps(target: int, internalFormat: int, width: int,
                      format: int, type: int, data: Any) -> int:
    """As gluBuild2DMipmaps."""
    return code_of(_build_all, target, internalFormat, (width,), format, type, data)


@immediate()
def gluBuild2DMipmaps(target: int, internalFormat: int, width: int, height: int,
                      format: int, type: int, data: Any) -> int:
    """Scale to the nearest powers of two that fit, and load every level.

    Returns 0 or a GLU error.
    """
    return code_of(_build_all, target, internalFormat, (width, height), format, type, data)


@immediate()
def gluBuild3DMipmaps(target: int, internalFormat: int, width: int, height: int, depth: int,
                      format: int, type: int, data: Any) -> int:
    """As gluBuild2DMipmaps."""
    return code_of(_build_all, target, internalFormat, (width, height, depth), format, type, data)


@immediate()
def gluBuild1DMipmapLevels(target: int, internalFormat: int, width: int, format: int, type: int,
                           level: int, base: int, max: int, data: Any) -> int:
    """As gluBuild2DMipmapLevels."""
    return code_of(_build_some, level, base, max, target, internalFormat, (width,),
                   format, type, data)


@immediate()
def gluBuild2DMipmapLevels(target: int, internalFormat: int, width: int, height: int, format: int,
                           type: int, level: int, base: int, max: int, data: Any) -> int:
    """Load levels `base` to `max`, from the image of `level`, whose sides are powers of two.

    Returns 0 or a GLU error.
    """
    return code_of(_build_some, level, base, max, target, internalFormat, (width, height),
                   format, type, data)


@immediate()
def gluBuild3DMipmapLevels(target: int, internalFormat: int, width: int, height: int, depth: int,
                           format: int, type: int, level: int, base: int, max: int,
                           data: Any) -> int:
    """As gluBuild2DMipmapLevels."""
    return code_of(_build_some, level, base, max, target, internalFormat, (width, height, depth),
                   format, type, data)
# fmt: on
