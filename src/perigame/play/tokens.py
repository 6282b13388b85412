"""The copies of the intruders, as the sweep of `perigame.play.safety` follows them.

As in the solver, each copy is a *token* on the last start whose arc holds it. A sweep UP is a sweep
DOWN in the mirror: ranks and arc lengths here are the mirrored ones, and only `holds` looks back.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import step
from perigame.bounds.ranks import AFTER, BEFORE, lap_of, post
from perigame.geometry.shape import LAP, Curves
from perigame.geometry.windows import GUARD_END, GUARD_START, margin, row

DOWN, UP = 1, -1  # The sense of a sweep.

# A row of `tokens`.
ROW = 0  # The intruder's row of the table,
COPY = 1  # and how many laps on this copy is.
LAST = 2  # The last start that can ever hold it: the rank just before its guard interval.
AT = 3  # The last start that holds it, with the end at the defender who was placed last.
TRIED = 4  # The same, with the end that is being tried. This is where the tree has the token.
NEXT = 5  # The next token whose guard interval ends in the same gap, or NONE.
NONE = -1


class Copies(NamedTuple):
    """All that is needed to say whether an arc holds a token."""

    curves: Curves
    table: Floats
    tokens: Ints
    pad: float
    sense: int


@step
def list_tokens(
    table: Floats, guards: Ints, count: int, oldest: int, length: float, sense: int
) -> tuple[Ints, Ints]:
    """A token for each copy whose guard interval lies between the ranks `oldest` and ``count - 1``.

    Also returns, for each rank, the first of the tokens for which it is the first end that can hold
    them. `guards` is not mirrored. An intruder that no arc up to `length` holds gets no token.
    """
    most_copies = 2 - lap_of(oldest, count)
    tokens = np.empty((len(table) * most_copies, 6), np.int64)
    heads, t = np.full(count, NONE), 0
    for k in range(len(table)):
        if table[k, GUARD_END] - table[k, GUARD_START] >= length:
            continue
        before, after = guards[k, BEFORE], guards[k, AFTER]
        if sense == UP:
            before, after = count - 1 - after, count - 1 - before
        copy = -lap_of(after, count)  # Start with the copy that ends on lap 0, and go back.
        while before + copy * count >= oldest:
            tokens[t, ROW], tokens[t, COPY] = k, copy
            tokens[t, LAST] = before + copy * count
            tokens[t, AT] = tokens[t, TRIED] = oldest - 1  # Off the tree: nothing holds it yet.
            first_end = max(after + copy * count, 0)
            tokens[t, NEXT] = heads[first_end]
            heads[first_end] = t
            t += 1
            copy -= 1
    return tokens, heads


@step
def holds(copies: Copies, t: int, u: float, v: float) -> bool:
    """Whether the arc ``(u, v)`` holds token `t`."""
    shift = copies.tokens[t, COPY] * LAP
    if copies.sense == DOWN:
        u, v = u - shift, v - shift
    else:
        u, v = shift - v, shift - u
    windows = row(copies.table, copies.tokens[t, ROW])
    return margin(copies.curves, windows, u, v) > copies.pad


@step
def last_start(copies: Copies, t: int, posts: Floats, end: float) -> int:
    """The last start whose arc to `end` holds token `t`. It is between its AT and its LAST."""
    low, high = copies.tokens[t, AT], copies.tokens[t, LAST]
    # Most tokens have not moved, and most of the rest go all the way, so try those two first.
    if not holds(copies, t, post(posts, low + 1), end):
        return int(low)
    low += 1
    if low == high or holds(copies, t, post(posts, high), end):
        return int(high)
    # The arc from `low` holds the token, and the arc from `high` does not.
    while high - low > 1:
        middle = (low + high) >> 1
        if holds(copies, t, post(posts, middle), end):
            low = middle
        else:
            high = middle
    return int(low)
