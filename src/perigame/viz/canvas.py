"""What every figure shares: the target, the view, the markers and the legend."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.text import printable
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter
from perigame.scenario import Scenario
from perigame.viz.activity import Activity, at_start
from perigame.viz.fences import draw_features
from perigame.viz.palette import LIGHT, SHAPES
from perigame.viz.strokes import EVENTS, PLAYERS, TARGET, write
from perigame.viz.strokes import MAX_VECTOR as MAX_VECTOR
from perigame.viz.strokes import REGIONS as REGIONS
from perigame.viz.strokes import TEXT as TEXT
from perigame.viz.strokes import lines as lines
from perigame.viz.strokes import widen as widen

MAX_LABELLED = 12  # Larger teams go unnamed, unless the caller asks.
MAX_SPREAD = 100  # The names of a larger team are left to overlap.
NAME_SIZE = (17, 10)  # Printer's points.
RING_STEPS = 24  # In which a breach's progress is shown.

_MARKERS = {"circle": "o", "triangle": "^", "diamond": "D", "cross": "X"}
_AREAS = {"defender": 1.0, "intruder": 1.15, "capture": 1.05, "breach": 1.0}
_INITIALS = {"defender": "D", "intruder": "A"}


def start(ax: Axes | None, perimeter: Perimeter, points: Floats) -> Axes:
    """Draw the target on `ax`, or on a new pyplot figure, with `points` in view."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(6, 6.4), layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise InputError(f"ax: expected Matplotlib Axes, got {type(ax).__name__}")
    draw_ground(ax, perimeter)
    widen(ax, points.reshape(-1, 2))
    ax.set_aspect("equal")
    ax.set_facecolor(LIGHT["background"])
    ax.grid(False)
    ax.locator_params(nbins=5)
    ax.tick_params(color=LIGHT["grid"], labelcolor=LIGHT["muted"], labelsize="small")
    ax.spines[:].set_color(LIGHT["grid"])
    return ax


def draw_ground(ax: Axes, perimeter: Perimeter) -> None:
    """The target, with the obstacles, gates, walls and bridges of a fence."""
    outline = perimeter.outline()
    ax.fill(*outline.T, fc=LIGHT["target"], ec=LIGHT["ink"], lw=1.1, zorder=TARGET)
    if isinstance(perimeter, Fence):
        draw_features(ax, perimeter)


def finish(ax: Axes, title: str, name: str, legend: bool) -> Axes:
    """Add the title, under the user's `name` for the scenario, and a legend below the plot."""
    heading = f"{shorten(name, 56)}\n" if name else ""
    ax.set_title(heading + printable(title), size="medium", parse_math=False, usetex=False)
    if legend and (entries := legend_entries(ax)):
        ax.legend(
            entries.values(),
            entries.keys(),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=2.2,
            ncols=len(entries) if len(entries) <= 4 else 3,
            frameon=False,
            fontsize="small",
        )
    return ax


def shorten(text: str, width: int) -> str:
    """A user's `text` on one line of at most `width` characters."""
    return printable(text if len(text) <= width else f"{text[: width - 3]}...")


def legend_entries(*axes: Axes) -> dict[str, Any]:
    """One handle for each label of `axes`."""
    pairs = (zip(*ax.get_legend_handles_labels(), strict=True) for ax in axes)
    return {label: handle for found in pairs for handle, label in found}


def scale(team: int) -> float:
    """How large marks and lines are for teams of this size, from 1 down."""
    return float(np.clip((14 / max(team, 1)) ** 0.33, 0.16, 1))


def mark(ax: Axes, kind: str, points: Floats, team: int, waiting: bool = False) -> None:
    """Mark players or events with the shape and colour of their `kind`. NaN is skipped.

    Those who are `waiting` are hollow.
    """
    points = points[~np.isnan(points[:, 0])]
    if not len(points):
        return
    size, color, paper = scale(team), LIGHT[kind], LIGHT["background"]
    style: dict[str, Any] = {
        "marker": _MARKERS[SHAPES[kind]],
        "facecolors": color,
        "edgecolors": paper,
        "zorder": PLAYERS if kind in ("defender", "intruder") else EVENTS,
    }
    area, edge = 62 * _AREAS[kind], 0.6 if size > 0.4 else 0.0
    if waiting:
        style, edge = style | {"facecolors": paper, "edgecolors": color}, 1.2 * size
    x, y = points.T
    ax.scatter(x, y, area * size**2, lw=edge, rasterized=len(points) > MAX_VECTOR, **style)
    label, edge = ("yet to start", 1.2) if waiting else (kind, 0.6)
    ax.scatter([], [], area * 0.8, lw=edge, label=label, **style)  # Full size in the legend.


