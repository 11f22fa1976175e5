"""The many things that Python programs pass where C passes a pointer."""

import ctypes
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

DType = np.dtype[np.generic]
_BYREF: Any = type(ctypes.byref(ctypes.c_int()))
_POINTERS = (ctypes.c_void_p, ctypes.c_char_p, ctypes._Pointer, _BYREF)
# No system maps memory this low, so a smaller address is a buffer offset passed by mistake.
_LOWEST_ADDRESS = 1 << 16
_EMPTY = memoryview(b"")


def _address(pointer: Any) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


def is_null(data: Any) -> bool:
    if isinstance(data, _POINTERS):
        return not _address(data)
    return data is None or (isinstance(data, int) and data == 0)


def buffer_offset(data: Any) -> int:
    if data is None:
        return 0
    if isinstance(data, _POINTERS):
        return _address(data)
    if isinstance(data, int | np.integer):
        return operator.index(data)
    raise TypeError(
        "a pixel buffer is bound, so the pixels must be an offset into it "
        f"(None, an int or a c_void_p), not {type(data).__name__}"
    )


def _pointed_at(pointer: Any, size: int) -> memoryview:
    address = _address(pointer)
    if address < _LOWEST_ADDRESS:
        raise ValueError(f"the pointer {address:#x} is no address, and no pixel buffer is bound")
    if size >= 1 << 47:
        raise ValueError(f"no memory can hold the {size:,} bytes that this call spans")
    return memoryview((ctypes.c_ubyte * size).from_address(address)).cast("B")


def _flat_bytes(array: NDArray[Any]) -> memoryview:
    try:
        return array.data.cast("B")
    except (TypeError, ValueError):  # empty, or of a format that memoryview does not know
        return np.ascontiguousarray(array).reshape(-1).view(np.uint8).data


def _raw(data: Any) -> memoryview:
    if isinstance(data, int | np.integer):
        raise TypeError(f"{data} is an offset, but no pixel buffer is bound")
    try:
        return memoryview(data)
    except TypeError:
        raise TypeError(f"{type(data).__name__} is not a kind of pixel data") from None


def _converted(data: Any, dtype: DType) -> NDArray[Any]:
    """By value, as PyOpenGL converts lists and arrays of another type."""
    if isinstance(data, np.ndarray) and data.dtype.kind not in "buifO":
        raise TypeError(f"an array of {data.dtype} is not a kind of pixel data")
    try:
        with np.errstate(all="ignore"):
            return np.ascontiguousarray(data, dtype)
    except (OverflowError, ValueError) as error:
        raise ValueError(f"the data cannot be converted to {dtype}: {error}") from None


def _check_length(available: int, size: int, verb: str) -> None:
    if available < size:
        raise ValueError(f"this call {verb} {size} bytes, but the data holds {available}")


def readable(data: Any, size: int, dtype: DType | None) -> memoryview:
    """At least `size` bytes. Without a `dtype`, an array's bytes are taken as they are."""
    if isinstance(data, np.ndarray):
        if dtype is None or data.dtype.kind == "V":
            if data.dtype.hasobject:
                raise TypeError("an array of Python objects has no bytes to take")
        elif data.dtype != dtype:
            data = _converted(data, dtype)
        view = _flat_bytes(data)
    elif isinstance(data, list | tuple):
        if dtype is None and not all(isinstance(item, int) for item in numbers(data)):
            raise TypeError("this call takes bytes, so a list must hold integers; pass an array")
        view = _flat_bytes(_converted(data, dtype or np.dtype(np.uint8)))
    elif is_null(data):
        view = _EMPTY
    elif isinstance(data, _POINTERS):
        view = _pointed_at(data, size)
    else:
        view = _raw(data)
        view = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
    _check_length(len(view), size, "reads")
    return view


def byte_length(data: Any) -> int:
    if is_null(data) or isinstance(data, _POINTERS):
        raise TypeError("a pointer has no length, so this call needs its size argument")
    return len(readable(data, 0, None))


@contextmanager
def writable(
    out: Any, size: int, dtype: DType | None, part: Callable[[memoryview], Any] | None = None
) -> Iterator[memoryview]:
    """At least `size` bytes of `out`. An array of bytes is raw memory; others take values.

    `part` gives an array view of the bytes that get written, if they are not the first `size`.
    """
    if isinstance(out, np.ndarray):
        if not out.flags.writeable:
            raise ValueError("the output array is read-only")
        raw = dtype is None or out.dtype.itemsize == 1 or out.dtype.kind == "V"
        if out.dtype.hasobject:
            raise TypeError("an array of Python objects cannot receive pixels")
        direct = np.ascontiguousarray(out) if raw or dtype is None else _converted(out, dtype)
        _check_length(direct.nbytes, size, "writes")
        yield _flat_bytes(direct)
        if not np.may_share_memory(direct, out):
            # The other elements might not survive conversion there and back.
            marks = np.zeros(direct.nbytes, np.uint8)
            (part(marks.data) if part else marks[:size])[...] = 1
            written = marks.reshape(*out.shape, direct.itemsize).any(axis=-1)
            with np.errstate(all="ignore"):
                out[written] = direct.reshape(out.shape)[written]
    elif isinstance(out, _POINTERS):
        yield _pointed_at(out, size)
    else:
        view = _raw(out)
        if view.readonly or not view.c_contiguous:
            raise TypeError(
                f"the output must be writable and contiguous, unlike this {type(out).__name__}"
            )
        _check_length(view.nbytes, size, "writes")
        yield view.cast("B") if view.nbytes else _EMPTY


def integer(name: str, value: Any) -> int:
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    value = getattr(value, "value", value)  # a ctypes scalar
    if isinstance(value, float) and value.is_integer():
        return int(value)
    try:
        return int(operator.index(value))
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None


def real(name: str, value: Any) -> float:
    try:
        (number,) = numbers(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    return number if isinstance(number, int) else float(number)


def numbers(values: Any, count: int | None = None) -> list[Any]:
    """A number, or a sequence or array of them, as a flat list. `count` of them if given."""
    if count == 0 and values is None:
        return []
    if isinstance(values, _BYREF):
        start = _address(values) - ctypes.addressof(values._obj)
        whole = np.ravel(values._obj)
        values = whole[max(start, 0) // whole.itemsize :]
    elif isinstance(values, ctypes._Pointer) and count is not None and values:
        values = values[:count]
    elif isinstance(values, ctypes._SimpleCData):
        values = values.value
    array = np.asarray(values)
    if array.dtype.kind == "O" and all(isinstance(item, int | float) for item in array.flat):
        array = np.array([min(max(item, -1e300), 1e300) for item in array.flat], np.float64)
    if array.dtype.kind not in "buif":
        raise TypeError(f"expected numbers, not {type(values).__name__}")
    flat: list[Any] = array.reshape(-1).tolist()
    if count is not None and len(flat) < count:
        raise ValueError(f"this call reads {count} values, but got {len(flat)}")
    return flat[:count]
