"""Shortcuts, the fastest intruder, and bridging."""

import numpy as np
import pytest
import shapely

import perigame as pg
from tests.reference import fences

L_SHAPE = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
NOTCHED = [[0, 0], [0.4, 0], [0.5, 0.05], [0.6, 0], [1, 0], [1, 1], [0, 1]]
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]


def way_length(way):
    return np.hypot(*np.diff(way.T)).sum()


def test_an_inward_right_angle_allows_the_root_of_a_half():
    fence = pg.Fence(L_SHAPE)
    assert fence.fastest_intruder() == pytest.approx(0.5**0.5, abs=1e-13)
    assert fence.fastest_intruder(3) == pytest.approx(3 * 0.5**0.5, abs=1e-13)
    assert fence._shortcut(0.5**0.5, 1) is None

    worst = fence._shortcut(1.5, 2)
    assert not worst.by_laps
    assert sorted([worst.start, worst.end]) == pytest.approx([3, 5], abs=0.2)
    assert worst.gain == pytest.approx(
        abs(worst.end - worst.start) / 2 - way_length(worst.way) / 1.5
    )
    assert "no faster than 1.4142" in str(worst)


def test_a_breach_time_forgives_a_notch_but_not_laps():
    fence = pg.Fence(NOTCHED, breach_time=0.2)
    assert fence.fastest_intruder() == pytest.approx(4 / fence.length, abs=1e-13)
    assert fence.fastest_intruder() == pytest.approx(0.99413, abs=5e-6)
    worst = fence._shortcut(0.999, 1)
    assert worst.by_laps
    assert way_length(worst.way) == pytest.approx(4)
    assert worst.gain == pytest.approx(fence.length - 4 / 0.999)
    assert "every lap" in str(worst)
    assert pg.Fence(NOTCHED).fastest_intruder() == pytest.approx(0.2 / np.hypot(0.2, 0.1))


def test_a_convex_fence_allows_exactly_the_defenders_speed():
    ring = np.exp(1j * np.linspace(0, 6, 300)) * 777 + (3e5 + 4e6j)
    sides = shapely.get_coordinates(shapely.Polygon(fences.pairs(ring[::60])).segmentize(50))
    walls = np.where(np.arange(300) == 7, 1.0, np.inf)
    for fence in (pg.Fence(fences.pairs(ring), (), walls), pg.Fence(sides)):
        assert fence.fastest_intruder(1.7) == 1.7
        assert fence._shortcut(1.7, 1.7) is None
        assert fence._shortcut(np.nextafter(1.7, 2), 1.7).by_laps
    assert pg.Fence(SQUARE, [[[5, 0], [6, 0], [6, 1]]]).fastest_intruder(1.7) == 1.7


def test_obstacles_can_allow_an_intruder_who_is_faster_than_the_defenders():
    spur = [[4, 2], [9, 1], [9, 3]]
    lap = 12 + 2 * np.hypot(5, 1) + 2
    assert pg.Fence(SQUARE, [spur], 9).fastest_intruder() == pytest.approx(lap / 16)
    pen = [[1, 0], [1, -1], [3, -1], [3, 0], [4, 0], [4, -2], [0, -2], [0, 0]]
    fence = pg.Fence(SQUARE, [pen], [3, np.inf, np.inf, np.inf])
    assert fence.fastest_intruder() == np.inf
    assert fence.bridged(50) is fence


def greatest_sampled_gain(fence, speed, pace):
    """The definition of a shortcut, on pairs of points along the fence."""
    twin, arcs = fences.Map(fence), fences.fence_samples(fence, 3)
    arcs = np.concatenate([arcs, twin.starts[1:] - 1e-5, twin.starts[:-1] + 1e-5])
    gain = -np.inf
    for s, place, delay in zip(arcs, *twin.approaches(arcs), strict=True):
        if delay < np.inf:
            unrolled, ways, delays = twin.ways([place.real, place.imag], [s, *arcs])
            own = unrolled[..., 0].ravel()[ways[..., 0].argmin()]
            gains = abs(unrolled - own) / pace - ways / speed - np.minimum(delay, delays)
            gain = max(gain, gains[delays < np.inf].max())
    return gain


