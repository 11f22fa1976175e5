"""glTexImage, glTexSubImage and their Copy forms: checked and converted here, kept by the host."""

import ctypes
from typing import Any

from ..._commands.pixel_io import Captured
from ..._errors import GLError
from ..._spec import enums as gl
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.names import enum_name
from ..._spec.pixel_formats import FORMATS, Kind
from ..._spec.targets import IMAGE_TARGETS, ImageTarget
from ..._state.textures import Level, Texture
from ..._transfer.description import Texels, Transfer
from ..._validation.textures import excess
from .calls import FORWARD, Call
from .guest import Guest, HostImage
from .handover import Delivery, delivered, transit_format
from .host_pixels import (
    Unsupported,
    follow_pixel_state,
    host_modes,
    load_read_rectangle,
    pixel_arguments,
)
from .needs import knows_enums, pixel_needs, texture_needs

_HOST_FORMATS = {gl.GL_RGB2_EXT: gl.GL_RGB4}  # what stands in for a format that only we know


def follow_level(guest: Guest, texture: Texture, face: int, target: int, number: int) -> Level:
    """Bring our record of a level into line with the host's."""
    host, known = guest.host, texture.levels.get((face, number))
    size = host.level_size(target, number)
    width, requested = size[0], host.level(target, number, gl.GL_TEXTURE_INTERNAL_FORMAT)
    # Mesa drops borders, so a level still counts as the one we made if only its interior is left.
    if known and (size in (known.size, known.interior) or not (width or known.image)):
        paletted = known.format.kind is Kind.INDEX
        if (
            paletted
            or not width
            or requested == _HOST_FORMATS.get(known.requested, known.requested)
        ):
            return known
    texture.levels.pop((face, number), None)
    if not width or requested not in INTERNAL_FORMATS:
        raise Unsupported
    internal = INTERNAL_FORMATS[requested]
    border = 0 if guest.version.core else host.level(target, number, gl.GL_TEXTURE_BORDER)
    image = HostImage(internal.layout, *size)
    level = Level(size, texture.target.borders(border), requested, internal, image)
    texture.levels[face, number] = level
    return level


def define_on_host(
    guest: Guest, target: int, number: int, level: Level, internal: int, pixels: Delivery | None
) -> None:
    dimensions = IMAGE_TARGETS[target].target.dimensions
    define = getattr(guest.host, f"glTexImage{dimensions}D")
    shape = (target, number, internal, *level.size[:dimensions], level.borders[0])
    if pixels:
        define(*shape, pixels.format, pixels.type, pixels.address)
        return
    with host_modes(guest, "unpack"):
        define(*shape, *transit_format(level.format), None)


def _write_to_host(
    guest: Guest, target: int, number: int, level: Level, place: Texels, pixels: Delivery
) -> None:
    """A plain sub-image, or one for each interlaced row, less any border that the host dropped."""
    dimensions = IMAGE_TARGETS[target].target.dimensions
    update = getattr(guest.host, f"glTexSubImage{dimensions}D")
    dropped = level.borders[0] and not guest.host.level(target, number, gl.GL_TEXTURE_BORDER)
    width, height, depth = pixels.size
    rows = [(0, height)] if place.row_step == 1 else [(row, 1) for row in range(height)]
    for row, count in rows:
        corner = (place.x, place.y + row * place.row_step, place.z)
        offset, size, skipped = [], [], []
        for start, length, border, whole in zip(
            corner, (width, count, depth), level.borders, level.size, strict=True
        ):
            margin = border if dropped else 0
            first, end = max(start, margin), min(start + length, whole - margin)
            offset.append(first - border)
            size.append(end - first)
            skipped.append(first - start)
        if min(size) > 0:
            source = pixels.at(skipped[0], row + skipped[1], skipped[2])
            region = (*offset[:dimensions], *size[:dimensions])
            update(target, number, *region, pixels.format, pixels.type, source)


def _deliver(
    guest: Guest, call: Call, target: int, level: Level, transfer: Transfer | None
) -> None:
    number, defines = call.args["level"], "border" in call.args
    internal = _HOST_FORMATS.get(level.requested, level.requested)
    if transfer is None:
        if defines:
            define_on_host(guest, target, number, level, internal, None)
    else:
        place = transfer.target
        assert isinstance(place, Texels)
        with delivered(guest, transfer, *transit_format(level.format)) as pixels:
            if defines and place.row_step == 1:
                define_on_host(guest, target, number, level, internal, pixels)
            else:
                if defines:
                    _define_blank(guest, target, number, level, internal)
                _write_to_host(guest, target, number, level, place, pixels)
    if defines and level.borders[0] and not guest.host.level(target, number, gl.GL_TEXTURE_BORDER):
        guest.warn("the system's GL drops texture borders, so tiles may show seams")


