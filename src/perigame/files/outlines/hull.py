"""The convex route round an outline."""

import numpy as np
import shapely

from perigame._checks import LARGEST, Floats
from perigame.errors import InputError
from perigame.files.outlines.areas import edges
from perigame.geometry.polygon import DENT, Polygon


def hull_route(points: Floats) -> Polygon:
    """The convex hull. Arc lengths count from the first point if it is on it, else a corner."""
    points = np.where(np.abs(points) < 1 / LARGEST, 0.0, points)  # Or an edge's square vanishes.
    local = points - points[0]
    hull = shapely.convex_hull(shapely.linestrings(np.vstack([local, local[:1]])))
    if not isinstance(hull, shapely.Polygon) or hull.area <= DENT * hull.length**2:
        raise InputError("the outline is flat: all its points lie on one line")
    ring = shapely.get_coordinates(shapely.orient_polygons(hull).exterior)
    gaps = shapely.distance(edges(ring), shapely.Point(0, 0))
    order = {point: n for n, point in reversed(list(enumerate(map(tuple, local.tolist()))))}
    corners = [order[point] for point in map(tuple, ring[:-1].tolist())]
    if 0 not in corners and gaps.min() <= DENT * hull.length / 10:
        corners.insert(gaps.argmin() + 1, 0)
    return Polygon(points[np.roll(corners, -np.argmin(corners))])
