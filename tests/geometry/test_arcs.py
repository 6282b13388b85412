"""Arc lengths stay true where a long double is a plain one, as on Windows and Apple's chips."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest

import perigame as pg
from perigame.geometry import polygon
from perigame.geometry.arcs import running_totals
from perigame.geometry.fence import line
from perigame.geometry.shape import LAP, TIE

SIDES = 100_000  # Equal edges, whose rounding errors all lean one way.


def exact_totals(lengths):
    return np.array([float(total) for total in accumulate(map(Fraction, lengths.tolist()))])


@pytest.mark.parametrize("seed", range(5))
def test_running_totals_match_exact_sums(seed):
    lengths = 10 ** np.random.default_rng(seed).uniform(-3 * seed - 1, 0, 2_000)
    exact = exact_totals(lengths)
    assert (abs(running_totals(lengths) - exact) <= np.spacing(exact)).all()


@pytest.mark.parametrize("kind", ["polygon", "fence"])
def test_a_large_rings_arc_lengths_need_no_long_double(monkeypatch, kind):
    monkeypatch.setattr(np, "longdouble", np.float64)
    angles = (np.arange(SIDES) - 0.75 * SIDES) * (LAP / SIDES)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    if kind == "polygon":
        rows, start = pg.Polygon(ring)._shape.rows, polygon.START
    else:
        rows, start = line.line_through(ring).edges, line.START
    lengths = np.hypot(*np.diff(rows[:-1, :2], axis=0).T)
    exact = exact_totals(lengths)
    assert abs(np.cumsum(lengths) - exact).max() > TIE  # So this ring does show the drift.
    assert abs(rows[1:-1, start] - exact).max() < TIE / 1000
