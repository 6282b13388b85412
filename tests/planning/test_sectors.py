"""Dividing a fence into sectors, and the team that is necessary."""

import csv
import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
import shapely

import perigame as pg
from tests.planning.sector_games import box, random_plan, stretched
from tests.reference.checker import check
from tests.reference.sectors import Sampled

SQUARE = box(0, 0, 100, 100)
ELL = [[0, 0], [200, 0], [200, 100], [100, 100], [100, 200], [0, 200]]
THREAT = {"intruders": 2, "detection_range": 20, "defender_speed": 2, "intruder_speed": 1.6}


def test_soak_every_sector_meets_both_conditions_and_few_could_be_saved(sized):
    caught = set()
    for seed in range(sized(12, 500)):
        plan = random_plan(rng := np.random.default_rng(seed))
        while plan.defense._circling:  # A ring is no arc, and has a test of its own.
            plan = random_plan(rng)
        sampled = Sampled(plan, sized(120, 240))
        assert not sampled.faults(plan.sectors), seed
        assert len(plan.sectors) <= sampled.greedy() + 1, seed
        assert plan.at_least <= plan.defenders == len(plan.posts), seed
        caught |= sampled.faults(stretched(plan.sectors, plan.site.length)[1:])
    assert caught == {"shortcut", "post", "gap"}


def convex_plan(rng, nu, **more):
    cloud = rng.normal(size=(rng.integers(3, 20), 2)) * rng.uniform(1, 4, 2)
    ring = shapely.get_coordinates(shapely.MultiPoint(cloud).convex_hull)
    lap = pg.Polygon(ring).length
    # The leeway is shared between warning, breach time and reach. Half of the sums are ties.
    leeway = lap / 2 / rng.choice([rng.integers(2, 12), rng.uniform(2, 12)])
    shares = rng.random(3) * [1, rng.integers(2) or nu > 1, rng.integers(2)] + [0.05, 0, 0]
    warning, work, reach = leeway * shares / shares.sum()
    intruders = int(rng.integers(1, 5))
    asked = {"intruders": intruders, "breaches": int(rng.integers(intruders)), "reach": reach}
    asked |= {"detection_range": warning * nu, "defender_speed": 2, "intruder_speed": 2 * nu}
    return pg.plan(pg.Fence(ring, (), work / 2), **asked | more)


def test_soak_a_convex_plan_is_tight_and_its_attack_wins(sized):
    for seed in range(sized(15, 500)):
        rng = np.random.default_rng(seed)
        plan = convex_plan(rng, rng.choice([1, rng.uniform(0.1, 1)]))
        assert 0 <= plan.defenders - plan.at_least < plan.intruders - plan.breaches, seed
        assert len(plan.attack.defenders) == plan.at_least - 1
        assert plan.perimeter.distance(plan.attack.intruders).min() >= plan.detection_range
        game = check(pg.simulate(plan.attack, dt=plan.site.length / 50, reach=plan.reach))
        assert game.score >= game.lower > plan.breaches, seed


def test_soak_running_along_the_fence_beats_one_too_few(sized):
    played = 0
    for seed in range(sized(8, 200)):
        rng = np.random.default_rng(seed)
        plan = convex_plan(rng, rng.uniform(1.3, 3), detection_range=100)
        if not plan.attack_runs or plan.at_least > 40:
            continue
        played += 1
        replay = check(plan.replay())
        assert replay.score > plan.breaches, seed
        # The plan's own defence, one short, is no better.
        fewer = replace(plan.attack, defenders=plan.posts[: plan.at_least - 1])
        dt, script = replay.dt, plan._raid.script
        game = pg.simulate(fewer, plan.defense, script, dt, reach=plan.reach)
        assert check(game, any_captor=True).score > plan.breaches, seed
    assert played >= 3


def test_soak_on_any_map_the_attack_starts_unseen_and_wins(sized):
    for seed in range(sized(12, 300)):
        plan = random_plan(np.random.default_rng([1, seed]))
        start = shapely.Point(plan.attack.intruders[0])
        assert plan.perimeter.distance(start.coords[0]) >= (plan.detection_range or 0), seed
        assert all(start.distance(one.geometry) >= one.range for one in plan.sensors), seed
        assert check(plan.replay()).score > plan.breaches, seed


def test_two_half_laps_that_only_tie_are_two_sectors():
    asked = THREAT | {"detection_range": 100, "intruder_speed": 2}
    assert len(pg.plan(pg.Fence(SQUARE), **asked).sectors) == 2


def test_the_worked_example():
    plan = pg.plan(pg.Fence(SQUARE, (), 5), **THREAT, reach=3, delay=1, reaction_time=5)
    leeway = 20 / 0.8 + (5 - 1) * 2 + 3 - 5 * 2
    assert len(plan.sectors) == math.ceil(400 / (2 * leeway)) == 8
    assert (plan.defenders, plan.at_least) == (16, math.ceil(2 * 400 / (2 * (25 + 10 + 3))))
    assert plan.posts == pytest.approx(np.repeat(25 + 50 * np.arange(8), 2))
    assert [one.spare_time for one in plan.sectors] == pytest.approx([0.5] * 8)
    assert {one.limit for one in plan.sectors} == {"warning"}


