"""Calls that set or read state which only the service keeps."""

from ..._spec import enums as gl
from ..._spec.names import enum_name
from ..._spec.parameters import CAPABILITIES, MATRIX_SCALE_BIAS, PIXEL_TEXTURE_PARAMETERS
from ..._spec.pixel_formats import Kind
from ..._spec.targets import TARGETS
from ..._state import attributes
from ..._state.pixel_path import scale_bias_of, unless_identity
from ..._state.textures import Texture
from ..._transfer.layout import ALL_CHANNELS
from ..._validation.errors import invalid_operation, invalid_value, look_up, not_accepted
from ..._validation.imaging import check_table_target
from ..interface import system_state
from ..interface.protocol import Action, ContextNews, Pushed, Store
from ..interface.records import Malformed, packer
from . import palettes
from .arguments import emulate, load_read_rectangle
from .contexts import DETAIL, Context, stamp_of
from .drawing import color_tables
from .requests import MAX_UNITS, Call, words

_MAX_STACK_DEPTH = 1024


def _tell_of_context(context: Context) -> None:
    state = context.state
    has_stages = unless_identity(scale_bias_of(state, MATRIX_SCALE_BIAS)) is not None
    biases = [unit.environment[gl.GL_TEXTURE_ENV_BIAS_SGIX] for unit in state.units]
    modes = [
        state.pixel_modes[n] for n in (*PIXEL_TEXTURE_PARAMETERS, gl.GL_PIXEL_TEX_GEN_MODE_SGIX)
    ]
    stamps = color_tables.table_stamp(state.unit), stamp_of((biases, modes))
    masks_textures = state.texture_color_mask != ALL_CHANNELS
    stores = Store(*state.unpack), Store(*state.pack)
    news = ContextNews(state.active_unit, *stamps, *stores, has_stages, masks_textures)
    context.reply.act(Action.CONTEXT, news)


def set_state(context: Context, call: Call) -> None:
    context.select(call.subject)
    if "x" in call.args:
        load_read_rectangle(context, call, Kind.COLOR)
    emulate(context, call)
    _tell_of_context(context)


def get_state(context: Context, call: Call) -> None:
    context.select(call.subject)
    if call.name == "glGetColorTable":
        palettes.move_to_device(context, check_table_target(context.state, call.args["target"]))
    emulate(context, call)


def color_table(context: Context, call: Call) -> None:
    palettes.color_table(context, call)
    if call.subject.target == gl.GL_TEXTURE_COLOR_TABLE_SGI:
        color_tables.send_table(context)
        _tell_of_context(context)


def set_parameter(context: Context, call: Call) -> None:
    texture = context.select(call.subject)
    emulate(context, call)
    if texture:
        context.changed_textures.add(texture)


def refuse_capability(context: Context, call: Call) -> None:
    """The layer keeps our capabilities itself, and sends only a name that is not one here."""
    look_up(context.state, "capability", call.args["cap"], CAPABILITIES)
    raise not_accepted("capability", call.args["cap"])


def refuse_binding(context: Context, call: Call) -> None:
    """The layer binds textures itself, and sends only a call that it has found wrong."""
    target, name = call.args["target"], call.args["texture"]
    look_up(context.state, "target", target, TARGETS)
    if target == DETAIL:  # SGIS_detail_texture asks for INVALID_VALUE here
        raise invalid_value(f"texture {name} is not a detail texture")
    raise invalid_operation(f"texture {name} has another target than {enum_name(target)}")


def push(context: Context, pushed: Pushed, body: memoryview) -> None:
    state, targets = context.state, [TARGETS[name] for name in system_state.TARGETS]
    stack = state.client_attribute_stack if pushed.client else state.attribute_stack
    if not 0 <= pushed.units <= MAX_UNITS or len(stack) == _MAX_STACK_DEPTH:
        raise Malformed(f"a push of {pushed.units} units onto {len(stack)} others")
    names = iter(words(body, "I", packer(Pushed).size, pushed.units * len(targets)))
    if pushed.client:
        stack.append(attributes.save_client(state, pushed.mask))
        return
    # GL_TEXTURE_BIT saves the parameters of what was bound at the push, and of nothing else.
    for unit in state.units:
        unit.bindings = dict(state.default_textures)
    bound: list[Texture] = []
    for unit in map(context.select_unit, range(pushed.units)):
        unit.bindings = {target.enum: context.texture(target, next(names)) for target in targets}
        bound += unit.bindings.values()
    steps = attributes.save_server(state, pushed.mask)
    objects = context.group.textures.objects

    def tell_of_textures() -> None:
        context.changed_textures.update(t for t in bound if not t.name or objects.get(t.name) is t)

    stack.append([*steps, tell_of_textures])


def pop(context: Context, pushed: Pushed) -> None:
    state = context.state
    stack = state.client_attribute_stack if pushed.client else state.attribute_stack
    if not stack:
        raise Malformed("a pop without a push")
    # The layer has saved these itself, and sends them with each call.
    enabled = set(state.enabled)
    modes = {name: state.pixel_modes[name] for name in system_state.TRANSFER_MODES}
    tables_before = [unit.tables.get(gl.GL_TEXTURE_COLOR_TABLE_SGI) for unit in state.units]
    for restore in stack.pop():
        restore()
    state.enabled = enabled
    state.pixel_modes.update(modes.items())
    context.driver.plans.clear()
    active_unit = state.active_unit
    for number, before in enumerate(tables_before):
        if context.select_unit(number).tables.get(gl.GL_TEXTURE_COLOR_TABLE_SGI) is not before:
            color_tables.send_table(context)
            _tell_of_context(context)
    context.select_unit(active_unit)
    _tell_of_context(context)
