"""The paper's Algorithms 3 and 4, in game units. Defenders are ranks; intruders, table rows."""

import numpy as np

from perigame._checks import Bools, Ints
from perigame.bounds.local_games import Ranked, independent_widths, local_scores, margins
from perigame.bounds.pairing import Pincer, guarding, maximum_matching
from perigame.bounds.ranks import post
from perigame.geometry.shape import LAP
from perigame.geometry.windows import GUARD_END, GUARD_START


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
    """Assign 1v1 defence. Returns the 1v1 assignments and the implicit ones.

    They hold an intruder or UNMATCHED for each defender, and for each pincer.
    """
    count = len(game.posts)
    in_r_d, offsets = guarding(game.table, game.posts, game.pad)
    in_r_d[:, [pincer.intruder for pincer in pincers]] = False
    edges = np.zeros((count + len(pincers), len(game.table)), np.bool_)
    edges[:count] = in_r_d
    for n, pincer in enumerate(pincers):
        edges[pincer.right] = edges[pincer.left] = False
        if _outermost(pincer, pincers, count):
            edges[count + n] = in_r_d[pincer.right] & _in_implicit_zone(game, pincer)
    # Among maximum matchings, prefer a defender of its own to an implicit assignment.
    matched = maximum_matching(edges, np.vstack([offsets, np.ones(edges[count:].shape)]))
    return matched[:count], matched[count:]


def _in_r_c(game: Ranked, right: int, width: int) -> Bools:
    u, each = game.posts[right], np.ones(len(game.table))
    length = post(game.posts, right + width) - u
    return margins(game.shape, game.table, u * each, length * each) > game.pad


def _in_implicit_zone(game: Ranked, pincer: Pincer) -> Bools:
    """``R_D(right) & R_D(left)``, less the part behind the pair, which closing would uncover."""
    start, end = game.table[:, GUARD_START] - game.pad, game.table[:, GUARD_END] + game.pad
    u, v = game.posts[pincer.right], game.posts[pincer.left]
    length = v - u if pincer.left > pincer.right else v - u + LAP
    covers: Bools = (u - start) % LAP + length <= end - start
    return covers


def _outermost(pincer: Pincer, pincers: list[Pincer], count: int) -> bool:
    """The paper's inequality: a larger ``n_D`` than every *other* pair that shares a defender."""
    return all(
        (pincer.left - pincer.right) % count > (other.left - other.right) % count
        for other in pincers
        if other != pincer and (other.right in pincer[:2] or other.left in pincer[:2])
    )
