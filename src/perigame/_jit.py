"""Compiling kernels on first use, with a disk cache that cannot go stale.

Numba's own cache watches only the file of the function that it caches, fails where no folder is
writable, and numbers its files through an index on which parallel processes race. Ours names each
file by a hash of everything that went into it, so it needs neither timestamps nor an index.

That takes private parts of Numba, which any release may change. Only this module touches them, and
it imports and calls each under a guard: if one fails, kernels are compiled as Numba alone would.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from perigame._atomic import replacing

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: comparisons decide who wins.
OPTIONS = {"nogil": True, "error_model": "numpy"}
with suppress(Exception):
    from numba.core.cpu import CPUTargetOptions

    # It saves compiling an entry that we never call. An unknown option would fail every kernel.
    if hasattr(CPUTargetOptions, "no_cfunc_wrapper"):
        OPTIONS["no_cfunc_wrapper"] = True

_PACKAGE = Path(__file__).parent
# An import statement at any depth: what follows `from`, if anything, and what follows `import`.
# Parsing the files would slow every start. Ruff forbids the spellings that this cannot see: a
# statement that does not begin its line, and `import_module`.
_IMPORT = re.compile(r"\n *(?:from ([\w.]+) )?import (\((?:#.*|[^)#])*\)|.*)")


def kernel(function: Function) -> Function:
    """Compile `function` with Numba when it is first called, and keep the result on disk."""
    dispatcher = numba.njit(**OPTIONS)(function)
    if dispatcher is not function:  # It is the function itself under NUMBA_DISABLE_JIT.
        with suppress(Exception):
            dispatcher._cache = _DiskCache(function, dispatcher._cache)
        with suppress(Exception):
            dispatcher.get_call_template = _without_literals(dispatcher.get_call_template)
    return cast(Function, dispatcher)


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


def watch_compiler(started: Callable[[], object], ended: Callable[[], object]) -> None:
    """Call these round each compilation, or never if Numba no longer tells of them."""
    with suppress(Exception):
        from numba.core import event

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, *_: object, **__: object) -> None:
                started()

            def on_end(self, *_: object, **__: object) -> None:
                ended()

        event.register("numba:compile", Listener())


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call `callback` once, if a kernel is not in the cache and has to be compiled."""
    pending = [callback]

    def started() -> None:
        if pending:
            pending.pop()()

    watch_compiler(started, lambda: None)


def cache_folder() -> Path:
    """Where compiled kernels are kept. It need not exist, or be writable."""
    if chosen := os.environ.get("PERIGAME_CACHE_DIR"):
        return Path(chosen)
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if base := os.environ.get(variable):
            return Path(base) / "perigame"
    return Path.home() / ".cache" / "perigame"


@cache
def source_digest(file: Path) -> str:
    """A hash of `file`, of all that it imports from this package, and of every shape.

    Shapes count because a kernel reaches one through its type, without importing it.
    """
    # Whatever a file of `hashes` imports is in `hashes` or `waiting`.
    hashes = {}
    waiting = [file, *_shapes()]
    while waiting:
        path = waiting.pop()
        if path not in hashes:
            hashes[path], imported = _read(path)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(hashes.values()))).hexdigest()


@cache
def _shapes() -> list[Path]:
    return list((_PACKAGE / "geometry").rglob("*.py"))


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A source file's hash, and the files of this package that it imports."""
    source = file.read_bytes()
    imported = []
    if file != _PACKAGE / "_display.py":  # It leads up to the figures, which no kernel calls.
        for module in _imported(source.decode(errors="replace"), file.parent):
            imported += _files_of(module)
    return hashlib.sha256(source).digest(), imported


def _imported(text: str, folder: Path) -> Iterator[Path]:
    """Each module that `text`, a file in `folder`, may import from this package, as a bare path."""
    for origin, listed in _IMPORT.findall("\n" + text):
        if not origin:
            for name in re.findall(r"\bperigame\b([\w.]*)", listed):
                yield _PACKAGE.joinpath(*name.split("."))
            continue
        top, *below = origin.split(".")
        if top == "perigame":
            module = _PACKAGE.joinpath(*below)
        elif not top:
            dots = len(origin) - len(origin.lstrip("."))
            module = [folder, *folder.parents][dots - 1].joinpath(*below)
        else:
            continue
        yield module
        if module.is_dir():  # What is taken from a package may be one of its modules.
            yield from (module / name for name in re.findall(r"\w+", listed))


@cache
def _files_of(module: Path) -> list[Path]:
    return [file for file in (module.with_suffix(".py"), module / "__init__.py") if file.is_file()]


class _DiskCache:
    """One file for each kernel and signature. Any failure only costs a compilation.

    It stands in for `fallback`, the cache that keeps nothing, which answers whatever else Numba
    asks. The methods take any arguments, so that a change in them fails inside the guard.
    """

    def __init__(self, function: Callable[..., Any], fallback: object) -> None:
        self._fallback = fallback
        self._name = f"{function.__module__}.{function.__qualname__}"
        # Hashed at import, so that an edit made while we run is not taken for the running code.
        self._source = source_digest(Path(function.__code__.co_filename))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._fallback, name)

    def load_overload(self, *arguments: Any, **options: Any) -> object:
        with suppress(Exception):
            return self._load(*arguments, **options)
        return None

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        with suppress(Exception):
            self._save(*arguments, **options)

    def _load(self, signature: object, context: Any) -> object:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        rtsys.initialize(context)  # Numba's own cache also loads its compiler: half a second.
        stored = self._path(signature, context.codegen()).read_bytes()
        checksum, payload = stored[:32], stored[32:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        result = CompileResult._rebuild(context, *pickle.loads(payload))
        return result if isinstance(result, CompileResult) else None

    def _save(self, signature: object, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals:  # Addresses that hold only in this process.
            return
        with replacing(self._path(signature, result.codegen)) as scratch:
            payload = dumps(result._reduce())
            scratch.write_bytes(hashlib.sha256(payload).digest() + payload)

    def _path(self, signature: object, codegen: Any) -> Path:
        versions = sys.version, numba.__version__, np.__version__
        tools = versions, repr(numba.config.OPT), numba.config.BOUNDSCHECK
        key = repr((self._source, str(signature), tools, codegen.magic_tuple()))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"
