import numpy as np
import pytest

import perigame as pg
from perigame.play import recorder
from tests.reference.checker import check
from tests.reference.games import named_case, random_game, random_perimeter
from tests.reference.geometry import intruders_of

SQUARE = pg.Polygon([[0, 0], [40, 0], [40, 40], [0, 40]])
GAME = pg.Scenario(SQUARE, [10, 100], [[10, -6], [20, -16]], 4, [3, 2])


def still(state):
    return np.zeros(len(state.defenders))


def test_events_say_who_where_and_when_in_the_users_units():
    game = check(pg.simulate(GAME, still, "nearest", dt=0.7))
    capture, breach = game.events
    assert (capture.kind, capture.intruder, capture.defender) == ("capture", 0, 0)
    assert (breach.kind, breach.intruder, breach.defender) == ("breach", 1, None)
    assert (capture.time, capture.arc_length, *capture.point) == pytest.approx((2, 10, 10, 0))
    assert (breach.time, breach.arc_length, *breach.point) == pytest.approx((8, 20, 20, 0))
    assert game.times[:5] == pytest.approx([0, 0.7, 1.4, 2, 2.7])
    assert game.defenders[3] == pytest.approx([10, 100])
    assert np.isnan(game.defenders[4:, 0]).all()
    assert np.isnan(game.intruders[4:, 0]).all()


def test_policies_see_the_recorded_state_and_are_clipped():
    seen = []

    def defense(state):
        seen.append(state)
        return np.where(np.isnan(state.defenders), np.nan, [0, -99])

    def attack(state):
        return np.where(np.isnan(state.intruders), np.nan, [0, 1e300])

    game = check(pg.simulate(GAME, defense, attack, dt=1.5))
    assert [state.time for state in seen] == pytest.approx(game.times[:-1])
    assert [state.dt for state in seen] == pytest.approx(np.diff(game.times))
    assert seen[0].velocities == pytest.approx(np.array([[0, 3], [0, 2]]))
    assert seen[1].intruders == pytest.approx(game.intruders[1])
    assert np.isnan(seen[2].intruders[0]).all()
    assert game.defenders[-1, 1] == pytest.approx(100 - 4 * 8)


@pytest.mark.parametrize("delay", [0.2, 0.5, 1.3])
def test_a_delayed_defence_sees_the_past(delay):
    def defense(state):
        assert state.intruders[1, 1] == pytest.approx(-16 + 2 * max(state.time - delay, 0))
        assert np.isnan(state.intruders[0, 0]) == (state.time > 2 - 1e-6)
        return still(state)

    assert pg.simulate(GAME, defense, "nearest", dt=0.5, delay=delay).score == 1


@pytest.mark.parametrize(
    ("miss", "reach", "score"), [(1e-7, 0, 0), (1e-5, 0, 1), (3, 3.1, 0), (3, 2.9, 1)]
)
def test_there_is_no_capture_radius_but_the_reach(miss, reach, score):
    scenario = pg.Scenario(SQUARE, [10 + miss], [[10, -6]])
    assert pg.simulate(scenario, still, "nearest", dt=100, reach=reach).score == score


def test_the_nearest_defender_captures_and_only_once():
    scenario = pg.Scenario(SQUARE, [12, 9, 30], [[10, -6], [10, -6], [10, -6]])
    game = check(pg.simulate(scenario, still, "nearest", reach=5))
    assert [event.defender for event in game.events] == [1, 0, None]


def test_a_path_aimed_at_a_tangent_point_does_not_slip_past():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        perimeter = random_perimeter(rng)
        s, away = rng.random() * perimeter.length, perimeter.length * 10 ** rng.uniform(-3, 1)
        scenario = pg.Scenario(perimeter, [], [perimeter.point(s) + away * perimeter.normal(s)])
        (one,) = intruders_of(scenario)
        heading = 1e6 * (perimeter.point(one.left) - scenario.intruders)
        dt = one.tau(one.left) * rng.choice([0.013, 0.25, 7])
        game = check(pg.simulate(scenario, still, lambda _, heading=heading: heading, dt))
        assert game.times[-1] == pytest.approx(one.tau(one.left), abs=1e-6 * perimeter.length)


@pytest.mark.parametrize(("clearance", "score"), [(9e-13, 1), (1e-10, 0)])
def test_a_path_touches_only_within_rounding(clearance, score):
    scenario = pg.Scenario(pg.Circle(), [], [[-1, 1 + clearance]])
    game = pg.simulate(scenario, attack=lambda state: [[1, 0]], dt=3, time_limit=3)
    assert game.score == score


