"""Dividing a fence into the fewest sectors, or saying why no division exists."""

import math
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame.errors import InputError
from perigame.geometry.fence.ground import ARC, LENGTH
from perigame.geometry.fence.preparing import Layout
from perigame.geometry.shape import LAP, TIE
from perigame.planning import greedy
from perigame.planning.greedy import END, LIMIT, START, Cells
from perigame.planning.shortcuts import Course, Sightlines, sightlines
from perigame.planning.sizing import least_guard
from perigame.play.sectors.defense import Sector
from perigame.play.sectors.guards import SLIVER
from perigame.play.sectors.terms import Terms
from perigame.play.sectors.watch import Watch

MAX_SECTORS = 200_000
LIMITS = (None, "warning", "shortcut")
BLIND = 1e-9  # A stretch that is no deeper in the watched ground, in laps, is not watched.
# Under sensors, the fence is cut into cells, each of which gets the least warning of its points.
FEWEST_CELLS, MOST_CELLS, CELLS_PER_RANGE = 4_000, 40_000, 50
# Any start gives at most one sector too many. More starts are tried while they are cheap.
MOST_STARTS, WORK = 12, 3_000
SHARING_TRIES = 5

_sightlines: WeakKeyDictionary[Layout, Sightlines] = WeakKeyDictionary()
_depths: WeakKeyDictionary[Watch, tuple[Ints, Floats, Floats, Floats]] = WeakKeyDictionary()


class NoTeamError(InputError):
    """No team is proved to be enough. The message says why, and what would change that."""


