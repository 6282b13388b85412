"""``perigame plan`` by the sector method."""

import json
from pathlib import Path

import pytest

import perigame as pg
from tests.cli.test_commands import report, run, scratch  # noqa: F401 (It is used by every test.)

FARM = Path(__file__).parents[2] / "examples" / "solar_farm.geojson"
PLAN = ("plan", FARM.name, "--intruders", 3, "--detection-range", 60, "--defender-speed", 2)
WALKER = (*PLAN, "--intruder-speed", 1.5)
RUNNER = (
    *PLAN,
    "--intruder-speed",
    3,
    "--route",
    "fence",
    "--breach-time",
    "0.5min",
    "--reach",
    "2m",
)


def test_a_patrol_says_what_it_leaves_out():
    said, found = run(*WALKER), report(*WALKER)
    on_fence = report(*WALKER, "--route", "fence")
    assert (found["method"], found["defenders"], on_fence["post_offset"]) == ("patrol", 17, 0)
    assert f"up to {found['post_offset']:.5g} m from the real outline" in said
    assert "no margin for delay" in said
    assert f"needs {on_fence['defenders']} defenders at {len(on_fence['sectors'])} posts" in said


def test_the_flags_give_the_plan_of_the_arguments():
    flags = (*RUNNER, "--delay", "1000ms", "--reaction-time", 10)
    found, said = report(*flags), run(*flags, "--save-attack", "attack.json")
    asked = {"intruders": 3, "detection_range": 60, "defender_speed": 2, "intruder_speed": 3}
    plan = pg.plan(FARM, **asked, route="fence", breach_time=30, reach=2, delay=1, reaction_time=10)
    assert [one["post"] for one in found["sectors"]] == [one.post for one in plan.sectors]
    assert (found["at_least"], found["levers"]) == (plan.at_least, plan.levers)
    assert f"{plan.defenders} defenders are enough" in said
    assert "Warning time limits" in said
    assert "by the shortest breach time" in said
    assert report("simulate", "attack.json", "--reach", 2)["score"] > 0


def test_an_audit_says_which_verdict_it_has():
    run(*WALKER, "--out", "even.geojson")
    run(*RUNNER, "--out", "sectors.geojson")
    assert "and a proof" in run(*RUNNER, "--posts", "sectors.geojson")
    outrun = (*PLAN, "--intruder-speed", 3, "--breach-time", 10, "--detection-range", 200)
    assert "is not a proof" in run(*outrun, "--posts", "even.geojson")
    late = (*WALKER, "--posts", "even.geojson", "--reaction-time", 3)
    assert "17 weak spots" in run(*late, "--save-attack", "worst.html")
    assert Path("worst.html").stat().st_size
    audit = report(*late)["audit"]
    assert (audit["verdict"], len(audit["weak_spots"]), len(audit["posts"])) == ("weak", 17, 17)


def test_an_audit_with_blind_stretches_is_still_json():
    lon, lat = json.loads(FARM.read_text())["features"][0]["geometry"]["coordinates"][0][0][:2]
    Path("masts.csv").write_text(f"lat,lon,range\n{lat},{lon},150\n")
    flags = (*PLAN[:4], *WALKER[6:], "--sensors", "masts.csv", "--posts", "masts.csv")
    found = report(*flags)
    assert (found["defenders"], found["audit"]["weak_spots"][0]["seconds"]) == (None, None)
    assert found["sensors"][0]["geometry"]["coordinates"] == pytest.approx([lon, lat])
    assert "nobody comes" in run(*flags)
