"""The paper's claims, each on games that meet its premise. Property 3 is with the barriers."""

from itertools import combinations, product

import numpy as np

import perigame as pg
from perigame import paper
from perigame.play.record import ONE_ON_ONE, PINCER
from tests.reference.checker import check
from tests.reference.games import any_game, random_game, random_perimeter
from tests.reference.paper import Literal, games_in_condition, only, snapshot

ATTACKS = ("optimal", "greedy", "nearest", "random")


def play(scenario, defense, attack, seed=0):
    return check(pg.simulate(scenario, defense, attack, scenario.perimeter.length / 30, seed))


def defensible():
    """Games with ``Q_LG = 0`` and ``q_hat <= 1``, and their pincers."""
    for scenario in games_in_condition(200):
        rest = only(scenario, paper.remove_uncapturable(scenario))
        tables = paper.score_tables(rest)
        assert tables.q.max() <= 0
        assert tables.q_hat.max() <= 1
        if len(rest.intruders):
            yield rest, paper.assign_2v1(rest)


def pincer_and_zone(seed):
    """Two defenders, an intruder in their ``R_pair``, and one in their implicit zone."""
    rng = np.random.default_rng(seed)
    perimeter, nu = random_perimeter(rng), rng.choice([1, 0.7])
    pair = (rng.random() + np.array([0, rng.uniform(0.05, 0.6)])) * perimeter.length
    ring = paper.outline("R_pair", perimeter, *pair, nu=nu)
    near = rng.uniform(ring.min(axis=0), ring.max(axis=0), (500, 2))
    far = near + rng.normal(0, perimeter.length / 3, near.shape)
    paired = near[paper.in_region("R_pair", perimeter, near, *pair, nu=nu)]
    between = np.linspace(*pair, 30)[:, None]
    zone = far[paper.in_region("R_D", perimeter, far, between, nu=nu).all(axis=0)]
    return pg.Scenario(perimeter, pair, [paired[0], zone[perimeter.distance(zone).argmin()]], 1, nu)


def test_property_1_a_barrier_holds_while_the_defender_runs_toward_it():
    premises = crossed = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        perimeter, nu = random_perimeter(rng), rng.choice([1, 0.7])
        lap = perimeter.length
        spot, t = rng.random() * lap, lap / 100
        for side, ends in ((1, (spot, spot + lap / 4)), (-1, (spot - lap / 4, spot))):
            start = paper.barrier("R_I", perimeter, *ends, nu=nu)[::side][:64]
            start = start[perimeter.distance(start) > t]
            assert paper.in_region("R_D", perimeter, start, spot, nu=nu).all()
            turn = rng.uniform(0, 2 * np.pi, len(start))
            end = start + nu * t * np.column_stack([np.cos(turn), np.sin(turn)])
            running = (spot + side * t, spot + side * lap / 2)[::side]
            standing = (spot, spot + side * lap / 2)[::side]
            assert not paper.in_region("R_I", perimeter, end, *running, nu=nu).any()
            crossed += paper.in_region("R_I", perimeter, end, *standing, nu=nu).sum()
            premises += len(start)
    assert premises >= 3000
    assert crossed >= 1000


def test_property_2_a_pincer_wins_the_intruder_for_one_defender():
    for seed, attack in product(range(25), ATTACKS):
        scenario = only(pincer_and_zone(seed), [1])
        game = play(scenario, "lgr", attack, seed)
        row = (game.assignments["role"] == PINCER).all(axis=1).argmin()
        lap, nu = scenario.perimeter.length, scenario.intruder_speed
        closed = scenario.defenders + game.times[row] * np.array([1, -1])
        assert np.allclose(np.sin((game.defenders[row] - closed) * np.pi / lap), 0, atol=1e-9)
        x = game.intruders[row, 0]
        assert scenario.perimeter.distance(x) > 0
        assert paper.in_region("R_D", scenario.perimeter, x, closed, nu=nu).any()


