"""Figures of scenarios, solutions and games. Each takes a Matplotlib `ax` and returns it.

Names are imported on first use, so that the replay and the explorer never wait for Matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from perigame.viz.games import plot_game as plot_game
    from perigame.viz.games import plot_snapshot as plot_snapshot
    from perigame.viz.scenarios import plot_scenario as plot_scenario
    from perigame.viz.sites import plot_site as plot_site
    from perigame.viz.solutions import plot_solution as plot_solution

_HOMES = {
    "plot_game": "games",
    "plot_scenario": "scenarios",
    "plot_site": "sites",
    "plot_snapshot": "games",
    "plot_solution": "solutions",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'perigame.viz' has no attribute {name!r}")
    return getattr(import_module(f"perigame.viz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(_HOMES)
