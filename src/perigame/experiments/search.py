"""Finding a game like the paper's example of six against five, which it gives no coordinates for.

``python -m perigame.experiments.search FILE`` writes the one that perigame ships.
"""

import sys

import numpy as np
import shapely
from scipy.spatial.distance import pdist

from perigame import paper
from perigame.bounds.batch import solve_batch
from perigame.experiments.item import CIRCLE
from perigame.files.scenarios import save_scenario
from perigame.scenario import Scenario
from perigame.studies.sampling import intruders_at

NEAREST, FARTHEST = 0.1, 1.3  # The intruders' distances.


def search(seed: int = 0, rounds: int = 200) -> Scenario:
    """Climb from random starts with ``Q_LG = 0`` and ``Q_MM = 1``, by `merit`."""
    rng = np.random.default_rng(seed)
    # A start is six arc lengths, five bearings and five distances.
    starts = rng.uniform(0, [6.28] * 6 + [2.5] * 5 + [FARTHEST] * 5, (40_000, 16))
    best: tuple[tuple[float, ...], Scenario] | None = None
    for _ in range(rounds):
        posts = np.sort(starts[:, :6] % CIRCLE.length).round(2)
        distances = starts[:, 11:].clip(NEAREST, FARTHEST)
        points = intruders_at(CIRCLE, starts[:, 6:11], distances).round(2)
        bounds = solve_batch(CIRCLE, posts, points)
        for n in np.flatnonzero((bounds.q_lg == 0) & (bounds.q_mm == 1))[:30]:
            game = Scenario(CIRCLE, posts[n], points[n], name="Six against five")
            if (found := merit(game)) >= (best[0] if best else ()):
                best, parent = (found, game), np.r_[starts[n, :11], distances[n]]
        changed = rng.random((600, 16)) < 0.25
        starts = parent + changed * rng.normal(0, rng.choice([0.03, 0.3], (600, 1)), (600, 16))
    assert best
    return best[1]


def merit(game: Scenario) -> tuple[float, ...]:
    """First the paper's condition, then its structures, and last the room between players."""
    pincers, matching = paper.assign_2v1(game), paper.assign_1v1(game)
    paired = {defender for pincer in pincers for defender in pincer[:2]}
    chain = len(pincers) if len(paired) == len(pincers) + 1 else 0
    room = pdist(np.vstack([CIRCLE.point(game.defenders), game.intruders])).min()
    for right, left, intruder in pincers:  # A reader must see which side of a barrier each is on.
        edge = paper.barrier("R_pair", CIRCLE, *game.defenders[[right, left]])
        room = min(
            room, 8 * shapely.LineString(edge).distance(shapely.Point(game.intruders[intruder]))
        )
    condition = paper.score_tables(game).q_hat.max() <= 1
    return bool(condition), min(len(matching.implicit), 1), min(chain, 3), float(room)


if __name__ == "__main__":
    save_scenario(search(), sys.argv[1])
