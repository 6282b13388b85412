"""The nearest safe formation below or above a given one.

Safety is a set of monotone constraints ``p[j] <= g(p[i])``. No copy of an intruder fits into two
disjoint arcs, so the constraint from ``i`` straight to ``k`` is as strong as those from ``i`` to
``j`` and from ``j`` to ``k`` together. A sweep that covers the arcs of every length therefore finds
nothing to move the second time, and one is enough.

The sweep takes each defender as the end of an arc. As in the solver, each copy of an intruder is a
token on the last start that holds it, and a tree finds the start whose arc is most overfull.
"""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import guard_ranks, lap_of, post, rank_before
from perigame.bounds.tree import maximum, move_token, new_tree, open_position
from perigame.geometry.shape import LAP, Shape
from perigame.geometry.windows import GUARD_END, GUARD_START, margin, row

# A token is one copy of an intruder: its row and lap, the last start that can ever hold it, the
# last that holds it so far, the last that would at the end being tried, and the next in its list.
ROW, COPY, LAST, AT, TRIED, NEXT = range(6)
DOWN, UP = 1, -1
PRECISION = 2e-15


@kernel
def _holds(
    shape: Shape, table: Floats, tokens: Ints, t: int, u: float, v: float, pad: float, sense: int
) -> bool:
    shift = tokens[t, COPY] * LAP
    u, v = (u - shift, v - shift) if sense == DOWN else (shift - v, shift - u)
    return margin(shape, row(table, tokens[t, ROW]), u, v) > pad


@kernel
def _tokens(
    table: Floats, guards: Ints, count: int, oldest: int, length: float, sense: int
) -> tuple[Ints, Ints]:
    """The copies that lie between rank `oldest` and the lap's end, listed by where they end."""
    tokens = np.empty((len(table) * (2 - lap_of(oldest, count)), 6), np.int64)
    heads, t = np.full(count, -1), 0
    for k in range(len(table)):
        if table[k, GUARD_END] - table[k, GUARD_START] >= length:
            continue
        before, after = guards[k, 0], guards[k, 1]
        if sense == UP:
            before, after = count - 1 - after, count - 1 - before
        copy = -lap_of(after, count)
        while before + copy * count >= oldest:
            end = max(after + copy * count, 0)
            tokens[t, ROW], tokens[t, COPY], tokens[t, LAST] = k, copy, before + copy * count
            tokens[t, AT], tokens[t, NEXT], heads[end] = oldest - 1, heads[end], t
            t, copy = t + 1, copy - 1
    return tokens, heads


@kernel
def _last_safe_end(
    shape: Shape,
    table: Floats,
    tokens: Ints,
    entering: Ints,
    allowed: int,
    arc: tuple[float, float, float],
    pad: float,
    sense: int,
) -> float:
    """With ``arc = (u, low, high)``: the last end at which at most `allowed` tokens are held."""
    u, low, high = arc
    first, stop = 0, len(entering)  # Those before `first` are held; those from `stop` on are not.
    while high - low > PRECISION and low < (low + high) / 2 < high:
        middle, held = (low + high) / 2, first
        for n in range(first, stop):
            if _holds(shape, table, tokens, entering[n], u, middle, pad, sense):
                entering[n], entering[held] = entering[held], entering[n]
                held += 1
        if held > allowed:
            high, stop = middle, held
        else:
            low, first = middle, held
    return low


@kernel
def _oriented(values: Floats, sense: int) -> Floats:
    """A formation, or its mirror image."""
    result = np.empty_like(values)
    for j in range(len(values)):
        result[j] = values[j] if sense == DOWN else -values[len(values) - 1 - j]
    return result


@kernel
def nearest_safe(
    shape: Shape,
    table: Floats,
    allowance: Ints,
    formation: Floats,
    limit: Floats,
    pad: float,
    length: float,
    sense: int,
) -> Floats:
    """The greatest safe formation at or below `formation` (DOWN), or the least at or above (UP).

    It never passes `limit`. `length` is the `horizon` of the table.
    """
    count = len(formation)
    posts, floor = _oriented(formation, sense), _oriented(limit, sense)
    servers = np.zeros(count + 1, np.int64)  # The running sum of defenders and allowance.
    for j in range(count):
        servers[j + 1] = servers[j] + 1 + allowance[j if sense == DOWN else (-2 - j) % count]
    oldest = min(rank_before(posts, floor[0] - length), -1)
    guards = guard_ranks(table, formation, pad)
    tokens, heads = _tokens(table, guards, count, oldest, length, sense)
    tree = new_tree((count - oldest + 1) // 2)  # Its two halves hold every position.
    for i in range(oldest, -1):
        lap = lap_of(i, count)
        open_position(tree, i - oldest, servers[i - lap * count] + lap * servers[count])

    result = np.empty(count)
    active, entering = np.empty(len(tokens), np.int64), np.empty(len(tokens), np.int64)
    size, end = 0, -np.inf
    for j in range(count):
        newest = j - 1 - oldest
        open_position(tree, newest, servers[j - 1] if j else servers[count - 1] - servers[count])
        t = heads[j]
        while t >= 0:
            active[size], size, t = t, size + 1, tokens[t, NEXT]
        for t in active[:size]:
            tokens[t, TRIED] = tokens[t, AT]
        lowest = max(end, floor[j])
        end = max(posts[j], lowest)
        while True:
            for t in active[:size]:
                low, high = tokens[t, AT], tokens[t, LAST] + 1
                i = low + 1  # Most have not moved, and most of the rest go all the way.
                while high - low > 1:
                    held = _holds(shape, table, tokens, t, post(posts, i), end, pad, sense)
                    low, high = (i, high) if held else (low, i)
                    i = high - 1 if low == tokens[t, AT] + 1 == i else (low + high) >> 1
                if low != tokens[t, TRIED]:
                    move_token(tree, newest, tokens[t, TRIED] - oldest, low - oldest)
                    tokens[t, TRIED] = low
            most, where = maximum(tree, newest)
            excess, i = most + 1 - servers[j], where + oldest
            if excess <= 0 or end <= lowest:
                break
            found = 0
            for t in active[:size]:
                entering[found] = t
                found += tokens[t, AT] < i <= tokens[t, TRIED]
            arc = post(posts, i), lowest, end
            end = _last_safe_end(
                shape, table, tokens, entering[:found], found - excess, arc, pad, sense
            )
        result[j], kept = end, 0
        for t in active[:size]:
            tokens[t, AT], active[kept] = tokens[t, TRIED], t
            kept += tokens[t, AT] < tokens[t, LAST]
        size = kept
    return _oriented(result, sense)
