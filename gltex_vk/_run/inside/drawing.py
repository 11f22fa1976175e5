"""Showing detail, sharpen, scale and bias, and texture colour tables in fixed-function drawing.

Around each draw that needs it, a fragment shader takes the place of the texture stages.
"""

import ctypes
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ..._commands.sampling import after_filtering, detail_zoom, magnification_limit
from ..._spec import enums as gl
from ..._spec.internal_formats import channel_mask
from ..._spec.parameters import DETAIL_FILTERS, MIN_FILTERS, SHARPEN_FILTERS, WRAP_PARAMETERS
from ..._spec.targets import TARGETS
from ..._state.imaging import ColorArray
from ..._state.textures import Texture
from ..._transfer.description import Memory, Transfer
from . import fragment
from .fragment import Enhancement, Stage
from .guest import DETAIL, Guest
from .handover import delivered
from .palettes import version_of

_T1D, _T2D, _TABLE = gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_COLOR_TABLE_SGI
_MAX_PROGRAMS = 64
_SIZE_CHANNELS = {
    gl.GL_TEXTURE_RED_SIZE: "RGB",
    gl.GL_TEXTURE_LUMINANCE_SIZE: "RGB",
    gl.GL_TEXTURE_DEPTH_SIZE: "RGB",
    gl.GL_TEXTURE_ALPHA_SIZE: "A",
    gl.GL_TEXTURE_INTENSITY_SIZE: "RGBA",
}


def is_wanted(guest: Guest) -> bool:
    return bool(guest.group.enhanced) or any(_TABLE in unit.enabled for unit in guest.state.units)


