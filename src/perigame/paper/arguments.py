"""Checking the arguments that this package's functions share, and putting them in game units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools, Floats, Ints, finite, place, whole
from perigame.bounds.local_games import Ranked
from perigame.bounds.removal import check_size
from perigame.bounds.solve import rank_order
from perigame.errors import InputError, suggest
from perigame.geometry.convex import window_table
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, TIE
from perigame.scenario import (
    MIN_SPEED_RATIO,
    ON_PERIMETER,
    Scenario,
    check_papers_game,
    check_papers_perimeter,
    check_scenario,
)

SINGLE = ("R_D", "R_A")
REGIONS = (*SINGLE, "R_I", "R_C", "R_pair")


class Probes(NamedTuple):
    """Intruders and arcs, broadcast against each other and flattened."""

    size: tuple[int, ...]  # The shape to give results.
    points: Floats  # (n, 2)
    table: Floats
    starts: Floats
    lengths: Floats
    outside: Bools  # False for points inside the target.


def check_region(region: object, left: object) -> None:
    """Refuse an unknown region, or the wrong number of defenders for it."""
    if not isinstance(region, str) or region not in REGIONS:
        raise InputError(f"region: unknown region {region!r}; {suggest('', REGIONS)}")
    if region in SINGLE and left is not None:
        raise InputError(f"left: {region} belongs to one defender; leave `left` out")
    if region not in SINGLE and left is None:
        raise InputError(f"left: {region} needs a second defender")


def speed_ratio(nu: ArrayLike) -> Floats:
    """`nu`, within the limits of a scenario."""
    ratio = finite(nu, "nu")
    bad = (ratio < MIN_SPEED_RATIO) | (ratio > 1)
    if bad.any():
        raise InputError(
            f"{place('nu', bad)}: the intruder's speed over the defenders' must be "
            f"from {MIN_SPEED_RATIO:g} to 1, got {ratio[bad].flat[0]:g}"
        )
    return ratio


def arcs(perimeter: Perimeter, right: ArrayLike, left: ArrayLike | None) -> tuple[Floats, Floats]:
    """The start and length of each arc. The degenerate pair's length is exactly `LAP`."""
    check_papers_perimeter(perimeter, "a region of the paper")
    u = perimeter._scale_arcs(finite(right, "right"))
    v = u if left is None else perimeter._scale_arcs(finite(left, "left"))
    u, v = _broadcast("right and left", u, v)
    lengths = np.where(v > u, v - u, v - u + LAP)
    return u, np.where((lengths > TIE) & (lengths < LAP - TIE), lengths, LAP)


def probes(
    perimeter: Perimeter, points: ArrayLike, right: ArrayLike, left: ArrayLike | None, nu: ArrayLike
) -> Probes:
    """An intruder at each of `points`, facing its arc."""
    starts, lengths = arcs(perimeter, right, left)
    given = finite(points, "points")
    outside = perimeter.distance(given) >= -ON_PERIMETER * perimeter.length
    x, y = np.moveaxis(perimeter._scale_points(given), -1, 0)
    parts = _broadcast("points, defenders and nu", x, y, starts, lengths, speed_ratio(nu), outside)
    x, y, starts, lengths, ratio, clear = (part.flatten() for part in parts)
    places = np.column_stack([x, y])
    table = window_table(perimeter._shape, places, ratio)
    return Probes(parts[0].shape, places, table, starts, lengths, clear > 0)


def ranked(scenario: Scenario) -> tuple[Ranked, Ints]:
    """A scenario in game units, and the defender of each rank."""
    check_scenario(scenario)
    check_papers_game(scenario, "the paper's method")
    check_size(len(scenario.defenders), len(scenario.intruders))
    shape, defenders, intruders, nu = scenario._scaled()
    order = rank_order(defenders)
    return Ranked(shape, window_table(shape, intruders, nu), defenders[order], TIE), order


def player(index: object, name: str, team: int) -> int:
    """`index`, as that of a player in a team of this size."""
    found = whole(index, name)
    if found >= team:
        raise InputError(f"{name}: there is no player {found} in a team of {team}")
    return found


def _broadcast(names: str, *arrays: Floats | Bools) -> tuple[Floats, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = " and ".join(dict.fromkeys(str(array.shape) for array in arrays if array.ndim))
        raise InputError(f"{names}: shapes {shapes} do not broadcast together") from None
