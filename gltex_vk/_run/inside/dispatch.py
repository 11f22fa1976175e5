"""Taking a call to its handler, or into the display list that is being compiled."""

from collections.abc import Callable
from typing import Any

from ..._commands.driver import this_thread
from ..._errors import GLError
from ..._spec import enums as gl
from ..._spec.names import enum_name
from ..._spec.parameters import COLOR_TABLES
from ..._spec.targets import PROXY_TARGETS
from ..._validation.errors import out_of_memory
from ..entry_points import Route
from . import drawing, lists, palettes, rectangles, state_calls, uploads
from .calls import FORWARD, Call
from .guest import Guest
from .host_pixels import Unsupported
from .needs import knows_enums

Handler = Callable[[Guest, Call], Any]

_HANDLERS: dict[str, Handler] = {
    handler.__name__: handler
    for handler in (
        uploads.upload,
        *(rectangles.get_tex_image, rectangles.read_pixels, rectangles.draw_pixels),
        *(state_calls.ours, state_calls.pixel_mode, state_calls.get, state_calls.get_error),
        *(state_calls.bind_detail, state_calls.delete_textures, state_calls.set_parameter),
        *(state_calls.get_parameter, state_calls.get_level_parameter),
        *(state_calls.matrix_mode, state_calls.matrix, state_calls.push, state_calls.pop),
        lists.delete_lists,
    )
}
# These look after display lists themselves, and may come between glBegin and glEnd.
_STRUCTURAL: dict[str, Handler] = {
    handler.__name__: handler
    for handler in (lists.call_lists, lists.begin, lists.end, lists.draw, lists.end_list)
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
_PROXIES = {*PROXY_TARGETS, *COLOR_TABLES.values(), gl.GL_PROXY_HISTOGRAM}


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
    result = _HANDLERS[call.entry.handler](guest, call)
    if guest.group.baked and not call.name.startswith(_NEVER_LISTED):
        palettes.refresh(guest)
    return result


def _replay(guest: Guest, call: Call) -> None:
    if guest.follow_active_unit() and _guarded(guest, call, _execute) is FORWARD:
        call.forward()


def _record(guest: Guest, call: Call) -> Any:
    handler = call.entry.handler
    if (handler == "upload" and not uploads.supports(call)) or (
        handler == "draw_pixels" and not knows_enums(call)
    ):
        return FORWARD
    if handler == "matrix_mode":
        guest.compiles_color_matrix = call.args["mode"] == gl.GL_COLOR
    return lists.record(guest, call, _replay)


def dispatch(guest: Guest, call: Call) -> Any:
    this_thread.driver = guest.driver
    if structural := _STRUCTURAL.get(call.entry.handler):
        return FORWARD if guest.version.core else _guarded(guest, call, structural)
    if not guest.follow_active_unit():
        return None
    listed = not call.name.startswith(_NEVER_LISTED) and call.args.get("target") not in _PROXIES
    return _guarded(guest, call, _record if listed and lists.is_compiling(guest) else _execute)


def routes_wanted(guest: Guest) -> set[Route]:
    draws, group = drawing.is_wanted(guest), guest.group
    wanted = {
        Route.PARAMETERS: group.enhanced or group.baked,
        Route.MATRICES: guest.state.matrix_mode == gl.GL_COLOR or guest.compiles_color_matrix,
        Route.ERROR: guest.driver.error,
        Route.LISTS: draws or group.lists or guest.open_list,
        Route.DRAWING: draws or guest.in_primitive,
    }
    return {route for route, reason in wanted.items() if reason}
