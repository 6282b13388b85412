"""A hash of all the source that goes into a kernel."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# An import statement at any depth: what follows `from`, if anything, and what follows `import`.
# Parsing the files would slow every start. Ruff forbids the spellings that this cannot see: a
# statement that does not begin its line, and `import_module`.
_IMPORT = re.compile(r"\n *(?:from ([\w.]+) )?import (\((?:#.*|[^)#])*\)|.*)")
# No kernel calls what these import: the figures, and the cache itself.
_DEAD_ENDS = ("_display.py", "_jit/__init__.py")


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


def _dead_ends() -> list[Path]:
    return [_PACKAGE / name for name in _DEAD_ENDS]


@cache
def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A source file's hash, and the files of this package that it imports."""
    source = file.read_bytes()
    imported = []
    if file not in _dead_ends():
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
