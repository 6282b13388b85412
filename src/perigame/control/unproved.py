"""Playing well where nothing is proved: on filtered tracks, and clear of the barriers.

The exact shield lets defenders ride on barriers, where the least error costs a breach. Here it is
shown windows that are narrowed by a *margin*, so far as a safe formation stays within reach. If
even the true windows have none, they are widened as little as gives one. The allowance is that of
the widest, so an intruder is given up only when the reach cannot make up for the error either.
"""

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.refine import least_allowance
from perigame.control.following import as_intruders
from perigame.control.kept_shield import KeptShield
from perigame.control.pilot import (
    Decision,
    captors_in,
    inverse,
    least_breach_time,
    new_world,
    play_tick,
    shape_of,
)
from perigame.control.robots import Robots
from perigame.control.settings import Limits, Settings
from perigame.control.tracks import Tracks
from perigame.control.wishes import MakeWish
from perigame.geometry.intruders import AT_WORK, GONE, Intruders
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import TIE, Curves, Shape, shortest_way
from perigame.geometry.windows import profiles, row
from perigame.play.defenses.pursuit import pursue
from perigame.play.formation import Formation, read_positions, total_allowance, within_reach
from perigame.play.held import HeldSpeeds
from perigame.play.world import NOBODY, Arrivals, World

REACH_SPENT = 0.75  # The share of the reach that the allowance counts on.
HALVINGS = 3  # Of the range in which the least pad is sought.


class Unproved:
    """The pilot for a shield with no proof, and for a policy with no shield."""

    def __init__(
        self,
        settings: Settings,
        shortened: Perimeter,
        wish: MakeWish | None,
        missing: tuple[str, ...],
        shielded: bool,
    ) -> None:
        self.shape, self.missing = shape_of(shortened, settings), missing
        self.budget: float | None = None
        self._limits, self._alone = settings.limits(), None if shielded else wish
        self._kept = KeptShield(wish or _held_speeds)
        self._careful = _WithMargin(self._kept, self._limits)
        # Look ahead by as much of the lag as the breach time does not pay for.
        unpaid = settings.delay + settings.tick - least_breach_time(settings.perimeter)
        self._lead = max(unpaid, 0.0) / settings.time_unit

    def decide(self, robots: Robots, tracks: Tracks, time: float) -> Decision:
        """No capture or breach of this tick's game is final: the next measurement overrules it."""
        limits = self._limits
        intruders = as_intruders(self.shape, tracks.rows, self._lead, limits)
        working = intruders["status"] == AT_WORK
        intruders["work_left"][working] = np.maximum(intruders["work_left"][working], limits.tick)
        world = new_world(self.shape, robots, intruders, time, limits.reach + limits.noise)
        if not world.game["in_play"]:
            return Decision(world.defenders["s"], np.full(len(intruders), NOBODY))
        if self._alone:
            policy = self._alone(world, tracks)
            play_tick(world, policy, limits.tick)
            claimants = inverse(policy.assignments["intruder"], len(intruders))
        else:
            self._kept.ready(world, robots, tracks)
            play_tick(world, self._careful, limits.tick)
            claimants = self._kept.claimants(world, robots, tracks, sure=False)
        captors = captors_in(world)
        spent = np.append(world.defenders["status"] == GONE, True)[claimants]
        return Decision(
            world.defenders["s"], np.where((captors != NOBODY) | spent, captors, claimants)
        )


def _held_speeds(world: World, tracks: Tracks) -> HeldSpeeds:
    """The wish that `_WithMargin` fills in, where the user has none."""
    return HeldSpeeds.blank(len(world.defenders), len(world.intruders))


