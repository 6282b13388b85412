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

    `barriers` is true for every defender's barriers, or lists defenders, whose winning regions are
    then shaded too. `regions` lists pairs ``(right, left)`` of defenders, and shades the local game
    region and the paired-defence region of the arc that runs counter-clockwise between them. Both
    are drawn for the fastest intruder, and are defined only for the paper's game: a fence or a late
    start refuses them. `labels` names the players; by default, in small teams.
    """
    check_scenario(scenario)
    ax = canvas.start(ax, scenario.perimeter, scenario.intruders)
    draw_regions(ax, scenario, scenario.defenders, barriers, regions)
    canvas.starting_players(ax, scenario, labels)
    title = f"{len(scenario.defenders):,} against {len(scenario.intruders):,}"
    return canvas.finish(ax, title, scenario.name, legend)
