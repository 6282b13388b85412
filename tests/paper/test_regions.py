import numpy as np
import pytest
import shapely

import perigame as pg
from perigame import paper
from tests.reference.games import any_game, random_perimeter
from tests.reference.geometry import Intruder
from tests.reference.paper import Literal, games_in_condition

CIRCLE = pg.Circle()


def found(mask):
    return set(np.flatnonzero(mask).tolist())


def test_regions_match_their_definitions():
    paired = 0
    for s in [*games_in_condition(200)[:20], *(any_game(seed, 6) for seed in range(50))]:
        literal, nu = Literal(s), s.intruder_speed / s.defender_speed
        spots = s.defenders[:, None]
        r_d, r_a = (
            paper.in_region(r, s.perimeter, s.intruders, spots, nu=nu) for r in ("R_D", "R_A")
        )
        assert [found(row) for row in r_d] == literal.r_d
        assert (r_a == ~r_d).all()
        r_i, r_c, r_pair = (
            paper.in_region(region, s.perimeter, s.intruders, spots[:, None], spots, nu=nu)
            for region in ("R_I", "R_C", "R_pair")
        )
        for i, j in literal.between:
            if i == j or s.defenders[i] != s.defenders[j]:
                assert found(r_i[i, j]) == literal.r_i[i, j]
                assert found(r_c[i, j]) == literal.r_c[i, j]
        assert (r_pair == r_i & ~r_c).all()
        paired += r_pair.sum()
    assert paired >= 30


def test_subteams_and_scores_match_their_definitions():
    for seed in range(60):
        scenario = any_game(seed, 6)
        literal, tables = Literal(scenario), paper.score_tables(scenario)
        for pair, between in literal.between.items():
            expected = literal.q(pair), literal.q_hat(pair), len(between)
            assert tuple(table[pair] for table in tables) == expected
            teams = between, sorted(literal.r_c[pair]), sorted(literal.r_i[pair])
            assert paper.subteams(scenario, *pair) == tuple(map(tuple, teams))


@pytest.mark.parametrize("region", ["R_D", "R_A", "R_I", "R_C", "R_pair"])
def test_an_outline_encloses_its_region(region):
    inside = 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        perimeter, nu = random_perimeter(rng), rng.choice([1, 0.7, 0.2])
        right, left = rng.uniform(-1, 2, 2) * perimeter.length
        ends = (right,) if region in ("R_D", "R_A") else (right, left)
        curve = paper.barrier(region, perimeter, *ends, nu=nu, samples=500)
        ring = paper.outline(region, perimeter, *ends, nu=nu, samples=500)
        low, high = curve.min(axis=0), curve.max(axis=0)
        points = low + (high - low) * rng.uniform(-0.2, 1.2, (300, 2))
        clear = shapely.distance(shapely.linearrings(ring), shapely.points(points))
        points = points[clear > 1e-4 * perimeter.length]
        expected = paper.in_region(region, perimeter, points, *ends, nu=nu)
        assert (shapely.contains_xy(shapely.polygons(ring), *points.T) == expected).all(), seed
        inside += expected.sum()
    assert inside >= 300


def test_property_3_an_i_lgr_is_bounded_by_a_left_and_a_right_barrier():
    checked = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        perimeter, nu = random_perimeter(rng), rng.choice([1, 0.7, 0.2])
        lap = perimeter.length
        right, left = rng.random(2) * lap
        curve = paper.barrier("R_I", perimeter, right, left, nu=nu, samples=12)
        assert curve[[0, 11, -1]] == pytest.approx(
            np.array([perimeter.point(right), curve[12], perimeter.point(left)]), abs=1e-9 * lap
        )
        for n in np.flatnonzero(perimeter.distance(curve) > 1e-9 * lap):
            intruder = Intruder(perimeter, curve[n], nu)
            laps = (intruder.a - right if n < 12 else intruder.b - left) / lap
            assert laps == pytest.approx(round(laps), abs=1e-9)
            checked += 1
    assert checked >= 700


