"""Calls that set or read state, some of which is ours and some the host's."""

import ctypes
from typing import Any

from ... import GL
from ..._spec import enums as gl
from ..._spec.names import enum_name
from ..._spec.parameters import DETAIL_FILTERS, SHARPEN_FILTERS
from ..._spec.pixel_formats import Kind
from ..._spec.targets import IMAGE_TARGETS, TARGETS
from ..._state import attributes
from ..._state.textures import Texture
from ..._validation.errors import invalid_value
from .. import owned
from .calls import FORWARD, Call
from .guest import DETAIL, Guest
from .host_pixels import follow_pixel_state, load_read_rectangle, pixel_arguments

_MAG = gl.GL_TEXTURE_MAG_FILTER
_PALETTED_QUERIES = (gl.GL_TEXTURE_INTERNAL_FORMAT, gl.GL_TEXTURE_INDEX_SIZE_EXT)
_FIXED_FUNCTION_UNITS = 8


def ours(guest: Guest, call: Call) -> Any:
    """A call, or an enum, that the host does not know."""
    if guest.version.core:
        return FORWARD
    args = call.args
    if args.get("target") in TARGETS:
        guest.bound_texture(TARGETS[args["target"]])
    if call.name == "glEnable":
        guest.uses(enum_name(args["cap"]))
    if "format" in args or "x" in args:
        follow_pixel_state(guest, call)
    corner = load_read_rectangle(guest, call, Kind.COLOR) if "x" in args else {}
    with pixel_arguments(guest, call) as changes:
        return call.emulate(**changes, **corner)


def if_ours(guest: Guest, call: Call) -> Any:
    return ours(guest, call) if call.has_our_enum else FORWARD


def get(guest: Guest, call: Call) -> Any:
    pname = call.args["pname"]
    if pname == gl.GL_LIST_INDEX and guest.open_list:
        guest.driver.compiling = (guest.open_list.name, guest.open_list.mode, [])
        try:
            return call.emulate()
        finally:
            guest.driver.compiling = None
    color_mode = pname == gl.GL_MATRIX_MODE and guest.state.matrix_mode == gl.GL_COLOR
    return ours(guest, call) if color_mode or pname in owned.ENUMS else FORWARD


def get_error(guest: Guest, call: Call) -> Any:
    """GL allows several flags: ours is reported first, and the host's by the next call."""
    return GL.glGetError() or FORWARD


def matrix_mode(guest: Guest, call: Call) -> Any:
    if call.args["mode"] == gl.GL_COLOR:
        return ours(guest, call)
    guest.state.matrix_mode = gl.GL_MODELVIEW
    return FORWARD


def matrix(guest: Guest, call: Call) -> Any:
    return call.emulate() if guest.state.matrix_mode == gl.GL_COLOR else FORWARD


def bind_detail(guest: Guest, call: Call) -> Any:
    name = call.args["texture"]
    if guest.version.core or call.args["target"] != DETAIL:
        return FORWARD
    if name not in guest.state.textures.objects and guest.host.glIsTexture(name):
        raise invalid_value(f"texture {name} is not a detail texture")
    call.emulate()
    with guest.host_target(DETAIL):  # which makes it a texture on the host as well
        return None


def delete_textures(guest: Guest, call: Call) -> Any:
    count, address = call.args.values()
    for name in (ctypes.c_uint32 * count).from_address(address) if count > 0 and address else ():
        if texture := guest.state.textures.objects.get(name):
            guest.group.baked.pop(texture, None)
            guest.group.enhanced.discard(texture)
            guest.state.delete_texture(name)
    return FORWARD


def _texture(guest: Guest, call: Call) -> Texture | None:
    target = TARGETS.get(call.args["target"])
    return guest.bound_texture(target) if target and not guest.version.core else None


def _is_enhancing(filter: int) -> bool:
    return filter in DETAIL_FILTERS or filter in SHARPEN_FILTERS


def set_parameter(guest: Guest, call: Call) -> Any:
    texture, pname = _texture(guest, call), call.args["pname"]
    if texture is None:
        return FORWARD
    # A detail texture's own parameters are stored, and never used.
    if texture.target.enum == DETAIL:
        return call.emulate()
    if pname in owned.ENUMS:
        call.emulate()
        guest.group.enhanced.add(texture)
        return None
    if pname == _MAG:
        filter = call.first_value
        if _is_enhancing(filter):
            call.emulate()
            guest.group.enhanced.add(texture)
            return guest.host.glTexParameteri(call.args["target"], _MAG, gl.GL_LINEAR)
        if filter in (gl.GL_NEAREST, gl.GL_LINEAR):
            texture.parameters[_MAG] = int(filter)
    return FORWARD


def get_parameter(guest: Guest, call: Call) -> Any:
    texture, pname = _texture(guest, call), call.args["pname"]
    if texture and (
        texture.target.enum == DETAIL
        or pname in owned.ENUMS
        or (pname == _MAG and _is_enhancing(texture.parameters[_MAG]))
    ):
        return call.emulate()
    return FORWARD


def get_level_parameter(guest: Guest, call: Call) -> Any:
    args, named = call.args, IMAGE_TARGETS.get(call.args["target"])
    if named is None or guest.version.core:
        return FORWARD
    level = guest.texture_of(named).levels.get((named.face, args["level"]))
    if args["pname"] in owned.ENUMS or (
        level and level.requested in owned.ENUMS and args["pname"] in _PALETTED_QUERIES
    ):
        return call.emulate()
    with guest.host_target(args["target"]) as target:
        return call.forward(target=target)


def _stack(guest: Guest, call: Call) -> tuple[list[Any], int]:
    if "Client" in call.name:
        return guest.state.client_attribute_stack, gl.GL_CLIENT_ATTRIB_STACK_DEPTH
    return guest.state.attribute_stack, gl.GL_ATTRIB_STACK_DEPTH


def _follow_bindings(guest: Guest) -> None:
    """GL_TEXTURE_BIT saves the parameters of whatever is bound, on every unit."""
    host, state, active = guest.host, guest.state, guest.state.active_unit
    try:
        for unit in range(min(len(state.units), _FIXED_FUNCTION_UNITS)):
            host.glActiveTexture(gl.GL_TEXTURE0 + unit)
            state.active_unit = unit
            for target in (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_3D):
                guest.bound_texture(TARGETS[target])
    finally:
        host.glActiveTexture(gl.GL_TEXTURE0 + active)
        state.active_unit = active


def push(guest: Guest, call: Call) -> Any:
    """The host's stack is the one that overflows; ours only follows its depth."""
    if guest.version.core:
        return FORWARD
    (stack, depth_query), mask = _stack(guest, call), call.args["mask"]
    before = guest.host.integer(depth_query)
    call.forward()
    if guest.host.integer(depth_query) > before:
        client = stack is guest.state.client_attribute_stack
        if mask & gl.GL_TEXTURE_BIT and not client:
            _follow_bindings(guest)
        stack.append(
            (attributes.save_client if client else attributes.save_server)(guest.state, mask)
        )
    return None


def pop(guest: Guest, call: Call) -> Any:
    if guest.version.core:
        return FORWARD
    stack, depth_query = _stack(guest, call)
    call.forward()
    return guest.pop_to(stack, guest.host.integer(depth_query))
