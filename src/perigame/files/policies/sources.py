"""Where a named policy's code is: its module, and the modules beside it that it imports.

They are found by reading the source, so none of it runs.
"""

import ast
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from perigame.errors import InputError
from perigame.files.policies.names import is_file
from perigame.files.text import as_path, read_bytes
from perigame.play.blame import is_library

# The module's name for a file such as my-policy.py or random.py, whose own cannot serve.
STAND_IN = "_perigame_policy"


@dataclass(frozen=True)
class Sources:
    module: str  # The one that holds the policy.
    folder: Path  # Where the user's modules are imported from.
    files: dict[str, str]  # Each of those modules, with its file's path from `folder`.


def find_sources(source: str, base: Path) -> Sources:
    """The code of the file or module `source`, which is looked for from the folder `base`.

    An installed module is a library like any other, and has no `files`.
    """
    if is_file(source):
        file = _existing(source, base).resolve()
        is_usable = file.suffix == ".py" and file.stem.isidentifier() and not _is_taken(file.stem)
        module = file.stem if is_usable else STAND_IN
        return Sources(module, file.parent, _with_imports({module: file.name}, file.parent))
    if source == "__main__":
        raise InputError("__main__: cannot be named; pass the function itself, or name its file")
    for folder in _import_folders(source, base):
        if files := modules_named(source, folder):
            return Sources(source, folder, _with_imports(files, folder))
    return Sources(source, base.resolve(), {})


def modules_named(module: str, folder: Path) -> dict[str, str]:
    """The user's file for `module` in `folder`, with its packages' files. Empty if it has none."""
    parts = module.split(".")
    files = {}
    for depth in range(1, len(parts) + 1):
        stem = "/".join(parts[:depth])
        for file in (f"{stem}.py", f"{stem}/__init__.py"):  # A package wins, as in Python.
            if os.path.isfile(folder / file):  # noqa: PTH113 (Path's raises on a long name)
                files[".".join(parts[:depth])] = file
    is_own = module in files and not _is_taken(parts[0])
    return files if is_own and not is_library(str(folder / files[module])) else {}


def parsed(source: bytes) -> ast.Module | None:
    """The syntax of a file, without the part that runs only as a script. None if it is invalid."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return None  # Importing it will say why.
    for node in tree.body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'":
            node.body = [ast.Pass()]
    return tree


def _existing(source: str, base: Path) -> Path:
    for spelling in (source, source.replace("\\", "/")):  # A spec may come from Windows.
        if os.path.isfile(file := base / as_path(spelling)):  # noqa: PTH113 (as above)
            return file
    raise InputError(f"{file}: no such file")


def _import_folders(module: str, base: Path) -> Iterator[Path]:
    yield base.resolve()
    # This finds what is on the path, and editable installs. It imports no top-level module.
    top = module.partition(".")[0]
    if spec := (
        getattr(sys.modules[top], "__spec__", None) if top in sys.modules else find_spec(top)
    ):
        for place in spec.submodule_search_locations or filter(None, [spec.origin]):
            yield Path(place).absolute().parent


def _is_taken(name: str) -> bool:
    """Whether a module of this name would hide one that Python or a library is using."""
    file = getattr(sys.modules.get(name), "__file__", None)
    return name in sys.stdlib_module_names or name == "__main__" or bool(file and is_library(file))


def _with_imports(files: dict[str, str], folder: Path) -> dict[str, str]:
    """`files`, and every module in `folder` that they import, at any depth."""
    found, waiting = dict(files), list(files)
    while waiting:
        for name in _imports(folder, found[waiting.pop()]):
            new = {
                key: file for key, file in modules_named(name, folder).items() if key not in found
            }
            found |= new
            waiting += new
    return found


def _imports(folder: Path, file: str) -> Iterator[str]:
    """The full name of everything that `file` imports, even inside a function."""
    tree, package = parsed(read_bytes(folder / file)), file.split("/")[:-1]
    for node in ast.walk(tree) if tree else ():
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else []
            parent = [*start, node.module] if node.module else start
            yield ".".join(parent)
            # In `from package import name`, the name may be a module too.
            yield from (".".join([*parent, alias.name]) for alias in node.names)
