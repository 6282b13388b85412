"""Who is still waiting, and who is at work on a breach. Nothing here needs Matplotlib.

A `Game` records only where everyone was. An intruder waits until its start time, and after that it
is at work whenever it stands still on the fence.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from perigame._checks import Bools, Floats
from perigame.geometry.fence.fence import Fence
from perigame.geometry.intruders import AT_WORK, WAITING, Intruders, from_public
from perigame.geometry.shape import LAP, Shape, breach_time, foothold
from perigame.play.record import Game
from perigame.scenario import ON_PERIMETER, Scenario


class Activity(NamedTuple):
    """What each intruder is doing at one moment."""

    waiting: Bools
    progress: Floats  # The share of its breach that is done; NaN unless it is at work.


class Stint(NamedTuple):
    """One stay at a point of the fence, in the user's units."""

    intruder: int
    start: float
    end: float
    needs: float  # The breach time there. A shorter stint was given up.
    arc_length: float


_stints: WeakKeyDictionary[Game, list[Stint]] = WeakKeyDictionary()  # Each frame asks again.


def stints(game: Game) -> list[Stint]:
    """Every stay at work. In a thinned record, their ends are only as exact as its rows."""
    if game not in _stints:
        slow = isinstance(fence := game.scenario.perimeter, Fence) and fence.breach_time.any()
        _stints[game] = _find_stints(game) if slow else []
    return _stints[game]


def _find_stints(game: Game) -> list[Stint]:
    scenario, perimeter, times = game.scenario, game.scenario.perimeter, game.times
    shape = scenario._scaled().shape
    started = (times[:-1, None] + times[1:, None]) / 2 >= scenario.start_times
    still = (game.intruders[:-1] == game.intruders[1:]).all(axis=2) & started
    # Each run of still steps has two ends, and they come in order for each intruder.
    intruders, rows = np.nonzero(np.diff(still.T, prepend=False, append=False))
    found = []
    for k, (first, last) in zip(intruders[::2].tolist(), rows.reshape(-1, 2), strict=True):
        x, y = perimeter._scale_points(game.intruders[first, k])
        spot, _, needs = foothold(shape, x, y, ON_PERIMETER * LAP)
        start, end = float(times[first]), float(times[last])
        if 0 < needs < np.inf and start < end:
            found.append(Stint(k, start, end, needs * scenario._time_unit, spot * perimeter._unit))
    return found


def at_start(scenario: Scenario) -> Activity:
    """Before anyone has moved."""
    count = len(scenario.intruders)
    return Activity(np.full(count, scenario.start_times) > 0, np.full(count, np.nan))


def at_time(game: Game, time: float) -> Activity:
    """At any `time` of a played game."""
    waiting, progress = at_start(game.scenario)
    for stint in stints(game):
        if stint.start <= time <= stint.end:
            progress[stint.intruder] = min((time - stint.start) / stint.needs, 1.0)
    return Activity(waiting & (time < game.scenario.start_times), progress)


def of_state(shape: Shape, intruders: Intruders) -> Activity:
    """In a game that is being played."""
    progress = np.full(len(intruders), np.nan)
    for k in np.flatnonzero(intruders["status"] == AT_WORK):
        needs = breach_time(shape, intruders["spot"][k])
        progress[k] = max(1 - intruders["work_left"][k] / needs, 0.0) if needs else 1.0
    return Activity(intruders["status"] == WAITING, progress)


def states(game: Game, times: Floats, places: Floats) -> Intruders:
    """The intruders as the rules had them at `times`, in game units, ``(len(times), N_A)``.

    `places` are where they were then, in the user's units, with NaN for those who have left.
    """
    scenario, perimeter, unit = game.scenario, game.scenario.perimeter, game.scenario._time_unit
    waits = np.maximum(scenario.start_times - times[:, None], 0) / unit
    team = from_public(perimeter._scale_points(places), scenario._scaled().nu, waits)
    for k, start, end, needs, arc_length in stints(game):
        rows = np.flatnonzero((start <= times) & (times <= end))
        team["status"][rows, k], team["spot"][rows, k] = AT_WORK, arc_length / perimeter._unit
        team["work_left"][rows, k] = np.maximum(start + needs - times[rows], 0) / unit
    return team
