"""Maximum matching: each defender takes one intruder that it can stop alone. Concedes ``Q_MM``."""

import numpy as np

from perigame._checks import Floats, Ints
from perigame.bounds.local_games import Ranked
from perigame.bounds.pairing import Pincer, guarding, maximum_matching
from perigame.geometry.convex import window_table
from perigame.geometry.shape import shortest_way
from perigame.play.defenses.engaged import EngagedDefense, live_game
from perigame.play.physics import CAPTURE, NOBODY
from perigame.play.policy import Setup, World


class MatchingDefense(EngagedDefense):
    """Assigns once, at the start, and never gives a defender two tasks.

    So an ignored intruder that consumes a defender spoils one capture and is itself one: the
    guarantee holds with any reach.
    """

    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        game, order, _ = live_game(world)
        self.marks[order], pincers = self.choose(game)
        rows = [(order[right], order[left], k, NOBODY) for right, left, k in pincers]
        self.pincers = np.array(rows, np.int64).reshape(-1, 4)
        self.guarantee = len(world.nu) - int((self.marks != NOBODY).sum()) - len(pincers)

    def choose(self, game: Ranked) -> tuple[Ints, list[Pincer]]:
        """The 1v1 intruder of each rank, and the pincers."""
        return maximum_matching(*guarding(game.table, game.posts, game.pad)), []

    def reassign(self, world: World) -> None:
        """Hand each paired intruder that has entered ``R_D`` of a defender to that one alone."""
        pairs, intruders = self.pincers[:, :2], self.pincers[:, 2]
        table = window_table(world.shape, world.intruders[intruders], world.nu[intruders])
        in_r_d, _ = guarding(table, world.defenders, world.pad[0])
        alone = in_r_d[pairs, np.arange(len(pairs))[:, None]]
        resolved = alone.any(axis=1)
        self.marks[np.where(alone[:, 0], pairs[:, 0], pairs[:, 1])[resolved]] = intruders[resolved]
        self.pincers = self.pincers[~resolved]

    def observe(self, world: World, arrivals: Floats, captors: Ints) -> None:
        super().observe(world, arrivals, captors)
        arrived = ~np.isnan(arrivals)
        self.marks[np.isin(self.marks, np.flatnonzero(arrived))] = NOBODY
        self.pincers = self.pincers[~arrived[self.pincers[:, 2]]]
        for k in np.flatnonzero(captors != NOBODY):
            self._relieve(world, captors[k], arrivals[k])

    def _relieve(self, world: World, captor: int, spot: float) -> None:
        """Of defenders on one spot any may be consumed: a free one takes over the captor's task."""
        pairs = self.pincers[:, :2]
        gaps = np.abs([shortest_way(post - spot) for post in world.defenders])
        gaps[np.isnan(gaps) | (self.marks != NOBODY)] = gaps[pairs] = np.inf
        if gaps.min() < CAPTURE / 2:
            heir = gaps.argmin()
            self.marks[heir], pairs[pairs == captor] = self.marks[captor], heir
        self.marks[captor] = NOBODY
        self.pincers = self.pincers[(pairs != captor).all(axis=1)]
