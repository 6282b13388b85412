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
from perigame.geometry.intruders import Intruders
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import Shape
from perigame.geometry.windows import GUARD_END, GUARD_START, profiles

MAX_OUTLINE = 2_000  # A longer outline is simplified, by far less than a pixel.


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
    while len(ring) > MAX_OUTLINE:
        ring = shapely.get_coordinates(shapely.simplify(shapely.linestrings(ring), tolerance))
        tolerance *= 2
    stations = np.cumsum(np.hypot(*np.diff(ring, axis=0, prepend=ring[:1]).T))
    return {
        "origin": perimeter._center.tolist(),
        "unit": perimeter._unit,
        "length": perimeter.length,
        "outline": pack(ring),
        "shares": pack(stations / stations[-1]),
    }


def guard_intervals(shape: Shape, intruders: Intruders) -> Floats:
    """The middle and half the width of each guard interval, ``(n, 2)``, in game units.

    An intruder that has left the game gets NaN.
    """
    _, table, index = profiles(shape, intruders)
    start, end = table[:, GUARD_START], table[:, GUARD_END]
    found = np.full((len(intruders), 2), np.nan)
    found[index] = np.column_stack([end + start, end - start]) / 2
    return found
