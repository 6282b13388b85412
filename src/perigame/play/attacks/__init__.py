"""The built-in attacks, by name."""

from perigame.play.attacks.feint import FeintAttack
from perigame.play.attacks.greedy import GreedyAttack
from perigame.play.attacks.nearest import NearestAttack
from perigame.play.attacks.optimal import OptimalAttack
from perigame.play.attacks.random import RandomAttack
from perigame.play.policy import MakeAttack, Portable

ATTACKS: dict[str, MakeAttack] = {
    "optimal": Portable(OptimalAttack),
    "greedy": Portable(GreedyAttack),
    "nearest": Portable(NearestAttack),
    "random": Portable(RandomAttack),
    "feint": Portable(FeintAttack),
}
