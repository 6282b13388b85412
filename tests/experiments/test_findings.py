"""Each check passes on a result like the paper's, and fails on one that is not."""

import dataclasses
import math

import numpy as np
import pytest

import perigame as pg
from perigame.experiments import appendix, condition, distance, regions, structures
from perigame.experiments.findings import checked, not_compared, own, summary, unless_quick, verdict
from perigame.experiments.item import PLACEMENTS, select
from perigame.experiments.report import Section, report


def differing(findings):
    return [finding.subject for finding in findings if finding.verdict == "differs"]


def changed(rows, where, **values):
    assert select(rows, **where)
    return [row | values if select([row], **where) else row for row in rows]


GOOD = checked("Good", paper="1", ours="1", check="Equal.", holds=True)
BAD = checked("Bad", paper="1", ours="2", check="Equal.", holds=False)
UNTESTED = not_compared("Untested", paper="1", ours="3", reason="Another method.")
WITHHELD = unless_quick(True, BAD)
OWN = own("Extra", "4")


@pytest.mark.parametrize(
    ("findings", "expected", "reason"),
    [
        ([GOOD, OWN], "matches", "Checks passed: 1 of 1."),
        ([GOOD, UNTESTED], "matches", "Checks passed: 1 of 1. Not compared: Untested."),
        ([GOOD, WITHHELD], "matches so far", "Checks passed: 1 of 1. Not compared: Bad."),
        ([GOOD, BAD], "partly matches", "Checks passed: 1 of 2. Differs: Bad."),
        ([BAD, OWN], "differs", "Checks passed: 0 of 1. Differs: Bad."),
        ([UNTESTED, OWN], "not compared", "Checks passed: 0 of 0. Not compared: Untested."),
        ([OWN], "not in the paper", "The paper has nothing to compare this with."),
    ],
)
def test_an_experiments_verdict_follows_from_its_findings(findings, expected, reason):
    assert (verdict(findings), summary(findings)) == (expected, reason)


def test_the_report_shows_a_difference_and_keeps_our_results_apart():
    text = report([Section("1-one", "One", "A method.", [OWN, GOOD, BAD])], False, 1.0)
    assert "| 1. One | **partly matches** |" in text
    theirs, ours = text.split("| perigame's own result |")
    assert "| Bad | 1 | 2 | **differs** | Equal. |" in theirs
    assert "Extra" not in theirs
    assert "| Extra | 4 |" in ours


@pytest.mark.parametrize(
    ("wrong", "scale", "expected"),
    [
        (None, 1, []),
        ("R_D", 1.01, ["The 1v1 barrier", "An I-LGR's edge", "An LGR's edge"]),
        ("R_I", 1.01, ["An I-LGR's edge"]),
        ("R_C", 1.01, ["An LGR's edge", "An LGR"]),
    ],
)
def test_a_misplaced_barrier_differs(wrong, scale, expected, monkeypatch):
    def barrier(region, *arguments, true=pg.paper.barrier, **options):
        return true(region, *arguments, **options) * (scale if region == wrong else 1)

    monkeypatch.setattr(pg.paper, "barrier", barrier)
    pair = pg.Scenario(pg.Polygon(regions.VERTICES), regions.TWO, [], intruder_speed=regions.NU)
    assert differing(regions.shapes(pair)) == expected


@pytest.mark.parametrize("name", structures.STRUCTURES)
def test_a_structure_played_without_pincers_differs(name):
    game = pg.simulate(structures.STRUCTURES[name], "mm", structures.ATTACK)
    assert differing(structures.structure_findings("It", game)) == ["It: assignments", "It: score"]


def test_another_defence_or_another_start_differs_from_the_example():
    game = pg.simulate(structures.six_against_five(), "mm", structures.ATTACK)
    assert differing(structures.example_findings(game)) == [
        "Pincers in play",
        "Assignments",
        "Score",
    ]
    game = pg.simulate(game.scenario, "lgr", structures.ATTACK)
    closer = pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.55, 0]])
    assert differing(structures.example_findings(game)) == []
    assert "The start" in differing(structures.example_findings(pg.simulate(closer, "lgr")))
    late = dataclasses.replace(game, events=[game.events[0]._replace(time=0.0)])
    assert differing(structures.example_findings(late)) == ["Assignments"]


