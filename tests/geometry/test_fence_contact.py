"""Moving on a fence's ground: headings, contact, and sliding."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame._jit import kernel
from perigame.geometry import shape as door
from perigame.geometry.fence.ground import PINCHED
from perigame.geometry.shape import LAP
from tests.reference import fences

TOUCH = 1e-12
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
L_SHAPE = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]


def near(point):
    return pytest.approx(point, abs=1e-10)


@kernel
def imprecision(x, y):
    """What the engine adds to `touch`, because a long path ends less precisely."""
    return 1e-15 * (abs(x) + abs(y))


@kernel
def step(shape, x, y, vx, vy, touch, h):
    """As the engine moves an intruder: the new place, the time taken, and the velocity."""
    vx, vy = door.admitted(shape, x, y, vx, vy, 2 * touch)
    time = door.contact(shape, x, y, vx, vy, touch + imprecision(x, y), h)
    return x + vx * time, y + vy * time, time, vx, vy


def push(fence, place, velocity, time):
    """Where a constant wish brings an intruder, in the user's units, and in how many steps."""
    shape, (x, y) = fence._shape_for(1.0, np.ones(1)), fence._scale_points(np.array(place, float))
    left, steps = time / fence._unit, 0
    while left > 0:
        x, y, taken, _, _ = step(shape, x, y, *map(float, velocity), TOUCH, left)
        left, steps = left - taken, steps + 1
        assert taken > 0 and steps < 20
        if door.foothold(shape, x, y, 2 * TOUCH)[2] == 0:
            break
    return fence._unscale_points(np.array([x, y])), steps


def check_headings(seed):
    rng = np.random.default_rng(seed)
    fence = fences.random_fence(rng)
    shape, vertices = fence._shape_for(1.0, np.ones(1)), fence._shape.edges[:, 4]
    for place in fence._scale_points(fences.random_intruders(rng, fence, 6, touching=True)):
        s = rng.choice([rng.uniform(0, LAP), rng.choice(vertices)])
        s += rng.choice([0, 0, 1e-13, 1e-11, 1e-9]) * rng.normal() + LAP * rng.integers(-1, 2)
        touch, (x, y), run = rng.choice([TOUCH, TOUCH / 50]), place, 0.0
        shortest = door.heading(shape, x, y, s)[3]
        if shortest == np.inf:
            continue
        for _ in range(200):
            to_x, to_y, last, rest = door.heading(shape, x, y, s)
            assert run + rest == pytest.approx(shortest, abs=2e-9 * LAP)
            leg = np.hypot(to_x - x, to_y - y)
            if last and leg < 2 * touch:
                break
            wish, h = ((to_x - x) / leg, (to_y - y) / leg), min(leg, rng.choice([9, 9, 0.3]))
            x, y, time, *velocity = step(shape, x, y, *wish, touch, h)
            run += time
            if last and (time < h or tuple(velocity) != wish):
                break
            assert (time, tuple(velocity)) == (h, wish)
            assert last or door.foothold(shape, x, y, 2 * touch)[2] == np.inf
        assert np.hypot(*np.subtract(door.point(shape, s), (x, y))) < 2e-9
        assert run == pytest.approx(shortest, abs=2e-9 * LAP)
        if shortest > 1e-8 and not shape.ground.nodes[:, PINCHED].any():
            assert door.foothold(shape, x, y, 2 * touch)[2] <= door.breach_time(shape, s)


def test_a_heading_reaches_its_goal_in_the_shortest_time_and_touches_nothing_soak(sized):
    for seed in range(sized(40, 3000)):
        check_headings(seed)


def check_walks(seed):
    """Intruders run at vertices, along the grid and at random, and are never stopped for good."""
    rng = np.random.default_rng(seed)
    fence = fences.random_fence(rng)
    shape, twin = fence._shape_for(1.0, np.ones(1)), fences.Map(fence)
    rings = [fence.vertices, *fence.obstacles]
    solid = [shapely.Polygon(ring).buffer(-1e-10 * fence.length) for ring in rings]
    vertices, arcs = fence._scale_points(np.vstack(rings)), fences.fence_samples(fence, 1)
    for place in fence._scale_points(fences.random_intruders(rng, fence, 3, touching=True)):
        path, touch = [place], rng.choice([TOUCH, TOUCH / 50])
        for _ in range(25):
            toward = rng.choice(vertices) - path[-1]
            wish = [toward, rng.integers(-1, 2, 2), rng.normal(size=2)][rng.choice([0, 0, 1, 2])]
            wish = wish / (np.hypot(*wish) or 1)
            left, bumps = rng.choice([np.hypot(*toward) + 1e-17, 0.1, 2]), 0
            while left > 0:
                x, y, time, vx, vy = step(shape, *path[-1], *wish, touch, left)
                path.append(np.array([x, y]))
                assert time > 0 and bumps <= 2 * len(vertices)
                assert np.hypot(vx, vy) <= 1 + 1e-15
                if time < left:
                    gaps = shapely.distance(
                        [shapely.LinearRing(fence._scale_points(ring)) for ring in rings],
                        shapely.Point(x, y),
                    )
                    # Once for what `contact` was given, and once for the rounding of the step.
                    assert gaps.min() <= touch + 2 * imprecision(*path[-2])
                left, bumps = left - time, bumps + 1
        path = fence._unscale_points(np.array(path))
        assert not shapely.intersects(solid, shapely.LineString(path)).any()

        # Nor does it slip between polygons that touch: no step beats the shortest way.
        if shape.ground.nodes[:, PINCHED].any():
            clear = np.flatnonzero(~shapely.intersects(twin.padded, shapely.points(path)))
            run = np.append(0, np.cumsum(np.hypot(*np.diff(path.T))))
            for before, after in pairwise(clear):
                if after > before + 1:
                    ways = np.minimum([twin.geodesic(path[k], arcs) for k in (before, after)], 1e9)
                    slack = 2 * fences.ACCURACY * fence.length
                    assert abs(ways[1] - ways[0]).max() <= run[after] - run[before] + slack


