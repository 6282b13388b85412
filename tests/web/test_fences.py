import base64
import json
from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.files.scenarios import scenario_from_dict, scenario_to_dict
from perigame.web import limits, playing
from perigame.web.drafts import checked_scenario
from tests.viz.test_fence_pictures import DEPOT, INLET, L_SHAPE, SHED
from tests.web.test_answers import EXAMPLES, ask, send

LEAKY = pg.Scenario(INLET, [0, 10, 20], [[4, 9]], 1, 0.8)


def draft(**fence):
    return {"perimeter": {"fence": {"vertices": L_SHAPE} | fence}, "defenders": [], "intruders": []}


def circle(count, radius=1.0):
    angles = np.arange(count) * 2 * np.pi / count
    return (radius * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()


def test_a_fence_is_solved_with_ways_in_place_of_regions(client):
    answer, solution = ask(client, "solve", DEPOT), pg.solve(DEPOT)
    assert scenario_from_dict(answer["scenario"]) == DEPOT
    assert (answer["lower"], answer["upper"]) == (solution.lower, solution.upper)
    assert (answer["papers_game"], answer["regions"], len(answer["ways"])) == (False, [], 4)
    assert answer["fence"]["fastest_intruder"] == DEPOT.perimeter.fastest_intruder(2.0)
    assert answer["fence"]["edges"] == [0, 2, 3, 4, 5]


def test_a_fence_is_prepared_once_for_many_requests():
    first, second = (checked_scenario(scenario_to_dict(DEPOT)) for _ in range(2))
    assert first.perimeter is second.perimeter


def test_a_dent_makes_a_fence_when_asked(client):
    dented = {"perimeter": {"polygon": L_SHAPE}, "defenders": [], "intruders": []}
    answer = ask(client, "solve", dented, keep_dents=True)
    assert answer["scenario"]["perimeter"]["fence"]["vertices"] == L_SHAPE


def test_an_intruder_is_put_out_of_an_obstacle(client):
    answer = ask(client, "solve", draft(obstacles=[SHED]) | {"intruders": [[30, -21], [30, 2]]})
    assert np.allclose(answer["scenario"]["intruders"], [[30, -22.28], [30, -0.28]])


def test_bridging_removes_the_shortcut(client):
    assert ask(client, "solve", LEAKY)["shortcut"]["gain"] == pg.solve(LEAKY).shortcut.gain
    answer = ask(client, "solve", LEAKY, bridge=True)
    assert answer["shortcut"] is None
    assert "1 bridge: +11% area" in answer["notes"][0]
    assert len(ask(client, "solve", answer["scenario"])["ground"]["fence"]["lines"]["bridges"]) == 1


def test_the_heat_map_of_a_fence_agrees_with_solving(client, monkeypatch):
    monkeypatch.setattr("perigame.web.heat.BUDGET", 10_000)
    first, second = np.array([[-41, -42], [121, 103]])
    answer = ask(client, "heat", DEPOT, box=[first.tolist(), second.tolist()])
    side, lower = answer["side"], pg.solve(DEPOT).lower
    levels = np.frombuffer(base64.b64decode(answer["levels"]), np.uint8).reshape(side, side)
    seen = set()
    for j, i in np.ndindex(side, side):
        place = first + np.array([i, j]) / (side - 1) * (second - first)
        places, starts = [*DEPOT.intruders, place], [*DEPOT.start_times, 0]
        try:
            more = replace(DEPOT, intruders=places, start_times=starts)
        except pg.InputError:
            continue
        seen.add(raised := pg.solve(more).lower > lower)
        assert (levels[j, i] == 1) == raised
    assert seen == {False, True}


def test_a_heat_map_that_runs_out_of_time_stays_coarse(client, monkeypatch):
    monkeypatch.setattr("perigame.web.heat.MAX_HEAT_SECONDS", -1)
    assert ask(client, "heat", DEPOT, box=[[-40, -40], [120, 100]])["side"] == 4


def test_a_game_on_a_fence_is_that_of_simulate_within_a_limit_of_time(client, monkeypatch):
    answer, game = ask(client, "play", DEPOT), pg.simulate(DEPOT)
    assert [event[0] for event in answer["events"]] == [event.time for event in game.events]
    monkeypatch.setattr(playing, "MAX_GAME_SECONDS", 0)
    answer = ask(client, "play", DEPOT)
    assert (answer["timed_out"], len(answer["times"])) == (True, 2)


def test_a_steered_intruder_waits_and_then_works(client):
    answer, waits, shares = ask(client, "steer", DEPOT, intruder=3), [], []
    while "tape" not in answer:
        waits.append(answer["waiting"][3])
        shares.append(answer["progress"][3])
        answer = ask(client, "steer", game=answer["game"], toward=[10, 30], seconds=0.25)
    assert waits == sorted(waits, reverse=True) != waits[::-1]
    shares = [share for share in shares if share is not None]
    assert shares == sorted(shares) != shares[::-1]


def test_an_outline_offers_its_real_fence(client):
    file = EXAMPLES / "solar_farm.geojson"
    answer = send(client, file.name, file.read_bytes()).json()
    offered = answer["scenario"] | {"perimeter": answer["site"]["fence"]["perimeter"]}
    assert scenario_from_dict(offered).perimeter == pg.load_site(file).fence


def test_a_large_outlines_fence_is_simplified_to_fit(client):
    text = "x,y\n" + "\n".join(f"{x},{y}" for x, y in circle(1_500, 500))
    offer = send(client, "ring.csv", text.encode()).json()["site"]["fence"]
    assert len(offer["perimeter"]["fence"]["vertices"]) <= limits.MAX_FENCE_VERTICES
    assert "simplified by" in offer["notes"][-1]


def comb(transposed):
    teeth = [[x, y] for n in range(40) for x, y in ([2 * n, 1], [2 * n + 0.5, 90])]
    ring = np.array([*teeth, [81, 1], [81, -1], [0, -1]])
    return ((ring[:, ::-1] if transposed else ring) + 200.1).tolist()


@pytest.mark.parametrize("route", ["solve", "play", "steer"])
@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (draft(vertices=circle(1_001)), "1,001 vertices of a fence"),
        (draft(obstacles=[SHED] * 51), "51 obstacles are too many"),
        (draft(obstacles=[comb(False), comb(True)]), "crossings"),
        (draft(obstacles=[[[100, 0], [1e6, 0], [100, 9]]]), "obstacles: are too large"),
        (draft(breach_time=1e5), "make that edge a wall"),
        (draft() | {"intruders": [[-1, 0]], "start_times": 1e5}, "starts too late"),
        (draft(vertices=[[0, 0], [4, 4], [4, 0], [0, 5]]), "crosses or touches itself"),
        (draft(obstacles=[[[5, 5], [9, 5], [9, -9]]]), "lies over the target"),
        (draft(breach_time=None), "every edge is a wall"),
    ],
)
def test_a_bad_fence_gets_its_message(client, route, scenario, cause):
    reply = client.post(f"/api/{route}", json={"scenario": scenario})
    assert (reply.status_code, cause in reply.text) == (422, True), reply.text


def test_an_opened_scenario_is_held_to_the_same_limits(client):
    data = json.dumps(draft(vertices=circle(1_001))).encode()
    assert "too many for the explorer" in send(client, "big.json", data).json()["error"]
