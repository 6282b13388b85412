"""The paper's LGR defence, Algorithm 1. Where the paper's condition holds it concedes ``Q_LG``."""

import numpy as np

from perigame._checks import Floats, Ints
from perigame.bounds.local_games import Ranked, independent_widths, local_scores
from perigame.bounds.removal import remove
from perigame.bounds.search import search_exactly
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.shape import LAP
from perigame.play.defenses.assignment import algorithm_3, algorithm_4
from perigame.play.defenses.engaged import EngagedDefense, live_game
from perigame.play.policy import Setup
from perigame.play.world import NOBODY, Arrivals, World
from perigame.scenario import check_papers_game

# Defenders ride on barriers, so the pad must outgrow the rounding of each step.
PAD_PER_STEP = 1e-14 * LAP


class LocalGameDefense(EngagedDefense):
    def __init__(self, setup: Setup, world: World) -> None:
        check_papers_game(setup.scenario, "the 'lgr' defense")
        super().__init__(setup, world)
        removal = remove(live_game(world, self.pad[0])[0])
        self.ignored = removal.removed  # With those that have since been given up or have scored.
        # With reach, an ignored intruder can consume a defender, which the theorem does not cover.
        if removal.condition and not (world.game["reach"] and self.ignored.any()):
            self.guarantee = setup.solution.q_lg

    def reassign(self, world: World) -> None:
        game, order, index = self._virtual_game(world)
        self.marks[:], self.pincers = NOBODY, self.pincers[:0]
        if len(order):
            pincers = algorithm_3(game)
            marks, implicit = algorithm_4(game, pincers)
            index = np.append(index, NOBODY)  # So that no row maps to no intruder.
            rows = np.array(pincers, np.int64).reshape(-1, 3)
            self.marks[order] = index[marks]
            self.pincers = np.column_stack([order[rows[:, :2]], index[rows[:, 2]], index[implicit]])

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        self.pad += PAD_PER_STEP / float(world.intruders["nu"].min(initial=1))
        return super().move(world, ahead, h)

    def observe(self, world: World, arrivals: Arrivals) -> None:
        super().observe(world, arrivals)
        self.ignored[world.intruders["status"] == GONE] = True
        self.ignored[world.defenders["captive"][world.defenders["status"] == GONE]] = False
        if self.guarantee is not None and not self.setup.delay:
            self._restore_condition(world, self.guarantee)

    def _virtual_game(self, world: World) -> tuple[Ranked, Ints, Ints]:
        game, order, index = live_game(world, self.pad[0])
        kept = ~self.ignored[index]
        return game._replace(table=game.table[kept]), order, index[kept]

    def _restore_condition(self, world: World, guarantee: int) -> None:
        """Make good a capture that was not planned, by giving up an intruder for each.

        An ignored intruder may run into a defender. And a captor may have had a neighbour within
        the pad, who must now do its work from up to two pads away.
        """
        game, _, index = self._virtual_game(world)
        if _excess(game) and not _excess(game._replace(pad=3 * game.pad)):
            self.pad *= 3
            return
        while _excess(game) and self.ignored.sum() < guarantee:
            rests = [game._replace(table=np.delete(game.table, k, 0)) for k in range(len(index))]
            self.ignored[index[np.argmin([_excess(rest) for rest in rests])]] = True
            game, _, index = self._virtual_game(world)
        if _excess(game) or self.ignored.sum() > guarantee:
            self.guarantee = None


def _excess(game: Ranked) -> int:
    """How far a game is from ``Q_LG = 0`` and ``q_hat <= 1``."""
    if not (len(game.posts) and len(game.table)):
        return len(game.table)
    q_hat = local_scores(independent_widths(game.table, game.posts, game.pad))
    return search_exactly(*game).q_lg + int(np.maximum(q_hat - 1, 0).sum())
