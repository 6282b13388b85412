import numpy as np
import pytest

import perigame as pg
from perigame.viz.replay import replay_html
from tests.web.pages import expect

NAME = '</title></script><img src=x onerror="document.title=1"><!-- $script'
SCENARIO = pg.Scenario(
    pg.Circle(), [0.3, 1.3, 2.3, 3.6], [[0.71, 1.6], [0.1, 1.9], [-0.41, -1.28]], 1, 0.9, NAME
)


@pytest.fixture
def watch(visit, tmp_path):
    def open_replay(game, **options):
        (tmp_path / "game.html").write_text(replay_html(game), encoding="utf-8")
        return visit((tmp_path / "game.html").as_uri(), offline=True, **options)

    return open_replay


def picture(page):
    return page.evaluate("""async () => {
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        return document.querySelector("canvas").toDataURL();
    }""")


def counts(page):
    return [int(page.locator(f".{kind}-count").inner_text()) for kind in ("breach", "capture")]


def test_a_replay_from_disk_scrubs_and_steps_through_its_events(watch):
    game = pg.simulate(SCENARIO)
    assert game.score and game.captured
    page = watch(game)
    assert page.locator("h1").inner_text() == page.title() == NAME
    assert page.locator(".flag").inner_text() == f"value {game.upper}"

    def so_far(time):
        kinds = [event.kind for event in game.events if event.time <= time]
        return [kinds.count("breach"), kinds.count("capture")]

    pictures = set()
    for notch in (700, 0, 1000, 450):
        page.get_by_label("Time").fill(str(notch))
        assert counts(page) == so_far(game.times[-1] * notch / 1000)
        pictures.add(picture(page))
    assert len(pictures) == 4
    for layer in page.get_by_role("checkbox").all():
        layer.click()
        pictures.add(picture(page))
    assert len(pictures) == 4 + 5

    page.get_by_label("Time").press("Home")
    for event in game.events:
        page.get_by_role("button", name="Next event").click()
        assert counts(page) == so_far(event.time)
    assert "exactly the value" in page.locator(".verdict").inner_text()
    page.get_by_role("button", name="Previous event").click()
    assert counts(page) == so_far(game.events[-2].time)


def test_a_replay_plays_by_itself_and_pauses_on_a_phone(watch):
    game = pg.simulate(SCENARIO)
    page = watch(game, width=360, color_scheme="dark", reduced_motion="no-preference")
    page.get_by_label("Playback speed").select_option("4")
    expect(page.get_by_role("button", name="Play again")).to_be_visible()
    assert counts(page) == [game.score, game.captured]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_label("Playback speed").select_option("0.25")
    page.locator("canvas").press(" ")
    page.locator("canvas").press(" ")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    assert picture(page) == picture(page)


@pytest.mark.parametrize(
    ("defenders", "intruders", "limit", "verdict"),
    [
        ([], [], None, "Final score 0"),
        ([], [[1, 0]], None, "Final score 1"),
        ([1.0], [[3, 0]], 0.5, "not final"),
        (np.zeros(3), [[0, 2]], None, "Final score"),
    ],
)
def test_odd_games_replay(watch, defenders, intruders, limit, verdict):
    page = watch(pg.simulate(pg.Scenario(pg.Circle(), defenders, intruders), time_limit=limit))
    page.get_by_role("button", name="Next event").click()
    picture(page)
    assert verdict in page.locator(".verdict").inner_text()
