"""Each intruder goes for its own best margin, looking again at every step."""

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.shape import Shape, nearest
from perigame.play.attacks.aiming import best_target, head_for
from perigame.play.policy import Attack, Setup, World


class GreedyAttack(Attack):
    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        self.targets = np.full(len(world.nu), np.nan)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        retarget(world.shape, world.posts(), world.intruders, world.nu, h, self.targets)
        return head_for(world.shape, world.intruders, world.nu, self.targets), h


@kernel
def retarget(
    shape: Shape, posts: Floats, intruders: Floats, nu: Floats, h: float, targets: Floats
) -> None:
    """Update `targets`, which start as NaN.

    An intruder within a step of the perimeter keeps its target: one that went on changing its mind
    would approach a straight edge for ever.
    """
    for k in range(len(nu)):
        x, y = intruders[k, 0], intruders[k, 1]
        if not np.isnan(x) and (np.isnan(targets[k]) or nearest(shape, x, y)[1] > nu[k] * h):
            targets[k] = best_target(shape, posts, x, y, nu[k])