def test_a_barrier_belongs_to_the_defenders():
    square = pg.Polygon([[0, 0], [4, 0], [4, 4], [0, 4]])
    for perimeter in (CIRCLE, square):
        curve = paper.barrier("R_A", perimeter, 1.0, nu=0.7)
        assert paper.in_region("R_D", perimeter, curve, 1.0, nu=0.7).all()
        curve = paper.barrier("R_C", perimeter, 1.0, 5.0, nu=0.7)
        assert not paper.in_region("R_C", perimeter, curve, 1.0, 5.0, nu=0.7).any()


def test_the_degenerate_pair():
    points = np.random.default_rng(0).uniform(-5, 5, (2000, 2))
    alone = paper.in_region("R_A", CIRCLE, points, 1.0)
    for region in ("R_I", "R_C"):
        assert (paper.in_region(region, CIRCLE, points, 1.0, 1.0 + 2 * np.pi) == alone).all()
        assert (paper.barrier(region, CIRCLE, 1.0, 1.0) == paper.barrier("R_A", CIRCLE, 1.0)).all()
    assert paper.outline("R_pair", CIRCLE, 1.0, 1.0).shape == (0, 2)


def test_the_target_is_in_no_region():
    assert not paper.in_region("R_D", CIRCLE, [0.5, 0], 0)
    assert not paper.in_region("R_A", CIRCLE, [0.5, 0], 3)
    assert np.isnan(paper.two_on_one(CIRCLE, [0.5, 0], 1, 2).heading).all()


def test_empty_input():
    assert paper.in_region("R_D", CIRCLE, np.empty((0, 2)), 0).shape == (0,)
    assert paper.one_on_one(CIRCLE, np.empty((0, 2)), 0).heading.shape == (0, 2)
    nobody = pg.Scenario(CIRCLE, [], [[2, 0]])
    assert paper.score_tables(nobody).q.shape == (0, 0)
    assert (paper.assign_2v1(nobody), paper.assign_1v1(nobody)) == ([], ({}, {}))


GAME = pg.Scenario(CIRCLE, [0, 1], [[2, 0]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.in_region("R_X", CIRCLE, [2, 0], 0), "choose from R_D, R_A"),
        (lambda: paper.in_region("R_C", CIRCLE, [2, 0], 0), "left: R_C needs a second"),
        (lambda: paper.in_region("R_D", CIRCLE, [2, 0], 0, 0.7), "left: R_D belongs to one"),
        (lambda: paper.in_region("R_D", GAME, [2, 0], 0), "perimeter: expected"),
        (lambda: paper.in_region("R_D", CIRCLE, [2, 0, 1], 0), "points: expected"),
        (lambda: paper.in_region("R_D", CIRCLE, [[2, np.nan]], 0), r"points\[0\]\[1\]"),
        (lambda: paper.in_region("R_D", CIRCLE, [[2, 0]] * 3, [0, 1]), "do not broadcast"),
        (lambda: paper.one_on_one(CIRCLE, [2, 0], np.inf), "defender: inf"),
        (lambda: paper.two_on_one(CIRCLE, [2, 0], 0, None), "left: expected numbers"),
        (lambda: paper.barrier("R_A", CIRCLE, 0, nu=1.5), "nu: .* got 1.5"),
        (lambda: paper.barrier("R_A", CIRCLE, [0, 1]), "right: expected one number"),
        (lambda: paper.outline("R_A", CIRCLE, 0, samples=10**9), "samples: .* limit"),
        (lambda: paper.subteams(GAME, 0, 2), "left: there is no player 2"),
        (lambda: paper.assign_2v1(GAME, [1]), r"removed\[0\]: there is no player 1"),
        (lambda: paper.assign_1v1(GAME, 1), "removed: expected a list"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(pg.InputError, match=message):
        call()
