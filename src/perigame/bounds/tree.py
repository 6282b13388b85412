"""A segment tree for ``max over i of value[i] + (tokens at positions >= i)``.

Positions open in order from 0. The tree's two halves take turns to hold the newest block of them,
and older blocks are folded into node 0, where tokens can no longer be moved. A value carries its
position in its low bits, so the maximum also says where it is, and ties go to the latest.
"""

import numpy as np

from perigame._checks import Ints
from perigame._jit import kernel

TOKENS, BEST = 0, 1
FOLDED = 0
SHIFT = 30
ONE = 1 << SHIFT
CLOSED = -(1 << 62)


@kernel
def new_tree(window: int) -> Ints:
    """A tree in which tokens can be moved on at least the last `window` positions."""
    half = 2
    while half < window:
        half *= 2
    return np.empty((4 * half, 2), np.int64)


@kernel
def _add(tree: Ints, position: int, tokens: int, value: int) -> None:
    leaves = len(tree) >> 1
    node = np.uint64(leaves + (position & (leaves - 1)))  # Unsigned indices skip a sign test.
    one = np.uint64(1)
    total = tree[node, TOKENS] + tokens
    best = tree[node, BEST] + tokens + value
    tree[node, TOKENS], tree[node, BEST] = total, best
    while node > np.uint64(3):
        other_total, other_best = tree[node ^ one, TOKENS], tree[node ^ one, BEST]
        later = -np.int64(node & one)  # All ones in a right child: a branch here would mispredict.
        best = max(best + (other_total & ~later), other_best + (total & later))
        total += other_total
        node >>= one
        tree[node, TOKENS], tree[node, BEST] = total, best


@kernel
def _half_of(tree: Ints, position: int) -> int:
    return 2 + int(position & (len(tree) >> 2) != 0)


@kernel
def _start_block(tree: Ints, position: int) -> None:
    first, size = _half_of(tree, position), 1
    tree[FOLDED, BEST] = max(tree[FOLDED, BEST] + tree[first, TOKENS], tree[first, BEST])
    if position == 0:
        tree[FOLDED, BEST], size = CLOSED, 2
    while first < len(tree):
        for node in range(first, first + size):
            tree[node, TOKENS], tree[node, BEST] = 0, CLOSED
        first, size = 2 * first, 2 * size


@kernel
def open_position(tree: Ints, position: int, value: int) -> None:
    """Append the next position. Opening position 0 starts afresh."""
    if position & ((len(tree) >> 2) - 1) == 0:
        _start_block(tree, position)
    _add(tree, position, 0, value * ONE + position - CLOSED)


@kernel
def close_position(tree: Ints, position: int, value: int) -> None:
    """Take a position of the window, opened with `value`, out of the maximum."""
    _add(tree, position, 0, CLOSED - value * ONE - position)


@kernel
def move_token(tree: Ints, newest: int, was: int, now: int) -> None:
    """Move a token. A negative position, or one that is folded away, is off the tree."""
    half = len(tree) >> 2
    oldest = max((newest & -half) - half, 0)
    if was >= oldest:
        _add(tree, was, -ONE, 0)
    if now >= oldest:
        _add(tree, now, ONE, 0)


@kernel
def maximum(tree: Ints, newest: int) -> tuple[int, int]:
    """The maximum, and its position."""
    newer = _half_of(tree, newest)
    older = max(tree[newer ^ 1, BEST], tree[FOLDED, BEST] + tree[newer ^ 1, TOKENS])
    best = max(tree[newer, BEST], older + tree[newer, TOKENS])
    return best >> SHIFT, best & (ONE - 1)


@kernel
def maximum_before(tree: Ints, newest: int, stop: int) -> int:
    """The maximum over the positions before `stop`, which lies in the window."""
    half, best = len(tree) >> 2, tree[FOLDED, BEST]
    for position in range(max((newest & -half) - half, 0), newest + 1):
        leaf = 2 * half + (position & (2 * half - 1))
        best = max(best + tree[leaf, TOKENS], tree[leaf, BEST] if position < stop else CLOSED)
    return int(best >> SHIFT)
