"""A segment tree for ``max over i of value[i] + (tokens at positions >= i)``.

Node ``n`` has the children ``2 n`` and ``2 n + 1``. It keeps the number of tokens on its positions,
and the maximum as it would be if there were no other positions.

Positions open in order from 0, without end. So the tree's two *halves*, under nodes 2 and 3, take
turns to hold the newest *block* of them, and older blocks are folded into node 0, where tokens can
no longer be moved. A value carries its position in its low bits, so the maximum also says where it
is, and ties go to the latest.
"""

import numpy as np

from perigame._checks import Ints
from perigame._jit import kernel, step

TOKENS, BEST = 0, 1  # The columns of a node.
FOLDED = 0  # The node that stands for all the older blocks.
SHIFT = 30  # The bits that hold a position,
ONE = 1 << SHIFT  # and so what a token, or 1 of value, is worth.
CLOSED = -(1 << 62)  # The value of a position that is not open.


@kernel
def new_tree(depth: int) -> Ints:
    """A tree in which tokens can be moved on at least the last `depth` positions."""
    block = 2
    while block < depth:
        block *= 2
    return np.empty((4 * block, 2), np.int64)


@kernel
def _add(tree: Ints, position: int, tokens: int, value: int) -> None:
    """Add to the leaf of `position`, and mend the nodes above it, up to the top of its half."""
    leaves = len(tree) >> 1
    node = np.uint64(leaves + (position & (leaves - 1)))  # Unsigned indices skip a sign test.
    one = np.uint64(1)
    total = tree[node, TOKENS] + tokens
    best = tree[node, BEST] + tokens + value
    tree[node, TOKENS], tree[node, BEST] = total, best
    # `total` and `best` are those of `node`. A parent's best is that of its later child, or that
    # of its earlier child plus the later one's tokens.
    while node > np.uint64(3):
        sibling_total, sibling_best = tree[node ^ one, TOKENS], tree[node ^ one, BEST]
        later = -np.int64(node & one)  # All ones in a later child: a branch here would mispredict.
        best = max(best + (sibling_total & ~later), sibling_best + (total & later))
        total += sibling_total
        node >>= one
        tree[node, TOKENS], tree[node, BEST] = total, best


@kernel
def _half_of(tree: Ints, position: int) -> int:
    """The node at the top of the half that holds `position`."""
    block = len(tree) >> 2
    return 3 if position & block else 2


@kernel
def _oldest(tree: Ints, newest: int) -> int:
    """The first position that is not folded away: the start of the block before the newest."""
    block = len(tree) >> 2
    newest_block = newest - (newest & (block - 1))
    return max(newest_block - block, 0)


@step
def _start_block(tree: Ints, position: int) -> None:
    """Fold away the half that is to hold the block from `position` on, and empty it."""
    first = _half_of(tree, position)
    if position == 0:
        tree[FOLDED, BEST] = CLOSED
        size = 2  # A new start empties both halves.
    else:
        tree[FOLDED, BEST] = max(tree[FOLDED, BEST] + tree[first, TOKENS], tree[first, BEST])
        size = 1
    # Each pass empties one level, whose `size` nodes start at `first`.
    while first < len(tree):
        for node in range(first, first + size):
            tree[node, TOKENS], tree[node, BEST] = 0, CLOSED
        first, size = 2 * first, 2 * size


@kernel
def open_position(tree: Ints, position: int, value: int) -> None:
    """Append the next position. Opening position 0 starts afresh."""
    block = len(tree) >> 2
    if position & (block - 1) == 0:
        _start_block(tree, position)
    _add(tree, position, 0, value * ONE + position - CLOSED)


@step
def close_position(tree: Ints, position: int, value: int) -> None:
    """Take a position that was opened with `value`, and is not folded away, out of the maximum."""
    _add(tree, position, 0, CLOSED - value * ONE - position)


@kernel
def move_token(tree: Ints, newest: int, was: int, now: int) -> None:
    """Move a token. A negative position, or one that is folded away, is off the tree."""
    oldest = _oldest(tree, newest)
    if was >= oldest:
        _add(tree, was, -ONE, 0)
    if now >= oldest:
        _add(tree, now, ONE, 0)


@kernel
def maximum(tree: Ints, newest: int) -> tuple[int, int]:
    """The maximum, and its position. `newest` is the position that was opened last."""
    newer = _half_of(tree, newest)
    older = newer ^ 1
    best = max(tree[older, BEST], tree[FOLDED, BEST] + tree[older, TOKENS])
    best = max(tree[newer, BEST], best + tree[newer, TOKENS])
    return best >> SHIFT, best & (ONE - 1)


@step
def maximum_before(tree: Ints, newest: int, stop: int) -> int:
    """The maximum over the positions before `stop`, which is not folded away."""
    leaves, best = len(tree) >> 1, tree[FOLDED, BEST]
    # `best` counts the tokens before `position`.
    for position in range(_oldest(tree, newest), newest + 1):
        leaf = leaves + (position & (leaves - 1))
        best += tree[leaf, TOKENS]
        if position < stop:
            best = max(best, tree[leaf, BEST])
    return int(best >> SHIFT)
