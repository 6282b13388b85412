"""A segment tree for ``max over i of value[i] + (tokens at positions >= i)``.

Positions open in order from 0, and the oldest are forgotten. The tree's two halves take turns to
hold the newest block of positions. A value carries its position in its low bits, so the maximum
also says where it is, and ties go to the latest.
"""

import numpy as np

from perigame._checks import Ints
from perigame._jit import kernel

TOKENS, BEST = 0, 1
SHIFT = 30
ONE = 1 << SHIFT
CLOSED = -(1 << 62)


@kernel
def new_tree(window: int) -> Ints:
    """A tree that remembers at least the last `window` positions."""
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
def open_position(tree: Ints, position: int, value: int) -> None:
    """Append the next position. Opening position 0 starts afresh."""
    half = len(tree) >> 2
    if position & (half - 1) == 0:
        first = 2 + int(position & half != 0)
        size = 1 if position else 2
        while first < len(tree):
            for node in range(first, first + size):
                tree[node, TOKENS], tree[node, BEST] = 0, CLOSED
            first, size = 2 * first, 2 * size
    _add(tree, position, np.int64(0), value * ONE + position - CLOSED)


@kernel
def close_position(tree: Ints, position: int, value: int) -> None:
    """Take a remembered position, opened with `value`, out of the maximum."""
    _add(tree, position, np.int64(0), CLOSED - value * ONE - position)


@kernel
def add_tokens(tree: Ints, newest: int, position: int, count: int) -> None:
    """Put `count` tokens on a position, unless it is forgotten or negative."""
    half = len(tree) >> 2
    if position >= max((newest & -half) - half, 0):
        _add(tree, position, count * ONE, np.int64(0))


@kernel
def maximum(tree: Ints, newest: int) -> tuple[int, int]:
    """The maximum, and its position."""
    newer = 2 + int(newest & (len(tree) >> 2) != 0)
    best = max(tree[newer, BEST], tree[newer ^ 1, BEST] + tree[newer, TOKENS])
    return best >> SHIFT, best & (ONE - 1)
