"""The bounds of many games of one size, in compiled code on every core."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools, Floats, Ints, finite, positive, whole
from perigame._jit import kernel
from perigame.bounds.search import search_exactly
from perigame.bounds.solve import LARGE, solve
from perigame.errors import InputError
from perigame.geometry.convex import is_convex
from perigame.geometry.intruders import new_team
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import TIE, Shape
from perigame.geometry.windows import GUARD_END, GUARD_START, profiles
from perigame.scenario import (
    Scenario,
    check_outside,
    check_perimeter,
    checked_speeds,
    checked_start_times,
    outruns,
)

PLAYERS_PER_TASK = 20_000  # A task stays in the cache, and Ctrl-C waits for no more than one.


class Bounds(NamedTuple):
    """The bounds of `Solution`, as arrays of shape ``(B,)`` with an entry for each game.

    Attributes:
        lower: The breaches that the intruders can force.
        upper: The breaches to which the defenders can hold them.
        q_lg: The paper's lower bound.
        q_mm: What one-on-one matching would concede.

    Examples:
        >>> import perigame as pg
        >>> bounds = pg.solve_batch(pg.Circle(), [[0], [3]], [[[1.2, 0]], [[1.2, 0]]])
        >>> bounds.upper.tolist(), bounds.exact.tolist()
        ([0, 1], [True, True])
    """

    lower: Ints
    upper: Ints
    q_lg: Ints
    q_mm: Ints

    @property
    def exact(self) -> Bools:
        """Whether the bounds meet, so that either is the value of the game."""
        return np.asarray(self.lower == self.upper)


def solve_batch(
    perimeter: Perimeter,
    defenders: ArrayLike,
    intruders: ArrayLike,
    defender_speed: float = 1.0,
    intruder_speed: ArrayLike = 1.0,
    *,
    threads: int | None = None,
    start_times: ArrayLike = 0.0,
) -> Bounds:
    """Solve ``B`` games of one size, on one perimeter. Units are as in a `Scenario`.

    Args:
        perimeter: A `Circle`, a `Polygon` or a `Fence`.
        defenders: Arc lengths, of shape ``(B, N_D)``.
        intruders: Points, of shape ``(B, N_A, 2)``.
        defender_speed: The defenders' top speed.
        intruder_speed: The intruders' top speeds: one number, ``(N_A,)`` or ``(B, N_A)``.
        threads: How many cores to use. By default it is all, or ``NUMBA_NUM_THREADS`` of them.
        start_times: When each intruder may first move, shaped as `intruder_speed` is.

    Returns:
        The bounds that `solve` gives for each game, without the certificates.

    Examples:
        >>> import numpy as np
        >>> import perigame as pg
        >>> rng, circle = np.random.default_rng(0), pg.Circle()
        >>> defenders = rng.uniform(0, circle.length, (100, 4))
        >>> intruders = 1.5 * circle.point(rng.uniform(0, circle.length, (100, 3)))
        >>> bounds = pg.solve_batch(circle, defenders, intruders)
        >>> bounds.upper.shape, bool((bounds.lower <= bounds.upper).all())
        ((100,), True)
    """
    check_perimeter(perimeter)
    arcs, places = finite(defenders, "defenders", copy=False), finite(intruders, "intruders", False)
    if arcs.ndim != 2:
        raise InputError(f"defenders: expected shape (B, N_D), got {arcs.shape}")
    if places.ndim != 3 or places.shape[::2] != (len(arcs), 2):
        raise InputError(f"intruders: expected shape ({len(arcs)}, N_A, 2), got {places.shape}")
    pace = positive(defender_speed, "defender_speed")
    speeds = checked_speeds(intruder_speed, pace, places.shape[:2], perimeter)
    shape = perimeter._shape_for(pace, (speeds / pace).ravel())
    speeds = np.broadcast_to(speeds, places.shape[:2])
    starts = checked_start_times(start_times, perimeter.length / pace, places.shape[:2])
    # Start times widen guard intervals, and a fence has more ways for a position to be wrong.
    check_first = not is_convex(shape) or bool(starts.any())
    starts = np.broadcast_to(starts, places.shape[:2])
    threads = available_cores() if threads is None else whole(threads, "threads", least=1)
    games, count, attackers = len(arcs), arcs.shape[1], places.shape[1]
    found = np.empty((4, games), np.int64)

    if count == 0 or count * attackers > LARGE:
        check_outside(perimeter, places)
        for n in range(games):
            one = solve(Scenario(perimeter, arcs[n], places[n], pace, speeds[n], "", starts[n]))
            found[:, n] = one.lower, one.upper, one.q_lg, one.q_mm
        return Bounds(*found)

    def run(part: slice) -> None:
        posts = np.sort(perimeter._scale_arcs(arcs[part]), axis=1)
        scaled = perimeter._scale_points(places[part])
        nu = np.ascontiguousarray(speeds[part] / pace)
        games = shape, posts, scaled, nu, starts[part] * (pace / perimeter._unit)
        bounds = np.empty((4, len(posts)), np.int64)
        if check_first or not _solve_games(*games, False, bounds):
            check_outside(perimeter, places[part], first_row=part.start)
            _solve_games(*games, True, bounds)
        found[:, part] = bounds

    size = max(1, min(PLAYERS_PER_TASK // (count + attackers), max(16, -(-games // threads))))
    parts = [slice(first, first + size) for first in range(0, games, size)]
    if threads == 1 or len(parts) <= 1:
        for part in parts:
            run(part)
    else:
        # Plain threads, since Numba's own pool can crash a forked child or a threaded caller.
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run, parts))
    result = Bounds(*found)
    if not is_convex(shape):
        shortcut = outruns(perimeter, speeds, pace).any(axis=1)
        result.upper[shortcut] = result.q_mm[shortcut] = attackers
    return result


def available_cores() -> int:
    """How many cores this process may use, or ``NUMBA_NUM_THREADS`` if that is set."""
    return int(numba.config.NUMBA_NUM_THREADS)


@kernel
def _solve_games(
    shape: Shape,
    posts: Floats,
    places: Floats,
    nu: Floats,
    waits: Floats,
    checked: bool,
    bounds: Ints,
) -> bool:
    """Fill `bounds`, ``(4, B)``. Unless `checked`, give up on a doubtful intruder.

    One inside the target has a guard interval of one point, and one too far off has a huge one.
    Watching for those saves a pass over all the positions.
    """
    for n in range(len(posts)):
        curves, table, _ = profiles(shape, new_team(places[n], nu[n], waits[n]))
        for k in range(len(table)):
            if not (checked or 1e-13 < table[k, GUARD_END] - table[k, GUARD_START] < 1e6):
                return False
        found = search_exactly(curves, table, posts[n], TIE)
        bounds[0, n], bounds[1, n] = found.lower, found.upper
        bounds[2, n], bounds[3, n] = found.q_lg, found.q_mm
    return True
