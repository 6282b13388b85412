"""The value of a game."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from perigame._checks import Bools, Floats, Ints, frozen
from perigame.bounds.refine import solve_table
from perigame.bounds.solution import PackedLocalGames, Solution
from perigame.geometry.fence.records import Shortcut
from perigame.geometry.shape import TIE
from perigame.geometry.windows import profiles_of
from perigame.scenario import Scenario, check_scenario

# A game with more pairs of players than this may take long enough to want stopping.
LARGE = 10_000_000
POLL_SECONDS = 0.2


def solve(scenario: Scenario, *, progress: Callable[[str], object] | None = None) -> Solution:
    """Bound the number of breaches under best play, and prove both bounds.

    It is safe to call from threads, and from forked or spawned processes.

    Args:
        scenario: The game.
        progress: A long solve calls it with a line of status a few times a second. Such a solve
            stops on Ctrl-C.

    Returns:
        Both bounds with their certificates. Where a fence has a shortcut, `lower` is still proved,
        `upper` is the number of intruders, and `shortcut` says where the worst one is.

    Examples:
        One defender stops the intruder in front of it, but not the one on the far side:

        >>> import perigame as pg
        >>> pg.solve(pg.Scenario(pg.Circle(), defenders=[0], intruders=[[2, 0], [-1.2, 0]]))
        Solution(lower=1, upper=1, q_lg=1, q_mm=1)
    """
    check_scenario(scenario)
    if len(scenario.defenders) * len(scenario.intruders) <= LARGE:
        return solve_padded(scenario, TIE)

    # Compiled code cannot be interrupted, so it runs beside this thread, which can.
    began, stop = time.monotonic(), np.zeros(1, np.bool_)
    teams = f"{len(scenario.defenders):,} against {len(scenario.intruders):,}"
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(solve_padded, scenario, TIE, stop)
            while not wait([future], POLL_SECONDS).done:
                if progress is not None:
                    progress(f"Solving {teams}: {time.monotonic() - began:.0f} s")
        except BaseException:
            stop[0] = True
            raise
    return future.result()


def solve_padded(scenario: Scenario, pad: float, stop: Bools | None = None) -> Solution:
    """Solve with every window widened by `pad`, in game units."""
    shape, defenders, intruders = scenario._start()
    count, shortcut = len(intruders), worst_shortcut(scenario)
    if len(defenders) == 0:
        return Solution(
            count, count, 0, count, [], frozen(np.zeros(0, np.int64)), scenario, shortcut
        )

    order = rank_order(defenders)
    by_bearing = np.argsort(np.arctan2(intruders["y"], intruders["x"]))
    curves, table = profiles_of(shape, intruders, by_bearing)
    del intruders  # A huge team takes as much memory as its table.
    found, owner = solve_table(curves, table, defenders[order], pad, stop)
    if shortcut is not None:  # The local games stand, but any intruder may get through.
        found = found._replace(upper=count, q_mm=count)
        found.allowance[:], found.allowance[0] = 0, count

    allowance = np.empty_like(found.allowance)
    allowance[order] = found.allowance
    members = np.flatnonzero(owner >= 0)
    members = members[np.argsort(owner[members], kind="stable")]
    starts = np.searchsorted(owner[members], np.arange(len(found.arcs) + 1))
    return Solution(
        lower=int(found.lower),  # Under NUMBA_DISABLE_JIT, kernels return NumPy's integers.
        upper=int(found.upper),
        q_lg=int(found.q_lg),
        q_mm=int(found.q_mm),
        local_games=PackedLocalGames(order, found.arcs.copy(), by_bearing[members], starts),
        allowance=frozen(allowance),
        scenario=scenario,
        shortcut=shortcut,
    )


def worst_shortcut(scenario: Scenario) -> Shortcut | None:
    """The worst shortcut that the fastest intruder has, if any."""
    if not len(scenario.intruders):
        return None
    speeds = scenario.intruder_speed
    fastest = speeds if isinstance(speeds, float) else float(speeds.max())
    return scenario.perimeter._shortcut(fastest, scenario.defender_speed)


def rank_order(defenders: Floats) -> Ints:
    """The defender of each rank. Those who share a spot keep the user's order."""
    order = np.argsort(defenders)  # Several times faster than a stable sort.
    if (np.diff(defenders[order]) == 0).any():
        return np.argsort(defenders, kind="stable")
    return order
