"""The shield on live measurements, against intruders that the rules move."""

from pathlib import Path

import numpy as np
import pytest

import perigame as pg
from tests.control.arena import HoldingRobots, play
from tests.reference.fences import random_fence, random_intruders

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]


def delayed_game(seed):
    """A game on any map whose breach times pay for the lag, with the tick and the delay."""
    rng = np.random.default_rng(seed)
    ground = pg.Fence(SQUARE) if seed % 3 == 0 else random_fence(rng)
    speed = rng.choice([1.0, 2.5])
    tick = ground.length / speed / rng.uniform(50, 120)
    delay = tick * rng.choice([0, 1, rng.uniform(0, 4)])
    spare = np.minimum(ground.breach_time / speed / 4, 1e99) + tick * rng.choice([0, 0.4, 2.7])
    spare[spare > 1e98] = np.inf
    fastest = pg.Fence(ground.vertices, ground.obstacles, spare).fastest_intruder(speed)
    if fastest < 0.3 * speed:
        return delayed_game(seed + 1_000_003)
    fence = pg.Fence(ground.vertices, ground.obstacles, spare + delay + 2 * tick)
    intruders = random_intruders(rng, fence, rng.integers(1, 6), touching=seed % 7 == 0)
    defenders = rng.uniform(0, fence.length, max(len(intruders) + rng.integers(-1, 3), 1))
    pace = min(fastest, speed) * rng.choice([1 - 1e-9, 0.8])
    return pg.Scenario(fence, defenders, intruders, speed, pace), tick, delay


def live(scenario, defense="shield", **settings):
    speeds = scenario.defender_speed, scenario.intruder_speed
    return pg.Controller(scenario.perimeter, *speeds, defense, **settings)


def flee(state):
    """The worst wish: away from the first intruder."""
    perimeter = state.scenario.perimeter
    foot = perimeter.project(state.intruders[~np.isnan(state.intruders[:, 0])][0])
    return np.sin((state.defenders - foot) / perimeter.length * 2 * np.pi) * 1e9


def played(seed, **options):
    scenario, tick, delay = delayed_game(seed)
    controller = live(scenario, pg.Shield(flee) if seed % 2 else "shield", tick=tick, delay=delay)
    attack = "feint" if seed % 4 < 3 else "optimal"
    return play(
        scenario,
        controller,
        tick=tick,
        delay=delay,
        attack=attack,
        seed=seed,
        prompt=seed % 5 < 3,
        **options,
    )


def test_soak_the_live_shield_never_exceeds_its_bound(sized):
    captures = attained = 0
    for seed in range(sized(24, 2000)):
        result = played(seed)
        assert not result.reasons and not result.exceeded, seed
        assert max(bound for _, bound in result.bounds) == result.bounds[0][1], seed
        captures += result.captures
        attained += 0 < result.breaches == result.bounds[0][1]
    assert captures and attained


def test_soak_with_the_lag_uncharged_the_bound_is_exceeded(sized, monkeypatch):
    monkeypatch.setattr("perigame.control.pilots.after_lag", lambda settings: settings.perimeter)
    leaks = sum(played(seed).exceeded for seed in range(sized(8, 200)))
    print(f"{leaks} games leak")
    assert leaks


def test_soak_ticks_that_come_early_cost_nothing(sized):
    for seed in range(sized(6, 300)):
        result = played(seed, jitter=0.5)
        assert not result.reasons and not result.exceeded, seed


def test_soak_robots_that_hold_their_velocities_keep_the_bound_within_their_reach(sized):
    for seed in range(0, sized(12, 600), 3):
        scenario, tick, delay = delayed_game(seed)
        settings = {"tick": tick, "delay": delay, "reach": scenario.defender_speed * tick}
        controller, robots = live(scenario, pg.Shield(flee), **settings), HoldingRobots(scenario)
        result = play(scenario, controller, seed=seed, robots=robots, **settings)
        assert not result.reasons and not result.exceeded, seed


@pytest.mark.parametrize("named", [True, False])
def test_it_wins_six_against_five(named):
    scenario, settings = pg.load(EXAMPLES / "six_against_five.json"), {"tick": 0.01, "reach": 0.03}
    result = play(scenario, live(scenario, **settings), attack="optimal", named=named, **settings)
    assert (result.breaches, result.captures) == (0, 5)
    assert {bound for _, bound in result.bounds} == {None}


def test_the_first_bound_is_that_of_the_game_with_shortened_breach_times():
    for seed in range(1, 6):
        scenario, tick, delay = delayed_game(seed)
        fence, speeds = scenario.perimeter, (scenario.defender_speed, scenario.intruder_speed)
        shortened = pg.Fence(
            fence.vertices, fence.obstacles, np.maximum(fence.breach_time - delay - 2 * tick, 0)
        )
        game = pg.Scenario(
            shortened, scenario.defenders, scenario.intruders, *speeds, start_times=tick
        )
        robots = dict(enumerate(fence.point(scenario.defenders)))
        orders = live(scenario, tick=tick, delay=delay).step(
            0, robots, dict(enumerate(scenario.intruders))
        )
        assert orders.bound == pg.solve(game).upper, seed


@pytest.mark.parametrize(
    ("perimeter", "options", "missing"),
    [
        (pg.Circle(), {"reach": 5}, "breach time of delay + 2 tick = 0.2"),
        (pg.Fence(SQUARE, (), [1, 1, 0.29, 1]), {"delay": 0.1}, "the least is 0.29"),
        (pg.Fence(SQUARE, (), 1), {"noise": 1e-3}, "only on exact positions"),
        (pg.Fence(SQUARE, (), 1), {"intruder_speed": 1.01}, "has a shortcut"),
        (pg.Fence(SQUARE, (), 1), {"defense": "nearest"}, "only the shield and a sector plan"),
        (pg.Fence(SQUARE, (), 1), {"defense": flee}, "only the shield and a sector plan"),
    ],
)
def test_without_a_proof_it_says_what_is_missing(perimeter, options, missing):
    controller = pg.Controller(perimeter, tick=0.1, **options)
    orders = controller.step(0, {"r": perimeter.point(0)}, {"t": (9, 9)})
    assert orders.bound is None and controller.budget is None
    assert missing in orders.reasons[0] and orders.reasons == controller.missing


def test_a_notch_that_only_the_whole_breach_time_forgives_is_a_shortcut():
    notched = [[0, 0], [1.9, 0], [2, 0.3], [2.1, 0], [4, 0], [4, 4], [0, 4]]
    fence = pg.Fence(notched, (), 0.5)
    assert fence.fastest_intruder() > 0.9
    assert not pg.Controller(fence, 1, 0.9, tick=0.01).missing
    assert "shortcut" in pg.Controller(fence, 1, 0.9, tick=0.01, delay=0.45).missing[0]