def mark_intruders(ax: Axes, places: Floats, activity: Activity, team: int) -> None:
    """Mark intruders. Round each that is at work, a ring closes clockwise as its breach goes on."""
    mark(ax, "intruder", places[~activity.waiting], team)
    mark(ax, "intruder", places[activity.waiting], team, waiting=True)
    at_work = ~np.isnan(activity.progress + places[:, 0])
    if not at_work.any():
        return
    area = 330 * scale(team) ** 2
    style: dict[str, Any] = {"facecolors": "none", "edgecolors": LIGHT["intruder"]}
    style["zorder"] = PLAYERS
    x, y = places[at_work].T
    ax.scatter(x, y, area, lw=0.5, **style)
    steps = np.ceil(activity.progress[at_work] * RING_STEPS)
    for step in np.unique(steps[steps > 0]):
        ring, those = _ring(step / RING_STEPS), steps == step
        ax.scatter(x[those], y[those], area, marker=ring, lw=2.4 * scale(team), **style)
    ax.scatter([], [], 80, marker=_ring(0.7), lw=2, label="breach under way", **style)


def _ring(share: float) -> Path:
    """So much of a circle, clockwise from the top."""
    turns = np.linspace(0, 2 * np.pi * share, 40)
    return Path(np.column_stack([np.sin(turns), np.cos(turns)]))


def players(
    ax: Axes,
    perimeter: Perimeter,
    defenders: Floats,
    intruders: Floats,
    activity: Activity,
    labels: bool | None,
) -> None:
    """Mark both teams, and name the players by their index."""
    team = max(len(defenders), len(intruders))
    posts = perimeter.point(defenders)
    mark(ax, "defender", posts, team)
    mark_intruders(ax, intruders, activity, team)
    if team <= MAX_LABELLED if labels is None else labels:
        _name(ax, "defender", posts, -perimeter.normal(defenders))
        _name(ax, "intruder", intruders, perimeter.normal(perimeter.project(intruders)))


def starting_players(ax: Axes, scenario: Scenario, labels: bool | None) -> None:
    """As `players`, before anyone has moved."""
    teams = scenario.defenders, scenario.intruders
    players(ax, scenario.perimeter, *teams, at_start(scenario), labels)


def _name(ax: Axes, kind: str, points: Floats, away: Floats) -> None:
    """Names stand off in the direction `away`, and slide apart where they would overlap."""
    (live,) = np.nonzero(~np.isnan(points[:, 0]))
    room = np.array(ax.bbox.size) * 72 / ax.figure.dpi  # In printer's points, as all offsets are.
    anchors = (points[live] - ax.viewLim.min) * (room / np.abs(ax.viewLim.size)).min()
    along = away[live] @ [[0, 1], [-1, 0]]
    offsets = 13 * away[live] + 0.01 * np.arange(len(live))[:, None] * along
    for _ in range(40 if len(live) <= MAX_SPREAD else 0):
        gaps = (anchors + offsets)[:, None] - (anchors + offsets)
        close = (np.abs(gaps) < NAME_SIZE).all(axis=2)
        offsets += (
            along * (close * np.sign((gaps * along[:, None]).sum(axis=2))).sum(axis=1)[:, None] / 2
        )
    for index, offset in zip(live, offsets, strict=True):
        write(ax, f"{_INITIALS[kind]}{index}", kind, points[index], offset)


def inset(perimeter: Perimeter, arcs: Floats, depth: float | Floats) -> Floats:
    """The points at `arcs`, drawn in by a share `depth` of the way to the centre.

    That stays inside a convex perimeter only. On a fence, draw along the outline instead.
    """
    points = perimeter.point(arcs)
    points += np.asarray(depth)[..., None] * (perimeter._center - points)
    return points
