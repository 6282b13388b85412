"""The convex route round an outline, and the area of the outline itself."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from perigame._checks import LARGEST, Floats
from perigame.errors import InputError
from perigame.geometry.polygon import DENT, Polygon

# Untangling an outline that crosses itself costs more than the square of its size.
MAX_TANGLED_EDGES = 100_000
MAX_NEAR_MISSES = 50_000


def hull_route(points: Floats) -> Polygon:
    """The convex hull. Arc lengths count from the first point if it is on it, else a corner."""
    points = np.where(np.abs(points) < 1 / LARGEST, 0.0, points)  # Or an edge's square vanishes.
    local = points - points[0]
    hull = shapely.convex_hull(shapely.linestrings(np.vstack([local, local[:1]])))
    if not isinstance(hull, shapely.Polygon) or hull.area <= DENT * hull.length**2:
        raise InputError("the outline is flat: all its points lie on one line")
    ring = shapely.get_coordinates(shapely.orient_polygons(hull).exterior)
    gaps = shapely.distance(_edges(ring), shapely.Point(0, 0))
    order = {point: n for n, point in reversed(list(enumerate(map(tuple, local.tolist()))))}
    corners = [order[point] for point in map(tuple, ring[:-1].tolist())]
    if 0 not in corners and gaps.min() <= DENT * hull.length / 10:
        corners.insert(gaps.argmin() + 1, 0)
    return Polygon(points[np.roll(corners, -np.argmin(corners))])


def rings(geometry: shapely.Geometry) -> list[Floats]:
    """Every ring and line of `geometry`, for drawing."""
    return [
        shapely.get_coordinates(ring)
        for part in _parts(geometry)
        if shapely.get_dimensions(part)
        for ring in (shapely.get_rings(part) if isinstance(part, shapely.Polygon) else [part])
    ]


def enclosed_area(geometry: shapely.Geometry) -> float | None:
    """The area less any holes, with open lines joined into one ring. None if there is none."""
    polygons, chain = [], []
    for part in _parts(geometry):
        points = shapely.get_coordinates(part)
        if isinstance(part, shapely.Polygon):
            polygons.append(part)
        elif len(points) > 3 and part.is_closed:
            polygons.append(shapely.Polygon(points))
        elif len(points) > 1:
            chain.append(points)
    if sum(map(len, chain)) > 2:
        polygons.append(shapely.Polygon(np.vstack([*chain, chain[0][:1]])))
    whole = shapely.MultiPolygon(polygons)
    if whole.is_valid:
        return whole.area or None
    if _tangled(whole):
        return None
    try:
        return shapely.union_all(shapely.make_valid(polygons)).area or None
    except shapely.errors.GEOSException:
        return None


def _parts(geometry: Any) -> Iterator[Any]:
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from _parts(part)
    elif not geometry.is_empty:
        yield geometry


def _edges(ring: Floats) -> Any:
    return shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))


def _tangled(whole: shapely.MultiPolygon) -> bool:
    """Whether too many edges come near to others than their two neighbours."""
    if shapely.get_num_coordinates(whole) > MAX_TANGLED_EDGES:
        return True
    edges = np.concatenate([_edges(ring) for ring in rings(whole)])
    tree, budget = shapely.STRtree(edges), 2 * MAX_NEAR_MISSES + 3 * len(edges)
    for start in range(0, len(edges), 32):
        budget -= tree.query(edges[start : start + 32]).shape[1]
        if budget < 0:
            return True
    return False
