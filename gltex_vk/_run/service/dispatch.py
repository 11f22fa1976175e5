"""Carrying out a context's queue, request by request."""

from collections.abc import Callable

from ..._commands.driver import this_thread
from ..._errors import GLError
from ..._spec.names import enum_name
from ..._validation.errors import out_of_memory
from ..interface.protocol import (
    Action,
    Adopted,
    Opening,
    Pushed,
    Redefined,
    Refresh,
    Request,
    Result,
    Subject,
)
from ..interface.records import Malformed, decode, packer
from . import atlases, fields, held_levels, levels, rectangles, state_calls, uploads
from .arguments import Unreadable
from .contexts import Context, Declined, NotNeeded, ShareGroup
from .drawing import recipes
from .replies import Reply
from .requests import Call, Entry, checked, entries
from .shared import Shared

_UUID_BYTES = 32
# By the name of the layer's handler that sends the call.
_HANDLERS: dict[str | None, Callable[[Context, Call], None]] = {
    "upload": uploads.upload,
    "generate_mipmap": levels.generate_mipmap,
    "get_image": levels.get_image,
    "get_level": levels.get_level,
    "read_pixels": rectangles.read_pixels,
    "draw_pixels": rectangles.draw_pixels,
    "color_table": state_calls.color_table,
    "set_parameter": state_calls.set_parameter,
    "bind_texture": state_calls.refuse_binding,
    **dict.fromkeys(
        ("set_ours", "pixel_store", "pixel_transfer", "hint", "environment"), state_calls.set_state
    ),
    **dict.fromkeys(("enable", "is_enabled"), state_calls.refuse_capability),
    **dict.fromkeys(("get_ours", "get", "get_parameter"), state_calls.get_state),
}


def _refuse(context: Context, call: Call, error: GLError) -> None:
    context.reply.act(Action.ERROR, Result(error.err))
    key = ("errors", call.name, enum_name(error.err), error.description)
    context.shared.ledger.add(*key, caller=call.about.caller)


def _decline(context: Context, call: Call, reason: Declined) -> None:
    if call.about.needed and not isinstance(reason, NotNeeded) and context.is_legacy:
        context.warn(f"{call.name} was left to the system's GL, without interlace or imaging")
    fields.flush(context)
    context.reply.forward(call.offset)


def _handle_call(context: Context, call: Call) -> None:
    handler = _HANDLERS.get(call.form.function.handler)
    if handler is None:
        raise Malformed(f"{call.name} is not a call for the service")
    if handler is not uploads.upload:
        fields.flush(context)
        context.conversions.flush()
    context.set_enabled(call.form.about.enabled)
    try:
        handler(context, call)
    except GLError as error:
        _refuse(context, call, error)
    except MemoryError as shortage:
        _refuse(context, call, out_of_memory(call.name, shortage))
    except Declined as reason:
        _decline(context, call, reason)
    except Unreadable:
        if call.about.needed:
            context.warn(f"ignored {call.name}: it points at memory that cannot be read")
        else:
            _decline(context, call, NotNeeded())


def _delete(context: Context, name: int) -> None:
    if texture := context.group.textures.objects.get(name):
        context.changed_textures.discard(texture)
        atlases.delete(context, texture)
        context.state.delete_texture(name)


def _handle_held(context: Context, entry: Entry) -> None:
    """No call of the program's is waiting, so what fails is a warning."""
    try:
        if entry.kind == Request.ADOPT:
            adopted = decode(Adopted, entry.body)
            checked(adopted.subject)
            held_levels.adopt(context, adopted, entry.body[packer(Adopted).size :])
        else:
            refresh = decode(Refresh, entry.body)
            context.set_enabled(refresh.enabled)
            context.select(checked(refresh.subject))
            context.follow_filter(refresh.min_filter)
            held_levels.refresh(context, refresh.subject, whole=bool(refresh.is_whole))
    except Declined:
        context.warn("a level of a format or size that we lack cannot be clipped or masked")
    except MemoryError as shortage:
        context.warn(f"a texture is drawn wrongly: {shortage}")


def _handle_other(context: Context, entry: Entry) -> None:
    kind, _, body = entry
    fields.flush(context)
    if kind in (Request.REFRESH, Request.ADOPT):
        _handle_held(context, entry)
    elif kind == Request.TRANSFER:
        context.set_transfer(body)
    elif kind == Request.DELETE:
        _delete(context, decode(Subject, body).texture)
    elif kind == Request.FORGET:
        redefined = decode(Redefined, body)
        checked(redefined.subject)
        levels.forget(context, redefined)
    elif kind == Request.PUSH:
        state_calls.push(context, decode(Pushed, body), body)
    elif kind == Request.POP:
        state_calls.pop(context, decode(Pushed, body))
    elif kind == Request.DRAW_CALLER:
        context.draw_caller = decode(Result, body).value
    elif kind == Request.RECIPE:
        recipes.make_recipe(context, body)
    elif kind == Request.RESULT:
        context.objects.take_result(decode(Result, body).value)
    else:
        raise Malformed(f"a request of kind {kind}")


class Dispatcher:
    """For one context, which comes to be with its first request."""

    def __init__(self, shared: Shared, group: ShareGroup) -> None:
        self._shared, self._group = shared, group
        self._context: Context | None = None

    def _open(self, entry: Entry | None) -> Context:
        start = packer(Opening).size
        if not entry or entry.kind != Request.OPEN or len(entry.body) < start + _UUID_BYTES:
            raise Malformed("a context's first request does not open it")
        uuids = bytes(entry.body[start : start + _UUID_BYTES])
        context = Context(self._shared, self._group, decode(Opening, entry.body), uuids)
        context.start_reply()
        if context.shares_device:
            context.handover.offer(context.reply, context.backend, context.abilities)
        return context

    def run(self, queue: memoryview) -> Reply:
        remaining = entries(queue)
        if context := self._context:
            context.start_reply()
        else:
            context = self._context = self._open(next(remaining, None))
        show_progress, outer = self._shared.show_progress, this_thread.driver
        this_thread.driver = context.driver
        try:
            for entry in remaining:
                show_progress()
                if entry.kind == Request.CALL:
                    _handle_call(context, Call(entry))
                else:
                    _handle_other(context, entry)
            fields.flush(context)
            return context.finish_reply()
        finally:
            this_thread.driver = outer

    def run_unheard(self, queue: memoryview) -> None:
        """Nobody will play the reply."""
        if self._context:
            self._context.handover.abandon()
            self.run(queue)
