"""Importing a named policy: the one loader of every command and of studies."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module, invalidate_caches
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perigame.errors import InputError, suggest
from perigame.files.policies.names import PolicyName
from perigame.files.policies.sources import STAND_IN, Sources, find_sources, modules_named
from perigame.files.text import located
from perigame.play.blame import blamed
from perigame.play.callables import Policy, Reported, State
from perigame.play.shielding import Shield


def defense_named(text: str, shield: bool = False) -> str | Policy | Shield:
    """What `simulate` takes for a built-in or a user's defence, behind the `shield` if asked."""
    name = PolicyName.parse(text)
    policy = find_policy(name.inner) if name.is_code else name.inner
    return in_shield(policy) if shield or name.shielded else policy


def attack_named(text: str) -> str | Policy:
    """What `simulate` takes for a built-in or a user's attack."""
    name = PolicyName.parse(text)
    policy = find_policy(text) if name.is_code else str(name)
    if name.shielded or isinstance(policy, Shield):
        raise InputError(f"attack: {name} is a shield, and a shield guards defenders")
    return policy


def find_policy(text: str) -> Policy | Shield:
    """The user's policy that `text` names, looked for from the current folder."""
    name = PolicyName.parse(text)
    policy = Imported(name, find_sources(name.split()[0], Path())).policy
    return in_shield(policy) if name.shielded else policy


def in_shield(policy: str | Policy | Shield) -> Shield:
    """`policy` behind one shield."""
    return policy if isinstance(policy, Shield) else Shield(policy)


class Imported:
    """A fresh import of a policy. What its code raises, now or in a game, becomes one message.

    The user's modules are in `sys.modules`, and their folder on `sys.path`, only while their code
    runs. So two policies can each have a ``helpers.py``, and an edit is seen without a restart.
    """

    def __init__(self, name: PolicyName, sources: Sources) -> None:
        self.files = dict(sources.files)
        self.modules: dict[str, ModuleType] = {}
        self._folder = sources.folder
        source, function = name.split()
        invalidate_caches()
        # A policy that draws its weights at random is the same one every time.
        with blamed(f"{source}: cannot be imported", self._folder), seeded(0), self._entered():
            self.module = self._import(sources.module)
        with located(source):
            found = _attribute(self.module, function)
        inner: Any = found.policy if isinstance(found, Shield) else found
        if callable(inner):
            self._function: Policy = inner
            inner = Reported(self._play, name.inner, self._folder)
        elif not isinstance(found, Shield):
            raise InputError(
                f"{name.inner}: expected a function of the state or a pg.Shield, "
                f"got {type(found).__name__}"
            )
        self.policy: Policy | Shield = Shield(inner) if isinstance(found, Shield) else inner

    def _play(self, state: State) -> ArrayLike:
        with self._entered():
            return self._function(state)

    def _import(self, module: str) -> ModuleType:
        before = set(sys.modules)
        try:
            if module == STAND_IN:
                return _run_file(self._folder / self.files[module])
            return import_module(module)
        finally:
            # No import statement shows the modules that a pickle or `import_module` asks for.
            for name in set(sys.modules) - before:
                self.files |= modules_named(name, self._folder)

    @contextmanager
    def _entered(self) -> Iterator[None]:
        others = self._take_modules()
        sys.modules.update(self.modules)
        sys.path.insert(0, str(self._folder))
        # Cached bytecode is trusted by a file's size and time, which a quick edit can keep.
        as_it_was, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            yield
        finally:
            sys.dont_write_bytecode = as_it_was
            with suppress(ValueError):
                sys.path.remove(str(self._folder))
            self.modules = self._take_modules()
            sys.modules.update(others)

    def _take_modules(self) -> dict[str, ModuleType]:
        names = set()
        for name in self.files:
            while name:  # Its packages too, since one with no __init__.py has no file.
                names.add(name)
                name = name.rpartition(".")[0]
        return {name: sys.modules.pop(name) for name in sorted(names) if name in sys.modules}


def _run_file(file: Path) -> ModuleType:
    spec = spec_from_file_location(STAND_IN, file, loader=SourceFileLoader(STAND_IN, str(file)))
    assert spec is not None and spec.loader is not None
    sys.modules[STAND_IN] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _attribute(module: ModuleType, dotted: str) -> Any:
    found: Any = module
    for name in dotted.split("."):
        if not hasattr(found, name):
            members = {key: getattr(found, key, None) for key in dir(found) if key[:1] != "_"}
            choices = [k for k, one in members.items() if callable(one) or isinstance(one, Shield)]
            hint = suggest(name, choices) if choices else "it defines no function"
            raise InputError(f"has no {dotted!r}; {hint}")
        found = getattr(found, name)
    return found


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the shared generators of Python, NumPy and PyTorch, and afterwards put them back."""
    torch = sys.modules.get("torch")
    python_state, numpy_state = random.getstate(), np.random.get_state()  # noqa: NPY002
    torch_state = torch.get_rng_state() if torch else None
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
    if torch:
        torch.manual_seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)  # noqa: NPY002
        if torch:
            torch.set_rng_state(torch_state)