def test_an_intruder_on_the_perimeter_arrives_at_time_zero():
    game = check(pg.simulate(pg.Scenario(SQUARE, [10], [[10, 0], [40, 40]])))
    assert game.times.tolist() == [0]
    assert (game.captured, game.score, game.upper) == (1, 1, 1)


@pytest.mark.parametrize("attack", ["optimal", "greedy", "nearest", "random"])
def test_empty_teams(attack):
    assert pg.simulate(pg.Scenario(SQUARE, [], [[10, -6]]), attack=attack).score == 1
    assert pg.simulate(pg.Scenario(SQUARE, [3], []), attack=attack).intruders.shape == (1, 0, 2)


@pytest.mark.parametrize(("away", "nu"), [(1e-6, 1), (1e5, 1), (1e-4, 1e-4), (30, 0.01)])
def test_extreme_distances_and_speeds(away, nu):
    for perimeter in (pg.Circle(), SQUARE):
        arcs = np.array([0.1, 0.15, 0.6]) * perimeter.length
        places = perimeter.point(arcs) + away * perimeter.normal(arcs)
        scenario = pg.Scenario(perimeter, arcs + away / 2, places, 1, nu)
        for attack in ("optimal", "greedy"):
            game = pg.simulate(scenario, pg.Shield(still), attack, dt=max(away / nu / 7, 0.01))
            assert (game.score, game.captured) == (game.upper, 3 - game.upper)


def test_a_stalling_attack_meets_the_time_limit():
    def stall(state):
        return np.zeros_like(state.intruders)

    game = check(pg.simulate(GAME, attack=stall, dt=3, time_limit=10))
    assert game.timed_out
    assert game.times == pytest.approx([0, 3, 6, 9, 10])
    assert "timed out" in repr(pg.simulate(GAME, attack=stall, dt=3))
    assert not pg.simulate(GAME).timed_out


def test_a_seed_fixes_a_game():
    first, again, other = (pg.simulate(GAME, attack="random", seed=s).events for s in (1, 1, 2))
    assert first == again != other


def test_greedy_runs_where_its_margin_is_best():
    for seed in range(40):
        scenario = random_game(seed, 5)
        lap, dt = scenario.perimeter.length, 1e-3 * scenario.perimeter.length
        game = pg.simulate(scenario, still, "greedy", dt * 30)
        for event, one in zip(
            sorted(game.events, key=lambda e: e.intruder), intruders_of(scenario), strict=True
        ):
            if game.captured or event.time < 1e-9:
                continue
            s = np.append(np.linspace(one.right, one.left, 500), event.arc_length)
            clear = abs((s[:, None] - scenario.defenders + lap / 2) % lap - lap / 2).min(axis=1)
            lead = clear - one.tau(s)
            assert lead[-1] >= lead.max() - 1e-6 * lap, seed


def test_a_long_record_is_thinned_and_keeps_its_events(monkeypatch):
    whole = pg.simulate(named_case("beyond_the_paper"), dt=0.002)
    monkeypatch.setattr(recorder, "MAX_RECORD_BYTES", 50_000)
    game = pg.simulate(named_case("beyond_the_paper"), dt=0.002)
    assert (game.thinned, whole.thinned) == (True, False)
    assert 20 < len(game.times) < 70 < len(whole.times)
    assert game.events == whole.events
    assert {0, *(event.time for event in game.events)} <= set(game.times)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"defense": "sheild"}, "did you mean 'shield'"),
        ({"attack": 3}, "attack: unknown policy 3; choose from optimal"),
        ({"defense": lambda state: [1]}, r"defense policy at time 0: returned shape \(1,\)"),
        ({"defense": pg.Shield(lambda state: [0, np.nan])}, r"nan for defenders\[1\]"),
        ({"defense": lambda state: None}, "defense policy at time 0: expected numbers"),
        ({"attack": lambda state: [[0, 1], [np.inf, 0]]}, r"inf for intruders\[1\]"),
        ({"attack": lambda state: [0, 1]}, r"must return shape \(2, 2\)"),
        ({"dt": 0}, "dt: must be positive"),
        ({"dt": np.nan}, "dt: nan is not a finite"),
        ({"dt": 1e-12}, "dt: 1e-12 would take more than"),
        ({"seed": -1}, "seed: expected a whole number"),
        ({"reach": -1}, "reach: must be zero or more"),
        ({"delay": np.inf}, "delay: inf"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.simulate(GAME, **options)
