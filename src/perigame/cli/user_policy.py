"""Finding the policy that a user names as ``MODULE:POLICY``."""

import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from perigame.errors import InputError, suggest


def find_policy(name: str) -> Any:
    """The callable or `Shield` that `name` gives. What its code raises becomes one message."""
    from perigame.play.shielding import Shield

    source, _, attribute = name.rpartition(":")
    if not source or not attribute:
        raise InputError(f"{name}: expected MODULE:POLICY, as in my_policy:defend or my.py:defend")
    in_file = source.endswith(".py")
    if in_file and not Path(source).is_file():
        raise InputError(f"{source}: no such file")
    sys.path.insert(0, str(Path(source).resolve().parent if in_file else Path.cwd()))
    with _blamed(f"{source}: cannot be imported"):
        names = runpy.run_path(source) if in_file else vars(import_module(source))
    if attribute not in names:
        choices = [key for key, one in names.items() if callable(one) or isinstance(one, Shield)]
        hint = suggest(attribute, choices) if choices else "it defines no function"
        raise InputError(f"{source}: has no {attribute!r}; {hint}")
    policy = names[attribute]
    if isinstance(policy, Shield):
        return Shield(_reporting(policy.policy, name)) if callable(policy.policy) else policy
    if not callable(policy):
        kind = type(policy).__name__
        raise InputError(f"{name}: expected a function of the state or a pg.Shield, got {kind}")
    return _reporting(policy, name)


def _reporting(policy: Callable[..., Any], name: str) -> Callable[..., Any]:
    def run(state: Any) -> Any:
        with _blamed(f"{name}: failed at time {state.time:.4g} of {state.scenario.name!r}"):
            return policy(state)

    run.__name__ = name
    return run


@contextmanager
def _blamed(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        ours = (str(Path(__file__).parents[1]), str(Path(traceback.__file__).parent / "importlib"))
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if not frame.filename.startswith(("<", *ours))]
        where = f" ({theirs[0].filename}, line {theirs[0].lineno})" if theirs else ""
        raise InputError(f"{what}: {type(error).__name__}: {error}{where}") from error
