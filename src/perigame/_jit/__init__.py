"""Kernels: functions that Numba compiles, once the work is large enough to repay it.

A call for which no compiled code is in memory goes to `first_call`. That loads it from `disk`, or
runs the function `uncompiled` for as long as the `budget` lasts, or else has it compiled.

This takes private parts of Numba, which any release may change. Only this package touches them, and
it imports and calls each under a guard: if one fails, kernels are compiled as Numba alone would.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from perigame._jit.disk import DiskCache
from perigame._jit.first_call import FirstCall

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: comparisons decide who wins.
OPTIONS = {"nogil": True, "error_model": "numpy"}
with suppress(Exception):
    from numba.core.cpu import CPUTargetOptions

    # It saves compiling an entry that we never call. An unknown option would fail every kernel.
    if hasattr(CPUTargetOptions, "no_cfunc_wrapper"):
        OPTIONS["no_cfunc_wrapper"] = True


def kernel(function: Function) -> Function:
    """Mark a function for Numba. It must give the same results, to the bit, when uncompiled."""
    dispatcher = numba.njit(**OPTIONS)(function)
    if dispatcher is not function:  # It is the function itself under NUMBA_DISABLE_JIT.
        with suppress(Exception):
            dispatcher._cache = DiskCache(function, dispatcher._cache)
        with suppress(Exception):
            dispatcher.get_call_template = _without_literals(dispatcher.get_call_template)
        with suppress(Exception):
            dispatcher._compile_for_args = FirstCall(dispatcher)
    return cast(Function, dispatcher)


def step(function: Function) -> Function:
    """Mark a function that only kernels call. From Python it runs uncompiled.

    A `kernel` also gets an entry point from Python and a file in the cache, which take about as
    long to make as a small function does. A step gets neither, and no call is left of it. A helper
    that is called from several places is best made a `kernel`, which is compiled only once.
    """
    return cast(Function, register_jitable(forceinline=True, **OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Mark a step that calls large kernels, and is itself called from one place.

    It is compiled as part of its caller. Otherwise each level of nesting optimises all that lies
    below it again.
    """
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))


def _without_literals(get_call_template: Callable[..., Any]) -> Callable[..., Any]:
    """Otherwise each constant that one kernel passes to another compiles a copy of its own."""

    def get_plain_template(*arguments: Any, **options: Any) -> Any:
        with suppress(Exception):
            kinds, keywords = arguments
            arguments = tuple(map(_plain, kinds)), keywords
        return get_call_template(*arguments, **options)

    return get_plain_template


def _plain(kind: Any) -> Any:
    from numba.core.types import BaseTuple, Tuple, UniTuple, unliteral

    if type(kind) in (Tuple, UniTuple):
        return BaseTuple.from_types([_plain(item) for item in kind])
    return unliteral(kind)
