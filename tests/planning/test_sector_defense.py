"""Playing a sector plan."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.play.attacks.scripted import Script
from tests.planning.sector_games import box, hard_game, random_plan
from tests.reference.checker import check
from tests.reference.fences import ACCURACY, Map, fence_samples, random_fence, random_intruders

FENCE = pg.Fence(box(0, 0, 100, 100), (), 5)
THREAT = {"intruders": 2, "detection_range": 20, "defender_speed": 2, "intruder_speed": 3}
BUDGET = {"reach": 3, "delay": 1}
GAMES_PER_PLAN = 5


def test_soak_a_plan_concedes_no_more_than_its_breaches(sized):
    captured = 0
    for seed in range(sized(12, 1000)):
        rng = np.random.default_rng([2, seed])
        plan = random_plan(rng)
        for _ in range(GAMES_PER_PLAN):
            game = check(hard_game(rng, plan), any_captor=True)
            assert game.score <= game.guarantee == plan.breaches, seed
            captured += game.captured
    print(f"{captured} captured")
    assert captured > sized(60, 5000)


def test_soak_sectors_that_are_a_third_longer_leak(sized):
    leaks = games = 0
    for seed in range(sized(12, 200)):
        rng = np.random.default_rng([2, seed])
        plan = random_plan(rng)
        for _ in range(GAMES_PER_PLAN):
            leaks, games = leaks + (hard_game(rng, plan, True).score > plan.breaches), games + 1
    print(f"{leaks} of {games} leak")
    assert leaks > games / 20


def test_soak_guards_agree_with_sampled_ways(sized):
    for seed in range(sized(6, 200)):
        rng = np.random.default_rng([3, seed])
        plan = random_plan(rng)
        fence, defense, slowness = plan.perimeter, plan.defense, 2 / plan.intruder_speed
        if defense._circling:
            continue
        ground, arcs = Map(fence), fence_samples(fence, 40)
        place = random_intruders(rng, fence, 1)[0]
        ways = ground.geodesic(place, arcs)
        times = (ground.approaches(arcs)[1] - defense._terms.charge) * 2
        tau, guards = ways * slowness + times + defense._terms.reach_left, defense._guards(place)
        step = np.diff(arcs, append=arcs[0] + fence.length).max() * (1 + slowness)
        slack = ACCURACY * fence.length * (1 + slowness)
        for k, sector in enumerate(plan.sectors):
            s = sector.start + (arcs - sector.start) % fence.length
            own = (s < sector.start + sector.length) & np.isfinite(tau)
            if own.any():
                assert guards.low[k] >= (s - tau)[own].max() - slack, seed
                assert guards.high[k] <= (s + tau)[own].min() + slack, seed
                assert guards.low[k] <= guards.high[k] + slack, seed
                assert ground.geodesic(place, [guards.goal[k]])[0] <= ways[own].min() + step, seed


def planned_game(plan, **changes):
    start = pg.Scenario(FENCE, plan.posts, [[50, -20], [120, 10]], 2, 3)
    return replace(start, **changes)


@pytest.mark.parametrize(
    ("scenario", "options", "guarantee"),
    [
        ({}, {}, 0),
        ({}, {"dt": 50}, 0),
        ({}, {"delay": 0.5}, 0),
        ({}, {"delay": 2, "reach": 5}, 0),
        ({"defender_speed": 2.5, "start_times": [0, 9]}, {}, 0),
        ({"perimeter": pg.Fence(FENCE.vertices, (), 6)}, {}, 0),
        ({}, {"delay": 1.01}, None),
        ({}, {"reach": 2.9}, None),
        ({"defender_speed": 1.9}, {}, None),
        ({"intruder_speed": [3, 3.1]}, {}, None),
        ({"intruders": [[50, -19], [120, 10]]}, {}, None),
        ({"intruders": [[50, -20]] * 3}, {}, None),
        ({"perimeter": pg.Fence(FENCE.vertices, (), 4)}, {}, None),
        ({"defenders": np.linspace(0, 400, 40)}, {}, None),
        ({"defenders": []}, {}, None),
    ],
)
def test_the_guarantee_holds_only_within_the_plan(scenario, options, guarantee):
    plan = pg.plan(FENCE, **THREAT, **BUDGET, reaction_time=2)
    game = pg.simulate(planned_game(plan, **scenario), plan.defense, **{"dt": 1} | BUDGET | options)
    assert check(game, any_captor=True).guarantee == guarantee
    assert guarantee is None or game.score == 0


def test_the_defence_says_what_is_missing():
    defense = pg.plan(FENCE, **THREAT, **BUDGET).defense
    assert defense.shortfall(**BUDGET) is None
    assert "needs a reach of 5, not 3" in defense.shortfall(reach=3, delay=2)
    assert "plan allows 3" in defense.shortfall(**BUDGET, intruder_speed=4)
    assert pickle.loads(pickle.dumps(defense)).sectors == defense.sectors
    with pytest.raises(pg.InputError, match="build it on plan"):
        pg.simulate(pg.Scenario(pg.Circle(), [0], [[2, 0]]), defense)
    with pytest.raises(pg.InputError, match="accepts no breach"):
        pg.plan(FENCE, **THREAT, breaches=1).defense.decentralized()


def test_defenders_wait_for_sight_delay_and_reaction():
    plan = pg.plan(FENCE, **THREAT, **BUDGET, reaction_time=2)
    start = planned_game(plan, intruders=[[50, -50]])
    game = pg.simulate(start, plan.defense, Script(50.0), 0.25, **BUDGET)
    moving = (abs(np.diff(game.defenders, axis=0)) > 1e-9).any(axis=1)
    assert game.times[moving.argmax()] == pytest.approx(30 / 3 + 1 + 2)


def test_work_that_is_first_seen_within_a_long_step_counts_toward_the_reaction():
    asked = THREAT | {"intruders": 1, "detection_range": 2, "breach_time": 30}
    plan = pg.plan(FENCE, **asked, delay=2, reaction_time=3)
    aim = plan.sectors[0].start + 0.01
    start = pg.Scenario(plan.perimeter, plan.posts, [[aim, -2]], 2, 3)
    game = pg.simulate(start, plan.defense, Script(aim), 100, delay=2)
    assert (game.score, game.guarantee) == (0, 0)


def test_a_plan_for_a_polygon_is_guaranteed_on_that_polygon():
    square = pg.Polygon(FENCE.vertices[::-1])
    plan = pg.plan(square, **THREAT | {"intruder_speed": 2}, **BUDGET)
    start = pg.Scenario(square, plan.posts, [[50, -20], [120, 10]], 2, 2)
    game = check(pg.simulate(start, plan.defense, dt=1, **BUDGET), any_captor=True)
    assert (game.score, game.guarantee) == (0, 0)


def test_a_decentralized_sector_ignores_what_is_far_from_it():
    plan = pg.plan(FENCE, **THREAT, **BUDGET)
    start = planned_game(plan, intruders=[[50, -20]])
    for defense, few in ((plan.defense, False), (plan.defense.decentralized(), True)):
        game = pg.simulate(start, defense, Script(50.0), 1, **BUDGET)
        busy = (game.assignments["intruder"] == 0).any(axis=0).sum()
        assert (game.score, game.guarantee) == (0, 0)
        assert busy <= 3 if few else busy == len(plan.sectors)


def test_the_captor_is_the_named_one_and_not_the_nearest():
    """The second intruder's defender is nearer to the first one's spot, and is needed later."""
    plan = pg.plan(FENCE, **THREAT | {"intruder_speed": 2}, reach=15)
    named = 0
    for seed in range(10):
        game = hard_game(np.random.default_rng(seed), plan)
        assert check(game, any_captor=True).score == 0
        for event in game.events:
            row = np.searchsorted(game.times, event.time)
            assert game.assignments["intruder"][row - 1, event.defender] == event.intruder
            gaps = abs((game.defenders[row] - event.arc_length + 200) % 400 - 200)
            named += gaps[event.defender] > np.nanmin(gaps) + 1e-6
    assert named


def test_soak_at_long_range_one_defender_for_each_intruder_is_enough(sized):
    for seed in range(sized(5, 150)):
        rng = np.random.default_rng([4, seed])
        fence = random_fence(rng)
        limit = min(
            fence._with_breach_time(
                np.where(fence.breach_time < np.inf, 0, np.inf)
            ).fastest_intruder(2),
            2,
        )
        nu = limit / 2 * rng.uniform(0.3, 0.8)
        distance = 1.001 * (fence.length + 4) / (2 * (1 / nu - 2 / limit))
        asked = {"detection_range": distance, "intruder_speed": 2 * nu, "reaction_time": 1}
        plan = pg.plan(fence, **THREAT | asked, reach=0.2, delay=0.1)
        assert plan.defenders == 2, seed
        for _ in range(2 * bool(plan.at_least)):
            game = check(hard_game(rng, plan), any_captor=True)
            assert game.score == game.guarantee == 0, seed
