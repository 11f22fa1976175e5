"""Modules such as `GL.EXT.paletted_texture` and `GL.VERSION.GL_1_1`, made as they are imported."""

import functools
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .._null_functions import NullFunction
from .._spec import registry
from ..extensions import hasGLExtension
from . import _constants, _types

_GL = __name__.rpartition(".")[0]
# PyOpenGL's raw modules lack only its short forms, so the same contents serve them.
_RAW = _GL.removesuffix("GL") + "raw.GL"


@functools.cache
def _vendors() -> dict[str, dict[str, str]]:
    """A vendor -> the names of its modules -> the registry's name for each."""
    vendors: dict[str, dict[str, str]] = {}
    for group in registry.groups():
        _, vendor, name = group.split("_", 2)
        # A Python name cannot start with a digit.
        vendor = vendor.lstrip("0123456789")
        vendors.setdefault(vendor, {})["GL_" * name[0].isdigit() + name] = group
    return vendors


def missing_call(name: str) -> NullFunction:
    """The `__getattr__` of `GL`, so that a module which also draws can still be imported."""
    if name.startswith("gl") and name in registry.all_calls():
        return NullFunction(name)
    raise AttributeError(f"module {_GL!r} has no attribute {name!r}")


def _members(group: str) -> dict[str, Any]:
    gl, enums = vars(sys.modules[_GL]), registry.enums_of(group)
    members: dict[str, Any] = {name: gl[name] for name in enums if name in gl}
    members |= _constants.named({name: enums[name] for name in enums if name not in gl})
    return members | {name: gl.get(name, NullFunction(name)) for name in registry.calls_of(group)}


def _probe(module: ModuleType, group: str) -> Callable[[], bool]:
    def probe() -> bool:
        """Whether the current context has this extension or version."""
        return hasGLExtension(group)

    *_, vendor, name = module.__name__.split(".")
    probe.__name__ = probe.__qualname__ = f"glInit{name.title().replace('_', '')}{vendor}"
    probe.__module__ = module.__name__
    return probe


class _Importer:
    """Comes last among Python's finders, so it sees only what no file provides."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        root = next((root for root in (_GL, _RAW) if f"{name}.".startswith(f"{root}.")), None)
        if root is None:
            return None
        loader: Any = self
        match name.removeprefix(root).split(".")[1:]:
            case []:
                return ModuleSpec(name, loader, is_package=True)
            case [vendor] if vendor in _vendors():
                return ModuleSpec(name, loader, is_package=True)
            case [vendor, module] if group := _vendors().get(vendor, {}).get(module):
                return ModuleSpec(name, loader, loader_state=group)
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's plain module will do."""

    def exec_module(self, module: ModuleType) -> None:
        group = module.__spec__ and module.__spec__.loader_state
        if not group:
            return
        probe = _probe(module, group)
        members = {name: getattr(_types, name) for name in _types.__all__}
        # PyOpenGL's GL_1_1 has GL 1.0 in it too.
        members |= _members("GL_VERSION_1_0") if group == "GL_VERSION_1_1" else {}
        members |= _members(group) | {probe.__name__: probe}
        vars(module).update(members, __all__=list(members), __doc__=f"The names of {group}.")


def install() -> None:
    sys.meta_path.append(_Importer())