def _define_blank(guest: Guest, target: int, number: int, level: Level, internal: int) -> None:
    """The rows that interlace skips are zero, as they are in our own textures."""
    width, height, depth = level.size
    zeros = ctypes.create_string_buffer(4 * width * height * depth)
    format = transit_format(level.format)[0]
    with host_modes(guest, "unpack"):
        pixels = Delivery(format, gl.GL_UNSIGNED_BYTE, ctypes.addressof(zeros), 4, level.size)
        if level.format.kind is Kind.DEPTH:
            pixels = pixels._replace(type=gl.GL_UNSIGNED_INT)
        define_on_host(guest, target, number, level, internal, pixels)


def _emulate_proxy(guest: Guest, call: Call, named: ImageTarget) -> None:
    call.emulate(pixels=None)
    args = call.args
    level = guest.texture_of(named).levels.get((0, args["level"]))
    internal = args["internalformat"]
    if level is None:
        level = Level((0, 0, 0), (0, 0, 0), gl.GL_RGBA, INTERNAL_FORMATS[gl.GL_RGBA])
    if level.format.kind is Kind.INDEX or level.size[0] == 0:
        internal = gl.GL_RGBA8
    define_on_host(
        guest, args["target"], args["level"], level, _HOST_FORMATS.get(internal, internal), None
    )


def _check_within_our_limits(guest: Guest, call: Call, named: ImageTarget) -> None:
    """The host may take larger textures than we do."""
    args, limit = call.args, guest.state.limits[named.target.size_query]
    if not 0 <= args["level"] < (limit.bit_length() if named.target.mipmapped else 1):
        raise Unsupported
    if "border" in args:
        size = (args["width"], args.get("height", 1), args.get("depth", 1))
        level = Level(size, named.target.borders(args["border"]), 0, INTERNAL_FORMATS[gl.GL_RGBA])
        if excess(guest.state, named.target, args["level"], level):
            raise Unsupported


def _upload(guest: Guest, call: Call, named: ImageTarget, target: int) -> Any:
    args, key = call.args, (named.face, call.args["level"])
    _check_within_our_limits(guest, call, named)
    texture = None if named.proxy else guest.bound_texture(named.target)
    level = (
        follow_level(guest, texture, key[0], target, key[1])
        if texture and "border" not in args
        else None
    )
    requested = level.requested if level else args.get("internalformat")
    if requested is None:
        raise Unsupported
    stored = INTERNAL_FORMATS[requested].kind
    source = FORMATS[args["format"]].kind if "format" in args else stored
    follow_pixel_state(guest, call)
    dimensions = len(args.keys() & {"width", "height", "depth"})
    needs = pixel_needs(guest, call, (source, stored), dimensions)
    texture_needs(call, requested, level, needs)
    needs.note(guest)
    if not needs.lacking and (named.proxy or not guest.settings.takes_all_uploads):
        return FORWARD
    if texture is None:
        return _emulate_proxy(guest, call, named)

    guest.driver.for_host = None
    try:
        with pixel_arguments(guest, call) as changes:
            if "x" in args:
                changes = changes | load_read_rectangle(
                    guest, call, source if source is Kind.DEPTH else Kind.COLOR
                )
            call.emulate(**changes)
            level = texture.levels[key]
            if stored is Kind.INDEX:
                guest.group.baked.setdefault(texture, {})
            else:
                _deliver(guest, call, target, level, guest.driver.for_host)
    except GLError:
        # A core context has rules and formats beyond those of our core profile.
        if guest.version.core:
            raise Unsupported from None
        raise
    finally:
        guest.driver.for_host = None
    pair = (enum_name(args[name]) if name in args else "framebuffer" for name in ("format", "type"))
    guest.ledger.add("formats", *pair, enum_name(requested))
    return None


def supports(call: Call) -> bool:
    named = IMAGE_TARGETS.get(call.args["target"])
    return named is not None and f"{named.target.dimensions}D" in call.name and knows_enums(call)


def _leave_to_host(guest: Guest, call: Call, named: ImageTarget | None, target: int) -> Any:
    if named and "border" in call.args:
        guest.texture_of(named).levels.pop((named.face, call.args["level"]), None)
    pixels = call.args.get("pixels")
    if isinstance(pixels, Captured):
        data = None if pixels.data is None else pixels.data.tobytes()
        with host_modes(guest, "unpack", pixels.store, transfer=True):
            return call.forward(target=target, pixels=data)
    return FORWARD if target == call.args["target"] else call.forward(target=target)


def upload(guest: Guest, call: Call) -> Any:
    named = IMAGE_TARGETS.get(call.args["target"])
    with guest.host_target(call.args["target"]) as target:
        try:
            if named is None or not supports(call):
                raise Unsupported
            if _upload(guest, call, named, target) is not FORWARD:
                return None
        except Unsupported:
            if guest.state.enabled - {gl.GL_SHARED_TEXTURE_PALETTE_EXT}:
                guest.warn(f"{call.name} was left to the system's GL, without interlace or imaging")
        return _leave_to_host(guest, call, named, target)
