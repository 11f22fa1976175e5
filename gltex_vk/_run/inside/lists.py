"""Display lists, once Python is awake.

The host cannot store a call of ours, nor let us in between two of its own. So a list is compiled
as pieces under private names, cut at each call of ours and wherever drawing and texture state
alternate. The program's name becomes a list that calls all the pieces, with the plain form of each
of our steps in between: that is what runs when we have nothing to add, or cannot step in.
"""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..._commands import display_lists
from ..._spec import enums as gl
from ...GL._lists import offsets_of
from . import drawing
from .calls import FORWARD, Call
from .guest import Guest


@dataclass
class Piece:
    name: int
    draws: bool = False
    sets_state: bool = False  # of the kind that decides how textures are drawn


@dataclass
class Step:
    run: Callable[[Guest], object]
    essential: bool  # the plain form will not do
    callees: Callable[[Guest], list[int]] = lambda guest: []
    plain: int | None = None


@dataclass
class CutList:
    name: int
    mode: int
    items: list[Piece | Step] = field(default_factory=list)
    in_color_matrix: bool = False

    @property
    def piece(self) -> Piece:
        last = self.items[-1]
        assert isinstance(last, Piece)
        return last

    @property
    def essential(self) -> bool:
        return any(isinstance(item, Step) and item.essential for item in self.items)

    def host_lists(self) -> list[int]:
        names = (item.name if isinstance(item, Piece) else item.plain for item in self.items)
        return [name for name in names if name]


def compiling(guest: Guest) -> CutList | None:
    """The open list. One that was opened before we woke has its first piece under its own name."""
    host = guest.host
    if not (guest.open_list or guest.version.core) and (name := host.integer(gl.GL_LIST_INDEX)) > 0:
        guest.open_list = CutList(
            name, host.integer(gl.GL_LIST_MODE), [Piece(name, sets_state=True)]
        )
    return guest.open_list


def _open_piece(guest: Guest, opened: CutList) -> None:
    opened.items.append(Piece(guest.host.private_name(guest.host.glIsList)))
    guest.host.glNewList(opened.piece.name, opened.mode)


def between_pieces(guest: Guest, opened: CutList, action: Callable[[], Any]) -> Any:
    """Act with no list open on the host, so that nothing we do there is compiled."""
    guest.host.glEndList()
    try:
        drawing.finish(guest)
        return action()
    finally:
        _open_piece(guest, opened)


def add_step(guest: Guest, opened: CutList, step: Step, plain: Callable[[], object] | None) -> None:
    def add() -> None:
        host = guest.host
        opened.items.append(step)
        if plain:
            step.plain = host.private_name(host.glIsList)
            host.glNewList(step.plain, gl.GL_COMPILE)
            plain()
            host.glEndList()
        if opened.mode == gl.GL_COMPILE_AND_EXECUTE:
            step.run(guest)

    between_pieces(guest, opened, add)


def note_state(guest: Guest, opened: CutList) -> None:
    if opened.piece.draws:
        between_pieces(guest, opened, lambda: None)
    opened.piece.sets_state = True


def _note_drawing(guest: Guest, opened: CutList) -> None:
    executing = opened.mode == gl.GL_COMPILE_AND_EXECUTE
    if not opened.piece.draws and (opened.piece.sets_state or executing):
        between_pieces(guest, opened, lambda: drawing.start(guest) if executing else None)
    opened.piece.draws = True


def new_list(guest: Guest, call: Call) -> Any:
    name, mode = call.args.values()
    valid = name and mode in (gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE)
    if not valid or guest.host.in_primitive or compiling(guest):
        return FORWARD  # for the host to refuse
    guest.open_list = CutList(name, mode)
    return _open_piece(guest, guest.open_list)


def _forget(guest: Guest, name: int) -> None:
    old = guest.group.lists.pop(name, None)
    guest.group.essential_lists.discard(name)
    for piece in old.host_lists() if old else ():
        if piece != name:
            guest.host.glDeleteLists(piece, 1)


def end_list(guest: Guest, call: Call) -> Any:
    opened, host = guest.open_list, guest.host
    if opened is None:
        return FORWARD
    host.glEndList()
    guest.open_list = None
    drawing.finish(guest)
    _forget(guest, opened.name)
    guest.group.lists[opened.name] = opened
    name_is_a_piece = opened.host_lists()[0] == opened.name
    if opened.essential or name_is_a_piece:
        guest.group.essential_lists.add(opened.name)
    if not name_is_a_piece:
        host.glNewList(opened.name, gl.GL_COMPILE)
        for name in opened.host_lists():
            host.glCallList(name)
        host.glEndList()
    return None


def delete_lists(guest: Guest, call: Call) -> Any:
    first, count = call.args.values()
    for name in [name for name in guest.group.lists if first <= name < first + count]:
        _forget(guest, name)
    return FORWARD


def _needs_us(guest: Guest, names: list[int], seen: set[int]) -> bool:
    for name in set(names) - seen:
        seen.add(name)
        if name in guest.group.essential_lists:
            return True
        items = guest.group.lists[name].items if name in guest.group.lists else []
        if any(isinstance(i, Step) and _needs_us(guest, i.callees(guest), seen) for i in items):
            return True
    return False


def _run_piece(guest: Guest, piece: Piece) -> None:
    if piece.draws:
        with drawing.prepared(guest):
            guest.host.glCallList(piece.name)
    else:
        guest.host.glCallList(piece.name)


def _run(guest: Guest, name: int) -> None:
    cut = guest.group.lists.get(name)
    if cut is None:
        # Compiled before we woke. If it changes textures as it goes, our shader would be wrong.
        changes_textures = guest.host.list_sets_state(name)
        if changes_textures and drawing.is_wanted(guest):
            guest.warn(
                "a display list that sets texture state was compiled before the first legacy "
                "call, so it is drawn without SGI's filters and tables"
            )
        _run_piece(guest, Piece(name, draws=not changes_textures))
    elif guest.list_depth < display_lists.MAX_NESTING:
        guest.list_depth += 1
        try:
            for item in cut.items:
                if isinstance(item, Piece):
                    _run_piece(guest, item)
                else:
                    item.run(guest)
        finally:
            guest.list_depth -= 1


def call_lists(guest: Guest, call: Call) -> Any:
    args = call.args
    if guest.host.in_primitive:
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

    if opened := compiling(guest):
        return add_step(guest, opened, Step(run_all, essential=False, callees=names), call.forward)
    if drawing.is_wanted(guest) or _needs_us(guest, names(guest), set()):
        return run_all(guest)
    return FORWARD


def begin(guest: Guest, call: Call) -> Any:
    if not guest.host.in_primitive and 0 <= call.args["primitive"] <= gl.GL_POLYGON:
        if opened := compiling(guest):
            _note_drawing(guest, opened)
        else:
            drawing.start(guest)
    return FORWARD


def end(guest: Guest, call: Call) -> None:
    call.forward()
    if not guest.open_list:
        drawing.finish(guest)


def draw(guest: Guest, call: Call) -> Any:
    if guest.host.in_primitive:
        return FORWARD
    if opened := compiling(guest):
        _note_drawing(guest, opened)
        return FORWARD
    with drawing.prepared(guest):
        return call.forward()
