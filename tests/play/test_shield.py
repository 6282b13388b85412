import numpy as np
import pytest

import perigame as pg
from perigame.bounds.ranks import horizon
from perigame.geometry.convex import window_table
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import LAP, TIE
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.engine import Engine
from perigame.play.formation import Formation, account, protect
from perigame.play.record import IDLE, ONE_ON_ONE, PINCER
from perigame.play.safety import DOWN, UP, nearest_safe
from perigame.play.simulate import defense_maker
from perigame.studies.sampling import arc_lengths, intruders_at
from tests.reference.checker import check
from tests.reference.games import any_game, named_case, random_game
from tests.reference.geometry import intruders_of
from tests.reference.shield import is_safe, swept


def start(scenario):
    shape, defenders, intruders, nu = scenario._scaled()
    order = np.argsort(defenders, kind="stable")
    formation = Formation(defenders[order], order, pg.solve(scenario).allowance[order])
    return shape, window_table(shape, intruders, nu), formation


def test_soak_one_sweep_matches_sweeping_until_nothing_moves(sized):
    bound = 0
    for seed in range(sized(150, 3000)):
        scenario, rng = random_game(seed, 5), np.random.default_rng(seed)
        shape, table, (posts, _, allowance) = start(scenario)
        lap, sense = scenario.perimeter.length, (DOWN, UP)[seed % 2]
        wish = np.sort(rng.uniform(0, LAP) + rng.uniform(0, rng.choice([0.5, 3, LAP]), len(posts)))
        limit, length = wish - sense * 3 * LAP, horizon(table, TIE)
        found = nearest_safe(shape, table, allowance, wish, limit, TIE, length, sense)
        expected = swept(intruders_of(scenario), wish * lap / LAP, allowance, lap, sense)
        assert found * lap / LAP == pytest.approx(expected, abs=1e-9 * lap), seed
        bound += (found != wish).any()
    assert bound > 25


def test_a_step_is_safe_within_reach_and_leaves_a_safe_wish_alone():
    kept = changed = 0
    for seed in range(400):
        scenario, rng = any_game(seed, 8), np.random.default_rng(seed)
        shape, table, formation = start(scenario)
        lap, h, before = (
            scenario.perimeter.length,
            rng.choice([0.05, 0.5, 4]),
            scenario._scaled()[1],
        )
        wish = rng.uniform(-h, h, len(before))
        moves, pad = wish.copy(), np.array([TIE])
        protect(shape, table, formation, moves, h, pad)

        posts, order, allowance = formation
        assert np.sin((before[order] + moves[order] - posts) / 2) == pytest.approx(0, abs=1e-13)
        assert abs(moves).max() <= h + 1e-13
        assert (np.diff(posts, append=posts[0] + LAP) > -1e-13).all()
        assert pad[0] >= TIE + 2e-14 * LAP * 0.999
        intruders, slack = intruders_of(scenario), (pad[0] / LAP + 1e-14) * lap
        assert is_safe(intruders, posts * lap / LAP, allowance, lap, slack), seed

        # Allowance belongs to ranks, so rank the wishes on the unrolled perimeter.
        first = np.sort(before) + wish[np.argsort(before, kind="stable")]
        unrolled = np.sort((first + LAP * np.arange(-3, 4)[:, None]).ravel())
        ranked = unrolled[3 * len(first) : 4 * len(first)]
        if is_safe(intruders, ranked * lap / LAP, allowance, lap, 1e-12 * lap):
            assert (moves == wish).all(), seed
            kept += 1
        else:
            changed += 1
    assert min(kept, changed) > 80


def test_a_breach_spends_its_gap_and_a_capture_merges_two():
    formation = Formation(np.array([1.0, 2, 3, 4]), np.array([2, 0, 3, 1]), np.array([1, 2, 4, 8]))
    assert account(formation, np.array([0.5, np.nan, 1.0, 2.5]), np.array([-1, -1, 2, -1])) == 3
    assert [array[:3].tolist() for array in formation] == [[2, 3, 4], [0, 3, 1], [1, 4, 8]]


def test_the_shield_does_not_jitter():
    rng, circle = np.random.default_rng(0), pg.Circle()
    for _ in range(10):
        places = intruders_at(circle, arc_lengths(rng, circle, (11,), "random"), 0.6)
        game = pg.simulate(pg.Scenario(circle, arc_lengths(rng, circle, (12,), "random"), places))
        speeds = np.sin(np.diff(game.defenders, axis=0)) / game.dt
        reversals = (speeds[1:] * speeds[:-1] < -0.1).sum(axis=0)
        assert reversals.max() <= 4


