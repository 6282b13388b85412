"""Auditing the posts that a site has: where an attack gets through, or a proof that none can."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, frozen
from perigame.geometry.shape import LAP
from perigame.planning import greedy
from perigame.planning.approaches import CLEAR, Approaches, breach_times_at
from perigame.planning.division import Division, NoTeamError
from perigame.planning.necessity import Necessity, Raid, kth_nearest
from perigame.play.attacks.scripted import Script
from perigame.play.sectors.guards import SLIVER
from perigame.play.sectors.terms import Terms
from perigame.play.tolerance import CAPTURE
from perigame.scenario import Scenario

ROUNDS = 6  # How often to move the start of a lap of sectors before giving up the proof.


class WeakSpot(NamedTuple):
    """A stretch where intruders who come together get through, whatever the defenders do.

    Attributes:
        start: The arc length at which it begins.
        end: The arc length at which it ends, counter-clockwise.
        worst: The arc length at which the defenders are latest.
        seconds: By how much time the last defender who is needed there comes too late. It is
            infinite if there are too few defenders, or if nothing watches that point.
        length: Its length, in the site's unit.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
        >>> speeds = {"defender_speed": 2, "intruder_speed": 3}
        >>> plan = pg.plan(yard, intruders=1, detection_range=60, posts=[100], **speeds)
        >>> (spot,) = plan.weak_spots
        >>> round(spot.start), round(spot.end), round(spot.worst), round(spot.seconds)
        (200, 600, 400, 100)
    """

    start: float
    end: float
    worst: float
    seconds: float
    length: float


@dataclass(frozen=True, eq=False)
class Audit:
    """What is known of the posts that a site has.

    Attributes:
        posts: The arc length of each defender, in the order given.
        weak_spots: Each `WeakSpot` at which an attack gets through, the worst first.
        proved: Whether these posts are proved to be enough against any attack. With no weak spot
            and no proof, nothing is known: a feint, or a run along the fence, may get through.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
        >>> speeds = {"defender_speed": 2, "intruder_speed": 3}
        >>> plan = pg.plan(yard, intruders=1, detection_range=60, posts=[100, 400], **speeds)
        >>> plan.audit.verdict, len(plan.audit.weak_spots)
        ('weak', 2)
        >>> plan.defenders, plan.impossible
        (4, None)
    """

    posts: Floats
    weak_spots: tuple[WeakSpot, ...]
    proved: bool
    _raid: Raid | None = field(repr=False)

    @property
    def verdict(self) -> str:
        """``"weak"`` if there is a weak spot, or else ``"proved"`` or ``"unproved"``."""
        return "weak" if self.weak_spots else "proved" if self.proved else "unproved"


def audit(
    division: Division, necessity: Necessity, posts: Floats, intruders: int, stopped: int
) -> Audit:
    """Audit defenders at the arc lengths `posts`, who must stop `stopped` of the `intruders`."""
    if not stopped:
        return Audit(frozen(posts), (), True, None)
    terms, lap = division.terms, division.terms.fence.length
    found = necessity.against(posts, stopped)
    reachable = np.isfinite(found.ways)
    through = np.where(reachable, found.ways, 0) / terms.intruder_speed
    through += breach_times_at(terms, found.arcs)
    unseen = found.ways <= 4 * CLEAR * lap
    setting_out = np.where(unseen, np.inf, terms.delay + terms.reaction_time)
    gaps = kth_nearest(posts, found.arcs, stopped, lap)
    run = (gaps - terms.reach - 2 * CAPTURE / LAP * lap) / terms.defender_speed
    # One who is within reach need not set out at all.
    margin = np.where(reachable, run - np.maximum(through - setting_out, 0), -np.inf)
    late = setting_out + (gaps - terms.reach) / terms.defender_speed - through
    spots = _stretches(terms, found.arcs, margin, late)
    if not spots:
        return Audit(frozen(posts), (), _is_proved(division, posts, stopped), None)
    worst = int(np.searchsorted(found.arcs, spots[0].worst))
    head_start = min(setting_out[worst], through[worst])
    return Audit(
        frozen(posts), spots, False, _raid(terms, posts, intruders, found, worst, head_start)
    )


def _stretches(terms: Terms, arcs: Floats, margin: Floats, late: Floats) -> tuple[WeakSpot, ...]:
    """The runs of samples with a positive `margin`, each extended to where that crosses zero."""
    lap, weak = terms.fence.length, margin > 0
    steps = np.diff(arcs, append=arcs[0] + lap)
    joined = np.isfinite(breach_times_at(terms, (arcs + steps / 2) % lap))  # To the next sample.
    with np.errstate(invalid="ignore", divide="ignore"):
        zero = margin / (margin - np.roll(margin, -1))  # As a share of the step.
    crosses = joined & np.isfinite(margin) & np.isfinite(np.roll(margin, -1))
    goes_on = weak & np.roll(weak, -1) & joined
    firsts, lasts = np.flatnonzero(weak & ~np.roll(goes_on, 1)), np.flatnonzero(weak & ~goes_on)
    if goes_on.all():
        worst = np.lexsort((margin, late))[-1]
        return (WeakSpot(0.0, lap, float(arcs[worst]), float(late[worst]), lap),)
    if len(lasts) and lasts[0] < firsts[0]:  # The last run passes arc length 0.
        lasts = np.roll(lasts, -1)
    spots = []
    for first, last in zip(firsts, lasts, strict=True):
        run = np.arange(first, first + (last - first) % len(arcs) + 1) % len(arcs)
        worst = run[np.lexsort((margin[run], late[run]))[-1]]
        before = steps[first - 1] * (1 - zero[first - 1]) if crosses[first - 1] else 0.0
        after = steps[last] * zero[last] if crosses[last] else 0.0
        start, length = arcs[first] - before, before + steps[run[:-1]].sum() + after
        figures = start % lap, (start + length) % lap, arcs[worst], late[worst], length
        spots.append(WeakSpot(*map(float, figures)))
    return tuple(sorted(spots, key=lambda spot: (-float(f"{spot.seconds:.5g}"), spot.start)))


def _raid(
    terms: Terms, posts: Floats, intruders: int, found: Approaches, worst: int, head_start: float
) -> Raid:
    """The attack on the sample `worst`, from the moment at which the defenders set out.

    A scenario has no reaction time. So the intruders have made their `head_start` already: they
    begin nearer, and any work that they have done is taken off the breach times.
    """
    fence, target, start = terms.fence, float(found.arcs[worst]), found.starts[worst]
    name = "The worst attack on these posts"
    if head_start > 0:
        name += ", from when the defenders set out"
        way = fence._way(start, target)
        along = np.append(0, np.cumsum(np.hypot(*np.diff(way, axis=0).T)))
        # A way may run along the fence, where to stand is to arrive, so keep a little off it.
        covered = min(head_start * terms.intruder_speed, along[-1])
        start = np.array([np.interp(covered, along, axis) for axis in way.T])
        if fence.distance(start) < 1e-10 * fence.length:
            start = start + 1e-10 * fence.length * fence.normal(fence.project(start))
        if (worked := head_start - along[-1] / terms.intruder_speed) > 0:
            fence = fence._with_breach_time(np.maximum(fence.breach_time - worked, 0))
    speeds = terms.defender_speed, terms.intruder_speed
    return Raid(
        Scenario(fence, posts, np.tile(start, (intruders, 1)), *speeds, name), Script(target)
    )


def _is_proved(division: Division, posts: Floats, stopped: int) -> bool:
    """Whether the posts, dealt in turn to `stopped` teams, give each team a division of its own.

    Each team then stops one intruder, by the proof for sectors.
    """
    if division.circling or len(posts) < stopped:
        return len(posts) >= stopped
    try:
        _ = division.cells
    except NoTeamError:
        return False
    spots = np.sort(division.terms.fence._scale_arcs(posts))
    teams = {spots[first::stopped].tobytes() for first in range(stopped)}
    return all(_covers(division, np.frombuffer(team).copy()) for team in teams)


def _covers(division: Division, posts: Floats) -> bool:
    # Where the last post's sector can end, the first one's may begin. No division of these posts
    # begins later than `first`, and each round moves it back to where a lap from it fell short.
    course, posts = division.course, posts + LAP
    # Posts from a file are rounded, and a capture forgives twice this.
    cells = division.cells._replace(leeway=division.cells.leeway + CAPTURE / 2)
    first = float(posts[0])
    for _ in range(ROUNDS):
        end = greedy.covered_until(course, cells, posts, first)
        if end >= first + LAP - SLIVER:
            return True
        if (first := end - LAP) < 0:
            break
    return False