def like_the_papers_distances():
    curve = [(0.01, 37, 1), (0.1, 20, 8), (0.5, 3, 2), (1.0, 1, 0.1), (distance.FAR, 0, 0)]
    return [
        {"placement": placement, "distance": how_far, "samples": 10_000}
        | {"q_lg_mean": q_lg, "q_lg_sd": 2, "q_lg_min": 0.65 * q_lg, "q_lg_max": 1.35 * q_lg}
        | {"gap_mean": gap, "gap_sd": 2, "gap_min": 0, "gap_max": 2 * gap}
        for placement in PLACEMENTS
        for how_far, q_lg, gap in curve
    ]


@pytest.mark.parametrize(
    ("where", "values", "expected"),
    [
        ({"distance": 0.1, "placement": "even"}, {"q_lg_mean": 25}, None),
        ({"distance": 0.1}, {"q_lg_mean": 25}, "Mean `Q_LG` at distance 0.1"),
        ({"distance": 0.1}, {"q_lg_max": 20}, "Half the range of `Q_LG` at distance 0.1"),
        ({"distance": 0.1}, {"gap_max": 11}, "Largest `Q_MM - Q_LG` at distance 0.1"),
        ({"distance": 1.0}, {"q_lg_mean": 3.05}, None),
        ({"distance": 1.0}, {"q_lg_mean": 3.2}, "Mean `Q_LG` as the distance grows"),
        ({"distance": distance.FAR}, {"q_lg_max": 1}, "`Q_LG` far away"),
        ({"distance": 1.0}, {"gap_mean": 9}, "Mean `Q_MM - Q_LG` as the distance grows"),
        ({"distance": 0.5}, {"gap_min": -1}, "Least `Q_MM - Q_LG`"),
    ],
)
def test_each_statistic_can_differ(where, values, expected):
    rows = changed(like_the_papers_distances(), where, **values)
    findings = distance.quoted_numbers(rows, quick=False) + distance.trends(rows)
    assert differing(findings) == ([expected] if expected else [])


def like_the_papers_sizes():
    return [
        {"intruders": n, "samples": 100, "q_lg": n / 2, "q_mm": 0.7 * n, "mis_worse_share": n / 200}
        | {"out_of_order": 0, "mis_unproved": 0, "mis_seconds": math.exp(n / 10)}
        | {"removal_seconds": n**5, "assignment_seconds": n**1.5, "mm_seconds": n**1.5}
        for n in (5, 25, 50, 100)
    ]


@pytest.mark.parametrize(
    ("where", "values", "expected"),
    [
        ({}, {}, None),
        ({"intruders": 50}, {"out_of_order": 1}, "`Q_LG <= Q_MIS <= Q_MM`"),
        ({"intruders": 50}, {"q_mm": 25}, "Mean `Q_MM - Q_LG`, by N_A"),
        ({}, {"mis_worse_share": 0}, "Games with `Q_MIS > Q_LG`, by N_A"),
        ({}, {"mis_worse_share": 0.6}, "Games with `Q_MIS > Q_LG`, by N_A"),
        ({"intruders": 100}, {"removal_seconds": 4 * 50**5}, "Time of Algorithm 2"),
        ({"intruders": 100}, {"assignment_seconds": 5 * 50**1.5}, "Time of Algorithms 3 and 4"),
        ({"intruders": 100}, {"mm_seconds": 5 * 50**1.5}, "Time of MM"),
        ({"intruders": 50}, {"mm_seconds": 0}, None),
    ],
)
def test_each_claim_of_the_appendix_can_differ(where, values, expected):
    rows = changed(like_the_papers_sizes(), where, **values)
    findings = appendix.bounds_compared(rows, False) + appendix.times_compared(rows, False)
    assert differing(findings) == ([expected] if expected else [])


def test_a_quick_run_gives_no_verdict_on_a_time():
    findings = appendix.times_compared(like_the_papers_sizes(), quick=True)
    assert {finding.verdict for finding in findings} == {"not compared"}


def test_a_feeble_attack_or_defence_differs_from_the_theorems(monkeypatch):
    def verdicts(defenses=(), attacks=()):
        def play(scenario, defense, attack):
            defense, attack = (
                dict(defenses).get(defense, defense),
                dict(attacks).get(attack, attack),
            )
            return pg.simulate(scenario, defense, attack, time_limit=1)

        monkeypatch.setattr(condition, "simulate", play)
        return differing(condition.theorems([condition.conceded("even", 0.3, 2)]))

    def stand(state):
        return np.zeros(len(state.defenders))

    def wait(state):
        return np.zeros_like(state.intruders)

    monkeypatch.setattr(condition, "DEFENDERS", 8)
    assert verdicts() == []
    assert verdicts(defenses={"lgr": stand}) == ["Theorem 3"]
    assert verdicts(attacks={"optimal": wait}) == ["Theorem 1"]
