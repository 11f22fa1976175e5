"""Histogram and minmax."""

from typing import Any

import numpy as np

from .._commands.driver import current
from .._commands.pixel_io import Readback, pack
from .._commands.tables import query_path
from .._spec import enums as gl
from .._spec.internal_formats import BASE_FORMATS, INTERNAL_FORMATS
from .._spec.pixel_formats import FORMATS
from .._state.imaging import Statistic
from .._state.pixel_path import PixelPath
from .._transfer.description import Memory
from .._transfer.layout import ABSENT, Encoding, Model, plain_layout
from .._transfer.operations import MAX_TABLE_WIDTH, MINMAX_BYTES
from .._validation.errors import check_target, not_accepted
from .._validation.imaging import check_imaging_format, follows_extensions, table_fits
from .._validation.pixels import check_color_format
from ._entry import alias, immediate, pixel_command
from ._results import returned

_HISTOGRAM = "GL_EXT_histogram"
_SIZE_QUERIES = dict(enumerate("RGBAL", start=gl.GL_HISTOGRAM_RED_SIZE))


@pixel_command(_HISTOGRAM)
def glHistogram(target: int, width: int, internalformat: int, sink: int) -> None:
    """Define the histogram, and empty it. With `sink`, counted pixels go no further."""
    driver = current()
    check_target(target, gl.GL_HISTOGRAM, gl.GL_PROXY_HISTOGRAM)
    check_imaging_format(driver.state, internalformat, intensity=False)
    proxy = target == gl.GL_PROXY_HISTOGRAM
    fits = table_fits(width, MAX_TABLE_WIDTH, proxy=proxy)
    if not proxy:
        driver.reset_statistic(target)
    driver.state.statistics[target] = (
        Statistic(internalformat, width, bool(sink)) if fits else Statistic(0)
    )


@pixel_command(_HISTOGRAM)
def glMinmax(target: int, internalformat: int, sink: int) -> None:
    driver = current()
    check_target(target, gl.GL_MINMAX)
    check_imaging_format(driver.state, internalformat, intensity=False)
    driver.reset_statistic(target)
    driver.state.statistics[target] = Statistic(internalformat, 2, bool(sink))


@pixel_command(_HISTOGRAM)
def glResetHistogram(target: int) -> None:
    check_target(target, gl.GL_HISTOGRAM)
    current().reset_statistic(target)


@pixel_command(_HISTOGRAM)
def glResetMinmax(target: int) -> None:
    check_target(target, gl.GL_MINMAX)
    current().reset_statistic(target)


def _read(target: int, reset: int, format: int, type: int, out: Any) -> Any:
    driver = current()
    type = driver.state.conventions.meant_type(type)
    check_color_format(driver.state, format, type, packing=True)
    statistic, counts = driver.state.statistics[target], target == gl.GL_HISTOGRAM
    layout = plain_layout(Encoding.UINT if counts else Encoding.SORTABLE_FLOAT, 32)
    fields = tuple(
        field if name in statistic.channels else ABSENT
        for name, field in zip("RGBAK", layout.fields, strict=True)
    )
    source = Memory(driver.tally(), layout._replace(fields=fields), MINMAX_BYTES * counts, 0)
    path = PixelPath() if counts else query_path(driver.state, statistic.channels)
    values = pack(driver, Readback(source, (statistic.width,), path), format, type, out)
    if reset:
        # EXT_histogram resets only the channels that were returned, and GL 1.2 all.
        row = FORMATS[format]
        is_partial = follows_extensions(driver.state) and row.model in (Model.RGB, Model.LUMINANCE)
        driver.reset_statistic(target, row.elements.replace("L", "R") if is_partial else "RGBA")
    return values


@immediate(_HISTOGRAM)
def glGetHistogram(target: int, reset: int, format: int, type: int, values: Any = None) -> Any:
    """Counts, which stop at the largest value of `type` and are not normalised."""
    check_target(target, gl.GL_HISTOGRAM)
    return _read(target, reset, format, type, values)


