"""A disk cache of compiled kernels that cannot go stale, and does not grow for ever.

Numba's own cache watches only the file of the function that it caches, fails where no folder is
writable, and numbers its files through an index on which parallel processes race. Ours names each
file by a hash of everything that went into it, so it needs no index, and a file's time says only
when it was last used.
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
from typing import Any

import numba
import numpy as np

from perigame._atomic import replacing
from perigame._jit.digest import source_digest

MAX_BYTES = 500_000_000  # Room for every kernel of several versions or processors.
# A kernel's file, or the scratch file that a killed process left in its place.
_OUR_NAME = re.compile(r"(perigame|\.[0-9a-f]{12}\.part)\..+-[0-9a-f]{24}")


def cache_folder() -> Path:
    """Where compiled kernels are kept. It need not exist, or be writable."""
    if chosen := os.environ.get("PERIGAME_CACHE_DIR"):
        return Path(chosen)
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if base := os.environ.get(variable):
            return Path(base) / "perigame"
    return Path.home() / ".cache" / "perigame"


def kept_files(folder: Path) -> list[tuple[Path, int]]:
    """Our files in `folder`, each with its size in bytes, the last used first."""
    found = []
    for file in folder.iterdir():
        if _OUR_NAME.fullmatch(file.name):
            with suppress(OSError):  # Another process may be pruning too.
                status = file.stat()
                found.append((status.st_mtime, file, status.st_size))
    return [(file, size) for _, file, size in sorted(found, reverse=True)]


def prune(folder: Path, max_bytes: int = MAX_BYTES) -> None:
    """Delete the kernels that have gone unused the longest, until `max_bytes` are left."""
    total = 0
    for file, size in kept_files(folder):
        total += size
        if total > max_bytes:
            with suppress(OSError):
                file.unlink()


_prune_once = cache(prune)


class DiskCache:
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

    def holds(self, signature: object, context: Any) -> bool:
        """Whether there is a file for the kernel with these types of argument."""
        return os.path.isfile(self._path(signature, context.codegen()))  # noqa: PTH113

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
        path = self._path(signature, context.codegen())
        stored = path.read_bytes()
        checksum, payload = stored[:32], stored[32:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        with suppress(OSError):
            os.utime(path)
        result = CompileResult._rebuild(context, *pickle.loads(payload))
        return result if isinstance(result, CompileResult) else None

    def _save(self, signature: object, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals:  # Addresses that hold only in this process.
            return
        with replacing(self._path(signature, result.codegen)) as scratch:
            payload = dumps(result._reduce())
            scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
        _prune_once(cache_folder())

    def _path(self, signature: object, codegen: Any) -> Path:
        versions = sys.version, numba.__version__, np.__version__
        tools = versions, repr(numba.config.OPT), numba.config.BOUNDSCHECK
        key = repr((self._source, str(signature), tools, codegen.magic_tuple()))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"
