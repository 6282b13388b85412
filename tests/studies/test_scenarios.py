"""`random_scenario`, against the rows that studies have stored."""

from pathlib import Path

import numpy as np
import pytest

import perigame as pg
from perigame.files.perimeters import perimeter_to_dict

ELL = pg.Fence([[0, 0], [4, 0], [4, 1], [1, 1], [1, 4], [0, 4]])


def test_it_draws_the_rows_of_a_released_study():
    study = pg.load_study(Path(__file__).parents[1] / "data" / "formats" / "study_v1")
    for row in study.table().to_pylist():
        stored = study.scenario(row["row"])
        options = {"seed": 5, "sample": row["sample"], "intruder_speed": 0.8, "played": True}
        drawn = pg.random_scenario(stored.perimeter, 3, 2, 0.3, **options)
        np.testing.assert_allclose(drawn.defenders, stored.defenders, rtol=0, atol=1e-14)
        np.testing.assert_allclose(drawn.intruders, stored.intruders, rtol=0, atol=1e-14)


@pytest.mark.parametrize(
    ("perimeter", "team", "policies"),
    [
        (pg.Circle(2), 100, {"defense": "nearest", "attack": "nearest", "dt": 1}),  # 4 to a part.
        (ELL, 4, {}),
    ],
)
def test_it_draws_every_sample_of_a_study(perimeter, team, policies, tmp_path):
    values = {"defenders": team, "intruders": 3, "distance": 0.6, "intruder_speed": 0.5, "seed": 9}
    spec = values | policies | {"samples": 6, "defender_placement": ["random", "even", "clump"]}
    study = pg.run_study(spec | {"perimeter": perimeter_to_dict(perimeter)}, tmp_path, workers=1)
    drawn = [
        pg.random_scenario(perimeter, **values, **row, played=bool(policies))
        for row in study.table(["sample", "defender_placement"]).to_pylist()
    ]
    assert drawn == [study.scenario(row) for row in range(18)]
    assert len({scenario.intruders.tobytes() for scenario in drawn}) == 6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"perimeter": 1.0}, "perimeter: expected pg.Circle"),
        ({"defenders": 0}, "defenders: expected a whole number, 1 or more"),
        ({"intruders": 10**12}, "intruders: .* the limit is"),
        ({"distance": -1}, "distance: must be positive"),
        ({"sample": 0.5}, "sample: expected a whole number"),
        ({"intruder_placement": "clumps"}, "intruder_placement: .* did you mean 'clump'"),
        ({"intruder_speed": 2}, "faster than the defenders"),
    ],
)
def test_bad_input_is_named(change, message):
    usual = {"perimeter": pg.Circle(), "defenders": 3, "intruders": 2, "distance": 0.5}
    with pytest.raises(pg.InputError, match=message):
        pg.random_scenario(**usual | change)