class _Painter:
    """The host objects with which one context draws."""

    def __init__(self, guest: Guest) -> None:
        self._guest, self._host = guest, guest.host
        self._units = self._host.integer(gl.GL_MAX_TEXTURE_UNITS)
        self._programs: dict[str, int] = {}
        self._tables: dict[int, tuple[int, object]] = {}
        self._samplers: dict[tuple[int, ...], int] = {}
        # For the draw being set up: what goes on spare units, and the uniforms' values.
        self._extras: list[tuple[str, int, int, int]] = []
        self._vectors: dict[str, tuple[float, ...]] = {}

    def _select(self, unit: int) -> None:
        self._host.glActiveTexture(gl.GL_TEXTURE0 + unit)
        self._guest.follow_active_unit()

    def _parameter(self, target: int, pname: int) -> int:
        return self._host.ask("glGetTexParameteriv", target, pname)

    def _sampler(self, min_filter: int, *wraps: int) -> int:
        if (key := (min_filter, *wraps)) not in self._samplers:
            self._samplers[key] = sampler = self._host.ask("glGenSamplers", 1)
            for pname, value in zip(
                (gl.GL_TEXTURE_MIN_FILTER, *WRAP_PARAMETERS), key, strict=False
            ):
                self._host.glSamplerParameteri(sampler, pname, value)
        return self._samplers[key]

    def _is_complete(self, target: int, image: int, base: int) -> bool:
        """Judged by the two ends of the chain. An incomplete texture turns its unit off."""
        size = max(
            self._host.level(image, base, q) for q in (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT)
        )
        if size < 1 or MIN_FILTERS[self._parameter(target, gl.GL_TEXTURE_MIN_FILTER)][1] is None:
            return size > 0
        last = min(base + size.bit_length() - 1, self._parameter(target, gl.GL_TEXTURE_MAX_LEVEL))
        return self._host.level(image, last, gl.GL_TEXTURE_WIDTH) > 0

    def _detail(
        self, unit: int, texture: Texture, base: int, channels: int, limit: float
    ) -> Enhancement | None:
        guest, parameters = self._guest, texture.parameters
        detail = guest.state.unit.bindings[DETAIL]
        level = detail.levels.get((0, 0))
        requested = self._host.level(_T2D, 0, gl.GL_TEXTURE_INTERNAL_FORMAT)
        if base or not (level and level.image and level.requested == requested):
            return None
        guest.uses("detail texture")
        self._extras.append(
            (f"second{unit}", _T2D, guest.host_name(detail), self._sampler(gl.GL_LINEAR))
        )
        return Enhancement(
            parameters[gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS],
            channel_mask(DETAIL_FILTERS[parameters[gl.GL_TEXTURE_MAG_FILTER]]) & channels,
            limit,
            zoom=detail_zoom(texture),
            modulate=parameters[gl.GL_DETAIL_TEXTURE_MODE_SGIS] == gl.GL_MODULATE,
        )

    def _sharpen(
        self, unit: int, texture: Texture, base: int, limit: float, undo: ExitStack
    ) -> Enhancement | None:
        host, top = self._host, self._parameter(_T2D, gl.GL_TEXTURE_MAX_LEVEL)
        widths = [host.level(_T2D, level, gl.GL_TEXTURE_WIDTH) for level in (base, base + 1)]
        if top <= base or widths[1] != max(widths[0] // 2, 1):
            return None
        self._guest.uses("sharpen texture")
        if MIN_FILTERS[self._parameter(_T2D, gl.GL_TEXTURE_MIN_FILTER)][1] is None:
            # The second level must count as a whole chain for its sampler.
            host.glTexParameteri(_T2D, gl.GL_TEXTURE_MAX_LEVEL, base + 1)
            undo.callback(host.glTexParameteri, _T2D, gl.GL_TEXTURE_MAX_LEVEL, top)
            undo.callback(host.glActiveTexture, gl.GL_TEXTURE0 + unit)
        wraps = (self._parameter(_T2D, pname) for pname in WRAP_PARAMETERS[:2])
        sampler = self._sampler(gl.GL_LINEAR_MIPMAP_NEAREST, *wraps)
        self._extras.append((f"second{unit}", _T2D, texture.name, sampler))
        channels = channel_mask(SHARPEN_FILTERS[texture.parameters[gl.GL_TEXTURE_MAG_FILTER]])
        return Enhancement(
            texture.parameters[gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS], channels, limit
        )

    def _table_texture(self, unit: int, table: ColorArray) -> int:
        host = self._host
        name, version = self._tables.get(unit) or (host.private_name(host.glIsTexture), None)
        if version != version_of(table) and table.buffer:
            entries = Transfer(
                Memory(table.buffer, table.format.sampled_layout(), 0, 0), None, table.width
            )
            with (
                host.bound(host.glBindTexture, _T1D, gl.GL_TEXTURE_BINDING_1D, name),
                delivered(self._guest, entries, gl.GL_RGBA, gl.GL_UNSIGNED_SHORT) as pixels,
            ):
                host.glTexImage1D(_T1D, 0, gl.GL_RGBA16, table.width, 0, *pixels[:3])
            self._tables[unit] = name, version_of(table)
        return name

    def _stage(self, unit: int, target: int, undo: ExitStack) -> Stage | None:
        host, state = self._host, self._guest.state
        texture = self._guest.bound_texture(TARGETS[target])
        image = texture.target.faces[0] if texture.target.faces else target
        base = self._parameter(target, gl.GL_TEXTURE_BASE_LEVEL)
        if base >= state.limits[texture.target.size_query].bit_length() or not self._is_complete(
            target, image, base
        ):
            return None
        present = [
            names for query, names in _SIZE_CHANNELS.items() if host.level(image, base, query)
        ]
        channels, enhancement = channel_mask("".join(set("".join(present)))), None
        mag = texture.parameters[gl.GL_TEXTURE_MAG_FILTER]
        limit = magnification_limit(mag, self._parameter(target, gl.GL_TEXTURE_MIN_FILTER))
        if target == _T2D and mag in DETAIL_FILTERS:
            enhancement = self._detail(unit, texture, base, channels, limit)
        elif target == _T2D and mag in SHARPEN_FILTERS:
            enhancement = self._sharpen(unit, texture, base, limit, undo)
        elif mag in SHARPEN_FILTERS:
            self._guest.warn("only 2D textures are drawn sharpened")
        after = after_filtering(state, texture)
        scale_bias, table = (after.scale_bias, after.color_table) if after else (None, None)
        if scale_bias:
            self._guest.uses("texture scale and bias")
            self._vectors |= {f"scale{unit}": scale_bias.scale, f"bias{unit}": scale_bias.bias}
        if table:
            name = self._table_texture(unit, state.unit.tables[_TABLE])
            self._extras.append((f"table{unit}", _T1D, name, self._sampler(gl.GL_NEAREST)))
        return Stage(
            unit,
            target,
            host.ask("glGetTexEnviv", gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE),
            channels,
            intensity="RGBA" in present,
            enhancement=enhancement,
            scale_bias=scale_bias is not None,
            table_channels=table.channels if table else 0,
        )

    def _program(self, stages: tuple[Stage, ...]) -> int:
        host = self._host
        specular = host.integer(gl.GL_LIGHT_MODEL_COLOR_CONTROL) == gl.GL_SEPARATE_SPECULAR_COLOR
        color_sum = (
            specular if host.glIsEnabled(gl.GL_LIGHTING) else host.glIsEnabled(gl.GL_COLOR_SUM)
        )
        fog = host.integer(gl.GL_FOG_MODE) if host.glIsEnabled(gl.GL_FOG) else None
        source = fragment.source(stages, bool(color_sum), fog)
        if source not in self._programs:
            if len(self._programs) == _MAX_PROGRAMS:
                host.glDeleteProgram(self._programs.pop(next(iter(self._programs))))
            shader, program = host.glCreateShader(gl.GL_FRAGMENT_SHADER), host.glCreateProgram()
            host.set_shader_source(shader, source)
            host.glCompileShader(shader)
            host.glAttachShader(program, shader)
            host.glLinkProgram(program)
            host.glDeleteShader(shader)
            if not host.ask("glGetProgramiv", program, gl.GL_LINK_STATUS):
                log = ctypes.create_string_buffer(500)
                host.glGetProgramInfoLog(program, len(log), None, log)
                raise RuntimeError(f"the system's GL refused our fragment shader: {log.value!r}")
            self._programs[source] = program
        return self._programs[source]

    def _use(self, stages: tuple[Stage, ...], undo: ExitStack) -> None:
        host, program = self._host, self._program(stages)
        host.glUseProgram(program)
        undo.callback(host.glUseProgram, 0)
        units = {f"image{stage.unit}": stage.unit for stage in stages}
        # Units past the fixed-function ones are free while no shader of the program's is in use.
        for unit, (uniform, target, name, sampler) in enumerate(self._extras, start=self._units):
            units[uniform] = unit
            host.glActiveTexture(gl.GL_TEXTURE0 + unit)
            undo.callback(host.glBindSampler, unit, host.integer(gl.GL_SAMPLER_BINDING))
            undo.callback(host.glBindTexture, target, host.integer(TARGETS[target].binding_query))
            undo.callback(host.glActiveTexture, gl.GL_TEXTURE0 + unit)
            host.glBindSampler(unit, sampler)
            host.glBindTexture(target, name)
        for uniform, unit in units.items():
            host.glUniform1i(host.glGetUniformLocation(program, uniform.encode()), unit)
        for uniform, vector in self._vectors.items():
            host.glUniform4f(host.glGetUniformLocation(program, uniform.encode()), *vector)

    def set_up(self, undo: ExitStack) -> None:
        host, active = self._host, self._host.integer(gl.GL_ACTIVE_TEXTURE)
        self._extras, self._vectors, stages = [], {}, []
        undo.callback(host.glActiveTexture, active)
        try:
            for unit in range(self._units):
                self._select(unit)
                target = next(filter(host.glIsEnabled, fragment.LOOKUPS), None)
                if target and (stage := self._stage(unit, target, undo)):
                    stages.append(stage)
            if not (self._extras or self._vectors):
                return
            if all(stage.environment in fragment.ENVIRONMENTS for stage in stages):
                self._use(tuple(stages), undo)
            else:
                self._guest.warn(
                    "with GL_COMBINE, textures are drawn without SGI's filters and tables"
                )
        finally:
            host.glActiveTexture(active)


def start(guest: Guest) -> None:
    host = guest.host
    if not is_wanted(guest) or guest.version.core or host.integer(gl.GL_CURRENT_PROGRAM):
        return
    if guest.version.number < (3, 3):
        guest.warn("drawing with SGI's filters and tables needs GL 3.3 from the system")
        return
    guest.follow_attribute_stack()
    if _Painter not in guest.parts:
        guest.parts[_Painter] = _Painter(guest)
    guest.parts[_Painter].set_up(guest.after_drawing)


def finish(guest: Guest) -> None:
    guest.after_drawing.close()


@contextmanager
def prepared(guest: Guest) -> Iterator[None]:
    try:
        start(guest)
        yield
    finally:
        finish(guest)
