"""The map of a plan, and its report."""

import json
import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

import perigame as pg
from perigame.viz.plans.report import report_html
from perigame.viz.replay import replay_html
from perigame.viz.scene_tape import tape

DEPOT = Path(__file__).parents[2] / "examples" / "depot.geojson"
THREAT = {"intruders": 2, "detection_range": 30, "defender_speed": 3, "intruder_speed": 2}
HOSTILE = "</title><script>alert(1)</script> $body $\\frac$ & <b>"


class Page(HTMLParser):
    """The tags of a page, its text, and the rows of each table that has an id."""

    def __init__(self, plan):
        super().__init__()
        self.tags, self.text, self.tables, self._rows = [], "", {}, None
        self.feed(report_html(plan))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "table":
            self._rows = self.tables.setdefault(dict(attributes).get("id"), [])
        elif tag == "tr":
            self._rows.append([])

    def handle_endtag(self, tag):
        if tag == "table":
            self._rows = None

    def handle_data(self, data):
        self.text += data
        if self._rows:
            self._rows[-1].append(data)


@pytest.fixture(scope="module")
def audited():
    site = replace(pg.load_site(DEPOT), name=HOSTILE)
    return pg.plan(site, **THREAT, route="fence", sensors=[(-150, 0, 70)], posts=[0, 0, 500, 500])


def test_the_map_numbers_each_post_and_has_a_true_scale(audited):
    figure = audited.plot()
    figure.draw_without_rendering()
    ax = figure.axes[0]
    labels = {text.get_text(): text.xy for text in ax.texts}
    for number, sector in enumerate(audited.sectors):
        assert labels[str(number)] == pytest.approx(audited.perimeter.point(sector.post))
    assert {"N", "W1", "100 m"} <= set(labels)
    (bar,) = (line for line in ax.lines if line.get_gid() == "scale-bar")
    assert np.ptp(bar.get_xdata()) == pytest.approx(100)
    assert not len(ax.get_xticks()) + len(ax.get_yticks())
    keys = {text.get_text() for text in ax.get_legend().texts}
    assert {"obstacle", "gate", "wall", "sectors", "sensor", "weak spot", "post"} <= keys


def test_a_long_range_does_not_shrink_the_site():
    plan = pg.plan(pg.Circle(100), **THREAT | {"detection_range": 5_000})
    assert np.ptp(plan.plot().axes[0].get_ylim()) < 2 * 200


def test_the_report_has_every_post_and_keeps_text_as_text(audited):
    page = Page(audited)
    assert HOSTILE in page.text
    assert not {"script", "b"} & set(page.tags)
    assert "iframe" in page.tags
    assert f"{audited.team} defenders at {len(audited.sectors)} posts are enough" in page.text
    assert len(page.tables["weak-spots"]) == 1 + len(audited.weak_spots)
    rows = page.tables["posts"][1:]
    for sector, (_, lat, lon, crew, orders, _) in zip(audited.sectors, rows, strict=True):
        point = audited.site.from_lonlat([[float(lon), float(lat)]])[0]
        assert point == pytest.approx(audited.perimeter.point(sector.post), abs=0.1)
        assert crew == "2"
        # One who faces out has the counter-clockwise end to the left.
        left, right = map(float, re.findall(r"([\d.]+) m", orders))
        lap = audited.site.length
        assert left == pytest.approx((sector.end - sector.post) % lap, abs=0.5)
        assert right == pytest.approx((sector.post - sector.start) % lap, abs=0.5)
    assert 0 < sum("gate" in row[4] for row in rows) <= 3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "first seen together"),
        ({"breaches": 2}, "No defenders are needed"),
        ({"breaches": 1, "sectors": True}, "at least 1 of 2 intruders"),
        ({"defenders": 0, "sectors": True}, "0 defenders are not proved to be enough"),
        ({"detection_range": 0.2}, "a CSV export has them all"),
        ({"intruder_speed": 4, "posts": [0, 5]}, "No team is proved to be enough"),
        ({"intruder_speed": 6, "reach": 5}, "run along the fence"),
        ({"detection_range": 500, "posts": [0, 5]}, "is proved to be enough where it stands"),
    ],
)
def test_the_report_says_what_kind_of_answer_it_has(changes, words):
    plan = pg.plan(pg.Polygon([(0, 0), (200, 0), (200, 100), (0, 100)]), **THREAT | changes)
    assert words in Page(plan).text
    plan.plot().draw_without_rendering()


def test_a_game_on_an_outline_keeps_its_site_but_is_saved_for_older_releases(tmp_path):
    spelt = {"perimeter": {"file": str(DEPOT)}, "defenders": [0], "intruders": [[400, 0]]}
    (tmp_path / "game.json").write_text(json.dumps(spelt))
    scenario = pg.load(tmp_path / "game.json")
    game = pg.simulate(scenario)
    assert "<h1>Depot</h1>" in replay_html(game)
    assert tape(game)["site"]["unit"] == "m" and tape(game)["site"]["lines"]
    pg.save(scenario, tmp_path / "saved.json")
    saved = json.loads((tmp_path / "saved.json").read_text())
    assert saved["version"] == 1 and "site" not in saved
