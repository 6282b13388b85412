"""A tree of bounding boxes that kernels can search, as they cannot Shapely's.

It is one array. Row 1 is the root, the children of row ``k`` are ``2 k`` and ``2 k + 1``, and the
second half of the rows are the leaves.
"""

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel

WEST, SOUTH, EAST, NORTH, ITEM = range(5)
Box = tuple[float, float, float, float]


def box_tree(items: Floats) -> Floats:
    """The tree over `items`, which have the shape ``(n, vertices, 2)``."""
    count, leaves = len(items), 1 << len(items).bit_length()
    middles, order = items.mean(axis=1), np.arange(count)
    size = leaves
    while size > 2:  # Sort each run of `size` items along its longer side, and then halve the runs.
        starts, run = np.arange(0, count, size), np.arange(count) // size
        places = middles[order]
        spread = np.maximum.reduceat(places, starts) - np.minimum.reduceat(places, starts)
        order = order[np.lexsort((places[np.arange(count), spread.argmax(axis=1)[run]], run))]
        size //= 2

    tree = np.tile([np.inf, np.inf, -np.inf, -np.inf, -1], (2 * leaves, 1))
    tree[leaves : leaves + count] = np.column_stack(
        [items[order].min(axis=1), items[order].max(axis=1), order]
    )
    while leaves > 1:
        pairs = tree[leaves : 2 * leaves].reshape(-1, 2, 5)
        tree[leaves // 2 : leaves, WEST:EAST] = pairs[..., WEST:EAST].min(axis=1)
        tree[leaves // 2 : leaves, EAST:ITEM] = pairs[..., EAST:ITEM].max(axis=1)
        leaves //= 2
    return tree


@kernel
def box_round(ax: float, ay: float, bx: float, by: float, margin: float) -> Box:
    """The box that reaches `margin` beyond the segment from `a` to `b`."""
    return min(ax, bx) - margin, min(ay, by) - margin, max(ax, bx) + margin, max(ay, by) + margin


@kernel
def next_leaf(tree: Floats, box: Box, leaf: int) -> int:
    """The leaf after `leaf` that meets the finite `box`. Start with 0, which also marks the end."""
    row, enter = max(leaf, 1), leaf == 0
    while True:
        if not enter:  # Everything up to and under `row` is done: go on to the next subtree.
            while row & 1:
                row >>= 1
            if row == 0:
                return 0
            row += 1
        enter = (
            tree[row, WEST] <= box[2]
            and tree[row, EAST] >= box[0]
            and tree[row, SOUTH] <= box[3]
            and tree[row, NORTH] >= box[1]
        )
        if enter:
            if 2 * row >= len(tree):
                return row
            row *= 2
