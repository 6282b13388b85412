"""Profiles and shortest ways on fences, against recorded answers, polygons and the slow twin."""

import numpy as np
import pytest

import perigame as pg
from perigame.bounds.search import search_exactly
from perigame.geometry import shape as door
from perigame.geometry.intruders import AT_WORK, new_intruders
from perigame.geometry.shape import LAP, TIE
from perigame.geometry.windows import Windows, profiles
from tests.reference import fences
from tests.reference.games import recorded_cases

L_SHAPE = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]


def trace(perimeter, places, nu, waits=0.0, pace=1.0):
    """The curves, and each intruder's windows. `waits` are in game units."""
    team = new_intruders(perimeter._scale_points(np.array(places, float)), nu, waits)
    curves, table, _ = profiles(perimeter._shape_for(pace, team["nu"]), team)
    return curves, [Windows(*row) for row in table.tolist()]


def profile(curves, windows, m):
    """``T`` everywhere, with its straight ends."""
    clamped = np.clip(m, windows.right, windows.left)
    return np.array([door.profile_at(curves, windows, s) for s in clamped]) + abs(m - clamped)


def test_the_recorded_games_match():
    for fence, game, expected in fences.recorded_maps():
        pace, unit = game.get("defender_speed", 1.0), fence._unit
        nu, waits = np.divide(game["intruder_speed"], pace), np.multiply(game["start_times"], pace)
        curves, rows = trace(fence, game["intruders"], nu, waits / unit, pace)
        posts = np.sort(fence._scale_arcs(np.array(game["defenders"])))
        assert search_exactly(curves, np.array(rows), posts, TIE).upper == expected["upper"]
        first = [door.soonest(curves, row)[1] * unit / pace for row in rows]
        assert first == pytest.approx(expected["first_breach"], abs=0.02)
        fastest = min(fence.fastest_intruder(pace), 1)
        assert fastest == pytest.approx(expected["fastest_intruder"], abs=0.01)


def test_a_convex_fence_has_the_windows_of_a_polygon():
    games = [game for game, _ in recorded_cases() if isinstance(game.perimeter, pg.Polygon)]
    assert len(games) > 50
    for game in games:
        fence, nu = pg.Fence(game.perimeter.vertices), game.intruder_speed / game.defender_speed
        assert fence.fastest_intruder(game.defender_speed) == game.defender_speed
        curves, rows = trace(fence, game.intruders, nu)
        shape, expected = trace(game.perimeter, game.intruders, nu)
        assert door.circling_wins(curves)
        for row, other in zip(rows, expected, strict=True):
            shift = LAP * round((row.right - other.right) / LAP)
            assert np.subtract(row[3:7], shift) == pytest.approx(other[3:7], abs=1e-12)
            m = np.linspace(other.right, other.left, 4)
            assert profile(curves, row, m + shift) == pytest.approx(
                profile(shape, other, m), abs=1e-12
            )


def check_against_the_twin(seed):
    rng = np.random.default_rng(seed)
    fence, pace = fences.random_fence(rng), rng.choice([1.0, 2.0])
    twin, unit = fences.Map(fence), fence._unit
    limit = fence.fastest_intruder(pace) / pace
    nu = min(limit, 3) * np.array([1, rng.uniform(0.4, 1), rng.uniform(1, 3)])
    places, waits = fences.random_intruders(rng, fence, 3, touching=True), rng.choice([0, 0.4], 3)
    curves, rows = trace(fence, places, nu, waits, pace)
    shape, samples = (
        fence._shape_for(pace, nu),
        np.append(fences.fence_samples(fence, 4), twin.starts),
    )

    for place, speed, wait, row in zip(places, nu, waits, rows, strict=True):
        m = np.linspace(row.right, row.left, 9)
        spot, least = door.soonest(curves, row)
        aims = np.array([door.breach_point(curves, row, s) for s in m] + [spot])
        arcs = np.append(aims * unit, samples)
        unrolled, ways, delays = (table / unit for table in twin.ways(place, arcs))
        tau, slack = wait + ways / speed + delays * pace, fences.ACCURACY * LAP * (1 + 1 / speed)

        for k in rng.integers(len(arcs), size=4):
            x, y = fence._scale_points(place)
            way = door.heading(shape, x, y, arcs[k] / unit)[3]
            # Where an obstacle touches there are two sides. An aim or a wall chooses between them.
            lengths = ways[..., k].min(axis=1)
            assert np.isclose(way, lengths, rtol=0, atol=fences.ACCURACY * LAP).any()
            chosen = k < len(aims) or delays[lengths.argmin(), 0, k] == np.inf
            assert chosen or way <= lengths.min() + fences.ACCURACY * LAP

        # The two count laps from different rays. On one lap, each aim earns what is claimed.
        values = profile(curves, row, m)
        errors = [
            (tau + abs(unrolled + LAP * lap - np.resize([*m, spot], len(arcs)))).min(axis=(0, 1))[
                :10
            ]
            - [*values, least]
            for lap in range(-2, 3)
        ]
        lap = np.max(errors, axis=1).argmin()
        assert errors[lap].max() <= slack
        unrolled = unrolled + LAP * (lap - 2)

        # No sample does better.
        assert least <= tau.min() + slack
        assert row.widest >= 2 * values.max() - 1e-12
        assert row.guard_start <= row.guard_end + TIE
        if speed <= limit:
            m = np.linspace(row.right - 1, row.left + 1, 40)
            assert (profile(curves, row, m) <= fences.profile(unrolled, tau, m) + slack).all()
        else:
            assert (abs(m - spot) <= values + 1e-12).all()
            assert not door.circling_wins(curves)
            sampled = fences.profile(unrolled, tau, m)
            assert (values <= sampled + slack)[sampled < LAP / 2].all()


