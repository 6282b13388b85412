"""Choosing the pilot for the defence that a user named or supplied, and warming it up."""

from functools import partial

import numpy as np

from perigame._jit.budget import BUDGET
from perigame.bounds.refine import solve_table
from perigame.control.following import as_intruders
from perigame.control.kept_shield import KeptShield
from perigame.control.pilot import Pilot, after_lag, new_world, play_tick
from perigame.control.proved import ProvedShield, missing_for_shield
from perigame.control.readings import read_team
from perigame.control.run import Run
from perigame.control.sectors import LiveSectors
from perigame.control.settings import Settings
from perigame.control.unproved import Unproved
from perigame.control.wishes import MakeWish, UsersWish, nearest_wish
from perigame.errors import InputError, suggest
from perigame.geometry.intruders import new_intruders
from perigame.geometry.shape import TIE
from perigame.geometry.windows import profiles
from perigame.play.defenses import DEFENSES
from perigame.play.sectors.defense import SectorDefense
from perigame.play.shielding import Shield

LIVE = ("shield", "nearest")  # The built-in defences that can follow teams that change.

_warm: set[tuple[object, ...]] = set()


def make_pilot(settings: Settings, defense: object) -> Pilot:
    """The pilot that runs `defense`. Whatever it may need during a run is compiled by now."""
    if isinstance(defense, SectorDefense):
        _warm_up(settings, LiveSectors(settings, defense), ())
        return LiveSectors(settings, defense)
    policy = defense.policy if isinstance(defense, Shield) else defense
    shielded = isinstance(defense, Shield) or (isinstance(policy, str) and policy == "shield")
    wish, stand_in = _wish(settings, policy), _wish(settings, _idle if callable(policy) else policy)
    shortened = after_lag(settings)
    missing: tuple[str, ...] = ("only the shield and a sector plan prove anything",)
    if shielded:
        missing = missing_for_shield(settings, shortened)

    def build(wish: MakeWish | None) -> Pilot:
        if missing:
            return Unproved(settings, shortened, wish, missing, shielded)
        return ProvedShield(settings, shortened, wish)

    _warm_up(settings, build(stand_in), (shielded, policy if isinstance(policy, str) else None))
    return build(wish)


def _wish(settings: Settings, policy: object) -> MakeWish | None:
    if callable(policy):
        return partial(UsersWish, policy, settings)
    if isinstance(policy, str) and policy in LIVE:
        return nearest_wish if policy == "nearest" else None
    if isinstance(policy, str) and policy in DEFENSES:
        raise InputError(
            f"defense: {policy!r} is built for teams that never change, so it cannot run live; "
            "use 'shield', 'nearest', pg.Shield(function) or a plan's defense"
        )
    raise InputError(f"defense: unknown policy {policy!r}; {suggest(policy, LIVE)}")


def _idle(state: object) -> object:
    """Stands in for a user's function, which must not be shown a game that never was."""
    return np.zeros(len(state.defenders))  # type: ignore[attr-defined]


@BUDGET.compiling()
def _warm_up(settings: Settings, pilot: Pilot, kind: tuple[object, ...]) -> None:
    """Play a few ticks that reach every kernel, once for each kind of pilot and perimeter."""
    key = (type(pilot), type(pilot.shape), *kind)
    if key in _warm:
        return
    perimeter, run = settings.perimeter, Run(settings, pilot)
    # Two intruders are at a point that can be breached, with one robot, and two are far away.
    open_edge = int(np.argmin(getattr(perimeter, "breach_time", 0)))
    spot = perimeter.outline()[open_edge]
    far = perimeter._center + perimeter.length
    other = perimeter.point(perimeter.project(spot) + perimeter.length / 2)
    robots = read_team(perimeter, {0: spot, 1: other}, "defenders")
    intruders = read_team(perimeter, {0: spot, 1: spot, 2: far, 3: far}, "intruders")
    for n in range(3):
        run.tick(n * settings.tick, robots, intruders, {})
    if isinstance(pilot, LiveSectors):  # It is warmed every time: each plan has tables of its own.
        return
    # A new shield that meets a breach at once has to solve afresh, which few ticks need.
    limits = settings.limits()
    team = as_intruders(pilot.shape, run.tracks.rows, 0.0, limits)
    world = new_world(pilot.shape, run.robots, team, 0.0, 0.0)
    play_tick(world, KeptShield(None).ready(world, run.robots, run.tracks), limits.tick)
    lone = read_team(perimeter, {4: far}, "intruders")  # It leaves the robots room for a margin.
    run.tick(3 * settings.tick, robots, lone, dict.fromkeys(intruders.names))
    # Only a huge game is solved in rounds.
    curves, table, _ = profiles(pilot.shape, new_intruders(intruders.places[2:], limits.nu))
    solve_table(curves, table, np.zeros(1), TIE)
    _warm.add(key)
