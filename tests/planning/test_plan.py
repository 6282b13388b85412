import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame.studies.sampling import arc_lengths, intruders_at

FARM = Path(__file__).parents[2] / "examples" / "solar_farm.geojson"
THREAT = {"intruders": 3, "detection_range": 25, "defender_speed": 2, "intruder_speed": 1.5}


def random_plan(rng):
    if rng.random() < 0.4:
        perimeter = pg.Circle(rng.uniform(0.1, 100), rng.normal(size=2))
    else:
        cloud = rng.normal(size=(rng.integers(3, 20), 2)) * rng.uniform(1, 10, 2)
        perimeter = pg.Polygon(shapely.get_coordinates(shapely.MultiPoint(cloud).convex_hull))
    intruders, nu = int(rng.integers(1, 7)), rng.choice([1.0, rng.uniform(0.1, 1)])
    # Half of the ranges make the formula an exact tie.
    windows = rng.choice([rng.integers(1, 15), 10 ** rng.uniform(-0.5, 1.3)])
    return pg.plan(
        perimeter,
        intruders=intruders,
        detection_range=nu * perimeter.length / windows / 2,
        defender_speed=3.0,
        intruder_speed=3.0 * nu,
        breaches=int(rng.integers(intruders)),
    )


def game(plan, defenders, intruders):
    speeds = plan.defender_speed, plan.intruder_speed
    return pg.Scenario(plan.site.perimeter, defenders, intruders, *speeds)


def attacks(rng, plan):
    """Scattered, clumped, all on one spot, and on the worst spot; at the range or further."""
    perimeter, size = plan.site.perimeter, (plan.intruders,)
    one_spot = np.full(size, rng.uniform(0, perimeter.length))
    for arcs in (
        *(arc_lengths(rng, perimeter, size, how) for how in ("random", "clump")),
        one_spot,
    ):
        for extra in (0, rng.random(size)):
            yield intruders_at(perimeter, arcs, plan.detection_range * (1 + extra))
    yield plan._threat.attack(perimeter, plan.posts)


def test_soak_the_planned_team_is_enough(sized):
    rng = np.random.default_rng(1)
    for _ in range(sized(150, 5000)):
        plan = random_plan(rng)
        for intruders in attacks(rng, plan):
            assert pg.solve(game(plan, plan.posts, intruders)).upper <= plan.breaches


def test_soak_one_fewer_than_necessary_loses_wherever_they_stand(sized):
    rng = np.random.default_rng(2)
    for _ in range(sized(150, 5000)):
        plan = random_plan(rng)
        assert len(plan.attack.defenders) == plan.at_least - 1
        assert pg.solve(plan.attack).lower > plan.breaches
        perimeter = plan.site.perimeter
        for placement in ("random", "random", "clump"):
            posts = arc_lengths(rng, perimeter, (plan.at_least - 1,), placement)
            intruders = plan._threat.attack(perimeter, posts)
            assert perimeter.distance(intruders) == pytest.approx(plan.detection_range)
            assert pg.solve(game(plan, posts, intruders)).lower > plan.breaches


def test_soak_what_a_given_team_can_promise(sized):
    rng = np.random.default_rng(3)
    for _ in range(sized(150, 5000)):
        plan = random_plan(rng)
        plan = replace(plan, team=int(rng.integers(plan.defenders + 2)))
        solutions = [pg.solve(game(plan, plan.posts, starts)) for starts in attacks(rng, plan)]
        assert max(solution.upper for solution in solutions) <= plan.sure_breaches
        assert solutions[-1].lower >= plan.forced_breaches


@pytest.mark.parametrize("team", [6, 7, 20, 999])
def test_the_range_needed_is_the_least_that_will_do(team):
    found = pg.plan(FARM, **THREAT | {"detection_range": None}, defenders=team)
    assert (found.defenders, found.sure_breaches) == (team, 0)
    shorter = THREAT | {"detection_range": found.range_needed * (1 - 1e-6)}
    assert pg.plan(FARM, **shorter).at_least == team + 1


def test_a_long_range_leaves_a_gap_between_the_answers():
    plan = pg.plan(pg.Circle(), **THREAT | {"detection_range": 3}, defenders=5)
    assert (plan.at_least, plan.defenders) == (3, 6)
    assert (plan.forced_breaches, plan.sure_breaches) == (0, 1)
    assert replace(plan, team=2).range_needed is None


