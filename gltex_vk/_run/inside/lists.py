"""Display lists that hold calls of ours.

The host cannot store such a call, so the list is cut there: the host keeps the pieces in between
under private names, and calling the list runs pieces and steps of ours in turn.
"""

import ctypes
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..._commands import display_lists
from ..._spec import enums as gl
from ..._validation import machines
from ...GL._lists import offsets_of
from . import drawing
from .calls import FORWARD, Call
from .guest import Guest, Step
from .host_pixels import PIXEL_ARGUMENTS, follow_pixel_state, pixel_arguments


def is_compiling(guest: Guest) -> bool:
    return (
        not guest.version.core and not guest.list_depth and guest.host.integer(gl.GL_LIST_INDEX) > 0
    )


def perform(guest: Guest, step: Step) -> None:
    """Run a step now, or put it into the open list, or both."""
    if not is_compiling(guest):
        step(guest)
        return
    host = guest.host
    name, mode = host.integer(gl.GL_LIST_INDEX), host.integer(gl.GL_LIST_MODE)
    guest.open_list = guest.open_list or (name, [])
    items, piece = guest.open_list[1], host.private_name(host.glIsList)
    items += [step, piece]
    host.glEndList()
    try:
        if mode == gl.GL_COMPILE_AND_EXECUTE:
            step(guest)
    finally:
        host.glNewList(piece, mode)


def record(guest: Guest, call: Call, run: Callable[[Guest, Call], object]) -> None:
    """Put a call into the open list, taking its pixels now."""
    machines.check_listable(guest.state, call.name)
    if "format" in call.args:
        follow_pixel_state(guest, call)
        with pixel_arguments(guest, call) as changes:
            args = call.pointers(**changes)
            for name in args.keys() & PIXEL_ARGUMENTS:
                call.args[name] = display_lists.snapshot(guest.driver, call.name, name, args)
    perform(guest, lambda caller: run(caller, replace(call)))


def _forget(guest: Guest, name: int) -> None:
    for item in guest.group.lists.pop(name, ()):
        if isinstance(item, int):
            guest.host.glDeleteLists(item, 1)


def end_list(guest: Guest, call: Call) -> None:
    name, items = guest.open_list or (guest.host.integer(gl.GL_LIST_INDEX), [])
    call.forward()
    guest.open_list, guest.compiles_color_matrix = None, False
    _forget(guest, name)
    if items:
        guest.group.lists[name] = items


def delete_lists(guest: Guest, call: Call) -> Any:
    first, count = call.args.values()
    for name in [name for name in guest.group.lists if first <= name < first + count]:
        _forget(guest, name)
    return FORWARD


def _run(guest: Guest, name: int) -> None:
    items = guest.group.lists.get(name)
    if items is None:
        # We cannot see into this one, so it is drawn as the state before it asks.
        with drawing.prepared(guest):
            guest.host.glCallList(name)
    elif guest.list_depth < display_lists.MAX_NESTING:
        guest.list_depth += 1
        try:
            for item in (name, *items):
                if isinstance(item, int):
                    guest.host.glCallList(item)
                else:
                    item(guest)
        finally:
            guest.list_depth -= 1


def call_lists(guest: Guest, call: Call) -> Any:
    args, lists = call.args, guest.group.lists
    if guest.in_primitive:
        return FORWARD
    if "list" in args:
        offsets, relative = [args["list"]], False
    elif args["n"] > 0 and gl.GL_BYTE <= args["type"] <= gl.GL_4_BYTES and args["lists"]:
        offsets, relative = (
            offsets_of(args["n"], args["type"], ctypes.c_void_p(args["lists"])),
            True,
        )
    else:
        return FORWARD

    def names(caller: Guest) -> list[int]:
        base = caller.host.integer(gl.GL_LIST_BASE) if relative else 0
        return [base + offset for offset in offsets]

    def run_all(caller: Guest) -> None:
        for name in names(caller):
            _run(caller, name)

    if not (drawing.is_wanted(guest) or any(name in lists for name in names(guest))):
        return FORWARD
    perform(guest, run_all)
    return None


def begin(guest: Guest, call: Call) -> Any:
    if not guest.in_primitive and 0 <= call.args["primitive"] <= gl.GL_POLYGON:
        perform(guest, drawing.start)
        guest.in_primitive = True
    return FORWARD


def end(guest: Guest, call: Call) -> None:
    call.forward()
    if guest.in_primitive:
        guest.in_primitive = False
        perform(guest, drawing.finish)


def draw(guest: Guest, call: Call) -> Any:
    if guest.in_primitive:
        return FORWARD
    perform(guest, drawing.start)
    call.forward()
    return perform(guest, drawing.finish)
