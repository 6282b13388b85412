"""The ground that an outline encloses, whether it is drawn as polygons, lines or a GPS track."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from perigame._checks import LARGEST, Floats
from perigame.errors import InputError

# Untangling an outline that crosses itself costs more than the square of its size.
MAX_TANGLED_EDGES = 100_000
MAX_NEAR_MISSES = 50_000
ROUNDING = 1e-7  # How far untangling may move a vertex, as a share of the length.
MAX_PAIRS = 10_000_000  # Of a part and a hole that may be its.


def parts(geometry: Any) -> Iterator[Any]:
    """Every polygon, line and point of `geometry`, however deep it lies in collections."""
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from parts(part)
    elif not geometry.is_empty:
        yield geometry


def rings(geometry: shapely.Geometry) -> list[Floats]:
    """Every ring and line of `geometry`."""
    return [
        shapely.get_coordinates(ring)
        for part in parts(geometry)
        if shapely.get_dimensions(part)
        for ring in (shapely.get_rings(part) if isinstance(part, shapely.Polygon) else [part])
    ]


def edges(line: Floats) -> Any:
    """An array of the segments between the points of `line`."""
    return shapely.linestrings(np.stack([line[:-1], line[1:]], axis=1))


def enclosed_area(geometry: shapely.Geometry) -> float | None:
    """The area less any holes. None if there is none, or the outline is too tangled to tell."""
    polygons = _polygons(geometry)
    whole = shapely.MultiPolygon(polygons)
    if whole.is_valid:
        return whole.area or None
    if _tangled(whole):
        return None
    try:
        return shapely.union_all(shapely.make_valid(polygons)).area or None
    except shapely.errors.GEOSException:
        return None


def regions(geometry: shapely.Geometry) -> tuple[list[shapely.Polygon], bool]:
    """The separate pieces of enclosed ground, largest first, and whether a ring crosses itself.

    Each piece is a simple polygon, with its holes filled. A ring that crosses itself encloses all
    the ground that cannot be reached from outside without crossing it.
    """
    pieces = _polygons(geometry)
    whole, crossed = shapely.MultiPolygon(pieces), False
    if not whole.is_valid:
        if _tangled(whole):
            raise InputError("crosses itself too often to be untangled; redraw it, or thin it out")
        shells = [piece.exterior for piece in pieces]
        crossed = not shapely.is_simple(shells).all()
        # On a fine grid, what all but touches does touch. A fence could not tell them apart.
        grid = 10.0 ** math.floor(math.log10(max(ROUNDING * whole.length, 1 / LARGEST)))
        try:
            with np.errstate(all="ignore"):  # The square of a tiny edge vanishes.
                lines = shapely.union_all(shells, grid_size=grid if crossed else None)
            faces = shapely.polygonize(shapely.get_parts(lines))
            pieces = list(parts(shapely.union_all(shapely.get_parts(faces))))
        except shapely.errors.GEOSException:
            raise InputError("crosses itself, and could not be untangled; redraw it") from None
    filled = [shapely.Polygon(piece.exterior) for piece in pieces]
    return sorted(filled, key=lambda piece: -piece.area), crossed


def without_markers(geometry: shapely.Geometry) -> shapely.Geometry:
    """`geometry` without its points, such as a label's, unless it has nothing else."""
    if not isinstance(geometry, shapely.GeometryCollection):
        return geometry
    shapes = [part for part in parts(geometry) if shapely.get_dimensions(part)]
    return shapely.GeometryCollection(shapes) if shapes else geometry


def with_holes(outer: list[Any], inner: list[Any]) -> shapely.MultiPolygon:
    """The polygons that the `outer` lines make, less those of the `inner` ones.

    An inner ring that lies in no outer one was wound the wrong way, and is a polygon too.
    """
    shells, holes = (_polygons(shapely.GeometryCollection(lines)) for lines in (outer, inner))
    if len(shells) * len(holes) > MAX_PAIRS:
        raise InputError(f"has {len(shells):,} parts and {len(holes):,} holes, which is too many")
    shapely.prepare(shells)
    owned: list[list[Any]] = [[] for _ in shells]
    areas, strays = shapely.area(shells), []
    for hole in holes:
        around = shapely.intersects_xy(shells, *hole.exterior.coords[0]) & (areas > hole.area)
        if around.any():
            owned[np.where(around, areas, np.inf).argmin()].append(hole.exterior)
        else:
            strays.append(hole)
    whole = [shapely.Polygon(one.exterior, rings) for one, rings in zip(shells, owned, strict=True)]
    return shapely.MultiPolygon(whole + strays)


def _polygons(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    """The polygons and the closed lines, and the rings that the open lines make together."""
    polygons, lines = [], []
    for part in parts(geometry):
        if isinstance(part, shapely.Polygon):
            polygons.append(part)
        elif _is_ring(part):
            polygons.append(shapely.Polygon(shapely.get_coordinates(part)))
        elif isinstance(part, shapely.LineString):
            lines.append(part)
    # Lines that meet end to end may come in any order. Those with gaps are joined as they come.
    merged = list(parts(shapely.line_merge(shapely.MultiLineString(lines)))) if lines[1:] else []
    if merged and (len(merged) == 1 or all(map(_is_ring, merged))):
        chains = [shapely.get_coordinates(line) for line in merged]
    else:
        chains = [shapely.get_coordinates(lines)]
    return polygons + [shapely.Polygon(chain) for chain in chains if len(chain) > 2]


def _is_ring(part: Any) -> bool:
    return bool(shapely.get_num_points(part) > 3 and part.is_closed)


def _tangled(whole: shapely.MultiPolygon) -> bool:
    """Whether too many edges come near to others than their two neighbours."""
    if shapely.get_num_coordinates(whole) > MAX_TANGLED_EDGES:
        return True
    segments = np.concatenate([edges(ring) for ring in rings(whole)])
    tree, budget = shapely.STRtree(segments), 2 * MAX_NEAR_MISSES + 3 * len(segments)
    for start in range(0, len(segments), 32):
        budget -= tree.query(segments[start : start + 32]).shape[1]
        if budget < 0:
            return True
    return False
