"""Whole pictures for files and notebooks. They never touch pyplot or its backend."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from perigame._atomic import replacing
from perigame.bounds.solution import Solution
from perigame.errors import InputError
from perigame.files.text import PathLike, as_path
from perigame.play.record import Game
from perigame.scenario import Scenario
from perigame.viz.games import plot_game
from perigame.viz.scenarios import plot_scenario
from perigame.viz.sites import plot_site
from perigame.viz.solutions import plot_solution

PLOT_SUFFIXES = (".png", ".pdf", ".svg")
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def page(thing: object) -> Figure:
    """The usual picture of a scenario, a solution, a game or a site."""
    figure = Figure((6, 6.4), layout="constrained")
    _plot(thing, figure.subplots())
    return figure


def save_plot(thing: object, path: PathLike) -> None:
    """Write `page(thing)` in the format that the suffix of `path` names."""
    save_figure(page(thing), path)


def save_figure(figure: Figure, path: PathLike, dpi: int = 150) -> None:
    """Write `figure` whole or not at all."""
    target = as_path(path)
    suffix = target.suffix.lower()
    if suffix not in PLOT_SUFFIXES:
        raise InputError(f"{target}: a picture is saved as one of {', '.join(PLOT_SUFFIXES)}")
    with replacing(target) as scratch:
        figure.savefig(
            scratch, format=suffix[1:], dpi=dpi, bbox_inches="tight", metadata=_UNDATED.get(suffix)
        )


def _plot(thing: object, ax: Axes) -> Axes:
    if isinstance(thing, Solution):
        return plot_solution(thing, ax)
    if isinstance(thing, Game):
        return plot_game(thing, ax)
    if isinstance(thing, Scenario):
        return plot_scenario(thing, ax)
    return plot_site(thing, ax)  # type: ignore[arg-type]
