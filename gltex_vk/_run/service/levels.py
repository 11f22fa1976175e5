"""Reading, deriving and forgetting the levels that the service keeps."""

from itertools import product

from ..._commands import mipmaps, pixel_io
from ..._commands.pixel_io import Readback
from ..._spec.pixel_formats import FORMATS, Kind
from ..._spec.targets import IMAGE_TARGETS, TARGETS
from ..._state.pixel_path import PixelPath
from ..._state.textures import Texture
from ..._transfer.description import Memory
from ..._transfer.layout import RGBA32F
from ..._validation.pixels import check_format_and_type
from ..interface import owned
from ..interface.protocol import EVERY, Redefined
from . import atlases, indices, palettes
from .arguments import Destination, emulate
from .contexts import Context, Declined, NotNeeded, follow_mipmapping, is_held
from .features import pixel_features
from .indices import is_paletted
from .requests import Call

_MAX_LEVELS = 32


def _texture_and_key(context: Context, call: Call) -> tuple[Texture, tuple[int, int]]:
    texture, named = context.select(call.subject), IMAGE_TARGETS.get(call.subject.target)
    if texture is None or named is None:
        raise Declined
    context.follow_filter(call.about.mipmapping.min_filter)
    return texture, (named.face, call.args["level"])


def get_level(context: Context, call: Call) -> None:
    texture, key = _texture_and_key(context, call)
    level = texture.levels.get(key)
    is_ours = (call.subject.target, key[1]) in context.our_proxies or (
        level is not None and (is_held(level) or level.requested in owned.ENUMS)
    )
    is_ours |= texture.is_clipmap or texture.target.axes == 4
    if not is_ours and call.args["pname"] not in owned.ENUMS:
        raise NotNeeded
    emulate(context, call)


def _repack(context: Context, call: Call) -> None:
    """The layer has read the texels as floats. Pack them in a way that only we know."""
    args, (width, height, depth) = call.args, call.about.level[:3]
    named, pixel_format = IMAGE_TARGETS[args["target"]], FORMATS.get(args["format"])
    if not pixel_format or pixel_format.kind is not Kind.COLOR or named.proxy:
        raise Declined
    type = context.state.conventions.meant_type(args["type"])
    check_format_and_type(context.state, args["format"], type, packing=True)
    if width == 0:
        return
    if min(width, height, depth) <= 0 or len(call.data) != 16 * width * height * depth:
        raise Declined
    context.uses(pixel_features(context, call, PixelPath()), call.about.caller)
    source = Memory(call.data, RGBA32F, 0, 16 * width, 16 * width * height)
    readback = Readback(source, (width, height, depth)[: named.target.dimensions])
    destination = Destination(context, call, "pixels")
    with context.measuring(call.name):
        pixel_io.pack(context.driver, readback, args["format"], type, destination)
    destination.deliver()


def get_image(context: Context, call: Call) -> None:
    texture, key = _texture_and_key(context, call)
    if is_paletted(texture.levels.get(key)):
        palettes.move_palettes_to_device(context, texture)
        with indices.on_device(context, texture, [key]):
            emulate(context, call)
    elif is_held(texture.levels.get(key)) or texture.target.axes == 4:
        emulate(context, call)
    elif call.about.needed:
        _repack(context, call)
    else:
        raise NotNeeded


def generate_mipmap(context: Context, call: Call) -> None:
    texture = context.select(call.subject)
    if texture is None or call.subject.target not in TARGETS:
        raise Declined
    context.changed_textures.add(texture)
    base = call.about.mipmapping.base_level
    if not is_held(texture.levels.get((0, base))):
        texture.levels = {key: level for key, level in texture.levels.items() if key[1] <= base}
        raise NotNeeded
    follow_mipmapping(texture, call.about.mipmapping)
    context.group.forget_changes(texture, above=base)
    faces = [(face, base) for face in range(texture.target.face_count)]
    with context.measuring(call.name), indices.on_device(context, texture, faces):
        mipmaps.generate_mipmap(context.driver, call.subject.target)


def forget(context: Context, redefined: Redefined) -> None:
    texture, named = context.select(redefined.subject), IMAGE_TARGETS.get(redefined.subject.target)
    if texture is None:
        return
    levels = range(_MAX_LEVELS) if redefined.level == EVERY else [redefined.level]
    faces = [named.face] if named and redefined.level != EVERY else range(texture.target.face_count)
    for key in product(faces, levels):
        texture.levels.pop(key, None)
    if not texture.levels:
        atlases.delete(context, texture)
    if named and named.proxy:
        proxies = {(redefined.subject.target, level) for level in levels}
        context.our_proxies -= proxies
    else:
        context.changed_textures.add(texture)
