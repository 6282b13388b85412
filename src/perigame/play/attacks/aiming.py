"""Choosing a point of the perimeter to attack."""

import numpy as np

from perigame._checks import Floats
from perigame._jit import step
from perigame.bounds.ranks import post, rank_before
from perigame.geometry.shape import Curves, Shape, breach_point, breach_time, soonest
from perigame.geometry.windows import Windows, aim, margin


@step
def best_target(curves: Curves, windows: Windows, posts: Floats) -> float:
    """The point at which an intruder's margin over all the sorted `posts` is largest."""
    if len(posts) == 0:
        return soonest(curves, windows)[0]
    middle, best = windows.right, -np.inf
    for gap in range(rank_before(posts, windows.right), rank_before(posts, windows.left) + 1):
        u, v = post(posts, gap), post(posts, gap + 1)
        lead = margin(curves, windows, u, v)
        if lead > best:
            middle, best = aim(windows, u, v), lead
    return breach_point(curves, windows, middle)


@step
def way_in(shape: Shape, curves: Curves, windows: Windows) -> tuple[float, float]:
    """Where an intruder can be through soonest, and how long it has to run to get there."""
    spot, time = soonest(curves, windows)
    return spot, max(time - windows.wait - breach_time(shape, spot), 0.0)
