"""Auditing given posts, and reading them and sensors from files."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import perigame as pg
from perigame.play.attacks.scripted import Script
from tests.planning.sector_games import box, random_plan
from tests.reference.checker import check

FARM = Path(__file__).parents[2] / "examples" / "solar_farm.geojson"
SQUARE = box(0, 0, 100, 100)
THREAT = {"intruders": 1, "detection_range": 20, "defender_speed": 2, "intruder_speed": 1}


def audited(plan, posts):
    keys = (*THREAT, "breaches", "reach", "delay", "reaction_time")
    asked = {key: getattr(plan, key) for key in keys}
    return pg.plan(plan.perimeter, **asked, sensors=plan.sensors or None, posts=posts)


def test_weak_spots_are_marked_with_their_seconds():
    # Each defender covers 40 to either side, or 34 if it sets out 3 seconds late.
    posts = [50, 130, 230, 300]
    plan = pg.plan(pg.Polygon(SQUARE), **THREAT, posts=posts)
    expected = [(340, 10, 375, 17.5, 70), (170, 190, 180, 5, 20)]
    assert np.array(plan.weak_spots) == pytest.approx(np.array(expected), abs=1e-4)
    late = pg.plan(pg.Polygon(SQUARE), **THREAT, posts=posts, reaction_time=3)
    assert [spot.seconds for spot in late.weak_spots] == pytest.approx([20.5, 8, 3, 0.5])
    for one in (plan, late):
        assert one.audit.verdict == "weak"
        assert one.attack.defenders.tolist() == posts
        assert check(pg.simulate(one.attack)).score == 1


def test_finding_no_weak_spot_is_not_a_proof():
    """The posts are near enough to every point, but a runner outruns their defenders."""
    asked = THREAT | {"intruder_speed": 6, "detection_range": 150, "breach_time": 5}
    plan = pg.plan(pg.Polygon(SQUARE), **asked, posts=[50, 150, 250, 350])
    assert (plan.audit.verdict, plan.attack, plan.replay()) == ("unproved", None, None)
    assert plan.at_least > 4


def test_evenly_spaced_posts_are_proved_in_teams():
    asked = THREAT | {"intruders": 2}
    verdicts = [
        pg.plan(pg.Polygon(SQUARE), **asked, posts=np.arange(n) * 400 / n).audit.verdict
        for n in (1, 9, 10, 12)
    ]
    assert verdicts == ["weak", "weak", "proved", "proved"]


def test_soak_a_plans_own_posts_are_proved_and_too_few_are_beaten(sized):
    for seed in range(sized(8, 300)):
        rng = np.random.default_rng([5, seed])
        plan = random_plan(rng)
        assert audited(plan, plan.posts).audit.verdict == "proved", seed
        if plan.at_least > 1 and not plan.attack_runs:
            fewer = audited(plan, rng.choice(plan.posts, plan.at_least - 1, replace=False))
            assert fewer.audit.verdict == "weak", seed
            assert check(fewer.replay()).score > plan.breaches, seed


def test_breach_time_is_of_no_help_where_nothing_watches_the_fence():
    asked = THREAT | {"detection_range": None, "sensors": [(0, 0, 120)], "breach_time": 60}
    audit = pg.plan(pg.Polygon(SQUARE), **asked, posts=[0, 150, 250])
    assert (audit.defenders, audit.sectors, audit.defense) == (None, (), None)
    assert "nothing watches" in audit.impossible
    (spot,) = audit.weak_spots
    assert (spot.start, spot.end) == pytest.approx((166.3, 233.7), abs=0.3)
    assert spot.seconds == math.inf

    plan = pg.plan(pg.Polygon(SQUARE), **asked, reach=5)
    start = pg.Scenario(plan.perimeter, plan.posts, [[130, 110]], 2, 1)
    game = pg.simulate(start, plan.defense, Script(193.0), 5, reach=5)
    assert (game.score, game.guarantee) == (0, 0)
    assert np.nanmax(abs(game.defenders - plan.posts)) < 1e-9  # Nobody ever saw it.


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".kml"])
def test_exported_posts_are_read_back_and_proved(suffix, tmp_path):
    asked = THREAT | {"intruders": 2, "intruder_speed": 1.8, "route": "fence", "reach": 2}
    plan = pg.plan(FARM, **asked)
    plan.export(path := tmp_path / f"posts{suffix}")
    audit = pg.plan(FARM, **asked, posts=path).audit
    assert np.sort(audit.posts) == pytest.approx(np.sort(plan.posts), abs=0.02)
    assert audit.proved


def collection(path, *features):
    listed = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": about}
        for kind, at, about in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return path


def test_sensors_are_points_lines_and_areas(tmp_path):
    asked = THREAT | {"detection_range": None}
    ring = [*box(-20, -20, 140, 140), [-20, -20]]
    for feature, sectors in (
        (("Polygon", [ring], {}), 5),
        (("Polygon", [ring, [*SQUARE, [0, 0]]], {}), 5),
        (("LineString", [*SQUARE, [0, 0]], {"range": 26}), 4),
        (("Point", [50, 50], {"Range": "500"}), 2),
    ):
        path = collection(tmp_path / "sensors.geojson", feature)
        assert len(pg.plan(pg.Polygon(SQUARE), **asked, sensors=path).sectors) == sectors


def test_tables_of_sensors_and_posts(tmp_path):
    site = pg.load_site(FARM)
    lon, lat = site.to_lonlat([site.perimeter.point(100)])[0]
    (sensors := tmp_path / "sensors.csv").write_text(f"name,lat,lon,range\nMast,{lat},{lon},0.5km")
    (posts := tmp_path / "posts.csv").write_text(f"lat,lon,guards\n{lat},{lon},3\n")
    plan = pg.plan(site, **THREAT, sensors=sensors, posts=posts)
    assert [(sensor.name, sensor.range) for sensor in plan.sensors] == [("Mast", 500)]
    assert plan.audit.posts == pytest.approx([100] * 3)


@pytest.mark.parametrize(
    ("argument", "feature", "cause"),
    [
        ("sensors", ("Point", [0, 0], {}), "feature 1: has no range"),
        ("sensors", ("Point", [0, 0], {"range": -3}), "feature 1: range: expected"),
        ("sensors", ("Point", [0, 0], {"range": "inf"}), "feature 1: range"),
        ("sensors", ("Point", [0, 0], {"range": 1e30}), "dwarfs"),
        ("sensors", ("LineString", [[0, 0], [9, 0], [9, 9]], {}), "give a line a range"),
        ("posts", ("Point", [0, 0], {"guards": 1.5}), "whole number"),
        ("posts", ("Polygon", [[*SQUARE, [0, 0]]], {}), "has no posts"),
    ],
)
def test_bad_side_files(argument, feature, cause, tmp_path):
    path = collection(tmp_path / "side.geojson", feature)
    with pytest.raises(pg.InputError, match=cause):
        pg.plan(pg.Polygon(SQUARE), **THREAT, **{argument: path})


def test_a_post_far_from_the_route_earns_a_warning():
    with pytest.warns(UserWarning, match="up to 30 from the route"):
        pg.plan(pg.Polygon(SQUARE), **THREAT, posts=[[50, 30]])


def test_obstacles_and_gates_from_a_file(tmp_path):
    path = collection(
        tmp_path / "map.geojson",
        ("Polygon", [[*box(100, 0, 30, 100), [100, 0]]], {}),
        ("LineString", [[0, 0], [100, 0]], {"kind": "gate", "breach_time": 7}),
    )
    for site in (pg.Polygon(SQUARE), pg.Fence(SQUARE)):
        plan = pg.plan(site, **THREAT, obstacles=path, breach_time=2)
        assert plan.perimeter.breach_time.tolist() == [7, 2, 2, 2]
        assert len(plan.perimeter.obstacles) == 1
        assert sum(sector.length for sector in plan.sectors) == pytest.approx(300)
