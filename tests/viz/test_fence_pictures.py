import base64
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

import perigame as pg
from perigame import viz
from perigame.geometry.intruders import GONE
from perigame.play.engine import Engine
from perigame.play.recorder import Recorder
from perigame.play.simulate import attack_maker, defense_maker
from perigame.viz import activity
from perigame.viz.animation import frames
from perigame.viz.features import along, bridge_shares, features
from perigame.viz.scene import ground, guard_intervals
from perigame.viz.scene_tape import tape
from tests.viz.test_figures import EXAMPLES, labelled, marked

L_SHAPE = [[0, 0], [30, 0], [40, 0], [80, 0], [80, 30], [50, 30], [50, 60], [0, 60]]
SHED = [[20, -22], [48, -22], [48, -12], [20, -12]]
FENCE = pg.Fence(L_SHAPE, [SHED], [6, 1, 6, 6, 6, 6, math.inf, 10])
PLACES = [[36, -30], [28, -28], [82, 58], [-22, 30]]
DEPOT = pg.Scenario(FENCE, [10, 95, 160, 245], PLACES, 2.0, 1.4, start_times=[0, 0, 0, 15])
INLET = pg.Fence([[0, 0], [8, 0], [8, 5], [5, 5], [4, 1], [3, 5], [0, 5]])


def legend(ax):
    return {text.get_text() for text in ax.get_legend().get_texts()}


def drawn(plot, *arguments, **options):
    return plot(*arguments, Figure().subplots(), **options)


def unpack(text):
    return np.frombuffer(base64.b64decode(text), "<f4")


def test_edges_are_sorted_by_how_they_differ_from_the_usual():
    found = features(FENCE)
    assert found.usual == 6
    assert [line.tolist() for line in found.gates] == [[[30, 0], [40, 0]]]
    assert [line.tolist() for line in found.walls] == [[[50, 60], [0, 60]]]
    assert [line.tolist() for line in found.slow] == [[[0, 60], [0, 0]]]
    walled = features(pg.Fence(L_SHAPE, breach_time=[3, 3] + [math.inf] * 6))
    assert [line.tolist() for line in walled.gates] == [L_SHAPE[:3]]


def test_the_legend_has_only_what_is_there():
    bare = pg.Scenario(pg.Fence(L_SHAPE), [0], [[-5, 5]])
    assert legend(drawn(viz.plot_scenario, bare)) == {"defender", "intruder"}
    ax = drawn(viz.plot_scenario, DEPOT)
    more = {"obstacle", "gate", "wall", "slow to breach", "yet to start"}
    assert legend(ax) == {"defender", "intruder"} | more
    assert marked(ax, "yet to start").tolist() == PLACES[3:]


def test_a_bridge_shows_its_area_and_is_no_gate():
    bridged = pg.Fence(INLET.vertices, breach_time=0.1).bridged(0.8)
    assert bridge_shares(bridged) == pytest.approx([4 / 36])
    ax = drawn(viz.plot_scenario, pg.Scenario(bridged, [], []))
    assert legend(ax) == {"bridge (+11% area)"}
    assert [text.get_text() for text in ax.texts] == ["+11%"]
    ax = drawn(viz.plot_game, pg.simulate(pg.Scenario(bridged, [], [])))
    assert "bridge (+11% area)" in legend(ax) and not ax.texts


def test_a_local_games_ways_go_round_obstacles_and_beat_its_defenders():
    solution = pg.solve(DEPOT)
    (game,) = solution.local_games
    (ways,) = labelled(drawn(viz.plot_solution, solution), "shortest way")
    for k, way in zip(game.intruders, ways.get_segments(), strict=True):
        line, s = shapely.LineString(way), FENCE.project(way[-1])
        assert way[0].tolist() == PLACES[k]
        assert not line.intersects(shapely.Polygon(SHED).buffer(-1e-6))
        right, left = DEPOT.defenders[[game.right, game.left]]
        run = min((s - right) % FENCE.length, (left - s) % FENCE.length)
        assert line.length / 1.4 + 1 < run / 2.0  # They end at the gate, which takes 1.