class _WithMargin:
    """The defence that sets the shield's allowance, and chooses the windows that it is shown."""

    guarantee = None

    def __init__(self, kept: KeptShield, limits: Limits) -> None:
        self._kept, self._widest = kept, TIE + REACH_SPENT * limits.reach
        self._fullest = limits.noise / min(limits.nu, 1.0) + limits.delay + 2 * limits.tick
        self._margin = self._fullest

    @property
    def assignments(self) -> NDArray[np.void]:
        return self._kept.shield.assignments

    @property
    def pad(self) -> Floats:
        return self._kept.shield.pad

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        return h

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        formation = self._kept.formation
        if len(formation.posts) == 0:
            return np.zeros(len(world.defenders))
        read_positions(formation, world.defenders, 0.0)
        curves, table, index = profiles(world.shape, ahead)
        kept = within_reach(curves, table, formation, h, self._widest)
        if not kept or total_allowance(formation) > max(len(table) - len(formation.posts), 0):
            # To widen every window by a step is to let the defenders take that step first.
            found = least_allowance(curves, table, formation.posts, self._widest + h * (1 - 1e-6))
            if not kept or found.upper < total_allowance(formation):
                formation.allowance[:] = found.allowance

        widening = _least_pad(curves, table, formation, h, self._widest)
        if widening > TIE:
            self._margin = 0.0
            shown = _head_start(ahead, table, index, -widening)
        else:  # The margin grows by half a step at a time, and is halved when it is too much.
            self._margin = min(self._margin + h / 2, self._fullest)
            shown = _head_start(ahead, table, index, self._margin)
            if not _can_hold(world.shape, shown, formation, h):
                self._margin, shown = self._margin / 2, ahead
        self.pad[0], shield = TIE, self._kept.shield
        if isinstance(shield.wish, HeldSpeeds):
            shield.wish.speeds[:] = _pursue_in_depth(table, index, formation, h, shield.claims) / h
        return shield.move(world, shown, h)

    def observe(self, world: World, arrivals: Arrivals) -> None:
        pass


@kernel
def _pursue_in_depth(
    table: Floats, index: Ints, formation: Formation, h: float, claims: Ints
) -> Floats:
    """The shield's own pursuit, in which each idle neighbour of a pursuer follows it up.

    One defender is enough for an intruder only where nothing goes wrong.
    """
    posts, order, _ = formation
    moves, count = pursue(table, index, posts, order, h, claims)[0], len(posts)
    for rank in range(count):
        if claims[order[rank]] != NOBODY or moves[order[rank]] != 0:
            continue
        nearest = np.inf
        for other in ((rank - 1) % count, (rank + 1) % count):
            way = shortest_way(posts[other] + moves[order[other]] - posts[rank])
            if claims[order[other]] != NOBODY and abs(way) < nearest:
                nearest, moves[order[rank]] = abs(way), way
    return moves


@kernel
def _head_start(intruders: Intruders, table: Floats, index: Ints, margin: float) -> Intruders:
    """A copy of `intruders` whose windows are narrower by `margin`, or wider if it is negative.

    None loses more than half of its guard interval, since the shield needs its windows to meet.
    """
    shown = intruders.copy()
    for n in range(len(index)):
        one, room = shown[index[n]], (row(table, n).guard_end - row(table, n).guard_start) / 4
        one["wait"] = -min(margin, max(room, 0.0))
        one["work_left"] = max(one["work_left"] + one["wait"], 0.0)
    return shown


@kernel
def _can_hold(shape: Shape, intruders: Intruders, formation: Formation, h: float) -> bool:
    curves, table, _ = profiles(shape, intruders)
    return within_reach(curves, table, formation, h, TIE)


@kernel
def _least_pad(
    curves: Curves, table: Floats, formation: Formation, h: float, widest: float
) -> float:
    """About the least pad, up to `widest`, with which a safe formation is within a step `h`."""
    low, high = TIE, widest
    if within_reach(curves, table, formation, h, low):
        return low
    for _ in range(HALVINGS):  # The pad `high` is enough, and `low` is not.
        middle = (low + high) / 2
        if within_reach(curves, table, formation, h, middle):
            high = middle
        else:
            low = middle
    return high
