import csv
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

import perigame as pg
from perigame.cli import app
from perigame.experiments import condition, distance, item, run, search, structures

# At distance 0.1, from 4,000 samples of an independent, literal implementation: the mean and
# standard deviation of Q_LG and of Q_MM - Q_LG, and the share of games in the paper's condition.
LITERAL_SAMPLES = 4000
LITERAL = {
    "even": {"q_lg": (19.01, 1.69), "gap": (8.04, 2.20), "condition": 0.95},
    "random": {"q_lg": (23.96, 2.44), "gap": (4.53, 1.85), "condition": 0.84},
}
ROUNDING = 0.005  # Of those figures.


@pytest.mark.parametrize("placement", LITERAL)
def test_soak_the_statistics_match_a_literal_implementation(placement, sized):
    """Within three standard errors of the difference between the two samples."""

    def error(sd, samples):
        return 3 * sd * math.sqrt(1 / samples + 1 / LITERAL_SAMPLES) + ROUNDING

    row = distance.statistics(placement, 0.1, samples := sized(4000, 100_000))
    for name in ("q_lg", "gap"):
        mean, sd = LITERAL[placement][name]
        assert row[f"{name}_mean"] == pytest.approx(mean, abs=error(sd, samples))
        assert row[f"{name}_sd"] == pytest.approx(sd, abs=error(sd / math.sqrt(2), samples))
    assert row["exact_share"] >= 1 - ROUNDING
    assert row["gap_min"] >= 0

    row = condition.coverage(placement, 0.1, samples := sized(1000, 20_000))
    share = LITERAL[placement]["condition"]
    spread = math.sqrt(share * (1 - share))
    assert row["condition_share"] == pytest.approx(share, abs=error(spread, samples))


def test_the_games_played_are_the_first_of_those_solved():
    few, many = (item.starts(6, count, 5, "random", 0.1) for count in (3, 50))
    assert all(np.array_equal(a, b[:3]) for a, b in zip(few, many, strict=True))


def test_six_against_five_has_the_papers_features():
    scenario = structures.six_against_five()
    assert scenario == pg.load(Path(__file__).parents[2] / "examples/six_against_five.json")
    bounds, game = pg.compare(scenario), pg.simulate(scenario, "lgr")
    assert (bounds.q_lg, bounds.q_mm, bounds.paper_guarantee, game.score) == (0, 1, True, 0)
    assert structures.pincers(game, 0) == [(0, 2), (0, 3), (1, 2)]
    assert pg.paper.assign_1v1(scenario).implicit == {(0, 3): 0}


def test_soak_the_search_finds_what_is_shipped(sized):
    found = search.search(**sized({"rounds": 3}, {}))
    assert (pg.solve(found).q_lg, pg.solve(found).q_mm) == (0, 1)
    assert (found == structures.six_against_five()) == sized(False, True)


@pytest.mark.parametrize(("name", "pairs", "implicit"), [("Implicit", 1, 1), ("Sequential", 2, 0)])
def test_each_structure_resolves_before_anyone_arrives(name, pairs, implicit):
    scenario = structures.STRUCTURES[name]
    game = pg.simulate(scenario, "lgr", structures.ATTACK)
    first, *_, last = structures.transitions(game)
    assert (len(structures.pincers(game, first)), structures.pincers(game, last)) == (pairs, [])
    assert len(pg.paper.assign_1v1(scenario).implicit) == implicit
    assert game.times[last] < game.events[0].time
    assert (game.score, pg.compare(scenario).q_mis) == (0, 1)


def test_a_quick_run_writes_everything_and_replaces_nothing(tmp_path):
    command = ["reproduce", "--out", str(tmp_path), "--quick", "--json"]
    result = CliRunner().invoke(app, command)
    assert result.exit_code == 0, result.output
    printed, report = json.loads(result.stdout), (tmp_path / "report.md").read_text("utf-8")
    assert sorted(file.name for file in tmp_path.iterdir()) == sorted(printed["files"])
    assert {*re.findall(r"\]\((.+?)\)", report), "report.md"} == set(printed["files"])
    assert {finding["item"] for finding in printed["findings"]} == set(range(1, 8))
    assert all(finding["ours"] in report for finding in printed["findings"])
    assert "too small to cite" in report
    verdicts = [*["matches"] * 3, *["matches so far"] * 2, "matches", "not in the paper"]
    assert [one["verdict"] for one in printed["items"]] == verdicts
    for one in printed["items"]:
        assert f"{one['title']} | **{one['verdict']}** | {one['summary']} |" in report
    for finding in printed["findings"]:
        assert bool(finding["check"]) == (finding["verdict"] != "not in the paper")

    tables = {}
    for name, *_ in run.EXPERIMENTS:
        with Image.open(tmp_path / f"{name}.png") as picture:
            assert np.asarray(picture.convert("L")).std() > 10
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        text = (tmp_path / f"{name}.csv").read_text()
        assert "np." not in text
        tables[name[0]] = list(csv.DictReader(text.splitlines()))
    assert {row["out_of_order"] for row in tables["5"]} == {"0"}
    assert {row["shield_above_lower"] for row in tables["6"]} == {"0"}
    assert any(float(row["mm_excess"]) > 0 for row in tables["6"])
    beyond = [row for row in tables["7"] if float(row["beyond_upper_share"]) > 0]
    assert beyond
    assert all(float(row["delay"]) > 0 for row in beyond)

    again = CliRunner().invoke(app, command)
    assert again.exit_code == 2
    assert "--force" in again.output
