"""Each intruder wanders inward, and in the end runs straight in."""

import math

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.shape import Shape, nearest
from perigame.play.policy import Attack, Setup, World

# An intruder's whim: until when it lasts, its angle off the shortest way in, its share of full
# speed, and the time that the shortest way took at the start.
UNTIL, ANGLE, PACE, APPROACH = range(4)
WIDEST_ANGLE = math.radians(110)
PATIENCE = 3  # It stops wandering after this many times its approach.


class RandomAttack(Attack):
    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        self._whims = np.zeros((len(world.nu), 4))

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        noise = self.setup.rng.random((len(world.nu), 3))
        return wander(world.shape, world.intruders, world.nu, world.time, noise, self._whims), h


@kernel
def wander(
    shape: Shape, intruders: Floats, nu: Floats, time: float, noise: Floats, whims: Floats
) -> Floats:
    """Velocities. `noise` is uniform, ``(N_A, 3)``; `whims` starts as zeros, and is updated."""
    velocities = np.zeros_like(intruders)
    for k in range(len(nu)):
        if np.isnan(intruders[k, 0]):
            continue
        _, gap, out_x, out_y = nearest(shape, intruders[k, 0], intruders[k, 1])
        if whims[k, APPROACH] == 0:
            whims[k, APPROACH] = gap / nu[k]
        if time >= PATIENCE * whims[k, APPROACH]:
            whims[k, ANGLE], whims[k, PACE] = 0.0, 1.0
        elif time >= whims[k, UNTIL]:
            whims[k, UNTIL] = time + noise[k, 0] * whims[k, APPROACH] / 2
            whims[k, ANGLE] = (2 * noise[k, 1] - 1) * WIDEST_ANGLE
            whims[k, PACE] = min(0.5 + noise[k, 2], 1.0)
        speed = nu[k] * whims[k, PACE]
        inward, sideways = speed * math.cos(whims[k, ANGLE]), speed * math.sin(whims[k, ANGLE])
        velocities[k, 0] = -inward * out_x - sideways * out_y
        velocities[k, 1] = -inward * out_y + sideways * out_x
    return velocities
