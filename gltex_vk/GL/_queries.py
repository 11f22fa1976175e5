"""Timer queries, answered by the device's own clock (ARB_timer_query)."""

from typing import Any

import numpy as np

from .._commands.driver import current
from .._spec import enums as gl
from .._spec.names import enum_name
from .._state.queries import Query
from .._validation.errors import check_name, check_target, invalid_operation, not_accepted
from ._entry import alias, command, immediate
from ._results import listed_names, reserve, returned

_TIMER = "GL_ARB_timer_query"


@immediate(_TIMER)
def glGenQueries(n: int, ids: Any = None) -> Any:
    """An array of unused names, even if `n` is 1."""
    return returned(np.array(reserve(current().state.queries, n), np.uint32), np.uint32, ids)


@immediate(_TIMER)
def glDeleteQueries(n: Any, ids: Any = None) -> None:
    for name in listed_names(n, ids):
        current().state.queries.objects.pop(name, None)


@immediate(_TIMER)
def glIsQuery(id: int) -> bool:
    return id in current().state.queries.objects


def _check_idle(name: int) -> Query | None:
    state = current().state
    query = state.queries.objects.get(name)
    if query and query is state.active_query:
        raise invalid_operation(f"query {name} is still running; call glEndQuery first")
    return query


def _restart(name: int, target: int) -> Query:
    check_name(name)
    old = _check_idle(name)
    if name == 0:
        raise invalid_operation("0 is not the name of a query")
    if old and old.target != target:
        raise invalid_operation(f"query {name} is a {enum_name(old.target)} query")
    query = current().state.queries.objects[name] = Query(name, target)
    return query


@command(_TIMER)
def glBeginQuery(target: int, id: int) -> None:
    """Start timing. As in GL, the time includes any that the device spends waiting for work."""
    driver = current()
    check_target(target, gl.GL_TIME_ELAPSED)
    if driver.state.active_query:
        raise invalid_operation(f"query {driver.state.active_query.name} is already running")
    driver.state.active_query = query = _restart(id, target)
    query.start = driver.backend.timestamp()


@command(_TIMER)
def glEndQuery(target: int) -> None:
    driver = current()
    check_target(target, gl.GL_TIME_ELAPSED)
    if driver.state.active_query is None:
        raise invalid_operation("there is no glBeginQuery to end")
    driver.state.active_query.end = driver.backend.timestamp()
    driver.state.active_query = None


@command(_TIMER)
def glQueryCounter(id: int, target: int) -> None:
    """Note the time at which the device finishes all earlier calls."""
    check_target(target, gl.GL_TIMESTAMP)
    _restart(id, target).end = current().backend.timestamp()


@immediate(_TIMER)
def glGetQueryiv(target: int, pname: int, params: Any = None) -> Any:
    driver = current()
    check_target(target, gl.GL_TIME_ELAPSED, gl.GL_TIMESTAMP)
    active = driver.state.active_query
    values = {
        gl.GL_CURRENT_QUERY: active.name if active and active.target == target else 0,
        gl.GL_QUERY_COUNTER_BITS: driver.backend.timestamp_bits,
    }
    if pname not in values:
        raise not_accepted("parameter", pname)
    return returned(values[pname], np.int32, params)


def _result(name: int, pname: int, dtype: type[np.integer[Any]], out: Any) -> Any:
    backend, query = current().backend, _check_idle(name)
    if query is None:
        raise invalid_operation(f"{name} is not the name of a query")
    if pname == gl.GL_QUERY_RESULT_AVAILABLE:
        return returned(int(backend.has_reached(query.end)), dtype, out)
    if pname != gl.GL_QUERY_RESULT:
        raise not_accepted("parameter", pname)
    backend.wait_until(query.end)
    return returned(min(query.end.nanoseconds_since(query.start), np.iinfo(dtype).max), dtype, out)


@immediate(_TIMER)
def glGetQueryObjectiv(id: int, pname: int, params: Any = None) -> Any:
    return _result(id, pname, np.int32, params)


@immediate(_TIMER)
def glGetQueryObjectuiv(id: int, pname: int, params: Any = None) -> Any:
    return _result(id, pname, np.uint32, params)


@immediate(_TIMER)
def glGetQueryObjecti64v(id: int, pname: int, params: Any = None) -> Any:
    return _result(id, pname, np.int64, params)


@immediate(_TIMER)
def glGetQueryObjectui64v(id: int, pname: int, params: Any = None) -> Any:
    """GL_QUERY_RESULT is in nanoseconds, and waits for the device."""
    return _result(id, pname, np.uint64, params)


glGenQueriesARB = alias(glGenQueries, "glGenQueriesARB")
glDeleteQueriesARB = alias(glDeleteQueries, "glDeleteQueriesARB")
glIsQueryARB = alias(glIsQuery, "glIsQueryARB")
glBeginQueryARB = alias(glBeginQuery, "glBeginQueryARB")
glEndQueryARB = alias(glEndQuery, "glEndQueryARB")
glGetQueryivARB = alias(glGetQueryiv, "glGetQueryivARB")
glGetQueryObjectivARB = alias(glGetQueryObjectiv, "glGetQueryObjectivARB")
glGetQueryObjectuivARB = alias(glGetQueryObjectuiv, "glGetQueryObjectuivARB")
glGetQueryObjecti64vEXT = alias(glGetQueryObjecti64v, "glGetQueryObjecti64vEXT")
glGetQueryObjectui64vEXT = alias(glGetQueryObjectui64v, "glGetQueryObjectui64vEXT")

# fmt: off
__all__ = [
    "glBeginQuery", "glBeginQueryARB", "glDeleteQueries", "glDeleteQueriesARB", "glEndQuery",
    "glEndQueryARB", "glGenQueries", "glGenQueriesARB", "glGetQueryObjecti64v",
    "glGetQueryObjecti64vEXT", "glGetQueryObjectiv", "glGetQueryObjectivARB",
    "glGetQueryObjectui64v", "glGetQueryObjectui64vEXT", "glGetQueryObjectuiv",
    "glGetQueryObjectuivARB", "glGetQueryiv", "glGetQueryivARB", "glIsQuery", "glIsQueryARB",
    "glQueryCounter",
]
# fmt: on
