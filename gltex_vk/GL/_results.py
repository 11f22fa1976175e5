"""Return values in PyOpenGL's forms: a numpy scalar for one value, an array for more."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._commands import client_memory
from .._spec import enums as gl
from .._spec.parameters import Parameter, Value
from .._state.names import Names
from .._validation.errors import check_not_negative, error

T = TypeVar("T")
_MAX_NAMES = 1 << 20


class Color(NamedTuple):
    """Values that an integer query scales to the whole integer range (GL 2.1 §6.1.2)."""

    values: Any


def stored(parameter: Parameter, value: Any) -> Any:
    return Color(value) if parameter.value in (Value.COLOR, Value.PRIORITY) else value


def returned(value: Any, dtype: type[np.generic], out: Any = None) -> Any:
    """`value` as `dtype`, and also written to `out` if that is given."""
    array = np.asarray(value.values if isinstance(value, Color) else value)
    if dtype is np.uint8:
        array = array != 0
    elif np.issubdtype(dtype, np.integer) and array.dtype.kind == "f":
        limits = np.iinfo(dtype)  # type: ignore[type-var]
        scale = limits.max if isinstance(value, Color) else 1
        array = np.floor(np.nan_to_num(array).clip(-(2.0**62), 2.0**62) * scale + 0.5)
        array = array.clip(max(limits.min, -(2**62)), min(limits.max, 2**62))
    elif dtype is np.int32 and array.dtype.itemsize > 4:
        array = np.minimum(array, 2**31 - 1)  # the nearest that fits (GL 2.1 §6.1.2)
    with np.errstate(over="ignore"):
        array = array.astype(dtype)
    if out is None:
        return array[()]
    with client_memory.writable(out, array.nbytes, array.dtype) as view:
        view[: array.nbytes] = array.tobytes()
    return out


def reserve(names: Names[T], count: int) -> range:
    check_not_negative(n=count)
    if count > _MAX_NAMES:
        raise error(
            gl.GL_OUT_OF_MEMORY, f"{count} names are more than the {_MAX_NAMES} of one call"
        )
    return names.generate(count)


def generated(names: Names[T], count: int, out: Any) -> Any:
    fresh = reserve(names, count)
    return returned(fresh[0] if count == 1 else np.array(fresh, np.uint32), np.uint32, out)


def listed_names(count_or_names: Any, names: Any) -> Sequence[int]:
    """The names of a call that takes `(names)` or `(n, names)`."""
    if names is None:
        return client_memory.numbers(count_or_names)
    check_not_negative(n=(count := client_memory.integer("n", count_or_names)))
    return client_memory.numbers(names, count)
