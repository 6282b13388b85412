"""Checking certificates by their definitions.

On a circle or a convex polygon, only the geometry is shared with the solver. On a fence not even
that is: `perigame.bounds.audit` finds the shortest ways again.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice, product
from typing import TYPE_CHECKING

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.solution import LocalGame, Solution
from perigame.errors import InputError
from perigame.geometry.fence.fence import Fence
from perigame.geometry.shape import LAP, TIE, Curves, circling_wins
from perigame.geometry.windows import lap_shift, margin, profiles_of, row
from perigame.scenario import Scenario

if TYPE_CHECKING:
    from perigame.bounds.audit.profiles import Audit

MAX_READINGS = 4096


def verify(solution: Solution, bound: str = "both") -> bool:
    """Check a solution's certificates, without the solver.

    The check of `upper` takes time in proportion to ``N_D * N_A``. On a fence, the check finds its
    own shortest ways and shortcuts, in time that grows as the square of the vertices or faster.

    Args:
        solution: What `solve` returned, or a changed copy of it.
        bound: Which to check: ``"lower"``, ``"upper"`` or ``"both"``.

    Returns:
        Whether the certificates prove it.

    Examples:
        >>> import dataclasses
        >>> import perigame as pg
        >>> solution = pg.solve(pg.Scenario(pg.Circle(), [0], [[-1.2, 0]]))
        >>> pg.verify(solution)
        True
        >>> pg.verify(dataclasses.replace(solution, upper=0, allowance=[0]), "upper")
        False
    """
    if not isinstance(solution, Solution):
        raise InputError(f"solution: expected the result of solve, got {type(solution).__name__}")
    if bound not in ("lower", "upper", "both"):
        raise InputError(f"bound: expected 'lower', 'upper' or 'both', got {bound!r}")
    scenario, perimeter = solution.scenario, solution.scenario.perimeter
    game = _OnFence(scenario, perimeter) if isinstance(perimeter, Fence) else _Convex(scenario)
    defenders = perimeter._scale_arcs(scenario.defenders)
    order = np.argsort(defenders, kind="stable")
    posts, intruders = defenders[order], len(scenario.intruders)
    surplus = intruders - len(posts)

    if bound != "upper":
        score = _proved_score(game.holds, intruders, posts, order, solution.local_games)
        if score is None or score != solution.q_lg or solution.lower != max(score, surplus):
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
    return game.proves_upper(posts, allowance[order].astype(np.int64))


class _Convex:
    """The two tests of a game on a circle or a convex polygon."""

    def __init__(self, scenario: Scenario) -> None:
        shape, _, intruders = scenario._start()
        self._curves, self._table = profiles_of(shape, intruders, np.arange(len(intruders)))

    def holds(self, k: int, u: float, v: float, degenerate: bool) -> bool:
        """Whether intruder `k` is in the local game of the arc ``(u, v)``."""
        return _in_region(self._curves, self._table, k, u, v, degenerate)

    def proves_upper(self, posts: Floats, allowance: Ints) -> bool:
        """Whether the allowance, which is by rank, makes the formation safe."""
        return all(
            _is_safe_from(i, np.sort(_first_held(self._curves, self._table, posts, i)), allowance)
            for i in range(len(posts))
        )


class _OnFence:
    """The same tests on a fence. The ways are found only if a test needs them."""

    def __init__(self, scenario: Scenario, fence: Fence) -> None:
        self._scenario, self._fence = scenario, fence

    @cached_property
    def _audit(self) -> "Audit":
        from perigame.bounds.audit.profiles import Audit  # SciPy is slow to import.

        return Audit(self._scenario, self._fence)

    def holds(self, k: int, u: float, v: float, degenerate: bool) -> bool:
        return self._audit.holds(k, u, v, degenerate)

    def proves_upper(self, posts: Floats, allowance: Ints) -> bool:
        intruders = len(self._scenario.intruders)
        if allowance.sum() >= intruders:
            return True  # No more can get through than there are, shortcut or not.
        audit = self._audit
        if audit.has_shortcut:
            return False

        # An intruder on the very point at which two polygons touch is on one side of it, and the
        # scenario does not say which. Any one reading will do. Nearly always there is only one.
        choices = [
            [_marked(audit.first_held(k, start, posts)) for start in audit.starts(k)]
            for k in range(intruders)
        ]
        for reading in islice(product(*choices), MAX_READINGS):
            first_held = np.sort(np.hstack(reading), axis=1)
            if all(_is_safe_from(i, first_held[i], allowance) for i in range(len(posts))):
                return True
        return False


def _marked(ends: Ints) -> Ints:
    """``[i, copy]`` first ends, in the form of `_first_held`: the last copy repeats."""
    marked = 2 * ends
    marked[:, -1] += 1
    return marked


def _proved_score(
    holds: Callable[[int, float, float, bool], bool],
    intruders: int,
    posts: Floats,
    order: Ints,
    games: Sequence[LocalGame],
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
            if not (0 <= k < intruders and holds(k, u, v, j - i == count)):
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

    On a convex perimeter the breach points are within a lap. So the third copy lies so far past
    `i` that each later one is held just a lap after the one before. Adding 1 marks it as repeating.
    """
    count = len(posts)
    found = np.empty(3 * len(table), np.int64)
    for k in range(len(table)):
        windows = row(table, k)
        for copy in range(3):
            shift = lap_shift(windows, posts[i] + TIE) - copy * LAP
            low, high = i, i + count * (copy + 2 + math.ceil(windows.widest / LAP))
            # The arc to `low` does not hold the copy, and the arc to `high` does.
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
    # `excess` is the left side less the right, at `j`. The first `taken` of `first_held` are
    # counted, the last of them `quiet` ranks ago, and each defender brings its `repeats` each lap.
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
