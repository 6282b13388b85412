from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.play.defenses import DEFENSES, shield
from perigame.play.simulate import timing
from tests.reference.checker import check, referee
from tests.reference.games import any_game, named_case, random_game
from tests.reference.geometry import intruders_of

ATTACKS = ("optimal", "greedy", "nearest", "random")


@pytest.fixture
def no_second_chance(monkeypatch):
    """Fail if the shield ever loses safety, which it would otherwise repair by solving afresh."""
    restore = shield.restore

    def insist(*arguments):
        assert restore(*arguments)
        return True

    monkeypatch.setattr(shield, "restore", insist)


def erratic(seed):
    rng = np.random.default_rng(seed)
    return lambda state: rng.uniform(-2, 2, len(state.defenders)) * state.scenario.defender_speed


def some_dt(scenario, seed):
    return timing(scenario, None, None)[0] * (2, 9, 20, 45, 1000)[seed % 5]


@pytest.mark.parametrize("part", range(2))
def test_soak_both_sides_keep_their_bounds(sized, part, no_second_chance):
    leaks = 0
    for seed in range(part, sized(120, 5000), 2):
        scenario = any_game(seed, (4, 12, 40)[seed % 3])
        dt = some_dt(scenario, seed)
        for defense in ("shield", pg.Shield(erratic(seed)), "nearest", erratic(seed)):
            safe = defense == "shield" or isinstance(defense, pg.Shield)
            for attack in ATTACKS if safe else ["optimal"]:
                game = check(pg.simulate(scenario, defense, attack, dt, seed))
                assert not game.timed_out, seed
                assert game.score >= game.lower or attack != "optimal", seed
                assert game.score <= game.upper or not safe, seed
                assert game.guarantee == (game.upper if safe else None)
                leaks += game.score > game.upper
    assert leaks > 10


def test_the_optimal_attack_beats_every_named_defence():
    for seed in range(25):
        scenario = any_game(seed, 8)
        for defense in DEFENSES:
            game = check(pg.simulate(scenario, defense, "optimal", some_dt(scenario, seed)))
            assert game.score >= game.lower, (seed, defense)


def test_defenders_who_ride_barriers_to_the_last_do_not_leak(no_second_chance):
    """A wish that stands still, or all runs one way, leaves every save to the shield."""
    for seed in range(150):
        scenario = any_game(seed, 8)
        wish = pg.Shield(lambda state, seed=seed: np.full(len(state.defenders), seed % 3 - 1.0))
        game = check(pg.simulate(scenario, wish, ATTACKS[seed % 4], some_dt(scenario, seed), seed))
        assert game.score <= game.upper, seed


@pytest.mark.parametrize(
    ("name", "score"), [("one_on_one", 1), ("pincer", 0), ("beyond_the_paper", 0)]
)
@pytest.mark.parametrize("dt", [None, 0.37, 50])
def test_small_games_play_out_at_their_value(name, score, dt):
    assert check(pg.simulate(named_case(name), dt=dt)).score == score


def test_the_open_game_ends_between_its_bounds():
    for attack in ATTACKS:
        assert check(pg.simulate(named_case("open_value"), attack=attack)).score in (0, 1)


def test_the_referee_catches_nearest_conceding_too_much():
    game = pg.simulate(pg.Scenario(pg.Circle(), [0, 1], [[2, 0], [-1.4, 2.6]]), "nearest")
    score, _ = referee(game.scenario, game.times, game.defenders, game.intruders)
    assert score > game.upper


def test_the_referee_catches_cheating():
    game = pg.simulate(named_case("beyond_the_paper"))
    jumped, early = game.defenders.copy(), game.intruders.copy()
    jumped[5, 0] += 0.1
    early[10:, 0] = np.nan
    for change in ({"defenders": jumped}, {"intruders": early}, {"times": game.times * 0.99}):
        with pytest.raises(AssertionError):
            check(replace(game, **change))


def test_the_degenerate_pair_is_beaten_by_feedback():
    """Only circling wins these games: no straight run beats the defender on both sides."""
    feints = 0
    for seed in range(1500):
        rng = np.random.default_rng(seed)
        perimeter = random_game(seed).perimeter
        s, away = rng.random() * perimeter.length, rng.uniform(0.1, 0.7) * perimeter.length
        place = perimeter.point(s) + away * perimeter.normal(s)
        scenario = pg.Scenario(perimeter, [s + perimeter.length * rng.uniform(0.4, 0.6)], [place])
        (one,), lap = intruders_of(scenario), perimeter.length
        u = one.a - (one.a - scenario.defenders[0]) % lap
        if one.b < u + lap and one.margin(u, u + lap) < 0:
            for defense in ("shield", "nearest"):
                game = check(pg.simulate(scenario, defense, dt=some_dt(scenario, seed)))
                assert game.score == game.lower == 1, seed
            feints += 1
    assert feints > 30


def test_the_shield_punishes_a_weak_attack():
    """The intruder could score, but backs off first. A shield that solves again stops it."""
    scenario = pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.3, 0]])

    def hesitant(state):
        return [[1.0 if state.time < 0.6 else -1.0, 0]]

    game = check(pg.simulate(scenario, pg.Shield(lambda state: [0, 0]), hesitant))
    assert (game.lower, game.score) == (1, 0)


def test_both_bounds_hold_with_reach(no_second_chance):
    lowered = 0
    for seed in range(150):
        scenario = random_game(seed, 10)
        reach = scenario.perimeter.length * (0.003, 0.02, 0.1)[seed % 3]
        dt = some_dt(scenario, seed)
        for defense, attack in (("shield", "optimal"), (pg.Shield(erratic(seed)), "greedy")):
            game = check(pg.simulate(scenario, defense, attack, dt, reach=reach))
            assert (game.lower if attack == "optimal" else 0) <= game.score <= game.upper, seed
        lowered += game.lower < pg.solve(scenario).lower
    assert lowered > 10


def test_delay_voids_the_guarantee_even_with_as_much_reach():
    scenario = pg.Scenario(pg.Circle(), [-0.08, 0.08], [[1.05, 0], [1.15, 0]], 1, [0.5, 1])

    bearings = np.array([-0.01, -np.arccos(1 / 1.15)])  # The first uses up the defender at -0.08.
    headings = 1e9 * (scenario.perimeter.point(bearings) - scenario.intruders)
    sides = pg.Shield(lambda state: [0, 0]), lambda state: headings
    prompt = pg.simulate(scenario, *sides, reach=0.1)
    late = check(pg.simulate(scenario, *sides, reach=0.1, delay=0.1))
    assert (prompt.guarantee, prompt.score) == (0, 0)
    assert (late.upper, late.guarantee, late.score) == (0, None, 1)


def test_games_under_delay_keep_the_rules():
    for seed in range(40):
        scenario = any_game(seed)
        dt = some_dt(scenario, seed)
        game = check(pg.simulate(scenario, dt=dt, delay=dt * (0.3, 1, 4)[seed % 3]))
        assert game.score >= game.lower
