"""The scenarios of a study: which random numbers make which sample."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints, positive, whole
from perigame.errors import InputError, suggest
from perigame.geometry.perimeter import Perimeter
from perigame.scenario import MAX_TEAM, Scenario, check_perimeter
from perigame.studies.sampling import PLACEMENTS, arc_lengths, intruders_at

# Samples are drawn, and computed, a part at a time. These count the players in a part: a second of
# work at most, for small teams, and a few megabytes.
SOLVED_PER_PART = 400_000
PLAYED_PER_PART = 500


class Team(NamedTuple):
    size: int
    placement: str


def random_scenario(
    perimeter: Perimeter,
    defenders: int,
    intruders: int,
    distance: float,
    *,
    seed: int = 0,
    sample: int = 0,
    defender_speed: float = 1.0,
    intruder_speed: float = 1.0,
    defender_placement: str = "random",
    intruder_placement: str = "random",
    played: bool = False,
) -> Scenario:
    """Draw a scenario as a study does: it is that `sample` of the study with the same values.

    The same arguments always give the same scenario. For others, change `seed` or `sample`.

    Args:
        perimeter: A `Circle`, a `Polygon` or a `Fence`.
        defenders: The number of defenders.
        intruders: The number of intruders.
        distance: How far straight out from the perimeter the intruders start, as a length. On a
            fence, one that would be nearer to another stretch, inside an obstacle or sealed in
            starts elsewhere round it.
        seed: Chooses a sequence of scenarios.
        sample: Which one of the sequence, from 0.
        defender_speed: The defenders' top speed, in lengths per unit of time.
        intruder_speed: The intruders' top speed.
        defender_placement: ``"random"`` (uniform along the perimeter), ``"even"``, or ``"clump"``
            (within a random 2% of it).
        intruder_placement: The same, for the points from which `distance` is measured.
        played: Whether the study to match plays games. Such a study draws fewer samples at a time
            than one of the bounds alone, so its sequence is another.

    Returns:
        The scenario.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.random_scenario(pg.Circle(), 4, 3, distance=0.5, seed=1)
        >>> scenario.defenders.shape, scenario.perimeter.distance(scenario.intruders).round(6)
        ((4,), array([0.5, 0.5, 0.5]))
    """
    check_perimeter(perimeter)
    defending = _team("defender", defenders, defender_placement)
    intruding = _team("intruder", intruders, intruder_placement)
    distance = positive(distance, "distance")
    seed, sample = whole(seed, "seed"), whole(sample, "sample")
    players = PLAYED_PER_PART if played else SOLVED_PER_PART
    size = samples_per_part(players, defending.size, intruding.size)
    row = sample % size
    arcs, feet, _ = draw_part(perimeter, defending, intruding, seed, sample - row, size)
    points = intruders_at(perimeter, feet[row], distance)
    return Scenario(perimeter, arcs[row], points, defender_speed, intruder_speed)


def samples_per_part(players: int, defenders: int, intruders: int) -> int:
    """How many samples of these teams make a part of about so many `players`."""
    return max(1, players // (defenders + intruders))


def draw_part(
    perimeter: Perimeter, defenders: Team, intruders: Team, seed: int, first: int, size: int
) -> tuple[Floats, Floats, Ints]:
    """The `size` samples from `first` on: arc lengths of both teams, and a seed for each game.

    Only the team sizes enter the random streams, so settings that differ in anything else are
    compared on the same draws, and a longer list in the spec leaves the other rows as they were.
    A whole part is always drawn, so that more samples begin with the same ones.
    """
    key = (defenders.size, intruders.size, first)
    streams = np.random.SeedSequence(seed, spawn_key=key).spawn(3)
    for_posts, for_feet, for_games = (np.random.Generator(np.random.PCG64(s)) for s in streams)
    posts = arc_lengths(for_posts, perimeter, (size, defenders.size), defenders.placement)
    feet = arc_lengths(for_feet, perimeter, (size, intruders.size), intruders.placement)
    return posts, feet, for_games.integers(2**31, size=size)


def _team(side: str, size: object, placement: str) -> Team:
    count = whole(size, f"{side}s", least=1)
    if count > MAX_TEAM:
        raise InputError(f"{side}s: {count:,} players; the limit is {MAX_TEAM:,}")
    if placement not in PLACEMENTS:
        hint = suggest(placement, PLACEMENTS)
        raise InputError(f"{side}_placement: unknown {placement!r}; {hint}")
    return Team(count, placement)
