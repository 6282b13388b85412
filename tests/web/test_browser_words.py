"""What the page tells a student: the rules, names, captions and legends."""

import threading

import pytest

import perigame as pg
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.viz.palette import LIGHT
from perigame.web import app
from tests.web.pages import choose, colour, drag, expect, pixel, tab, until
from tests.web.test_browser_explorer import MARKUP, PINCER, rgb

# Whether a menu is as wide as it would be if nothing held it in.
FITS = """(menu) => {
    const free = menu.cloneNode(true);
    Object.assign(free.style, { position: "absolute", width: "max-content" });
    document.body.append(free);
    const needs = free.offsetWidth;
    free.remove();
    return menu.offsetWidth >= needs;
}"""


@pytest.mark.parametrize(("width", "height"), [(360, 740), (1280, 720)])
def test_one_screen_states_the_rules(explore, width, height):
    page = explore(PINCER, width=width, height=height)
    page.get_by_role("button", name="Read the rules").click()
    rules = page.get_by_role("dialog", name="The rules")
    for term in ("Intruders", "Defenders", "capture", "breach", "score", "Value", "upper bound"):
        expect(rules.locator("b, dt").get_by_text(term, exact=True)).to_be_in_viewport(ratio=1)
    assert rules.evaluate("(box) => box.scrollHeight <= box.clientHeight")
    page.keyboard.press("Escape")
    expect(page.locator("#first-rules")).to_be_hidden()
    page.get_by_role("button", name="Rules", exact=True).click()
    expect(rules).to_be_visible()


def test_every_policy_and_layer_has_a_plain_name_and_a_line_in_sight(explore):
    page = explore(PINCER)

    def check_layers(selector, count):
        expect(page.locator(f"{selector} [data-layer]")).to_have_count(count)
        for line in page.locator(f"{selector} [data-layer] p").all():
            assert line.is_visible() and len(line.inner_text().split()) >= 5

    check_layers("#edit-layers", 7)
    expect(page.locator("#matching")).to_contain_text("Without teamwork, 1 could get through")
    tab(page, "Play")
    check_layers("#game-layers", 5)
    page.route("**/api/play", lambda route: None)  # The words need no game.
    for menu, names in (("defense", DEFENSES), ("attack", ATTACKS)):
        for name in names:
            page.select_option(f"#{menu}", name)
            assert page.locator(f"#{menu} option:checked").inner_text()[0].isupper()
            line, code = page.locator(f"#{menu}-about").inner_text().split(" In Python: ")
            assert len(line.split()) >= 5 and code == f'"{name}"'


@pytest.mark.parametrize("width", [360, 1280])
def test_no_menu_is_clipped(explore, width):
    fence = pg.Fence([[0, 0], [4, 0], [4, 4], [0, 4]], [[[6, 0], [7, 0], [7, 1]]])
    page = explore(pg.Scenario(fence, [1], [[2, -2]], 1, 0.5), width=width)
    page.route("**/api/play", lambda route: None)
    assert page.locator("#selection option").last.inner_text() == "Obstacle corner 2"
    for view, count in (("Edit", 2), ("Compare", 3)):
        tab(page, view)
        menus = page.locator("aside select:visible").all()
        assert [menu.evaluate(FITS) for menu in menus] == [True] * count


def test_a_gallery_caption_goes_when_the_game_the_view_or_a_policy_changes(explore):
    page = explore()
    story = page.locator("#story")
    expect(story).to_contain_text("Neither defender can stop A0 alone")
    centre = pixel(page, (0, 0))
    drag(page, (0, 1.95), (0, 1.5))
    expect(story).not_to_contain_text("A0")
    expect(page.locator("#edited")).to_be_visible()
    assert pixel(page, (0, 0)) == centre  # A shorter caption must not move the picture in a drag.
    until(page, lambda: page.locator("#value").inner_text() == "1")
    tab(page, "Compare")
    expect(story).to_contain_text("Two defences meet the same attack")
    page.get_by_role("button", name="Undo").click()
    expect(story).to_contain_text("The shield closes the pincer")
    expect(page.locator("#edited")).to_be_hidden()
    page.select_option("#rival", "nearest")
    expect(story).to_contain_text("Two defences meet the same attack")
    tab(page, "Steer")
    expect(story).to_contain_text("You are the ringed intruder")
    tab(page, "Edit")
    expect(story).to_contain_text("Neither defender can stop A0 alone")
    choose(page, "One against one")
    expect(story).to_contain_text("the defender's barrier")


def test_the_legend_of_the_regions_goes_while_the_heat_map_hides_them(explore):
    page = explore(PINCER)
    page.route("**/api/heat", lambda route: None)  # So that only the regions could shade it.
    key, regions = page.locator("#edit-layers .key.open"), page.get_by_label("Who wins where")
    expect(key).to_be_visible()
    page.get_by_label("Heat map").check()
    expect(key).to_be_hidden()
    expect(regions).to_be_disabled()
    expect(page.get_by_text("Hidden while the heat map is on")).to_be_visible()
    assert colour(page, (0, 1.4)) == rgb(LIGHT["background"])
    page.get_by_label("Heat map").uncheck()
    expect(key).to_be_visible()
    expect(regions).to_be_checked()
    assert colour(page, (0, 1.4)) != rgb(LIGHT["background"])


def test_the_first_comparison_says_why_defenders_never_move(explore):
    page = explore()
    tab(page, "Compare")
    idle = page.locator("#board-second .idle")
    expect(idle).to_contain_text("D0 and D1 never move: neither can stop an intruder alone")
    expect(page.locator("#board-first .idle")).to_be_hidden()
    sizes = [page.locator(f"#{name}").bounding_box() for name in ("stage", "stage-second")]
    assert sizes[0]["height"] == sizes[1]["height"]
    tab(page, "Edit")
    page.select_option("#selection", "intruder 0")
    page.get_by_label("x", exact=True).fill("1.9")  # Straight out from D0, who can stop it.
    page.keyboard.press("Enter")
    expect(page.locator("#edited")).to_be_visible()
    tab(page, "Compare")
    expect(idle).to_contain_text("D1 never moves: no intruder was left")


def test_a_replay_explains_built_in_policies_and_names_a_users_own_as_text(visit, tmp_path):
    def stand(state):
        return [0.0, 0.0]

    stand.__name__ = MARKUP
    pg.save(pg.simulate(PINCER, stand, "nearest"), tmp_path / "game.html")
    page = visit((tmp_path / "game.html").as_uri())
    expect(page.locator(".match")).to_have_text(f"Defence: {MARKUP} Attack: Quickest way in")
    expect(page.locator("#policies p")).to_contain_text(["Each intruder ignores the defenders"])
    assert page.locator("img").count() == 0


def test_a_wait_that_is_not_the_compilers_is_not_blamed_on_it(explore, monkeypatch):
    done, analyse = threading.Event(), app.analyse
    monkeypatch.setattr(app, "analyse", lambda request: done.wait(600) and analyse(request))
    monkeypatch.setattr(type(app.compiler_watch()), "busy", False)
    page = explore(PINCER, wait=False)
    try:
        expect(page.locator("#busy")).to_have_text("Working…")
    finally:
        done.set()
    expect(page.locator("#busy")).to_be_hidden()
