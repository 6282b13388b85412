import numpy as np
import pytest

import perigame as pg
from perigame.studies.sampling import arc_lengths, intruders_at


def draw(perimeter, games, defenders, intruders):
    rng = np.random.default_rng(0)
    arcs = arc_lengths(rng, perimeter, (games, intruders), "random")
    away = rng.choice([0, 0.1, 0.3, 2], (games, intruders), p=[0.01, 0.49, 0.4, 0.1])
    posts = arc_lengths(rng, perimeter, (games, defenders), "random") - 1
    return posts, intruders_at(perimeter, arcs, away)


@pytest.mark.parametrize("perimeter", [pg.Circle(2, (1, 1)), pg.Polygon([[0, 0], [3, 0], [1, 2]])])
@pytest.mark.parametrize("teams", [(9, 8), (3, 7), (0, 2), (2, 0)])
def test_a_batch_agrees_with_single_solves(perimeter, teams):
    defenders, intruders = draw(perimeter, 60, *teams)
    speeds = np.random.default_rng(1).uniform(1, 2, (60, teams[1]))
    found = pg.solve_batch(perimeter, defenders, intruders, 2, speeds, threads=3)
    for n in range(60):
        one = pg.solve(pg.Scenario(perimeter, defenders[n], intruders[n], 2, speeds[n]))
        assert [column[n] for column in found] == [one.lower, one.upper, one.q_lg, one.q_mm]
        assert found.exact[n] == one.exact


def test_an_empty_batch():
    assert pg.solve_batch(pg.Circle(), np.zeros((0, 3)), np.zeros((0, 2, 2))).upper.shape == (0,)


@pytest.mark.parametrize(
    ("place", "cause"), [([0.5, 0], "inside"), ([1e50, 0], "away"), ([np.nan, 0], "finite")]
)
def test_a_bad_intruder_is_named_by_game_and_index(place, cause):
    defenders, intruders = draw(pg.Circle(), 100, 4, 3)
    intruders[77, 2] = place
    with pytest.raises(pg.InputError, match=rf"intruders\[77\]\[2\].*{cause}"):
        pg.solve_batch(pg.Circle(), defenders, intruders, threads=2)


def test_shapes_must_agree():
    with pytest.raises(pg.InputError, match=r"expected shape \(5, N_A, 2\)"):
        pg.solve_batch(pg.Circle(), np.zeros((5, 3)), np.full((4, 2, 2), 2))
