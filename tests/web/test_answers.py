import base64
import json
from dataclasses import replace
from pathlib import Path

import numba
import numpy as np
import pytest

import perigame as pg
from perigame.files.scenarios import scenario_from_dict, scenario_to_dict
from perigame.play.defenses import DEFENSES
from perigame.web import compiling, limits, playing, steering

EXAMPLES = Path(__file__).parents[2] / "examples"
GARDEN = pg.load(EXAMPLES / "polygon.yaml")
BEYOND = pg.load(EXAMPLES / "beyond_the_paper.json")


def ask(client, route, scenario=None, **body):
    if scenario is not None:
        body["scenario"] = scenario if isinstance(scenario, dict) else scenario_to_dict(scenario)
    reply = client.post(f"/api/{route}", json=body)
    assert reply.status_code == 200, reply.text
    return reply.json()


def send(client, name, data, **query):
    headers = {"content-type": "application/octet-stream"}
    return client.post("/api/open", params={"name": name, **query}, content=data, headers=headers)


@pytest.mark.parametrize("scenario", [GARDEN, BEYOND, pg.Scenario(pg.Circle(), [], [])])
def test_a_legal_scenario_comes_back_unchanged_with_its_solution(client, scenario):
    answer, solution = ask(client, "solve", scenario), pg.solve(scenario)
    assert scenario_from_dict(answer["scenario"]) == scenario
    assert answer["notes"] == []
    assert (answer["lower"], answer["upper"]) == (solution.lower, solution.upper)
    assert sum(game["score"] for game in answer["local_games"]) == solution.q_lg
    assert sum(gap["breaches"] for gap in answer["allowance"]) == solution.upper
    assert len(answer["regions"]) == len(answer["barriers"]) == len(scenario.defenders)


def test_regions_follow_the_chosen_intruders_speed(client):
    answers = [ask(client, "solve", GARDEN, intruder=k) for k in (0, 1, 99)]
    assert [answer["speed"] for answer in answers] == [1.0, 1.6, 2.0]
    assert len({answer["regions"][0]["open"] for answer in answers}) == 3


def test_a_draft_is_mended(client):
    dented = {"polygon": [[0, 0], [4, 0], [2, 1], [4, 4], [0, 4]]}
    answer = ask(client, "solve", {"perimeter": dented, "defenders": [], "intruders": [[1, 3.5]]})
    assert answer["scenario"]["perimeter"] == {"polygon": [[0, 0], [4, 0], [4, 4], [0, 4]]}
    assert np.allclose(answer["scenario"]["intruders"], [[1, 4.064]])
    assert len(answer["notes"]) == 2


@pytest.mark.parametrize(("scenario", "half"), [(GARDEN, 80), (BEYOND, 5)])
def test_the_heat_map_agrees_with_solving_each_game(client, scenario, half):
    first, second = np.array([[-half, 0.9 * half], [half, -0.7 * half]])
    answer = ask(client, "heat", scenario, box=[first.tolist(), second.tolist()])
    side, lower = answer["side"], pg.solve(scenario).lower
    levels = np.frombuffer(base64.b64decode(answer["levels"]), np.uint8).reshape(side, side)
    speeds = np.broadcast_to(scenario.intruder_speed, len(scenario.intruders)).tolist()

    def raises(place, more):
        intruders = [*scenario.intruders, *[place] * more]
        bigger = replace(scenario, intruders=intruders, intruder_speed=speeds + speeds[:1] * more)
        return pg.solve(bigger).lower > lower

    seen = set()
    for row, column in np.random.default_rng(0).integers(side, size=(300, 2)):
        place = first + (second - first) * [column, row] / (side - 1)
        if scenario.perimeter.distance(place) > 0:
            least = next((more for more in (1, 2, 3) if raises(place, more)), 0)
            assert levels[row, column] == least
            seen.add(least)
    assert {1, 2} <= seen


@pytest.mark.parametrize("box", [[[-0.1, 0.1], [0.1, -0.1]], [[-1e90, 1e90], [1e90, -1e90]]])
def test_a_heat_map_may_lie_inside_the_target_or_far_away(client, box):
    levels = set(base64.b64decode(ask(client, "heat", BEYOND, box=box)["levels"]))
    assert levels and 1 not in levels


