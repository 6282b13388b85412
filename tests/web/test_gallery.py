"""What each game's story tells the student to expect."""

from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame import paper
from perigame.files.scenarios import scenario_from_dict
from perigame.web.drafts import settle
from perigame.web.gallery import gallery

GAMES = {entry["scenario"]["name"]: scenario_from_dict(entry["scenario"]) for entry in gallery()}


def scores(game, *defenses):
    return [pg.simulate(game, defense).score for defense in defenses]


@pytest.mark.parametrize("entry", gallery(), ids=list(GAMES))
def test_an_entry_has_two_sentences_and_needs_no_mending(entry):
    assert entry["story"].count(". ") == 1
    assert settle(entry["scenario"])[1] == []


def test_the_pincer():
    game = GAMES["The pincer"]
    assert paper.in_region("R_pair", game.perimeter, game.intruders[0], *game.defenders)
    assert (pg.solve(game).upper, pg.solve(replace(game, intruders=[[0, 1.7]])).lower) == (0, 1)
    assert scores(game, "shield", "mm") == [0, 1]
    assert np.ptp(pg.simulate(game, "mm").defenders, axis=0).max() == 0


def test_one_against_one():
    game = GAMES["One against one"]
    assert (pg.solve(game).lower, pg.solve(replace(game, intruder_speed=0.2)).upper) == (1, 0)


def test_local_games():
    solution = pg.solve(GAMES["Local games"])
    assert set(solution.local_games) == {(0, 2, (1,), (0, 1)), (3, 4, (), (2,))}
    assert solution.upper == 2
    captors = {event.intruder: event.defender for event in pg.simulate(solution.scenario).events}
    assert {captors[0], captors[1]} == {1, None} and captors[2] is None


def test_an_implicit_assignment():
    game = GAMES["An implicit assignment"]
    assert paper.assign_2v1(game) == [(0, 1, 0)]
    assert paper.assign_1v1(game) == ({}, {(0, 1): 1})
    assert scores(game, "lgr", "mis") == [0, 1]


def test_pincers_in_sequence():
    game = GAMES["Pincers in sequence"]
    assert set(paper.assign_2v1(game)) == {(0, 1, 0), (0, 2, 1)}
    assert scores(game, "lgr", "mis") == [0, 1]


def test_six_against_five():
    game = GAMES["Six against five"]
    pincers = paper.assign_2v1(game)
    assert 3 <= len(np.unique([pincer[:2] for pincer in pincers])) == len(pincers) + 1
    assert paper.assign_1v1(game).implicit
    assert scores(game, "lgr", "mm") == [0, 1]


def test_beyond_the_papers_condition():
    game = GAMES["Beyond the paper's condition"]
    assert not pg.compare(game).paper_guarantee
    assert (pg.solve(game).q_mm, pg.solve(game).upper) == (2, 0)
    assert scores(game, "shield", "mm") == [0, 2]


def test_an_open_value():
    solution = pg.solve(GAMES["An open value"])
    assert (solution.lower, solution.upper) == (0, 1)


def test_a_depot_with_a_gate():
    game = GAMES["A depot with a gate"]
    fence, gate = game.perimeter, 1
    through = [event for event in pg.simulate(game).events if event.intruder < 2]
    assert all(30 - 1e-6 <= event.arc_length <= 40 + 1e-6 for event in through)
    times = np.where(np.arange(8) == gate, np.inf, fence.breach_time)
    walled = replace(game, perimeter=pg.Fence(fence.vertices, fence.obstacles, times))
    assert (pg.solve(game).lower, pg.solve(walled).upper) == (1, 0)


def test_an_inlet_is_a_shortcut():
    entry = next(one for one in gallery() if one["scenario"]["name"] == "An inlet is a shortcut")
    assert pg.solve(settle(entry["scenario"])[0]).shortcut is not None
    assert pg.solve(settle(entry["scenario"], bridge=True)[0]).upper == 0


def test_forty_against_thirty_nine():
    shield, matching = scores(GAMES["Forty against thirty-nine"], "shield", "mm")
    assert shield < matching
