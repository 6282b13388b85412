import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from perigame.cli import app


@pytest.fixture
def depot(tmp_path):
    """``depot(old, new)`` is the example, with that change."""
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path, dirs_exist_ok=True)

    def changed(old="", new=""):
        (path := tmp_path / "changed.yaml").write_text(
            (tmp_path / "depot.yaml").read_text().replace(old, new)
        )
        return path

    return changed


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_a_bridged_route_shows_each_bridge_and_its_area(depot, command):
    said, report = run(command, depot()), json.loads(run(command, depot(), "--json"))
    (bridge,) = report["bridges"]
    assert bridge["area"] == pytest.approx(70 * (30 + 40) / 2, rel=1e-3)
    assert report["shortcut"] is None
    assert "It crosses 1 inlet, which adds 4.7% to the area" in said
    assert "2 obstacles" in said
    assert "hull" not in said


def test_a_shortcut_is_placed_and_both_ways_out_are_named(depot):
    file = depot("route: bridged", "route: fence")
    said, report = run("solve", file), json.loads(run("solve", file, "--json"))
    assert report["upper"] == 5
    assert f"no faster than {report['shortcut']['fastest_intruder']:.5g}" in said
    assert "route: bridged" in said
    assert "perigame plan --sectors" in said
    assert "The fence has a shortcut" in run("simulate", file)
    assert json.loads(run("simulate", file, "--json"))["guarantee"] is None
