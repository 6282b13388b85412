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
    """``q_lg <= q_mis <= q_mm``. Where `paper_guarantee` holds, `q_lg` is the game's value."""

    q_lg: int  # What the intruders can force by local games.
    q_mis: int  # What the best set of disjoint 1v1 and 2v1 assignments concedes.
    q_mm: int  # What the best set of 1v1 assignments concedes.
    removed: list[int]  # The intruders that Algorithm 2 drops.
    q_hat: int  # The largest I-LGS of the rest.
    paper_guarantee: bool  # N_A < N_D, and the rest have Q_LG = 0 and q_hat <= 1.
    mis_optimal: bool  # If not, `q_mis` is a bound that can be played, but may not be the least.
    removal_exhausted: bool  # Algorithm 2 visited every intruder, and Q_LG is still positive.


def compare(scenario: Scenario, *, time_limit: float = TIME_LIMIT) -> Comparison:
    """Work out the paper's bounds and its condition, for up to 500 players a side.

    `q_mis` is an integer programme, whose search stops after about `time_limit` seconds.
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
