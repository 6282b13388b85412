import numpy as np
import pytest

import perigame as pg
from perigame.studies.sampling import intruders_at
from tests.reference.fences import random_fence

L_SHAPE = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
SPEC = {"samples": 5, "defenders": 4, "intruders": 3, "distance": 0.3}


def test_random_starts_on_a_fence_are_legal_and_at_their_distance():
    moved = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        fence = random_fence(rng)
        arcs, away = rng.uniform(0, fence.length, (3, 10)), fence.length / 50
        places = intruders_at(fence, arcs, away)
        pg.Scenario(fence, [], places.reshape(-1, 2))
        assert fence.distance(places) == pytest.approx(away, rel=1e-5)
        moved += (places != fence.point(arcs) + away * fence.normal(arcs)).any()
    assert moved > 20


def test_a_study_sweeps_speeds_on_both_sides_of_a_shortcut(tmp_path):
    fence = {"vertices": L_SHAPE, "breach_time": [0, 0, 0, 0, None, 0]}
    played = {"intruder_speed": [0.6, 1.5], "defense": "shield", "attack": "optimal"}
    study = pg.run_study(SPEC | played | {"perimeter": {"fence": fence}}, tmp_path / "s", workers=1)
    rows = pg.load_study(tmp_path / "s").table().to_pylist()
    assert {row["perimeter"] for row in rows} == {"fence 1"}
    assert [row["upper"] for row in rows[5:]] == [3] * 5
    for n, row in enumerate(rows):
        assert row["lower"] <= row["score"] <= row["upper"] == pg.solve(study.scenario(n)).upper


def test_a_study_bridges_an_outline_for_its_fastest_intruder(tmp_path):
    (tmp_path / "yard.csv").write_text("x,y\n" + "\n".join(f"{x},{y}" for x, y in L_SHAPE))
    perimeter = {"file": str(tmp_path / "yard.csv"), "route": "bridged", "unit": "plain"}
    spec = SPEC | {"perimeter": perimeter, "intruder_speed": [0.5, 0.9]}
    scenario = pg.run_study(spec, tmp_path / "s", workers=1).scenario(9)
    assert (scenario.intruder_speed, len(scenario.perimeter.bridges)) == (0.9, 1)
    assert pg.solve(scenario).shortcut is None


def test_a_study_refuses_the_papers_policy_on_a_fence_before_any_work(tmp_path):
    spec = SPEC | {"perimeter": {"fence": {"vertices": L_SHAPE}}, "defense": "lgr"}
    with pytest.raises(pg.InputError, match="only for the paper's game"):
        pg.run_study(spec | {"attack": "optimal"}, tmp_path / "s")
    assert not (tmp_path / "s").exists()