@pytest.mark.parametrize("speed", [0.4, 1.5, 2])
@pytest.mark.parametrize("team", [3, 4, 5])
def test_a_longer_range_closes_the_gap(team, speed):
    asked = THREAT | {"detection_range": None, "intruder_speed": speed}
    plan = pg.plan(pg.Circle(), **asked, defenders=team)
    assert plan.defenders == team
    shorter = asked | {"detection_range": plan.range_needed * (1 - 1e-6)}
    assert pg.plan(pg.Circle(), **shorter).defenders == team + 1
    for intruders in attacks(np.random.default_rng(team), plan):
        assert pg.solve(game(plan, plan.posts, intruders)).upper == 0


@pytest.mark.parametrize("sectors", [False, True])
def test_four_slow_intruders_far_from_a_geofence_need_four_defenders(sites, sectors):
    asked = {"intruders": 4, "detection_range": 800, "defender_speed": 5, "intruder_speed": 1}
    plan = pg.plan(sites / "qgc_geofence.plan", **asked, sectors=sectors)
    assert (plan.defenders, plan.at_least) == (4, 4)


def test_no_defenders_are_needed_if_all_may_pass():
    plan = pg.plan(FARM, **THREAT, breaches=3)
    assert (plan.defenders, plan.at_least, len(plan.posts), plan.attack) == (0, 0, 0, None)


def test_each_row_of_the_tradeoff_is_a_plan():
    plan = pg.plan(FARM, **THREAT)
    assert len(plan.tradeoff) == 15
    for row in plan.tradeoff:
        asked = THREAT | {key: row[key] for key in ("detection_range", "breaches")}
        stopped = 3 - row["breaches"]
        expected = math.ceil(stopped * plan.site.length * 0.75 / (2 * row["detection_range"]))
        assert row["defenders"] == pg.plan(plan.site, **asked).defenders == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("changes", [{}, {"breaches": 3}, {"defenders": 0}, {"intruders": 500}])
def test_the_plot_shows_the_posts_and_a_curve_for_each_number_of_breaches(changes):
    plan = pg.plan(pg.Circle(100), **THREAT | changes)
    figure = plan.plot()
    figure.draw_without_rendering()
    site, tradeoff = figure.axes
    assert f"team of {plan.team:,} " in site.get_title()
    curve = tradeoff.lines[0]
    assert curve.get_label() == "0 breaches"
    assert curve.get_ydata()[0] == plan.tradeoff[0]["defenders"]


def test_units():
    plan = pg.plan(
        FARM, intruders=1, detection_range="1.5 KM", defender_speed="10kn", intruder_speed="18km/h"
    )
    found = plan.detection_range, plan.defender_speed, plan.intruder_speed
    assert found == pytest.approx((1500, 18520 / 3600, 5))
    for kmh in range(1, 60):
        equal = {"defender_speed": f"{kmh * 3.6:g}km/h", "intruder_speed": kmh}
        assert pg.plan(plan.site, **THREAT | equal).intruder_speed == pytest.approx(kmh)


@pytest.mark.parametrize(
    ("site", "changes", "cause"),
    [
        (FARM, {"intruder_speed": "10kn"}, "faster than the defenders.*outside the model"),
        (FARM, {"detection_range": "25km/h"}, "detection_range: unknown unit"),
        (FARM, {"detection_range": "1,5km"}, "decimal point"),
        (FARM, {"detection_range": "-3m"}, "must be positive"),
        (FARM, {"detection_range": "0.1mm"}, "limit of a plan"),
        (FARM, {"detection_range": None}, "give a detection range"),
        (FARM, {"detection_range": None, "defenders": 2}, "take 3 or more, or accept 1"),
        (FARM, {"intruders": 0}, "intruders: expected a whole number"),
        (pg.Circle(), {"detection_range": "25m"}, "unit is not known"),
        ([[0, 0], [1, 0], [0, 1]], {}, "site: expected"),
    ],
)
def test_bad_questions(site, changes, cause):
    with pytest.raises(pg.InputError, match=cause):
        pg.plan(site, **THREAT | changes)
