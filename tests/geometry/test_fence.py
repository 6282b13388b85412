"""The fence as users make it: tidying, bad input, and simplifying."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame.geometry.fence.turns import turn
from tests.reference import fences

L_SHAPE = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
BAR = [[3, 0], [3.2, 0], [3.2, 2], [3, 2]]
INF = np.inf


def test_breach_times_follow_their_edges_however_the_ring_is_written():
    fence = pg.Fence(L_SHAPE, [BAR], [1, 2, 3, 4, INF, 6])
    clockwise = [[0, 0], [0, 2], [1, 2], [1, 1], [2, 1], [2, 0]]
    assert pg.Fence(clockwise, [BAR], [6, None, 4, 3, 2, 1]) == fence
    assert pg.Fence([*L_SHAPE, [0, 0]], [[*BAR, BAR[0]]], [1, 2, 3, 4, INF, 6]) == fence
    assert pg.Fence([*L_SHAPE, [0, 0]], [BAR], [1, 2, 3, 4, INF, 6, 0]) == fence
    repeated = [[0, 0], [0, 0], [0, 2], [1, 2], [1, 2], [1, 1], [2, 1], [2, 0], [0, 0], [0, 0]]
    assert pg.Fence(repeated, [BAR], [9, 6, INF, 9, 4, 3, 2, 1, 9, 9]) == fence
    assert fence != pg.Fence(L_SHAPE, [BAR])
    assert fence._spec() == {
        "fence": {"vertices": L_SHAPE, "obstacles": [BAR], "breach_time": [1, 2, 3, 4, None, 6]}
    }


def test_vertices_along_a_side_are_kept_and_nothing_can_be_changed():
    given = np.array([[0.0, 0], [1, 0], [2, 0], [2, 2]])
    fence = pg.Fence(given, [BAR])
    given[1] = 7
    assert fence.vertices.tolist() == [[0, 0], [1, 0], [2, 0], [2, 2]]
    for array in (fence.vertices, fence.obstacles[0], fence.breach_time):
        assert not array.flags.writeable


def test_a_fence_that_all_but_touches_itself_gets_a_gap():
    ring = [[0, 0], [6, 0], [6, 3], [5, 3], [5, 1], [1, 1], [1, 2], [5 - 1e-15, 2.5], [0, 3]]
    fence = pg.Fence(ring)
    assert fence.vertices == pytest.approx(np.array(ring), abs=1e-8 * fence.length)
    assert pg.Fence(fence.vertices) == fence
    assert len(fence._way([4, 5], 12 + 2)) == 3
    assert 0 < fence.fastest_intruder() < 1e-7
    assert fence.bridged(0.1).fastest_intruder() >= 0.1


def test_points_and_distances_agree_with_shapely():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        fence = fences.random_fence(rng)
        ring, arcs = shapely.LinearRing(fence.vertices), rng.uniform(0, fence.length, 30)
        expected = shapely.get_coordinates(ring.interpolate(arcs))
        assert fence.point(arcs - fence.length) == pytest.approx(expected, abs=1e-11)
        assert fence.project(expected) == pytest.approx(arcs, abs=1e-11)
        assert (fence.distance(expected + 1e-7 * fence.normal(arcs)) > 0.9e-7).all()
        places = expected + rng.normal(0, fence.length / 20, (30, 2))
        signs = np.where(shapely.contains_xy(shapely.Polygon(ring), places), -1, 1)
        assert fence.distance(places) == pytest.approx(
            signs * ring.distance(shapely.points(places))
        )


def test_a_pickle_leaves_out_what_was_prepared():
    fence = pg.Fence(L_SHAPE, [BAR], 0.01).bridged(0.9)
    before = pickle.dumps(fence)
    fence._shape_for(3.0, np.ones(1))
    assert pickle.dumps(fence) == before
    copy = pickle.loads(before)
    assert copy == fence
    assert [bridge.area for bridge in copy.bridges] == [pytest.approx(0.5)]


def test_threads_may_share_a_fence():
    speeds = np.tile(np.linspace(1, 3, 12), 3).tolist()
    expected = [pg.Fence(L_SHAPE, [BAR], 0.05).fastest_intruder(speed) for speed in speeds]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pg.Fence(L_SHAPE, [BAR], 0.05).fastest_intruder, speeds)) == expected


def test_other_breach_times_share_the_ground():
    fence = pg.Fence(L_SHAPE, [BAR], 0.3)
    shape, other = fence._shape_for(1.0, np.ones(1)), fence._with_breach_time(0.1)
    assert other == pg.Fence(L_SHAPE, [BAR], 0.1)
    assert other._shape_for(1.0, np.ones(1)).ground is shape.ground
    assert other.fastest_intruder() == pytest.approx(2**0.5 / 1.9)
    assert fence.fastest_intruder() == pytest.approx(2**0.5 / 1.7)


def test_a_way_goes_round_obstacles():
    fence = pg.Fence(L_SHAPE, [BAR])
    assert fence._way([4, 1.5], 4.5) == pytest.approx(
        np.array([[4, 1.5], [3.2, 2], [3, 2], [1, 1.5]])
    )
    assert pg.Circle()._way([2, 0], 0) == pytest.approx(np.array([[2, 0], [1, 0]]))


def circle(count):
    return fences.pairs(np.exp(2j * np.pi * np.arange(count) / count))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[[0, 0], [1, 1], [1, 0], [0, 1]]], r"fence: it crosses .* at \(0.5, 0.5\).* 0 and 2 "),
        ([[[0, 0], [4, 0], [4, 2], [2, 0], [0, 2]]], r"touches itself at \(2, 0\).* 0 and 3 "),
        ([[[0, 0], [3, 0], [2, 0], [2, 2]]], "crosses or touches itself"),
        ([[[0, 0], [1, 1], [2, 2]]], "fence: it is flat"),
        ([[[0, 0], [1, 1], [0, 0]]], "fence: needs at least 3 different vertices, got 2"),
        ([[]], "fence: needs at least 3"),
        ([[[0, 0], [1, np.nan], [2, 2]]], r"fence\[1\]\[1\]: nan is not a finite"),
        ([circle(10_001)], "10,001 vertices, and the limit is 10,000; simplify it"),
        ([L_SHAPE, [BAR, [[1, 0.5], [3, 0], [3, 1]]]], r"obstacles\[1\]: it lies over the target"),
        ([L_SHAPE, [np.multiply(circle(4), 9)]], r"obstacles\[0\]: it lies over the target"),
        ([L_SHAPE, [[[3, 0], [4, 1], [4, 0], [3, 1]]]], r"obstacles\[0\]: it crosses"),
        ([L_SHAPE, BAR], r"obstacles\[0\]: expected a list of \[x, y\] points"),
        ([L_SHAPE, 3], "obstacles: expected a list of polygons"),
        ([L_SHAPE, (), [1, 2]], "breach_time: .* each of the fence's 6 edges, got 2"),
        ([L_SHAPE, (), [0, 0, -1, 0, 0, 0]], r"breach_time\[2\]: must be from 0"),
        ([L_SHAPE, (), np.nan], "breach_time: must be from 0"),
        ([L_SHAPE, (), "slow"], "breach_time: expected numbers"),
        ([L_SHAPE, (), INF], "every edge is a wall"),
        ([L_SHAPE, [[[0, 0], [1, -1], [2, 0]]], [0, *[INF] * 5]], "obstacles: they cover all"),
    ],
)
def test_bad_input_is_refused_with_the_place_and_the_cause(arguments, message):
    with pytest.raises(pg.InputError, match=message):
        pg.Fence(*arguments)


def test_intruders_who_cannot_come_in_are_refused():
    lid, beside = [[2, 1], [3, 1], [3, 3], [1, 3], [1, 2], [2, 2]], [[3, 0], [4, 0], [4, 3], [3, 3]]
    walled = pg.Fence(L_SHAPE, [lid, beside], [0, 0, INF, INF, 0, 0])
    walled._check_reachable(np.array([[5.0, 5], [4, 1], [2, 0.5]]))
    with pytest.raises(pg.InputError, match=r"intruders\[11\]\[0\]: is sealed in at \(1.5, 1.5\)"):
        walled._check_reachable(np.array([[[5.0, 5]], [[1.5, 1.5]]]), 10)
    with pytest.raises(pg.InputError, match=r"intruders\[1\]: starts inside obstacles\[1\]"):
        walled._check_reachable(np.array([[5.0, 5], [3.5, 1]]))
    with pytest.raises(pg.InputError, match=r"intruders\[0\]: starts inside obstacles"):
        walled._check_reachable(np.array([[3.0, 2]]))

    # A pen is no seal if it has a gate, and then it is those outside who may be shut out.
    gated = walled._with_breach_time([INF, INF, 1, INF, INF, INF])
    gated._check_reachable(np.array([[1.5, 1.5]]))
    with pytest.raises(pg.InputError, match="sealed in"):
        gated._check_reachable(np.array([[500.0, 5]]))


def test_simplifying_keeps_the_outline_the_gates_and_the_touches():
    ring, times = circle(30_000), np.where(np.arange(30_000) // 100 == 7, 2.0, INF)
    touching = [ring[20_001], 2 * ring[19_000], 2 * ring[21_000]]
    fence = pg.Fence(ring, [touching, circle(500) / 4 + 2], times, tolerance=1e-3)
    assert len(fence.vertices) < 200 and len(fence.obstacles[1]) < 100
    assert fence.vertices[0].tolist() == [1, 0]
    assert abs(fence.distance(ring)).max() <= 1e-3
    gate = np.flatnonzero(fence.breach_time == 2)
    assert fence.vertices[[gate[0], gate[-1] + 1]].tolist() == ring[[700, 800]].tolist()
    assert fence.distance(touching[0]) == pytest.approx(0, abs=1e-15)
    assert len(fence.simplified(0.1).vertices) < 20
    with pytest.raises(pg.InputError, match="a tolerance above 1e-12"):
        pg.Fence(ring, tolerance=1e-12)


def test_simplifying_always_gives_a_fence():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        fence = fences.random_fence(rng)
        tolerance = fence.length * rng.choice([0.01, 0.05, 1])
        assert abs(fence.simplified(tolerance).distance(fence.vertices)).max() <= tolerance


def test_turns_are_exact():
    rng = np.random.default_rng(0)
    found = set()
    for _ in range(2000):
        a, b = rng.integers(-9, 9, (2, 2)) / rng.choice([1, 7]) + rng.choice([0, 0.1])
        c = a + rng.choice([0.5, 3, rng.random()]) * (b - a)
        ax, ay, bx, by, cx, cy = map(Fraction, [*a, *b, *c])
        expected = np.sign((bx - ax) * (cy - ay) - (by - ay) * (cx - ax))
        assert turn(*a, *b, *c) == expected
        found.add(expected)
    assert found == {-1, 0, 1}


def test_a_map_that_geos_cannot_triangulate_as_it_stands():
    fence = pg.Fence(**json.loads((fences.DATA / "hard_to_triangulate.json").read_text()))
    places = fences.random_intruders(np.random.default_rng(0), fence, 6)
    scenario = pg.Scenario(fence, [0, 1, 2, 3], places, 1, min(fence.fastest_intruder(), 1))
    assert pg.verify(pg.solve(scenario))
