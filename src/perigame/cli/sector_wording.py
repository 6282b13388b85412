"""The sentences and tables that only a sector plan has."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from perigame.cli.output import print_table, say
from perigame.cli.plan_report import places
from perigame.cli.words import SHOWN, amount, count, say_rest

if TYPE_CHECKING:
    from perigame.planning.plan import Plan

LIMITS = {"warning": "warning time", "shortcut": "a shortcut", None: "-"}


def duration(time: float, unit: str) -> str:
    """A time, in seconds if the site has a unit."""
    return amount(time, unit if unit == "plain" else "s")


def say_terms(plan: "Plan") -> None:
    """What the plan took the fence and the defenders to be, so that the user can check it."""
    from perigame.geometry.fence.fence import Fence

    fence, unit = plan.perimeter, plan.site.unit
    assert isinstance(fence, Fence)
    times = sorted(set(fence.breach_time.tolist()) - {math.inf})
    breach = " to ".join(duration(time, unit) for time in dict.fromkeys((times[0], times[-1])))
    walls = ", and walls" * (math.inf in fence.breach_time)
    others = (("obstacle", fence.obstacles), ("bridge", fence.bridges))
    listed = " and ".join(count(len(things), noun) for noun, things in others if things)
    say(
        f"Breach time: {breach}{walls}. Reach: {amount(plan.reach, unit)}. Delay: "
        f"{duration(plan.delay, unit)}. Reaction time: {duration(plan.reaction_time, unit)}."
        + (f" The map has {listed}." if listed else "")
    )
    if plan.post_offset > 1e-6 * fence.length:
        say(
            f"The planned posts lie up to {amount(plan.post_offset, unit)} from the real outline; "
            "--route fence keeps them on it."
        )


def say_sectors(plan: "Plan") -> None:
    """The table of sectors and posts."""
    sectors = plan.sectors
    each, over = divmod(plan.team, len(sectors))
    crew = f"{each:,} or {count(each + 1, 'defender')}" if over else count(each, "defender")
    say(f"{count(len(sectors), 'sector')}, with {crew} at each post:")
    shown = sectors[:SHOWN]
    axes, spots = _coordinates(plan, [sector.post for sector in shown])
    rows = [
        (n, *map(amount, (one.start, one.end, one.post)), *spot, LIMITS[one.limit])
        for n, (one, spot) in enumerate(zip(shown, spots, strict=True))
    ]
    print_table(("sector", "from", "to", "post at", *axes, "limited by"), rows)
    say_rest(len(sectors))


def say_limits(plan: "Plan") -> None:
    """What keeps the sectors from being longer, and so what would help."""
    limits = Counter(sector.limit for sector in plan.sectors)
    if limits["warning"]:
        say(
            f"Warning time limits {count(limits['warning'], 'sector')}: earlier detection, a "
            "quicker reaction, a longer breach time or faster defenders would help there."
        )
    if limits["shortcut"]:
        bridge = plan.route == "fence" and plan.intruder_speed <= plan.defender_speed
        say(
            f"A shortcut limits {count(limits['shortcut'], 'sector')}: an intruder could outrun "
            "the defender within a longer one. Earlier detection does not help there, but a longer "
            f"breach time, more reach{', --route bridged' * bridge} or faster defenders would."
        )


def say_audit(plan: "Plan") -> None:
    """Whether the given posts are beaten, proved, or neither."""
    audit, unit = plan.audit, plan.site.unit
    assert audit is not None
    subject = f"Audit of your {count(len(audit.posts), 'defender')}"
    goal = f"hold the intruders to {count(plan.breaches, 'breach')}"
    if audit.proved:
        say(f"{subject}: no weak spot, and a proof. They {goal}, against any attack.")
        return
    if not audit.weak_spots:
        say(
            f"{subject}: no weak spot was found, but that is not a proof. They can meet a straight "
            f"run at any point that was tried, yet could not be shown to {goal} against feints, "
            "shortcuts and waves."
        )
        return
    spots = audit.weak_spots
    share = sum(spot.length for spot in spots) / plan.site.length
    say(
        f"{subject}: they do not {goal}. An attack gets through at "
        f"{count(len(spots), 'weak spot')}, along {max(share, 1e-3):.1%} of the route:"
    )
    axes, worst = _coordinates(plan, [spot.worst for spot in spots[:SHOWN]])
    rows = [
        (
            *map(amount, (spot.start, spot.end, spot.worst)),
            *place,
            duration(spot.seconds, unit) if spot.seconds < math.inf else "nobody comes",
        )
        for spot, place in zip(spots, worst, strict=False)
    ]
    print_table(("from", "to", "worst at", *axes, "too late by"), rows)
    say_rest(len(spots))
    reach = f" --reach {plan.reach:g}" * bool(plan.reach)
    say(f"--save-attack FILE writes the worst attack, for perigame simulate{reach}.")


def _coordinates(plan: "Plan", arcs: Sequence[float]) -> tuple[list[str], list[list[str]]]:
    """The names of the file's axes, and each of `arcs` spelled in them."""
    found = places(plan, arcs)
    axes, digits = list(found[0])[1:], "{:.7f}" if plan.site._frame.in_degrees else "{:.10g}"
    return axes, [[digits.format(place[axis]) for axis in axes] for place in found]
