"""What every figure shares: the target, the view, the markers and the legend."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from perigame._checks import Bools, Floats, Ints
from perigame.errors import InputError
from perigame.files.text import printable
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter
from perigame.scenario import Scenario
from perigame.viz.activity import Activity, at_start
from perigame.viz.fences import draw_features
from perigame.viz.palette import LIGHT, SHAPES
from perigame.viz.strokes import EVENTS, PLAYERS, TARGET, stand_off, write
from perigame.viz.strokes import MAX_VECTOR as MAX_VECTOR
from perigame.viz.strokes import REGIONS as REGIONS
from perigame.viz.strokes import TEXT as TEXT
from perigame.viz.strokes import lines as lines
from perigame.viz.strokes import widen as widen

QUARTER_TURN = np.array([[0, 1], [-1, 0]])  # Takes a row of an outward normal to the tangent.
MAX_LABELLED = 12  # Larger teams go unnamed, unless the caller asks.
MAX_SPREAD = 100  # The names of a larger team are left to overlap.
NAME_SIZE = (17, 10)  # Printer's points.
RING_STEPS = 24  # In which a breach's progress is shown.
# Captures, breaches, defenders and intruders at work all crowd onto the same points of the
# perimeter. So only defenders are drawn on it, and the others so many printer's points outside it.
STAND_OFF = {"capture": 9.0, "breach": -8.5, "intruder": 12.0}
RING_ROOM = 17.0  # What a capture's mark keeps between itself and an intruder at work.

_MARKERS = {"circle": "o", "triangle": "^", "diamond": "D", "cross": "X"}
_AREAS = {"defender": 1.0, "intruder": 1.15, "capture": 1.05, "breach": 1.0}
_INITIALS = {"defender": "D", "intruder": "A"}


def start(ax: Axes | None, perimeter: Perimeter, points: Floats, tagged: bool = True) -> Axes:
    """Draw the target on `ax`, or on a new pyplot figure, with `points` in view."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(6, 6.4), layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise InputError(f"ax: expected Matplotlib Axes, got {type(ax).__name__}")
    draw_ground(ax, perimeter, tagged)
    widen(ax, points.reshape(-1, 2))
    ax.set_aspect("equal")
    ax.set_facecolor(LIGHT["background"])
    ax.grid(False)
    ax.locator_params(nbins=5)
    ax.tick_params(color=LIGHT["grid"], labelcolor=LIGHT["muted"], labelsize="small")
    ax.spines[:].set_color(LIGHT["grid"])
    return ax


def draw_ground(ax: Axes, perimeter: Perimeter, tagged: bool = True) -> None:
    """The target, with the obstacles, gates, walls and bridges of a fence.

    If `tagged`, the largest bridges are labelled with the area that they add.
    """
    outline = perimeter.outline()
    ax.fill(*outline.T, fc=LIGHT["target"], ec=LIGHT["ink"], lw=1.1, zorder=TARGET)
    if isinstance(perimeter, Fence):
        draw_features(ax, perimeter, tagged)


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


def mark(
    ax: Axes,
    kind: str,
    points: Floats,
    team: int,
    waiting: bool = False,
    offsets: Floats | None = None,
) -> None:
    """Mark players or events with the shape and colour of their `kind`. NaN is skipped.

    Those who are `waiting` are hollow. With `offsets`, in printer's points at full size, each mark
    is drawn that far from its point.
    """
    live = ~np.isnan(points[:, 0])
    if not live.any():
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
    x, y = points[live].T
    marks = ax.scatter(x, y, area * size**2, lw=edge, rasterized=len(x) > MAX_VECTOR, **style)
    if offsets is not None and offsets.any():
        stand_off(marks, size * offsets[live])
    label, edge = ("yet to start", 1.2) if waiting else (kind, 0.6)
    ax.scatter([], [], area * 0.8, lw=edge, label=label, **style)  # Full size in the legend.


