"""A plan in the words of a site manager, as plain text."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from perigame._checks import Floats
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.rings import edge_lengths
from perigame.viz.features import features
from perigame.viz.words import amount, count

if TYPE_CHECKING:
    from perigame.planning.plan import Plan

ROUTES = {
    "hull": "the convex hull of the outline",
    "fence": "the fence",
    "bridged": "the fence, with its inlets bridged",
}
LIMITS = {"warning": "warning time", "shortcut": "a shortcut", None: "nothing"}
NO_TEAM = "No team is proved to be enough for this site, as it is."
LEFT_OUT = (
    "Missed detections. An intruder who is not seen is not stopped.",
    "False alarms. A defender who is chasing one is not at the post.",
    "Who wins a fight. To meet an intruder in time counts as stopping it.",
    "Shifts and breaks. The team is those on duty at one time.",
)


@dataclass(frozen=True, eq=False)
class Wording:
    """The sentences about `plan`."""

    plan: "Plan"

    def length(self, value: float, figures: int = 3) -> str:
        return amount(value, self.plan.site.unit, figures)

    def time(self, value: float, figures: int = 3) -> str:
        return amount(value, self._unit("s"), figures)

    def speed(self, value: float) -> str:
        return amount(value, self._unit("m/s"), 4)

    def _unit(self, name: str) -> str:
        return "plain" if self.plan.site.unit == "plain" else name

    def answer(self) -> str:
        """The answer in one sentence."""
        plan = self.plan
        if plan.defenders is None:
            return NO_TEAM
        if not plan.defenders:
            return "No defenders are needed, because every intruder may get through."
        team = count(plan.team, "defender")
        if plan.sectors:
            team += f" at {count(len(plan.sectors), 'post')}"
        verb = "is" if plan.team == 1 else "are"
        if plan.team < plan.defenders:
            return (
                f"{team} {verb} not proved to be enough: it takes {plan.defenders:,} to be sure of "
                f"stopping {self._stopped(plan.breaches)}."
            )
        return f"{team} {verb} enough to stop {self._stopped(plan.sure_breaches)}."

    def _stopped(self, breaches: int) -> str:
        total = self.plan.intruders
        if breaches:
            return f"at least {total - breaches:,} of {count(total, 'intruder')}"
        return {1: "one intruder", 2: "both intruders"}.get(total, f"all {total:,} intruders")

    def findings(self) -> list[str]:
        """What must be read with the answer."""
        plan, found = self.plan, []
        if plan.defenders is None:
            return [reason(plan.impossible or "")]
        if not plan.defenders:
            return []
        if plan.team < plan.defenders:
            found.append(f"This team concedes at most {count(plan.sure_breaches, 'breach')}.")
        elif plan.team > plan.defenders:
            found.append(f"{count(plan.defenders, 'defender')} would meet the goal.")
        found.append(f"A team of fewer than {plan.at_least:,} can be beaten, wherever it stands.")
        if plan.at_least < plan.defenders:
            sizes = dict.fromkeys(f"{size:,}" for size in (plan.at_least, plan.defenders - 1))
            found.append(f"Whether {' to '.join(sizes)} would do is not known.")
        if plan.post_offset > 1e-6 * plan.site.length:
            found.append(f"Posts lie up to {self.length(plan.post_offset)} from the real outline.")
        if not (plan.delay or plan.reaction_time):
            found.append("The plan allows no time for an alarm to arrive, or for anyone to react.")
        if plan.method == "patrol":
            found.append("It holds only against intruders who are first seen together.")
        if plan.on_fence is not None and not isinstance(plan.on_fence, str):
            found.append(
                "A sector plan on the real fence, which holds at any timing, needs "
                f"{count(plan.on_fence.team, 'defender')}."
            )
        return found

    def audit(self) -> str:
        """Whether the present posts are beaten, proved, or neither."""
        audit = self.plan.audit
        assert audit is not None
        team = f"The present team of {len(audit.posts):,}"
        if audit.proved:
            return f"{team} is proved to be enough where it stands, against any attack."
        if not audit.weak_spots:
            return (
                f"{team} has no weak spot that was found, but that is not a proof: a feint, a "
                "shortcut or a second wave may still get through."
            )
        share = sum(spot.length for spot in audit.weak_spots) / self.plan.site.length
        return (
            f"{team} can be beaten at {count(len(audit.weak_spots), 'weak spot')}, along "
            f"{max(share, 1e-3):.1%} of the route."
        )

    def terms(self) -> list[tuple[str, str]]:
        """The question that was asked."""
        plan = self.plan
        seen = []
        if plan.detection_range:
            seen.append(f"{self.length(plan.detection_range, 5)} from the route")
        if plan.sensors:
            seen.append(f"by {count(len(plan.sensors), 'sensor')}")
        return [
            ("Intruders", f"{plan.intruders:,}, at speed {self.speed(plan.intruder_speed)}"),
            ("Breaches accepted", f"{plan.breaches:,}"),
            ("First seen", ", or ".join(seen)),
            ("Defenders' speed", self.speed(plan.defender_speed)),
            ("Route", f"{self.length(plan.site.length)}: {ROUTES[plan.route]}"),
            ("Time to get through", self._breach_times()),
            ("Defenders' reach", self.length(plan.reach, 5)),
            ("Delay; reaction time", f"{self.time(plan.delay)}; {self.time(plan.reaction_time)}"),
        ]

    def _breach_times(self) -> str:
        fence = self.plan.perimeter
        times = sorted(set(fence.breach_time.tolist())) if isinstance(fence, Fence) else [0.0]
        finite = [time for time in times if time < math.inf]
        span = " to ".join(map(self.time, dict.fromkeys((finite[0], finite[-1]))))
        return span + ", and never at a wall" * (math.inf in times)

    def standing_orders(self) -> list[str]:
        """What every post does."""
        plan = self.plan
        if not plan.sectors:
            return [
                "Wait at your post until the intruders are seen. Then move only along the route.",
                "This plan has no fixed sectors. A controller who sees everyone must direct the "
                "whole team at once, as the shield defence does. For orders that each post can "
                "follow, ask for a sector plan.",
            ]
        leave = f"within {self.time(plan.reaction_time)}" if plan.reaction_time else "at once"
        near = f"within {self.length(plan.reach, 5)} of it" if plan.reach else "at that very spot"
        first = count(min(plan._layout.crews), "intruder")
        return [
            "Wait at your post. Move only along the route, and stay in your sector.",
            f"When an intruder is reported, every post gives it one defender, who sets out {leave} "
            "and keeps to that intruder."
            + f" Take the first {first} seen, and ignore the rest."
            * bool(plan.sure_breaches),
            "Head for the point of your sector that the intruder can reach soonest. But never go "
            "so far that it could get through another point of your sector before you are back.",
            f"When it starts to break in, go there, and be {near} before it is through.",
            "If your intruder is lost from sight, go back to your post.",
        ]

    def orders(self, number: int) -> str:
        """The stretch that one post of a sector plan covers. Left and right are facing out."""
        plan = self.plan
        sector, lap = plan.sectors[number], plan.site.length
        if sector.length >= lap and len(plan.sectors) == 1:
            words = "Cover the whole route."
        else:
            right = min((sector.post - sector.start) % lap, sector.length)
            sides = self.length(sector.length - right), self.length(right)
            words = "Cover {} to your left and {} to your right.".format(*sides)
        starts, ends = self._gates.T
        inside = ((starts - sector.start) % lap < sector.length * (1 - 1e-9)) | (
            (sector.start - starts) % lap < (ends - starts) * (1 - 1e-9)
        )
        return words + " Watch the gate: it is quicker to get through." * bool(inside.any())

    @cached_property
    def _gates(self) -> Floats:
        """The arc lengths at which each edge of a gate starts and ends."""
        fence = self.plan.perimeter
        assert isinstance(fence, Fence)
        lengths = edge_lengths(fence.vertices)
        ends = np.cumsum(lengths)
        return np.column_stack([ends - lengths, ends])[features(fence).quick]

    def limits(self) -> list[str]:
        """What keeps the sectors from being longer, and so what would help."""
        cures = {
            "warning": "Warning time limits {}. Earlier detection, a quicker reaction, a stronger "
            "fence or faster defenders would help there.",
            "shortcut": "A shortcut limits {}: in a longer one, an intruder could outrun the "
            "defender. Earlier detection does not help there. A stronger fence, more reach or "
            "faster defenders would.",
        }
        limits = [sector.limit for sector in self.plan.sectors]
        return [
            cure.format(count(limits.count(limit), "sector"))
            for limit, cure in cures.items()
            if limit in limits
        ]


def reason(refusal: str) -> str:
    """Why no team is enough, for a reader who has no command line."""
    cause = re.sub(
        r"^(\w+: )(no team is proved to be enough, because )?| \(--[\w-]+\)", "", refusal
    )
    cause = re.sub(r"--([\w-]+)", lambda flag: flag[1].replace("-", " "), cause)
    subject = "The intruders' speed of " * refusal.startswith("intruder_speed")
    return f"{subject}{cause[:1].upper()}{cause[1:]}."


def teams(row: dict[str, Any]) -> str:
    """The team that is enough, and in brackets the one that is necessary, if that is smaller."""
    if row["defenders"] is None:
        return "no plan"
    enough, necessary = row["defenders"], row["at_least"]
    return f"{enough:,} ({necessary:,})" if necessary < enough else f"{enough:,}"
