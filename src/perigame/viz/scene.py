"""What the browser's renderer needs to know of a perimeter and of guard intervals.

Long arrays travel as 32-bit floats in game units, which keep their precision wherever the site is
and whatever its size. The browser turns them back into the user's units.
"""

import base64
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from perigame._checks import Floats
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.records import Shortcut
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.windows import GUARD_END, GUARD_START, profiles
from perigame.scenario import Scenario, outruns
from perigame.viz.features import added_ground, bridge_shares, features, midway, spell_share

MAX_OUTLINE = 2_000  # A longer convex outline is simplified, by far less than a pixel.
PROFILES_AT_ONCE = 2_000  # On a fence, each takes memory by the vertex.


def pack(numbers: ArrayLike) -> str:
    """`numbers`, flattened, as little-endian 32-bit floats in base 64."""
    return base64.b64encode(np.asarray(numbers, "<f4").tobytes()).decode()


def pack_points(perimeter: Perimeter, points: Floats) -> str:
    """Points in the user's units, packed in game units."""
    return pack(perimeter._scale_points(points))


def ground(perimeter: Perimeter) -> dict[str, Any]:
    """The closed outline of `perimeter`, with the arc length of each of its points."""
    ring = perimeter._scale_points(perimeter.outline())
    ring = np.vstack([ring, ring[:1]])
    tolerance = 1e-6
    # To simplify a fence would shorten some stretches more than others, and misplace defenders.
    while len(ring) > MAX_OUTLINE and not isinstance(perimeter, Fence):
        ring = shapely.get_coordinates(shapely.simplify(shapely.linestrings(ring), tolerance))
        tolerance *= 2
    stations = np.cumsum(np.hypot(*np.diff(ring, axis=0, prepend=ring[:1]).T))
    return {
        "origin": perimeter._center.tolist(),
        "unit": perimeter._unit,
        "length": perimeter.length,
        "outline": pack(ring),
        "shares": pack(stations / stations[-1]),
        "fence": _fence(perimeter) if isinstance(perimeter, Fence) else None,
    }


def _fence(fence: Fence) -> dict[str, Any]:
    found = features(fence)
    lines = {"obstacles": fence.obstacles, "gates": found.gates, "slow": found.slow}
    lines |= {"walls": found.walls, "bridges": [bridge.way for bridge in fence.bridges]}
    lines["inlets"] = added_ground(fence)
    shares = bridge_shares(fence)
    return {
        "lines": {kind: [pack_points(fence, one) for one in some] for kind, some in lines.items()},
        "added": spell_share(shares.sum()),
        "tags": [
            [spell_share(shares[n]), midway(fence.bridges[n].way).tolist()]
            for n in np.argsort(-shares)
        ],
    }


def shortcut_data(perimeter: Perimeter, shortcut: Shortcut | None) -> dict[str, Any] | None:
    """The worst shortcut, if there is one."""
    if shortcut is None:
        return None
    numbers = {key: getattr(shortcut, key) for key in ("gain", "by_laps", "fastest_intruder")}
    return numbers | {"way": pack_points(perimeter, shortcut.way)}


def guard_intervals(scenario: Scenario, intruders: Intruders) -> Floats:
    """The middle and half the width of each guard interval, ``(..., N_A, 2)``, in game units.

    `intruders` are the scenario's at any moments, ``(..., N_A)``. One that has left the game gets
    NaN. So does one with a shortcut, against which no stretch of the fence is safe.
    """
    perimeter, pace, team = scenario.perimeter, scenario.defender_speed, intruders
    shape = perimeter._shape_for(pace, team["nu"])
    if (free := outruns(perimeter, scenario.intruder_speed, pace)).any():
        team = team.copy()
        team["status"][np.broadcast_to(free, team.shape)] = GONE
    flat, found = team.ravel(), np.full((team.size, 2), np.nan)
    for first in range(0, len(flat), PROFILES_AT_ONCE):
        _, table, index = profiles(shape, flat[first : first + PROFILES_AT_ONCE])
        start, end = table[:, GUARD_START], table[:, GUARD_END]
        found[first + index] = np.column_stack([end + start, end - start]) / 2
    return found.reshape(*team.shape, 2)
