import numpy as np
from PIL import ImageColor

import perigame as pg
from perigame.viz.palette import LIGHT
from tests.viz.test_fence_pictures import DEPOT
from tests.web.pages import choose, colour, drag, expect, pixel, scenario_of, tab, until, upload
from tests.web.test_answers import EXAMPLES

SQUARE = pg.Scenario(pg.Polygon([[0, 0], [4, 0], [4, 4], [0, 4]]), [2, 6, 10], [[2, -3]], 1, 0.5)


def fence_of(page):
    return scenario_of(page)["perimeter"].get("fence", {})


def click(page, *places):
    for place in places:
        page.mouse.click(*pixel(page, place))


def test_an_obstacle_is_drawn_mended_moved_and_removed(explore):
    page = explore(SQUARE, refusals=True)
    page.get_by_role("button", name="Draw an obstacle").click()
    click(page, (1, -2), (3, -2), (3, 1), (1, -2))
    expect(page.locator("#message")).to_contain_text("lies over the target")
    assert "polygon" in scenario_of(page)["perimeter"]
    page.keyboard.press("Backspace")
    page.mouse.dblclick(*pixel(page, (3, -0.5)))
    expect(page.locator("#map-keys")).to_contain_text("obstacle")
    assert np.allclose(fence_of(page)["obstacles"], [[[1, -2], [3, -2], [3, -0.5]]], atol=0.03)
    assert colour(page, (2.75, -1.1)) == list(ImageColor.getrgb(LIGHT["obstacle"]))
    drag(page, (2.5, -1.6), (3.5, -1.6))
    until(page, lambda: abs(fence_of(page)["obstacles"][0][0][0] - 2) < 0.05)
    drag(page, (2, -2), (1, -2))
    until(page, lambda: abs(fence_of(page)["obstacles"][0][0][0] - 1) < 0.05)
    click(page, (3.5, -1.6))
    page.keyboard.press("Delete")
    until(page, lambda: fence_of(page)["obstacles"] == [])
    assert len(scenario_of(page)["intruders"]) == 1


def test_edges_become_gates_and_walls_and_an_intruder_late_and_fast(explore):
    page = explore(SQUARE)
    click(page, (1, 0))
    page.get_by_role("button", name="Make it a gate").click()
    until(page, lambda: fence_of(page).get("breach_time") == [0, 0.8, 0.8, 0.8])
    click(page, (0, 1))
    page.get_by_role("button", name="Make it a wall").click()
    until(page, lambda: fence_of(page)["breach_time"] == [0, 0.8, 0.8, None])
    page.get_by_role("button", name="Add a corner").click()
    until(page, lambda: fence_of(page)["breach_time"] == [0, 0.8, 0.8, None, None])
    page.get_by_label("A breach takes").fill("2")
    page.keyboard.press("Enter")
    until(page, lambda: fence_of(page)["breach_time"] == [0, 2, 2, None, None])
    page.select_option("#selection", "intruder 0")
    for name, key, value in (("Starts at", "start_times", 3), ("Its speed", "intruder_speed", 1.5)):
        page.get_by_label(name).fill(str(value))
        page.keyboard.press("Enter")
        until(page, lambda key=key, value=value: scenario_of(page).get(key) == [value])
    expect(page.locator("#fence-words")).to_contain_text("No bridge helps")
    expect(page.locator("#bridge")).to_be_hidden()
    expect(page.locator("#map-keys")).to_contain_text("yet to start")


def test_a_shortcut_is_bridged_and_every_view_plays_on_the_fence(explore):
    page = explore()
    choose(page, "Six against five")  # Which is played with lgr.
    tab(page, "Play")
    page.locator("#defense").select_option("lgr")
    tab(page, "Edit")
    page.select_option("#shape", "fence")
    expect(page.locator("#regions-note")).to_be_visible()
    assert page.locator("#defense").input_value() == "shield"

    choose(page, "An inlet is a shortcut")
    expect(page.locator("#meaning")).to_contain_text("no guarantee")
    page.get_by_role("button", name="Bridge the shortcuts").click()
    expect(page.locator("#value")).to_have_text("0")
    expect(page.locator("#map-keys")).to_contain_text("bridges over inlets")
    with page.expect_response("**/api/heat") as heat:
        page.get_by_label("Heat map").check()
    assert heat.value.ok
    tab(page, "Compare")
    expect(page.locator("#board-second .match")).to_contain_text("One on one")
    expect(page.locator("#papers-only")).to_be_visible()
    off = page.locator("#rival option:disabled").all_inner_texts()
    assert off == ["Shared pincers", "Separate pincers"]
    tab(page, "Steer")
    expect(page.locator("#challenge")).to_contain_text("Get through the fence")
    tab(page, "Edit")
    drag(page, (0, 0), (5, 5))
    until(page, lambda: "unbridged" not in fence_of(page))


def test_an_outline_offers_its_real_fence(explore):
    page, file = explore(), EXAMPLES / "solar_farm.geojson"
    upload(page, file.name, file.read_bytes())
    page.get_by_role("button", name="Use the real fence").click()
    until(
        page, lambda: fence_of(page).get("vertices") == pg.load_site(file).fence.vertices.tolist()
    )


def test_a_replay_lists_what_is_on_its_map(visit, tmp_path):
    pg.save(pg.simulate(DEPOT), tmp_path / "depot.html")
    page = visit((tmp_path / "depot.html").as_uri())
    page.get_by_label("Time").fill("900")
    looks = [key.get_attribute("class") for key in page.locator("#map-keys .key").all()]
    assert [look.split()[1] for look in looks] == [
        "obstacle",
        "wall",
        "gate",
        "slow",
        "waiting",
        "progress",
    ]
    assert page.get_by_label("Who wins where").count() == 0
