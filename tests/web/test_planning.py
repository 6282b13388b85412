"""The route that plans, and the process that it plans in."""

import math
import time
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from starlette.exceptions import HTTPException

import perigame as pg
from perigame.web import limits
from perigame.web.app import create_app
from perigame.web.worker import Worker

DEPOT = Path(__file__).parents[2] / "examples" / "depot.geojson"
YARD = [[0, 0], [200, 0], [200, 100], [0, 100]]
THREAT = {"intruders": 2, "detection_range": 20, "defender_speed": 2, "intruder_speed": 3}


@pytest.fixture(scope="module")
def server():
    return TestClient(create_app(), base_url="http://127.0.0.1:8642")


def ask(server, **changes):
    request = {"perimeter": {"polygon": YARD}, **THREAT, "reach": 2, "breach_time": 10}
    return server.post("/api/plan", json=request | changes)


def test_sensors_and_gates_give_the_plan_that_python_gives(server):
    gate = {"at": [100, -7], "width": 20, "breach_time": 1}
    answer = ask(server, gates=[gate], sensors=[{"at": [0, 0], "range": 90}]).json()
    fence = pg.Fence([[0, 0], [90, 0], [110, 0], *YARD[1:]], (), [10, 1, 10, 10, 10, 10])
    plan = pg.plan(fence, **THREAT, reach=2, sensors=[(0, 0, 90)])
    assert (answer["defenders"], answer["at_least"]) == (plan.defenders, plan.at_least)
    posts = [sector["post"] for sector in answer["sectors"]]
    assert posts == pytest.approx([sector.post for sector in plan.sectors])
    assert answer["gates"] == [pytest.approx([100, 0])]


def test_where_no_team_is_enough_the_map_comes_with_the_reason(server):
    answer = ask(server, reach=0, breach_time=0).json()
    assert answer["defenders"] is None and answer["watched"]
    (reason,) = answer["findings"]
    assert "faster than the defenders" in reason and "--" not in reason


def test_the_report_of_an_opened_outline_is_on_the_earth(server):
    kind = {"content-type": "application/octet-stream"}
    opened = server.post("/api/open?name=depot.geojson", content=DEPOT.read_bytes(), headers=kind)
    site = opened.json()["site"]
    page = ask(server, perimeter=site["fence"]["perimeter"], site=site["key"], page=True).json()
    assert "<h1>Depot</h1>" in page["page"] and "<td>52.40" in page["page"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"detection_range": None}, "nothing watches the site"),
        ({"intruders": 101}, "intruders"),
        ({"site": "gone"}, "open its file again"),
        ({"perimeter": {"file": "depot.geojson"}}, "perimeter.file"),
        ({"gates": [{"at": [0, 0], "width": 400, "breach_time": 0}]}, "gate 1: is wider"),
        ({"gates": [{"at": [1e300, 0], "width": 4, "breach_time": 0}]}, "is larger than"),
        ({"sensors": [{"at": [0, 0], "range": 1}] * 201}, "sensors"),
        ({"reach": 0.01, "breach_time": 0}, "the explorer's limit is 5,000"),
    ],
)
def test_bad_requests_are_refused(server, changes, cause):
    reply = ask(server, **changes)
    assert reply.status_code == 422
    assert cause in reply.json()["error"]


def work_for_ever():
    while True:
        time.process_time()


def test_a_worker_is_stopped_at_its_limit_and_replaced(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PLAN_SECONDS", 0.3)
    worker = Worker()
    with pytest.raises(pg.InputError, match=r"limit of 0\.3 s"):
        worker.call(work_for_ever)
    assert worker.call(math.sqrt, 4) == 2
    with pytest.raises(HTTPException, match="the planner failed"):
        worker.call(math.sqrt, -1)