def test_property_4_i_lgrs_meet_in_an_i_lgr_or_in_two():
    pieces_seen = np.zeros(3, int)
    for seed in range(150):
        rng = np.random.default_rng(seed)
        perimeter = random_perimeter(rng)
        lap = perimeter.length
        u, s = rng.random(2) * lap
        v, t = np.array([u, s]) + rng.random(2) * lap
        x = perimeter.point(rng.random(300) * lap) + rng.normal(0, lap / 10, (300, 2))
        overlaps = [(max(u, s + shift), min(v, t + shift)) for shift in (-lap, 0, lap)]
        pieces = [
            paper.in_region("R_I", perimeter, x, *ends) for ends in overlaps if ends[0] < ends[1]
        ]
        both = paper.in_region("R_I", perimeter, x, [[u], [s]], [[v], [t]]).all(axis=0)
        assert (both == sum(pieces)).all()
        pieces_seen[sum(piece.any() for piece in pieces)] += 1
    assert (pieces_seen >= 10).all()


def test_lemma_1_a_local_game_scores_its_q():
    premises = 0
    for seed in range(60):
        s = random_game(seed, 7)
        q = paper.score_tables(s).q
        q = np.where(np.eye(len(q)), 0, q)  # The degenerate pair needs feedback: see Theorem 1.
        if q.max() > 0:
            i, j = np.unravel_index(q.argmax(), q.shape)
            team = only(s, set(range(len(s.intruders))) - set(paper.subteams(s, i, j).intruders))
            nu = team.intruder_speed / s.defender_speed
            runs = paper.two_on_one(s.perimeter, team.intruders, *s.defenders[[i, j]], nu=nu)
            velocities = runs.heading * team.intruder_speed[:, None]
            for defense in ("shield", "lgr"):
                assert play(team, defense, lambda _, v=velocities: v).score >= q.max()
            premises += 1
    assert premises >= 30


def test_the_plain_midpoint_can_be_the_wrong_target():
    x, circle = [1.1 * np.cos(0.3), 1.1 * np.sin(0.3)], pg.Circle()
    assert paper.in_region("R_C", circle, x, 0, 3, nu=0.5)
    assert paper.two_on_one(circle, x, 0, 3, nu=0.5).target < 0.4
    assert np.hypot(*(x - circle.point(1.5))) / 0.5 > 1.5


def test_theorem_1_the_intruders_score_q_lg():
    premises = 0
    for seed in range(60):
        scenario = any_game(seed, 7)
        q_lg = Literal(scenario).q_lg()
        if q_lg > 0:
            for defense in ("shield", "lgr", "mis", "nearest"):
                assert play(scenario, defense, "optimal").score >= q_lg
            premises += 1
    assert premises >= 30


def test_lemma_2_an_implicit_structure_turns_into_two_1v1():
    for seed, attack in product(range(25), ATTACKS):
        scenario = pincer_and_zone(seed)
        assert paper.assign_1v1(scenario) == ({}, {(0, 1): 1})
        game = play(scenario, "lgr", attack, seed)
        assert game.assignments[0].tolist() == [(PINCER, 0, 1, 1), (PINCER, 0, 0, 1)]
        row = (game.assignments["role"] == ONE_ON_ONE).all(axis=1).argmax()
        assert 0 < game.times[row] < game.events[0].time
        assert game.captured == 2


def test_an_intruder_behind_the_pair_is_not_covered():
    scenario = pg.Scenario(pg.Circle(), [-2, 2], [[3.2, 0], [-3, 0]])
    assert paper.in_region("R_D", scenario.perimeter, [-3, 0], scenario.defenders).all()
    assert paper.assign_2v1(scenario) == [(0, 1, 0)]
    assert paper.assign_1v1(scenario).implicit == {}
    game = pg.simulate(scenario, "lgr", "nearest", dt=0.01)
    row = (game.assignments["role"] == PINCER).all(axis=1).argmin()
    later = snapshot(game, row)
    assert not paper.in_region("R_D", later.perimeter, later.intruders[1], later.defenders).any()


def test_lemma_3_no_intruder_is_unmarked():
    paired = implicit = 0
    for scenario, pincers in defensible():
        matching = paper.assign_1v1(scenario)
        marked = [p.intruder for p in pincers]
        marked += [*matching.one_on_one.values(), *matching.implicit.values()]
        assert sorted(marked) == list(range(len(scenario.intruders)))
        paired, implicit = paired + bool(pincers), implicit + bool(matching.implicit)
    assert paired >= 60
    assert implicit >= 10