def test_a_sector_ends_at_an_inward_corner_unless_that_is_bridged():
    plan = pg.plan(pg.Fence(ELL), **THREAT)
    corner = [one for one in plan.sectors if one.end == pytest.approx(400)]
    assert [one.limit for one in corner] == ["shortcut"]
    bridged = pg.plan(pg.Fence(ELL), **THREAT, route="bridged")
    assert bridged.perimeter.bridges
    assert bridged.defenders <= plan.defenders
    assert "shortcut" not in {one.limit for one in bridged.sectors}


def test_walls_need_no_sector():
    plan = pg.plan(pg.Fence(SQUARE, (), [math.inf, 0, math.inf, math.inf]), **THREAT)
    assert np.array([one[:2] for one in plan.sectors]) == pytest.approx(
        np.array([[100, 150], [150, 200]])
    )
    assert pg.plan(plan.perimeter, **THREAT, breach_time=50).defenders == 2


@pytest.mark.parametrize(
    "selects",
    [
        {"sectors": True},
        {"route": "fence"},
        {"breach_time": "1e-3"},
        {"reach": 1},
        {"reaction_time": 1},
        {"obstacles": [box(110, 0, 5, 5)]},
        {"sensors": [(50, 50, 90)]},
        {"posts": [0, 200]},
    ],
)
def test_what_selects_the_sector_method(selects):
    assert pg.plan(pg.Polygon(SQUARE), **THREAT, reach=0, route="hull").method == "patrol"
    assert pg.plan(pg.Polygon(SQUARE), **THREAT, **selects).method == "sectors"


@pytest.mark.parametrize(
    ("changes", "cause", "cure"),
    [
        ({"intruder_speed": 3}, "faster than the defenders.*--breach-time", {"breach_time": 5}),
        ({"delay": 1.5}, "reach of 3 .*breach time of 1.5 ", {"reach": 3}),
        ({"reaction_time": 20}, "reaction time below 12.5.*12 farther", {"detection_range": 33}),
        (
            {"detection_range": None, "sensors": [(0, 0, 90)], "breach_time": 30},
            "nothing watches the fence at arc length 89.9",
            {"detection_range": 1},
        ),
    ],
)
def test_where_no_team_is_enough_it_says_what_would_change_that(changes, cause, cure):
    with pytest.raises(pg.InputError, match=cause):
        pg.plan(pg.Polygon(SQUARE), **THREAT | changes)
    assert pg.plan(pg.Polygon(SQUARE), **THREAT | changes | cure).defenders


def test_a_given_team():
    fence = pg.Fence(SQUARE, (), 5)
    plan = pg.plan(fence, **THREAT, defenders=9)
    assert (plan.defenders, plan.team, len(plan.posts)) == (12, 9, 9)
    assert (plan.sure_breaches, plan.forced_breaches) == (1, 1)
    assert plan.range_needed == pytest.approx((400 / 4 / 2 - 10) * 0.8, rel=2e-4)
    found = pg.plan(fence, **THREAT | {"detection_range": None}, defenders=9)
    assert (found.detection_range, found.defenders) == (plan.range_needed, 8)
    assert pg.plan(fence, **THREAT, breaches=2).posts.size == 0


def test_each_row_of_what_would_help_is_a_plan():
    asked = THREAT | {"intruder_speed": 3, "breach_time": 8, "delay": 3, "route": "fence"}
    plan = pg.plan(pg.Fence(ELL), **asked)
    assert list(plan.levers) == ["detection_range", "breach_time", "defender_speed"]
    too_short = plan.levers["breach_time"][0]  # It is less than the delay.
    assert (too_short["value"], too_short["defenders"]) == (2, None)
    for name, rows in plan.levers.items():
        for row in rows[name == "breach_time" :]:
            other = pg.plan(pg.Fence(ELL), **asked | {name: row["value"]})
            assert other.defenders == row["defenders"]
            assert other.at_least == pytest.approx(row["at_least"], rel=0.03)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"route": "fense"}, "did you mean 'fence'"),
        ({"reach": -1}, "reach"),
        ({"delay": "3 days"}, "delay: unknown unit"),
        ({"breach_time": [1, 2]}, "breach_time"),
        ({"sectors": "yes"}, "True or False"),
        ({"sensors": []}, "has no sensors"),
        ({"sensors": 3}, "a file or a list"),
        ({"sensors": [(0, 0)]}, r"sensors\[0\]: expected \(x, y, range\)"),
        ({"sensors": [(0, 0, 0)]}, "its range"),
        ({"posts": [[1, 2, 3]]}, "posts: expected"),
        ({"sectors": True, "detection_range": 1e-5}, "limit of a plan"),
    ],
)
def test_bad_questions(changes, cause):
    with pytest.raises(pg.InputError, match=cause):
        pg.plan(pg.Polygon(SQUARE), **THREAT | changes)


def test_soak_the_public_outlines_get_a_plan_on_their_fence(sites, sized):
    with (sites / "manifest.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if sized("zion" in row["file"], True)]
    assert len(rows) == sized(1, 14)
    for row in rows:
        with warnings.catch_warnings(action="ignore"):
            site = pg.load_site(sites / row["file"], row["feature_name"] or None)
            asked = THREAT | {"detection_range": site.length / 100}
            plan = pg.plan(site, **asked, route="fence")
        assert 0 < plan.at_least <= plan.defenders
        posts = shapely.points(plan.perimeter.point(plan.posts))
        outline = shapely.MultiLineString(site.outline)
        # A track that does not close is closed by a straight edge, which is on no outline.
        if all((line[0] == line[-1]).all() for line in site.outline):
            assert shapely.distance(outline, posts).max() < 1e-6, row["file"]
