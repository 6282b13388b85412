"""Turning users' numbers into arrays, with messages that name the place and the cause."""

import math
import numbers
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from perigame.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Squares and ratios of numbers in this range neither overflow nor vanish.
LARGEST = 1e100


def place(name: str, mask: Bools, first_row: int = 0) -> str:
    """`name` with the index of the first true entry of `mask`, as in ``intruders[3]``."""
    index = np.argwhere(mask)[0]
    index[:1] += first_row
    return name + "".join(f"[{i}]" for i in index)


def as_floats(value: object, name: str, copy: bool = True) -> Floats:
    """`value` as an array of floats, which may hold NaN."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iuf" or (
            array.dtype.kind == "O" and all(isinstance(x, numbers.Real) for x in array.flat)
        ):
            return np.array(array, dtype=np.float64, order="C", copy=copy or None)
    except (ValueError, TypeError, OverflowError):
        pass
    raise InputError(f"{name}: expected numbers in rows of one length, got {reprlib.repr(value)}")


def finite(value: object, name: str, copy: bool = True) -> Floats:
    """`value` as an array of finite floats."""
    array = as_floats(value, name, copy)
    if array.size and not -LARGEST <= array.min() <= array.max() <= LARGEST:
        bad = ~(np.abs(array) <= LARGEST)
        first = array[bad].flat[0]
        cause = f"is larger than {LARGEST:g}" if math.isfinite(first) else "is not a finite number"
        raise InputError(f"{place(name, bad)}: {first} {cause}")
    return array


def points(value: object, name: str) -> Floats:
    """`value` as a new array of shape ``(n, 2)``."""
    array = finite(value, name)
    if array.shape == (0,):
        return array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{name}: expected a list of [x, y] points, got shape {array.shape}")
    return array


def number(value: object, name: str) -> float:
    """`value` as one finite float."""
    array = finite(value, name)
    if array.ndim:
        raise InputError(f"{name}: expected one number, got shape {array.shape}")
    return float(array)


def positive(value: object, name: str) -> float:
    """`value` as one float above zero."""
    result = number(value, name)
    if result < 1 / LARGEST:
        raise InputError(f"{name}: must be positive (at least {1 / LARGEST:g}), got {result:g}")
    return result


def non_negative(value: object, name: str) -> float:
    """`value` as one float that is zero or more."""
    result = number(value, name)
    if result < 0:
        raise InputError(f"{name}: must be zero or more, got {result:g}")
    return result


def whole(value: object, name: str, least: int = 0) -> int:
    """`value` as an integer that is at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name}: expected a whole number, {least} or more, got {value!r}")
    return int(value)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """`array`, made read-only."""
    array.setflags(write=False)
    return array
