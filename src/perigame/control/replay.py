"""Reading a run's log as a `Game`, which can be saved as a replay or a picture.

A game has fixed teams, so each stay of a name in the run is one player. An intruder waits where it
was first seen until it appears, and anyone who is no longer seen stays where it was last seen.
"""

import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from perigame._checks import Floats, frozen, non_negative, number, positive
from perigame.bounds.solve import solve
from perigame.control.log import FORMAT, VERSION
from perigame.control.readings import read_outcomes, read_team
from perigame.errors import InputError
from perigame.files.documents import check_values, check_version, parse_json
from perigame.files.scenarios import scenario_from_dict
from perigame.files.text import MB, PathLike, located, printable, read_text
from perigame.geometry.perimeter import Perimeter
from perigame.play.record import CHASE, ONE_ON_ONE, Event, Game, idle_assignments
from perigame.scenario import Scenario, check_outside

MAX_BYTES = 256 * MB
MAX_POSITIONS = 5_000_000  # Ticks times players.


@dataclass
class _Player:
    places: dict[int, Floats] = field(default_factory=dict)  # By row.
    end: int | None = None  # The row at which it left the game.

    def track(self, rows: int) -> Floats:
        """Its latest place at each row, ``(rows, 2)``: its first before that, and NaN after."""
        seen = np.array(list(self.places))
        latest = np.maximum(seen.searchsorted(np.arange(rows), "right") - 1, 0)
        track = np.array(list(self.places.values()))[latest]
        if self.end is not None:
            track[self.end + 1 :] = np.nan
        return track


class _Team:
    def __init__(self) -> None:
        self.players: list[_Player] = []
        self.index: dict[str, int] = {}  # Of those whose stay has not ended.

    def see(self, name: str, row: int, place: Floats) -> None:
        if name not in self.index:
            self.index[name] = len(self.players)
            self.players.append(_Player())
        if (player := self.players[self.index[name]]).end is None:
            player.places[row] = place


class _Reader:
    """Takes a log's ticks in order."""

    def __init__(self, perimeter: Perimeter, reach: float) -> None:
        self.perimeter, self.reach = perimeter, reach
        self.defenders, self.intruders = _Team(), _Team()
        self.times: list[float] = []
        self.arrivals: list[tuple[int, int, int | None]] = []  # Row, intruder and captor.
        self.captors: list[dict[int, int]] = []  # By row.
        self.bounds: list[int | None] = []  # By row: the breaches so far, and the further ones.
        self._latest, self._breaches = 0.0, 0

    def take(self, line: Any) -> None:
        time, orders = number(line["time"], "time"), line["orders"]
        changes = [(change["kind"], str(change["name"])) for change in orders["changes"]]
        if not self.times or all(kind != "stale_tick" for kind, _ in changes):
            self.times.append(self.times[-1] + max(time - self._latest, 0) if self.times else 0.0)
            self._latest, row = time, len(self.times) - 1
            for side, team in (("defenders", self.defenders), ("intruders", self.intruders)):
                reading = read_team(self.perimeter, line[side], side)
                for name, place in zip(reading.names, reading.points, strict=True):
                    team.see(str(name), row, place)
            self.captors.append({})
            self.bounds.append(None)
        for name, captor in read_outcomes(line["outcomes"]).items():
            self._arrive(
                str(name), None if captor is None else self.defenders.index.get(str(captor))
            )
        for kind, name in changes:
            if kind in ("ended", "through") and name in self.intruders.index:
                self._arrive(name, self._captor_of(name) if kind == "ended" else None)
            if kind in ("ended", "forgotten"):
                self.intruders.index.pop(name, None)
        for name, captor in orders["captors"].items():
            if name in self.intruders.index and str(captor) in self.defenders.index:
                self.captors[-1][self.intruders.index[name]] = self.defenders.index[str(captor)]
        if orders["bound"] is not None:
            self.bounds[-1] = self._breaches + int(orders["bound"])
        players = len(self.defenders.players) + len(self.intruders.players)
        if len(self.times) * players > MAX_POSITIONS:
            raise InputError(
                f"a replay holds at most {MAX_POSITIONS:,} positions; cut the log short"
            )

    def _captor_of(self, name: str) -> int | None:
        """The robot that was last named for an intruder, if it was last seen within reach of it."""
        k = self.intruders.index[name]
        captor = next((row[k] for row in reversed(self.captors) if k in row), None)
        if captor is None:
            return None
        pair = self.intruders.players[k], self.defenders.players[captor]
        one, other = (next(reversed(player.places.values())) for player in pair)
        return captor if np.hypot(*(one - other)) <= self.reach else None

    def _arrive(self, name: str, captor: int | None) -> None:
        k = self.intruders.index.get(name)
        if k is not None and self.intruders.players[k].end is None:
            self.intruders.players[k].end = len(self.times) - 1
            self.arrivals.append((len(self.times) - 1, k, captor))
            self._breaches += captor is None


