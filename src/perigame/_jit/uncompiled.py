"""Running a kernel as Python, for a limited time, and undoing it if it does not finish.

What runs is the kernel's *plain copy*: the same code, with other global names. In it, each function
of this package stands for its own plain copy, which spares a visit to Numba at every call, and
`range` also watches the clock, since every long computation passes through it often.
"""

import threading
import time
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

RANGES_PER_GLANCE = 200  # Reading the clock takes as long as several loops take to start.


class Unfinished(Exception):
    """The call has been undone, and is left to compiled code."""


class _Attempt(threading.local):
    deadline: float | None = None  # In this thread's processor time. None between attempts.
    ranges = 0


_attempt = _Attempt()
_copies: dict[FunctionType, FunctionType] = {}
_copying = threading.RLock()


def attempt(function: FunctionType, arguments: tuple[Any, ...], seconds: float) -> Any:
    """What the compiled `function` would return, or `Unfinished` with the arguments unchanged."""
    saved = [(array, array.copy()) for array in arrays_in(arguments) if array.flags.writeable]
    _attempt.deadline = time.thread_time() + seconds
    try:
        # Compiled code widens small integers where NumPy lets them overflow.
        with np.errstate(all="ignore", over="raise"):
            return _as_numba_returns(plain_copy(function)(*arguments))
    except Exception as cause:
        # Time is up, or Python refuses what compiled code carries on with, such as 1.0 / 0.0.
        for array, before in saved:
            array[...] = before
        raise Unfinished from cause
    finally:
        _attempt.deadline = None


def under_way() -> bool:
    """Whether this thread is inside an `attempt`."""
    return _attempt.deadline is not None


def arrays_in(value: object) -> Iterator[NDArray[Any]]:
    """Every array in `value`, through tuples at any depth. A record counts as one."""
    if isinstance(value, tuple):
        for item in value:
            yield from arrays_in(item)
    elif isinstance(value, np.ndarray | np.void):
        yield np.asarray(value)


def plain_copy(function: FunctionType) -> FunctionType:
    """`function`, calling the plain copies of all that it calls, and watching the clock."""
    with _copying:
        if function not in _copies:
            scope: dict[str, Any] = {"range": _watchful_range}
            code, defaults, cells = function.__code__, function.__defaults__, function.__closure__
            # Listed before its scope is filled, since functions may call each other in a circle.
            _copies[function] = copy = FunctionType(code, scope, None, defaults, cells)
            copy.__kwdefaults__ = function.__kwdefaults__
            try:
                for name in _names_in(code) & function.__globals__.keys():
                    scope[name] = _plain(function.__globals__[name])
            except BaseException:  # Ctrl-C must not leave half a copy for the next call.
                _copies.clear()
                raise
        return _copies[function]


def _names_in(code: CodeType) -> set[str]:
    inner = [_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*inner)


def _plain(value: object) -> object:
    function = getattr(value, "py_func", value)
    if isinstance(function, FunctionType) and function.__module__.startswith("perigame."):
        return plain_copy(function)
    return value


def _watchful_range(*limits: int) -> range:
    _attempt.ranges += 1
    if _attempt.ranges >= RANGES_PER_GLANCE:
        _attempt.ranges = 0
        if _attempt.deadline is not None and time.thread_time() > _attempt.deadline:
            raise TimeoutError
    return range(*limits)


def _as_numba_returns(value: Any) -> Any:
    """`value` with Python's numbers in place of NumPy's, which print and divide differently."""
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if isinstance(value, tuple | list):
        build: Callable[..., Any] = getattr(value, "_make", type(value))
        return build(map(_as_numba_returns, value))
    return value
