"""Maximum matching: each defender takes one intruder that it can stop alone. Concedes ``Q_MM``."""

import numpy as np

from perigame._checks import Bools, Ints
from perigame.bounds.local_games import Ranked
from perigame.bounds.pairing import Pincer, guarding, maximum_matching
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import shortest_way
from perigame.geometry.windows import profiles
from perigame.play.defenses.engaged import INTRUDER, LEFT, RIGHT, EngagedDefense, live_game
from perigame.play.policy import Setup
from perigame.play.tolerance import CAPTURE
from perigame.play.world import NOBODY, Arrivals, World

SAME_SPOT = CAPTURE / 2


class MatchingDefense(EngagedDefense):
    """Assigns once, at the start, and never gives a defender two tasks.

    So an ignored intruder that consumes a defender spoils one capture and is itself one: the
    guarantee holds with any reach. Only the subclass `mis` ever chooses a pincer.
    """

    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        game, order, _ = live_game(world, self.pad[0])
        marks, pincers = self.choose(game)
        self.marks[order] = marks
        rows = [(order[right], order[left], k, NOBODY) for right, left, k in pincers]
        self.pincers = np.array(rows, np.int64).reshape(-1, 4)
        if setup.solution.shortcut is None:
            stopped = np.count_nonzero(self.marks != NOBODY) + len(pincers)
            self.guarantee = len(world.intruders) - int(stopped)

    def choose(self, game: Ranked) -> tuple[Ints, list[Pincer]]:
        """The 1v1 intruder of each rank, and the pincers."""
        return maximum_matching(*guarding(game.table, game.posts, game.pad)), []

    def reassign(self, world: World) -> None:
        """Hand each paired intruder that has entered ``R_D`` of a defender to that one alone."""
        if not len(self.pincers):
            return
        _, table, _ = profiles(world.shape, world.intruders[self.pincers[:, INTRUDER]])
        stops_alone, _ = guarding(table, world.defenders["s"], self.pad[0])
        still_paired = np.zeros(len(self.pincers), np.bool_)
        for n, (right, left, intruder, _) in enumerate(self.pincers):
            if stops_alone[right, n]:
                self.marks[right] = intruder
            elif stops_alone[left, n]:
                self.marks[left] = intruder
            else:
                still_paired[n] = True
        self.pincers = self.pincers[still_paired]

    def observe(self, world: World, arrivals: Arrivals) -> None:
        super().observe(world, arrivals)
        gone = np.flatnonzero(world.intruders["status"] == GONE)
        self.marks[np.isin(self.marks, gone)] = NOBODY
        self.pincers = self.pincers[~np.isin(self.pincers[:, INTRUDER], gone)]
        for captor, spot in zip(arrivals.captors, arrivals.spots, strict=True):
            if captor != NOBODY:
                self._relieve(world, captor, spot)

    def _relieve(self, world: World, captor: int, spot: float) -> None:
        """End the task of a defender who was consumed at `spot`, or pass it on.

        Of defenders on one spot any may be the captor, so one with a task of its own may have gone
        in place of a mate who is now free. That mate takes over.
        """
        pairs = self.pincers[:, RIGHT : LEFT + 1]  # A view, so that writing to it changes them.
        gaps = np.abs([shortest_way(post - spot) for post in world.defenders["s"]])
        gaps[~self._free(world)] = np.inf
        heir = gaps.argmin()
        if gaps[heir] < SAME_SPOT:
            self.marks[heir] = self.marks[captor]
            pairs[pairs == captor] = heir
        self.marks[captor] = NOBODY
        self.pincers = self.pincers[(pairs != captor).all(axis=1)]

    def _free(self, world: World) -> Bools:
        """The defenders who are in play, and have no task."""
        free: Bools = (world.defenders["status"] != GONE) & (self.marks == NOBODY)
        free[self.pincers[:, RIGHT]] = free[self.pincers[:, LEFT]] = False
        return free