def check_shortcuts(seed):
    rng = np.random.default_rng(seed)
    fence, pace = fences.random_fence(rng), rng.choice([1, 0.3])
    fastest = min(fence.fastest_intruder(pace), 1e3)
    slack = 2 * fences.ACCURACY * fence.length * (1 / fastest + 1 / pace)
    assert fence._shortcut(fastest, pace) is None
    assert greatest_sampled_gain(fence, fastest, pace) <= slack
    if fastest == 1e3:
        return

    # Any faster, and there is a way that really gains.
    for speed in (np.nextafter(fastest, 9e9), fastest * 1.001, fastest * rng.uniform(1, 1.5)):
        worst = fence._shortcut(speed, pace)
        assert worst.fastest_intruder == fastest
        solid = shapely.union_all([shapely.Polygon(r) for r in (fence.vertices, *fence.obstacles)])
        assert not solid.buffer(-1e-8 * fence.length).intersects(shapely.LineString(worst.way))
        assert worst.gain > 0 or speed < fastest * 1.001
        running = way_length(worst.way) / speed
        if worst.by_laps:
            assert worst.gain == pytest.approx(fence.length / pace - running, abs=1e-9)
            continue
        assert worst.way[[0, -1]] == pytest.approx(fence.point([worst.start, worst.end]))
        laps = fence.length * np.arange(-2, 3)
        delays = abs(worst.end - worst.start + laps) / pace - running - worst.gain
        assert np.isclose(delays[:, None], fence.breach_time, rtol=0, atol=1e-7).any()
    assert worst.by_laps or greatest_sampled_gain(fence, speed, pace) <= worst.gain + slack


def test_shortcuts_agree_with_their_definition_soak(sized):
    for seed in range(sized(8, 300)):
        check_shortcuts(seed)


def check_bridging(seed):
    rng = np.random.default_rng(seed)
    fence, pace = fences.random_fence(rng), rng.choice([1, 0.3])
    fastest = fence.fastest_intruder(pace)
    speed = min(rng.choice([pace, pace * rng.uniform(0.4, 1), np.nextafter(fastest, 9)]), pace)
    bridged = fence.bridged(speed, pace)
    again = pg.Fence(**bridged._spec()["fence"])
    assert again == bridged
    assert again.fastest_intruder(pace) >= speed
    if speed <= fastest:
        assert bridged is fence
        return
    before, after = shapely.Polygon(fence.vertices), shapely.Polygon(bridged.vertices)
    assert after.buffer(1e-8 * fence.length).contains(before)
    assert bridged.length < fence.length
    assert sum(bridge.area for bridge in bridged.bridges) == pytest.approx(after.area - before.area)
    assert bridged.bridged(speed, pace) is bridged

    # An edge keeps its breach time, unless it is part of a bridge.
    arcs = fences.fence_samples(bridged, 1)
    middles = bridged.point(arcs)
    old = fence.distance(middles) < 1e-8 * fence.length
    edges = np.searchsorted(fences.Map(fence).starts, fence.project(middles), side="right") - 1
    assert bridged.breach_time.tolist() == np.where(old, fence.breach_time[edges], 0).tolist()


def test_bridging_leaves_no_shortcut_soak(sized):
    for seed in range(sized(60, 3000)):
        check_bridging(seed)


def test_bridging_crosses_only_the_inlet_that_is_a_shortcut():
    inlet = [[4, 0], [4, 3], [4.2, 3], [4.2, 0]]
    ring = [[0, 0], *inlet, [9, 0], [9, 6], [5, 5], [0, 6]]
    rock, hut = [[4.05, 1], [4.15, 1], [4.1, 2]], [[12, 0], [13, 0], [13, 1]]
    fence = pg.Fence(ring, [rock, hut], 0.1)
    bridged = fence.bridged(0.5)
    assert bridged.vertices.tolist() == [[0, 0], [4, 0], [4.2, 0], [9, 0], [9, 6], [5, 5], [0, 6]]
    assert bridged.breach_time.tolist() == [0.1, 0, 0.1, 0.1, 0.1, 0.1, 0.1]
    assert [obstacle.tolist() for obstacle in bridged.obstacles] == [hut]
    ((way, area),) = [(bridge.way.tolist(), bridge.area) for bridge in bridged.bridges]
    assert (way, area) == ([[4, 0], [4.2, 0]], pytest.approx(0.6))
    assert fence.bridges == ()
    assert [bridge.area for bridge in bridged.bridged(1).bridges] == pytest.approx([0.6, 4.5])


def test_no_bridging_helps_against_a_faster_intruder():
    with pytest.raises(pg.InputError, match=r"no bridging helps.*\(3\).*\(2\).*sector plan"):
        pg.Fence(L_SHAPE).bridged(3, 2)


def test_bridging_zion_for_half_speed_adds_little(sites):
    pytest.importorskip("pyogrio")
    fence = pg.Fence(pg.load_site(sites / "zion_np.gpkg").outline[0])
    assert fence.fastest_intruder() == pytest.approx(0.05, abs=0.005)
    bridged = fence.bridged(0.5)
    assert bridged.fastest_intruder() >= 0.5
    added = sum(bridge.area for bridge in bridged.bridges)
    assert 0.02 < added / shapely.Polygon(fence.vertices).area < 0.06
