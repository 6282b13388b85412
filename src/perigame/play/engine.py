"""One game in progress, with its bounds and its events."""

import math

import numpy as np

from perigame._checks import Floats
from perigame.bounds.solution import Solution
from perigame.bounds.solve import solve, solve_padded
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import TIE
from perigame.geometry.windows import profiles
from perigame.play.delay import Late
from perigame.play.policy import MakeAttack, MakeDefense, Setup, draw_noise
from perigame.play.record import Event
from perigame.play.step import settle, step
from perigame.play.tolerance import plan_tolerance, widening
from perigame.play.world import World, new_defenders, new_games, public_positions
from perigame.scenario import Scenario


class Engine:
    """Plays `scenario` in steps of about `dt`. All is in game units, but events are in the user's.

    Intruders that start at a point with no breach time have arrived once the engine is built.
    """

    def __init__(
        self,
        scenario: Scenario,
        defense: MakeDefense,
        attack: MakeAttack,
        dt: float,
        *,
        seed: int = 0,
        reach: float = 0.0,
        delay: float = 0.0,
        time_limit: float = math.inf,
    ) -> None:
        self.scenario = scenario
        self.world = world = _new_world(scenario, reach)
        plan_tolerance(world.game, profiles(world.shape, world.intruders)[1], dt, time_limit)
        self.events: list[Event] = []
        self._unreported = np.ones(len(scenario.intruders), np.bool_)

        plain = solve(scenario)
        self.upper = plain.upper
        self._widened, self._allowed_for = plain, 0.0
        defense_rng, self._attack_rng = np.random.default_rng(seed).spawn(2)
        self.defense = defense(Setup(scenario, plain, defense_rng, delay), world)
        if delay:
            self.defense = Late(self.defense, delay)
        self.attack = attack(Setup(scenario, self._for_lower(), self._attack_rng, delay), world)
        settle(world, self.defense)
        self._report()

    @property
    def time(self) -> float:
        return float(self.world.game["time"])

    @property
    def over(self) -> bool:
        """Whether every intruder has arrived."""
        return len(self.events) == len(self._unreported)

    @property
    def lower(self) -> int:
        """What the intruders could force at the start, given the reach and the tolerance."""
        return self._for_lower().lower

    @property
    def guarantee(self) -> int | None:
        """The defence's, unless its pad has outgrown what the rules forgive."""
        forgiven = self.world.game["reach"] + self.world.game["tolerance"]
        return self.defense.guarantee if self.defense.pad[0] < forgiven else None

    def step(self, h: float) -> float:
        """Play for `h`, or up to the first event of the rules or of a policy. Returns how long."""
        draw_noise(self.attack, self._attack_rng)
        h = step(self.world, self.attack, self.defense, h)
        self._report()
        return h

    def positions(self) -> tuple[Floats, Floats]:
        """Those that the last step ended with, as users get them. Its leavers are still shown."""
        arcs, places = public_positions(self.world)
        _, defenders, intruders, _ = self.world
        for _, k, captor, _, _ in self.events[self._earlier_events :]:
            places[k] = intruders["x"][k], intruders["y"][k]
            if captor is not None:
                arcs[captor] = defenders["s"][captor]
        return arcs, places

    def _for_lower(self) -> Solution:
        """The solution with every window widened as the reach and the present tolerance demand."""
        tolerance = self.world.game["tolerance"]
        if tolerance != self._allowed_for:
            self._allowed_for = tolerance
            if width := widening(self.world.game):
                self._widened = solve_padded(self.scenario, TIE + width)
        return self._widened

    def _report(self) -> None:
        """Add an event for each intruder that has just gone."""
        _, defenders, intruders, game = self.world
        self._earlier_events = len(self.events)
        if game["in_play"] + len(self.events) == len(intruders):
            return
        arrived = ((intruders["status"] == GONE) & self._unreported).nonzero()[0]
        self._unreported[arrived] = False
        perimeter, time = self.scenario.perimeter, self.time * self.scenario._time_unit
        arcs = perimeter._unscale_arcs(intruders["spot"][arrived])
        for k, s, (x, y) in zip(
            arrived.tolist(), arcs, perimeter.point(arcs).tolist(), strict=True
        ):
            named = defenders["captive"] == k
            captors = (named & (defenders["status"] == GONE)).nonzero()[0].tolist()
            self.events.append(Event(time, k, captors[0] if captors else None, float(s), (x, y)))


def _new_world(scenario: Scenario, reach: float) -> World:
    shape, arcs, intruders = scenario._start()
    game = new_games(1, len(intruders), reach)[0]
    return World(shape, new_defenders(arcs), intruders, game)
