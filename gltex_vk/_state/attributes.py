"""Saving and restoring attribute groups (GL 2.1 §6.1.15). A snapshot is a list of undo steps."""

from collections.abc import Callable

from .._spec import enums as gl
from .._spec.parameters import CAPABILITIES, CLIENT_HINTS, ENVIRONMENTS, HINTS
from .state import State

Restore = Callable[[], None]


def _attributes(owner: object, *names: str) -> Restore:
    saved = {name: getattr(owner, name) for name in names}
    return lambda: vars(owner).update(saved)


def _hints(state: State, *, client: bool) -> Restore:
    saved = {name: state.hints[name] for name in HINTS if (name in CLIENT_HINTS) == client}
    return lambda: state.hints.update(saved)


def _capabilities(state: State, mask: int) -> Restore:
    names = {name for name, row in CAPABILITIES.items() if mask & (row.group | gl.GL_ENABLE_BIT)}
    sets = [state.enabled, *(unit.enabled for unit in state.units)]
    saved = [enabled & names for enabled in sets]

    def restore() -> None:
        for enabled, before in zip(sets, saved, strict=True):
            enabled -= names
            enabled |= before

    return restore


def _environments(state: State, mask: int) -> Restore:
    names = [name for row in ENVIRONMENTS.values() if mask & row.group for name in row.parameters]
    saved = [dict(unit.environment) for unit in state.units] if names else []

    def restore() -> None:
        for unit, before in zip(state.units, saved, strict=False):
            unit.environment.update({name: before[name] for name in names})

    return restore


def _textures(state: State) -> Restore:
    bindings = [dict(unit.bindings) for unit in state.units]
    bound = {texture for unit in bindings for texture in unit.values()}
    parameters = {texture: dict(texture.parameters) for texture in bound}

    def restore() -> None:
        for unit, saved in zip(state.units, bindings, strict=False):
            for target, texture in saved.items():
                alive = state.textures.objects.get(texture.name) is texture
                unit.bindings[target] = texture if alive else state.default_textures[target]
        for texture, saved_parameters in parameters.items():
            texture.parameters = saved_parameters

    return restore


def _texture_color_tables(state: State) -> Restore:
    """Alone among the colour tables, these belong to a group (SGI_texture_color_table)."""
    saved = [dict(unit.tables) for unit in state.units]

    def restore() -> None:
        for unit, tables in zip(state.units, saved, strict=False):
            unit.tables = tables

    return restore


def _pixel_modes(state: State) -> Restore:
    saved = dict(state.pixel_modes)
    return lambda: state.pixel_modes.update(saved)


def _buffer_bindings(state: State) -> Restore:
    saved = dict(state.bound_buffers)

    def restore() -> None:
        for target, buffer in saved.items():
            alive = buffer and state.buffers.objects.get(buffer.name) is buffer
            state.bound_buffers[target] = buffer if alive else None

    return restore


def save_server(state: State, mask: int) -> list[Restore]:
    steps = [_capabilities(state, mask), _environments(state, mask)]
    if mask & gl.GL_PIXEL_MODE_BIT:
        steps += [_pixel_modes(state), _attributes(state.read_framebuffer, "read_buffer")]
    if mask & gl.GL_TEXTURE_BIT:
        steps += [_textures(state), _texture_color_tables(state)]
        steps.append(_attributes(state, "active_unit", "texture_color_mask"))
    if mask & gl.GL_TRANSFORM_BIT:
        steps.append(_attributes(state, "matrix_mode"))
    if mask & gl.GL_LIST_BIT:
        steps.append(_attributes(state, "list_base"))
    if mask & gl.GL_HINT_BIT:
        steps.append(_hints(state, client=False))
    return steps


def save_client(state: State, mask: int) -> list[Restore]:
    if not mask & gl.GL_CLIENT_PIXEL_STORE_BIT:
        return []
    return [
        _attributes(state, "pack", "unpack"),
        _buffer_bindings(state),
        _hints(state, client=True),
    ]
