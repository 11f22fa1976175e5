"""Building GL errors, and the checks that every kind of call shares."""

from collections.abc import Mapping
from typing import Protocol, TypeVar

from .._errors import GLError
from .._spec import enums as gl
from .._spec.names import enum_name
from .._state.state import State


class Gated(Protocol):
    @property
    def needs(self) -> str: ...


Row = TypeVar("Row", bound=Gated)


def error(code: int, rule: str) -> GLError:
    return GLError(code, f"{rule} ({enum_name(code)})")


def invalid_enum(rule: str) -> GLError:
    return error(gl.GL_INVALID_ENUM, rule)


def invalid_value(rule: str) -> GLError:
    return error(gl.GL_INVALID_VALUE, rule)


def invalid_operation(rule: str) -> GLError:
    return error(gl.GL_INVALID_OPERATION, rule)


def out_of_memory(call: str, shortage: MemoryError) -> GLError:
    failure = error(gl.GL_OUT_OF_MEMORY, str(shortage) or "the host is out of memory")
    failure.call = call
    return failure


def not_accepted(argument: str, value: int, code: int = gl.GL_INVALID_ENUM) -> GLError:
    return error(code, f"{argument} {enum_name(value)} is not one that this call accepts")


def lacking(state: State, feature: str) -> str:
    """Why `feature` is missing, to follow the thing that needs it."""
    machine = state.profile.machine
    if machine and feature in machine.lacks:
        return f"needs {feature}, which {machine.name} systems lack"
    return f"needs {feature}, which profile {state.profile.name} lacks"


def require(
    state: State, argument: str, value: int, needs: str, code: int = gl.GL_INVALID_ENUM
) -> None:
    if needs not in state.features:
        raise error(code, f"{argument} {enum_name(value)} {lacking(state, needs)}")


def look_up(
    state: State,
    argument: str,
    value: int,
    table: Mapping[int, Row],
    code: int = gl.GL_INVALID_ENUM,
) -> Row:
    row = table.get(value)
    if row is None:
        raise not_accepted(argument, value, code)
    require(state, argument, value, row.needs, code)
    return row


def check_not_narrowed(state: State, call: str, **arguments: int) -> None:
    for argument, value in arguments.items():
        if value in state.profile.narrowed.get(call, ()):
            raise invalid_enum(
                f"{argument} {enum_name(value)} is refused here by profile {state.profile.name}"
            )


def check_not_negative(**values: int) -> None:
    for name, value in values.items():
        if value < 0:
            raise invalid_value(f"{name} is {value}, and may not be negative")


def check_name(name: int) -> None:
    if not 0 <= name < 1 << 32:
        raise invalid_value(f"the name {name} is not an unsigned 32-bit integer")


def is_power_of_two(value: int) -> bool:
    """Zero counts, as it does in GL's size rules."""
    return value >= 0 and value & (value - 1) == 0


def check_target(target: int, *accepted: int) -> None:
    if target not in accepted:
        raise not_accepted("target", target)
