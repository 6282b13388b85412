"""Choosing a point of the perimeter, and running at it."""

import math

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.bounds.ranks import post, rank_before
from perigame.geometry.convex import windows_of
from perigame.geometry.shape import Shape, nearest, point
from perigame.geometry.windows import aim, margin


@kernel
def best_target(shape: Shape, posts: Floats, x: float, y: float, nu: float) -> float:
    """The point at which an intruder's margin over all the sorted `posts` is largest."""
    target, best = nearest(shape, x, y)[0], -np.inf
    if len(posts):
        windows = windows_of(shape, x, y, nu, 0.0)
        for gap in range(rank_before(posts, windows.right), rank_before(posts, windows.left) + 1):
            u, v = post(posts, gap), post(posts, gap + 1)
            lead = margin(shape, windows, u, v)
            if lead > best:
                target, best = aim(windows, u, v), lead
    return target


@kernel
def head_for(shape: Shape, intruders: Floats, nu: Floats, targets: Floats) -> Floats:
    """Velocities that run straight at the arc lengths `targets`, at full speed."""
    velocities = np.zeros_like(intruders)
    for k in range(len(nu)):
        if not np.isnan(intruders[k, 0]):
            x, y = point(shape, targets[k])
            east, north = x - intruders[k, 0], y - intruders[k, 1]
            scale = nu[k] / max(math.sqrt(east * east + north * north), 1e-300)
            velocities[k, 0], velocities[k, 1] = east * scale, north * scale
    return velocities
