"""A plan's sectors on live measurements. The plan says where to stand, in the user's units.

The bound is checked, and not assumed: an intruder counts as stopped only while it has a robot in
its guard interval in every sector, and one that is yet to come only while every post has a robot to
spare. So it stays true when robots drop out or more intruders come than were planned for.
"""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from perigame._checks import LARGEST, Bools, Floats, Ints
from perigame.control.noise import noise_charge
from perigame.control.pilot import Decision, after_lag, least_breach_time, shape_of
from perigame.control.robots import Robots
from perigame.control.settings import FORGIVEN, Settings
from perigame.control.tracks import Tracks
from perigame.errors import InputError
from perigame.play.defenses.sectors import SAME_ROUTE
from perigame.play.sectors.defense import ROUNDING, Guards, SectorDefense
from perigame.play.world import NOBODY


class LiveSectors:
    """The pilot for a plan's `defense`. A robot's `claim` is the track that it is given to."""

    def __init__(self, settings: Settings, plan: SectorDefense) -> None:
        fence = settings.perimeter
        if not math.isclose(fence.length, plan.fence.length, rel_tol=SAME_ROUTE):
            raise InputError(
                f"defense: was planned for a route of length {plan.fence.length:.6g}, but the "
                f"perimeter's is {fence.length:.6g}; give plan.perimeter"
            )
        self._settings, self._plan = settings, plan
        self.shape = shape_of(after_lag(settings), settings)
        # How far noise can move an end of a guard interval.
        self._blur = noise_charge(plan.fence, settings.noise, plan._terms.slowness)
        self.missing = self._missing()
        self.budget: float | None = None
        if not self.missing:
            spare = settings.reach - self._blur - plan._reach_needed(settings.lag)
            self.budget = min(max(spare, 0.0) / fence._unit, settings.limits().reach)
        self._rounding = FORGIVEN * fence._unit / 2

    def _missing(self) -> tuple[str, ...]:
        settings, plan = self._settings, self._plan
        if not plan._is_for(settings.perimeter):
            return ("the perimeter is not the route that was planned for; give plan.perimeter",)
        if self._blur == math.inf:
            return (
                "under noise a sector plan is proved only on a convex fence that has no obstacles "
                "and is nowhere thinner than twice the noise",
            )
        speeds = {key: getattr(settings, key) for key in ("defender_speed", "intruder_speed")}
        if shortfall := plan.shortfall(reach=LARGEST, delay=settings.lag, **speeds):
            return (shortfall,)
        needed = plan._reach_needed(settings.lag) + self._blur
        if settings.reach < needed - ROUNDING * (needed + settings.lag * plan.defender_speed):
            return (
                f"the plan needs a reach of {needed:g}, not {settings.reach:g}, at a lag of "
                f"delay + 2 tick = {settings.lag:g} and with {self._blur:g} for the noise; it was "
                f"made for a delay of {plan.delay:g} and a reach of {plan.reach:g}",
            )
        return ()

    def decide(self, robots: Robots, tracks: Tracks, time: float) -> Decision:
        settings, plan, fence = self._settings, self._plan, self._settings.perimeter
        arcs, present = robots.rows["s"] * fence._unit, ~robots.rows["away"]
        self._post_newcomers(robots, arcs)
        sector, step = robots.rows["sector"], settings.defender_speed * settings.tick
        live = (tracks.rows["ignored"] == 0) & ~tracks.rows["through"]
        wards = tracks.find(robots.rows["claim"])
        wards[~np.append(live, False)[wards] | ~present] = NOBODY

        to_post = plan._ways(None, sector, arcs)
        home, moves = np.abs(to_post) <= self._rounding, np.clip(to_post, -step, step)
        captors, followers = np.full(len(live), NOBODY), {}
        places = self._places(tracks)
        # One that was last seen this near to unwatched ground may have come from it, or gone to it.
        at_edge = np.zeros(len(live), np.bool_)
        if live.any():
            edge = settings.intruder_speed * settings.tick + 2 * settings.noise + self._rounding
            at_edge = plan._terms.watch.depth(places) <= edge
        for k in np.flatnonzero(live).tolist():
            track, before = tracks.rows[k], np.count_nonzero(wards == k)
            own = self._crew_for(k, wards, sector, present, np.abs(to_post))
            complete = len(own) == len(plan.sectors)
            if len(own) > before or track["suspect"] or robots.rows["suspect"][own].any():
                track["guarded"] = False  # What was known of these robots no longer holds.
            if track["unseen"] > 0 and at_edge[k]:  # Its robots go home, and wait for it there.
                track["guarded"] &= complete
                continue
            guards = plan._guards(places[k])
            moves[own] = np.clip(plan._ways(guards, sector[own], arcs[own]), -step, step)
            expected = bool(at_edge[k] and home[own].all())
            track["guarded"] = (
                complete
                and track["unseen"] == 0
                and self._holds(guards, sector[own], arcs[own] + moves[own], track, expected)
            )
            if len(own):
                captors[k] = own[self._captor(guards, sector[own], arcs[own] + moves[own], track)]
                followers[k] = own
        robots.rows["claim"] = tracks.serials(wards)

        ready = np.bincount(sector[present & home & (wards == NOBODY)], minlength=len(plan.sectors))
        to_come = plan.intruders - tracks.ended - len(live)
        bound = np.count_nonzero(live & ~tracks.rows["guarded"]) + max(to_come - ready.min(), 0)
        return Decision((arcs + moves) / fence._unit, captors, int(bound), followers)

    def _places(self, tracks: Tracks) -> Floats:
        """Where the intruders are taken to be. The proof needs the measurements, and no filter."""
        x, y = ("x", "y") if self.missing else ("measured_x", "measured_y")
        places = np.column_stack([tracks.rows[x], tracks.rows[y]])
        return self._settings.perimeter._unscale_points(places)

    def _post_newcomers(self, robots: Robots, arcs: Floats) -> None:
        """Give each new robot a sector: the nearest that lacks one, so far as any does.

        One who is within its budget of the post is taken to trail a place at the post.
        """
        plan, sector, unit = self._plan, robots.rows["sector"], self._settings.perimeter._unit
        new = np.flatnonzero(sector == NOBODY)
        if not len(new):
            return
        room = plan.crew - np.bincount(sector[sector != NOBODY], minlength=len(plan.sectors))
        sector[new], spare = plan._sectors_of(arcs[new]), []
        for d in new[np.argsort(self._apart(arcs[new], plan._posts[sector[new]]))].tolist():
            room[sector[d]] -= 1
            if room[sector[d]] < 0:
                spare.append(d)
        seats = np.repeat(np.arange(len(room)), np.maximum(room, 0))
        movers, taken = linear_sum_assignment(
            self._apart(arcs[spare, None], plan._posts[seats]) ** 2
        )
        sector[np.array(spare, np.int64)[movers]] = seats[taken]

        to_post = plan._ways(None, sector[new], arcs[new])
        near = np.abs(to_post) <= (self.budget or 0.0) * unit + self._settings.noise
        arcs[new[near]] += to_post[near]
        robots.rows["s"][new] = arcs[new] / unit

    def _crew_for(self, k: int, wards: Ints, sector: Ints, present: Bools, to_post: Floats) -> Ints:
        """The robots of track `k`. Where it has none, it gets the free one nearest home."""
        own = np.flatnonzero(wards == k)
        if len(own) == len(self._plan.sectors):
            return own
        free = np.flatnonzero(present & (wards == NOBODY) & ~np.isin(sector, sector[own]))
        free = free[np.argsort(to_post[free], kind="stable")]
        wards[free[np.unique(sector[free], return_index=True)[1]]] = k
        return np.flatnonzero(wards == k)

    def _holds(
        self, guards: Guards, sector: Ints, goals: Floats, track: np.void, expected: bool
    ) -> bool:
        """Whether robots at `goals` are sure to stop the intruder, in all their sectors.

        A robot that has been in the true guard interval all along, as one at its post has been for
        an `expected` intruder, may be out of the measured one by twice the blur. Any other must be
        in the measured one, and before the intruder is on the fence, with who knows what work done.
        """
        if self.missing:
            return False
        plan = self._plan
        outside = plan._outside(guards, sector, goals).max()
        if track["guarded"] or expected:
            return bool(outside <= 2 * self._blur + self._rounding)
        clearance = -track["depth"] * self._settings.perimeter._unit
        if clearance <= self._settings.noise + self._rounding:
            to_go = np.abs(plan._ways(guards, sector, goals)).max()
            outside = max(outside, to_go - plan._terms.reach_left)
        return bool(outside <= self._rounding)

    def _captor(self, guards: Guards, sector: Ints, goals: Floats, track: np.void) -> int:
        """Which of the robots is named: that of the sector in which the intruder is coming in."""
        settings, fence = self._settings, self._settings.perimeter
        unpaid = max(settings.delay + settings.tick / 2 - least_breach_time(fence), 0.0)
        lead = unpaid / settings.time_unit
        place = np.array([track["x"] + track["vx"] * lead, track["y"] + track["vy"] * lead])
        foot = fence.project(fence._unscale_points(place))
        return int(self._apart(goals if unpaid else guards.goal[sector], foot).argmin())

    def _apart(self, one: Floats, other: Floats) -> Floats:
        """The distances along the fence between arc lengths."""
        lap = self._plan.fence.length
        return np.abs((one - other + lap / 2) % lap - lap / 2)
