import numpy as np
import pytest

import perigame as pg
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP
from perigame.geometry.windows import Windows, margin
from tests.reference.games import any_game, random_game
from tests.reference.geometry import intruders_of


def windows(scenario):
    shape, _, intruders, nu = scenario._scaled()
    return [Windows(*row) for row in window_table(shape, intruders, nu)]


def test_guard_intervals_and_margins_match_the_literal_ones():
    for seed in range(120):
        scenario, rng = any_game(seed, 6), np.random.default_rng(seed)
        unit = scenario.perimeter.length / LAP
        for fast, slow in zip(windows(scenario), intruders_of(scenario), strict=True):
            laps = LAP * round((slow.a / unit - fast.guard_start) / LAP)
            ends = np.array([fast.guard_start, fast.guard_end]) + laps
            assert ends == pytest.approx([slow.a / unit, slow.b / unit], abs=1e-11)
            for behind, ahead in rng.exponential(1, (4, 2)):
                u, v = fast.guard_start - behind, fast.guard_end + ahead
                expected = slow.margin((u + laps) * unit, (v + laps) * unit) / unit
                found = margin(scenario.perimeter._shape, fast, u, v)
                assert found == pytest.approx(expected, abs=1e-11)


def test_no_window_is_wider_than_the_widest():
    for seed in range(60):
        scenario = random_game(seed, 4)
        for fast, slow in zip(windows(scenario), intruders_of(scenario), strict=True):
            widths = 2 * slow.tau(np.linspace(slow.right, slow.left, 50))
            assert fast.widest == pytest.approx(widths.max() * LAP / scenario.perimeter.length)


def test_no_point_that_an_intruder_can_see_beats_its_breach_points():
    for seed in range(40):
        scenario = random_game(seed, 3)
        perimeter = scenario.perimeter
        for one in intruders_of(scenario):
            s = np.linspace(-0.5, 0.5, 4001) * perimeter.length + (one.left + one.right) / 2
            toward = np.array([one.x.real, one.x.imag]) - perimeter.point(s)
            hidden = (toward * perimeter.normal(s)).sum(axis=1) <= 0
            chain = np.cumsum(hidden) == np.cumsum(hidden)[2000]
            s = s[chain & ~hidden]
            assert (s - one.tau(s)).max() <= one.a + 1e-9 * perimeter.length
            assert (s + one.tau(s)).min() >= one.b - 1e-9 * perimeter.length


def test_a_fine_polygon_has_the_windows_of_its_circle():
    circle = pg.Circle(3)
    polygon = pg.Polygon(circle.point(np.arange(10_000) * circle.length / 10_000))
    rng = np.random.default_rng(0)
    places = (rng.uniform(3.01, 9, 200) * np.exp(1j * rng.uniform(0.01, 6.27, 200))).view(float)
    nu = np.minimum(rng.uniform(0.3, 1.3, 200), 1)
    found = [
        np.array(windows(pg.Scenario(perimeter, [], places.reshape(-1, 2), 1, nu)))[:, 5:7]
        for perimeter in (circle, polygon)
    ]
    assert found[0] == pytest.approx(found[1], abs=1e-6)


def test_the_guard_interval_shrinks_to_the_point_of_arrival():
    for perimeter in (pg.Circle(), pg.Polygon([[0, 0], [3, 0], [1, 2]])):
        arcs = np.array([0, 0.4, 3.0, 4.5])
        for nu in (0.5, 1):
            found = np.array(windows(pg.Scenario(perimeter, [], perimeter.point(arcs), 1, nu)))
            offsets = found[:, 5:7] - (arcs * LAP / perimeter.length)[:, None]
            assert np.sin(offsets / 2) == pytest.approx(0, abs=1e-14)
