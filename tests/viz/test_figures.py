import base64
import dataclasses
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import perigame as pg
from perigame import viz
from perigame.studies.sampling import intruders_at
from perigame.viz import palette
from perigame.viz.moments import moment
from perigame.viz.pages import page, save_figure, save_plot

EXAMPLES = Path(__file__).parents[2] / "examples"
SIX = pg.load(EXAMPLES / "six_against_five.json")
GARDEN = pg.load(EXAMPLES / "polygon.yaml")


@pytest.fixture
def ax():
    return Figure().subplots()


def crowd(seed, defenders, intruders, distance=0.3, perimeter=None):
    rng, perimeter = np.random.default_rng(seed), perimeter or pg.Circle()
    lap = perimeter.length
    points = intruders_at(perimeter, rng.random(intruders) * lap, distance * lap / 6)
    speeds = rng.uniform(0.5, 1, intruders)
    return pg.Scenario(perimeter, rng.uniform(-lap, lap, defenders), points, 1.0, speeds)


def labelled(ax, label):
    return [artist for artist in ax.get_children() if artist.get_label() == label]


def marked(ax, kind):
    """The marks of a kind are drawn just before their entry in the legend."""
    (entry,) = labelled(ax, kind)
    return ax.collections[list(ax.collections).index(entry) - 1].get_offsets()


def numbers(ax, box):
    boxed = [(text, text.get_bbox_patch()) for text in ax.texts if text.get_bbox_patch()]
    return [int(t.get_text()) for t, patch in boxed if type(patch.get_boxstyle()).__name__ == box]


def test_a_scenario_shows_its_players_by_index(ax):
    assert viz.plot_scenario(GARDEN, ax) is ax
    assert np.allclose(marked(ax, "defender"), GARDEN.perimeter.point(GARDEN.defenders))
    names = {text.get_text(): text.xy for text in ax.texts}
    assert np.allclose([names[f"A{k}"] for k in range(3)], GARDEN.intruders)
    assert all(ax.viewLim.contains(*point) for point in GARDEN.intruders)


def test_the_shading_is_the_papers_regions(ax):
    viz.plot_scenario(GARDEN, ax, barriers=[1], regions=[(3, 0)])
    points = np.random.default_rng(0).uniform(*ax.viewLim.get_points(), (4000, 2))
    points = points[GARDEN.perimeter.distance(points) > 0]
    for label, region, players in (
        ("the defender wins alone", "R_D", [1]),
        ("local game region", "R_C", [3, 0]),
        ("paired defence", "R_pair", [3, 0]),
    ):
        truth = pg.paper.in_region(region, GARDEN.perimeter, points, *GARDEN.defenders[players])
        drawn = labelled(ax, label)[0].get_path().contains_points(points)
        assert truth.sum() > 10
        assert (truth != drawn).sum() <= 2  # The curves are polylines.


@pytest.mark.parametrize("seed", range(8))
def test_a_solution_shows_both_certificates(seed, ax):
    scenario = crowd(seed, 1 + 2 * seed, 9, perimeter=GARDEN.perimeter if seed % 2 else None)
    solution = pg.solve(scenario)
    assert viz.plot_solution(solution, ax) is ax
    assert solution.q_lg > 0
    assert sum(numbers(ax, "Circle")) == solution.q_lg
    assert sum(numbers(ax, "Square")) == solution.upper
    for game, patch in zip(solution.local_games, labelled(ax, "local game region"), strict=True):
        assert patch.get_path().contains_points(scenario.intruders[list(game.intruders)]).all()


def test_an_allowance_lies_in_its_gap(ax):
    viz.plot_solution(pg.solve(pg.Scenario(pg.Circle(), [1, 3, -1], [[1.1, 0]])), ax)
    (band,) = labelled(ax, "allowance")[0].get_segments()
    assert np.arctan2(*band.T[::-1])[[0, -1]] == pytest.approx([-1, 1], abs=0.03)


def test_a_game_shows_its_tracks_and_events(ax):
    game = pg.simulate(crowd(0, 6, 6))
    assert viz.plot_game(game, ax) is ax
    assert (len(marked(ax, "capture")), len(marked(ax, "breach"))) == (game.captured, game.score)
    ends = [path[-1] for path in ax.collections[0].get_segments()]
    assert np.allclose(ends, [event.point for event in sorted(game.events, key=lambda e: e[1])])


def test_a_snapshot_shows_every_assignment(ax):
    assert viz.plot_snapshot(pg.simulate(SIX, "lgr"), 0, ax) is ax
    links = {role: labelled(ax, role)[0].get_segments() for role in ("1v1", "pincer", "implicit")}
    assert [len(found) for found in links.values()] == [1, 6, 2]
    assert np.allclose(links["implicit"][0][1], SIX.intruders[0])


