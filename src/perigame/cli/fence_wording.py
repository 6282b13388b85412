"""Sentences about a fence: its obstacles, its bridges and its shortcut."""

import math
from typing import TYPE_CHECKING, cast

from perigame.cli.output import print_table, say
from perigame.cli.words import SHOWN, amount, count, say_rest

if TYPE_CHECKING:
    from perigame.bounds.solution import Solution
    from perigame.files.outlines.site import Site
    from perigame.geometry.fence.fence import Fence
    from perigame.scenario import Scenario


def fence_of(scenario: "Scenario") -> "Fence | None":
    """The perimeter if it is a fence. A convex game is spared importing the code of fences."""
    from perigame.geometry.convex import is_convex

    return None if is_convex(scenario.perimeter._shape) else cast("Fence", scenario.perimeter)


def say_fence(fence: "Fence", site: "Site | None") -> None:
    """What stands on the fence and round it, and each bridge with the area that it adds."""
    import shapely

    times, unit = fence.breach_time, site.unit if site else "plain"
    parts = [f"{len(fence.vertices):,} vertices"]
    if fence.obstacles:
        parts.append(count(len(fence.obstacles), "obstacle"))
    if (walls := int((times == math.inf).sum())) > 0:
        parts.append(count(walls, "edge") + " of wall")
    least, most = times.min(), times[times < math.inf].max()
    if most > least:
        parts.append(f"breach times from {amount(least)} to {amount(most)}")
    elif most > 0:
        parts.append(f"a breach time of {amount(most)}")
    say(f"The fence has {', '.join(parts)}.")

    if bridges := sorted(fence.bridges, key=lambda bridge: -bridge.area):
        added = sum(bridge.area for bridge in bridges)
        share = added / (shapely.Polygon(fence.vertices).area - added)
        say(f"It crosses {count(len(bridges), 'inlet')}, which adds {share:.1%} to the area:")
        rows = [
            (
                amount(float(fence.project(bridge.way[0])), unit),
                amount(shapely.LineString(bridge.way).length, unit),
                amount(bridge.area, unit if unit == "plain" else f"{unit}2"),
            )
            for bridge in bridges[:SHOWN]
        ]
        print_table(("bridge from arc length", "length", "area added"), rows)
        say_rest(len(bridges))


def say_shortcut(solution: "Solution") -> None:
    """Why the defenders have no guarantee, and the two ways to get one."""
    scenario = solution.scenario
    say(
        f"Value: at least {count(solution.lower, 'breach')}. The intruders can force that many, "
        f"and nothing below all {solution.upper:,} is proved for the defenders."
    )
    say(f"The fence has a shortcut: {solution.shortcut}.")
    say("There are two ways to a guarantee:")
    speeds = scenario.intruder_speed
    if (speeds if isinstance(speeds, float) else speeds.max()) <= scenario.defender_speed:
        say(
            "  - Bridge the inlets that are shortcuts: route: bridged in a scenario file, or "
            "fence.bridged(intruder_speed, defender_speed) in Python."
        )
    else:
        say("  - Bridging would do, but only for intruders who are no faster than the defenders.")
    say("  - A sector plan holds on any fence, at any speed: perigame plan --sectors.")