@dataclass(frozen=True, eq=False)
class Division:
    """The sectors for some `terms`. Each part is worked out when it is first asked for."""

    terms: Terms

    @cached_property
    def sectors(self) -> tuple[Sector, ...]:
        """The sectors, in order of their starts.

        Raises:
            NoTeamError: If there is no division.
        """
        if self.circling:
            lap = self.terms.fence.length
            return (Sector(0.0, lap, lap / 2, lap, None, self._spare_on_a_ring),)
        return self._in_users_units(self._with_room_shared(self._rows))

    @property
    def count(self) -> int | None:
        """How many sectors there are, or None if there is no division."""
        try:
            return 1 if self.circling else len(self._rows)
        except NoTeamError:
            return None

    @property
    def circling(self) -> bool:
        """Whether the range is so long that a defender can stop an intruder from anywhere."""
        return self._spare_on_a_ring >= 0

    @cached_property
    def _spare_on_a_ring(self) -> float:
        """The time by which a guard interval at the detection range is more than a whole lap."""
        terms, fence = self.terms, self.terms.fence
        distance, nu, pace = terms.watch.range, 1 / terms.slowness, terms.defender_speed
        if nu > 1 or 2 * distance / nu < fence.length or terms.reach < terms.delay * pace:
            return -math.inf
        if fence._layout.convex:
            guard = least_guard(fence.length, distance, nu)
        else:
            guard = 2 * distance * (1 / nu - pace / terms.instant_fence.fastest_intruder(pace))
        return (guard - fence.length) / (2 * pace) - terms.reaction_time

    @cached_property
    def course(self) -> Course:
        terms, layout = self.terms, self.terms.fence._layout
        if layout not in _sightlines:
            _sightlines[layout] = sightlines(layout.ground, layout.links)
        reach = terms.reach_left / terms.fence._unit
        return Course(layout.ground, _sightlines[layout], terms.times_left, terms.slowness, reach)

    @cached_property
    def cells(self) -> Cells:
        """The cells with their leeways, once it is clear that every point can have a sector."""
        terms, unit = self.terms, self.terms.fence._unit
        if terms.watch not in _depths:
            _depths[terms.watch] = _cut(terms)
        side, starts, ends, depth = _depths[terms.watch]
        times, reach = terms.times_left[side], terms.reach_left / unit
        reaction = terms.reaction_time * terms.defender_speed / unit
        leeway = depth * terms.slowness + times + reach - reaction
        # Nobody comes for an intruder who is at work unseen, so its breach time is of no help.
        blind = depth <= BLIND * LAP
        leeway = np.where(blind, np.minimum(leeway, reach), leeway)
        kept = np.isfinite(times)
        self._check(starts[kept], times[kept], leeway[kept], blind[kept])
        starts, ends, leeway = starts[kept], ends[kept], leeway[kept] + TIE
        return Cells(
            np.append(starts, starts + LAP), np.append(ends, ends + LAP), np.tile(leeway, 2)
        )

    def _check(self, starts: Floats, times: Floats, leeway: Floats, blind: Bools) -> None:
        terms, unit = self.terms, self.terms.fence._unit
        pace, worst = terms.defender_speed, int(leeway.argmin())
        if terms.reach_left < 0:
            raise NoTeamError(
                f"delay: no team is proved to be enough, because an intruder can change its aim "
                f"and be through within the {terms.delay:g} that its position takes to arrive. It "
                f"would take a reach of {terms.reach - terms.reach_left:.6g} (--reach), a breach "
                f"time of {terms.delay - terms.reach / pace:.6g} all round (--breach-time), or a "
                f"delay of at most {terms.charge + terms.reach / pace:.6g}"
            )
        if terms.slowness < 1 and terms.reach_left == 0 and times.min() == 0:
            left = " left after the delay" * bool(terms.delay)
            raise NoTeamError(
                f"intruder_speed: {terms.intruder_speed:g} is faster than the defenders "
                f"({pace:g}), and at arc length {starts[times.argmin()] * unit:.6g} there is "
                f"neither breach time nor reach{left}. No team is enough: the intruder runs along "
                "the fence and steps in between two defenders, which puts it outside the model of "
                "a plain patrol. Give the fence a longer breach time (--breach-time), or the "
                f"defenders more reach (--reach) or a speed of {terms.intruder_speed:g}"
            )
        if leeway[worst] > 0:
            return
        where = f"at arc length {starts[worst] * unit:.6g}"
        if blind[worst]:
            raise NoTeamError(
                f"sensors: no team is proved to be enough, because nothing watches the fence "
                f"{where}, so an intruder can work there unseen. Add a sensor there, give the "
                "defenders more reach (--reach), or, if the fence itself raises an alarm, add a "
                "short --detection-range"
            )
        late = -leeway[worst] * unit / pace
        raise NoTeamError(
            f"reaction_time: no team is proved to be enough, because {where} an intruder is "
            f"through before a defender has left its post. It would take a reaction time below "
            f"{terms.reaction_time - late:.6g}, a breach time that is more than {late:.6g} longer, "
            f"or detection more than {late * terms.intruder_speed:.6g} farther out"
        )

    @cached_property
    def _rows(self) -> Floats:
        """The best of several greedy passes."""
        cells, course = self.cells, self.course
        after_longest_wall = int((cells.starts[1:] - cells.ends[:-1]).round(9).argmax()) + 1
        first = cells.starts[after_longest_wall % (len(cells.starts) // 2)]
        if cells.starts[after_longest_wall] - cells.ends[after_longest_wall - 1] < SLIVER:
            first = 0.0
        best = greedy.divide_from(course, cells, first, MAX_SECTORS).copy()
        if not len(best):
            raise NoTeamError(
                f"this needs more than {MAX_SECTORS:,} sectors, which is the limit of a plan; "
                "check the units, or give a longer detection range, breach time or reach"
            )
        # A shortcut's limit is found only so precisely, which can leave a sliver where it ties.
        if len(best) > 2 and best[-1, END] - best[-1, START] < 2 * greedy.PRECISION * LAP:
            merged = best[:-1].copy()
            merged[-1, END] = best[-1, END]
            if (even := self._evened(merged)) is not None:
                return even
        # Some best division has a boundary in any one sector of this one, or just at its end.
        tries = min(MOST_STARTS, WORK // (len(best) + course.ground.solid))
        start, end, _ = best[len(best) // 2]
        for other in np.linspace(end, start, tries, endpoint=False) % LAP:
            fewer = greedy.divide_from(course, cells, other, len(best) - 1)
            best = fewer if len(fewer) else best
        return best

    def _with_room_shared(self, rows: Floats) -> Floats:
        """As many sectors, with what the last one has to spare shared out, for a margin of time."""
        if (even := self._evened(rows)) is not None:
            return even
        share = min(1 / len(rows), 0.25)
        for _ in range(SHARING_TRIES):  # Ask for a little less leeway than there is.
            cells = self.cells._replace(leeway=self.cells.leeway * (1 - share))
            eased = greedy.divide_from(self.course, cells, rows[0, START], len(rows))
            if len(eased) == len(rows):
                rows = eased
                break
            share /= 3
        even = self._evened(rows[-2:])
        return rows if even is None else np.vstack([rows[:-2], even])

    def _evened(self, rows: Floats) -> Floats | None:
        """Equal sectors in place of these, if they adjoin, have one limit, and stay sectors."""
        joined = (rows[1:, START] - rows[:-1, END] < SLIVER).all()
        if len(rows) < 2 or not joined or (rows[:-1, LIMIT] != rows[0, LIMIT]).any():
            return None
        bounds = np.linspace(rows[0, START], rows[-1, END], len(rows) + 1)
        cell = np.searchsorted(self.cells.ends, bounds[1:-1])
        even = np.column_stack([bounds[:-1], bounds[1:], np.full(len(rows), rows[0, LIMIT])])
        off_walls = (self.cells.starts[cell] <= bounds[1:-1]).all()
        return even if off_walls and greedy.all_sectors(self.course, self.cells, even) else None

    def _in_users_units(self, rows: Floats) -> tuple[Sector, ...]:
        """The sectors, each with the post that leaves most time to spare."""
        fence, (starts, ends, limits) = self.terms.fence, rows.T
        first, last = greedy.post_ranges(self.cells, rows).T
        posts = np.clip((first + last) / 2, starts, ends)
        spare = np.maximum(np.minimum(posts - first, last - posts) - TIE, 0.0)
        arcs = [starts % LAP, ends - LAP * (ends > LAP + SLIVER), posts % LAP, ends - starts]
        columns = [
            *np.minimum(np.array(arcs) * fence._unit, fence.length).tolist(),
            [LIMITS[int(limit)] for limit in limits],
            (spare * fence._unit / self.terms.defender_speed).tolist(),
        ]
        return tuple(sorted(map(Sector._make, zip(*columns, strict=True))))


def _cut(terms: Terms) -> tuple[Ints, Floats, Floats, Floats]:
    """The side, the start, the end and the least depth of each cell, in game units."""
    fence, watch = terms.fence, terms.watch
    sides = terms.ground.sides[: terms.ground.fenced]
    longest = LAP
    if watch.sensors:
        shortest = min((one.range for one in watch.sensors if one.range), default=math.inf)
        wanted = CELLS_PER_RANGE * fence.length / shortest
        longest = LAP / min(max(wanted, FEWEST_CELLS), MOST_CELLS)
    side, shares = subdivided(sides[:, LENGTH], longest)
    arcs = sides[side, ARC, None] + shares * sides[side, LENGTH, None]
    depth = watch.least_depth(fence.point(arcs * fence._unit)) / fence._unit
    return side, arcs[:, 0].copy(), arcs[:, 1].copy(), depth


def subdivided(lengths: Floats, longest: float) -> tuple[Ints, Floats]:
    """Cut each of `lengths` into equal parts. Returns each part's whole, and its ends as shares."""
    parts = np.ceil(lengths / longest).astype(np.int64)
    whole = np.repeat(np.arange(len(lengths)), parts)
    rank = np.arange(len(whole)) - np.repeat(np.cumsum(parts) - parts, parts)
    return whole, np.column_stack([rank, rank + 1]) / parts[whole, None]
