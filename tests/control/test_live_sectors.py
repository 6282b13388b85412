"""A plan's sectors on live measurements."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame.control.noise import way_error
from perigame.planning.division import NoTeamError
from tests.control.arena import ExactRobots, HoldingRobots, in_disc, play
from tests.planning.sector_games import PACE, Feints, box, random_plan, stretched

FENCE = pg.Fence(box(0, 0, 100, 100), (), 5)
THREAT = {"detection_range": 20, "defender_speed": 2, "intruder_speed": 3}


def convex_fence(rng, breach_time=0.0):
    turns = (np.arange(count := rng.integers(3, 9)) + 0.5 * rng.random(count)) / count
    corners = np.exp(2j * np.pi * turns)
    return pg.Fence(
        np.column_stack([corners.real * rng.uniform(10, 20), corners.imag * 10]), (), breach_time
    )


def staggered_attack(rng, plan, sectors, posts):
    """Intruders who start unseen, feint at one end of a sector, and then take another."""
    fence, count = plan.perimeter, plan.intruders
    found = plan._sizing.necessity.approaches
    arcs, starts, ways = (column[np.isfinite(found.ways)] for column in found)
    chosen = [sectors[k] for k in rng.integers(len(sectors), size=count)]
    shares = rng.choice([0.001, 0.999, rng.random()], (count, 3))
    aims = np.array([one.start + one.length * row for one, row in zip(chosen, shares, strict=True)])
    picks = abs(
        (arcs - aims[..., None] + fence.length / 2) % fence.length - fence.length / 2
    ).argmin(2)
    waits = rng.choice([0, 0.1]) * fence.length / PACE * rng.random(count)
    through = ways[picks[:, 0]] / plan.intruder_speed + fence.breach_time.min()
    first = waits + through * rng.choice([rng.random(), 0.98, 2], count)
    times = np.column_stack([first, first + through * rng.uniform(0.2, 2, count)])
    scenario = pg.Scenario(
        fence, posts, starts[picks[:, 0]], PACE, plan.intruder_speed, start_times=waits
    )
    return scenario, "feint" if rng.random() < 0.1 else Feints(0.0, aims=arcs[picks], times=times)


def rough_games(seed, games, stretch=False):
    """Games of one plan with delay, noise, and robots whose inertia is inside the budget."""
    rng = np.random.default_rng([4, seed])
    tick, noise, inertia = rng.uniform(0.15, 0.3), rng.uniform(0.01, 0.06), rng.uniform(0.02, 0.1)
    delay, speed = (
        rng.uniform(0, 0.6),
        PACE * rng.choice([rng.uniform(0.5, 1), *rng.uniform(1, 3, 3)]),
    )
    fence = convex_fence(rng, rng.choice([0, 0.5, 2.0, 3.0]))
    lag = delay + 2 * tick
    planned = PACE * max(lag - fence.breach_time[0], 0) + rng.uniform(0.5, 1.5)
    threat = {"defender_speed": PACE, "intruder_speed": speed, "intruders": int(rng.integers(1, 4))}
    try:
        plan = pg.plan(
            fence, detection_range=rng.uniform(4, 10), reach=planned, delay=lag, **threat
        )
    except NoTeamError:
        return
    defense = plan.defense
    if stretch:
        defense = replace(defense, sectors=stretched(defense.sectors, fence.length, 2))
    budget = 2 * noise + PACE * (2 * inertia + tick / 2)
    reach = planned + way_error(fence, noise) * max(1, PACE / speed) + budget
    settings = {"tick": tick, "delay": delay, "reach": reach, "noise": noise}
    posts = np.repeat([one.post for one in defense.sectors], defense.crew)
    for _ in range(games):
        scenario, attack = staggered_attack(rng, plan, defense.sectors, posts)
        controller = pg.Controller(fence, PACE, speed, defense, **settings)
        assert controller.budget == pytest.approx(budget)
        yield play(
            scenario,
            controller,
            attack=attack,
            seed=int(rng.integers(1000)),
            robots=HoldingRobots(scenario, inertia),
            named=True if fence.breach_time[0] >= lag else "followers",
            sight=lambda places: fence.distance(places) < plan.detection_range,
            **settings,
        )


def test_soak_a_plan_stops_every_intruder_under_delay_noise_and_inertia(sized):
    games = captures = 0
    for seed in range(sized(4, 500)):
        for result in rough_games(seed, 4):
            assert result.breaches == 0 and not result.reasons, seed
            assert {bound for _, bound in result.bounds} == {0}, seed
            games, captures = games + 1, captures + result.captures
    print(f"{captures} captures in {games} games")
    assert games == sized(16, 2000)


def test_soak_sectors_that_are_twice_as_long_leak_and_the_bound_says_so(sized):
    results = [one for seed in range(sized(3, 25)) for one in rough_games(seed, 4, stretch=True)]
    print(f"{sum(result.breaches > 0 for result in results)} of {len(results)} leak")
    assert any(result.breaches for result in results)
    assert all(any(bound for _, bound in one.bounds) for one in results if one.breaches)


def test_soak_exact_robots_keep_a_plan_on_any_map(sized):
    played = 0
    for seed in range(sized(8, 400)):
        rng = np.random.default_rng([5, seed])
        plan = random_plan(rng, 12)
        tick = plan.perimeter.length / PACE / 100
        settings = {"tick": tick, "delay": plan.delay, "reach": plan.reach + 2 * PACE * tick}
        scenario, attack = staggered_attack(rng, plan, plan.sectors, plan.posts)
        controller = pg.Controller(
            plan.perimeter, PACE, plan.intruder_speed, plan.defense, **settings
        )
        result = play(
            scenario,
            controller,
            attack=attack,
            robots=ExactRobots(scenario),
            named="followers",
            sight=lambda places, plan=plan: plan._terms.watch.depth(places) > 0,
            **settings,
        )
        assert result.bounds[0][1] == plan.breaches and not result.exceeded, seed
        assert not result.reasons, seed
        played += result.captures
    assert played


def test_the_way_to_a_report_that_is_moved_out_is_within_the_charge():
    rng, worst = np.random.default_rng(0), 0.0
    for fence in [FENCE, *(convex_fence(rng) for _ in range(5))]:
        corners = fence.project(fence.vertices)
        true = rng.choice(corners, 20_000) + rng.uniform(-2.5, 2.5, 20_000)
        reports = fence.point(true) + in_disc(rng, len(true), 1.0)
        inside = shapely.contains_xy(shapely.Polygon(fence.vertices), *reports.T)
        ways = (fence.project(reports) - true + fence.length / 2) % fence.length - fence.length / 2
        assert abs(ways[inside]).max() <= way_error(fence, 1.0)
        worst = worst or abs(ways[inside]).max()
    assert 2.1 < worst < way_error(FENCE, 1.0) == pytest.approx(5**0.5)


def sector_run(intruders=2, breaches=0, **options):
    plan = pg.plan(FENCE, intruders=intruders, breaches=breaches, reach=3, delay=1, **THREAT)
    settings = {"tick": 0.25, "delay": 0.5, "reach": 4} | options
    controller = pg.Controller(FENCE, 2, 3, plan.defense, **settings)
    return plan, controller, dict(enumerate(FENCE.point(plan.posts).tolist()))


@pytest.mark.parametrize(
    ("options", "missing"),
    [
        ({"reach": 2.9}, "needs a reach of 3, not 2.9"),
        ({"delay": 1.1}, "needs a reach of 4.2, not 4"),
        ({"noise": 0.5}, "1.11803 for the noise"),
    ],
)
def test_a_budget_that_is_short_says_what_is_missing(options, missing):
    _, controller, robots = sector_run(**options)
    orders = controller.step(0, robots, {"t": (50, -19.5)})
    assert orders.bound is None and missing in orders.reasons[0]
    assert any(orders.speeds.values())


def test_nothing_is_promised_off_the_plan():
    plan, *_ = sector_run()
    settings = {"defense": plan.defense, "tick": 0.25, "reach": 9}
    assert "intruder's speed" in pg.Controller(FENCE, 2, 3.1, **settings).missing[0]
    assert "defenders' speed" in pg.Controller(FENCE, 1.9, 3, **settings).missing[0]
    weaker = pg.Fence(FENCE.vertices, (), 4)
    assert "not the route" in pg.Controller(weaker, 2, 3, **settings).missing[0]
    with pytest.raises(pg.InputError, match="planned for a route of length 400"):
        pg.Controller(pg.Circle(), **settings)
    walled = pg.Fence(FENCE.vertices, [box(120, 0, 5, 5)], 5)
    settings["defense"] = pg.plan(walled, intruders=1, reach=3, delay=1, **THREAT).defense
    assert "convex fence" in pg.Controller(walled, 2, 3, noise=0.01, **settings).missing[0]


def test_the_bound_counts_who_is_yet_to_come_and_who_has_no_robots():
    _, controller, robots = sector_run(intruders=3, breaches=1)
    assert controller.step(0, robots, {}).bound == 1
    crowd = dict.fromkeys("abcd", (50, -19.9))
    orders = controller.step(0.25, robots, crowd)
    assert orders.bound == 2 and set(orders.captors) == {"a", "b"}
    _, controller, robots = sector_run()
    del robots[0]
    assert controller.step(0, robots, {}).bound == 1


def test_one_who_is_first_seen_on_the_fence_is_not_promised():
    plan, controller, robots = sector_run()
    near = FENCE.point(plan.sectors[0].post + 8)
    assert controller.step(0, robots, {"t": near}).bound == 1


def test_a_robot_that_takes_over_during_a_breach_is_not_promised():
    plan, controller, robots = sector_run(intruders=1)
    spot = plan.sectors[0].post + 8
    robots["spare"], bounds = robots[0], []
    for n in range(44):
        place = FENCE.point(spot) + FENCE.normal(spot) * max(19.9 - 0.75 * n, 0)
        orders = controller.step(n / 4, robots, {"t": place})
        robots = dict(orders.goals)
        if n == 42:  # The intruder has been at work for four of its five seconds.
            del robots[orders.captors["t"]]
        bounds.append(orders.bound)
    assert bounds == [0] * 43 + [1]


def test_robots_from_one_depot_fill_every_post_and_are_used_again():
    plan, controller, robots = sector_run(intruders=1)
    robots, bounds = dict.fromkeys(robots, (50, -6)), []
    for n in range(600):
        seen = {}
        if 450 <= n < 490 or n >= 560:
            seen = {
                (n >= 560 and "second") or "first": (30, min(-19.9 + 0.75 * ((n - 450) % 110), 0))
            }
        orders = controller.step(n / 4, robots, seen, {"first": 0} if n == 490 else None)
        robots = {d: np.add(robots[d], np.divide(orders.velocities[d], 4)) for d in robots}
        bounds.append(orders.bound)
        if n == 449:
            assert sorted(FENCE.project(list(robots.values()))) == pytest.approx(sorted(plan.posts))
    assert bounds[0] == 1 and set(bounds[449:]) == {0} and "second" in orders.captors