def test_nobody_enters_a_polygon_soak(sized):
    for seed in [918, 1262, *range(sized(20, 1500))]:  # Two that graze at the edge of the skin.
        check_walks(seed)


def test_a_push_stops_at_a_gate_and_slides_along_a_wall():
    fence = pg.Fence(SQUARE, breach_time=[np.inf, 1, 1, 1])
    assert push(fence, [5, 1], [-0.6, 0.8], 9)[0] == near([4, 1 + 4 / 3])
    assert push(fence, [0, -0.8], [0.6, 0.8], 3)[0] == near([1.8, 0])
    assert push(fence, [2, -1], [0, 1], 3)[0] == near([2, 0])


def test_a_concave_corner_of_walls_stops_dead():
    fence = pg.Fence(L_SHAPE, breach_time=[0, 0, np.inf, np.inf, 0, 0])
    for start in ([2, 2], [1.9, 1.2], [1.1, 1.8]):
        end, steps = push(fence, start, [-0.7, -0.7], 9)
        assert end == near([1, 1])
        assert steps <= 3


@pytest.mark.parametrize(("breach_time", "end"), [(0, [4, 0]), (1, [6, 2]), (np.inf, [6, 2])])
def test_a_graze_is_contact_only_where_there_is_no_breach_time(breach_time, end):
    fence = pg.Fence(SQUARE, breach_time=[breach_time, breach_time, 0, 1])
    assert push(fence, [2, -2], [0.5, 0.5], 8)[0] == near(end)
    if breach_time:
        assert push(fence, [4, 0], [0.5, 0.5], 4) == (near(end), 1)
        assert push(fence, [-1, 0], [1, 0], 7) == (near([6, 0]), 1)


def test_nobody_slips_between_corners_that_touch_or_through_a_vertex():
    fence = pg.Fence(SQUARE, [np.add(SQUARE, [4, 4]), np.add(SQUARE, [8, 8])], 1)
    assert push(fence, [7, 9], [0.5, -0.5], 9)[0] == near([8, 8])
    assert push(fence, [8, 2], [0, 1], 12)[0] == near([8, 8])
    assert push(fence, [3, 5], [0.5, -0.5], 9)[0] == near([4, 4])
    assert push(fence, [-1, -1], [0.5, 0.5], 9)[0] == near([0, 0])


def test_a_vertex_has_the_lesser_breach_time_and_covered_fence_has_none():
    lid = [[0, 4], [4, 4], [2, 5]]
    fence = pg.Fence(SQUARE, [lid], [1, np.inf, 0, 3])
    shape, unit = fence._shape_for(2.0, np.ones(1)), fence._unit
    times = [door.breach_time(shape, s / unit) * unit / 2 for s in (0, 2, 4, 6, 8, 10, 12, -2)]
    assert times == near([1, 1, 1, np.inf, np.inf, np.inf, 3, 3])
    assert door.heading(shape, 9.0, 9.0, 10 / unit)[3] == np.inf
    s, gap, time = door.foothold(shape, *fence._scale_points(np.array([4, 1e-12])), 2 * TOUCH)
    assert (s * unit, gap, time * unit / 2) == pytest.approx((4, 0, 1), abs=1e-11)


def test_a_distant_intruder_rounds_a_corner_cleanly():
    fence = pg.Fence(L_SHAPE)
    shape, (x, y), s = fence._shape_for(1.0, np.ones(1)), (-4e6, -3e6), 3.5 / fence._unit
    for _ in range(9):
        to_x, to_y, last, _ = door.heading(shape, x, y, s)
        leg = np.hypot(to_x - x, to_y - y)
        x, y, time, _, _ = step(shape, x, y, (to_x - x) / leg, (to_y - y) / leg, TOUCH, leg)
        if last:
            break
        assert time == leg
    assert (x, y) == pytest.approx(door.point(shape, s), abs=1e-9)
