"""Teams on a real site: their spellings, and the warnings when one seems misread."""

import json
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import perigame as pg
from tests.files.outlines.test_formats import polygon
from tests.files.outlines.test_more_formats import INPUTS, projected, workbook

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def load(tmp_path):
    """``load(team)`` has those intruders: a list, or the contents of a file."""
    (tmp_path / "utm.json").write_text(json.dumps(polygon(projected(32632), crs="EPSG:32632")))

    def load(team, site=INPUTS / "site.csv", name="a.csv"):
        if not isinstance(team, list):
            (tmp_path / name).write_bytes(team.encode() if isinstance(team, str) else team)
            team = {"file": name}
        game = {"perimeter": {"file": str(site)}, "defenders": [550], "intruders": team}
        (path := tmp_path / "game.json").write_text(json.dumps(game))
        return pg.load(path)

    return load


def test_the_samples():
    solution = pg.solve(pg.load(INPUTS / "team_deg_min.json"))
    assert (solution.lower, solution.upper) == (1, 1)
    with pytest.warns(
        UserWarning, match="read as 5,257 km from the site; it may be in another CRS"
    ):
        pg.load(INPUTS / "team_utm.json")
    assert pg.load(INPUTS / "null_name.yaml").name == ""


@pytest.mark.parametrize(
    "team",
    [
        "lat,lon\n47°18'03.24\"N,8°06'14.4\"E\n",
        "lat;min;sec;N/S;lon;min;sec;E/W\n47;18;3,24;N;8;6;14,4;E\n",
        "N47 18.054,E8 06.24\n",
        "47 18.054 N 8 6.24 E\n",
        workbook(Notes=[["none"]], Team=[["lon", "lat"], [8.104, 47.3009]]),
    ],
    ids=range(5),
)
def test_a_team_is_spelt_as_an_outline_is(load, team):
    assert_allclose(load(team).intruders, load([{"lat": 47.3009, "lon": 8.104}]).intruders)


@pytest.mark.parametrize(
    ("team", "site", "cause"),
    [
        ("lon,lat\n47.3,8.1\n", INPUTS / "site.csv", "latitude and longitude seem to be swapped"),
        ([[0, 900], {"lat": 47.3, "lon": -8.1}], INPUTS / "site.csv", "player 1 .* a sign"),
        ([[5238992, 432265]], "utm.json", "x and y seem to be swapped"),
        ("x,y\n8.104,47.3\n", "utm.json", "seem to be degrees"),
        ("x,y\n2650000,1239000\n", "utm.json", "another CRS: .* in EPSG:32632"),
    ],
)
def test_a_player_that_is_implausibly_far_gets_a_likely_cause(load, team, site, cause):
    with pytest.warns(UserWarning, match=f"game.json: intruders.*{cause}"):
        load(team, site)


def test_one_that_is_merely_far_gets_no_warning(load):
    with warnings.catch_warnings(action="error"):
        assert load([[40_000, 0]]).intruders.tolist() == [[40_000, 0]]


@pytest.mark.parametrize("team", ["lat,lon\n", "x;y\n;\n", workbook(A=[["x", "y"]])], ids=range(3))
def test_a_team_with_no_rows_gets_a_warning(load, team):
    with pytest.warns(UserWarning, match="a.csv: has no rows"):
        assert not np.size(load(team).intruders)


@pytest.mark.parametrize(
    "text",
    [
        "name: ~\nperimeter:\n\u00a0\u00a0circle:\u00a0{radius: 1}\n"
        "defenders: [0,\u00a01]\nintruders: []",
        '{"name":\u00a0null, "perimeter": {"circle": {"radius": 1}}, '
        '"defenders": [0, 1], "intruders": []}',
    ],
)
def test_an_empty_name_and_no_break_spaces(tmp_path, text):
    (tmp_path / "game.txt").write_text(text, encoding="utf-8")
    assert pg.load(tmp_path / "game.txt") == pg.Scenario(pg.Circle(), [0, 1], [])
