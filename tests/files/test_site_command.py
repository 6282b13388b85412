"""What ``perigame site`` says of a fence."""

import json

import numpy as np
import pytest
import shapely
from typer.testing import CliRunner

from perigame.cli import app
from tests.files.outlines.test_fences import ELL, MARKS, write_geojson, write_kml


def site(*arguments):
    return CliRunner().invoke(app, ["site", *map(str, arguments)])


def test_it_measures_the_fence_and_what_is_on_it(tmp_path):
    arguments = (
        write_geojson(tmp_path, [(None, ELL, 30)]),
        "--obstacles",
        write_kml(tmp_path, MARKS),
    )
    assert (
        "is 800 m long, with 9 vertices and 1 obstacle. "
        "Breach times: 5 along 10 m; 30 along 640 m; a wall along 150 m."
    ) in site(*arguments).stdout
    report = json.loads(site(*arguments, "--json").stdout)
    assert (report["length"], report["fence_length"]) == pytest.approx((741.421, 800))


def test_too_many_vertices_are_only_a_note_until_the_fence_is_asked_for(tmp_path):
    (path := tmp_path / "f.wkt").write_text(shapely.Point(0, 0).buffer(100, quad_segs=3000).wkt)
    plain = site(path, "--json")
    assert plain.exit_code == 0 and "give --simplify" in plain.output
    assert '"fence_length": 628.318' in plain.output
    simple = json.loads(site(path, "--simplify", 1, "--json").stdout)
    assert 0.99 < simple["fence_length"] / (200 * np.pi) < 0.9999
    assert site(path, "--simplify", 1e-9).exit_code == 2
    assert "--simplify: must be zero or more" in site(path, "--simplify", -1).output
