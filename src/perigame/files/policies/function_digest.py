"""A hash of a callable: its code, and every value and function of the user's that it leads to.

A pickle would not serve. It holds line numbers, the name of a notebook's cell and addresses in
memory, and its sets come in a new order in every process.
"""

import copyreg
import dis
import hashlib
import os
import random
import sys
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from perigame.play.blame import is_library

_ATOMS = (type(None), bool, int, float, complex, str, type(...))
# Where a stream of random numbers has got to is no part of the code.
_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)
_NO_OPERATIONS = ("NOP", "EXTENDED_ARG")  # They come and go with the layout and with docstrings.


def function_digest(policy: object) -> str:
    """The same for the same `policy` in any process, with one minor version of Python."""
    return _Hasher().digest(policy).hex()


def is_users(module: object) -> bool:
    """Whether `module` is the running script or a Python file that is not an installed one."""
    if not isinstance(module, ModuleType):
        return False
    names = object.__getattribute__(module, "__dict__")  # A lazy module would load on `getattr`.
    file = str(names.get("__file__"))
    is_source = file.endswith(".py") and os.path.isabs(file)  # noqa: PTH117 (Path is slow)
    return names.get("__name__") == "__main__" or (is_source and not is_library(file))


class _Hasher:
    def __init__(self) -> None:
        # Each object is kept beside its hash, so that no other can take its id.
        self._known: dict[int, tuple[object, bytes]] = {}

    def digest(self, thing: Any) -> bytes:
        if type(thing) in _ATOMS:
            return hashlib.sha256(ascii(thing).encode()).digest()
        if type(thing) in (bytes, bytearray):
            return hashlib.sha256(thing).digest()
        if id(thing) not in self._known:
            self._known[id(thing)] = thing, b"itself"  # For whatever leads back to it.
            pieces = [type(thing).__name__.encode(), *self._pieces(thing)]
            self._known[id(thing)] = thing, hashlib.sha256(b"".join(pieces)).digest()
        return self._known[id(thing)][1]

    def _pieces(self, thing: Any) -> list[bytes]:
        if type(thing) in (list, tuple):
            return [self.digest(item) for item in thing]
        if isinstance(thing, set | frozenset):
            return sorted(map(self.digest, thing))
        if type(thing) is dict:
            keys = sorted(thing, key=self.digest)
            return [self.digest(key) + self.digest(thing[key]) for key in keys]
        return [self.digest(_essence(thing))]


def _essence(thing: Any) -> object:
    """What decides the behaviour of `thing`, in simpler objects."""
    if isinstance(thing, FunctionType):
        return _function(thing)
    if isinstance(thing, CodeType):
        return thing.co_varnames, thing.co_argcount, list(_instructions(thing))
    if isinstance(thing, ModuleType):
        return _members(thing) if is_users(thing) else thing.__name__
    if isinstance(thing, type):
        return thing.__name__ if _is_librarys(thing) else (thing.__bases__, _members(thing))
    if isinstance(thing, CellType):
        with suppress(ValueError):  # It may be empty.
            return thing.cell_contents
    if isinstance(thing, property):
        return thing.fget, thing.fset
    if isinstance(thing, staticmethod | classmethod):
        return thing.__func__
    if isinstance(thing, cached_property):
        return thing.func
    if isinstance(thing, _GENERATORS):
        return None
    if (torch := sys.modules.get("torch")) and isinstance(thing, torch.Tensor):
        return str(thing.dtype), thing.detach().cpu().double().numpy()
    if _is_librarys(type(thing)) and "__wrapped__" in getattr(thing, "__dict__", ()):
        return thing.__wrapped__  # A cache or a compiler round a function.
    return _instance(thing)


def _function(function: FunctionType) -> object:
    held = function.__closure__, function.__defaults__, function.__kwdefaults__
    module = sys.modules.get(function.__globals__.get("__name__", ""))
    if module and vars(module) is function.__globals__ and not is_users(module):
        # A library's function counts by name. One that it made on demand holds the user's values.
        is_made = "<locals>" in function.__code__.co_qualname
        return function.__module__, function.__qualname__, held if is_made else None
    names = _global_names(function.__code__) & function.__globals__.keys()
    used = {name: function.__globals__[name] for name in names - {"__file__", "__name__"}}
    return function.__code__, held, used, vars(function)


def _instructions(code: CodeType) -> Iterator[tuple[str, object]]:
    """Each operation with the value that it works on. A jump's is a place in this sequence."""
    kept = [one for one in dis.get_instructions(code) if one.opname not in _NO_OPERATIONS]
    offsets = [one.offset for one in kept]
    for one in kept:
        if one.opcode in dis.hasjrel:
            yield one.opname, bisect_left(offsets, one.argval)
        elif one.opcode in dis.hasconst and one.arg is not None:
            yield one.opname, code.co_consts[one.arg]  # Python 3.11 leaves some out of `argval`.
        else:
            yield one.opname, one.argval


def _global_names(code: CodeType) -> set[str]:
    loads = (
        one for one in dis.get_instructions(code) if one.opname in ("LOAD_GLOBAL", "LOAD_NAME")
    )
    inner = (_global_names(one) for one in code.co_consts if isinstance(one, CodeType))
    return {one.argval for one in loads}.union(*inner)


def _members(owner: type | ModuleType) -> dict[str, object]:
    """What the user defined there, without Python's own notes such as ``__doc__``."""
    return {
        name: member
        for name, member in vars(owner).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
    }


def _is_librarys(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    return module is not None and not is_users(module)


def _instance(thing: Any) -> object:
    """Its class and the state that a pickle would keep, or its class alone if it has none."""
    kind = type(thing)
    try:
        reduce = copyreg.dispatch_table.get(kind)
        recipe = reduce(thing) if reduce else thing.__reduce_ex__(4)
    except Exception:
        return kind
    if isinstance(recipe, str):
        return recipe
    make, arguments, state, items, pairs = (*recipe, None, None, None)[:5]
    if isinstance(state, dict):  # Whether a cached property has been read yet changes nothing.
        cached = {key for key in state if isinstance(getattr(kind, str(key), 0), cached_property)}
        state = {key: value for key, value in state.items() if key not in cached} or None
    return make, arguments, state, list(items or ()), list(pairs or ())
