"""The paper's three bounds on one game, and whether its theorems apply."""

from dataclasses import dataclass

import numpy as np

from perigame._checks import positive
from perigame.bounds.independent_set import TIME_LIMIT, independent_set
from perigame.bounds.removal import remove
from perigame.bounds.solve import solve
from perigame.paper.arguments import ranked
from perigame.scenario import Scenario


@dataclass(frozen=True)
class Comparison:
    """The paper's bounds, in breaches, and its condition. Always ``q_lg <= q_mis <= q_mm``.

    Attributes:
        q_lg: What the intruders can force by local games.
        q_mis: What the best set of disjoint 1v1 and 2v1 assignments concedes.
        q_mm: What the best set of 1v1 assignments concedes.
        removed: The intruders that Algorithm 2 drops, visiting them in your order.
        q_hat: The largest independent local game score of the rest.
        paper_guarantee: Whether ``N_A < N_D``, and the rest have ``Q_LG = 0`` and ``q_hat <= 1``.
            Then `q_lg` is the value of the game.
        mis_optimal: Whether `q_mis` is proved to be the least. If not, it can still be played.
        removal_exhausted: Whether Algorithm 2 ran out of intruders with ``Q_LG`` still positive.

    Examples:
        >>> import perigame as pg
        >>> found = pg.compare(pg.Scenario(pg.Circle(), [0, 1], [[-1.1, 0]]))
        >>> found.q_lg, found.removed, found.paper_guarantee
        (1, [0], True)
    """

    q_lg: int
    q_mis: int
    q_mm: int
    removed: list[int]
    q_hat: int
    paper_guarantee: bool
    mis_optimal: bool
    removal_exhausted: bool


def compare(scenario: Scenario, *, time_limit: float = TIME_LIMIT) -> Comparison:
    """Work out the paper's three bounds, and whether its condition holds.

    `q_mis` is an integer programme, solved by SciPy's HiGHS. The search considers at most 100,000
    pincers, the narrowest first. If that or `time_limit` cuts it short, `q_mis` is the best found,
    which is never above `q_mm`, and `mis_optimal` is false.

    Args:
        scenario: A game on a `Circle` or a `Polygon`, with no start times, and with up to 500
            players a side.
        time_limit: About how many seconds the search for `q_mis` may take.

    Returns:
        The bounds and the condition.

    Examples:
        Two defenders stop this intruder with a pincer, though neither could alone:

        >>> import perigame as pg
        >>> found = pg.compare(pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]]))
        >>> found.q_lg, found.q_mis, found.q_mm
        (0, 0, 1)
    """
    game, _ = ranked(scenario)
    time_limit = positive(time_limit, "time_limit")
    solution, removal = solve(scenario), remove(game)
    best = independent_set(game, solution.upper, time_limit)
    return Comparison(
        q_lg=solution.q_lg,
        q_mis=best.conceded,
        q_mm=solution.q_mm,
        removed=np.flatnonzero(removal.removed).tolist(),
        q_hat=removal.q_hat,
        paper_guarantee=removal.condition,
        mis_optimal=best.optimal,
        removal_exhausted=removal.q_lg > 0,
    )
