"""Links that carry a game. Python's zlib stands for any other program that writes or reads one."""

import base64
import json
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np

import perigame as pg
from perigame.files.scenarios import scenario_from_dict, scenario_to_dict
from tests.web.pages import choose, drag, expect, scenario_of, tab, until
from tests.web.test_browser_explorer import MARKUP, PINCER

SAMPLE = Path(__file__).parents[1] / "data" / "formats" / "link_v1.txt"
GAME = scenario_to_dict(PINCER)


def fragment(contents, version=1):
    text = contents if isinstance(contents, bytes) else json.dumps(contents).encode()
    data = base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    return f"#scenario=v{version}.{data}"


def follow(page, link):
    page.evaluate("(link) => { location.hash = link; }", link)


def test_the_stored_link_opens(explore):
    page = explore(fragment="#" + SAMPLE.read_text().strip().partition("#")[2])
    expect(page.get_by_role("tab", name="Compare")).to_have_attribute("aria-selected", "true")
    fence = pg.Fence(
        [[0, 0], [4, 0], [4, 4], [0, 4]], [[[6, 0], [7, 0], [7, 1]]], [1, 0, np.inf, 1]
    )
    places, name = [[2.1, -2], [7, 3]], "Cour d'été <b>"
    stored = pg.Scenario(fence, [1.5, 6], places, 2, [1, 0.5], name, start_times=[0, 1])
    assert scenario_from_dict(scenario_of(page)) == stored
    menus = [
        page.locator(f"#{key}").input_value() for key in ("defense", "rival", "attack", "seed")
    ]
    assert menus == ["mm", "nearest", "nearest", "7"]
    expect(page.locator("#board-second .match")).to_contain_text("Chase the nearest")


def test_a_link_carries_a_game_exactly_to_another_explorer_and_its_name_stays_text(explore):
    game = replace(PINCER, intruders=[[1 / 3, 1.95]], name=f"{MARKUP} \N{SNOWMAN}")
    page = explore(game, permissions=["clipboard-read", "clipboard-write"])
    tab(page, "Play")
    page.select_option("#defense", "lgr")
    page.get_by_role("button", name="Link").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.locator("#link-status")).to_have_text("Copied.")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == page.evaluate("location.href")
    data = link.partition("#scenario=v1.")[2]
    contents = json.loads(zlib.decompress(base64.urlsafe_b64decode(data + "==")))
    assert scenario_from_dict(contents["scenario"]) == game

    other = explore(fragment=f"#scenario=v1.{data}")
    expect(other.locator("#board .match")).to_contain_text("Shared pincers")
    assert scenario_from_dict(scenario_of(other)) == game
    expect(other.locator("#name")).to_have_text(game.name)
    assert other.locator("img").count() == 0 and other.title() == "perigame explorer"
    tab(other, "Edit")
    assert other.evaluate("location.hash")
    drag(other, (1 / 3, 1.95), (0, 1.5))
    until(other, lambda: other.evaluate("location.hash") == "")


def test_a_bad_link_says_why_and_keeps_the_scene(explore):
    good, kept = fragment({"scenario": GAME}), replace(PINCER, name="Kept")
    changed = good[:40] + ("A" if good[40] != "A" else "B") + good[41:]
    own = {"scenario": GAME, "policies": {"defense": "own_policy:act"}}
    causes = {
        good[:-6]: "damaged or cut short",
        changed: "damaged or cut short",
        good + ").": "damaged or cut short",
        "#scenario=": "damaged or cut short",
        fragment({"scenario": GAME}, version=2): "version 2, and this perigame reads up to",
        good + "A" * 32_000: "the limit is 32,000 characters",
        fragment(b" " * 20_000_000): "the limit is 500,000 bytes",
        fragment(b"\xff{"): "holds no scenario",
        fragment([GAME]): "holds no scenario",
        fragment(own): 'its defence is "own_policy:act", and the explorer has only shield,',
        fragment({"scenario": GAME, "view": "<img src=x>"}): 'its view is "<img src=x>"',
        fragment({"scenario": GAME, "policies": None}): "its policies are not",
        fragment({"scenario": GAME, "policies": {"seed": -1}}): "its seed is not",
        fragment({"scenario": GAME | {"defenders": [0] * 101}}): "101 defenders are too many",
        fragment({"scenario": GAME | {"intruders": {"file": "a.csv"}}}): "cannot be read from here",
    }
    page = explore(kept, refusals=True)
    for link, cause in causes.items():
        follow(page, link)
        expect(page.get_by_role("alert")).to_contain_text("This link cannot be opened: ")
        assert cause in page.get_by_role("alert").inner_text()
        page.get_by_role("button", name="Dismiss").click()
    assert scenario_from_dict(scenario_of(page)) == kept
    assert page.locator("img").count() == 0
    follow(page, good)
    expect(page.locator("#name")).to_have_text("A linked game")


def test_a_page_that_opens_on_a_bad_link_shows_its_usual_game(explore):
    page = explore(fragment=fragment({"scenario": GAME | {"defender_speed": -1}}), refusals=True)
    expect(page.get_by_role("alert")).to_contain_text("This link cannot be opened: defender_speed")
    expect(page.locator("#name")).to_have_text("The pincer")
    choose(page, "One against one")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_game_that_is_too_large_for_a_link_says_so(explore):
    page = explore(replace(PINCER, name=np.random.default_rng(0).bytes(30_000).hex()))
    page.get_by_role("button", name="Link").click()
    expect(page.get_by_role("alert")).to_contain_text("does not fit in a link")
    expect(page.get_by_role("alert")).to_contain_text("32,000 characters")
    assert page.evaluate("location.hash") == ""
