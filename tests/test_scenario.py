import dataclasses
import pickle

import numpy as np
import pytest

import perigame as pg

GOOD = {"perimeter": pg.Circle(2), "defenders": [0, 1], "intruders": [[3, 0], [0, 4]]}


def test_defenders_may_be_points_or_arc_lengths():
    scenario = pg.Scenario(pg.Circle(2), [-1, [0, 5], (-0.5, 0)], [])
    assert scenario.defenders == pytest.approx([-1, np.pi, 2 * np.pi])
    assert pg.Scenario(pg.Circle(2), [[0, 5]], []).defenders == pytest.approx([np.pi])


def test_a_scenario_cannot_be_changed_but_can_be_copied():
    intruders = np.array([[3.0, 0.0]])
    scenario = pg.Scenario(pg.Circle(2), [0], intruders)
    intruders[0, 0] = 0
    assert scenario.intruders[0, 0] == 3
    for copy in (scenario, pickle.loads(pickle.dumps(scenario))):
        assert copy == scenario
        with pytest.raises(ValueError, match="read-only"):
            copy.intruders[0, 0] = 9
    with pytest.raises(AttributeError):
        scenario.defender_speed = 2
    assert dataclasses.replace(scenario, defender_speed=2) != scenario


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"intruders": [[3, 0], [0, 1.5]]}, r"intruders\[1\]: starts 0.5 inside"),
        ({"intruders": [[3, 0], [0, 1e9]]}, r"intruders\[1\].*lengths away"),
        ({"intruders": [[3, 0], [0, np.inf]]}, r"intruders\[1\]\[1\].*not a finite"),
        ({"intruders": [3, 0]}, r"intruders: expected a list of \[x, y\]"),
        ({"intruders": [["3", "0"]]}, "intruders: expected numbers"),
        ({"defenders": [0, np.nan]}, r"defenders\[1\].*not a finite"),
        ({"defenders": [0, [1, 2, 3]]}, r"defenders\[1\]: expected an arc length"),
        ({"defenders": 3}, "defenders: expected a list"),
        ({"defenders": np.zeros(10_000_001)}, "the limit is 10,000,000"),
        ({"intruder_speed": [1, 1.2]}, r"intruder_speed\[1\]: 1.2 is faster"),
        ({"intruder_speed": [1, 1, 1]}, "one for each of the 2"),
        ({"intruder_speed": 0}, "intruder_speed: 0 is not positive"),
        ({"intruder_speed": 1e-7}, "the limit"),
        ({"defender_speed": -1}, "defender_speed: must be positive"),
        ({"perimeter": [[0, 0], [1, 0], [0, 1]]}, "perimeter: expected pg.Circle"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(change, message):
    with pytest.raises(pg.InputError, match=message):
        pg.Scenario(**GOOD | change)
