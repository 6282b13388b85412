"""The start of a game, with its barriers and regions."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from perigame.scenario import Scenario, check_scenario
from perigame.viz import canvas
from perigame.viz.regions import draw_regions


def plot_scenario(
    scenario: Scenario,
    ax: Axes | None = None,
    *,
    barriers: bool | Iterable[int] = False,
    regions: Iterable[tuple[int, int]] = (),
    labels: bool | None = None,
    legend: bool = True,
) -> Axes:
    """Draw the perimeter and both teams.

    Barriers and regions are drawn for the fastest intruder. They are defined only for the paper's
    game: a fence or a late start refuses them.

    Args:
        scenario: The game.
        ax: The Matplotlib axes to draw on. By default, those of a new pyplot figure.
        barriers: `True` for every defender's barriers; or the indices of up to 500 defenders,
            whose winning regions are then shaded too.
        regions: Up to 500 pairs ``(right, left)`` of defenders. The local game region and the
            paired-defence region of the arc that runs counter-clockwise between them are shaded.
        labels: Whether to name the players. By default they are named up to 12 a side.
        legend: Whether to draw the legend.

    Returns:
        The axes.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]])
        >>> ax = pg.viz.plot_scenario(scenario, regions=[(0, 1)])
        >>> ax.figure.savefig("scenario.png")
    """
    check_scenario(scenario)
    ax = canvas.start(ax, scenario.perimeter, scenario.intruders)
    draw_regions(ax, scenario, scenario.defenders, barriers, regions)
    canvas.starting_players(ax, scenario, labels)
    title = f"{len(scenario.defenders):,} against {len(scenario.intruders):,}"
    return canvas.finish(ax, title, scenario.name, legend)
