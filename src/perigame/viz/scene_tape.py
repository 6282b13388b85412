"""A played game as a *tape*: the rows that the browser moves between, within a fixed size."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame.files.setting import TOLERANCE, setting_of
from perigame.geometry.shape import LAP
from perigame.play.record import ROLES, Game, idle_assignments
from perigame.scenario import is_papers_game
from perigame.viz.activity import states, stints
from perigame.viz.scene import ground, guard_intervals, pack, pack_points, shortcut_data
from perigame.viz.scene_regions import gap_regions, tracer
from perigame.viz.ways import worst_shortcut

MAX_ROWS = 1_000
MAX_NUMBERS = 600_000  # Over all rows: 3.2 MB in the page.
MAX_DETAILED = 1_000  # Larger teams go without guard intervals and assignments.
MAX_CHANGES = 40_000  # Of assignment.
MAX_REGION_TEAM = 12
MAX_REGIONS = 500  # Over all the rows that have them.

_OUTCOME = ("defense", "attack", "lower", "upper", "guarantee", "score", "captured", "timed_out")


def tape(game: Game) -> dict[str, Any]:
    """`game` as plain data. Every event is kept exactly; a long record keeps only some rows.

    A player's rows repeat the place where it left the game, so the browser never meets NaN
    among the places.
    """
    scenario, perimeter = game.scenario, game.scenario.perimeter
    defending, attacking = len(scenario.defenders), len(scenario.intruders)
    detailed = max(defending, attacking) <= MAX_DETAILED
    rows = _rows(game, MAX_NUMBERS // max(defending + (4 if detailed else 2) * attacking, 1))

    last_posts, arrivals = np.zeros(defending), np.zeros(attacking)
    for event in game.events:
        arrivals[event.intruder] = event.arc_length
        if event.defender is not None:
            last_posts[event.defender] = event.arc_length
    posts = _filled(game.defenders, last_posts) / perimeter._unit
    places = _filled(game.intruders[rows], perimeter.point(arrivals))
    late = np.any(scenario.start_times)

    return {
        **{key: getattr(game, key) for key in _OUTCOME},
        "name": scenario.name,
        "site": _site(game),
        "ground": ground(perimeter),
        "teams": [defending, attacking],
        "times": game.times[rows].tolist(),
        "sampled": game.thinned or len(rows) < len(game.times),
        "defenders": pack(np.unwrap(posts, period=LAP, axis=0)[rows]),
        "intruders": pack_points(perimeter, places),
        "guards": _guards(game, rows, arrivals) if detailed else None,
        "starts": np.full(attacking, scenario.start_times).tolist() if late else None,
        "stints": [stint[:4] for stint in stints(game)],
        "shortcut": shortcut_data(perimeter, worst_shortcut(scenario)),
        "changes": _changes(game.assignments[rows]) if detailed else None,
        "regions": _regions(game),
        "roles": ROLES,
        "events": [[*event[:3], event.arc_length] for event in game.events],
    }


def _site(game: Game) -> dict[str, Any] | None:
    if (setting := setting_of(game.scenario)) is None:
        return None
    route = game.scenario.perimeter
    lines = [
        pack_points(route, line)
        for line in setting.outline
        if len(line) and np.abs(route.distance(line)).max() > TOLERANCE * route.length
    ]  # Those that are not the route itself.
    return {"unit": setting.unit, "lines": lines}


def _rows(game: Game, most: int) -> Ints:
    """At most `most` rows: the first, the last, those with events if they fit, and a spread."""
    count, most = len(game.times), min(max(most, 2), MAX_ROWS)
    if count <= most:
        return np.arange(count)
    times = [event.time for event in game.events]
    eventful = np.unique(np.searchsorted(game.times, times).clip(max=count - 1))
    if len(eventful) > most // 2:
        eventful = eventful[:0]
    spread = np.linspace(0, count - 1, most - len(eventful)).round().astype(np.int64)
    return np.union1d(spread, eventful)


def _filled(track: Floats, last: Floats) -> Floats:
    return np.where(np.isnan(track), last, track)


def _guards(game: Game, rows: Ints, arrivals: Floats) -> str | None:
    """Packed ``(rows, N_A, 2)``, with each middle continuous from row to row.

    An interval ends as the point of arrival. None stands for a game in which all have a shortcut.
    """
    places = game.intruders[rows]
    found = guard_intervals(game.scenario, states(game, game.times[rows], places))
    if found.size and np.isnan(found).all():
        return None
    ends = np.column_stack([arrivals / game.scenario.perimeter._unit, np.zeros(len(arrivals))])
    found = np.where(np.isnan(places), ends, found)
    found[..., 0] = np.unwrap(found[..., 0], period=LAP, axis=0)
    return pack(found)


def _changes(assignments: NDArray[np.void]) -> list[list[int]] | None:
    """``[row, defender, role, intruder, partner, implicit]`` whenever an assignment changes."""
    before = np.vstack([idle_assignments(assignments.shape[1]), assignments[:-1]])
    changed = np.nonzero(assignments != before)
    if len(changed[0]) > MAX_CHANGES:
        return None
    fields = [assignments[changed][key] for key in ("role", "intruder", "partner", "implicit")]
    return list(np.column_stack([*changed, *fields]).tolist())


def _regions(game: Game) -> list[tuple[float, list[dict[str, Any]]]] | None:
    """The paper's regions at some times, in its game with few defenders and one intruder speed."""
    perimeter, defending = game.scenario.perimeter, len(game.scenario.defenders)
    speeds = np.unique(game.scenario._scaled().nu)
    if (
        len(speeds) != 1
        or not 0 < defending <= MAX_REGION_TEAM
        or not is_papers_game(game.scenario)
    ):
        return None
    ends = np.full(defending, np.inf)
    for event in game.events:
        if event.defender is not None:
            ends[event.defender] = event.time
    # Few defenders leave wide gaps, whose long curves need more points to look smooth.
    trace = tracer(perimeter, float(speeds[0]), 40 if defending <= 3 else 20)
    rows = _rows(game, min(MAX_REGIONS // defending, 80))
    return [
        (time, gap_regions(trace, np.where(time < ends, posts, np.nan), perimeter.length))
        for time, posts in zip(game.times[rows].tolist(), game.defenders[rows], strict=True)
    ]
