"""A referee that reads only a game's scenario, its trajectories and what it reports.

Players move in straight lines between rows, and every such segment is tested whole. The referee
works out each arrival for itself, and then compares the game's events with its own.
"""

from typing import NamedTuple

import numpy as np

from tests.reference.ground import GRAIN, ground_of

# Shares of the lap. Between TOUCH and SLACK from the fence, an intruder may count as on it or not.
TOLERANCE = 1e-8  # What a capture forgives, unless the game states more.
SLACK = 1e-11  # What the referee forgives as rounding.
TOUCH = 2e-13  # An intruder that stops this near is on the fence. It is finer for a slow one.
GRAZE = 1e-6  # A path that ends on a tangent is within TOUCH for less than this.


class Arrival(NamedTuple):
    row: int
    intruder: int
    arc_length: float
    point: complex


class Record:
    """Trajectories, with the rules that they are held to. Intruders are complex numbers."""

    def __init__(self, scenario, times, defenders, intruders):
        count = len(scenario.intruders)
        assert defenders.shape == (len(times), len(scenario.defenders)), "the teams are wrong"
        assert intruders.shape == (len(times), count, 2), "the teams are wrong"
        self.scenario, self.ground = scenario, ground_of(scenario.perimeter)
        self.times, self.defenders, self.x = times, defenders, intruders @ [1, 1j]
        self.speeds = np.broadcast_to(scenario.intruder_speed, count)
        self.starts = np.broadcast_to(scenario.start_times, count)
        self.last_rows = (~np.isnan(self.x)).sum(axis=0) - 1
        # For each step and intruder, the time in which it may move.
        self.free_time = np.diff(np.maximum(times[:, None], self.starts), axis=0)

        self.lap = self.ground.lap
        self.lap_time = self.lap / scenario.defender_speed
        farthest = max(abs(scenario.intruders).max(initial=0), self.ground.extent)
        self.slack = SLACK * self.lap + 1e-14 * farthest
        self.rounding = 1e-15 * self.ground.extent  # Of a position near the fence.
        unseen = 4 * self.rounding / self.speeds.min(initial=np.inf)  # A run that looks like none.
        self.time_slack = SLACK * self.lap_time + 1e-14 * times[-1] + unseen
        nu = np.clip(self.speeds / scenario.defender_speed, 0.02, 1)
        self.touch = TOUCH * self.lap * nu
        places = scenario.intruders @ [1, 1j]  # A scenario may start one up to GRAIN inside.
        self.start_inside = self.ground.enters(places, places, self.slack)

    def apart(self, s, t):
        """The distance along the perimeter."""
        return abs((s - t + self.lap / 2) % self.lap - self.lap / 2)


def _check_motion(record):
    """Everyone starts in the right place, keeps to its speed, and stays gone once it has left."""
    scenario, defenders, x = record.scenario, record.defenders, record.x
    steps = np.diff(record.times)[:, None]
    assert record.times[0] == 0, "the clock started late"
    assert (steps >= 0).all(), "the clock ran backward"
    misplaced = ~(record.apart(defenders[0], scenario.defenders) <= record.slack)
    assert not misplaced.any(), "a defender started elsewhere"
    assert (x[0] == scenario.intruders @ [1, 1j]).all(), "an intruder started elsewhere"
    for gone in (np.isnan(defenders), np.isnan(x)):
        assert (gone[1:] >= gone[:-1]).all(), "a player came back"

    late = 1e-15 * record.times[1:, None]  # The clock's own rounding.
    moved = record.apart(defenders[1:], defenders[:-1]) - record.slack
    assert not (moved > scenario.defender_speed * (steps + late)).any(), "a defender sped"
    moved = abs(np.diff(x, axis=0)) - record.slack
    assert not (moved > record.speeds * (steps + late)).any(), "an intruder sped"
    early = moved > record.speeds * (record.free_time + late)
    assert not early.any(), "an intruder moved before its start"


def _check_paths(record):
    """No segment goes into or between the polygons, or runs on after it has touched an open edge.

    Returns a mask of the rows in which each intruder may be on the fence.
    """
    ground, x = record.ground, record.x
    row, k = np.nonzero(~np.isnan(x[1:]))
    near = ground.near(x[row, k], x[row + 1, k], 4 * GRAIN * record.lap + record.slack)
    row, k = row[near], k[near]
    a, b = x[row, k], x[row + 1, k]

    inside = ground.enters(a, b, record.slack) & ~record.start_inside[k]
    if record.start_inside.any():
        inside |= ground.enters(a, b, 2 * GRAIN * record.lap + record.slack)
    assert not inside.any(), "an intruder entered the target or an obstacle"
    for one in np.unique(k):
        path = x[: record.last_rows[one] + 1, one]
        assert not ground.slips(path), "an intruder slipped between polygons that touch"

    # The last segment may end on an open edge. To pass by one is to come within a fifth of TOUCH.
    graze, length = GRAZE * record.lap, np.maximum(abs(b - a), np.finfo(float).tiny)
    last = row + 1 == record.last_rows[k]
    b = np.where(last, b + (a - b) * (np.minimum(graze, length) / length), b)
    touched = ground.touches_open_edge(a, b, record.touch[k] / 5 - record.rounding)
    touched &= record.free_time[row, k] > record.time_slack
    assert not touched.any(), "an intruder touched an open edge and did not arrive"

    close = np.zeros(x.shape, bool)
    close[0], close[row + 1, k] = True, True
    return close


