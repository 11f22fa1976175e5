"""The service's side of one of the program's contexts.

The system's GL owns all the state that it knows, and the texels of all but paletted textures. The
layer owns our capabilities and filters. Both come along with a request, and are copied into the
library's `State` here, beside what only the service keeps. The library's own rules then apply.
"""

import zlib
from collections import Counter
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ..._commands.driver import Driver
from ..._commands.pixel_io import Load
from ..._spec import enums as gl
from ..._spec import parameters
from ..._spec.pixel_formats import Conventions, Kind
from ..._spec.profiles import PROFILES
from ..._spec.targets import IMAGE_TARGETS, TARGETS, Target
from ..._state.names import Names
from ..._state.state import State
from ..._state.textures import Level, Size, Texture, Unit
from ..._transfer.operations import MAX_TABLE_WIDTH
from ..._transfer.resources import Image
from ..interface import owned
from ..interface.protocol import Ability, Action, Mipmapping, Opening, Subject, TextureNews, Trait
from ..interface.records import Malformed
from ..interface.system_state import TRANSFER_MODES
from ..ledger import Key
from .conversions import Conversions
from .handover import Handover
from .objects import Objects, PrivateNames
from .pictures.collecting import Collector
from .replies import Reply
from .requests import words
from .shared import Shared

DETAIL = gl.GL_DETAIL_TEXTURE_2D_SGIS
Part = TypeVar("Part")
_MAX_CHANGES = 64
_DEFAULTS = Texture(0, TARGETS[gl.GL_TEXTURE_2D]).parameters
_OUR_PARAMETERS = [name for name in _DEFAULTS if name in owned.ENUMS]
# These matter only with a filter of ours, which the layer knows of.
_OF_FILTERS = {
    gl.GL_DETAIL_TEXTURE_LEVEL_SGIS,
    gl.GL_DETAIL_TEXTURE_MODE_SGIS,
    gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS,
    gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS,
    gl.GL_FILTER4_SGIS,
}


class Declined(Exception):
    """The call is beyond us, and is left to the system's GL."""


class NotNeeded(Declined):
    """The system's GL does this call rightly by itself."""


class Notes(NamedTuple):
    """What one call adds to the report."""

    keys: tuple[Key, ...]
    caller: int


@dataclass
class Atlas:
    name: int
    target: int
    arrangement: Any = None  # as atlases.py last made it


@dataclass(eq=False)
class ShareGroup:
    """What contexts that share objects have in common."""

    textures: Names[Texture] = field(default_factory=Names)
    private_names: PrivateNames = field(default_factory=PrivateNames)
    atlases: WeakKeyDictionary[Texture, Atlas] = field(default_factory=WeakKeyDictionary)
    # For each held image that the system's GL has had, the corners and sizes changed since.
    changes: WeakKeyDictionary[Image, list[tuple[Size, Size]]] = field(
        default_factory=WeakKeyDictionary
    )

    def note_change(self, level: Level, offset: tuple[int, ...], load: Load) -> None:
        boxes = self.changes.get(level.image) if level.image else None
        width, height = load.path.output_size(*load.size[:2])
        if boxes is None or level.image is None or min(width, height, *load.size[2:]) <= 0:
            return
        x, y, z = (start + border for start, border in zip(offset, level.borders, strict=False))
        boxes.append(((x, y, z), (width, load.row_step * (height - 1) + 1, load.size[2])))
        if len(boxes) > _MAX_CHANGES or len(load.size) == 4:
            del self.changes[level.image]

    def forget_changes(
        self, texture: Texture, *, only: tuple[int, int] | None = None, above: int = -1
    ) -> None:
        """The system's GL must get these levels whole."""
        for key, level in texture.levels.items():
            if level.image and key == (only or key) and key[1] > above:
                self.changes.pop(level.image, None)


def stamp_of(value: object) -> int:
    """Never 0, which stands for nothing."""
    return zlib.crc32(repr(value).encode()) or 1


