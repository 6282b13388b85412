import base64
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame import paper
from perigame.play.record import ASSIGNMENT, Event, idle_assignments
from perigame.viz.replay import replay_html
from perigame.viz.scene import MAX_OUTLINE, ground
from perigame.viz.scene_regions import gap_regions, tracer
from perigame.viz.scene_tape import MAX_ROWS, tape

# Far from the origin, as on a national grid, where plain 32-bit floats would be half a metre out.
FAR = np.array([500_000, 5_400_000])
SCENARIO = pg.Scenario(
    pg.Circle(10, FAR), [-16, -1, 30], FAR + np.array([[16.5, 3], [-3, 18], [0, -14]]), 1, 0.9
)


def unpack(text):
    return np.frombuffer(base64.b64decode(text), "<f4").astype(float)


def points(text, frame):
    return unpack(text).reshape(-1, 2) * frame["unit"] + frame["origin"]


def test_a_tape_holds_the_game():
    game = pg.simulate(SCENARIO)
    data, live = tape(game), ~np.isnan(game.defenders)
    assert not data["sampled"]
    places = points(data["intruders"], data["ground"]).reshape(game.intruders.shape)
    assert np.nanmax(np.abs(places - game.intruders)) < 1e-5
    for event in game.events:
        assert np.abs(places[-1, event.intruder] - event.point).max() < 1e-5

    posts = unpack(data["defenders"]).reshape(live.shape) * 10
    assert np.allclose(np.exp(0.1j * posts[live]), np.exp(0.1j * game.defenders[live]), atol=1e-5)
    assert np.nanmax(np.abs(np.diff(game.defenders, axis=0))) > 60  # One passes arc length 0,
    assert np.abs(np.diff(posts, axis=0)).max() < 1.01 * game.dt  # and must not leap round.

    rebuilt = np.tile(idle_assignments(3), (len(game.times), 1))
    for row, defender, *fields in data["changes"]:
        rebuilt[row:, defender] = np.array(tuple(fields), ASSIGNMENT)
    assert (rebuilt == game.assignments).all()


def test_a_long_game_keeps_few_rows_and_every_event():
    game = pg.simulate(SCENARIO, dt=0.003)
    data = tape(game)
    assert len(data["times"]) <= MAX_ROWS < len(game.times)
    assert data["sampled"]
    assert {0, *(event.time for event in game.events)} <= set(data["times"])
    assert len(replay_html(game)) < 600_000


@pytest.mark.parametrize(("size", "rows"), [(20_000, 30), (1_000, 300), (12, 5_000)])
def test_a_page_stays_under_six_megabytes(size, rows):
    rng = np.random.default_rng(0)
    bearings, times = rng.uniform(0, 6.28, size), np.linspace(0, 1, rows)
    ring = np.column_stack([np.cos(bearings), np.sin(bearings)])
    assignments = np.zeros((rows, size), ASSIGNMENT)
    assignments["intruder"] = rng.integers(size, size=(rows, size))
    game = replace(
        pg.simulate(SCENARIO),
        scenario=pg.Scenario(pg.Circle(), bearings, 2 * ring),
        times=times,
        defenders=np.tile(bearings, (rows, 1)),
        intruders=(2 - times)[:, None, None] * ring,
        assignments=assignments,
        events=tuple(Event(1 - rng.random() / 99, k, k, s, (0, 0)) for k, s in enumerate(bearings)),
    )
    assert len(replay_html(game)) < 6_000_000


def test_a_long_outline_is_simplified_but_keeps_its_arc_lengths():
    turns = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    perimeter = pg.Polygon(np.column_stack([3 * np.cos(turns), np.sin(turns)]))
    frame = ground(perimeter)
    outline = points(frame["outline"], frame)
    assert len(outline) <= MAX_OUTLINE
    assert np.abs(outline - perimeter.point(unpack(frame["shares"]) * frame["length"])).max() < 1e-4


def test_regions_lie_between_the_neighbours_that_are_left():
    circle = pg.Circle()
    posts = np.array([2.0, np.nan, -0.5, 2.0])
    gaps = gap_regions(tracer(circle, 0.8, 16), posts, circle.length)
    assert [gap["pair"] for gap in gaps] == [[3, 2], [2, 0]]
    for key, region in (("open", "R_C"), ("paired", "R_pair")):
        curve = paper.barrier(region, circle, -0.5, 2.0, nu=0.8, samples=16)
        assert np.allclose(points(gaps[1][key], ground(circle)), curve, atol=1e-5)


def test_only_a_game_has_a_replay():
    with pytest.raises(pg.InputError, match=r"expected the result of pg\.simulate"):
        replay_html(SCENARIO)


def test_a_replay_needs_neither_matplotlib_nor_fastapi():
    code = "import sys, perigame.viz.replay; print({'matplotlib', 'fastapi'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
