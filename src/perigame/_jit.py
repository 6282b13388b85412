"""Compiling kernels on first use, with a disk cache that cannot go stale.

Numba's own cache watches only the file of the function that it caches, fails where no folder is
writable, and numbers its files through an index on which parallel processes race. Ours names each
file by a hash of everything that went into it, so it needs neither timestamps nor an index.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, compiler, event, serialize
from numba.core.runtime import rtsys
from numba.core.types.containers import BaseTuple, Tuple, UniTuple
from numba.core.types.misc import unliteral

from perigame._atomic import replacing

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: comparisons decide who wins.
OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^from perigame((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile `function` with Numba when it is first called, and keep the result on disk."""
    dispatcher = numba.njit(**OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _DiskCache(function)
        # Otherwise each constant that one kernel passes to another compiles a copy of its own.
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: template(tuple(map(_plain, args)), kws)
    return cast(Function, dispatcher)


def _plain(kind: Any) -> Any:
    if type(kind) in (Tuple, UniTuple):
        return BaseTuple.from_types([_plain(item) for item in kind])
    return unliteral(kind)


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call `callback` once, if a kernel is not in the cache and has to be compiled."""
    pending = [callback]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())


def cache_folder() -> Path:
    """Where compiled kernels are kept. It need not exist, or be writable."""
    if chosen := os.environ.get("PERIGAME_CACHE_DIR"):
        return Path(chosen)
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if base := os.environ.get(variable):
            return Path(base) / "perigame"
    return Path.home() / ".cache" / "perigame"


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A source file's hash, and the files of this package that it imports."""
    text = file.read_bytes()
    imported = []
    for module, names in _IMPORT.findall(text):
        base = _PACKAGE.joinpath(*module.decode().split("."))
        imported.append(base.with_suffix(".py"))
        imported += [base / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
    return hashlib.sha256(text).digest(), [path for path in imported if path.is_file()]


@cache
def source_digest(file: Path) -> str:
    """A hash of `file`, of all that it imports from this package, and of every shape."""
    seen = {}
    waiting = [file, *(_PACKAGE / "geometry").rglob("*.py")]
    while waiting:
        path = waiting.pop()
        if path not in seen:
            seen[path], imported = _read(path)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(seen.values()))).hexdigest()


class _DiskCache(caching.NullCache):  # type: ignore[misc]
    """One file for each kernel and signature. Any failure only costs a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        # Hashed at import, so that an edit made while we run is not taken for the running code.
        self._source = None
        with suppress(OSError):
            self._source = source_digest(Path(function.__code__.co_filename))

    def _path(self, signature: object, codegen: Any) -> Path:
        if self._source is None:
            raise FileNotFoundError(f"no source for {self._name}")
        versions = sys.version, numba.__version__, np.__version__
        tools = versions, repr(numba.config.OPT), numba.config.BOUNDSCHECK
        key = repr((self._source, str(signature), tools, codegen.magic_tuple()))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"

    def load_overload(self, signature: object, context: Any) -> object:
        rtsys.initialize(context)  # Numba's own cache also loads its compiler: half a second.
        with suppress(Exception):
            stored = self._path(signature, context.codegen()).read_bytes()
            if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                return compiler.CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        with suppress(Exception), replacing(self._path(signature, result.codegen)) as scratch:
            payload = serialize.dumps(result._reduce())
            scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