def mark_events(
    ax: Axes, perimeter: Perimeter, kind: str, arcs: Floats, team: int, rings: Floats | None = None
) -> Floats:
    """Mark captures just outside the perimeter, or breaches just inside it. Returns the offsets.

    A capture steps aside from `rings`, the places of the intruders who are at work.
    """
    points, outward = perimeter.point(arcs), perimeter.normal(arcs)
    offsets = STAND_OFF[kind] * outward
    if kind == "capture":
        in_ring = _near(ax, points, rings, RING_ROOM * scale(team))
        offsets[in_ring] += RING_ROOM * outward[in_ring] @ QUARTER_TURN
    mark(ax, kind, points, team, offsets=offsets)
    return scale(team) * offsets


def mark_intruders(
    ax: Axes, perimeter: Perimeter, places: Floats, activity: Activity, team: int
) -> None:
    """Mark intruders. Round each that is at work, a ring closes clockwise as its breach goes on."""
    at_work = ~np.isnan(activity.progress + places[:, 0])
    offsets = np.zeros_like(places)
    offsets[at_work] = STAND_OFF["intruder"] * perimeter.normal(perimeter.project(places[at_work]))
    mark(ax, "intruder", places[~activity.waiting], team, offsets=offsets[~activity.waiting])
    mark(ax, "intruder", places[activity.waiting], team, waiting=True)
    if not at_work.any():
        return
    area = 330 * scale(team) ** 2
    style: dict[str, Any] = {"facecolors": "none", "edgecolors": LIGHT["intruder"]}
    style["zorder"] = PLAYERS
    x, y = places[at_work].T
    offsets = scale(team) * offsets[at_work]
    stand_off(ax.scatter(x, y, area, lw=0.5, **style), offsets)
    steps = np.ceil(activity.progress[at_work] * RING_STEPS)
    for step in np.unique(steps[steps > 0]):
        ring, those = _ring(step / RING_STEPS), steps == step
        rings = ax.scatter(x[those], y[those], area, marker=ring, lw=2.4 * scale(team), **style)
        stand_off(rings, offsets[those])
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
    breaches: Floats | None = None,
) -> None:
    """Mark both teams, and name the players by their index.

    The names keep clear of the marks of `breaches`, which are points of the perimeter.
    """
    team = max(len(defenders), len(intruders))
    posts = perimeter.point(defenders)
    mark(ax, "defender", posts, team)
    mark_intruders(ax, perimeter, intruders, activity, team)
    if team <= MAX_LABELLED if labels is None else labels:
        crossed = _near(ax, posts, breaches, NAME_SIZE[0])
        at_work = ~np.isnan(activity.progress)
        _name(ax, "defender", posts, -perimeter.normal(defenders), 13 + 11 * crossed)
        away = perimeter.normal(perimeter.project(intruders))
        _name(ax, "intruder", intruders, away, 13 + 19 * at_work)


def starting_players(
    ax: Axes, scenario: Scenario, labels: bool | None, breaches: Floats | None = None
) -> None:
    """As `players`, before anyone has moved."""
    teams = scenario.defenders, scenario.intruders
    players(ax, scenario.perimeter, *teams, at_start(scenario), labels, breaches)


def _points_a_unit(ax: Axes) -> float:
    """How many printer's points a unit of length takes. All offsets are in those."""
    room = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    return float((room / np.abs(ax.viewLim.size)).min())


def _near(ax: Axes, points: Floats, others: Floats | None, room: float) -> Bools:
    """Which of `points` are within `room` printer's points of any of `others`."""
    found, reach = np.zeros(len(points), bool), room / _points_a_unit(ax)
    for other in () if others is None else others:
        found |= np.hypot(*(points - other).T) < reach
    return found


def _name(ax: Axes, kind: str, points: Floats, away: Floats, distances: Ints) -> None:
    """Names stand off by `distances` in the direction `away`, and slide apart if they overlap."""
    (live,) = np.nonzero(~np.isnan(points[:, 0]))
    anchors = (points[live] - ax.viewLim.min) * _points_a_unit(ax)
    along = away[live] @ QUARTER_TURN
    offsets = distances[live, None] * away[live] + 0.01 * np.arange(len(live))[:, None] * along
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
