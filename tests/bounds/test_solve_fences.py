"""The solver on fences, against `verify`, which finds its own ways."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame.bounds import refine, search
from perigame.geometry.shape import LAP
from perigame.geometry.windows import profiles, row
from tests.bounds.fence_games import (
    CIRCLING,
    SQUARE,
    assert_tight,
    box,
    grid_game,
    out_of_guard,
    recorded_games,
    starts_on_a_pinch,
)


def test_soak_the_recorded_maps_verify_and_are_tight(sized):
    cases = list(recorded_games())
    assert len(cases) == 210
    for n, (scenario, expected) in enumerate(cases):
        solution = pg.solve(scenario)
        assert solution.upper == expected["upper"], n
        if n % sized(5, 1) == 0:
            assert_tight(solution, n)
        else:
            assert pg.verify(solution), n


def test_soak_grid_maps_verify_and_are_tight(sized):
    shortcuts = contested = 0
    for seed in range(sized(120, 5000)):
        scenario = grid_game(seed)
        solution = pg.solve(scenario)
        if solution.shortcut is not None:
            assert pg.verify(solution), seed
            shortcuts += solution.q_lg > 0
        elif starts_on_a_pinch(scenario):  # Its other side may give other bounds.
            assert pg.verify(solution), seed
        else:
            assert_tight(solution, seed)
            contested += 0 < solution.upper < len(scenario.intruders)
    assert contested > 40
    assert shortcuts > 3


def test_breach_points_may_be_many_laps_apart(monkeypatch):
    """Rings have their gaps on alternate sides, so each can be passed either way round."""
    rings = []
    for n in range(5):
        band = shapely.box(*np.multiply([-1, -1, 1, 1], 1.05 + n / 10)).exterior.buffer(0.02, 1)
        band = band.difference(shapely.box(0, -0.1, 9 * (-1) ** n, 0.1))
        rings.append(shapely.get_coordinates(band))
    fence, rng = pg.Fence(box(-1, -1, 2, 2), rings), np.random.default_rng(0)
    games = []
    for count in (1, 2, 3, 5, 8, 13):
        places = [[-2, 0], [-2, 0.3], *[[1.01, y] for y in rng.uniform(-1, 1, count // 2)]]
        games.append(pg.Scenario(fence, rng.uniform(0, 8, count), places))
    shape, _, intruders = games[0]._start()
    windows = row(profiles(shape, intruders)[1], 0)
    assert windows.left - windows.right > 3 * LAP

    solutions = [pg.solve(game) for game in games]
    monkeypatch.setattr(refine, "search", search.search.py_func)
    monkeypatch.setattr(search, "CORNERS_PER_PAGE", 0)
    monkeypatch.setattr(search, "CORNERS_PER_INTRUDER", 0)
    for n, solution in enumerate(solutions):
        assert_tight(solution, n)
        assert pg.solve(solution.scenario).upper == solution.upper


def test_a_real_site_verifies(sites):
    fence, rng = pg.load_site(sites / "zion_np.gpkg").fence, np.random.default_rng(0)
    hull = pg.load_site(sites / "zion_np.gpkg").perimeter
    arcs = rng.uniform(0, hull.length, 39)
    intruders = hull.point(arcs) + hull.normal(arcs)
    speed = fence.fastest_intruder()
    solution = pg.solve(pg.Scenario(fence, rng.uniform(0, fence.length, 40), intruders, 1, speed))
    assert 0 < solution.lower <= solution.upper < 39
    assert pg.verify(solution)


@pytest.mark.parametrize(("fence", "speed", "proved"), CIRCLING)
def test_a_whole_lap_needs_a_margin_unless_circling_is_proved(fence, speed, proved):
    scenario = out_of_guard(fence, speed)
    for game, lower in ((scenario, proved), (replace(scenario, intruders=[[2, -1]]), 1)):
        solution = pg.solve(game)
        assert solution.lower == sum(local.score for local in solution.local_games) == lower
        assert pg.verify(solution)


def test_a_gate_that_is_seen_edge_on_counts_from_any_distance():
    fence = pg.Fence(SQUARE, (), [np.inf] * 3 + [0])
    for away in np.arange(1, 20) / 4:
        solution = pg.solve(pg.Scenario(fence, [7.2, 8.8], [[0, -away]], 1, 0.9))
        assert solution.lower == 1, away
        assert pg.verify(solution), away