def _time_stood(record):
    """For each row and intruder, how long it has stood still since it was free to move."""
    moved = ~(abs(np.diff(record.x, axis=0)) <= record.rounding)
    since = np.where(moved, record.times[1:, None], 0.0)
    since = np.maximum.accumulate(np.vstack([record.starts, since]), axis=0)
    return record.times[:, None] - since


def _find_arrivals(record, close):
    """Who got through, in order. Each did so exactly when it had stood for the breach time."""
    row, k = np.nonzero(close)
    points, stood = record.x[row, k], _time_stood(record)[row, k]
    gaps, arcs = record.ground.feet(points)
    last = row == record.last_rows[k]

    def breach_time(width):
        """The least of the edges within `width`: a vertex has the lesser of its two."""
        return np.where(gaps <= width[:, None], record.ground.breach_times, np.inf).min(axis=1)

    nearest = gaps.min(axis=1)
    forgiven = record.slack + np.where(record.start_inside[k], GRAIN * record.lap, 0)
    least, most = breach_time(forgiven), breach_time(nearest + record.rounding)
    through = last & (stood >= least - record.time_slack)
    vanished = record.last_rows < len(record.times) - 1
    assert vanished[k[through]].sum() == vanished.sum(), "an intruder left before it was through"

    due = stood >= breach_time(record.touch[k] - record.rounding) - 1e-14 * record.lap_time
    # Where an obstacle touches the fence, it may shut off the quicker edge of a vertex.
    pinched = record.ground.at_pinch(points)
    slower = np.where(gaps <= forgiven[:, None], record.ground.breach_times, 0).max(axis=1)
    most, due = np.where(pinched, slower, most), due & ~(pinched & (stood < slower))
    spots = arcs[np.arange(len(row)), gaps.argmin(axis=1)]
    due[pinched] &= ~record.ground.covered(spots[pinched])
    lingered = record.times[record.last_rows[k]] - record.times[row] > record.time_slack
    overdue = (through & (stood > most + record.time_slack)) | (due & lingered)
    assert not overdue.any(), "an intruder stayed in play after it was through"

    return [Arrival(row[n], k[n], spots[n], points[n]) for n in np.flatnonzero(through)]


def _check_events(record, arrivals, events):
    """The events are the arrivals: by time, and those of one moment by intruder."""
    listed, expected = [event.intruder for event in events], [one.intruder for one in arrivals]
    assert sorted(listed) == sorted(expected), "the events name the wrong intruders"
    assert listed == expected, "the events are out of order"
    for event, (row, _, arc_length, point) in zip(events, arrivals, strict=True):
        assert abs(event.time - record.times[row]) <= record.time_slack, "an event's time is false"
        gap = record.ground.feet(np.array([point]))[0].min()
        assert abs(complex(*event.point) - point) <= gap + record.slack, "an event's place is false"
        assert 0 <= event.arc_length < record.lap + record.slack, "an event's arc length is false"
        off = record.apart(event.arc_length, arc_length)
        assert off <= record.slack, "an event's arc length is false"


def _check_captures(record, arrivals, events, limit, any_captor):
    """Each captor is the right one, and no other defender leaves. Returns how many there were."""
    final_row = len(record.times) - 1
    last_rows = (~np.isnan(record.defenders)).sum(axis=0) - 1
    free = np.ones(len(last_rows), bool)
    for n, (row, _, arc_length, _) in enumerate(arrivals):
        there = free & (last_rows >= row)
        gaps = np.where(there, record.apart(record.defenders[row], arc_length), np.inf)
        nearest = gaps.min(initial=np.inf)
        if events is not None:
            captor = events[n].defender
        elif nearest <= limit:  # Of those equally near, it is one who is not seen again.
            captor = (gaps + np.where(last_rows == row, 0, record.slack)).argmin()
        else:
            captor = None

        if captor is None:
            assert any_captor or nearest >= limit - record.slack, "a capture was missed"
            continue
        assert captor in range(len(free)), "the captor is no defender"
        assert there[captor], "the captor had left the game"
        assert gaps[captor] <= limit + record.slack, "the captor was out of reach"
        assert any_captor or gaps[captor] <= nearest + record.slack, "the captor was not nearest"
        assert last_rows[captor] == row, "a defender captured and stayed"
        free[captor] = False
    assert (last_rows[free] == final_row).all(), "a defender vanished"
    return int((~free).sum())


def referee(
    scenario, times, defenders, intruders, reach=0.0, tolerance=None, events=None, any_captor=False
):
    """Assert that the rules were kept, and return the score and the number of captures.

    `tolerance` is a length. The `events` are checked too if they are given. With `any_captor` they
    may name any defender within reach, or none, in place of the nearest.
    """
    if any_captor and events is None:
        raise TypeError("any_captor needs the events, which name the captors")
    record = Record(scenario, times, defenders, intruders)
    _check_motion(record)
    arrivals = _find_arrivals(record, _check_paths(record))
    if events is not None:
        _check_events(record, arrivals, events)
    limit = reach + (TOLERANCE * record.lap if tolerance is None else tolerance)
    captured = _check_captures(record, arrivals, events, limit, any_captor)
    return len(arrivals) - captured, captured


def check(game, any_captor=False):
    """Referee a game, and compare the verdict with what it reports."""
    assert not game.thinned, "rows were dropped, so the paths are unknown"
    paths = game.times, game.defenders, game.intruders
    tolerance = getattr(game, "tolerance", None)
    verdict = referee(game.scenario, *paths, game.reach, tolerance, game.events, any_captor)
    assert verdict == (game.score, game.captured), "the totals are false"
    assert game.timed_out == (sum(verdict) < len(game.scenario.intruders)), "timed_out is false"
    return game
