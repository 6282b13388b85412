import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import perigame
from perigame import _jit
from perigame._jit import digest as hashing
from perigame._jit import disk

PROGRAM = """
from perigame._jit.events import on_first_compile
on_first_compile(lambda: print("compiling", end=" "))
from perigame.caller import answer
print(answer())
"""
KERNEL = "from perigame._jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


@pytest.fixture
def package(tmp_path):
    """A copy of the package, with a kernel that calls one in another file."""
    copy = tmp_path / "perigame"
    shutil.copytree(Path(perigame.__file__).parent, copy)
    (copy / "caller.py").write_text(KERNEL.format("from perigame.callee import n", "answer", "n()"))
    (copy / "callee.py").write_text(KERNEL.format("", "n", 1))
    return copy


def run(package, cache, before=""):
    env = os.environ | {"PYTHONPATH": str(package.parent), "PERIGAME_CACHE_DIR": str(cache)}
    return subprocess.check_output(
        [sys.executable, "-B", "-c", before + PROGRAM], env=env, text=True
    ).strip()


def test_the_cache_is_used_but_never_when_stale_or_damaged(package, tmp_path):
    cache = tmp_path / "cache"
    assert run(package, cache) == "compiling 1"
    assert run(package, cache) == "1"
    (package / "callee.py").write_text(KERNEL.format("", "n", 2))
    assert run(package, cache) == "compiling 2"
    for file in cache.iterdir():
        file.write_bytes(file.read_bytes()[:-1] + b"?")
    assert run(package, cache) == "compiling 2"


def test_kernels_run_where_no_cache_can_be_written(package):
    assert run(package, package / "callee.py" / "not a folder") == "compiling 1"


