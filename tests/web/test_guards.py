import asyncio
import json
import sys

import httpx
import numpy as np
import pytest
from fastapi.testclient import TestClient

from perigame.web import limits
from perigame.web.app import create_app

GAME = {"perimeter": {"circle": {"radius": 1}}, "defenders": [0], "intruders": [[2, 0]]}
ROUTES = {"solve": {}, "play": {}, "steer": {}, "heat": {"box": [[-2, 2], [2, -2]]}}
JSON, BYTES = {"content-type": "application/json"}, {"content-type": "application/octet-stream"}


def test_the_routes_are_these_and_no_others():
    paths = {route.path for route in create_app().routes}
    api = {f"/api/{name}" for name in (*ROUTES, "open", "plan", "status")}
    assert paths == {"/", "/static/{name:path}", *api}


@pytest.mark.parametrize(
    ("listening", "host", "status"),
    [
        ("127.0.0.1", "localhost:9000", 200),
        ("127.0.0.1", "[::1]:8642", 200),
        ("127.0.0.1", "other.test:8642", 403),
        ("127.0.0.1", "127.0.0.1.other.test", 403),
        ("127.0.0.1", "localhost@other.test", 403),
        ("127.0.0.1", "192.0.2.1:8642", 403),
        ("127.0.0.1", "", 403),
        ("0.0.0.0", "192.0.2.1:8642", 200),
        ("0.0.0.0", "other.test:8642", 403),
        ("lab.test", "LAB.test:8642", 200),
    ],
)
def test_host_is_checked(listening, host, status):
    client = TestClient(create_app(host=listening))  # In this process: it opens no socket.
    assert client.get("/", headers={"host": host}).status_code == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"origin": "http://127.0.0.1:8642", "sec-fetch-site": "same-origin"}, 200),
        ({"origin": "http://127.0.0.1:9000"}, 403),
        ({"origin": "http://other.test"}, 403),
        ({"origin": "null"}, 403),
        ({"sec-fetch-site": "same-site"}, 403),
        ({"content-type": "text/plain"}, 415),
    ],
)
def test_other_pages_are_refused(client, headers, status):
    reply = client.post(
        "/api/solve", content=json.dumps({"scenario": GAME}), headers=JSON | headers
    )
    assert reply.status_code == status
    assert "access-control-allow-origin" not in reply.headers


def test_a_link_may_open_the_page_but_not_frame_it(client):
    reply = client.get("/", headers={"sec-fetch-site": "cross-site"})
    assert reply.status_code == 200
    assert "frame-ancestors 'none'" in reply.headers["content-security-policy"]


@pytest.mark.parametrize("name", ["web/index.html", "web/%2e%2e/app.py", "web/", "viz/../scene.py"])
def test_only_listed_files_are_served(client, name):
    assert client.get("/static/web/main.js").status_code == 200
    assert client.get(f"/static/{name}").status_code == 404


@pytest.mark.parametrize("key", ["perimeter", "defenders", "intruders", "intruder_speed"])
def test_no_route_reads_a_file_that_a_request_names(client, tmp_path, key):
    file = tmp_path / "points.csv"
    file.write_text("x,y\n5,0\n0,5\n-5,0\n")
    game = GAME | {key: {"file": str(file)}}
    replies = [client.post(f"/api/{r}", json={"scenario": game} | ROUTES[r]) for r in ROUTES]
    replies.append(client.post("/api/open?name=a.json", content=json.dumps(game), headers=BYTES))
    for reply in replies:
        assert reply.status_code == 422
        assert "other files cannot be read from here" in reply.json()["error"]
    reply = client.post("/api/open", params={"name": str(file)}, content=b"", headers=BYTES)
    assert reply.json() == {"error": "points.csv: is empty"}


@pytest.mark.parametrize(
    ("route", "key"), [("play", "defense"), ("play", "attack"), ("steer", "defense")]
)
@pytest.mark.parametrize("name", ["own_policy:act", "own_policy.py:act", "./own_policy.py:act"])
def test_no_route_runs_a_users_policy(client, tmp_path, monkeypatch, route, key, name):
    (tmp_path / "own_policy.py").write_text("open('ran', 'w').close()\ndef act(state): ...\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    reply = client.post(f"/api/{route}", json={"scenario": GAME, key: name})
    assert reply.status_code == 422
    assert "the explorer plays only built-in policies" in reply.json()["error"]
    assert not (tmp_path / "ran").exists()
    assert "own_policy" not in sys.modules


def test_large_bodies_are_refused_whether_or_not_they_say_their_size(client):
    body = b" " * (limits.MAX_REQUEST_BYTES + 1)
    assert client.post("/api/solve", content=body, headers=JSON).status_code == 413
    assert client.post("/api/solve", content=iter([body]), headers=JSON).status_code == 413
    file = b" " * (limits.MAX_FILE_BYTES + 1)
    assert client.post("/api/open", content=file, headers=BYTES).status_code == 413


TURNS = np.linspace(0, 6.28, limits.MAX_CORNERS + 1)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"defenders": [0] * 101}, "101 defenders are too many"),
        ({"intruders": [[2, 0]] * 101}, "101 intruders are too many"),
        ({"intruders": [[200, 0]]}, "too far or too slow"),
        ({"intruder_speed": 0.001}, "too far or too slow"),
        ({"perimeter": {"polygon": np.c_[np.cos(TURNS), np.sin(TURNS)].tolist()}}, "2,000"),
    ],
)
def test_too_much_work_is_refused(client, route, change, cause):
    reply = client.post(f"/api/{route}", json={"scenario": GAME | change} | ROUTES[route])
    assert reply.status_code == 422
    assert cause in reply.json()["error"]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"[]",
        b"\xff\xfe\x00",
        b"[" * 10_000,
        b'{"scenario": {"\\ud800": 1}}',
        json.dumps({"scenario": GAME | {"intruders": [[float("nan"), 0]]}}).encode(),
        json.dumps({"scenario": GAME | {"intruders": [{"lat": 1, "lon": 2}]}}).encode(),
        json.dumps({"scenario": GAME | {"perimeter": {"polygon": [[1, 1]] * 3}}}).encode(),
        json.dumps({"scenario": GAME | {"defender_speed": None}}).encode(),
        json.dumps({"scenario": GAME | {"intruders": [[1e300, 0]]}}).encode(),
    ],
    ids=range(10),
)
def test_bad_bodies_get_a_message(client, body):
    for route in ("solve", "play", "steer"):
        reply = client.post(f"/api/{route}", content=body, headers=JSON)
        assert reply.status_code == 422
        assert reply.json()["error"]


def test_a_crowd_of_requests_is_turned_away_and_the_server_recovers():
    async def crowd():
        release, entered = asyncio.Event(), asyncio.Semaphore(0)

        async def slow_body():
            entered.release()
            await release.wait()
            yield b"{}"

        transport = httpx.ASGITransport(create_app())
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            waiting = [
                asyncio.create_task(client.post("/api/solve", content=slow_body(), headers=JSON))
                for _ in range(limits.MAX_PENDING)
            ]
            for _ in waiting:
                await entered.acquire()
            during = await client.post("/api/solve", json={}), await client.get("/api/status")
            release.set()
            await asyncio.gather(*waiting)
            return [*during, await client.post("/api/solve", json={})]

    assert [reply.status_code for reply in asyncio.run(crowd())] == [503, 200, 422]
