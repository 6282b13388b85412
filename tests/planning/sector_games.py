"""Seeded sector plans on random maps, and games against them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

import perigame as pg
from perigame.planning.approaches import breach_times_at
from perigame.planning.division import NoTeamError
from perigame.play.attacks.courses import blank_courses, follow_courses, set_target
from perigame.play.attacks.scripted import Script
from perigame.play.sectors.defense import Sector
from tests.reference.fences import random_fence

PACE = 2.0


def box(x, y, width, height):
    return [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]


def random_plan(rng, most_sectors=25):
    """Any map and budget, with intruders at up to three times the defenders' speed."""
    while True:
        fence = random_fence(rng)
        lap = fence.length
        asked = {
            "intruders": (intruders := int(rng.integers(1, 4))),
            "breaches": int(rng.integers(intruders)) * int(rng.random() < 0.4),
            "defender_speed": PACE,
            "intruder_speed": PACE * rng.choice([1, rng.uniform(0.2, 1), rng.uniform(1, 3), 3]),
            "reach": lap * rng.choice([0, rng.uniform(0.01, 0.04)]),
            "delay": lap / PACE * rng.choice([0, rng.uniform(0, 0.02)]),
            "reaction_time": lap / PACE * rng.choice([0, rng.uniform(0, 0.03)]),
        }
        if rng.random() < 0.25:
            places = fence.point((np.arange(6) + rng.random(6)) * lap / 6)
            asked["sensors"] = np.column_stack([places, lap * rng.uniform(0.07, 0.25, 6)])
        else:
            asked["detection_range"] = lap * rng.uniform(0.03, 0.2)
        try:
            plan = pg.plan(fence, **asked)
        except NoTeamError:
            continue
        if len(plan.sectors) <= most_sectors and plan.at_least:
            return plan


def stretched(sectors, lap, factor=4 / 3):
    """Fewer sectors, each as long as `factor` of these, with a post in its middle."""
    bounds = [*(one.start for one in sectors), sectors[-1].start + sectors[-1].length]
    ranks = np.append(np.arange(0, len(sectors) - 1e-9, factor), len(sectors))
    ends = np.interp(ranks, np.arange(len(bounds)), bounds)
    return tuple(
        sorted(
            Sector(a % lap, b % lap, (a + b) / 2 % lap, b - a, None, 0.0) for a, b in pairwise(ends)
        )
    )


@dataclass(frozen=True)
class Feints(Script):
    """Each intruder makes for `aims[k][0]`, and switches to the next aim at each of its `times`."""

    aims: np.ndarray = None
    times: np.ndarray = None

    def make(self, setup, world):
        return _Feinting(self, setup.scenario)


class _Feinting:
    def __init__(self, script, scenario):
        self.aims = script.aims / scenario.perimeter._unit
        self.times = script.times / scenario._time_unit
        self.courses = blank_courses(len(self.aims))

    def steer(self, world, h):
        now = world.game["time"] + 1e-12
        for course, aims, times in zip(self.courses, self.aims, self.times, strict=True):
            set_target(course, aims[np.searchsorted(times, now)])
        return follow_courses(
            world, self.courses, (self.times[self.times > now] - now + 1e-12).min(initial=h)
        )


def hard_game(rng, plan, stretch=False):
    """Staggered intruders who feint at one end of a sector, at the last moment, and take another.

    Some games are played by the built-in attacks, and some by the decentralised defence.
    """
    defense, fence, count = plan.defense, plan.perimeter, plan.intruders
    if stretch:
        defense = replace(defense, sectors=stretched(defense.sectors, fence.length))
    if not plan.breaches and not plan.sensors and rng.random() < 0.4:
        defense = defense.decentralized()
    found = plan._sizing.necessity.approaches
    arcs, starts, ways = (column[np.isfinite(found.ways)] for column in found)

    def nearest(spots):
        return abs(
            (arcs - np.c_[spots] + fence.length / 2) % fence.length - fence.length / 2
        ).argmin(1)

    chosen = [defense.sectors[k] for k in rng.integers(len(defense.sectors), size=count)]
    if rng.random() < 0.5:
        chosen = chosen[:1] * count
    shares = rng.choice([0.001, 0.999, 0.001, 0.999, rng.random()], (count, 3))
    picks = np.array(
        [nearest(one.start + one.length * row) for one, row in zip(chosen, shares, strict=True)]
    )
    lap_time = fence.length / PACE
    waits = rng.choice([0, 0.1, 0.5]) * lap_time * rng.random(count)
    work = breach_times_at(plan._terms, arcs[picks[:, 0]])
    through = ways[picks[:, 0]] / plan.intruder_speed + work
    first = waits + through * rng.choice([rng.random(), 0.98, 0.98, 2], count)
    times = np.column_stack([first, first + through * rng.uniform(0.2, 3, count)])
    attack = Feints(0.0, aims=arcs[picks], times=times)
    if rng.random() < 0.2:
        attack = str(rng.choice(["optimal", "greedy", "feint"]))

    posts = np.repeat([one.post for one in defense.sectors], defense.crew)
    speeds = plan.intruder_speed * rng.choice([1, 1, 1, 0.7], count)
    scenario = pg.Scenario(fence, posts, starts[picks[:, 0]], PACE, speeds, start_times=waits)
    dt, limit = lap_time * rng.choice([0.01, 0.03, 0.2]), times.max() + 3 * lap_time
    budget = {"reach": plan.reach, "delay": plan.delay, "time_limit": limit}
    return pg.simulate(scenario, defense, attack, dt, int(rng.integers(1000)), **budget)
