"""Each intruder takes the shortest way in, and ignores the defenders."""

from perigame._checks import Floats
from perigame.play.attacks.aiming import head_for
from perigame.play.policy import Attack, Setup, World


class NearestAttack(Attack):
    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        self.targets = setup.scenario.perimeter._locate(setup.scenario.intruders)[:, 0].copy()

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        return head_for(world.shape, world.intruders, world.nu, self.targets), h