def test_lemma_4_sequential_pincers_do_not_conflict():
    sequential = 0
    for scenario, _ in defensible():
        pincers = Literal(scenario).algorithm_3()  # The twin has no rule against conflicts.
        rights, lefts = {p[0] for p in pincers}, {p[1] for p in pincers}
        assert not rights & lefts
        sequential += len(rights) + len(lefts) < 2 * len(pincers)
    assert sequential >= 10


def test_lemma_5_the_condition_is_kept_and_the_pincers_resolve():
    premises = 0
    for n, (scenario, pincers) in enumerate(defensible()):
        if pincers:
            game = play(scenario, "lgr", ATTACKS[n % 4], n)
            paired = (game.assignments["role"] == PINCER).any(axis=1)
            for row in range(min(paired.sum() + 2, len(game.times) - 1)):
                tables = paper.score_tables(snapshot(game, row))
                assert tables.q.max() <= 0
                assert tables.q_hat.max() <= 1
            # A pincer is over by the time that its pair would meet.
            assert (
                game.times[paired].max() < scenario.perimeter.length / 2 / scenario.defender_speed
            )
            premises += 1
    assert premises >= 60


def test_the_number_of_pincers_can_rise():
    scenario = pg.Scenario(pg.Circle(), [0, 1.6, 2], [[-0.1, 1.6], [1.5, 1.4]])
    assert pg.compare(scenario).paper_guarantee
    game = pg.simulate(scenario, "lgr", "nearest", dt=0.01)
    found = [paper.assign_2v1(snapshot(game, row)) for row in range(5)]
    assert found == [[(0, 2, 1)]] * 4 + [[(0, 2, 0), (0, 1, 1)]]
    assert game.score == 0


def test_theorem_2_nobody_scores():
    premises = 0
    for n, (scenario, pincers) in enumerate(defensible()):
        if pincers:
            assert play(scenario, "lgr", ATTACKS[(n + 1) % 4], n).score == 0
            premises += 1
    assert premises >= 60


def test_lemma_6_removing_q_lg_intruders_leaves_none_sure_to_score():
    premises = 0
    for seed in range(400):
        scenario = any_game(seed)
        q_lg = pg.solve(scenario).q_lg
        if q_lg > 0 and len(scenario.intruders) < len(scenario.defenders):
            removed = paper.remove_uncapturable(scenario)
            assert len(removed) == q_lg
            assert paper.score_tables(only(scenario, removed)).q.max() <= 0
            premises += 1
    assert premises >= 80


def test_removal_can_fail_when_the_defenders_are_outnumbered():
    intruders = [[-0.5, -1.8], [1.4, 1.6], [-1.4, 2.4], [0, -2.6]]
    scenario = pg.Scenario(pg.Circle(), [0.9, 4.5], intruders)
    literal, found = Literal(scenario), pg.compare(scenario)
    assert [literal.q_lg(gone) for gone in [(), *combinations(range(4), 1)]] == [1] * 5
    assert (found.q_lg, found.removed, found.removal_exhausted) == (1, [], True)


def needing_removal():
    """Games that meet the condition, with ``Q_LG > 0`` and a pincer among those who are left."""
    for scenario in games_in_condition(200):
        removed = paper.remove_uncapturable(scenario)
        if removed and paper.assign_2v1(scenario, removed):
            yield scenario, len(removed)


def test_theorem_3_lgr_concedes_at_most_q_lg():
    games = list(needing_removal())
    assert len(games) >= 25
    for (scenario, q_lg), attack in product(games, ATTACKS[1:]):
        assert play(scenario, "lgr", attack).score <= q_lg


def test_corollary_1_neither_side_gains_by_deviating():
    games = list(needing_removal())
    assert len(games) >= 25
    for scenario, q_lg in games:
        value = play(scenario, "lgr", "optimal").score
        assert value == q_lg == pg.solve(scenario).upper
        assert play(scenario, "lgr", "random", 1).score <= value
        assert play(scenario, "shield", "optimal").score >= value