def test_play_is_simulate(client):
    answer = ask(client, "play", GARDEN, defense="nearest", attack="random", seed=5)
    game = pg.simulate(GARDEN, "nearest", "random", seed=5)
    assert answer["events"] == [list(event[:4]) for event in game.events]


def test_a_long_game_is_cut_short_and_says_so(client, monkeypatch):
    monkeypatch.setattr(playing, "MAX_STEPS", 5)
    answer = ask(client, "play", GARDEN)
    assert answer["timed_out"]
    assert len(answer["times"]) == 6


@pytest.mark.parametrize("seed", range(6))
def test_no_steering_beats_the_shield(client, seed):
    rng = np.random.default_rng(seed)
    answer = ask(client, "steer", BEYOND, intruder=seed % 3)
    for step in range(1_000):
        if step % 8 == 0:
            toward = rng.uniform(-3, 3, 2).tolist() if step < 40 else [0, 0]
        answer = ask(client, "steer", game=answer["game"], toward=toward, seconds=0.25)
        if "tape" in answer:
            break
    assert (answer["tape"]["score"], answer["tape"]["captured"]) == (0, 3)


@pytest.mark.parametrize("defense", DEFENSES)
def test_every_defence_can_be_steered_against(client, defense):
    answer = ask(client, "steer", GARDEN, defense=defense, intruder=1)
    for toward in [None] * 5 + [[25, 20]] * 300:
        answer = ask(client, "steer", game=answer["game"], toward=toward, seconds=0.25)
        if "tape" in answer:
            break
    assert len(answer["tape"]["events"]) == 3


def test_the_steered_intruder_keeps_to_its_speed_and_can_stand_still(client):
    def place(answer):
        return np.frombuffer(base64.b64decode(answer["intruders"]), "<f4")

    start = ask(client, "steer", pg.Scenario(pg.Circle(), [0], [[3, 0]], 1, 0.5))
    still = ask(client, "steer", game=start["game"], toward=None, seconds=0.1)
    assert place(still).tolist() == [3, 0]
    moved = ask(client, "steer", game=start["game"], toward=[3, 1e9], seconds=1e9)
    share = steering.MAX_SECONDS / steering.SECONDS_TO_ARRIVE
    assert place(moved) == pytest.approx([3, 2 * share])


def test_steered_games_are_few_and_finite(client, monkeypatch):
    names = [ask(client, "steer", BEYOND)["game"] for _ in range(limits.MAX_STEERED_GAMES + 1)]
    step = {"toward": None, "seconds": 0.1}
    assert "no longer kept" in client.post("/api/steer", json={"game": names[0], **step}).text
    monkeypatch.setattr(steering, "MAX_STEERED_STEPS", 1)
    assert ask(client, "steer", game=names[1], **step)["tape"]["timed_out"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_scenarios_open_however_they_were_saved(client, encoding):
    texts = {
        "a.YAML": (EXAMPLES / "polygon.yaml").read_text(),
        "a.json": json.dumps(scenario_to_dict(GARDEN)),
    }
    for name, text in texts.items():
        answer = send(client, name, text.encode(encoding)).json()
        assert scenario_from_dict(answer["scenario"]) == GARDEN


def test_an_outline_opens_as_a_game_on_its_hull(client):
    file = EXAMPLES / "solar_farm.geojson"
    answer, site = send(client, "farm.json", file.read_bytes()).json(), pg.load_site(file)
    assert scenario_from_dict(answer["scenario"]).perimeter == site.perimeter
    assert answer["site"]["ratio"] == site.hull_area_ratio
    assert ask(client, "solve", answer["scenario"])["scenario"] == answer["scenario"]


def test_a_readers_warning_reaches_the_page(client):
    text = (EXAMPLES / "polygon.yaml").read_text().replace("Walled", "Château")
    [note] = send(client, "a.yaml", text.encode("cp1252")).json()["notes"]
    assert "Windows-1252" in note


def test_status_follows_the_compiler(client, monkeypatch):
    monkeypatch.setattr(compiling, "PAUSE_SECONDS", 600)
    numba.njit(lambda: 1)()
    assert client.get("/api/status").json() == {"compiling": True}
    monkeypatch.setattr(compiling, "PAUSE_SECONDS", 0)
    numba.njit(lambda: 2)()
    assert client.get("/api/status").json() == {"compiling": False}
