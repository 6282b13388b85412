"""Figures of a played game: its trajectories, and one moment of it."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from perigame._checks import Floats, number
from perigame.errors import InputError
from perigame.geometry.fence.fence import Fence
from perigame.play.record import ROLES, Game
from perigame.play.world import NOBODY
from perigame.viz import canvas
from perigame.viz.activity import at_time
from perigame.viz.features import along
from perigame.viz.fences import draw_shortcut
from perigame.viz.moments import check_game, matchup, moment, row_at, tally
from perigame.viz.palette import DASHES, LIGHT, ROLE_COLORS
from perigame.viz.regions import draw_regions
from perigame.viz.strokes import write
from perigame.viz.ways import worst_shortcut

MAX_TRACK_POINTS = 400_000  # Over all the tracks of a team.
MAX_ASSIGNED = 200  # The assignments of a larger team would only be a blur.
MAX_COUNTED = 60
BOW = 0.16  # How far a defender's track is drawn in, as a share of the way to the centre.


def plot_game(
    game: Game, ax: Axes | None = None, *, labels: bool | None = None, legend: bool = True
) -> Axes:
    """Draw every player's start and track, and each capture and breach.

    A defender's track is bowed inward, so that the perimeter does not hide it. On a fence it is
    a band along the stretch that the defender ran over.

    Args:
        game: A game that was played, or read from a file.
        ax: The Matplotlib axes to draw on. By default, those of a new pyplot figure.
        labels: Whether to name the players. By default they are named up to 12 a side.
        legend: Whether to draw the legend.

    Returns:
        The axes.

    Examples:
        >>> import perigame as pg
        >>> game = pg.simulate(pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]]))
        >>> pg.viz.plot_game(game).figure.savefig("tracks.png")
    """
    ax = start_game(game, ax)
    scenario, size = game.scenario, canvas.scale(_team(game))
    _trails(ax, game, len(game.times) - 1, game.intruders[-1], lw=1.2 * size, alpha=0.75)
    if isinstance(scenario.perimeter, Fence):
        style = {"lw": 7 * size, "alpha": 0.3, "capstyle": "butt", "joinstyle": "round"}
        canvas.lines(ax, _beats(game), "a defender's run", color=LIGHT["defender"], **style)
    else:
        canvas.lines(ax, _patrols(game), color=LIGHT["defender"], lw=1.1 * size, alpha=0.75)
    canvas.starting_players(ax, scenario, labels, _breaches(game, np.inf))
    _events(ax, game, np.inf)
    bounds = f"value {game.lower:,}"
    if game.lower != game.upper:
        bounds = f"bounds {game.lower:,} to {game.upper:,}"
    ending = ", timed out" if game.timed_out else ""
    title = f"{matchup(game)}: score {game.score:,} ({bounds}){ending}"
    return canvas.finish(ax, title, scenario.name, legend)


def plot_snapshot(
    game: Game,
    time: float,
    ax: Axes | None = None,
    *,
    barriers: bool | Iterable[int] = False,
    regions: Iterable[tuple[int, int]] = (),
    labels: bool | None = None,
    legend: bool = True,
) -> Axes:
    """Draw the players at one moment, with the defenders' assignments and the events so far.

    Args:
        game: A game that was played, or read from a file.
        time: Any time from 0 to the end of the game, in the scenario's unit.
        ax: The Matplotlib axes to draw on. By default, those of a new pyplot figure.
        barriers: As in `plot_scenario`, for the defenders who are still in play.
        regions: Likewise.
        labels: Whether to name the players. By default they are named up to 12 a side.
        legend: Whether to draw the legend.

    Returns:
        The axes.

    Examples:
        >>> import perigame as pg
        >>> game = pg.simulate(pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]]))
        >>> pg.viz.plot_snapshot(game, game.times[-1] / 2).figure.savefig("halfway.png")
    """
    check_game(game)
    time = number(time, "time")
    if not 0 <= time <= game.times[-1]:
        raise InputError(f"time: the game runs from 0 to {game.times[-1]:.17g}, got {time:g}")
    ax = start_game(game, ax)
    draw_regions(ax, game.scenario, moment(game, time).defenders, barriers, regions)
    draw_moment(ax, game, time, labels)
    return canvas.finish(ax, tally(game, time), game.scenario.name, legend)


def start_game(game: Game, ax: Axes | None) -> Axes:
    """The target and its worst shortcut, in a view that holds the whole game."""
    check_game(game)
    corners = [extreme.reduce(game.intruders, axis=0) for extreme in (np.fmin, np.fmax)]
    # Attacks gather at the ends of bridges, and their marks would cover the bridges' tags.
    ax = canvas.start(ax, game.scenario.perimeter, np.array(corners), tagged=False)
    draw_shortcut(ax, worst_shortcut(game.scenario))
    return ax


def draw_moment(ax: Axes, game: Game, time: float, labels: bool | None) -> None:
    """Everything that changes with time."""
    now, perimeter = moment(game, time), game.scenario.perimeter
    _trails(ax, game, row_at(game, time), now.intruders, lw=canvas.scale(_team(game)), alpha=0.35)
    defenders, intruders = now.defenders.copy(), now.intruders.copy()
    for event in game.events:
        if event.time == time:  # Its mark stands for these players, whom the row still shows.
            intruders[event.intruder] = np.nan
            if event.defender is not None:
                defenders[event.defender] = np.nan
    activity, breaches = at_time(game, time), _breaches(game, time)
    canvas.players(ax, perimeter, defenders, intruders, activity, labels, breaches)
    _events(ax, game, time, intruders[~np.isnan(activity.progress)])
    if len(now.defenders) > MAX_ASSIGNED:
        return
    posts, assigned = perimeter.point(now.defenders), now.assignments
    for role, dashes in DASHES.items():
        if role == "implicit":
            targets = assigned["implicit"]
        else:
            targets = np.where(assigned["role"] == ROLES.index(role), assigned["intruder"], NOBODY)
        (guards,) = np.nonzero(targets != NOBODY)
        pairs = np.column_stack([guards, targets[guards]])
        if role == "pincer":  # A defender in several pincers records only one of them.
            partners = np.column_stack([assigned["partner"][guards], targets[guards]])
            pairs = np.unique(np.vstack([pairs, partners[partners[:, 0] != NOBODY]]), axis=0)
        links = np.stack([posts[pairs[:, 0]], now.intruders[pairs[:, 1]]], axis=1)
        canvas.lines(
            ax,
            links[~np.isnan(links).any(axis=(1, 2))],
            role,
            color=LIGHT[ROLE_COLORS[role]],
            linestyle=(0, dashes) if dashes else "solid",
            lw=(0.8 if role == "chase" else 1.5) * canvas.scale(_team(game)),
        )


def _team(game: Game) -> int:
    return max(len(game.scenario.defenders), len(game.scenario.intruders))


def _rows(game: Game, last_rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """Rows from the start to each player's last, ``(players, n)``: all, or an even sample."""
    count = min(int(last_rows.max(initial=0)) + 1, max(MAX_TRACK_POINTS // max(_team(game), 1), 2))
    return np.rint(last_rows[:, None] * np.linspace(0, 1, count)).astype(np.intp)


def _trails(ax: Axes, game: Game, row: int, now: Floats, **style: float) -> None:
    """The intruders' paths up to `row`, and on to where they are `now`."""
    last_rows = np.count_nonzero(~np.isnan(game.intruders[: row + 1, :, 0]), axis=0) - 1
    paths = game.intruders[_rows(game, last_rows), np.arange(len(now))[:, None]]
    ends = np.where(np.isnan(now), paths[:, -1], now)[:, None]
    canvas.lines(ax, np.concatenate([paths, ends], axis=1), None, color=LIGHT["intruder"], **style)


def _unrolled(game: Game) -> Floats:
    """Each defender's arc lengths up to its last row, with no jump at the end of a lap."""
    rows = _rows(game, np.count_nonzero(~np.isnan(game.defenders), axis=0) - 1)
    arcs = game.defenders[rows, np.arange(len(rows))[:, None]]
    return np.unwrap(arcs, period=game.scenario.perimeter.length)


def _beats(game: Game) -> list[Floats]:
    """The stretch of the outline that each defender ran over, if it moved."""
    spans = [(track.min(), track.max()) for track in _unrolled(game)]
    return [along(game.scenario.perimeter, low, high) for low, high in spans if low < high]


def _patrols(game: Game) -> Floats:
    """The defenders' tracks: on the perimeter at each end, and inside it between."""
    perimeter, lap, arcs = game.scenario.perimeter, game.scenario.perimeter.length, _unrolled(game)
    if 1 < arcs.shape[1] < 40 and len(arcs) <= canvas.MAX_VECTOR:  # Long steps would be chords.
        between = np.linspace(0, arcs.shape[1] - 1, 10 * arcs.shape[1] - 9)
        arcs = np.array([np.interp(between, range(len(track)), track) for track in arcs])
        arcs = arcs.reshape(game.defenders.shape[1], len(between))
    run = np.abs(np.diff(arcs, prepend=arcs[:, :1])).cumsum(axis=1)
    total = np.maximum(run[:, -1:], 1e-12 * lap)
    depth = np.minimum(2 * total / lap, BOW) * np.sin(np.pi * run / total)
    return canvas.inset(perimeter, arcs, depth)


def _arcs(game: Game, kind: str, time: float) -> Floats:
    """Where the events of one `kind` have been, up to `time`."""
    return np.array([e.arc_length for e in game.events if e.kind == kind and e.time <= time])


def _breaches(game: Game, time: float) -> Floats:
    return game.scenario.perimeter.point(_arcs(game, "breach", time))


def _events(ax: Axes, game: Game, time: float, rings: Floats | None = None) -> None:
    """Mark the events so far. A local game ends with many at one spot, so those get a count."""
    perimeter, team = game.scenario.perimeter, _team(game)
    for kind in ("capture", "breach"):
        arcs = _arcs(game, kind, time)
        offsets = canvas.mark_events(ax, perimeter, kind, arcs, team, rings)
        if team > MAX_COUNTED:
            continue
        spots = (arcs / perimeter.length).round(6)
        _, firsts, counts = np.unique(spots, return_index=True, return_counts=True)
        for first, count in zip(firsts[counts > 1], counts[counts > 1], strict=True):
            s = arcs[first]
            beside = offsets[first] + 13 * perimeter.normal(s) @ canvas.QUARTER_TURN
            write(ax, f"\N{MULTIPLICATION SIGN}{count}", kind, perimeter.point(s), beside)
