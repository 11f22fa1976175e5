"""Framebuffer objects, as sources for copies and glReadPixels."""

from typing import Any

from .._commands.driver import current
from .._spec import enums as gl
from .._spec.features import DESKTOP, MODERN, UNITS
from .._spec.names import enum_name
from .._spec.targets import ImageTarget, Target
from .._state.framebuffers import COLOR_ATTACHMENTS, Attachment, Framebuffer
from .._validation.errors import check_name, invalid_operation, invalid_value, not_accepted
from .._validation.framebuffers import check_read_buffer
from .._validation.textures import check_image_target, check_level
from ._entry import alias, command, immediate
from ._results import generated, listed_names

_TARGETS = (gl.GL_FRAMEBUFFER, gl.GL_READ_FRAMEBUFFER, gl.GL_DRAW_FRAMEBUFFER)


def _bound(target: int) -> Framebuffer:
    if target not in _TARGETS:
        raise not_accepted("target", target)
    state = current().state
    return state.read_framebuffer if target == gl.GL_READ_FRAMEBUFFER else state.draw_framebuffer


@command(DESKTOP)
def glReadBuffer(mode: int) -> None:
    state = current().state
    check_read_buffer(state, mode)
    state.read_framebuffer.read_buffer = mode


@immediate(UNITS)
def glGenFramebuffers(n: int, framebuffers: Any = None) -> Any:
    return generated(current().state.framebuffers, n, framebuffers)


@immediate(UNITS)
def glDeleteFramebuffers(n: Any, framebuffers: Any = None) -> None:
    state = current().state
    for name in listed_names(n, framebuffers):
        deleted = state.framebuffers.objects.pop(name, None)
        if state.read_framebuffer is deleted:
            state.read_framebuffer = state.window
        if state.draw_framebuffer is deleted:
            state.draw_framebuffer = state.window


@immediate(UNITS)
def glIsFramebuffer(framebuffer: int) -> bool:
    return framebuffer in current().state.framebuffers.objects


@immediate(UNITS)
def glBindFramebuffer(target: int, framebuffer: int) -> None:
    state = current().state
    _bound(target)
    check_name(framebuffer)
    objects = state.framebuffers.objects
    bound = (
        objects.setdefault(framebuffer, Framebuffer(framebuffer)) if framebuffer else state.window
    )
    if target != gl.GL_DRAW_FRAMEBUFFER:
        state.read_framebuffer = bound
    if target != gl.GL_READ_FRAMEBUFFER:
        state.draw_framebuffer = bound


@immediate(UNITS)
def glCheckFramebufferStatus(target: int) -> int:
    return _bound(target).status()


def _is_layered(target: Target) -> bool:
    return target.dimensions == 3 or target.dimensions > target.axes


def _attach(
    target: int, point: int, image_target: tuple[int, int] | None, name: int, level: int, layer: int
) -> None:
    """`image_target` is the textarget with the call's dimensions, or None for a layer."""
    state, framebuffer = current().state, _bound(target)
    if point != gl.GL_DEPTH_ATTACHMENT and point not in COLOR_ATTACHMENTS:
        raise not_accepted("attachment", point)
    if framebuffer.name == 0:
        raise invalid_operation("nothing can be attached to the default framebuffer")
    if name == 0:
        framebuffer.attachments.pop(point, None)
        return
    named = check_image_target(state, *image_target) if image_target else None
    texture = state.textures.objects.get(name)
    if texture is None:
        raise invalid_operation(f"{name} is not the name of a texture")
    kind = texture.target
    is_array = kind.dimensions > kind.axes
    if (named.target is not kind or is_array) if named else not _is_layered(kind):
        raise invalid_operation(f"texture {name} is a {enum_name(kind.enum)}, unfit for this call")
    check_level(state, ImageTarget(kind), level)
    layers = state.limits[gl.GL_MAX_ARRAY_TEXTURE_LAYERS if is_array else kind.size_query]
    if not 0 <= layer < layers:
        raise invalid_value(f"layer {layer} is outside 0 to {layers - 1}")
    framebuffer.attachments[point] = Attachment(texture, named.face if named else 0, level, layer)


# fmt: off
@immediate(MODERN)
def glFramebufferTexture1D(target: int, attachment: int, textarget: int, texture: int,
                           level: int) -> None:
    _attach(target, attachment, (textarget, 1), texture, level, 0)


@immediate(UNITS)
def glFramebufferTexture2D(target: int, attachment: int, textarget: int, texture: int,
                           level: int) -> None:
    _attach(target, attachment, (textarget, 2), texture, level, 0)


@immediate(MODERN)
def glFramebufferTexture3D(target: int, attachment: int, textarget: int, texture: int,
                           level: int, zoffset: int) -> None:
    _attach(target, attachment, (textarget, 3), texture, level, zoffset)


@immediate("GL_EXT_texture_array")
def glFramebufferTextureLayer(target: int, attachment: int, texture: int, level: int,
                              layer: int) -> None:
    _attach(target, attachment, None, texture, level, layer)
# fmt: on


glGenFramebuffersEXT = alias(glGenFramebuffers, "glGenFramebuffersEXT")
glDeleteFramebuffersEXT = alias(glDeleteFramebuffers, "glDeleteFramebuffersEXT")
glIsFramebufferEXT = alias(glIsFramebuffer, "glIsFramebufferEXT")
glBindFramebufferEXT = alias(glBindFramebuffer, "glBindFramebufferEXT")
glCheckFramebufferStatusEXT = alias(glCheckFramebufferStatus, "glCheckFramebufferStatusEXT")
glFramebufferTexture1DEXT = alias(glFramebufferTexture1D, "glFramebufferTexture1DEXT")
glFramebufferTexture2DEXT = alias(glFramebufferTexture2D, "glFramebufferTexture2DEXT")
glFramebufferTexture3DEXT = alias(glFramebufferTexture3D, "glFramebufferTexture3DEXT")
glFramebufferTextureLayerEXT = alias(glFramebufferTextureLayer, "glFramebufferTextureLayerEXT")

# fmt: off
__all__ = [
    "glBindFramebuffer", "glBindFramebufferEXT", "glCheckFramebufferStatus",
    "glCheckFramebufferStatusEXT", "glDeleteFramebuffers", "glDeleteFramebuffersEXT",
    "glFramebufferTexture1D", "glFramebufferTexture1DEXT", "glFramebufferTexture2D",
    "glFramebufferTexture2DEXT", "glFramebufferTexture3D", "glFramebufferTexture3DEXT",
    "glFramebufferTextureLayer", "glFramebufferTextureLayerEXT", "glGenFramebuffers",
    "glGenFramebuffersEXT", "glIsFramebuffer", "glIsFramebufferEXT", "glReadBuffer",
]
# fmt: on
