"""Decorators for the named steps of a kernel, which keep the time to compile it down.

A helper that is called from several places is best made a `kernel`, which is compiled only once.
"""

from typing import cast

import numba
from numba.extending import register_jitable

from perigame._jit import OPTIONS, Function


def step(function: Function) -> Function:
    """Mark a function that only kernels call. From Python it runs uncompiled.

    A `kernel` also gets an entry point from Python and a file in the cache, which take about as
    long to make as a small function does. A step gets neither, and no call is left of it.
    """
    return cast(Function, register_jitable(forceinline=True, **OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Mark a step that calls large kernels, and is itself called from one place.

    It is compiled as part of its caller. Otherwise each level of nesting optimises all that lies
    below it again.
    """
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))