def test_the_worst_shortcut_is_drawn_and_no_allowance():
    scenario = pg.Scenario(INLET, [0, 10], [[4, 8]], 1, 0.8)
    solution, game = pg.solve(scenario), pg.simulate(scenario)
    for ax in (drawn(viz.plot_solution, solution), drawn(viz.plot_game, game)):
        assert np.array_equal(labelled(ax, "worst shortcut")[0].get_xydata(), solution.shortcut.way)
        assert "allowance" not in legend(ax)
    data = tape(game)
    assert data["guards"] is data["regions"] is None
    assert data["shortcut"]["fastest_intruder"] == INLET.fastest_intruder()


@pytest.mark.parametrize("options", [{"barriers": True}, {"regions": [(0, 1)]}])
def test_the_papers_regions_are_refused_outside_its_game(options):
    late = pg.Scenario(pg.Circle(), [0, 2], [[2, 0]], start_times=1)
    for scenario in (DEPOT, late):
        with pytest.raises(pg.InputError, match="only for the paper's game"):
            drawn(viz.plot_scenario, scenario, **options)
    assert tape(pg.simulate(late))["regions"] is None


def test_a_record_gives_back_the_waiting_work_and_guards_that_the_rules_had():
    engine = Engine(DEPOT, defense_maker("shield"), attack_maker("feint"), 0.02)
    recorder, teams = Recorder(engine), [engine.world.intruders.copy()]
    while not engine.over:
        engine.step(0.02)
        recorder.note()
        teams.append(engine.world.intruders.copy())
    game = recorder.game("shield", "feint", 1, 0)
    assert any(stint.end - stint.start < 0.999 * stint.needs for stint in activity.stints(game))

    guards, compared = unpack(tape(game)["guards"]).reshape(len(teams), 4, 2), 0
    for time, team, taped in zip(game.times, teams, guards, strict=True):
        waiting, progress = activity.of_state(engine.world.shape, team)
        derived, at_work = activity.at_time(game, time), ~np.isnan(progress)
        assert derived.waiting.tolist() == waiting.tolist() or time == pytest.approx(15)
        assert derived.progress[at_work] == pytest.approx(progress[at_work], abs=1e-9)
        assert not (derived.progress[~at_work & (team["status"] != GONE)] > 1e-9).any()
        halves = guard_intervals(DEPOT, team)[:, 1]
        assert taped[:, 1] == pytest.approx(np.nan_to_num(halves), abs=1e-5)
        compared += at_work.sum()
    assert compared > 10


def test_a_snapshot_and_an_animation_show_work():
    game = pg.simulate(DEPOT)
    stint = activity.stints(game)[0]
    assert "breach under way" in legend(drawn(viz.plot_snapshot, game, stint.start + 0.5))
    assert "breach under way" not in legend(drawn(viz.plot_snapshot, game, 1.0))
    first, last = frames(game, 2, 40)
    assert first.tobytes() != last.tobytes()


def test_a_fence_of_many_vertices_keeps_its_true_outline():
    turns = np.linspace(0, 2 * np.pi, 5_000, endpoint=False)
    radii = 1 + 0.01 * (turns < 2) * (np.arange(5_000) % 2)
    fence = pg.Fence(radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)]))
    data, arcs = ground(fence), np.linspace(0, fence.length, 97)
    ring = unpack(data["outline"]).reshape(-1, 2) * data["unit"] + data["origin"]
    seen = [np.interp(arcs / fence.length, unpack(data["shares"]), axis) for axis in ring.T]
    assert np.allclose(np.transpose(seen), fence.point(arcs), atol=1e-5)
    assert shapely.LineString(along(fence, -3, 5)).length == pytest.approx(8)


def test_a_site_shows_its_fence_beside_its_hull():
    site = pg.load_site(EXAMPLES / "solar_farm.geojson")
    ax = drawn(viz.plot_site, site)
    assert np.array_equal(ax.patches[0].get_xy()[:-1], site.fence.vertices)
    hull = labelled(ax, "convex hull")[0].get_segments()[0]
    assert np.array_equal(hull[:-1], site.perimeter.outline())


def test_a_game_with_nobody_draws():
    for teams in ({"defenders": []}, {"intruders": [], "start_times": 0.0}):
        game = pg.simulate(replace(DEPOT, **teams))
        assert "obstacle" in legend(drawn(viz.plot_game, game))
        assert tape(game)["ground"]["fence"]["lines"]["obstacles"]
