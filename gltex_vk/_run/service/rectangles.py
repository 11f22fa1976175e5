"""glReadPixels, glDrawPixels and glCopyPixels, where they need our stages."""

from ..._commands import pixel_io
from ..._spec import enums as gl
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.pixel_formats import FORMATS, Kind
from ..._state.pixel_path import PixelPath
from ..._transfer.description import Memory, Texels
from ..._validation.pixels import check_format_and_type, check_rows
from ..._validation.textures import check_sizes_not_negative
from .arguments import captured, emulate, knows_pixels, load_read_rectangle, size_of, unpacking
from .contexts import Context, Declined, NotNeeded
from .conversions import Place, Transit, transit_for
from .features import pixel_features
from .requests import Call


def _source_kind(call: Call) -> Kind:
    if "buffer" in call.args:
        return Kind.DEPTH if call.args["buffer"] == gl.GL_DEPTH else Kind.COLOR
    if not knows_pixels(call):
        raise Declined
    return FORMATS[call.args["format"]].kind


def _path_if_needed(context: Context, call: Call, source: Kind, target: Kind) -> PixelPath:
    path = context.driver.pixel_path(source, target, 2)
    features = pixel_features(context, call, path)
    if not (features or call.about.needed):
        raise NotNeeded
    if not context.has_all_maps:
        raise Declined
    context.uses(features, call.about.caller)
    return path


def read_pixels(context: Context, call: Call) -> None:
    kind = _source_kind(call)
    if kind is Kind.INDEX:
        raise NotNeeded
    _path_if_needed(context, call, kind, kind)
    load_read_rectangle(context, call, kind)
    emulate(context, call)


def _draw(
    context: Context, call: Call, size: tuple[int, int], transit: Transit, place: Place
) -> None:
    reply, (width, height) = context.reply, size
    reply.unpack_from(place.buffer)
    if context.state.write_row_step == 1:
        reply.call("glDrawPixels", width, height, transit.format, transit.type, place.at())
        return
    # An empty bitmap moves the raster position. The gaps between rows are zoomed too.
    step, pitch = 2 * call.about.zoom_y, width * transit.pixel_bytes
    for row in range(height):
        reply.call("glDrawPixels", width, 1, transit.format, transit.type, place.at(row * pitch))
        reply.call("glBitmap", 0, 0, 0, 0, 0, step, 0)
    reply.call("glBitmap", 0, 0, 0, 0, 0, -step * height, 0)


def draw_pixels(context: Context, call: Call) -> None:
    """Also glCopyPixels."""
    state, args, size, source_kind = context.state, call.args, size_of(call), _source_kind(call)
    kind = Kind.COLOR if source_kind is Kind.INDEX else source_kind
    path = _path_if_needed(context, call, source_kind, kind)
    check_sizes_not_negative(size)
    if max(size) > context.backend.limits.size:
        raise Declined
    source: Memory | Texels
    if "x" in args:
        load_read_rectangle(context, call, kind)
        source = pixel_io.framebuffer_source(context.driver, kind, 0, 0, *size)[0]
    else:
        pixels, type = captured(call), state.conventions.meant_type(args["type"])
        check_format_and_type(state, args["format"], type)
        with unpacking(context, call):
            rows = check_rows(state, pixels.store, args["format"], type, size)
            source = pixel_io.unpack_source(state, rows, pixels)
    transfer = pixel_io.transfer_along(path, source, source, size, clamp=True)
    if transfer and path.sink:
        context.conversions.run(call.name, transfer)
    elif transfer:
        precision = gl.GL_DEPTH_COMPONENT32 if kind is Kind.DEPTH else gl.GL_RGBA16
        transit = transit_for(INTERNAL_FORMATS[precision])
        place = context.conversions.convert(call.name, transfer, transit)
        _draw(context, call, path.output_size(*size), transit, place)
