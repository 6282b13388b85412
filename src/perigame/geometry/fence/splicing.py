"""Putting bridges into a fence's outline, and finding them there again, in the user's units."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from perigame._checks import Floats, Ints, frozen
from perigame.geometry.fence.records import Bridge
from perigame.geometry.fence.rings import GRAIN, edge_lengths, segments

SAME_PLACE = 4 * GRAIN  # As a share of the length: making touches exact moves vertices less.


class Site(NamedTuple):
    """The polygons and the breach times of a fence."""

    ring: Floats
    obstacles: tuple[Floats, ...]
    times: Floats


def spliced(site: Site, bridges: list[tuple[float, float, Floats]]) -> Site:
    """`site` with each bridge in place of a stretch, and without the obstacles that they enclose.

    A bridge is the arc length at which it starts, the length of that stretch, and its vertices.
    """
    from scipy.spatial import KDTree

    lengths = edge_lengths(site.ring)
    arcs, lap = np.cumsum(lengths) - lengths, lengths.sum()
    near, given = GRAIN * lap / 2, np.vstack([site.ring, *site.obstacles])
    tree = KDTree(given)

    # Each row is an arc length to sort by, a vertex, and the breach time of the edge after it.
    kept, parts = np.ones(len(arcs), np.bool_), []
    for start, span, way in bridges:
        kept &= np.mod(arcs - start + near, lap) > span + 2 * near
        gaps, nearest = tree.query(way)  # The vertices as they were given, and not as scaled.
        way = np.where(np.reshape(gaps, (-1, 1)) <= SAME_PLACE * lap, given[nearest], way)
        end = (start + span + near) % lap
        onward = site.times[np.searchsorted(arcs, end, side="right") - 1]
        parts.append([[end - near, *way[-1], onward]])
        parts.append([[(start + near) % lap, *vertex, 0.0] for vertex in way[:-1]])
    rows = np.vstack([np.column_stack([arcs, site.ring, site.times])[kept], *parts])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    rows = rows[edge_lengths(rows[:, 1:3]) > 2 * near]  # Where one bridge ends, the next may start.

    target = shapely.Polygon(rows[:, 1:3])
    outside = [
        block
        for block in site.obstacles
        if not target.contains(shapely.Polygon(block).representative_point())
    ]
    return Site(rows[:, 1:3].copy(), tuple(outside), rows[:, 3].copy())


def find_bridges(ring: Floats, before: Floats) -> Iterator[Bridge]:
    """The stretches of `ring` that leave the outline `before`, which it encloses."""
    local, old = ring - before[0], before - before[0]
    lengths = edge_lengths(old)
    old_arcs, lap = np.cumsum(lengths) - lengths, lengths.sum()
    spots, tree = np.asarray(shapely.points(local)), shapely.STRtree(segments(old))
    shared, edge = tree.query_nearest(spots, max_distance=SAME_PLACE * lap, all_matches=False)
    if len(shared) < 2:
        way = np.roll(ring, -shared.sum(), axis=0)
        yield Bridge(frozen(np.vstack([way, way[0]])), _area(local) - _area(old))
        return
    arcs = old_arcs[edge] + np.hypot(*(local[shared] - old[edge]).T)
    passed = np.searchsorted(old_arcs, arcs)  # How many of the old vertices come before each.
    for k in range(-len(shared), 0):
        own = np.append(_from_to(shared[k], shared[k + 1], len(ring)), shared[k + 1])
        bay = old[_from_to(passed[k], passed[k + 1], len(old))]
        area = _area(np.vstack([local[own], bay[::-1]]))
        if area > SAME_PLACE * lap * edge_lengths(local[own]).sum():
            yield Bridge(frozen(ring[own]), area)


def _from_to(first: int, stop: int, count: int) -> Ints:
    """The numbers from `first` to before `stop`, going on from ``count - 1`` to 0."""
    return np.arange(first, stop if stop >= first else stop + count) % count


def _area(ring: Floats) -> float:
    """The signed area, positive counter-clockwise."""
    east, north = (ring - ring[0]).T
    return float(east[:-1] @ north[1:] - north[:-1] @ east[1:]) / 2
