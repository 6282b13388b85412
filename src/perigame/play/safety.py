"""The nearest safe formation below or above a given one.

Safety is a set of monotone constraints ``p[j] <= g(p[i])``. No copy of an intruder fits into two
disjoint arcs, so the constraint from ``i`` straight to ``k`` is as strong as those from ``i`` to
``j`` and from ``j`` to ``k`` together. A sweep that covers the arcs of every length therefore finds
nothing to move the second time, and one is enough.

The sweep takes each defender as the end of an arc. The arc ``(i, j)`` is *overfull* if it holds
``c = j - i + A(i, j)`` copies or more. Write ``C[j]`` for the running sum of defenders and
allowance, so that ``c = C[j] - C[i]``. Each copy is a token on the last start that holds it, so
the solver's tree, with the values ``C[i]``, finds the start whose arc is most overfull.
"""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel, step
from perigame.bounds.ranks import guard_ranks, lap_of, post, rank_before
from perigame.bounds.tree import maximum, move_token, new_tree, open_position
from perigame.geometry.shape import Curves
from perigame.play.tokens import (
    AT,
    DOWN,
    LAST,
    NEXT,
    NONE,
    TRIED,
    UP,
    Copies,
    holds,
    last_start,
    list_tokens,
)

__all__ = ["DOWN", "UP", "nearest_safe"]

PRECISION = 2e-15  # Of a defender's place. It is a thirtieth of the pad's increment.


@kernel
def nearest_safe(
    curves: Curves,
    table: Floats,
    allowance: Ints,
    formation: Floats,
    limit: Floats,
    pad: float,
    length: float,
    sense: int,
) -> Floats:
    """The greatest safe formation at or below `formation` (DOWN), or the least at or above (UP).

    It never passes `limit`. Both are by rank, and so is `allowance`, for the gap after each rank.
    Every window is widened by `pad`, and `length` is the `horizon` of the table.
    """
    count = len(formation)
    posts, floor = _oriented(formation, sense), _oriented(limit, sense)
    running = _running_sum(allowance, sense)

    # Arcs start at the ranks from `oldest` on, and rank `i` is the tree's position ``i - oldest``.
    oldest = min(rank_before(posts, floor[0] - length), -1)
    guards = guard_ranks(table, formation, pad)
    tokens, heads = list_tokens(table, guards, count, oldest, length, sense)
    copies = Copies(curves, table, tokens, pad, sense)
    tree = new_tree((count - oldest + 1) // 2)  # Its two halves hold every position.
    for i in range(oldest, -1):
        open_position(tree, i - oldest, _sum_at(running, i))

    # The first `size` of `active` are the tokens that can move: the end has reached the gap after
    # their guard interval, and they are not yet on their LAST start.
    active, size = np.empty(len(tokens), np.int64), 0
    entering = np.empty(len(tokens), np.int64)
    safe, end = np.empty(count), -np.inf
    # The defenders before `j` are placed, the last of them at `end`.
    for j in range(count):
        newest = j - 1 - oldest
        open_position(tree, newest, _sum_at(running, j - 1))
        size = _activate(tokens, heads[j], active, size)

        # Try the defender where it stands, and lower it for one overfull arc after another. No
        # place above `end` is safe, and none below `lowest` is allowed.
        lowest = max(end, floor[j])
        end = max(posts[j], lowest)
        while True:
            for n in range(size):
                t = active[n]
                start = last_start(copies, t, posts, end)
                if start != tokens[t, TRIED]:
                    move_token(tree, newest, tokens[t, TRIED] - oldest, start - oldest)
                    tokens[t, TRIED] = start
            most, position = maximum(tree, newest)
            i, excess = position + oldest, most + 1 - running[j]
            if excess <= 0 or end <= lowest:
                break
            found = _list_entering(tokens, active, size, i, entering)
            allowed = found - excess
            end = _last_safe_end(copies, entering[:found], allowed, post(posts, i), lowest, end)

        safe[j] = end
        size = _settle(tokens, active, size)
    return _oriented(safe, sense)


@step
def _oriented(formation: Floats, sense: int) -> Floats:
    """A formation, or for a sweep UP its mirror image."""
    result = np.empty_like(formation)
    for j in range(len(formation)):
        result[j] = formation[j] if sense == DOWN else -formation[len(formation) - 1 - j]
    return result


@step
def _running_sum(allowance: Ints, sense: int) -> Ints:
    """``C[j]`` for the ranks from 0 to ``N``. In the mirror, a rank's gap is the one before it."""
    count = len(allowance)
    running = np.zeros(count + 1, np.int64)
    for j in range(count):
        gap = j if sense == DOWN else (-2 - j) % count
        running[j + 1] = running[j] + 1 + allowance[gap]
    return running


@step
def _sum_at(running: Ints, rank: int) -> int:
    """``C[rank]``, on any lap."""
    count = len(running) - 1
    lap = lap_of(rank, count)
    return int(running[rank - lap * count] + lap * running[count])


@step
def _activate(tokens: Ints, head: int, active: Ints, size: int) -> int:
    """Add the list of tokens that starts at `head` to the `active` ones. Returns the new size."""
    t = head
    while t != NONE:
        active[size] = t
        size += 1
        t = tokens[t, NEXT]
    return size


@step
def _settle(tokens: Ints, active: Ints, size: int) -> int:
    """Leave each token where it was tried. Returns how many can still move, and stay active."""
    kept = 0
    for n in range(size):
        t = active[n]
        tokens[t, AT] = tokens[t, TRIED]
        if tokens[t, AT] < tokens[t, LAST]:
            active[kept] = t
            kept += 1
    return kept


@step
def _list_entering(tokens: Ints, active: Ints, size: int, i: int, entering: Ints) -> int:
    """List the tokens that have entered the arc from `i` since the last defender was placed.

    Only these can be put out of it again. Returns how many there are.
    """
    found = 0
    for n in range(size):
        t = active[n]
        if tokens[t, AT] < i <= tokens[t, TRIED]:
            entering[found] = t
            found += 1
    return found


@step
def _last_safe_end(
    copies: Copies, entering: Ints, allowed: int, u: float, low: float, high: float
) -> float:
    """The last end from `low` to `high` whose arc from `u` holds at most `allowed` of `entering`.

    It is `low` if there is none. This is a bisection, which sorts `entering` as it goes so as to
    test ever fewer of them.
    """
    # The arc to `low` holds the tokens before `first`, and the arc to `high` none from `stop` on.
    first, stop = 0, len(entering)
    while high - low > PRECISION and low < (low + high) / 2 < high:
        middle, held = (low + high) / 2, first
        for n in range(first, stop):
            if holds(copies, entering[n], u, middle):
                entering[n], entering[held] = entering[held], entering[n]
                held += 1
        if held > allowed:
            high, stop = middle, held
        else:
            low, first = middle, held
    return low
