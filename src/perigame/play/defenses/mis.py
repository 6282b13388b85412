"""Maximum independent set: disjoint 1v1 and 2v1 assignments. Concedes ``Q_MIS``."""

from perigame._checks import Ints
from perigame.bounds.independent_set import repeatable_set
from perigame.bounds.local_games import Ranked
from perigame.bounds.pairing import Pincer
from perigame.play.defenses.mm import MatchingDefense
from perigame.play.policy import Setup
from perigame.play.world import World
from perigame.scenario import check_papers_game


class IndependentSetDefense(MatchingDefense):
    """If the search meets its limit of work, it plays and guarantees the best set found."""

    def __init__(self, setup: Setup, world: World) -> None:
        check_papers_game(setup.scenario, "the 'mis' defense")
        super().__init__(setup, world)

    def choose(self, game: Ranked) -> tuple[Ints, list[Pincer]]:
        best = repeatable_set(game, self.setup.solution.upper)
        return best.marks, best.pincers
