"""The two certificates of a solution."""

import numpy as np
from matplotlib.axes import Axes

from perigame._checks import Floats, Ints
from perigame.bounds.solution import Solution
from perigame.errors import InputError
from perigame.geometry.perimeter import Perimeter
from perigame.viz import canvas
from perigame.viz.palette import LIGHT
from perigame.viz.regions import shade_local_games

MAX_NUMBERED = 60  # More arcs than this get no numbers, and no regions.
MAX_ARCS = 20_000  # More are far finer than a pixel, so an even sample of them is drawn.


def plot_solution(
    solution: Solution,
    ax: Axes | None = None,
    *,
    local_games: bool = True,
    allowance: bool = True,
    labels: bool | None = None,
    legend: bool = True,
) -> Axes:
    """Draw the local games behind `lower`, and the allowance behind `upper`.

    Each is a band inside the perimeter, with its number of breaches. The intruders of a local game
    stand in its shaded region.
    """
    if not isinstance(solution, Solution):
        kind = type(solution).__name__
        raise InputError(f"solution: expected the result of pg.solve, got {kind}")
    scenario, perimeter = solution.scenario, solution.scenario.perimeter
    ax = canvas.start(ax, perimeter, scenario.intruders)
    canvas.players(ax, perimeter, scenario.defenders, scenario.intruders, labels)
    posts = perimeter._unscale_arcs(perimeter._scale_arcs(scenario.defenders))
    order = np.argsort(posts, kind="stable")
    rank = np.argsort(order)

    def span(right: Ints, left: Ints) -> Floats:
        """Where each arc starts and ends. It passes arc length 0 unless the ranks rise."""
        wraps = rank[left] <= rank[right]
        return np.column_stack([posts[right], posts[left] + wraps * perimeter.length])

    depth = 0.26 if max(len(posts), len(scenario.intruders)) <= canvas.MAX_LABELLED else 0.1
    if local_games and len(solution.local_games):
        games = solution.local_games[:: -(-len(solution.local_games) // MAX_ARCS)]
        arcs = span(*np.array([(game.right, game.left) for game in games]).T)
        if len(games) <= MAX_NUMBERED:
            shade_local_games(ax, scenario, games, arcs)
        scores = np.array([game.score for game in games])
        _bands(ax, perimeter, arcs, scores, depth, "intruder", "local game, and its score")
        depth += 0.13
    if allowance and solution.allowance.any():
        right = order[solution.allowance[order] > 0]
        right = right[:: -(-len(right) // MAX_ARCS)]
        arcs = span(right, order[(rank[right] + 1) % len(order)])
        _bands(ax, perimeter, arcs, solution.allowance[right], depth, "allowance", "allowance")

    title = f"The value is {solution.lower:,}"
    if not solution.exact:
        title = f"The value is between {solution.lower:,} and {solution.upper:,}"
    if solution.lower > solution.q_lg:
        title += ", by weight of numbers"
    return canvas.finish(ax, title, scenario.name, legend)


def _bands(
    ax: Axes, perimeter: Perimeter, arcs: Floats, counts: Ints, depth: float, color: str, label: str
) -> None:
    """A band along each of `arcs`, ``(n, 2)``, cut a little short so that neighbours stay apart."""
    lengths = arcs[:, 1] - arcs[:, 0]
    trim = np.minimum(0.003 * perimeter.length, 0.15 * lengths)
    steps = int(np.clip(720 * lengths.max() / perimeter.length, 2, 400_000 // len(arcs)))
    along = np.linspace(arcs[:, 0] + trim, arcs[:, 1] - trim, steps, axis=1)
    solid = color == "intruder"
    curves = canvas.inset(perimeter, along, depth)
    canvas.lines(ax, curves, label, color=LIGHT[color], lw=2.2 if solid else 6, capstyle="butt")
    if len(arcs) > MAX_NUMBERED:
        return
    box = {"fc": LIGHT["background"], "ec": LIGHT[color], "lw": 1}
    box["boxstyle"] = "circle,pad=0.18" if solid else "square,pad=0.18"
    for (x, y), count in zip(
        canvas.inset(perimeter, arcs.mean(axis=1), depth), counts, strict=True
    ):
        ax.text(
            x,
            y,
            f"{count:,}",
            ha="center",
            va="center",
            size="x-small",
            color=LIGHT["ink"],
            bbox=box,
            zorder=canvas.TEXT,
            clip_on=True,
        )
