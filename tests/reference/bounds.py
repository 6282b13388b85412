"""The bounds from their definitions: every arc, every copy, every cut."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from tests.reference.geometry import intruders_of


def arc_counts(intruders, posts, lap, pad):
    """``n[i, w]``: the copies held by the arc ``(i, i + w)``, up to a lap plus the widest span."""
    count = len(posts)
    laps = int(2 + max((one.span for one in intruders), default=0) // lap)
    ends = np.arange(count)[:, None] + np.arange(laps * count + 1)
    u, v = posts[:, None], posts[ends % count] + lap * (ends // count)
    held = np.zeros(ends.shape, int)
    for one in intruders:
        shifts = lap * (np.floor(one.a / lap) - np.arange(-1, laps + 2))[:, None, None]
        held += (one.margin(u + shifts, v + shifts) > pad).sum(axis=0)
    return held


def least_allowance(held, least):
    """The least ``K`` whose difference constraints have no positive cycle."""
    count, widths = len(held), np.arange(1, held.shape[1])
    starts = np.broadcast_to(np.arange(count)[:, None], (count, len(widths)))
    ends = starts + widths
    for total in range(least, 10**6):
        gain = np.full((count, count), -np.inf)
        weights = held[:, 1:] - (widths - 1) - total * (ends // count)
        np.maximum.at(gain, (starts, ends % count), weights)
        for via in range(count):
            gain = np.maximum(gain, gain[:, via, None] + gain[via])
        if np.diag(gain).max() <= 0:
            return total


def best_partition(scores):
    """The best total of disjoint arcs, where ``scores[i, w]`` is that of ``(i, i + w)``."""
    count, best = len(scores), 0
    for cut in range(count):
        totals = np.zeros(count + 1, int)
        for j in range(1, count + 1):
            i = np.arange(j)
            totals[j] = (totals[:j] + np.maximum(scores[(cut + i) % count, j - i], 0)).max()
        best = max(best, totals[-1])
    return best


def literal_bounds(scenario):
    """``(lower, upper, q_lg, q_mm)``."""
    lap = scenario.perimeter.length
    tie, intruders = 1e-12 * lap, intruders_of(scenario)
    posts = np.sort(scenario.defenders % lap)
    count, surplus = len(posts), len(intruders) - len(posts)
    alone = np.array([(posts - one.a + tie) % lap <= one.b - one.a + 2 * tie for one in intruders])
    q_mm = (maximum_bipartite_matching(csr_array(alone), perm_type="column") < 0).sum()

    held = arc_counts(intruders, posts, lap, tie)
    scores = held[:, : count + 1] - (np.arange(count + 1) - 1)
    scores[:, count] = (~alone).sum(axis=0) - (count - 1)
    q_lg = best_partition(scores)
    return max(q_lg, surplus), least_allowance(held, max(surplus, 0)), q_lg, q_mm
