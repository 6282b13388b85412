import json
import threading
from dataclasses import replace

import numpy as np
import pytest
from numba.core import event

import perigame as pg
from perigame.files.scenarios import scenario_from_dict
from perigame.viz.palette import DARK, LIGHT
from perigame.web import app
from tests.web.pages import choose, colour, drag, expect, pixel, scenario_of, tab, until, upload

PINCER = pg.Scenario(pg.Circle(), [0.77, 2.37], [[0, 1.95]])  # R_C reaches 1.8 up the y axis.
SQUARE = pg.Scenario(pg.Polygon([[0, 0], [4, 0], [4, 4], [0, 4]]), [2, 6, 10], [[2, -2]], 1, 0.8)
MARKUP = '</script><img src=x onerror="document.title=1">$start'


def rgb(hue):
    return list(bytes.fromhex(hue[1:]))


def test_dragging_across_a_barrier_changes_the_value_and_is_one_undo(explore):
    page = explore(PINCER)
    value = page.locator("#value")
    expect(value).to_have_text("0")
    assert colour(page, (0, 1.95)) == rgb(LIGHT["intruder"])
    drag(page, (0, 1.95), (0, 1.5))
    expect(value).to_have_text("1")
    expect(page.locator("#local-games")).to_contain_text("A0 beats D0 and D1")
    until(page, lambda: np.allclose(scenario_of(page)["intruders"], [[0, 1.5]], atol=0.02))
    assert colour(page, (0, 1.5)) == rgb(LIGHT["intruder"])
    page.get_by_role("button", name="Undo").click()
    expect(value).to_have_text("0")
    assert scenario_from_dict(scenario_of(page)) == PINCER
    page.get_by_role("button", name="Redo").click()
    expect(value).to_have_text("1")


def test_players_and_corners_are_added_moved_and_removed(explore):
    page = explore(SQUARE)
    page.mouse.dblclick(*pixel(page, (-1, 2)))
    expect(page.locator("#matching")).to_contain_text("3 defenders, 2 intruders")
    page.mouse.dblclick(*pixel(page, (0, 1)))
    expect(page.locator("#matching")).to_contain_text("4 defenders, 2 intruders")
    drag(page, (0, 1), (-0.3, 3))
    until(page, lambda: abs(scenario_of(page)["defenders"][3] - 13) < 0.05)
    page.mouse.dblclick(*pixel(page, (2, -2)))
    expect(page.locator("#matching")).to_contain_text("4 defenders, 1 intruder")

    def corners():
        perimeter = scenario_of(page)["perimeter"]
        return np.round(perimeter.get("polygon") or perimeter["fence"]["vertices"], 1).tolist()

    drag(page, (4, 4), (5, 4.5))
    until(page, lambda: corners() == [[0, 0], [4, 0], [5, 4.5], [0, 4]])
    page.get_by_role("button", name="Add a corner").click()
    until(page, lambda: len(corners()) == 5)
    page.get_by_role("button", name="Remove").click()
    until(page, lambda: len(corners()) == 4)
    drag(page, (5, 4.5), (1, 1))
    until(page, lambda: corners() == [[0, 0], [4, 0], [1, 1], [0, 4]])
    expect(page.locator("#shape")).to_have_value("fence")
    page.select_option("#shape", "polygon")
    expect(page.locator("#message")).to_contain_text("convex")
    assert corners() == [[0, 0], [4, 0], [0, 4]]


def test_a_late_answer_never_overwrites_a_newer_one(explore):
    page = explore(PINCER)
    page.select_option("#selection", "intruder 0")
    held = []
    page.route("**/api/solve", lambda route: held.append(route))
    for count, y in enumerate(("1.5", "2.05"), 1):  # The values are 1 and 0.
        page.get_by_label("y", exact=True).fill(y)
        page.keyboard.press("Enter")
        until(page, lambda count=count: len(held) == count)
    held[1].continue_()
    until(page, lambda: scenario_of(page)["intruders"] == [[0, 2.05]])
    with page.expect_event("requestfinished", lambda request: request == held[0].request):
        held[0].continue_()
    page.wait_for_timeout(500)
    assert scenario_of(page)["intruders"] == [[0, 2.05]]
    assert page.locator("#value").inner_text() == "0"


def test_games_play_to_the_scores_that_python_gives(explore):
    page = explore()
    choose(page, "Beyond the paper's condition")
    scenario = scenario_from_dict(scenario_of(page))
    tab(page, "Play")
    page.select_option("#defense", "mm")
    expect(page.locator("#board .match")).to_contain_text("Defence: One on one")
    page.get_by_label("Playback speed").select_option("4")
    page.get_by_role("button", name="Play", exact=True).click()
    games = {name: pg.simulate(scenario, name) for name in ("mm", "shield")}
    assert games["mm"].score > games["shield"].score
    expect(page.locator("#board .verdict")).to_contain_text("Final score")
    assert page.locator("#board .breach-count").inner_text() == str(games["mm"].score)
    assert page.locator("#board .capture-count").inner_text() == str(games["mm"].captured)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save the replay").click()
    assert '"defense":"mm"' in saved.value.path().read_text()

    tab(page, "Compare")
    page.select_option("#rival", "shield")
    expect(page.locator("#board-second .match")).to_contain_text("Defence: Shield")
    page.get_by_label("Time").press("End")
    for board, name in (("first", "mm"), ("second", "shield")):
        expect(page.locator(f"#board-{board} .verdict")).to_contain_text("Final score")
        assert page.locator(f"#board-{board} .breach-count").inner_text() == str(games[name].score)