@immediate(_HISTOGRAM)
def glGetMinmax(target: int, reset: int, format: int, type: int, values: Any = None) -> Any:
    """Two pixels: the minima and the maxima, clamped to [0, 1]."""
    check_target(target, gl.GL_MINMAX)
    return _read(target, reset, format, type, values)


def _histogram_parameter(target: int, pname: int) -> int:
    check_target(target, gl.GL_HISTOGRAM, gl.GL_PROXY_HISTOGRAM)
    statistic = current().state.statistics[target]
    if pname in _SIZE_QUERIES:
        base = BASE_FORMATS[INTERNAL_FORMATS[statistic.requested].base] if statistic.width else None
        return 32 if base and _SIZE_QUERIES[pname] in base.components else 0
    values = {gl.GL_HISTOGRAM_WIDTH: statistic.width, gl.GL_HISTOGRAM_FORMAT: statistic.requested}
    if target == gl.GL_HISTOGRAM:
        values[gl.GL_HISTOGRAM_SINK] = statistic.sink
    if pname not in values:
        raise not_accepted("parameter", pname)
    return values[pname]


def _minmax_parameter(target: int, pname: int) -> int:
    check_target(target, gl.GL_MINMAX)
    if pname not in (gl.GL_MINMAX_FORMAT, gl.GL_MINMAX_SINK):
        raise not_accepted("parameter", pname)
    statistic = current().state.statistics[target]
    return statistic.requested if pname == gl.GL_MINMAX_FORMAT else statistic.sink


@immediate(_HISTOGRAM)
def glGetHistogramParameteriv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_histogram_parameter(target, pname), np.int32, params)


@immediate(_HISTOGRAM)
def glGetHistogramParameterfv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_histogram_parameter(target, pname), np.float32, params)


@immediate(_HISTOGRAM)
def glGetMinmaxParameteriv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_minmax_parameter(target, pname), np.int32, params)


@immediate(_HISTOGRAM)
def glGetMinmaxParameterfv(target: int, pname: int, params: Any = None) -> Any:
    return returned(_minmax_parameter(target, pname), np.float32, params)


glHistogramEXT = alias(glHistogram, "glHistogramEXT")
glMinmaxEXT = alias(glMinmax, "glMinmaxEXT")
glResetHistogramEXT = alias(glResetHistogram, "glResetHistogramEXT")
glResetMinmaxEXT = alias(glResetMinmax, "glResetMinmaxEXT")
glGetHistogramEXT = alias(glGetHistogram, "glGetHistogramEXT")
glGetMinmaxEXT = alias(glGetMinmax, "glGetMinmaxEXT")
glGetHistogramParameterivEXT = alias(glGetHistogramParameteriv, "glGetHistogramParameterivEXT")
glGetHistogramParameterfvEXT = alias(glGetHistogramParameterfv, "glGetHistogramParameterfvEXT")
glGetMinmaxParameterivEXT = alias(glGetMinmaxParameteriv, "glGetMinmaxParameterivEXT")
glGetMinmaxParameterfvEXT = alias(glGetMinmaxParameterfv, "glGetMinmaxParameterfvEXT")

# fmt: off
__all__ = [
    "glGetHistogram", "glGetHistogramEXT", "glGetHistogramParameterfv",
    "glGetHistogramParameterfvEXT", "glGetHistogramParameteriv", "glGetHistogramParameterivEXT",
    "glGetMinmax", "glGetMinmaxEXT", "glGetMinmaxParameterfv", "glGetMinmaxParameterfvEXT",
    "glGetMinmaxParameteriv", "glGetMinmaxParameterivEXT", "glHistogram", "glHistogramEXT",
    "glMinmax", "glMinmaxEXT", "glResetHistogram", "glResetHistogramEXT", "glResetMinmax",
    "glResetMinmaxEXT",
]
# fmt: on
