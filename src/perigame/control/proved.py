"""The shield on exact measurements, where the breach times pay for the lag.

It plays the game in which intruders are where they were last measured, and need less time to get
through. When one's time is up there, the real one may have left its spot. So the defender who
captured it in that game becomes its *escort*, and stays in its guard interval until it has gone.
"""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.control.following import as_intruders
from perigame.control.kept_shield import KeptShield
from perigame.control.pilot import (
    Decision,
    captors_in,
    least_breach_time,
    new_world,
    play_tick,
    shape_of,
    standing_still,
)
from perigame.control.robots import Robots
from perigame.control.settings import FORGIVEN, Settings
from perigame.control.tracks import Tracks
from perigame.control.wishes import MakeWish
from perigame.geometry.intruders import AT_WORK, GONE
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import TIE, shortest_way
from perigame.geometry.windows import profiles_of, row
from perigame.play.formation import total_allowance
from perigame.play.tolerance import HEADROOM
from perigame.play.world import NOBODY, World


def missing_for_shield(settings: Settings, shortened: Perimeter) -> tuple[str, ...]:
    """What stands in the way of a proof. `shortened` is the perimeter after the lag."""
    missing = []
    if settings.noise > 0:
        missing.append("the shield is proved only on exact positions; a sector plan allows noise")
    least = least_breach_time(settings.perimeter)
    if least < settings.lag * (1 - 1e-12):
        missing.append(
            f"the shield needs a pg.Fence with a breach time of delay + 2 tick = {settings.lag:g} "
            f"on every edge, and the least is {least:g}; a sector plan can pay with reach instead"
        )
    if shortcut := shortened._shortcut(settings.intruder_speed, settings.defender_speed):
        missing.append(
            f"with the lag taken off its breach times, the fence has a shortcut: {shortcut}"
        )
    return tuple(missing)


class ProvedShield:
    """The pilot for settings that `missing_for_shield` finds nothing wrong with."""

    def __init__(self, settings: Settings, shortened: Perimeter, wish: MakeWish | None) -> None:
        self.shape, self._limits = shape_of(shortened, settings), settings.limits()
        self.missing: tuple[str, ...] = ()
        self.budget: float | None = self._limits.reach
        self._kept = KeptShield(wish)
        self._escorts: dict[int, int] = {}  # By serials, from track to robot.
        # Far from the origin, positions are rounded more coarsely than the shield expects.
        coarsest = float(np.spacing(np.abs(shortened._center).max())) / shortened._unit
        self._rounding = 2 * coarsest / self._limits.nu

    def decide(self, robots: Robots, tracks: Tracks, time: float) -> Decision:
        if not tracks.names:
            self._kept.shield.pad[0] = TIE
            return standing_still(robots)
        intruders = as_intruders(self.shape, tracks.rows, 0.0, self._limits)
        live, conceded = intruders["status"] != GONE, tracks.rows["conceded"]
        intruders["status"][conceded] = GONE
        world = new_world(self.shape, robots, intruders, time, reach=0.0)
        captors = np.full(len(intruders), NOBODY)
        if self._escorts:
            escorted = tracks.find(np.array(list(self._escorts)))
            escorts = robots.find(np.array(list(self._escorts.values())))
            _escort(world, escorted, escorts, captors, self._limits.tick)

        shield = self._kept.ready(world, robots, tracks)
        shield.pad[0] += tracks.snap + self._rounding
        if shield.pad[0] > FORGIVEN / HEADROOM:
            shield.pad[0] = TIE  # It grows at every tick, and must stay below what is forgiven.
        playing = intruders["status"] != GONE
        play_tick(world, shield, self._limits.tick)

        captors = np.maximum(captors, captors_in(world))
        conceded |= playing & (intruders["status"] == GONE) & (captors == NOBODY)
        paired = np.flatnonzero(captors != NOBODY)
        serials = tracks.rows["serial"][paired], robots.rows["serial"][captors[paired]]
        self._escorts = dict(zip(serials[0].tolist(), serials[1].tolist(), strict=True))

        formation, at_large = self._kept.formation, int(world.game["in_play"])
        allowed = min(total_allowance(formation), at_large) if len(formation.posts) else at_large
        # One that is unseen may be anywhere, and the shield guards only its memory.
        unguarded = np.count_nonzero(live & (conceded | (tracks.rows["unseen"] > 0)))
        bound = int(min(allowed + unguarded, np.count_nonzero(live)))
        if at_large:
            claimants = self._kept.claimants(world, robots, tracks, sure=True)
            captors = np.where(intruders["status"] == GONE, captors, claimants)
        return Decision(world.defenders["s"], captors, bound)


@kernel
def _escort(world: World, escorted: Ints, escorts: Ints, captors: Ints, tick: float) -> None:
    """Move each of `escorts` for a tick, note it in `captors`, and take the pair out of `world`.

    A pair is left in `world` if the defender is outside the guard interval, as after a push.
    """
    for n in range(len(escorted)):
        k, d = escorted[n], escorts[n]
        if k == NOBODY or d == NOBODY:
            continue
        intruder, defender = world.intruders[k], world.defenders[d]
        if intruder["status"] == GONE or defender["status"] == GONE:
            continue
        table: Floats = profiles_of(world.shape, world.intruders, escorted[n : n + 1])[1]
        start, end = row(table, 0).guard_start, row(table, 0).guard_end
        way = shortest_way((start + end) / 2 - defender["s"])
        if abs(way) > (end - start) / 2 + world.game["tolerance"]:
            continue
        if intruder["status"] == AT_WORK:  # With no shortcut, its spot is in every window.
            way = shortest_way(intruder["spot"] - defender["s"])
        defender["s"] += min(max(way, -tick), tick)
        intruder["status"], defender["status"], captors[k] = GONE, GONE, d
        world.game["in_play"] -= 1
