"""Solve and play perimeter-defense games.

Describe a game as a `Scenario`, bound its value with `solve`, and play it with `simulate`. `plan`
sizes a team for a site, and a `Controller` drives robots. The modules `paper`, `viz` and `envs`
hold the paper's results, the figures and the learning environments.

Names are imported on first use, so that ``perigame --help`` never waits for Numba.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from perigame.bounds.batch import solve_batch as solve_batch
    from perigame.bounds.solution import Solution as Solution
    from perigame.bounds.solve import solve as solve
    from perigame.bounds.verify import verify as verify
    from perigame.control.controller import Controller as Controller
    from perigame.control.replay import load_run as load_run
    from perigame.errors import InputError as InputError
    from perigame.files.games import load_game as load_game
    from perigame.files.outlines.load import load_site as load_site
    from perigame.files.scenarios import load as load
    from perigame.geometry.circle import Circle as Circle
    from perigame.geometry.fence.fence import Fence as Fence
    from perigame.geometry.polygon import Polygon as Polygon
    from perigame.paper.comparison import compare as compare
    from perigame.planning.planner import plan as plan
    from perigame.play.record import Game as Game
    from perigame.play.shielding import Shield as Shield
    from perigame.play.simulate import simulate as simulate
    from perigame.saving import save as save
    from perigame.scenario import Scenario as Scenario
    from perigame.studies.montecarlo.run import run_study as run_study
    from perigame.studies.montecarlo.study import load_study as load_study
    from perigame.studies.scenarios import random_scenario as random_scenario

_HOMES = {
    "Circle": "geometry.circle",
    "Controller": "control.controller",
    "Fence": "geometry.fence.fence",
    "Game": "play.record",
    "InputError": "errors",
    "Polygon": "geometry.polygon",
    "Scenario": "scenario",
    "Shield": "play.shielding",
    "Solution": "bounds.solution",
    "compare": "paper.comparison",
    "load": "files.scenarios",
    "load_game": "files.games",
    "load_run": "control.replay",
    "load_site": "files.outlines.load",
    "load_study": "studies.montecarlo.study",
    "plan": "planning.planner",
    "random_scenario": "studies.scenarios",
    "run_study": "studies.montecarlo.run",
    "save": "saving",
    "simulate": "play.simulate",
    "solve": "bounds.solve",
    "solve_batch": "bounds.batch",
    "verify": "bounds.verify",
}
_MODULES = ("envs", "paper", "viz")

__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return import_module(f"perigame.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'perigame' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"perigame.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    # `help` fetches every name that is listed, and `envs` cannot be had without its extra.
    has_extra = find_spec("gymnasium") and find_spec("pettingzoo")
    modules = [name for name in _MODULES if name != "envs" or has_extra]
    return [*_HOMES, *modules, "__version__"]
