"""List the public surface, one promise a line: ``python -m tests.surface``."""

import dataclasses
import inspect
from importlib import import_module

import gymnasium
import typer

from perigame.cli import app
from perigame.envs.expert_files import ARRAYS
from perigame.envs.settings import Settings
from perigame.envs.starts import Starts
from perigame.envs.vector import VectorTeamEnv
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.web.app import create_app

MODULES = ("perigame", "perigame.paper", "perigame.viz", "perigame.envs")
# Classes that users receive but do not import. Their attributes are promised; their homes are not.
RESULTS = (
    "bounds.batch.Bounds",
    "bounds.solution.LocalGame",
    "bounds.pairing.Pincer",
    "control.orders.Change",
    "control.orders.Orders",
    "envs.evaluation.Evaluation",
    "files.outlines.site.Site",
    "geometry.fence.records.Bridge",
    "geometry.fence.records.Shortcut",
    "paper.algorithms.Matching",
    "paper.comparison.Comparison",
    "paper.scores.ScoreTables",
    "paper.scores.Subteams",
    "paper.strategies.Strategy",
    "play.callables.State",
    "play.record.Event",
    "studies.montecarlo.study.Study",
    "planning.plan.Plan",
    "planning.audit.Audit",
    "planning.audit.WeakSpot",
    "play.sectors.defense.Sector",
    "play.sectors.defense.SectorDefense",
    "play.sectors.watch.Sensor",
)
NOT_BUILT_BY_USERS = ("Game", "InputError", "Solution")


def _arguments(name, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name == "self" or argument.kind is argument.VAR_KEYWORD:
            continue
        yield f"{name}({argument.name}=)"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{name}({argument.name} at {position})"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name} is optional)"


def _attributes(kind):
    names = {name for name in dir(kind) if not hasattr((), name) and not hasattr(ValueError, name)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    if hasattr(kind, "_fields"):  # Users unpack a named tuple, so its order is promised too.
        yield f"{kind.__name__} unpacks as {', '.join(kind._fields)}"
    for name in names:
        if not name.startswith("_"):
            yield f"{kind.__name__}.{name}"
            if inspect.isfunction(method := getattr(kind, name, None)):
                yield from _arguments(f"{kind.__name__}.{name}", method)


def _python():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}"
            if name not in NOT_BUILT_BY_USERS:
                yield from _arguments(f"{module.__name__}.{name}", thing)
            if inspect.isclass(thing):
                yield from _attributes(thing)
    for path in RESULTS:
        module, name = f"perigame.{path}".rsplit(".", 1)
        yield from _attributes(getattr(import_module(module), name))
    yield from (f"defense {name}" for name in DEFENSES)
    yield from (f"attack {name}" for name in ATTACKS)


def _environments():
    for start, takers in (("environment", (Settings, Starts)), ("make_vec", (VectorTeamEnv,))):
        for taker in takers:
            for option in inspect.signature(taker).parameters.values():
                if option.kind is not option.VAR_KEYWORD:
                    yield f"{start} option {option.name}"
    for name, spec in gymnasium.registry.items():
        if str(spec.entry_point).startswith("perigame."):
            yield f"environment {name}"
    yield from (f"expert data key {key}" for key in (*ARRAYS, "options"))


def _commands():
    root = typer.main.get_command(app)
    for name, command in [("", root), *root.commands.items()]:
        start = f"$ perigame {name}".strip()
        yield start
        for parameter in command.params:
            yield from (f"{start} {flag}" for flag in parameter.opts if flag.startswith("-"))


def _routes():
    for route in create_app().routes:
        yield from (f"{method} {route.path}" for method in route.methods)


def surface():
    return sorted({*_python(), *_environments(), *_commands(), *_routes()})


if __name__ == "__main__":
    print("\n".join(surface()))
