"""The two certificates of a solution."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from perigame._checks import Floats, Ints
from perigame.bounds.solution import LocalGame, Solution
from perigame.errors import InputError
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter
from perigame.scenario import Scenario, is_papers_game
from perigame.viz import canvas
from perigame.viz.features import along
from perigame.viz.fences import draw_shortcut
from perigame.viz.palette import LIGHT
from perigame.viz.regions import shade_local_games
from perigame.viz.strokes import TARGET
from perigame.viz.ways import attack_ways

MAX_NUMBERED = 60  # More arcs than this get no numbers, and no regions.
MAX_WAYS = 200  # More intruders than this in the local games get no ways.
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
    stand in its shaded region. That region is the paper's, so on a fence or with a late start each
    has its shortest way drawn instead. A fence has its bands along it, and its worst shortcut.

    Args:
        solution: The result of `solve`.
        ax: The Matplotlib axes to draw on. By default, those of a new pyplot figure.
        local_games: Whether to draw the local games.
        allowance: Whether to draw the allowance.
        labels: Whether to name the players. By default they are named up to 12 a side.
        legend: Whether to draw the legend.

    Returns:
        The axes.

    Examples:
        >>> import perigame as pg
        >>> solution = pg.solve(pg.Scenario(pg.Circle(), [0, 3], [[0, 1.5]]))
        >>> pg.viz.plot_solution(solution).figure.savefig("solution.png")
    """
    if not isinstance(solution, Solution):
        kind = type(solution).__name__
        raise InputError(f"solution: expected the result of pg.solve, got {kind}")
    scenario, perimeter = solution.scenario, solution.scenario.perimeter
    ax = canvas.start(ax, perimeter, scenario.intruders)
    draw_shortcut(ax, solution.shortcut)
    canvas.starting_players(ax, scenario, labels)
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
        if not is_papers_game(scenario):
            _draw_ways(ax, scenario, games)
        elif len(games) <= MAX_NUMBERED:
            shade_local_games(ax, scenario, games, arcs)
        scores = np.array([game.score for game in games])
        _bands(ax, perimeter, arcs, scores, depth, "intruder", "local game, and its score")
        depth += 0.13
    if allowance and solution.allowance.any() and solution.shortcut is None:
        right = order[solution.allowance[order] > 0]
        right = right[:: -(-len(right) // MAX_ARCS)]
        arcs = span(right, order[(rank[right] + 1) % len(order)])
        _bands(ax, perimeter, arcs, solution.allowance[right], depth, "allowance", "allowance")

    title = f"The value is {solution.lower:,}"
    if not solution.exact:
        title = f"The value is between {solution.lower:,} and {solution.upper:,}"
    if solution.lower > solution.q_lg:
        title += ", by weight of numbers"
    if solution.shortcut is not None:
        title += f"; a shortcut above speed {solution.shortcut.fastest_intruder:.3g}"
    return canvas.finish(ax, title, scenario.name, legend)


def _draw_ways(ax: Axes, scenario: Scenario, games: Sequence[LocalGame]) -> None:
    members = [k for game in games for k in game.intruders]
    if len(members) <= MAX_WAYS:
        ways, width = attack_ways(scenario, games, members), 1.3 * canvas.scale(len(members))
        style = {"color": LIGHT["intruder"], "lw": width, "linestyle": (0, (3, 1.5))}
        canvas.lines(ax, ways, "shortest way", **style)


def _bands(
    ax: Axes, perimeter: Perimeter, arcs: Floats, counts: Ints, depth: float, color: str, label: str
) -> None:
    """A band along each of `arcs`, ``(n, 2)``, cut a little short so that neighbours stay apart."""
    lengths = arcs[:, 1] - arcs[:, 0]
    trim = np.minimum(0.003 * perimeter.length, 0.15 * lengths)
    starts, ends, middles = arcs[:, 0] + trim, arcs[:, 1] - trim, arcs.mean(axis=1)
    solid = color == "intruder"
    style = {"color": LIGHT[color], "capstyle": "butt", "joinstyle": "round"}
    if isinstance(perimeter, Fence):
        # Under the target, which hides their inner halves, and leaves gates and walls in sight.
        curves = [along(perimeter, *arc) for arc in zip(starts, ends, strict=True)]
        width, layer = (8, TARGET - 0.1) if solid else (15, TARGET - 0.2)
        canvas.lines(ax, curves, None, lw=width, zorder=layer, **style)
        ax.plot([], [], color=LIGHT[color], lw=4, label=label)
        tags, offsets = perimeter.point(middles), -perimeter.normal(middles) * (12 if solid else 27)
    else:
        steps = int(np.clip(720 * lengths.max() / perimeter.length, 2, 400_000 // len(arcs)))
        inset = canvas.inset(perimeter, np.linspace(starts, ends, steps, axis=1), depth)
        canvas.lines(ax, inset, label, lw=2.2 if solid else 6, **style)
        tags, offsets = canvas.inset(perimeter, middles, depth), np.zeros((len(arcs), 2))
    if len(arcs) > MAX_NUMBERED:
        return
    box = {"fc": LIGHT["background"], "ec": LIGHT[color], "lw": 1}
    box["boxstyle"] = "circle,pad=0.18" if solid else "square,pad=0.18"
    for tag, offset, count in zip(tags, offsets, counts, strict=True):
        ax.annotate(
            f"{count:,}",
            tuple(tag),
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            size="x-small",
            color=LIGHT["ink"],
            bbox=box,
            zorder=canvas.TEXT,
            clip_on=True,
        )
