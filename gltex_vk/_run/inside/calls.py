"""One intercepted call, with its arguments decoded."""

import ctypes
import functools
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import GL
from ..._spec import parameters
from ..._validation.values import is_vector
from .. import owned
from ..entry_points import ENUM_PARAMETERS, Entry
from .host import C_TYPES, Host

FORWARD = object()  # what a handler returns to leave the call to the system's GL

_VECTORS = {
    pname
    for table in (
        parameters.TEXTURE_PARAMETERS,
        parameters.TABLE_PARAMETERS,
        parameters.FILTER_PARAMETERS,
    )
    for pname, parameter in table.items()
    if is_vector(parameter)
} | {GL.GL_TEXTURE_SWIZZLE_RGBA}


@functools.cache
def _slots(entry: Entry) -> struct.Struct:
    return struct.Struct("".join("d" if p.kind in "fd" else "q" for p in entry.parameters))


@functools.cache
def _host_function(host: Host, entry: Entry) -> Any:
    return host.function(entry.name, entry.result + "".join(p.kind for p in entry.parameters))


@dataclass
class Call:
    entry: Entry
    args: dict[str, Any]
    host: Host
    forwarded: bool = False

    @classmethod
    def decode(cls, entry: Entry, address: int, host: Host) -> "Call":
        """Arrays of values are copied, so that the call can wait in a display list."""
        slots = _slots(entry)
        values = slots.unpack(ctypes.string_at(address, slots.size))
        args = {p.name: value for p, value in zip(entry.parameters, values, strict=True)}
        for name, _, element in entry.parameters:
            if element and args[name]:
                count = {"m": 16, "points": 2 * max(args.get("n", 0), 0)}.get(name)
                if count is None:
                    count = 4 if args["pname"] in _VECTORS else 1
                args[name] = np.array((C_TYPES[element] * count).from_address(args[name]))
        return cls(entry, args, host)

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def has_our_enum(self) -> bool:
        return any(self.args.get(name) in owned.ENUMS for name in ENUM_PARAMETERS)

    @property
    def first_value(self) -> Any:
        """Of a parameter call, in its scalar or its vector form."""
        return np.ravel(self.args.get("params", self.args.get("param", 0)))[0]

    def forward(self, **changes: Any) -> Any:
        self.forwarded = True
        values = (self.args | changes).values()
        return _host_function(self.host, self.entry)(
            *(value.ctypes.data if isinstance(value, np.ndarray) else value for value in values)
        )

    def pointers(self, **changes: Any) -> dict[str, Any]:
        """The arguments as our own GL takes them."""
        args = dict(self.args)
        for name, kind, _ in self.entry.parameters:
            if kind == "p" and isinstance(args[name], int):
                args[name] = ctypes.c_void_p(args[name]) if args[name] else None
        return args | changes

    def emulate(self, **changes: Any) -> Any:
        return getattr(GL, self.name)(*self.pointers(**changes).values())