def test_a_moment_between_rows_goes_the_short_way_round():
    scenario = pg.Scenario(pg.Circle(), [0.1], [[3, 0]])
    now = moment(pg.simulate(scenario, lambda state: [-1.0], "nearest", dt=0.4), 0.3)
    assert np.allclose([*now.defenders, *now.intruders[0]], [-0.2, 2.7, 0])


@pytest.mark.parametrize("teams", [(0, 0), (0, 2), (2, 0), (1, 1)])
def test_empty_and_tiny_teams_draw(teams, ax):
    game = pg.simulate(crowd(0, *teams))
    viz.plot_scenario(game.scenario, ax, barriers=True)
    viz.plot_solution(pg.solve(game.scenario), ax)
    viz.plot_game(game, ax)
    viz.plot_snapshot(game, game.times[-1], ax, barriers=True, regions=[(0, 0)] * min(teams[0], 1))
    ax.figure.savefig(io.BytesIO(), dpi=30)
    assert f"{game.score} through" in ax.get_title()


def test_ten_thousand_a_side_draw_into_a_small_file(tmp_path):
    solution = pg.solve(crowd(0, 10_000, 10_000, distance=3e-4))
    save_plot(solution, tmp_path / "big.svg")
    assert len(solution.local_games) > 1000
    assert (tmp_path / "big.svg").stat().st_size < 1e6


def test_a_site_shows_its_outline(tmp_path):
    site = pg.load_site(EXAMPLES / "solar_farm.geojson")
    (ax,) = page(site).axes
    assert np.array_equal(labelled(ax, "outline")[0].get_segments()[0], site.outline[0])
    assert f"{site.length:.0f} m" in ax.get_title()


def test_names_stay_text(tmp_path):
    figure = page(dataclasses.replace(SIX, name="$\\nope{$ <b>&\x1b" + "x" * 9999))
    save_figure(figure, tmp_path / "name.svg")
    assert figure.axes[0].get_title().startswith("$\\nope{$ <b>& x")
    assert len(figure.axes[0].get_title()) < 80


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda ax: viz.plot_scenario(pg.solve(SIX), ax), "scenario: expected"),
        (lambda ax: viz.plot_solution(SIX, ax), "solution: expected"),
        (lambda ax: viz.plot_game(SIX, ax), "game: expected"),
        (lambda ax: viz.plot_site(SIX, ax), "site: expected"),
        (lambda ax: viz.plot_scenario(SIX, ax.figure), "ax: expected"),
        (lambda ax: viz.plot_scenario(SIX, ax, barriers=2), "barriers: expected a list"),
        (lambda ax: viz.plot_scenario(SIX, ax, barriers=[6]), r"barriers\[0\]"),
        (lambda ax: viz.plot_scenario(SIX, ax, regions=(0, 1)), "expected a pair"),
        (lambda ax: viz.plot_scenario(crowd(0, 501, 1), ax, barriers=True), "too many"),
        (lambda ax: viz.plot_snapshot(pg.simulate(SIX), 99, ax), "time: the game runs"),
        (lambda ax: save_figure(ax.figure, "picture.bmp"), "a picture is saved as"),
    ],
)
def test_bad_input_is_named(draw, message, ax):
    with pytest.raises(pg.InputError, match=message):
        draw(ax)


def test_results_display_themselves_in_a_notebook():
    for result in (pg.solve(SIX), pg.simulate(SIX)):
        bundle = result._repr_mimebundle_()
        assert bundle["text/plain"] == repr(result)
        assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).width > 300


def test_matplotlib_comes_late_and_pyplot_only_without_an_ax(tmp_path):
    script = """
import sys, perigame as pg, perigame.viz.palette, perigame.saving
assert "matplotlib" not in sys.modules
from perigame.viz.pages import save_plot
scenario = pg.Scenario(pg.Circle(), [0.0], [[2, 0]])
save_plot(scenario, "plot.pdf")
assert "matplotlib.pyplot" not in sys.modules
import matplotlib.pyplot as plt
plt.switch_backend("agg")
assert pg.viz.plot_scenario(scenario) is plt.gca()
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")


def test_no_meaning_rests_on_colour_alone():
    for looks in (palette.SHAPES, palette.DASHES):
        assert len(set(looks.values())) == len(looks)


def test_a_game_of_ten_thousand_a_side_draws(ax):
    scenario = dataclasses.replace(crowd(0, 10_000, 10_000), intruder_speed=1.0)
    game = pg.simulate(scenario, lambda state: np.ones(10_000), "nearest", 0.02, time_limit=0.2)
    viz.plot_snapshot(game, 0.1, ax)
    assert len(marked(ax, "intruder")) == 10_000
    viz.plot_game(game, ax).figure.savefig(picture := io.BytesIO(), format="pdf")
    assert picture.tell() < 1e6
