"""Taking a call to its handler, or into the display list that is being compiled."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..._commands import display_lists
from ..._commands.driver import this_thread
from ..._errors import GLError
from ..._spec import enums as gl
from ..._spec.names import enum_name
from ..._validation import machines
from ..._validation.errors import out_of_memory
from .. import owned
from ..entry_points import Route
from . import drawing, lists, palettes, rectangles, state_calls, uploads
from .calls import FORWARD, Call
from .guest import Guest
from .host_pixels import PIXEL_ARGUMENTS, Unsupported, follow_pixel_state, pixel_arguments
from .needs import knows_enums

Handler = Callable[[Guest, Call], Any]

_HANDLERS: dict[str, Handler] = {
    handler.__name__: handler
    for handler in (
        uploads.upload,
        *(rectangles.get_tex_image, rectangles.read_pixels, rectangles.draw_pixels),
        *(state_calls.ours, state_calls.if_ours, state_calls.get, state_calls.get_error),
        *(state_calls.bind_detail, state_calls.delete_textures, state_calls.set_parameter),
        *(state_calls.get_parameter, state_calls.get_level_parameter),
        *(state_calls.matrix_mode, state_calls.matrix, state_calls.push, state_calls.pop),
        lists.delete_lists,
    )
}
# These look after display lists themselves, and may come between glBegin and glEnd.
_STRUCTURAL: dict[str, Handler] = {
    handler.__name__: handler
    for handler in (
        lists.new_list,
        lists.end_list,
        lists.call_lists,
        lists.begin,
        lists.end,
        lists.draw,
    )
}
_NEVER_LISTED = (
    "glGet",
    "glIs",
    "glRead",
    "glDelete",
    "glPixelStore",
    "glPushClient",
    "glPopClient",
)
# Handlers that change the host's state for a while, even for calls that are never listed.
_BORROWS_HOST_STATE = ("upload", "get_tex_image", "read_pixels", "get_level_parameter")


def _note_error(guest: Guest, call: Call, error: GLError) -> None:
    guest.driver.record_error(error.err)
    guest.ledger.add("errors", call.name, enum_name(error.err), error.description)


def _guarded(guest: Guest, call: Call, action: Handler) -> Any:
    try:
        return action(guest, call)
    except GLError as error:
        _note_error(guest, call, error)
    except MemoryError as shortage:
        _note_error(guest, call, out_of_memory(call.name, shortage))
    except Unsupported:
        return FORWARD
    except (TypeError, ValueError) as misuse:
        # Our GL names the call when it refuses a null pointer; anything else is a fault of ours.
        if not str(misuse).startswith(call.name):
            raise
        guest.warn(f"ignored {misuse}")
    return None


def _execute(guest: Guest, call: Call) -> Any:
    guest.follow_attribute_stack()
    result = _HANDLERS[call.entry.handler](guest, call)
    if guest.group.baked and not call.name.startswith(_NEVER_LISTED):
        palettes.refresh(guest)
    return result


def _replay(guest: Guest, call: Call) -> None:
    if guest.follow_active_unit() and _guarded(guest, call, _execute) is FORWARD:
        call.forward()


def _is_ours_alone(call: Call) -> bool:
    """Whether the host would refuse the call."""
    args = call.args
    if args.get("pname") == gl.GL_TEXTURE_MAG_FILTER and call.first_value in owned.ENUMS:
        return True
    return call.entry.route is Route.OURS or call.has_our_enum or args.get("mode") == gl.GL_COLOR


def _capture_pixels(guest: Guest, call: Call) -> Call:
    if "format" not in call.args:
        return replace(call)
    follow_pixel_state(guest, call)
    with pixel_arguments(guest, call) as changes:
        args = call.pointers(**changes)
        names = args.keys() & PIXEL_ARGUMENTS
        pixels = {n: display_lists.snapshot(guest.driver, call.name, n, args) for n in names}
    return replace(call, args=call.args | pixels)


def _record(guest: Guest, call: Call) -> Any:
    opened, handler, args = guest.open_list, call.entry.handler, call.args
    assert opened is not None
    ours = _is_ours_alone(call)
    in_color_matrix = opened.in_color_matrix or guest.state.matrix_mode == gl.GL_COLOR
    if handler == "matrix_mode":
        opened.in_color_matrix = ours
    essential = (
        ours
        or (handler == "upload" and uploads.supports(call))
        or (handler == "draw_pixels" and knows_enums(call))
        or (handler in ("matrix", "matrix_mode") and in_color_matrix)
    )
    # These matter to us only when something else has already made us step through the list.
    if essential or handler in ("push", "pop") or args.get("pname") == gl.GL_TEXTURE_MAG_FILTER:
        machines.check_listable(guest.state, call.name)
        kept = _capture_pixels(guest, call)
        step = lists.Step(lambda caller: _replay(caller, replace(kept)), essential)
        return lists.add_step(guest, opened, step, None if ours else replace(call).forward)
    if call.entry.sets_texture_state and args.get("cap", gl.GL_FOG) in owned.DRAWING_CAPABILITIES:
        lists.note_state(guest, opened)
    return FORWARD


def dispatch(guest: Guest, call: Call) -> Any:
    this_thread.driver, handler = guest.driver, call.entry.handler
    if structural := _STRUCTURAL.get(handler):
        return FORWARD if guest.version.core else _guarded(guest, call, structural)
    if not guest.follow_active_unit():
        return None
    if opened := lists.compiling(guest):
        if (
            not call.name.startswith(_NEVER_LISTED)
            and call.args.get("target") not in display_lists.PROXIES
        ):
            return _guarded(guest, call, _record)
        if handler in _BORROWS_HOST_STATE and not guest.host.in_primitive:
            return lists.between_pieces(guest, opened, lambda: _guarded(guest, call, _execute))
    return _guarded(guest, call, _execute)


def routes_wanted(guest: Guest) -> set[Route]:
    draws, group, opened = drawing.is_wanted(guest), guest.group, guest.open_list
    color_matrix = guest.state.matrix_mode == gl.GL_COLOR
    wanted = {
        Route.PARAMETERS: group.enhanced or group.baked or opened,
        Route.MATRICES: color_matrix or (opened and opened.in_color_matrix),
        Route.GETS: color_matrix or opened,
        Route.ERROR: guest.driver.error,
        Route.COMPILING: opened,
        Route.LISTS: draws or opened,
        Route.DRAWING: not opened.piece.draws if opened else draws,
    }
    return {route for route, reason in wanted.items() if reason}
