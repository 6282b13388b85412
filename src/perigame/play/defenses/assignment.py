"""The paper's Algorithms 3 and 4, in game units. Defenders are ranks; intruders, rows of a table."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame.bounds.local_games import Ranked, independent_widths, local_scores, margins
from perigame.bounds.ranks import post
from perigame.geometry.shape import LAP
from perigame.geometry.windows import GUARD_END, GUARD_START
from perigame.play.physics import NOBODY


class Pincer(NamedTuple):
    """A 2v1 assignment: `right` moves counter-clockwise and `left` clockwise, on `intruder`."""

    right: int
    left: int
    intruder: int


def algorithm_3(game: Ranked) -> list[Pincer]:
    """Assign 2v1 defence, from the largest I-LGR with ``q_hat = 1`` to the smallest.

    Outside the paper's condition it also takes ``q_hat > 1``, gives a region one intruder at most,
    and passes over a region whose ``R_pair`` is empty or that would pull a defender both ways.
    """
    count = len(game.posts)
    widths = independent_widths(game.table, game.posts, game.pad)
    unassigned = np.ones(len(widths), np.bool_)
    pincers: list[Pincer] = []
    direction = [0] * count
    q_hat = local_scores(widths)
    # Scores only fall, so one pass from the largest n_D down always meets the arg max first.
    for n_d, right in np.argwhere(q_hat[: count - 1] >= 1)[::-1].tolist():
        left = (right + n_d + 1) % count
        if q_hat[n_d, right] < 1 or direction[right] < 0 or direction[left] > 0:
            continue
        in_r_pair = unassigned & (widths[:, right] <= n_d + 1) & ~_in_r_c(game, right, n_d + 1)
        if in_r_pair.any():
            intruder = int(in_r_pair.argmax())
            pincers.append(Pincer(right, left, intruder))
            unassigned[intruder], direction[right], direction[left] = False, 1, -1
            q_hat = local_scores(widths[unassigned])
    return pincers


def algorithm_4(game: Ranked, pincers: list[Pincer]) -> tuple[Ints, Ints]:
    """Assign 1v1 defence. Returns an intruder or NOBODY for each defender, and for each pincer.

    The second are the implicit assignments.
    """
    count = len(game.posts)
    in_r_d, offsets = guarding(game.table, game.posts, game.pad)
    in_r_d[:, [pincer.intruder for pincer in pincers]] = False
    edges = np.zeros((count + len(pincers), len(game.table)), np.bool_)
    edges[:count] = in_r_d
    for n, pincer in enumerate(pincers):
        edges[pincer.right] = edges[pincer.left] = False
        if _outermost(pincer, pincers, count):
            edges[count + n] = in_r_d[pincer.right] & in_r_d[pincer.left]
    # Among maximum matchings, prefer a defender of its own to an implicit assignment.
    matched = maximum_matching(edges, np.vstack([offsets, np.ones(edges[count:].shape)]))
    return matched[:count], matched[count:]


def guarding(table: Floats, posts: Floats, pad: float) -> tuple[Bools, Floats]:
    """``[i, k]``: whether intruder `k` is in ``R_D(i)``, and the laps to its guard's middle."""
    start, end = table[:, GUARD_START], table[:, GUARD_END]
    laps = ((start + end) / 2 - posts[:, None]) * (1 / LAP)
    offsets = np.abs(laps - np.rint(laps))
    return offsets <= ((end - start) / 2 + pad) * (1 / LAP), offsets


def maximum_matching(edges: Bools, costs: Floats) -> Ints:
    """A column or NOBODY for each row: the cheapest maximum matching, for costs up to 1."""
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(np.where(edges, costs, len(edges) + 1))
    matched = np.full(len(edges), NOBODY)
    matched[rows] = np.where(edges[rows, columns], columns, NOBODY)
    return matched


def _in_r_c(game: Ranked, right: int, width: int) -> Bools:
    u, each = game.posts[right], np.ones(len(game.table))
    length = post(game.posts, right + width) - u
    return margins(game.shape, game.table, u * each, length * each) > game.pad


def _outermost(pincer: Pincer, pincers: list[Pincer], count: int) -> bool:
    """The paper's inequality: a larger ``n_D`` than every *other* pair that shares a defender."""
    return all(
        (pincer.left - pincer.right) % count > (other.left - other.right) % count
        for other in pincers
        if other != pincer and (other.right in pincer[:2] or other.left in pincer[:2])
    )
