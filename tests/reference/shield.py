"""Safe formations from their definition: apply every constraint until nothing moves."""

import numpy as np

from tests.reference.bounds import arc_counts


def _servers(allowance, width):
    """``(j - i) + A(i, j)`` for ``j - i`` up to `width`."""
    count = len(allowance)
    gaps = (np.arange(count)[:, None] + np.arange(width)) % count
    return np.cumsum(1 + allowance[gaps], axis=1)


def is_safe(intruders, posts, allowance, lap, pad):
    held = arc_counts(intruders, posts, lap, pad)[:, 1:]
    enough = allowance.sum() >= len(intruders) - len(posts)
    return enough and (held < _servers(allowance, held.shape[1])).all()


def _first_ends(intruders, u, lap, laps, sense):
    """For each copy, how far from `u` the arc must run, in the direction `sense`, to hold it."""
    ends = []
    for one in intruders:
        start = u + lap * (np.floor((one.a - u) / lap) - sense * np.arange(-1, laps + 2))
        low, high = np.zeros(len(start)), np.full(len(start), (laps + 3) * lap)
        for _ in range(55):
            middle = (low + high) / 2
            held = one.margin(*np.sort([start, start + sense * middle], axis=0)) > 1e-12 * lap
            low, high = np.where(held, low, middle), np.where(held, middle, high)
        ends += list(low)
    return np.sort([*ends, np.inf])


def swept(intruders, posts, allowance, lap, sense):
    """The greatest safe formation at or below `posts` (sense 1), or the least at or above (-1)."""
    posts, count = posts.copy(), len(posts)
    laps = int(2 + max(one.span for one in intruders) // lap)
    moved = True
    while moved:
        moved = False
        for i in range(count):
            u = posts[i]
            ends, servers = _first_ends(intruders, u, lap, laps, sense), 0
            for j in range(i + sense, i + sense * (laps * count + 1), sense):
                servers += 1 + allowance[min(j, j - sense) % count]
                width = sense * (posts[j % count] + lap * (j // count) - u)
                excess = width - ends[min(servers, len(ends)) - 1]
                if excess > 1e-11 * lap:
                    posts[j % count] -= sense * (excess + 1e-13 * lap)
                    moved = True
    return posts