@pytest.fixture
def digest(tmp_path, monkeypatch):
    """``digest(files)`` writes them into a made-up package, and hashes its ``play/caller.py``."""
    monkeypatch.setattr(hashing, "_PACKAGE", tmp_path)

    def forget():
        for function in (hashing.source_digest, hashing._shapes, hashing._read, hashing._files_of):
            function.cache_clear()

    def hashed(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        forget()
        return hashing.source_digest(tmp_path / "play/caller.py")

    yield hashed
    forget()


@pytest.mark.parametrize(
    "statement",
    [
        "from perigame.bounds.callee import n",
        "from perigame.bounds import callee",
        "from perigame.bounds import (\n    other,  # (not this one)\n    callee as c,\n)",
        "from perigame.door import n",
        "from perigame import door",
        "from perigame import n",
        "import perigame.bounds.callee",
        "import math, perigame.bounds.callee as c",
        "try:\n    from perigame.bounds.callee import n\nexcept ImportError:\n    pass",
        "def late():\n    from perigame.bounds.callee import n",
        "from ..bounds.callee import n",
        "from . import neighbour",
    ],
)
def test_a_callee_is_hashed_however_it_is_imported(digest, statement):
    forward = "from perigame.bounds.callee import n\n"
    files = dict.fromkeys(("__init__.py", "door/__init__.py", "play/neighbour.py"), forward)
    first = digest(files | {"play/caller.py": statement, "bounds/callee.py": "n = 1"})
    assert digest({"bounds/unrelated.py": "n = 2"}) == first
    assert digest({"bounds/callee.py": "n = 2"}) != first


def test_every_shape_is_hashed_but_no_figure(digest):
    first = digest(
        {
            "play/caller.py": "from perigame._display import Displayed",
            "_display.py": "from perigame.viz.notebook import mimebundle",
            "viz/notebook.py": "n = 1",
            "geometry/fence/ways.py": "n = 1",
        }
    )
    assert digest({"viz/notebook.py": "n = 2"}) == first
    assert digest({"geometry/fence/ways.py": "n = 2"}) != first


# Each imitates a release of Numba that has changed a private part. Numba's own code keeps working.
SABOTAGE = """
import builtins
from numba.core import caching, compiler, dispatcher

def fail(*arguments, **options):
    raise RuntimeError("changed")

def moved(name, scope=None, *rest, real=builtins.__import__, **options):
    if name.startswith("numba.core") and (scope or {}).get("__name__", "").startswith("perigame"):
        raise ImportError(name)
    return real(name, scope, *rest, **options)

def more_is_asked(self, signature, real=dispatcher.Dispatcher.compile):
    self._cache.prepare()
    self._cache.load_overload(signature, self.targetctx, "more", than="before")
    self._cache.save_overload(signature)
    return real(self, signature)

class Renamed:
    def __get__(self, *_):
        return caching.NullCache()

    def __set__(self, _, cache):
        if not isinstance(cache, caching.NullCache):
            raise AttributeError("_cache")

def unhooked(self, name, value):
    if name == "_compile_for_args":
        raise AttributeError(name)
    object.__setattr__(self, name, value)
"""


@pytest.mark.parametrize(
    ("change", "output"),
    [
        ("builtins.__import__ = moved", "1"),
        ("compiler.CompileResult._rebuild = compiler.CompileResult._reduce = fail", "compiling 1"),
        ("compiler.CompileResult._rebuild = lambda *_: 'something else'", "compiling 1"),
        ("dispatcher.Dispatcher._cache = Renamed()", "compiling 1"),
        ("dispatcher.Dispatcher.__setattr__ = unhooked", "1"),
        (
            "caching.NullCache.prepare = lambda _: None\n"
            "dispatcher.Dispatcher.compile = more_is_asked",
            "1",
        ),
    ],
)
def test_kernels_run_when_numba_changes_its_private_parts(package, change, output, shared_cache):
    if not any(shared_cache.iterdir()):
        assert run(package, shared_cache) == "compiling 1"
    assert run(package, shared_cache, SABOTAGE + change) == output


@pytest.fixture(scope="module")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


def test_a_changed_call_template_gets_its_arguments_as_they_came():
    template = _jit._without_literals(lambda *arguments, **options: (arguments, options))
    assert template(1, 2, 3, new=4) == ((1, 2, 3), {"new": 4})


def test_constants_share_one_compiled_copy_of_a_callee(tmp_path, monkeypatch):
    """The guards are silent, so this is what tells us that Numba has changed here."""
    monkeypatch.setenv("PERIGAME_CACHE_DIR", str(tmp_path))
    add = _jit.kernel(lambda number, pair: number + pair[0])
    twice = _jit.kernel(lambda: add(1, (2, 3)) + add(4, (5, 6)))
    assert twice() == 12
    assert len(add.signatures) == 1


def test_the_kernels_unused_the_longest_are_deleted_and_nothing_else(tmp_path):
    ours = [f"perigame.bounds.tree.maximum-{n:024x}" for n in range(4)]
    names = [".0123456789ab.part.bounds.tree.maximum-" + "f" * 24, *ours]
    for age, name in enumerate(["notes.txt", "perigame.json", *names]):
        (tmp_path / name).write_bytes(b"0123456789")
        os.utime(tmp_path / name, (age, age))
    disk.prune(tmp_path, max_bytes=25)
    assert {file.name for file in tmp_path.iterdir()} == {"notes.txt", "perigame.json", *ours[2:]}


def test_compiling_prunes_the_cache_and_loading_keeps_a_kernel_young(package, tmp_path):
    cache = tmp_path / "cache"
    run(package, cache)
    (used,) = cache.glob("perigame.caller.*")
    stale = cache / f"perigame.gone-{0:024x}"
    with stale.open("wb") as file:
        file.truncate(disk.MAX_BYTES)  # It takes no room on the disk.
    os.utime(used, (1, 1))
    os.utime(stale, (2, 2))
    assert run(package, cache) == "1"
    assert run(package, cache, "import numba; numba.config.BOUNDSCHECK = 1") == "compiling 1"
    assert used.exists() and not stale.exists()
