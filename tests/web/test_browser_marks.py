"""Marks at one point of the perimeter must all be seen, in the explorer and in a replay."""

import pytest

import perigame as pg
from perigame.viz.palette import LIGHT
from tests.viz.test_marks import PILE_UP, SECOND_WAVE, SIEGE
from tests.web.pages import expect, tab

# The pixels of one colour that have it all round them too. Lines and words are too thin for that.
SOLID = """async (hue) => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const canvas = document.querySelector("canvas"), { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    const has = (n) => hue.every((value, k) => data[4 * n + k] === value);
    const around = [0, 3, -3, 3 * width, -3 * width];
    let count = 0;
    for (let n = 0; n < width * height; n++) count += around.every((step) => has(n + step));
    return count;
}"""


def solid(page, kind):
    return page.evaluate(SOLID, list(bytes.fromhex(LIGHT[kind][1:])))


@pytest.fixture(params=["explorer", "replay"])
def watch(request, explore, visit, tmp_path):
    """``watch(scenario)`` shows it played against the quickest way in."""

    def open_game(scenario):
        if request.param == "replay":
            pg.save(pg.simulate(scenario, attack="nearest"), tmp_path / "game.html")
            page = visit((tmp_path / "game.html").as_uri(), device_scale_factor=2)
        else:
            page = explore(scenario, device_scale_factor=2)
            tab(page, "Play")
            page.select_option("#attack", "nearest")
        expect(page.locator("#board .match")).to_contain_text("Quickest way in")
        return page

    return open_game


def test_a_capture_and_a_breach_at_one_point_both_show(watch):
    page = watch(PILE_UP)
    assert solid(page, "capture") == solid(page, "breach") == 0
    page.get_by_label("Time", exact=True).press("End")
    expect(page.locator("#board .breach-count")).to_have_text("2")
    # A whole diamond has about 350 such pixels, and a whole cross about 130.
    assert solid(page, "capture") > 280 and solid(page, "breach") > 100


def test_a_defender_shows_beside_an_intruder_at_work(watch):
    page = watch(SIEGE)
    whole = {kind: solid(page, kind) for kind in ("defender", "intruder")}
    page.get_by_label("Time", exact=True).fill("900")
    for kind, count in whole.items():
        assert solid(page, kind) > 0.8 * count > 15


def test_a_capture_steps_aside_from_an_intruder_at_work(watch):
    page = watch(SECOND_WAVE)
    page.get_by_label("Time", exact=True).press("End")
    whole = solid(page, "capture")
    page.get_by_label("Time", exact=True).fill("950")
    expect(page.locator("#board .intruder-count")).to_have_text("1")
    assert solid(page, "capture") > 0.8 * whole > 15
