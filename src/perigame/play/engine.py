"""A game in progress, one exact step at a time."""

from collections.abc import Callable

import numpy as np

from perigame._checks import Floats
from perigame.bounds.solve import solve, solve_padded
from perigame.geometry.shape import TIE
from perigame.play.delay import LateView
from perigame.play.physics import (
    NOBODY,
    find_arrivals,
    first_contact,
    limit_speeds,
    move_defenders,
    resolve_arrivals,
)
from perigame.play.policy import Attack, Defense, Setup, World
from perigame.play.record import Event
from perigame.scenario import Scenario

MakeAttack = Callable[[Setup, World], Attack]
MakeDefense = Callable[[Setup, World], Defense]


class Engine:
    """Plays `scenario`. `reach`, `delay` and the steps are in game units; events are the user's.

    Intruders that start on the perimeter have arrived once the engine is built.
    """

    def __init__(
        self,
        scenario: Scenario,
        defense: MakeDefense,
        attack: MakeAttack,
        seed: int = 0,
        reach: float = 0.0,
        delay: float = 0.0,
    ) -> None:
        self.scenario = scenario
        self.world = World(*scenario._scaled(), pad=np.array([TIE]))
        self.events: list[Event] = []
        self._reach = reach
        self._late = LateView(self.world, delay) if delay else None
        self._arrivals = np.empty(len(scenario.intruders))
        self._captors = np.empty(len(scenario.intruders), np.int64)

        plain = solve(scenario)
        widened = solve_padded(scenario, TIE + reach) if reach else plain
        self.lower, self.upper = widened.lower, plain.upper
        defense_rng, attack_rng = np.random.default_rng(seed).spawn(2)
        self.defense = defense(Setup(scenario, plain, defense_rng, reach, delay), self.world)
        self.attack = attack(Setup(scenario, widened, attack_rng, reach, delay), self.world)
        self._finish_step()

    @property
    def over(self) -> bool:
        """Whether every intruder has arrived."""
        return len(self.events) == len(self._arrivals)

    def step(self, h: float) -> float:
        """Play for `h`, or up to the first contact or event of a policy. Returns how long."""
        world, late = self.world, self._late
        velocities, h = self.attack.steer(world, h)
        limit_speeds(velocities, world.nu)
        h = first_contact(world.shape, world.intruders, velocities, world.nu, h)

        if late is None:
            seen, seen_velocities = world, velocities
        else:
            seen = late.now(world)
            seen_velocities = (late.ahead(world, velocities, h) - seen.intruders) / h
        h = self.defense.limit_step(seen, seen_velocities, h)
        ahead = world.intruders + velocities * h
        moves = self.defense.move(seen, late.ahead(world, velocities, h) if late else ahead, h)

        move_defenders(world.defenders, moves, h)
        world.intruders = ahead
        world.time += h
        self._finish_step()
        return h

    def _finish_step(self) -> None:
        world, arrivals, captors = self.world, self._arrivals, self._captors
        # The positions that the step ended with, those of the players who now leave included.
        self.positions: tuple[Floats, Floats] = world.defenders.copy(), world.intruders.copy()
        world.pad += find_arrivals(world.shape, world.intruders, world.nu, arrivals)
        arrived = np.flatnonzero(~np.isnan(arrivals))
        if not len(arrived):
            return
        pad = world.pad[0]
        resolve_arrivals(world.defenders, world.intruders, arrivals, self._reach, pad, captors)
        self.defense.observe(self._late.now(world) if self._late else world, arrivals, captors)

        perimeter, time = self.scenario.perimeter, world.time * self.scenario._time_unit
        arcs = perimeter._unscale_arcs(arrivals[arrived])
        for k, s, (x, y) in zip(arrived, arcs, perimeter.point(arcs).tolist(), strict=True):
            captor = None if captors[k] == NOBODY else int(captors[k])
            self.events.append(Event(time, int(k), captor, float(s), (x, y)))
