"""What every GL function does around its body: arguments, errors, display lists, profiling."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar, cast

from .._commands import display_lists
from .._commands.client_memory import integer, real
from .._commands.driver import Driver, current, this_thread
from .._errors import GLError
from .._spec import enums as gl
from .._spec.features import ALWAYS
from .._validation.errors import invalid_operation, lacking, out_of_memory
from ._constants import Constant

P = ParamSpec("P")
R = TypeVar("R")
Function = TypeVar("Function", bound=Callable[..., Any])
_SCALARS: dict[type, Callable[[str, Any], float]] = {int: integer, float: real}


class _Rules(NamedTuple):
    needs: str
    listed: bool  # goes into display lists
    pixel_state: bool  # may change what the pixel path does
    in_primitive: bool  # allowed between glBegin and glEnd
    checks_target: bool = False  # without `needs` it still runs, and refuses every target itself


class Entry(functools.partial[Any]):
    """A GL function. As in PyOpenGL, it tests as false if the current context lacks it.

    A plain function is always true, and a partial is called without a Python frame of its own.
    """

    __name__: str
    __wrapped__: Callable[..., Any]
    _rules: _Rules

    def __bool__(self) -> bool:
        driver = this_thread.driver
        return driver is None or self._rules.needs in driver.state.features

    def __repr__(self) -> str:
        return f"<function {self.__name__}>"

    def __reduce__(self) -> Any:
        return self.__name__


def _blame(refusal: GLError, entry: Entry, args: tuple[Any, ...]) -> GLError:
    """The innermost call is named, as when a display list runs it."""
    if refusal.baseOperation is None:
        refusal.call, refusal.baseOperation = refusal.call or entry.__name__, entry
        refusal.pyArgs = refusal.cArgs = refusal.cArguments = args
    return refusal


def _intercept(
    driver: Driver, name: str, function: Callable[..., Any], rules: _Rules, args: tuple[Any, ...]
) -> Any:
    """The slow way into a function, taken only when something stands before it."""
    if rules.needs not in driver.state.features and not rules.checks_target:
        raise invalid_operation(f"this call {lacking(driver.state, rules.needs)}")
    if rules.listed and driver.compiling and not driver.list_depth:
        replay = _wrap(name, function, rules)
        args, run_now = display_lists.record(driver, function, replay, args)
        if not run_now:
            return None
    if driver.in_primitive and not rules.in_primitive:
        raise invalid_operation("this call is not allowed between glBegin and glEnd")
    if driver.profiler:
        return driver.profiler(name, lambda: function(*args))
    return function(*args)


def label(entry: Entry, name: str, body: Callable[..., Any], rules: _Rules) -> None:
    """Give `entry` its public name and module, and the documentation of its body."""
    vars(entry).update(
        __name__=name,
        __qualname__=name,
        __module__=body.__module__.rpartition(".")[0],
        __doc__=body.__doc__,
        __wrapped__=body,
        _rules=rules,
    )


@functools.cache
def _wrap(name: str, function: Callable[..., Any], rules: _Rules) -> Callable[..., Any]:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    kinds = [function.__annotations__[argument] for argument in names]
    scalars = [(i, kind) for i, kind in enumerate(kinds) if kind in _SCALARS]
    count, needs, pixel_state = len(names), rules.needs, rules.pixel_state
    signature = functools.cache(lambda: inspect.signature(function))

    def call(*args: Any, **keywords: Any) -> Any:
        driver = this_thread.driver or current()
        try:
            if keywords or len(args) != count:
                bound = signature().bind(*args, **keywords)
                bound.apply_defaults()
                args = bound.args
            for i, kind in scalars:
                given = type(args[i])
                if given is not int and given is not Constant and given is not kind:
                    args = (*args[:i], _SCALARS[kind](names[i], args[i]), *args[i + 1 :])
            if (
                driver.compiling
                or driver.in_primitive
                or driver.profiler
                or needs not in driver.state.features
            ):
                return _intercept(driver, name, function, rules, args)
            return function(*args)
        except GLError as refusal:
            _blame(refusal, entry, args)
            if not driver.records_errors:
                raise
            driver.record_error(refusal.err)
        except MemoryError as shortage:
            if not driver.records_errors:
                raise _blame(out_of_memory(name, shortage), entry, args) from None
            driver.record_error(gl.GL_OUT_OF_MEMORY)
        except (TypeError, ValueError) as misuse:
            if misuse.args and not str(misuse).startswith("gl"):
                misuse.args = (f"{name}: {misuse}",)
            raise
        finally:
            if pixel_state:
                driver.plans.clear()
        return 0 if function.__annotations__["return"] in (int, bool) else None

    entry = Entry(call)
    label(entry, name, function, rules)
    return entry


def _decorator(rules: _Rules) -> Callable[[Callable[P, R]], Callable[P, R]]:
    return lambda function: _wrap(function.__name__, function, rules)


def immediate(
    needs: str = ALWAYS, *, checks_target: bool = False
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """A call that runs at once even while a display list is being compiled."""
    return _decorator(
        _Rules(
            needs, listed=False, pixel_state=False, in_primitive=False, checks_target=checks_target
        )
    )


def command(
    needs: str = ALWAYS, *, in_primitive: bool = False
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """A call that display lists hold."""
    return _decorator(_Rules(needs, listed=True, pixel_state=False, in_primitive=in_primitive))


def pixel_command(needs: str = ALWAYS) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """A command after which the pixel path must be worked out again."""
    return _decorator(_Rules(needs, listed=True, pixel_state=True, in_primitive=False))


def alias(entry: Function, name: str) -> Function:
    """The same function under another name, which its errors then carry."""
    wrapper: Any = entry
    return cast(Function, _wrap(name, wrapper.__wrapped__, wrapper._rules))