def test_the_record_shows_who_guards_whom():
    game = pg.simulate(named_case("beyond_the_paper"))
    for event in game.events:
        row = np.searchsorted(game.times, event.time) - 1
        (guard,) = np.flatnonzero(game.assignments[row]["intruder"] == event.intruder)
        assert game.assignments[row, guard]["role"] == ONE_ON_ONE
        assert game.defenders[row + 1, guard] == pytest.approx(event.arc_length)


def test_the_record_shows_a_pincer():
    first = pg.simulate(named_case("pincer")).assignments[0]
    assert first.tolist() == [(PINCER, 0, 1, -1), (PINCER, 0, 0, -1)]


def test_a_shield_needs_a_function_or_a_name():
    with pytest.raises(pg.InputError, match="function"):
        pg.Shield(3)
    with pytest.raises(pg.InputError, match="did you mean 'nearest'"):
        pg.Shield("neerest")


@pytest.mark.parametrize("name", DEFENSES)
def test_a_named_defence_in_a_shield_keeps_upper(name):
    for seed in range(20):
        scenario, attack = any_game(seed, 6), list(ATTACKS)[seed % len(ATTACKS)]
        dt = scenario.perimeter.length / 10
        game = check(pg.simulate(scenario, pg.Shield(name), attack, dt, seed))
        assert (game.defense, game.timed_out) == (f"Shield({name})", False)
        assert game.score <= game.guarantee == game.upper, seed


def test_the_policy_in_a_shield_can_cut_a_step_and_shows_its_assignments():
    alone, wrapped = (
        pg.simulate(named_case("pincer"), d, dt=100) for d in ("lgr", pg.Shield("lgr"))
    )
    assert len(wrapped.times) == 3
    assert wrapped.times == pytest.approx(alone.times)
    assert (wrapped.assignments == alone.assignments).all()


def test_a_local_defence_in_a_shield_takes_its_sensing_radius():
    blind = pg.simulate(named_case("pincer"), pg.Shield("local"), sensing_radius=1e-6)
    assert (blind.score, blind.assignments[0]["role"].tolist()) == (0, [IDLE, IDLE])


def pushed(scenario, defense, attack, push, seed=0):
    """Play with the defenders displaced by `push` after three steps. Gives what was left then."""
    engine = Engine(scenario, defense_maker(defense), ATTACKS[attack], 0.05, seed=seed)
    for _ in range(3):
        engine.step(0.05 if not engine.over else 1e-9)
    defenders, intruders = engine.world.defenders, engine.world.intruders
    defenders["s"] = (defenders["s"] + push) % LAP
    perimeter, ours, theirs = (
        scenario.perimeter,
        *(t[t["status"] != GONE] for t in (defenders, intruders)),
    )
    places = perimeter._unscale_points(np.column_stack([theirs["x"], theirs["y"]]))
    rest = pg.Scenario(perimeter, perimeter._unscale_arcs(ours["s"]), places, 1, theirs["nu"])
    best = engine.world.game["score"] + pg.solve(rest).upper
    while not engine.over:
        engine.step(0.2)
    return engine, best


def test_a_displaced_defender_still_wins_a_game_that_it_can():
    engine, best = pushed(pg.Scenario(pg.Circle(), [0], [[2, 0]], 1, 0.5), "shield", "optimal", 0.4)
    assert (best, engine.events[0].kind, engine.guarantee) == (0, "capture", 0)


def test_displaced_defenders_concede_no_more_than_the_game_that_is_left():
    raised = 0
    for seed in range(120):
        scenario, rng = random_game(seed, 6), np.random.default_rng(seed)
        defense = ("shield", pg.Shield(lambda state: np.zeros(len(state.defenders))))[seed % 2]
        push = rng.normal(0, rng.choice([0.01, 0.3, 3]), len(scenario.defenders))
        engine, best = pushed(scenario, defense, ("optimal", "greedy")[seed // 2 % 2], push, seed)
        assert engine.world.game["score"] <= engine.guarantee <= max(best, engine.upper), seed
        raised += engine.guarantee > engine.upper
    assert raised > 5
