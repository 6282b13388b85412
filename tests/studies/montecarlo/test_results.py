"""What the rows, the summary and the plot say."""

import csv
import json
import shutil
import tracemalloc
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pyarrow.parquet as pq
import pytest
from scipy import stats

import perigame as pg
from perigame.studies.montecarlo import layout
from perigame.studies.montecarlo.summary import Tally

ROOT = Path(__file__).parents[3]
SMALL = {"samples": 30, "defenders": 5, "intruders": 4, "distance": 0.2}


def run(folder, **changes):
    return pg.run_study(SMALL | changes, folder, workers=1)


def test_rows_replay_from_their_scenarios(reference):
    rows = reference.table().to_pylist()
    assert [row["row"] for row in rows] == list(range(8 * 18))
    for row in rows[::5]:
        scenario = reference.scenario(row["row"])
        assert (len(scenario.defenders), len(scenario.intruders)) == (
            row["defenders"],
            row["intruders"],
        )
        assert np.allclose(scenario.perimeter.distance(scenario.intruders), row["distance"])
        solution = pg.solve(scenario)
        for key in ("lower", "upper", "q_lg", "q_mm", "exact"):
            assert getattr(solution, key) == row[key]
        game = pg.simulate(scenario, row["defense"], row["attack"], row["dt"], row["game_seed"])
        assert (game.score, game.captured) == (row["score"], row["captured"])
    assert all(row["score"] <= row["upper"] for row in rows if row["defense"] == "shield")


def test_policies_meet_the_same_starts_and_samples_differ(reference):
    assert all(reference.scenario(n) == reference.scenario(18 + n) for n in range(18))
    assert len({reference.scenario(36 + n).defenders[0] for n in range(18)}) == 18


def test_a_larger_spec_keeps_the_rows_and_a_seed_changes_them(tmp_path):
    small = run(tmp_path / "a", defender_placement="clump")
    large = run(tmp_path / "b", defender_placement="clump", samples=40, defenders=[9, 5])
    assert all(small.scenario(n) == large.scenario(40 + n) for n in (0, 29))
    assert small.scenario(0) != run(tmp_path / "c", defender_placement="clump", seed=1).scenario(0)


def test_parts_are_plain_parquet_with_the_spec_version_and_seed(reference):
    assert pq.read_table(reference.folder / "parts").num_rows == 8 * 18
    for path in (reference.folder / "parts").iterdir():
        metadata = pq.read_metadata(path).metadata
        assert (metadata[b"perigame.version"], metadata[b"perigame.seed"]) == (b"1", b"7")
        assert json.loads(metadata[b"perigame.manifest"])["spec"] == reference.spec


def test_rows_outlive_the_outline_file_and_the_folders_place(tmp_path):
    outline = shutil.copy(ROOT / "examples" / "solar_farm.geojson", tmp_path)
    perimeter = pg.load_site(outline).perimeter
    spec = tmp_path / "spec.json"
    spec.write_text(json.dumps(SMALL | {"perimeter": {"file": "solar_farm.geojson"}}))
    before = pg.run_study(spec, tmp_path / "out", workers=1).scenario(3)
    Path(outline).unlink()
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    next((moved / "parts").iterdir()).unlink()
    study = pg.run_study(moved / "manifest.json", moved, workers=1)
    assert study.scenario(3) == before and before.perimeter == perimeter
    assert study.table(["perimeter"])["perimeter"][0].as_py() == "solar_farm"


def test_a_study_of_format_1_opens():
    folder = ROOT / "tests" / "data" / "formats" / "study_v1"
    study = pg.load_study(folder)
    assert study.complete and study.table().num_rows == 6
    for row in study.table().to_pylist():
        assert pg.solve(study.scenario(row["row"])).upper == row["upper"]
    assert study.scenario(4) == pg.load(folder / "row_4.json")


def test_the_summary_matches_scipy(reference):
    table = reference.table()
    with (reference.folder / "summary.csv").open() as stream:
        written = list(csv.DictReader(stream))
    summary = reference.summary().to_pylist()
    assert len(summary) == 8 * 8
    for row, line in zip(summary, written, strict=True):
        assert line == {key: str(value) for key, value in row.items()}
        values = np.array(table[row["measure"]])[np.array(table["setting"]) == row["setting"]]
        if values.dtype == bool:
            expected = stats.binomtest(int(values.sum()), 18).proportion_ci()
        elif values.std():
            expected = stats.ttest_1samp(values, 0).confidence_interval()
        else:
            expected = values[:2]
        assert (row["ci_low"], row["ci_high"]) == pytest.approx(tuple(expected))
        assert (row["mean"], row["sd"]) == pytest.approx((values.mean(), values.std(ddof=1)))
        assert (row["samples"], row["min"], row["max"]) == (18, values.min(), values.max())


def test_a_share_between_the_extremes():
    tally = Tally()
    tally.add([True] * 3 + [False] * 14)
    found = tally.statistics(share=True)
    expected = stats.binomtest(3, 17).proportion_ci()
    assert (found["ci_low"], found["ci_high"]) == pytest.approx(tuple(expected))


def test_one_sample_has_no_interval(tmp_path):
    row = run(tmp_path, samples=1).summary().to_pylist()[0]
    assert row["ci_low"] is row["ci_high"] is row["sd"] is None


def test_the_plot_shows_the_means(reference):
    means = [row["mean"] for row in reference.summary().to_pylist() if row["measure"] == "score"]
    drawn = [[list(bar[0].get_ydata()) for bar in p.containers] for p in reference.plot().axes]
    assert drawn == [[means[0:4:2], means[1:4:2]], [means[4:8:2], means[5:8:2]]]


def test_names_stay_text(tmp_path):
    shapes = [{"name": name, "circle": {"radius": 1}} for name in ("=1+1", r"$\é{$", "_a")]
    study = run(tmp_path, name=r"$\frac$", perimeter=shapes, distance=[0.1, 0.2])
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig") as stream:
        assert {row["perimeter"] for row in csv.DictReader(stream)} == {"'=1+1", r"$\é{$", "_a"}
    assert len(study.plot().legends[0].texts) == 4


def test_memory_does_not_grow_with_the_samples(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "SOLVED_PER_PART", 9_000)

    def peak(samples):
        tracemalloc.start()
        try:
            run(tmp_path / str(samples), samples=samples)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    # The plot's memory is fixed, and large enough to hide a growth.
    figure = SimpleNamespace(savefig=lambda path, dpi: path.touch())
    monkeypatch.setattr("perigame.studies.montecarlo.plot.plot_summary", lambda *_: figure)
    run(tmp_path / "warm")
    assert peak(60_000) < 1.5 * peak(3_000)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda study: study.scenario(144), "beyond the study's last row, 143"),
        (lambda study: study.scenario(-1), "row: expected a whole number"),
        (lambda study: study.table(["uper"]), "did you mean 'upper'"),
        (lambda study: pg.load_study(study.folder / "parts"), "holds no study"),
    ],
)
def test_bad_questions(reference, ask, message):
    with pytest.raises(pg.InputError, match=message):
        ask(reference)
