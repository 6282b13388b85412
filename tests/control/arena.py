"""The real world for a controller: true intruders, seen late and roughly, against its robots.

The intruders are played by the rules and a built-in attack. Captures are judged here, from where
the robots really are at the instant at which an intruder's time is up.
"""

from bisect import bisect_right
from collections import deque
from dataclasses import dataclass, field

import numpy as np

import perigame as pg
from perigame.geometry.intruders import AT_WORK, GONE
from perigame.play.policy import Setup, draw_noise
from perigame.play.rules import admit, advanced, commit, find_arrivals
from perigame.play.simulate import attack_maker
from perigame.play.world import World, new_defenders, new_games


class ExactRobots:
    """They go along the fence to their goals at full speed, and stop."""

    def __init__(self, scenario):
        self.fence, self.speed = scenario.perimeter, scenario.defender_speed
        self.arcs = np.array(scenario.defenders)
        self.left = np.zeros(len(self.arcs))

    def points(self):
        return self.fence.point(self.arcs)

    def obey(self, orders, tick):
        self.left[:] = 0
        names, lap = list(orders.goals), self.fence.length
        if names:
            goals = self.fence.project(list(orders.goals.values()))
            self.left[names] = (goals - self.arcs[names] + lap / 2) % lap - lap / 2

    def drive(self, time):
        move = np.clip(self.left, -self.speed * time, self.speed * time)
        self.arcs, self.left = self.arcs + move, self.left - move


class HoldingRobots:
    """They hold the ordered velocity, which they reach with the time constant `inertia`."""

    def __init__(self, scenario, inertia=0.0):
        self.fence, self.inertia = scenario.perimeter, inertia
        self.places = self.fence.point(scenario.defenders)
        self.velocities, self.wanted = np.zeros((2, *self.places.shape))

    @property
    def arcs(self):
        return self.fence.project(self.places)

    def points(self):
        return self.places

    def obey(self, orders, tick):
        self.wanted[:] = 0
        for name, velocity in orders.velocities.items():
            self.wanted[name] = velocity

    def drive(self, time):
        fading = np.exp(-time / self.inertia) if self.inertia else 0.0
        excess = self.velocities - self.wanted
        self.places = self.places + self.wanted * time + excess * self.inertia * (1 - fading)
        self.velocities = self.wanted + excess * fading


@dataclass
class Result:
    breaches: int = 0
    captures: int = 0
    bounds: list = field(default_factory=list)  # At each tick: the breaches so far, and the bound.
    reasons: set = field(default_factory=set)

    @property
    def exceeded(self):
        """Whether more got through after some tick than its bound allowed."""
        return any(b is not None and self.breaches - before > b for before, b in self.bounds)


def in_disc(rng, count, radius):
    turn = np.exp(2j * np.pi * rng.random(count)) * radius * rng.random(count) ** 0.25
    return np.column_stack([turn.real, turn.imag])


def play(
    scenario,
    controller,
    *,
    tick,
    delay=0.0,
    reach=0.0,
    noise=0.0,
    attack="feint",
    seed=0,
    robots=None,
    named=True,
    jitter=0.0,
    sight=None,
    prompt=True,
):
    """Play to the end. Only the `named` captor captures, or any of the "followers", or anyone.

    A finished intruder leaves the reports at once if they are `prompt`, and else `delay` later.
    Ticks come up to the share `jitter` early. `sight` says which places are reported.
    """
    rng, fence, unit = np.random.default_rng(seed), scenario.perimeter, scenario._time_unit
    robots, result = robots or ExactRobots(scenario), Result()
    shape, arcs, intruders = scenario._start()
    world = World(shape, new_defenders(arcs), intruders, new_games(1, len(intruders), 0.0)[0])
    world.game["planned"] = np.inf
    attacker = attack_maker(attack)(Setup(scenario, pg.solve(scenario), rng, 0.0), world)
    spent = np.zeros(len(arcs), bool)
    history, now = deque([(0.0, intruders.copy(), np.zeros((len(intruders), 2)))]), 0.0

    def judge(orders):
        for k in np.flatnonzero((intruders["status"] == AT_WORK) & (intruders["work_left"] == 0)):
            gaps = (robots.arcs - intruders["spot"][k] * fence._unit) % fence.length
            gaps = np.where(spent, np.inf, np.minimum(gaps, fence.length - gaps))
            captor = orders.captors.get(k) if named else gaps.argmin()
            if named == "followers":
                captor = min(orders.followers.get(k, ()), key=gaps.__getitem__, default=None)
            if captor is not None and gaps[captor] <= reach + 1e-6 * fence.length:
                spent[captor], world.defenders["status"][captor] = True, GONE
                result.captures += 1
            else:
                result.breaches += 1
            intruders["status"][k] = GONE

    while (intruders["status"] != GONE).any():
        when = max(now - delay, 0.0)
        for _ in range(bisect_right(history, when, key=lambda past: past[0]) - 1):
            history.popleft()
        then, before, velocities = history[0]
        past = advanced(before, velocities, (when - then) / unit)
        places = fence._unscale_points(np.column_stack([past["x"], past["y"]]))
        shown = (intruders if prompt else past)["status"] != GONE
        if sight is not None:
            shown &= sight(places)
        points = robots.points()
        if noise:
            places = places + in_disc(rng, len(places), noise)
            points = points + in_disc(rng, len(points), noise)
        orders = controller.step(
            now,
            {d: points[d] for d in np.flatnonzero(~spent).tolist()},
            {k: places[k] for k in np.flatnonzero(shown).tolist()},
        )
        result.bounds.append((result.breaches, orders.bound))
        result.reasons.update(orders.reasons)
        robots.obey(orders, tick)
        end = now + tick * (1 - jitter * rng.random())
        while end - now > 1e-13 * tick:
            world.defenders["s"] = fence._scale_arcs(robots.arcs)
            draw_noise(attacker, rng)
            velocities, h = attacker.steer(world, (end - now) / unit)
            h = admit(world, velocities, h)
            history.append((now, intruders.copy(), velocities))
            commit(world, np.zeros(len(arcs)), advanced(intruders, velocities, h), h)
            robots.drive(h * unit)
            now += h * unit
            if find_arrivals(world)[0]:
                judge(orders)
        history.append((now, intruders.copy(), np.zeros((len(intruders), 2))))
        now = end
        assert len(result.bounds) < 100_000, "the attack never ends"
    return result