def test_ways_and_profiles_agree_with_the_twin_soak(sized):
    for seed in range(sized(30, 1000)):
        check_against_the_twin(seed)


def test_profiles_move_no_faster_than_their_intruders_soak(sized):
    """On outlines, on vertices and in line with edges, a hair to any side changes little."""
    for seed in range(sized(25, 1000)):
        rng = np.random.default_rng(seed)
        fence = fences.random_fence(rng)
        nu = min(fence.fastest_intruder(), 3) * rng.choice([1, 0.7])
        for place in fences.random_intruders(rng, fence, 4, touching=True):
            hairs = rng.choice([0, 1e-16, 1e-15, 1e-14, 1e-12], (8, 1)) * rng.normal(size=(8, 2))
            places = np.vstack([place, place + hairs * fence._unit])
            curves, (row, *others) = trace(fence, places, nu)
            m = np.linspace(row.right - 1, row.left + 1, 12)
            moves = np.hypot(*(fence._scale_points(places[1:]) - fence._scale_points(place)).T)
            for other, moved in zip(others, moves, strict=True):
                shift = LAP * round((other.guard_start - row.guard_start) / LAP)
                change = abs(profile(curves, other, m + shift) - profile(curves, row, m)).max()
                # One who is pushed inside at a sharp corner has farther to come back.
                assert change <= (2 * moved + 1e-15) / nu + 1e-14 * LAP


def test_work_in_progress_is_one_narrow_window():
    fence = pg.Fence(L_SHAPE, breach_time=0.5)
    shape = fence._shape_for(1.0, np.ones(1))
    for s in np.linspace(0, LAP, 17):
        team = new_intruders(np.array([door.point(shape, s)]), 0.5)
        team["status"], team["spot"], team["work_left"] = AT_WORK, s, 0.1
        curves, table, _ = profiles(shape, team)
        row = Windows(*table[0])
        spot, time = door.soonest(curves, row)
        assert (door.shortest_way(spot - s), time) == pytest.approx((0, 0.1))
        assert (row.guard_start, row.guard_end) == pytest.approx((spot - 0.1, spot + 0.1))


def test_one_who_waits_on_an_open_fence_cannot_use_a_shortcut():
    """It arrives the moment that it may move, so it has only the window of its own spot."""
    _, (on, off) = trace(pg.Fence(L_SHAPE), [[1, 0], [1, -0.001]], 2.0, waits=0.3)
    assert on.right == on.left
    assert on.guard_end - on.guard_start == pytest.approx(0.6)
    assert off.guard_end - off.guard_start < 0.1


def test_circling_wins_only_in_the_papers_game_with_one_breach_time():
    square, block = [[0, 0], [1, 0], [1, 1], [0, 1]], [[3, 0], [4, 0], [4, 1]]

    def wins(fence, nu=0.5):
        return door.circling_wins(trace(fence, [[5, 5]], nu)[0])

    assert wins(pg.Fence(square, breach_time=0.3), 1.0)
    assert not wins(pg.Fence(square), 1.01)
    assert not wins(pg.Fence(square, [block]))
    assert not wins(pg.Fence(square, breach_time=[0, 0, 0, 1]))
    assert not wins(pg.Fence(L_SHAPE))


@pytest.mark.parametrize("nu", [1e-4, 1.5, 1e3, 1e9])
def test_any_speed_and_distance_give_finite_windows(nu):
    fence = pg.Fence(L_SHAPE, [[[3, 0], [3.2, 0], [3.2, 2], [3, 2]]], [0, 0, 0.5, 0.5, np.inf, 0])
    _, rows = trace(fence, [[4, 1], [1, 1], [-3e6, 4e6]], nu)
    assert np.isfinite(rows).all()
    assert all(row.right <= row.left < row.right + 3 * LAP for row in rows)
