"""The paper's barriers and regions, as layers of a figure."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon

from perigame._checks import Floats
from perigame.bounds.solution import LocalGame
from perigame.errors import InputError
from perigame.paper import barrier, outline
from perigame.paper.arguments import player
from perigame.scenario import Scenario, is_papers_game
from perigame.viz import canvas
from perigame.viz.palette import LIGHT, REGION_OPACITY

MAX_CURVES = 500
SAMPLES = 240

# Colour, hatch and legend entry.
_LOOKS = {
    "R_D": ("defender", "..", "the defender wins alone"),
    "R_C": ("intruder", "", "local game region"),
    "R_pair": ("pincer", "////", "paired defence"),
}


def draw_regions(
    ax: Axes,
    scenario: Scenario,
    defenders: Floats,
    barriers: bool | Iterable[int],
    regions: Iterable[tuple[int, int]],
) -> None:
    """The layers of `plot_scenario`, for `defenders` at these arc lengths. NaN is skipped."""
    perimeter, team = scenario.perimeter, len(defenders)
    options: dict[str, Any] = {"nu": _fastest(scenario), "samples": SAMPLES}
    everyone = isinstance(barriers, bool | np.bool_)
    listed = _listed(range(team if barriers else 0) if everyone else barriers, "barriers")
    pairs = _listed(regions, "regions")
    if (listed or pairs) and not is_papers_game(scenario):
        raise InputError(
            f"{'barriers' if listed else 'regions'}: are defined only for the paper's game, on a "
            "circle or a convex polygon with no late start; here plot_solution draws the local "
            "games, with each intruder's shortest way"
        )
    posts = defenders[[player(i, f"barriers[{n}]", team) for n, i in enumerate(listed)]]
    posts = posts[~np.isnan(posts)]
    curves = [barrier("R_D", perimeter, post, **options) for post in posts]
    width = canvas.scale(4 * len(curves))
    style = {"color": LIGHT["defender"], "lw": 1.1 * width, "alpha": 0.8 * width}
    canvas.lines(ax, curves, "barrier", zorder=canvas.REGIONS + 0.5, **style)
    if not everyone:
        for post, curve in zip(posts, curves, strict=True):
            shade(ax, "R_D", outline("R_D", perimeter, post, **options))
            canvas.widen(ax, curve)

    for n, pair in enumerate(pairs):
        if not isinstance(pair, Sequence | np.ndarray) or len(pair) != 2:
            raise InputError(f"regions[{n}]: expected a pair of defenders, as in regions=[(0, 1)]")
        right, left = defenders[[player(i, f"regions[{n}]", team) for i in pair]]
        if np.isnan(right + left):
            continue
        for region in ("R_C", "R_pair"):
            polygon = outline(region, perimeter, right, left, **options)
            shade(ax, region, polygon)
            canvas.widen(ax, polygon)


def shade_local_games(
    ax: Axes, scenario: Scenario, games: Sequence[LocalGame], arcs: Floats
) -> None:
    """Each local game's region, for its fastest intruder: it holds those of the slower ones."""
    for game, (right, left) in zip(games, arcs, strict=True):
        nu = _fastest(scenario, list(game.intruders))
        shade(ax, "R_C", outline("R_C", scenario.perimeter, right, left, nu=nu, samples=SAMPLES))


def _fastest(scenario: Scenario, among: list[int] | slice = slice(None)) -> float:
    speeds = np.asarray(scenario.intruder_speed) / scenario.defender_speed
    chosen = speeds[among] if speeds.ndim else speeds
    return float(chosen.max()) if chosen.size else 1.0


def _listed(entries: object, name: str) -> list[Any]:
    if not isinstance(entries, Iterable):
        raise InputError(f"{name}: expected a list, got {entries!r}")
    if len(listed := list(entries)) > MAX_CURVES:
        raise InputError(f"{name}: {len(listed):,} are too many; list at most {MAX_CURVES}")
    return listed


def shade(ax: Axes, region: str, polygon: Floats) -> None:
    """Fill the `outline` of a region."""
    if len(polygon):
        color, hatch, label = _LOOKS[region]
        patch = Polygon(
            polygon,
            facecolor=to_rgba(LIGHT[color], REGION_OPACITY / (2 if region == "R_D" else 1)),
            edgecolor=to_rgba(LIGHT[color], 0.35 if region == "R_D" else 0.8),
            linewidth=0 if region == "R_D" else 0.8,  # Its polygon has a seam.
            hatch=hatch,
            label=label,
            zorder=canvas.REGIONS,
        )
        ax.add_artist(patch)
