"""The shortest ways that pictures show. Nothing here needs Matplotlib."""

from collections.abc import Iterable

from perigame._checks import Floats
from perigame.bounds.solution import LocalGame
from perigame.bounds.solve import solve
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.records import Shortcut
from perigame.geometry.shape import LAP, breach_point, soonest
from perigame.geometry.windows import aim, lap_shift, profiles, row
from perigame.scenario import Scenario


def attack_ways(
    scenario: Scenario, games: Iterable[LocalGame], intruders: Iterable[int]
) -> list[Floats]:
    """The corners of a shortest way for each of `intruders`.

    A member of one of the local `games` goes to where it beats the two defenders at the ends of its
    arc. Any other goes to where it can be through soonest.
    """
    shape, posts, team = scenario._start()
    curves, table, _ = profiles(shape, team)
    ends = {k: (posts[game.right], posts[game.left]) for game in games for k in game.intruders}
    ways = []
    for k in intruders:
        windows = row(table, k)
        if k in ends:
            right, left = ends[k]
            u = right + lap_shift(windows, right)
            s = breach_point(curves, windows, aim(windows, u, u + ((left - right) % LAP or LAP)))
        else:
            s = soonest(curves, windows)[0]
        ways.append(scenario.perimeter._way(scenario.intruders[k], s * scenario.perimeter._unit))
    return ways


def worst_shortcut(scenario: Scenario) -> Shortcut | None:
    """That of the scenario's solution. Only a fence can have one."""
    return solve(scenario).shortcut if isinstance(scenario.perimeter, Fence) else None
