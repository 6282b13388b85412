"""Long edges, which are straight in a file's own coordinates and so bow in the game's plane."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.files.outlines.areas import parts, rings
from perigame.files.outlines.outline import Outline, check_vertices

MAX_BOW = 1e-4  # As a share of the outline's extent. It is the least error that is ever stated.
MEASURED = 1_000  # The longest edges bow most.
POLAR = 89.0  # So near to a pole, an edge that is straight in degrees would be a spiral.

Flatten = Callable[[Floats], Floats]


def flattened(outline: Outline, flatten: Flatten, in_degrees: bool) -> shapely.Geometry:
    """The geometry in the plane, with vertices added along edges that would bow too much.

    GeoJSON and the other formats of map programs draw an edge straight in their own coordinates.
    In KML, tracks, geofences and tables it is the shortest way, which the plane keeps straight.
    """
    geometry, flat = outline.geometry, shapely.transform(outline.geometry, flatten)
    if outline.order != "customary" or not shapely.length(flat):
        return flat
    if in_degrees:
        points = shapely.get_coordinates(geometry)
        if np.abs(points[:, 1]).max() > POLAR:
            return flat
        # Across the antimeridian, an edge goes the short way.
        west = points[0, 0] - 180
        geometry = shapely.transform(geometry, lambda lonlat: _from_west(lonlat, west))
    allowed = MAX_BOW * np.hypot(*np.ptp(shapely.get_coordinates(flat), axis=0))
    step = _longest_step(geometry, flatten, allowed)
    if step is None:
        return flat
    check_vertices(int(shapely.get_num_coordinates(geometry) + shapely.length(geometry) / step))
    divided = [_divided(part, step) for part in parts(geometry)]
    whole = divided[0] if len(divided) == 1 else shapely.GeometryCollection(divided)
    return shapely.transform(whole, flatten)


def _from_west(lonlat: Floats, west: float) -> Floats:
    turns = (lonlat[:, 0] - west) // 360
    return lonlat - np.outer(turns, (360, 0))


def _longest_step(geometry: shapely.Geometry, flatten: Flatten, allowed: float) -> float | None:
    """How long a piece of an edge may be, in the file's coordinates. None if no edge bows."""
    ends = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings(geometry)])
    lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    longest = np.argsort(-lengths)[:MEASURED]
    ends, lengths = ends[longest], lengths[longest]
    chords = np.asarray(shapely.linestrings(flatten(ends.reshape(-1, 2)).reshape(-1, 2, 2)))
    with np.errstate(invalid="ignore"):  # The square of a tiny edge vanishes.
        bows = np.asarray(shapely.distance(chords, shapely.points(flatten(ends.mean(axis=1)))))
    # An edge that crosses the seam of a world map seems to go round the Earth. It is left straight.
    if not (bent := bows > allowed).any() or (bows[bent] > shapely.length(chords[bent])).any():
        return None
    # A piece of half the length bows a quarter as much.
    return float((lengths[bent] * np.sqrt(allowed / bows[bent])).min())


def _divided(part: Any, step: float) -> Any:
    """Ring by ring, because GEOS would also repair a polygon, and may drop some of it."""
    if not isinstance(part, shapely.Polygon):
        return shapely.segmentize(part, step)
    shell, *holes = (shapely.LineString(ring).segmentize(step).coords for ring in rings(part))
    return shapely.Polygon(shell, holes)