def system_target(target: int) -> int:
    """A texture of a target of ours is a 2D texture to the system's GL."""
    return gl.GL_TEXTURE_2D if target in owned.ENUMS else target


def is_held(level: Level | None) -> bool:
    """Whether its texels are with the service."""
    return level is not None and (level.image is not None or level.format.kind is Kind.INDEX)


def follow_mipmapping(texture: Texture, mipmapping: Mipmapping) -> None:
    texture.parameters[gl.GL_GENERATE_MIPMAP] = bool(mipmapping.generate)
    texture.parameters[gl.GL_TEXTURE_BASE_LEVEL] = min(max(mipmapping.base_level, 0), 1000)
    texture.parameters[gl.GL_TEXTURE_MAX_LEVEL] = min(max(mipmapping.max_level, 0), 1000)


class Context:
    def __init__(self, shared: Shared, group: ShareGroup, opening: Opening, uuids: bytes) -> None:
        settings = shared.settings
        self.shared, self.group = shared, group
        self.abilities = Ability(opening.abilities & sum(Ability))
        self.image_units = opening.image_units
        self.is_legacy = Ability.LEGACY in self.abilities
        self.backend = backend = shared.backend(uuids[16:] if any(uuids) else None)
        self.shares_device = settings.shared_memory and b"".join(backend.adapter.uuids) == uuids
        shared.ledger.add("device", backend.adapter.name, backend.adapter.kind)

        profile = PROFILES[settings.profile if self.is_legacy else "core"]
        conventions = Conventions(
            profile.signed, settings.big_endian_words, settings.swapped_packed_tokens
        )
        self.state = State(profile, backend.limits, conventions)
        self.state.textures = group.textures
        self.driver = Driver(self.state, backend, records_errors=False)
        self.objects = Objects(group.private_names, chooses_names=self.is_legacy)
        self.handover = Handover(self.objects)
        self.pictures = Collector(shared.gallery, backend)
        self.enabled_bits = 0
        self.draw_caller = 0  # of the draw that a recipe is being made for
        self.our_proxies: set[tuple[int, int]] = set()  # targets and levels that we answer for
        self.has_all_maps = True  # none is larger than the library takes
        self._parts: dict[type, Any] = {}

        # These last for one reply.
        self.reply: Reply
        self.conversions: Conversions
        self.changed_textures: set[Texture] = set()
        self.notes: Counter[Notes] = Counter()

    def part(self, kind: type[Part]) -> Part:
        """What another module keeps for this context."""
        if kind not in self._parts:
            self._parts[kind] = kind()
        part: Part = self._parts[kind]
        return part

    def start_reply(self) -> None:
        self.reply = Reply()
        self.conversions = Conversions(
            self.driver, self.reply, self.handover, self.shared.ledger, self.measuring
        )

    def finish_reply(self) -> Reply:
        self.conversions.flush()
        self.pictures.take_pending(self.conversions)
        self.handover.finish(self.reply)
        for texture in self.changed_textures:
            self._tell_of(texture)
        for (keys, caller), count in self.notes.items():
            for key in keys:
                self.shared.ledger.add(*key, amount=count, caller=caller)
        self.changed_textures.clear()
        self.notes.clear()
        self.shared.collect_times()
        reply = self.reply
        del self.reply, self.conversions  # they hold on to pixels, and to this context
        return reply

    def _tell_of(self, texture: Texture) -> None:
        parameters, levels = texture.parameters, texture.levels
        changed = {n: parameters[n] for n in _OUR_PARAMETERS if parameters[n] != _DEFAULTS[n]}
        base, atlas = levels.get((0, 0)), self.group.atlases.get(texture)
        facts: list[object] = [changed, base and (base.requested, base.size)]
        traits = Trait.LEVELS if levels else Trait(0)
        if any(map(is_held, levels.values())):
            traits |= Trait.HELD
        if any(level.format.kind is Kind.INDEX for level in levels.values()):
            traits |= Trait.PALETTED
        if changed.keys() - _OF_FILTERS or (atlas and Trait.HELD in traits):
            traits |= Trait.ENHANCED
        if atlas or texture.target.axes == 4:
            shapes = [(key, level.axes, level.requested) for key, level in sorted(levels.items())]
            facts += [atlas, shapes, self.state.palette_of(texture).requested]
        if texture.target.axes == 4:  # the service has all its parameters
            facts.append(parameters)
        subject = Subject(0, texture.target.enum, texture.name)
        self.reply.act(Action.TEXTURE, TextureNews(subject, traits, stamp_of(facts)))

    def measuring(self, call: str) -> AbstractContextManager[None]:
        return self.shared.measuring(self.backend, call)

    def uses(self, features: Iterable[str], caller: int) -> None:
        self.notes[Notes(tuple(("features", feature) for feature in features), caller)] += 1

    def warn(self, message: str) -> None:
        if message not in self.shared.warnings:
            self.shared.warnings.add(message)
            self.shared.ledger.add("warnings", message)
            self.reply.say(message)

    def texture(self, target: Target, name: int) -> Texture:
        if not name:
            return self.state.default_textures[target.enum]
        texture = self.group.textures.objects.get(name)
        if texture is None or texture.target is not target:
            texture = self.group.textures.objects[name] = Texture(name, target)
        return texture

    def select_unit(self, unit: int) -> Unit:
        state = self.state
        while len(state.units) <= unit:
            state.units.append(Unit(dict(state.default_textures)))
        state.active_unit = unit
        return state.units[unit]

    def select(self, subject: Subject) -> Texture | None:
        """Make the subject's unit the active one, and bind its texture if it has one."""
        unit, named = self.select_unit(subject.unit), IMAGE_TARGETS.get(subject.target)
        if named and named.proxy:
            return self.state.proxy_textures[named.target.enum]
        target = named.target if named else TARGETS.get(subject.target)
        if target is None:
            return None
        texture = unit.bindings[target.enum] = self.texture(target, subject.texture)
        return texture

    def follow_filter(self, min_filter: int) -> None:
        """A clipmap has other limits, so uploads must know the active unit's 2D filter."""
        texture = self.state.unit.bindings[gl.GL_TEXTURE_2D]
        is_clipmap = min_filter in parameters.CLIPMAP_FILTERS
        texture.parameters[gl.GL_TEXTURE_MIN_FILTER] = min_filter if is_clipmap else gl.GL_LINEAR

    def set_enabled(self, bits: int) -> None:
        if changed := bits ^ self.enabled_bits:
            self.enabled_bits = bits
            self.state.enabled = {n for i, n in enumerate(owned.CAPABILITIES) if bits >> i & 1}
            if changed & owned.PIXEL_STAGE_BITS:
                self.driver.plans.clear()

    def set_transfer(self, body: memoryview) -> None:
        """From a TRANSFER request."""
        state, count = self.state, len(TRANSFER_MODES) + 16
        values = words(body, "f", 0, count)
        for (name, default), value in zip(TRANSFER_MODES.items(), values, strict=False):
            if not isinstance(default, float):
                value = type(default)(np.nan_to_num(value).clip(-(2**31), 2**31 - 1))
            state.pixel_modes[name] = value
        state.matrix_stack(gl.GL_COLOR)[-1] = np.reshape(values[-16:], (4, 4)).T
        self.has_all_maps = True
        for name in sorted(parameters.PIXEL_MAPS) if len(body) > 4 * count + 4 else ():
            (size,) = words(body, "f", 4 * count, 1)
            if size not in range(MAX_TABLE_WIDTH + 1):
                raise Malformed(f"a pixel map of {size} entries")
            entries = words(body, "f", 4 * count + 4, int(size))
            count += 1 + len(entries)
            self.has_all_maps &= bool(entries)
            state.pixel_maps[name] = np.nan_to_num(entries or [0.0]).clip(-(2**31), 2**32 - 1)
        self.driver.plans.clear()
