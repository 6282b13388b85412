"""How near the defenders were to each breach, and when that is put down to the reach."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import perigame as pg
from perigame.envs.settings import REACH
from perigame.play import recorder
from perigame.play.misses import HAIR

ROOT = Path(__file__).parents[2]
DEFEND = runpy.run_path(str(ROOT / "examples" / "my_policy.py"))["defend"]


def stand(state):
    return np.zeros(len(state.defenders))


def straight_in(posts, bearings, distances=1.0, **options):
    """Defenders who stand still on a circle of radius 10, against intruders who run straight in."""
    places = (10 + np.c_[distances]) * np.c_[np.cos(bearings), np.sin(bearings)]
    scenario = pg.Scenario(pg.Circle(10), posts, places)
    return pg.simulate(scenario, stand, "nearest", dt=0.25, **options)


def test_a_miss_is_the_shorter_way_round_to_a_free_defender():
    # The defender at 10 takes the first, and is gone when the second arrives beside it.
    game = straight_in([10, 20 * np.pi - 2], [1.0, 1.01, 0.1], [1, 2, 3])
    np.testing.assert_allclose(game.misses, [np.nan, 12.1, 3.0])


def test_a_defender_who_captures_at_that_moment_is_not_free():
    game = straight_in([10], [1.01, 1.0])
    assert game.events[0].time == game.events[1].time
    np.testing.assert_equal(game.misses, [np.inf, np.nan])


def test_a_breach_at_the_start_has_its_miss():
    np.testing.assert_allclose(straight_in([3], [0.0], 0.0).misses, [3])


@pytest.mark.parametrize(
    ("posts", "bearings", "distances", "reach", "score", "near"),
    [
        ([0.1], [0.0], 1, 0, 1, 1),
        ([0.1], [0.0], 1, 0.05, 1, 1),
        ([0.1], [0.0], 1, 0.2, 0, 0),
        ([0.5], [0.0], 1, 0, 1, 0),  # It was too far off.
        ([0.1], [0.0], 0.01, 0, 1, 0),  # No defence could have got there.
        ([0.1, 1.0], [0.0, 0.001], [2, 3], 0, 2, 1),  # One defender could not have taken both.
        ([0.1, 1.0], [0.0, 0.01], [2, 3], 0, 1, 0),  # It was needed for the second.
    ],
)
def test_the_reach_is_blamed_only_where_it_is_the_cause(
    posts, bearings, distances, reach, score, near
):
    game = straight_in(posts, bearings, distances, reach=reach)
    assert (game.score, game.near_misses) == (score, near)
    assert ("try reach=0.314" in repr(game)) == bool(near)
    assert straight_in(posts, bearings, distances, reach=0.314).score <= score - near


def test_the_example_is_pointed_to_the_reach_of_evaluate():
    assert pytest.approx(REACH) == HAIR * 2 * np.pi
    scenario = pg.random_scenario(pg.Circle(), 6, 5, 1.0, intruder_speed=0.8)
    short, long = (pg.simulate(scenario, DEFEND, reach=reach) for reach in (0, REACH))
    assert short.near_misses and not long.near_misses and long.score < short.score


def test_a_defence_that_keeps_its_guarantee_is_not():
    game = pg.simulate(pg.load(ROOT / "examples" / "beyond_the_paper.json"), "mm")
    assert game.score > game.upper and not game.near_misses


def test_misses_outlive_their_rows_in_memory_and_in_a_file(tmp_path, monkeypatch):
    start = [1, 20], [0.0, 2.0, 1.0, 3.0, 4.0, 0.1, 5.0], np.arange(1, 8)
    whole = straight_in(*start)
    monkeypatch.setattr(recorder, "MAX_RECORD_BYTES", 1)
    thinned = straight_in(*start)
    assert np.isnan(thinned._misses_in_tracks()).sum() > np.isnan(whole.misses).sum() == 2
    assert np.isinf(whole.misses).any()
    for game, version in ((whole, 1), (thinned, 2)):
        pg.save(game, tmp_path / "game.json")
        data = json.loads((tmp_path / "game.json").read_text())
        assert data["version"] == version
        np.testing.assert_equal(pg.load_game(tmp_path / "game.json").misses, whole.misses)
    (tmp_path / "game.json").write_text(json.dumps(data | {"misses": [1.0]}))
    with pytest.raises(pg.InputError, match="misses: expected 5, one a breach, got 1"):
        pg.load_game(tmp_path / "game.json")


def test_a_released_game_has_its_misses():
    game = pg.load_game(ROOT / "tests" / "data" / "formats" / "game_v1.json")
    breach = next(event for event in game.events if event.kind == "breach")
    assert np.flatnonzero(~np.isnan(game.misses)).tolist() == [breach.intruder]
