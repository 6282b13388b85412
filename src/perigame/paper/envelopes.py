"""Tracing the barriers of the paper's regions, in game units.

The left barrier of a defender at ``u`` is the envelope of the circles of radius ``nu * (s - u)``
about the points ``s`` ahead of it, and a right barrier is its mirror image. Round a corner the
normal turns while ``s`` stands still, so curves are traced by *progress*: ``s`` plus that angle.
"""

import math

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.convex import windows_of
from perigame.geometry.polygon import DX, DY, START, Edges
from perigame.geometry.shape import LAP, Shape, point


def trace_barrier(region: str, shape: Shape, u: float, v: float, nu: float, samples: int) -> Floats:
    """The barrier of defenders at ``u < v``. For one defender, `v` is exactly ``u + LAP``."""
    degenerate = v == u + LAP
    if degenerate and region == "R_pair":
        return np.empty((0, 2))
    knots, middle = _knots(shape), (u + v) / 2
    start, half_way, end = np.interp([u, middle, v], knots[1], knots[0])
    if region == "R_C" and not degenerate:
        left_barrier = _trace(shape, knots, u, 1.0, nu, start, half_way, samples)
        right_barrier = _trace(shape, knots, v, -1.0, nu, half_way, end, samples)
        cap = _cap(shape, knots, half_way, nu * (middle - u), nu, samples)
        return np.vstack([left_barrier, cap, right_barrier])
    if region == "R_pair":
        start = end = half_way
    left_apex = _apex(shape, knots, u, 1.0, nu, half_way, v - u)
    right_apex = _apex(shape, knots, v, -1.0, nu, half_way, v - u)
    pieces = [
        _trace(shape, knots, u, 1.0, nu, start, left_apex, samples),
        _trace(shape, knots, v, -1.0, nu, right_apex, end, samples),
    ]
    if region == "R_pair":
        pieces.append(_cap(shape, knots, half_way, nu * (middle - u), nu, samples)[::-1])
    return np.vstack(pieces)


def _knots(shape: Shape) -> Floats:
    """Progress and arc length, ``(2, n)``, over enough laps: between knots both are linear."""
    if not isinstance(shape, Edges):
        return np.array([[-4 * LAP, 8 * LAP], [-2 * LAP, 4 * LAP]])
    rows = shape.rows
    normals = np.arctan2(-rows[:-1, DX], rows[:-1, DY])
    normals[normals < normals[0] - 1e-12] += LAP
    laps = LAP * np.arange(-2, 5)[:, None]
    s = (rows[:, START].repeat(2)[1:-1] + laps).ravel()
    return np.array([s + (normals.repeat(2) + laps).ravel(), s])


@kernel
def _arc_length(knots: Floats, progress: float) -> float:
    low, high = 0, knots.shape[1] - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if knots[0, middle] <= progress else (low, middle)
    share = (progress - knots[0, low]) / (knots[0, high] - knots[0, low])
    return float(knots[1, low] + share * (knots[1, high] - knots[1, low]))


@kernel
def _envelope(
    shape: Shape, knots: Floats, defender: float, side: float, nu: float, progress: float
) -> tuple[float, float]:
    """A point of the left (`side` 1) or right (-1) barrier of a `defender`."""
    s = _arc_length(knots, progress)
    x, y = point(shape, s)
    radius, angle = nu * side * (s - defender), progress - s - side * math.asin(nu)
    return x + radius * math.cos(angle), y + radius * math.sin(angle)


@kernel
def _trace(
    shape: Shape,
    knots: Floats,
    defender: float,
    side: float,
    nu: float,
    start: float,
    end: float,
    samples: int,
) -> Floats:
    curve = np.empty((samples, 2))
    for n in range(samples):
        progress = start + (end - start) * n / (samples - 1)
        curve[n, 0], curve[n, 1] = _envelope(shape, knots, defender, side, nu, progress)
    return curve


@kernel
def _apex(
    shape: Shape, knots: Floats, defender: float, side: float, nu: float, near: float, arc: float
) -> float:
    """The progress at which a barrier meets its opposite: the guard interval fills the `arc`."""
    far = near + side * 2 * LAP
    for _ in range(52):
        progress = (near + far) / 2
        x, y = _envelope(shape, knots, defender, side, nu, progress)
        windows = windows_of(shape, x, y, nu, 0.0)
        if windows.guard_end - windows.guard_start < arc:
            near = progress
        else:
            far = progress
    return near


def _cap(
    shape: Shape, knots: Floats, progress: float, radius: float, nu: float, samples: int
) -> Floats:
    """The circle about the midpoint, from the left barrier to the right one."""
    s = _arc_length(knots, progress)
    angles = progress - s + math.asin(nu) * np.linspace(-1, 1, samples)
    centre = complex(*_envelope(shape, knots, s, 1.0, nu, progress))
    cap: Floats = (centre + radius * np.exp(1j * angles)).view(np.float64)
    return cap.reshape(-1, 2)
