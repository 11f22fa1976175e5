"""Turning the argument of a setter into the value that is stored (GL 2.1 §2.3)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._spec import enums as gl
from .._spec.names import enum_name
from .._spec.parameters import MAX_ANISOTROPY, Parameter, Value
from .._state.state import State
from .errors import error, invalid_enum, invalid_value, not_accepted, require

INT_MAX = 2**31 - 1


def single_precision(value: float) -> float:
    with np.errstate(over="ignore"):
        return float(np.float32(value))


def _whole(pname: int, value: float) -> int:
    if not -INT_MAX - 1 <= value <= INT_MAX:
        raise invalid_value(f"{enum_name(pname)} is {value}, which does not fit a 32-bit integer")
    return math.floor(value + 0.5)


def value_count(parameter: Parameter) -> int:
    return len(parameter.default) if isinstance(parameter.default, tuple) else 1


def check_scalar_call(pname: int, parameter: Parameter) -> None:
    if (count := value_count(parameter)) > 1:
        raise invalid_enum(f"{enum_name(pname)} has {count} values, and needs the vector form")


def _count(pname: int, value: float) -> int:
    if (whole := _whole(pname, value)) < 0:
        raise invalid_value(f"{enum_name(pname)} is {whole}, and may not be negative")
    return whole


def checked_value(
    state: State, pname: int, parameter: Parameter, values: Sequence[float], *, integers: bool
) -> Any:
    kind = parameter.value
    count = value_count(parameter)
    if len(values) < count:
        raise ValueError(f"{enum_name(pname)} needs {count} values, and got {len(values)}")
    if kind is Value.COLOR and integers:
        return tuple(single_precision((2 * value + 1) / (2**32 - 1)) for value in values[:4])
    if kind is Value.COUNTS:
        return tuple(_count(pname, value) for value in values[:count])
    if count == 4:
        return tuple(map(single_precision, values[:4]))
    value = values[0]
    if kind is Value.BOOLEAN:
        return value != 0
    if kind is Value.FLOAT:
        return single_precision(value)
    if kind in (Value.FRACTION, Value.PRIORITY):
        return single_precision(min(value, 1.0)) if value > 0 else 0.0
    if kind is Value.ANISOTROPY:
        if not value >= 1:
            raise invalid_value(f"{enum_name(pname)} is {value}, and must be at least 1")
        return single_precision(min(value, MAX_ANISOTROPY))
    if kind is Value.EXACT_CHOICE and value not in (numbers := parameter.choices or ()):
        allowed = " or ".join(map(str, numbers))
        raise error(parameter.bad_choice, f"{enum_name(pname)} is {value}, and must be {allowed}")
    if parameter.choices is not None:
        choice = math.floor(value + 0.5) if math.isfinite(value) else gl.GL_NONE
        if choice not in parameter.choices:
            raise not_accepted(f"{enum_name(pname)} value", choice, parameter.bad_choice)
        require(state, f"{enum_name(pname)} value", choice, parameter.choices[choice])
        return choice
    whole = (_count if kind is Value.COUNT else _whole)(pname, value)
    if kind is Value.NON_POSITIVE and whole > 0:
        raise invalid_value(f"{enum_name(pname)} is {whole}, and may not be positive")
    return whole
