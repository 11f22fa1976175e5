"""glReadPixels, glDrawPixels, glCopyPixels and glGetTexImage, where they need our stages."""

from typing import Any

import numpy as np

from ..._commands import pixel_io
from ..._commands.pixel_io import Captured, Readback
from ..._spec import enums as gl
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.pixel_formats import FORMATS, Kind
from ..._spec.targets import IMAGE_TARGETS
from ..._transfer.description import Memory, Texels
from ..._transfer.layout import RGBA32F
from ..._validation.pixels import check_format_and_type, check_rows
from ..._validation.textures import check_sizes_not_negative
from .calls import FORWARD, Call
from .guest import Guest
from .handover import Delivery, delivered, transit_format
from .host_pixels import (
    Unsupported,
    follow_pixel_state,
    host_modes,
    load_read_rectangle,
    pixel_arguments,
)
from .needs import knows_enums, pixel_needs

_COPIED = {gl.GL_COLOR: Kind.COLOR, gl.GL_DEPTH: Kind.DEPTH}


def _source_kind(call: Call) -> Kind | None:
    if "buffer" in call.args:
        return _COPIED.get(call.args["buffer"])
    return FORMATS[call.args["format"]].kind if knows_enums(call) else None


def _drawn_kind(source: Kind) -> Kind:
    return Kind.COLOR if source is Kind.INDEX else source


def _needs_us(guest: Guest, call: Call, kinds: tuple[Kind, Kind] | None) -> bool:
    follow_pixel_state(guest, call)
    needs = pixel_needs(guest, call, kinds, 2)
    needs.note(guest)
    return bool(needs.lacking)


def read_pixels(guest: Guest, call: Call) -> Any:
    kind = _source_kind(call)
    if kind is None or kind is Kind.INDEX or not _needs_us(guest, call, (kind, kind)):
        return FORWARD
    corner = load_read_rectangle(guest, call, kind)
    with pixel_arguments(guest, call) as changes:
        call.emulate(**changes, **corner)
    return None


def _draw(guest: Guest, pixels: Delivery) -> None:
    host, (width, height, _) = guest.host, pixels.size
    if guest.state.write_row_step == 1:
        host.glDrawPixels(width, height, pixels.format, pixels.type, pixels.address)
        return
    # An empty bitmap moves the raster position. The gaps between rows are zoomed too.
    step = 2 * host.real(gl.GL_ZOOM_Y)
    for row in range(height):
        host.glDrawPixels(width, 1, pixels.format, pixels.type, pixels.at(0, row, 0))
        host.glBitmap(0, 0, 0, 0, 0, step, None)
    host.glBitmap(0, 0, 0, 0, 0, -step * height, None)


def draw_pixels(guest: Guest, call: Call) -> Any:
    """Also glCopyPixels."""
    state, args, source_kind = guest.state, call.args, _source_kind(call)
    if source_kind is None or guest.version.core:
        return FORWARD
    kind, size = _drawn_kind(source_kind), (args["width"], args["height"])
    captured = isinstance(args.get("pixels"), Captured)
    if not _needs_us(guest, call, (source_kind, kind)) and not captured:
        return FORWARD
    check_sizes_not_negative(size)
    if max(size) > guest.driver.backend.limits.size:
        raise Unsupported
    source: Memory | Texels
    with pixel_arguments(guest, call) as changes:
        if "x" in args:
            load_read_rectangle(guest, call, kind)
            source = pixel_io.framebuffer_source(guest.driver, kind, 0, 0, *size)[0]
        else:
            pixels, type = (
                call.pointers(**changes)["pixels"],
                state.conventions.meant_type(args["type"]),
            )
            check_format_and_type(state, args["format"], type)
            rows = check_rows(
                state, pixel_io.unpack_store(state, pixels), args["format"], type, size
            )
            source = pixel_io.unpack_source(state, rows, pixels)
        path = guest.driver.pixel_path(source_kind, kind, 2)
        transfer = pixel_io.transfer_along(path, source, source, size, clamp=True)
        if transfer and path.sink:
            guest.driver.upload(transfer)
        elif transfer:
            precision = gl.GL_DEPTH_COMPONENT32 if kind is Kind.DEPTH else gl.GL_RGBA16
            with delivered(guest, transfer, *transit_format(INTERNAL_FORMATS[precision])) as drawn:
                _draw(guest, drawn)
    return None


def get_tex_image(guest: Guest, call: Call) -> Any:
    args, named = call.args, IMAGE_TARGETS.get(call.args["target"])
    if named is None or named.proxy:
        return FORWARD
    level = guest.bound_texture(named.target).levels.get((named.face, args["level"]))
    with guest.host_target(args["target"]) as target:
        paletted = level is not None and level.format.kind is Kind.INDEX
        if not knows_enums(call) or not (_needs_us(guest, call, None) or paletted):
            return call.forward(target=target)
        if not paletted and _source_kind(call) is not Kind.COLOR:
            return call.forward(target=target)
        with pixel_arguments(guest, call) as changes:
            if paletted:
                call.emulate(**changes)
            else:
                _repack(guest, call, target, call.pointers(**changes)["image"])
    return None


def _repack(guest: Guest, call: Call, target: int, out: Any) -> None:
    """Read the host's texels as floats, and pack them in a format that only we know."""
    host, args = guest.host, call.args
    type = guest.state.conventions.meant_type(args["type"])
    check_format_and_type(guest.state, args["format"], type, packing=True)
    size = host.level_size(target, args["level"])
    if min(size) < 1:
        return
    texels = np.zeros((*size[::-1], 4), np.float32)
    with host_modes(guest, "pack"):
        host.glGetTexImage(target, args["level"], gl.GL_RGBA, gl.GL_FLOAT, texels.ctypes.data)
    source = Memory(texels.data.cast("B"), RGBA32F, 0, texels.strides[1], texels.strides[0])
    readback = Readback(source, size[: IMAGE_TARGETS[target].target.dimensions])
    pixel_io.pack(guest.driver, readback, args["format"], type, out)
