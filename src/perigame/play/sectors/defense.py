"""A plan's defence, as `simulate` and a live controller take it. All is in the user's units."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints, non_negative, positive
from perigame.errors import InputError
from perigame.geometry.fence.fence import Fence
from perigame.geometry.intruders import new_intruders
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import soonest
from perigame.geometry.windows import profiles, row
from perigame.play.sectors.guards import GOAL, HIGH, LOW, WAY, guard_sectors
from perigame.play.sectors.terms import Terms

ROUNDING = 1e-12  # Figures that differ by this share are the same.
INSET = 1e-10  # Defenders keep this share of a lap inside a sector, whose two ends may meet.


class Sector(NamedTuple):
    """An arc of the route, and the post from which it is defended. Units are the plan's.

    Attributes:
        start: The arc length at which it begins.
        end: The arc length at which it ends, counter-clockwise. It is at most `start` if the sector
            passes arc length 0.
        post: The arc length at which its defenders wait.
        length: Its length.
        limit: What keeps it from being longer: ``"warning"`` (an intruder would be through before
            a defender came from the post), ``"shortcut"`` (an intruder could outrun a defender from
            one of its points to another), or `None` if it ends at a wall or at the next sector.
        spare_time: How much later its defenders could leave the post, and still be in time.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
        >>> plan = pg.plan(
        ...     yard, intruders=1, detection_range=60, defender_speed=2, intruder_speed=3
        ... )
        >>> [(round(sector.length), sector.limit) for sector in plan.sectors]
        [(150, 'shortcut'), (150, 'shortcut'), (150, 'shortcut'), (150, 'shortcut')]
    """

    start: float
    end: float
    post: float
    length: float
    limit: str | None
    spare_time: float


class Guards(NamedTuple):
    """What one intruder asks of each sector. Arc lengths run on from a sector's start, unwrapped.

    Attributes:
        goal: The sector's point that can be breached and is nearest to the intruder by way.
        low: Where the guard interval begins, with the planned delay and reach allowed for,
        high: and where it ends. A defender who keeps within it stops the intruder in that sector.
        depth: How far the intruder is inside the ground that the sector is told of. The sector
            sees it where this is positive.
    """

    goal: Floats
    low: Floats
    high: Floats
    depth: Floats


@dataclass(frozen=True, eq=False)
class SectorDefense:
    """The defence of a sector plan. Pass it to `simulate` or to a `Controller` as `defense`.

    An intruder that is seen gets one defender in every sector, who heads for the sector's nearest
    point to it and never leaves its guard interval. Only that defender captures it.

    It has a guarantee, at any `dt`, if the game is one that it was planned for: on its route, with
    every post manned, and with no more and no faster intruders, who start on unwatched ground. The
    reach and the delay must leave no `shortfall`. Otherwise it plays on, and the game's `guarantee`
    is `None`.

    Attributes:
        sectors: The sectors, in order of their starts.
        crew: How many defenders each post has, which is how many intruders are sure to be stopped.
        intruders: How many intruders it was planned for.
        local: Whether each sector sees only its own ground. See `decentralized`.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
        >>> plan = pg.plan(
        ...     yard, intruders=1, detection_range=60, defender_speed=2, intruder_speed=3, delay=1
        ... )
        >>> defense = plan.defense
        >>> speeds = defense.defender_speed, defense.intruder_speed
        >>> speeds, defense.reach, defense.delay, defense.reaction_time
        ((2.0, 3.0), 0.0, 1.0, 0.0)
        >>> raid = pg.Scenario(defense.fence, plan.posts, [[100, -70]], *speeds)
        >>> game = pg.simulate(raid, defense, dt=2, delay=1)
        >>> game.score, game.guarantee
        (0, 0)
    """

    sectors: tuple[Sector, ...] = field(repr=False)
    crew: int
    intruders: int
    _terms: Terms = field(repr=False)
    _circling: bool = field(default=False, repr=False)  # The one sector is a ring, with no ends.
    local: bool = False

    @property
    def fence(self) -> Fence:
        """The route that it was planned for, with its obstacles and breach times."""
        return self._terms.fence

    @property
    def defender_speed(self) -> float:
        """The speed that the defenders must have."""
        return self._terms.defender_speed

    @property
    def intruder_speed(self) -> float:
        """The speed of the fastest intruder that it is proved against."""
        return self._terms.intruder_speed

    @property
    def reach(self) -> float:
        """The planned reach: how far along the fence a defender captures."""
        return self._terms.reach

    @property
    def delay(self) -> float:
        """The planned delay: how late the defenders may see the intruders."""
        return self._terms.delay

    @property
    def reaction_time(self) -> float:
        """How long a defender may take to leave its post."""
        return self._terms.reaction_time

    def decentralized(self) -> "SectorDefense":
        """Make the form in which no sector talks to another.

        Each sector sees only the ground within a shortest way of the detection range from its own
        arc.

        Returns:
            A defence with the same guarantee, whose `local` is true.

        Raises:
            InputError: If the plan has sensors instead of a plain range, or accepts a breach.

        Examples:
            >>> import perigame as pg
            >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
            >>> plan = pg.plan(
            ...     yard, intruders=1, detection_range=60, defender_speed=2, intruder_speed=3
            ... )
            >>> plan.defense.local, plan.defense.decentralized().local
            (False, True)
        """
        if self.crew < self.intruders:
            raise InputError(
                "decentralized: needs a plan that accepts no breach; otherwise the sectors must "
                "agree on which intruders to stop"
            )
        if self._terms.watch.sensors:
            raise InputError(
                "decentralized: needs a plain detection range; with sensors, a sector counts on "
                "reports from beyond its own ground"
            )
        return replace(self, local=True)

    def shortfall(
        self,
        *,
        reach: float,
        delay: float,
        defender_speed: float | None = None,
        intruder_speed: float | None = None,
    ) -> str | None:
        """Check whether the guarantee holds under other conditions. Units are the plan's.

        Reach beyond the plan's pays for further delay, at the defenders' speed.

        Args:
            reach: How far along the fence a defender captures, less any error of its position.
            delay: How late it acts on an intruder's position, with all causes added up.
            defender_speed: The defenders' top speed. By default it is the plan's.
            intruder_speed: The fastest intruder's. By default it is the plan's.

        Returns:
            `None` if it holds, or else a sentence that says why not.

        Examples:
            >>> import perigame as pg
            >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
            >>> plan = pg.plan(
            ...     yard, intruders=1, detection_range=60, defender_speed=2, intruder_speed=3
            ... )
            >>> plan.defense.shortfall(reach=2, delay=1) is None
            True
            >>> plan.defense.shortfall(reach=2, delay=1, intruder_speed=4)
            "an intruder's speed is 4, and the plan allows 3"
        """
        pace = self.defender_speed
        reach, delay = non_negative(reach, "reach"), non_negative(delay, "delay")
        ours = pace if defender_speed is None else positive(defender_speed, "defender_speed")
        theirs = 0.0 if intruder_speed is None else non_negative(intruder_speed, "intruder_speed")
        if ours < pace * (1 - ROUNDING):
            return f"the defenders' speed is {ours:g}, and the plan needs {pace:g}"
        if theirs > self.intruder_speed * (1 + ROUNDING):
            return f"an intruder's speed is {theirs:g}, and the plan allows {self.intruder_speed:g}"
        needed = self._reach_needed(delay)
        if reach < needed - ROUNDING * (needed + delay * pace):
            return (
                f"at a delay of {delay:g} the plan needs a reach of {needed:g}, not {reach:g}; it "
                f"was made for a delay of {self.delay:g} and a reach of {self.reach:g}"
            )
        return None

    def _reach_needed(self, delay: float) -> float:
        """The least reach with which the guarantee holds at `delay`."""
        return self._terms.reach_left + max(delay - self._terms.charge, 0.0) * self.defender_speed

    def _guards(self, position: Floats) -> Guards:
        """What an intruder at `position` asks of each sector. One inside a solid is moved out."""
        terms, fence = self._terms, self.fence
        place, unit = fence._scale_points(np.array(position, np.float64)), fence._unit
        if self._circling:
            table, reach = self._round_the_ring(place), 0.0
        else:
            starts, ends = self._starts / unit, (self._starts + self._lengths) / unit
            table = guard_sectors(
                terms.ground, terms.times_left, starts, ends, terms.slowness, place[0], place[1]
            )
            reach = terms.reach_left
        table *= unit
        if self.local and not self._circling:
            depth = terms.watch.range - table[:, WAY]
        else:
            depth = np.repeat(terms.watch.depth(np.reshape(position, (1, 2))), len(table))
        goal = np.where(np.isfinite(table[:, WAY]), table[:, GOAL], self._posts)
        return Guards(goal, table[:, LOW] - reach, table[:, HIGH] + reach, depth)

    def _ways(self, guards: Guards | None, sectors: Ints, arcs: Floats) -> Floats:
        """How far counter-clockwise each defender should go: to its guard, or else to its post.

        The defenders belong to `sectors` and stand at `arcs`. One who is within a step of the guard
        interval is in it after going this way at full speed for that step.
        """
        lap, starts, lengths = self.fence.length, self._starts[sectors], self._lengths[sectors]
        middles, targets = starts + lengths / 2, self._posts[sectors]
        if guards is not None:
            low, high = guards.low[sectors], guards.high[sectors]
            targets = np.minimum(np.maximum(guards.goal[sectors], low), high)
        if self._circling:  # Any lap's copy of the interval will do, so take the nearest.
            middles = targets if guards is None else (low + high) / 2
        else:
            targets = np.clip(targets, starts + INSET * lap, starts + lengths - INSET * lap)
        return targets - (arcs - lap * np.rint((arcs - middles) / lap))

    def _outside(self, guards: Guards, sectors: Ints, arcs: Floats) -> Floats:
        """How far outside its guard interval each defender is; negative inside it."""
        lap, low, high = self.fence.length, guards.low[sectors], guards.high[sectors]
        middles = (
            (low + high) / 2 if self._circling else (self._starts + self._lengths / 2)[sectors]
        )
        unwrapped = arcs - lap * np.rint((arcs - middles) / lap)
        return np.asarray(np.maximum(low - unwrapped, unwrapped - high))

    def _round_the_ring(self, place: Floats) -> Floats:
        """The one row of `guard_sectors` for a ring: the guard interval of the whole fence."""
        nu = np.array([1 / self._terms.slowness])
        shape = self._terms.instant_fence._shape_for(self.defender_speed, nu)
        curves, table, _ = profiles(shape, new_intruders(place[None], nu))
        windows = row(table, 0)
        goal, time = soonest(curves, windows)
        return np.array([[windows.guard_start, windows.guard_end, goal, time * nu[0]]])

    @cached_property
    def _starts(self) -> Floats:
        return np.array([sector.start for sector in self.sectors])

    @cached_property
    def _lengths(self) -> Floats:
        return np.array([sector.length for sector in self.sectors])

    @cached_property
    def _posts(self) -> Floats:
        """The posts, unwrapped to lie in their sectors."""
        posts, lap = np.array([sector.post for sector in self.sectors]), self.fence.length
        laps: Floats = np.rint((posts - self._starts - self._lengths / 2) / lap)
        return np.asarray(posts - lap * laps)

    def _sectors_of(self, arcs: Floats) -> Ints:
        """For a defender at each of `arcs`, the sector whose post is nearest."""
        lap = self.fence.length
        order = np.argsort(self._posts % lap)
        posts = self._posts[order] % lap
        ring = np.concatenate([posts[-1:] - lap, posts, posts[:1] + lap])
        nearest = np.searchsorted((ring[:-1] + ring[1:]) / 2, arcs % lap) - 1
        return order[nearest % len(posts)]

    def _is_for(self, perimeter: Perimeter) -> bool:
        """Whether `perimeter` is the planned route, with no shorter breach times."""
        fence = self.fence
        if isinstance(perimeter, Fence):
            rings, times = (perimeter.vertices, *perimeter.obstacles), perimeter.breach_time
        else:
            outline = perimeter.outline()
            rings, times = (outline,), np.zeros(len(outline))
        planned = fence.vertices, *fence.obstacles
        return (
            math.isclose(perimeter.length, fence.length, rel_tol=1e-9)
            and len(rings) == len(planned)
            and all(map(np.array_equal, rings, planned))
            and bool((times >= fence.breach_time).all())
        )
