"""Checking certificates by their definitions. Only the geometry is shared with the solver."""

import math
from collections.abc import Sequence

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.solution import LocalGame, Solution
from perigame.errors import InputError
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP, TIE, Curves, circling_wins
from perigame.geometry.windows import lap_shift, margin, row


def verify(solution: Solution, bound: str = "both") -> bool:
    """Whether a solution's certificates prove its bounds: ``"lower"``, ``"upper"`` or ``"both"``.

    The check of `upper` takes time in proportion to ``N_D * N_A``.
    """
    if not isinstance(solution, Solution):
        raise InputError(f"solution: expected the result of solve, got {type(solution).__name__}")
    if bound not in ("lower", "upper", "both"):
        raise InputError(f"bound: expected 'lower', 'upper' or 'both', got {bound!r}")
    shape, defenders, intruders, nu = solution.scenario._scaled()
    order = np.argsort(defenders, kind="stable")
    posts, table = defenders[order], window_table(shape, intruders, nu)
    surplus = len(intruders) - len(defenders)

    if bound != "upper":
        score = _proved_score(shape, table, posts, order, solution.local_games)
        if score != solution.q_lg or solution.lower != max(score, surplus):
            return False
    if bound == "lower":
        return True
    allowance = np.asarray(solution.allowance)
    if solution.upper < surplus or allowance.shape != posts.shape:
        return False
    if len(posts) == 0:
        return True
    if allowance.dtype.kind not in "iu" or allowance.min() < 0 or allowance.sum() != solution.upper:
        return False
    gaps = allowance[order].astype(np.int64)
    return all(
        _is_safe_from(i, np.sort(_first_held(shape, table, posts, i)), gaps)
        for i in range(len(posts))
    )


def _proved_score(
    curves: Curves, table: Floats, posts: Floats, order: Ints, games: Sequence[LocalGame]
) -> int | None:
    """The total score of the local games; None unless they are disjoint and as they claim."""
    count, rank = len(posts), {defender: i for i, defender in enumerate(order.tolist())}
    gaps: list[int] = []
    members: list[int] = []
    for game in games:
        if game.right not in rank or game.left not in rank:
            return None
        i = rank[game.right]
        j = i + ((rank[game.left] - i) % count or count)
        u, v = posts[i], posts[j % count] + LAP * (j // count)
        if sorted(game.defenders) != sorted(order[k % count] for k in range(i + 1, j)):
            return None
        for k in game.intruders:
            if not (0 <= k < len(table) and _in_region(curves, table, k, u, v, j - i == count)):
                return None
        gaps += [k % count for k in range(i, j)]
        members += game.intruders
    if len(set(gaps)) < len(gaps) or len(set(members)) < len(members):
        return None
    return sum(game.score for game in games)


@kernel
def _in_region(curves: Curves, table: Floats, k: int, u: float, v: float, degenerate: bool) -> bool:
    windows = row(table, k)
    shift = lap_shift(windows, u)
    u, v = u + shift, v + shift
    if degenerate and circling_wins(curves):
        return min(windows.guard_start - u, v - windows.guard_end) > TIE
    return margin(curves, windows, u, v) > TIE


@kernel
def _first_held(curves: Curves, table: Floats, posts: Floats, i: int) -> Ints:
    """``2 * j`` for the first arc ``(i, j)`` that holds each of three copies of each intruder.

    The third copy lies so far past `i` that each later one is held just a lap after the one
    before. Adding 1 marks it as repeating.
    """
    count = len(posts)
    found = np.empty(3 * len(table), np.int64)
    for k in range(len(table)):
        windows = row(table, k)
        for copy in range(3):
            shift = lap_shift(windows, posts[i] + TIE) - copy * LAP
            low, high = i, i + count * (copy + 2 + math.ceil(windows.widest / LAP))
            while high - low > 1:
                j = (low + high) // 2
                v = posts[j % count] + LAP * (j // count)
                if margin(curves, windows, posts[i] + shift, v + shift) > TIE:
                    high = j
                else:
                    low = j
            found[3 * k + copy] = 2 * high + (copy == 2)
    return found


@kernel
def _is_safe_from(i: int, first_held: Ints, allowance: Ints) -> bool:
    """Whether ``n(i, j) <= (j - i - 1) + A(i, j)`` for every ``j > i``, on every lap."""
    count = len(allowance)
    repeats = np.zeros(count, np.int64)
    j, excess, quiet, taken = i, 1, 0, 0
    while taken < len(first_held) or quiet < count:
        j, quiet = j + 1, quiet + 1
        excess += repeats[j % count] - 1 - allowance[(j - 1) % count]
        while taken < len(first_held) and first_held[taken] // 2 == j:
            repeats[j % count] += first_held[taken] % 2
            excess, quiet, taken = excess + 1, 0, taken + 1
        if excess > 0:
            return False
        if quiet == count and taken < len(first_held):
            # Until something new is held, each lap is the last one again, and no worse.
            laps = (first_held[taken] // 2 - j - 1) // count
            excess += laps * (repeats.sum() - count - allowance.sum())
            j += laps * count
    return True
