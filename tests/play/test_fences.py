"""Whole games on fences, under the referee."""

import math

import numpy as np
import pytest

import perigame as pg
from perigame.play.attacks import ATTACKS
from perigame.play.simulate import timing
from tests.reference.checker import check
from tests.reference.fences import random_fence, random_intruders

SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
NOTCHED = [[0, 0], [0.4, 0], [0.5, 0.05], [0.6, 0], [1, 0], [1, 1], [0, 1]]


def fence_game(seed, shortcut=False):
    """With no shortcut, every other game is at the fastest speed that its fence allows."""
    rng = np.random.default_rng(seed)
    fence, pace = random_fence(rng), rng.choice([1.0, 2.5])
    count = rng.integers(1, 13)
    attackers = rng.choice([max(count - 1, 1), count, rng.integers(1, 9)])
    fastest = min(fence.fastest_intruder(pace), 5 * pace)
    if shortcut:
        speed = fastest * rng.choice([1.01, 1.3, 3])
    elif seed % 2:
        speed = fastest
    else:
        speed = fastest * rng.uniform(0.4, 1, rng.choice([1, attackers])).squeeze()
    defenders = fence.length * (rng.random() + rng.choice([1, 1, 0.3]) * rng.random(count))
    if rng.random() < 0.2:  # On whole numbers, so that a grid map has ties.
        defenders = np.round(defenders)
    starts = rng.exponential(0.1 * fence.length / pace, attackers) * (rng.random(attackers) < 0.2)
    places = random_intruders(rng, fence, attackers, touching=rng.random() < 0.3)
    return pg.Scenario(fence, defenders, places, pace, speed, start_times=starts)


def some_dt(scenario, seed):
    return timing(scenario, None, None)[0] * (4, 9, 20, 45, 1000)[seed % 5]


def still(state):
    return np.zeros(len(state.defenders))


@pytest.mark.parametrize("part", range(2))
def test_soak_both_sides_keep_their_bounds_with_no_shortcut(sized, part):
    size, open_values = sized(60, 2500), 0
    # An intruder on covered fence, and two that wander round a corner.
    seeds = sorted({*range(part * size, (part + 1) * size), *([2493], [2636, 2885])[part]})
    for seed in seeds:
        scenario = fence_game(seed)
        other = list(ATTACKS)[1 + seed // 2 % 4]
        for defense, attack in (("shield", "optimal"), (pg.Shield(still), other), ("mm", other)):
            game = check(pg.simulate(scenario, defense, attack, some_dt(scenario, seed), seed))
            assert not game.timed_out, seed
            assert game.score >= game.lower or attack != "optimal", seed
            assert game.score <= game.guarantee, seed
            assert game.guarantee == game.upper or defense == "mm", seed
        open_values += game.lower < game.upper
    print(f"the value is open in {open_values} of {len(seeds)} games")
    assert open_values < len(seeds) / 10


def test_soak_the_optimal_attack_scores_lower_through_shortcuts(sized):
    forced = 0
    for seed in range(sized(60, 2000)):
        scenario = fence_game(seed, shortcut=True)
        if pg.solve(scenario).shortcut is None:  # Walls and obstacles can leave none at any speed.
            continue
        defense = ("shield", "nearest", "mm", "local", pg.Shield(still))[seed // 5 % 5]
        game = check(pg.simulate(scenario, defense, "optimal", some_dt(scenario, seed)))
        assert game.score >= game.lower, seed
        assert (game.upper, game.guarantee) == (len(scenario.intruders), None)
        forced += game.lower > 0
    assert forced > 20


def test_a_faster_intruder_wins_the_notched_square_by_running_laps():
    fence = pg.Fence(NOTCHED, breach_time=0.2)
    corners = np.array([[1, 0], [1, 1], [0, 1], [0, 0]])

    def laps(state):
        """Round the hull, until the defender is too far from a corner to stop a breach there."""
        place = state.intruders[0]
        gaps = np.hypot(*(corners - place).T)
        behind = (fence.project(place) - state.defenders[0]) % fence.length
        if gaps.min() < 1e-9 and 0.21 < behind < fence.length - 0.21:
            return [[0, 0]]
        if gaps[laps.corner] < 1e-9:
            laps.corner = (laps.corner + 1) % 4
        return [(corners[laps.corner] - place) / state.dt]

    scores = []
    for speed in (fence.fastest_intruder(), 1.0):
        laps.corner = 0
        scenario = pg.Scenario(fence, [0.0], [[0, 0]], 1, speed)
        dt = 1 / speed / 4
        scores.append(check(pg.simulate(scenario, "shield", laps, dt, time_limit=200)).score)
    assert scores == [0, 1]


def test_a_breach_takes_its_time_and_is_lost_by_leaving():
    scenario = pg.Scenario(pg.Fence(SQUARE, breach_time=1), [], [[2, -1]])
    seen = []

    def hesitant(state):
        seen.append(state.work_left[0])
        return [[0, -1.0 if 1.45 < state.time < 1.7 else 1.0]]

    assert check(pg.simulate(scenario, attack="nearest")).events[0].time == pytest.approx(2)
    assert check(pg.simulate(scenario, attack=hesitant, dt=0.25)).events[0].time == pytest.approx(3)
    assert seen[:7] == pytest.approx([math.inf] * 5 + [0.75, 0.5])


def test_only_the_defender_who_is_there_when_the_time_is_up_captures():
    scenario = pg.Scenario(pg.Fence(SQUARE, breach_time=1), [1.0], [[2, -1]])
    passing = check(pg.simulate(scenario, lambda state: [1.0], "nearest"))  # There at time 1.
    timely = check(pg.simulate(scenario, lambda state: [0.5], "nearest"))
    assert (passing.score, timely.score) == (1, 0)


def test_one_that_pushes_into_a_wall_slides_along_it_to_the_gate():
    fence = pg.Fence([[0, 0], [3, 0], *SQUARE[1:]], (), [math.inf, 0, *[math.inf] * 3])
    game = check(pg.simulate(pg.Scenario(fence, [], [[0, -1]]), attack=lambda state: [[1, 1]]))
    assert game.events[0].point == pytest.approx((3, 0))


def test_the_feint_gives_up_breaches_at_the_last_moment():
    scenario, given_up = pg.Scenario(pg.Fence(SQUARE, breach_time=1), [], [[2, -1]]), []
    for seed in range(8):
        game = check(pg.simulate(scenario, attack="feint", dt=100, seed=seed))
        stays = np.diff(game.times)[(np.diff(game.intruders[:, 0], axis=0) == 0).all(axis=1)]
        assert (game.score, stays[-1]) == (1, pytest.approx(1))
        given_up += [stay for stay in stays[:-1] if stay > 1e-9]
    assert len(given_up) > 5
    assert given_up == pytest.approx([0.99] * len(given_up))


@pytest.mark.parametrize("use", ["lgr", "mis", pg.Shield("lgr")], ids=str)
def test_the_papers_policies_say_that_they_need_its_game(use):
    with pytest.raises(pg.InputError, match="only for the paper's game"):
        pg.simulate(pg.Scenario(pg.Fence(SQUARE), [0], [[2, -1]]), use)
