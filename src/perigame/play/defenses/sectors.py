"""Playing a plan's sectors: who follows whom, when each leaves its post, and what is guaranteed.

The guarantee holds at any length of step. A step that brings an intruder to a depth inside the
watched ground has shown it for at least the time that it needs to get so deep, and for as long as
it has been at work. Just that time counts toward the defenders' reaction.
"""

import math

import numpy as np

from perigame._checks import LARGEST, Bools, Floats, Ints
from perigame.errors import InputError
from perigame.geometry.intruders import AT_WORK, GONE, Intruders
from perigame.geometry.shape import LAP, Shape, foothold
from perigame.play.policy import PlainDefense, Setup
from perigame.play.record import CHASE, ONE_ON_ONE, idle_assignments
from perigame.play.rules import name_captors
from perigame.play.sectors.defense import SectorDefense
from perigame.play.tolerance import touch_of
from perigame.play.world import NOBODY, World

AT_POST = 1e-9  # A share of the lap, which is well within what a capture forgives.
SAME_ROUTE = 1e-3  # A perimeter whose length differs by more than this share is another site's.


class SectorPolicy(PlainDefense):
    """Each defender belongs to the post that it starts nearest to. It works in the user's units."""

    allows_for_delay = True

    def __init__(self, plan: SectorDefense, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        scenario = setup.scenario
        if not math.isclose(scenario.perimeter.length, plan.fence.length, rel_tol=SAME_ROUTE):
            raise InputError(
                f"defense: was planned for a route of length {plan.fence.length:.6g}, but the "
                f"scenario's is {scenario.perimeter.length:.6g}; build it on plan.perimeter"
            )
        self._plan, self._sector = plan, plan._sectors_of(scenario.defenders)
        count = len(self._sector)
        self._ward = np.full(count, NOBODY)  # The intruder that each defender follows.
        self._resting = np.ones(count, np.bool_)  # At its post, with no intruder in view.
        self._wait = np.zeros(count)  # The time until it leaves its post; negative once it has.
        self.guarantee = self._proved(world)

    def _proved(self, world: World) -> int | None:
        """The most breaches, if the game is one of those that the plan was made for."""
        plan, scenario = self._plan, self.setup.scenario
        reach = float(world.game["reach"])
        shortfall = plan.shortfall(
            reach=LARGEST
            if reach >= LAP
            else reach * scenario.perimeter._unit,  # It was cut to a lap.
            delay=self.setup.delay * scenario._time_unit,
            defender_speed=scenario.defender_speed,
            intruder_speed=float(np.max(scenario.intruder_speed, initial=0)),
        )
        count, near = len(scenario.intruders), AT_POST * plan.fence.length
        if shortfall or count > plan.intruders or not plan._is_for(scenario.perimeter):
            return None
        if (plan._terms.watch.depth(scenario.intruders) * plan._terms.slowness > near).any():
            return None
        posted = np.abs(plan._ways(None, self._sector, scenario.defenders)) <= near
        crews = np.bincount(self._sector, minlength=len(plan.sectors))
        if not (posted.all() or plan._circling) or crews.min() < min(plan.crew, count):
            return None
        return max(count - plan.crew, 0)

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        plan, scenario = self._plan, self.setup.scenario
        perimeter, time = scenario.perimeter, h * scenario._time_unit
        arcs = perimeter._unscale_arcs(world.defenders["s"])
        places = perimeter._unscale_points(np.column_stack([ahead["x"], ahead["y"]]))
        in_play = world.defenders["status"] != GONE
        # One whose intruder has gone is free again once it is home.
        self._ward[self._resting & np.append(ahead["status"] == GONE, False)[self._ward]] = NOBODY

        ways, running = plan._ways(None, self._sector, arcs), np.full(len(arcs), time)
        following = np.zeros(len(arcs), np.bool_)
        seen = (ahead["status"] != GONE) & (plan._terms.watch.depth(places) > 0)
        for k in np.flatnonzero(seen):
            guards = plan._guards(places[k])
            told = in_play & (guards.depth[self._sector] > 0)
            self._assign(int(k), np.flatnonzero(told))
            own = np.flatnonzero(told & (self._ward == k))
            worked = _time_at_work(world.shape, ahead[k]) * scenario._time_unit
            in_view = np.minimum(
                guards.depth[self._sector[own]] / plan.intruder_speed + worked, time
            )
            self._wait[own] = np.where(
                self._resting[own], plan.reaction_time - in_view, self._wait[own] - time
            )
            running[own] = np.clip(-self._wait[own], 0, time)
            ways[own], following[own] = plan._ways(guards, self._sector[own], arcs[own]), True

        most = running * plan.defender_speed
        self._resting = ~following & (np.abs(ways) <= most)
        self._note(following)
        name_captors(world, self._ward)
        return np.clip(ways, -most, most) / perimeter._unit

    def _assign(self, intruder: int, told: Ints) -> None:
        """In each sector of the defenders `told`, give `intruder` a free one, unless it has one."""
        served = self._sector[self._ward == intruder]
        free = told[(self._ward[told] == NOBODY) & ~np.isin(self._sector[told], served)]
        self._ward[free[np.unique(self._sector[free], return_index=True)[1]]] = intruder

    def _note(self, following: Bools) -> None:
        self.assignments = idle_assignments(len(following))
        self.assignments["role"][following] = CHASE if self.guarantee is None else ONE_ON_ONE
        self.assignments["intruder"][following] = self._ward[following]


def _time_at_work(shape: Shape, intruder: np.void) -> float:
    """How long it has worked at its spot. Under delay, it is seen to begin within a step."""
    if intruder["status"] != AT_WORK:
        return 0.0
    whole = foothold(shape, intruder["x"], intruder["y"], 2 * touch_of(intruder["nu"]))[2]
    return max(whole - float(intruder["work_left"]), 0.0)