def load_run(path: PathLike) -> Game:
    """Read the log of a `Controller` as a game, which `save` writes as a replay or a picture.

    It shows what was *measured*, with robots moved onto the fence. Players are numbered in the
    order in which they came. One waits at its first place until it is seen, and stays at its last
    once it is not. A robot that goes on after a capture has a double that leaves.

    Captures and breaches are the `outcomes` that were reported. Without those, an intruder that
    ends is captured if its captor was last seen near enough.

    Args:
        path: A file that ``Controller(log=...)`` or ``perigame control --log`` wrote, of up to
            256 MB and 5,000,000 positions. Its last line may have been cut short.

    Returns:
        The run, in the controller's units, with its first tick at time 0. Its `upper` is that of
        the ideal game from the first positions. Its `guarantee` is `None` unless every tick had a
        bound.

    Examples:
        >>> import perigame as pg
        >>> with pg.Controller(pg.Circle(), tick=0.1, log="run.jsonl") as controller:
        ...     orders = controller.step(0.0, {"r1": (1, 0)}, {"t7": (1.1, 0)})
        ...     orders = controller.step(0.1, {}, {}, outcomes={"t7": "r1"})
        >>> pg.load_run("run.jsonl").captured
        1
    """
    text = read_text(path, MAX_BYTES)
    with located(os.fspath(path)):
        lines = _lines(text)
        head = next(lines, (0, None))[1]
        if not isinstance(head, dict) or head.get("format") != FORMAT:
            raise InputError("is not the log of a controller")
        check_version(head, VERSION, "log")
        with located("scenario"):
            arena = scenario_from_dict(head.get("scenario"))
        tick = positive(head.get("tick"), "tick")
        delay, reach, noise = (
            non_negative(head.get(key), key) for key in ("delay", "reach", "noise")
        )
        # How far apart the last sightings of an intruder and its captor can be.
        apart = (
            reach + 2 * noise + arena.intruder_speed * (delay + tick) + arena.defender_speed * tick
        )
        reader = _Reader(arena.perimeter, float(apart))
        for n, line in lines:
            with located(f"line {n}"):
                try:
                    reader.take(line)
                except InputError:
                    raise
                except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
                    raise InputError("is not a tick as a controller logs it") from None
        if not reader.times:
            raise InputError("has no ticks")
        return _game(arena, reader, printable(str(head.get("defense"))), tick, delay, reach)


def _lines(text: str) -> Iterator[tuple[int, Any]]:
    lines = text.split("\n")
    for n, line in enumerate(lines, 1):
        if not line.strip():
            continue
        with located(f"line {n}"):
            check_values(line)
            try:
                data = parse_json(line)
            except InputError:
                if not 1 < n == len(lines):
                    raise
                warnings.warn("the log's last line was cut short, and is left out", stacklevel=2)
                return
        yield n, data


def _game(
    arena: Scenario, reader: _Reader, defense: str, tick: float, delay: float, reach: float
) -> Game:
    perimeter, times = arena.perimeter, np.array(reader.times)
    events, captors = [], reader.defenders.players
    for row, k, d in reader.arrivals:
        s = float(perimeter.project(next(reversed(reader.intruders.players[k].places.values()))))
        x, y = perimeter.point(s).tolist()
        if d is not None:
            d = _spend(captors, d, row)
        events.append(Event(float(times[row]), k, d, s, (x, y)))

    posts, places = (
        np.array([player.track(len(times)) for player in team.players])
        .reshape(-1, len(times), 2)
        .transpose(1, 0, 2)
        .copy()
        for team in (reader.defenders, reader.intruders)
    )
    arcs, inside = perimeter.project(posts), perimeter.distance(places) < 0
    places[inside] = perimeter.point(perimeter.project(places[inside]))
    starts = [times[next(iter(player.places))] for player in reader.intruders.players]
    first = np.reshape([_possible(perimeter, place) for place in places[0]], (-1, 2))
    speeds = arena.defender_speed, arena.intruder_speed
    scenario = Scenario(perimeter, arcs[0], first, *speeds, "A logged run", starts or 0.0)

    assignments = idle_assignments(arcs.size).reshape(arcs.shape)
    for row, named in enumerate(reader.captors):
        role = CHASE if reader.bounds[row] is None else ONE_ON_ONE
        for k, d in named.items():
            assignments[row, d] = role, k, -1, -1
    proved, solution = [bound for bound in reader.bounds if bound is not None], solve(scenario)
    return Game(
        scenario=scenario,
        defense=defense,
        attack="live",
        lower=0 if reach else solution.lower,  # With reach, or captors who go on, less is forced.
        upper=solution.upper,
        guarantee=max(proved) if len(proved) == len(times) else None,
        times=frozen(times),
        defenders=frozen(arcs),
        intruders=frozen(places),
        assignments=frozen(assignments),
        events=tuple(events),
        timed_out=len(events) < len(first),
        thinned=False,
        dt=tick,
        seed=0,
        reach=reach,
        delay=delay,
    )


def _spend(defenders: list[_Player], d: int, row: int) -> int:
    """The player who leaves the game with a capture by defender `d` at `row`.

    In a game a captor leaves. A robot that goes on after a capture gets a double who does.
    """
    if defenders[d].end is not None or next(reversed(defenders[d].places)) > row:
        defenders.append(_Player(defenders[d].places))
        d = len(defenders) - 1
    defenders[d].end = row
    return d


def _possible(perimeter: Perimeter, place: Floats) -> Floats:
    """`place`, or a point far out if no game can start there, as inside an obstacle."""
    try:
        check_outside(perimeter, place[None])
    except InputError:
        rings = np.vstack([perimeter.outline(), *getattr(perimeter, "obstacles", ())])
        return np.asarray(rings.max(axis=0) + perimeter.length / 100)
    return place
