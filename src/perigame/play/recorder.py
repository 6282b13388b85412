"""Keeping a game's rows within a memory bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, frozen
from perigame.play.engine import Engine
from perigame.play.misses import note_misses
from perigame.play.record import Game, idle_assignments

MAX_RECORD_BYTES = 200_000_000
ROW_OVERHEAD = 600  # Bytes of Python objects round a row's numbers.


class _Row(NamedTuple):
    time: float
    defenders: Floats
    intruders: Floats
    assignments: NDArray[np.void]
    has_event: bool


class Recorder:
    """Call `note` after each step.

    At the bound it drops every other row, sparing those with events while it can, and from then on
    keeps rows half as often.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._rows: list[_Row] = []
        self._steps = self._events = 0
        self._stride = 1
        self._misses = np.full(len(engine.scenario.intruders), np.nan)
        self._latest = self._row()
        size = ROW_OVERHEAD + sum(array.nbytes for array in self._latest[1:4])
        self._most = max(MAX_RECORD_BYTES // size, 4)

    def note(self) -> None:
        """Take the row that the engine's last step ended with."""
        left = self._latest._replace(assignments=self._engine.defense.assignments.copy())
        if left.has_event or self._steps % self._stride == 0:
            self._rows.append(left)
        self._steps += 1
        self._latest = self._row()
        if len(self._rows) + 1 >= self._most:
            kept = [row for n, row in enumerate(self._rows) if row.has_event or n % 2 == 0]
            self._rows = kept if len(kept) <= 0.9 * len(self._rows) else self._rows[::2]
            self._stride *= 2

    def game(
        self, defense: str, attack: str, dt: float, seed: int, reach: float = 0, delay: float = 0
    ) -> Game:
        """The game so far. The arguments are in the user's units, and only label it."""
        engine, rows = self._engine, [*self._rows, self._latest]
        scenario = engine.scenario
        defenders = np.empty((len(rows), len(scenario.defenders)))
        intruders = np.empty((len(rows), len(scenario.intruders), 2))
        for n, row in enumerate(rows):
            defenders[n] = scenario.perimeter._unscale_arcs(row.defenders)
            intruders[n] = scenario.perimeter._unscale_points(row.intruders)
        intruders[0] = scenario.intruders  # To the last digit, which scaling twice may not keep.
        return Game(
            scenario=scenario,
            defense=defense,
            attack=attack,
            lower=engine.lower,
            upper=engine.upper,
            guarantee=engine.guarantee,
            times=frozen(np.array([row.time for row in rows]) * scenario._time_unit),
            defenders=frozen(defenders),
            intruders=frozen(intruders),
            assignments=frozen(np.array([row.assignments for row in rows])),
            events=tuple(engine.events),
            timed_out=not engine.over,
            thinned=self._stride > 1,
            dt=dt,
            seed=seed,
            reach=reach,
            delay=delay,
            tolerance=float(engine.world.game["tolerance"]) * scenario.perimeter._unit,
            misses=frozen(self._misses.copy()),
        )

    def _row(self) -> _Row:
        engine = self._engine
        events, self._events = engine.events[self._events :], len(engine.events)
        arcs, places = engine.positions()
        if events:  # Noted now, since the row may be dropped.
            perimeter = engine.scenario.perimeter
            note_misses(self._misses, events, perimeter._unscale_arcs(arcs), perimeter.length)
        return _Row(engine.time, arcs, places, idle_assignments(len(arcs)), bool(events))