@pytest.mark.parametrize(("height", "fate"), [(1.95, "caught you"), (1.3, "You got through")])
def test_steering_by_pointer_or_keys(explore, height, fate):
    page = explore(replace(PINCER, intruders=[[0, height]]))
    tab(page, "Steer")
    expect(page.locator("#steer-start")).to_be_enabled()
    if fate == "caught you":
        page.mouse.click(*pixel(page, (0.2, 0.5)))
    else:
        page.locator("#stage canvas").focus()
        page.keyboard.down("ArrowDown")
    expect(page.locator("#steer-start")).to_have_text("Try again")
    assert fate in page.locator("#challenge").inner_text()
    page.get_by_role("button", name="Watch it again").click()
    expect(page.locator("#events button")).to_have_count(1)


def test_the_heat_map_shades_where_an_intruder_would_score(explore):
    game, hot, cool = replace(PINCER, defenders=[0.77, 2.37, 4, 5.4]), (0, 1.4), (1, -1.7)
    with_one_more = [replace(game, intruders=[*game.intruders, place]) for place in (hot, cool)]
    assert [pg.solve(one).lower for one in with_one_more] == [1, 0]
    page = explore(game)
    page.get_by_label("Who wins where").uncheck()
    assert colour(page, hot) == rgb(LIGHT["background"])
    page.get_by_label("Heat map").check()
    until(page, lambda: colour(page, hot) != rgb(LIGHT["background"]))
    assert sum(colour(page, hot)) < sum(colour(page, cool))


def test_the_keyboard_alone_works_the_page(explore):
    page = explore(PINCER)
    press = page.keyboard.press
    reached = []
    while "CANVAS" not in reached and len(reached) < 12:
        press("Tab")
        reached.append(page.evaluate("document.activeElement.id || document.activeElement.tagName"))
    header = ["BUTTON", "show-rules", "show-gallery", "open", "save", "show-link", "theme"]
    assert reached == [*header, "first-rules", "CANVAS"]
    for key in ("n", *["Shift+ArrowDown"] * 3):
        press(key)
    expect(page.locator("#value")).to_have_text("1")
    press("Delete")
    expect(page.locator("#matching")).to_contain_text("0 intruders")
    press("Control+z")
    expect(page.locator("#value")).to_have_text("1")
    page.get_by_label("Intruders' speed").press("Home")
    expect(page.locator("#value")).to_have_text("0")
    page.get_by_role("tab", name="Edit").press("ArrowRight")
    expect(page.locator("#board .match")).to_contain_text("Shield")
    press("n")
    expect(page.locator("#board .capture-count")).to_have_text("1")


def test_bad_input_is_a_message_and_the_scene_is_kept(explore):
    page = explore(PINCER, refusals=True)
    page.get_by_label("Defenders' speed").fill("0.5")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("faster than the defenders")
    expect(page.get_by_label("Defenders' speed")).to_have_value("1")
    upload(page, "broken.json", b'{"perimeter": ')
    expect(page.get_by_role("alert")).to_contain_text("broken.json: line 1")
    assert scenario_from_dict(scenario_of(page)) == PINCER


def test_files_open_and_save_and_their_names_stay_text(explore, tmp_path):
    named = replace(SQUARE, name=MARKUP)
    page = explore(named, refusals=True)
    expect(page.locator("#name")).to_have_text(MARKUP)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save", exact=True).click()
    saved.value.save_as(tmp_path / "saved.json")
    assert pg.load(tmp_path / "saved.json") == named

    ring = [[[9, 48], [9.002, 48], [9.001, 48.0005], [9.002, 48.001], [9, 48.001], [9, 48]]]
    geometry = {"type": "Polygon", "coordinates": ring}
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": geometry}
        for name in ("yard", f"{MARKUP} 2")
    ]
    collection = {"type": "FeatureCollection", "features": features}
    upload(page, "two.geojson", json.dumps(collection).encode())
    page.get_by_role("button", name=MARKUP).click()
    expect(page.locator("#name")).to_have_text(f"{MARKUP} 2")
    expect(page.locator("#site")).to_contain_text("33% more area")
    upload(page, "saved.json", (tmp_path / "saved.json").read_bytes())
    expect(page.locator("#site")).to_be_hidden()
    assert scenario_from_dict(scenario_of(page)) == named
    assert page.locator("img").count() == 0
    assert page.title() == "perigame explorer"


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (800, "light"), (1400, "light")])
def test_every_view_fits_the_width_in_either_theme(explore, width, scheme):
    page = explore(PINCER, width=width, color_scheme=scheme)
    first, other = (DARK, LIGHT) if scheme == "dark" else (LIGHT, DARK)
    assert colour(page, (0, 0)) == rgb(first["target"])
    page.get_by_role("button", name="light and dark").click()
    assert colour(page, (0, 0)) == rgb(other["target"])
    for name in ("Edit", "Play", "Compare", "Steer"):
        tab(page, name)
        if name == "Compare":  # Its boards take room from the pictures.
            expect(page.locator("#board-second .idle")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == width
        box = page.locator("#stage canvas").bounding_box()
        assert box["width"] >= 340 and box["height"] >= 200
        if width == 360:  # No button covers the picture.
            assert page.locator(".zoom:visible").bounding_box()["y"] >= box["y"] + box["height"]


def test_the_page_says_when_it_waits_for_the_compiler(explore, monkeypatch):
    done, analyse = threading.Event(), app.analyse

    def compiling(request):
        with event.trigger_event("numba:compile", data={}):
            done.wait(600)
        return analyse(request)

    monkeypatch.setattr(app, "analyse", compiling)
    page = explore(PINCER, wait=False)
    try:
        expect(page.locator("#busy")).to_contain_text("Compiling for this machine")
    finally:
        done.set()
    expect(page.locator("#value")).to_have_text("0")
    expect(page.locator("#busy")).to_be_hidden()
