"""The built-in attacks, by name."""

from perigame.play.attacks.greedy import GreedyAttack
from perigame.play.attacks.nearest import NearestAttack
from perigame.play.attacks.optimal import OptimalAttack
from perigame.play.attacks.random import RandomAttack
from perigame.play.policy import Attack

ATTACKS: dict[str, type[Attack]] = {
    "optimal": OptimalAttack,
    "greedy": GreedyAttack,
    "nearest": NearestAttack,
    "random": RandomAttack,
}
