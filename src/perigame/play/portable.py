"""Code that is written once, and runs both as Python and inside a kernel.

`simulate` runs the step and the built-in policies as Python, so that a user's function can take
part in any of them. The vector environment compiles the very same source, for speed. Such code
only directs the work: its loops over players belong in kernels, which are fast either way.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from numba import types
from numba.extending import overload_method, register_jitable

from perigame._jit import OPTIONS, Function

Kind = TypeVar("Kind", bound=type)

_METHODS = ("of_game", "begin", "steer", "limit_step", "move", "observe")
_methods: dict[str, dict[type, Callable[..., Any]]] = {}  # By name, then by policy.


def portable(function: Function) -> Function:
    """Leave `function` as it is, and let kernels call it too."""
    return cast(Function, register_jitable(**OPTIONS)(function))


def portable_policy(kind: Kind) -> Kind:
    """Let kernels call the methods of a policy that is a named tuple of arrays."""
    for name in _METHODS:
        if hasattr(kind, name):
            _overload_method(kind, name)
    return kind


def _overload_method(kind: type, name: str) -> None:
    method = getattr(kind, name)
    first = name not in _methods
    _methods.setdefault(name, {})[kind] = method

    # Numba looks up one overload for each name, and takes the arguments from its signature.
    @wraps(method)
    def select(policy: Any, *_: object) -> Callable[..., Any] | None:
        return _methods[name].get(policy.instance_class)

    if first:
        overload_method(types.BaseNamedTuple, name, strict=False, jit_options=OPTIONS)(select)
