"""The paper's team strategy, which scores at least `lower` against any defence.

Each member of a local game runs at its own ``s*``, and everyone else at its best margin.
"""

import numpy as np

from perigame._checks import Bools, Floats
from perigame._jit import kernel
from perigame.geometry.convex import windows_of
from perigame.geometry.shape import LAP, Shape
from perigame.geometry.windows import aim, lap_shift, margin
from perigame.play.attacks.aiming import best_target, head_for
from perigame.play.physics import CAPTURE, NOBODY
from perigame.play.policy import Attack, Setup, World


class OptimalAttack(Attack):
    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        arcs = np.full((len(world.nu), 2), np.nan)
        self.watched = NOBODY  # The defender of a degenerate pair.
        for game in setup.solution.local_games:
            u, v = world.defenders[game.right], world.defenders[game.left]
            arcs[list(game.intruders)] = u, v if v > u else v + LAP
            if game.right == game.left:
                self.watched = game.right
        self.targets = plan_targets(world.shape, world.posts(), world.intruders, world.nu, arcs)
        self.feinting = ~np.isnan(arcs[:, 0]) & (self.watched != NOBODY)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        shape, intruders, nu = world.shape, world.intruders, world.nu
        if self.feinting.any():
            watched, reach = world.defenders[self.watched], self.setup.reach
            h = min(h, feint(shape, watched, intruders, nu, reach, self.feinting, self.targets))
        return head_for(shape, intruders, nu, self.targets), h


@kernel
def plan_targets(
    shape: Shape, posts: Floats, intruders: Floats, nu: Floats, arcs: Floats
) -> Floats:
    """Each intruder's target. `arcs` has its local game's ``u < v``, or NaN if it has none."""
    targets = np.empty(len(nu))
    for k in range(len(nu)):
        x, y, u, v = intruders[k, 0], intruders[k, 1], arcs[k, 0], arcs[k, 1]
        if np.isnan(u):
            targets[k] = best_target(shape, posts, x, y, nu[k])
        else:
            windows = windows_of(shape, x, y, nu[k], 0.0)
            targets[k] = aim(windows, u + lap_shift(windows, u), v + lap_shift(windows, u))
    return targets


@kernel
def feint(
    shape: Shape,
    defender: float,
    intruders: Floats,
    nu: Floats,
    reach: float,
    feinting: Bools,
    targets: Floats,
) -> float:
    """Steer the members of a degenerate pair, who must beat one `defender` on both sides.

    Running at ``s_L`` keeps the lead ``a - u``, and running at ``s_R`` keeps ``v - b``. Each member
    keeps its smaller lead until it has a margin to run straight for. Updates `feinting` and
    `targets`, and returns the longest step in which no larger lead can fall by more than half.
    """
    longest = np.inf
    for k in range(len(nu)):
        feinting[k] &= not (np.isnan(defender) or np.isnan(intruders[k, 0]))
        if not feinting[k]:
            continue
        windows = windows_of(shape, intruders[k, 0], intruders[k, 1], nu[k], 0.0)
        u = defender + lap_shift(windows, defender)
        v = u + LAP
        behind, in_front = windows.guard_start - u - reach, v - windows.guard_end - reach
        lead = min(behind, in_front)
        if lead <= 0 or margin(shape, windows, u, v) - reach > min(lead / 2, 100 * CAPTURE):
            feinting[k], targets[k] = False, aim(windows, u, v)
        else:
            targets[k] = windows.left if behind <= in_front else windows.right
            longest = min(longest, max(behind, in_front) / 4)
    return longest
