"""Our side of one of the program's contexts.

The host keeps all the state that it knows, and the texels of all but paletted textures. We keep
only what it lacks, and read the rest from it when a call needs it. So its attribute stacks,
display lists and render-to-texture stay right with no help from us.
"""

import ctypes
import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..._commands.driver import Driver
from ..._spec import enums as gl
from ..._spec.pixel_formats import Conventions, Kind
from ..._spec.profiles import PROFILES
from ..._spec.targets import TARGETS, ImageTarget, Target
from ..._state import attributes
from ..._state.names import Names
from ..._state.state import State
from ..._state.textures import Level, Texture, Unit
from ..._transfer.description import Texels, Transfer
from ..._transfer.resources import Image
from ..ledger import Ledger
from ..settings import Settings
from .host import Host, Version

if TYPE_CHECKING:
    from ..._vulkan.backend import Backend
    from .lists import CutList

DETAIL = gl.GL_DETAIL_TEXTURE_2D_SGIS


class HostImage(Image):
    """Stands for a level whose texels the host owns."""


class GuestDriver(Driver):
    """Keeps back a transfer to the host's texels, for the caller to carry out."""

    for_host: Transfer | None = None

    def new_image(self, level: Level) -> Image:
        if level.format.kind is Kind.INDEX:
            return super().new_image(level)
        return HostImage(level.format.layout, *level.size)

    def upload(self, transfer: Transfer) -> str:
        if isinstance(transfer.target, Texels) and isinstance(transfer.target.image, HostImage):
            self.for_host = transfer
            return ""
        return super().upload(transfer)


@dataclass(eq=False)
class ShareGroup:
    """What contexts that share objects have in common."""

    marker: int  # a shader that holds `token`; a context that can see it is of this group
    token: str
    textures: Names[Texture] = field(default_factory=Names)
    lists: dict[int, "CutList"] = field(default_factory=dict)
    essential_lists: set[int] = field(default_factory=set)  # those that the host alone gets wrong
    baked: dict[Texture, dict[Any, object]] = field(default_factory=dict)  # see palettes.py
    enhanced: set[Texture] = field(default_factory=set)  # those with parameters of ours

    @classmethod
    def of_current_context(cls, host: Host, known: set["ShareGroup"]) -> "ShareGroup":
        source = ctypes.create_string_buffer(64)
        for group in known:
            if host.glIsShader(group.marker):
                host.glGetShaderSource(group.marker, len(source), None, source)
                if source.value.decode(errors="replace") == group.token:
                    return group
        group = cls(host.glCreateShader(gl.GL_FRAGMENT_SHADER), f"// {secrets.token_hex(16)}")
        host.set_shader_source(group.marker, group.token)
        return group


class Guest:
    def __init__(
        self,
        host: Host,
        version: Version,
        backend: "Backend",
        group: ShareGroup,
        settings: Settings,
        ledger: Ledger,
        warn: Callable[[str], None],
    ) -> None:
        self.host, self.version, self.group = host, version, group
        self.settings, self.ledger, self.warn = settings, ledger, warn
        profile = PROFILES["core" if version.core else settings.profile]
        conventions = Conventions(
            profile.signed, settings.big_endian_words, settings.swapped_packed_tokens
        )
        self.state = State(profile, backend.limits, conventions)
        self.state.textures = group.textures
        self.driver = GuestDriver(self.state, backend, records_errors=False)
        self.driver.advise = lambda advice: warn(advice) if advice else None  # type: ignore[method-assign]

        self.open_list: CutList | None = None
        self.list_depth = 0
        self.shared_palette_version: object = None  # as last given to the host
        self.after_drawing = ExitStack()
        self.parts: dict[type, Any] = {}  # host objects that other modules keep for this context
        self._default_detail = 0

    def uses(self, feature: str) -> None:
        self.ledger.add("features", feature)

    def follow_active_unit(self) -> bool:
        """False between glBegin and glEnd, where asking has just raised the host's own error."""
        unit, state = self.host.integer(gl.GL_ACTIVE_TEXTURE) - gl.GL_TEXTURE0, self.state
        while len(state.units) <= unit:
            state.units.append(Unit(dict(state.default_textures)))
        state.active_unit = max(unit, 0)
        return unit >= 0

    def follow_attribute_stack(self) -> None:
        """Catch up with pushes and pops in lists that ran without us.

        Our state has not changed since such a push, so saving it now is as good, but for the mask.
        """
        stack = self.state.attribute_stack
        depth = 0 if self.version.core else self.host.integer(gl.GL_ATTRIB_STACK_DEPTH)
        while len(stack) < depth:
            stack.append(attributes.save_server(self.state, gl.GL_ALL_ATTRIB_BITS))
        self.pop_to(stack, depth)

    def pop_to(self, stack: list[Any], depth: int) -> None:
        while len(stack) > depth:
            for restore in stack.pop():
                restore()
            self.driver.plans.clear()

    def bound_texture(self, target: Target) -> Texture:
        """Our record of the texture that the host has bound, which becomes our binding too."""
        state = self.state
        if target.enum != DETAIL:
            name = self.host.integer(target.binding_query)
            texture = (
                state.textures.objects.get(name) if name else state.default_textures[target.enum]
            )
            if texture is None or texture.target is not target:
                texture = state.textures.objects[name] = Texture(name, target)
            state.unit.bindings[target.enum] = texture
        return state.unit.bindings[target.enum]

    def texture_of(self, named: ImageTarget) -> Texture:
        if named.proxy:
            return self.state.proxy_textures[named.target.enum]
        return self.bound_texture(named.target)

    def host_name(self, texture: Texture) -> int:
        """A detail texture is a 2D texture to the host, so number 0 needs a name of its own."""
        if texture.name or texture.target.enum != DETAIL:
            return texture.name
        self._default_detail = self._default_detail or self.host.private_name(self.host.glIsTexture)
        return self._default_detail

    @contextmanager
    def binding(self, texture: Texture) -> Iterator[None]:
        target = TARGETS[gl.GL_TEXTURE_2D] if texture.target.enum == DETAIL else texture.target
        host = self.host
        with host.bound(
            host.glBindTexture, target.enum, target.binding_query, self.host_name(texture)
        ):
            yield

    @contextmanager
    def host_target(self, target: int) -> Iterator[int]:
        """The target under which the host knows the image that the program means."""
        if target != DETAIL:
            yield target
            return
        with self.binding(self.state.unit.bindings[DETAIL]):
            yield gl.GL_TEXTURE_2D
