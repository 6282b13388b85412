"""The real boundary of a site, with the obstacles, gates and walls that its maps draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.outlines.areas import ROUNDING, parts, regions
from perigame.files.outlines.features import Feature, amount, in_plane, label
from perigame.files.outlines.frame import Frame
from perigame.files.outlines.outline import Outline
from perigame.files.outlines.stretches import TOUCH, with_stretches
from perigame.files.text import located, warn
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.rings import MAX_VERTICES, read_breach_times, spell


@dataclass(frozen=True, eq=False)
class Survey:
    """What a site's files say of its fence. Nothing is worked out until a fence is asked for."""

    file: str
    outline: Outline
    geometry: shapely.Geometry  # The outline in the plane.
    frame: Frame
    marked: Mapping[int, Outline]  # The obstacles, gates and walls of that file, by number,
    features: Sequence[Feature] = ()  # and all that came from elsewhere.
    breach_time: Any = None  # As for a `Fence`. None leaves it to the file.
    simplify: float = 0.0

    @cached_property
    def ring(self) -> Floats:
        """The boundary in the file's own order, with the first vertex not repeated."""
        with located(self.file):
            return _boundary(self.geometry)

    def fence(self, route: Floats | None = None) -> Fence:
        """The fence along the boundary, or along the vertices `route`."""
        ring = self.ring if route is None else route
        features = [
            in_plane(one, label(self.file, one, n), self.frame, one.crs == self.outline.crs)
            for n, one in self.marked.items()
        ] + list(self.features)
        time = self.breach_time
        if time is None:
            with located(self.file):
                time = amount(self.outline.properties, "breach_time") or 0.0
        stretches = [feature for feature in features if _is_stretch(feature)]
        ring, times = with_stretches(ring, read_breach_times(time, ring), stretches)
        obstacles = _obstacles([one for one in features if not _is_stretch(one)], ring)
        with located(self.file):
            if not self.simplify:
                _check_size([ring, *obstacles], "" if self.frame.unit == "plain" else " m")
            return Fence(ring, obstacles, times, tolerance=self.simplify)


def _is_stretch(feature: Feature) -> bool:
    if feature.kind is None:
        return "breach_time" in feature.properties
    return feature.kind != "obstacle"


def _boundary(geometry: shapely.Geometry) -> Floats:
    """The outer ring of the largest piece of ground that `geometry` encloses."""
    from scipy.spatial import KDTree

    points = shapely.get_coordinates(geometry)
    if not shapely.get_dimensions(geometry):
        geometry = shapely.Polygon(points)
        if not geometry.is_valid:
            warn("its markers are not in order round a boundary, so the fence is their hull.")
            geometry = geometry.convex_hull
    pieces, crossed = regions(geometry)
    if not pieces:
        raise InputError("the outline encloses no ground, so it has no fence")
    largest = pieces[0]
    share = f"{largest.area / sum(piece.area for piece in pieces):.1%} of the area"
    if crossed:
        loop = f", round the largest of {len(pieces):,} loops, which has {share}" * (
            len(pieces) > 1
        )
        warn(f"the outline crosses itself, so the fence was untangled: it is the outer edge{loop}.")
    elif len(pieces) > 1:
        warn(f"the outline has {len(pieces):,} parts; the fence is the largest, with {share}.")
    ring = shapely.get_coordinates(largest)[:-1]
    # Start at the file's first point that is still there. Untangling may have moved it a little.
    gaps, nearest = KDTree(ring).query(
        points, distance_upper_bound=ROUNDING * shapely.length(geometry)
    )
    kept = np.asarray(nearest)[np.isfinite(gaps)]
    return np.roll(ring, -kept[0] if len(kept) else 0, axis=0)


def _obstacles(features: Sequence[Feature], ring: Floats) -> list[Floats]:
    """The simple polygons that `features` cover outside the fence."""
    target = shapely.Polygon(ring)
    touch = TOUCH * target.length
    core = target.buffer(-touch) if features else target
    shapely.prepare([target, core])
    obstacles: list[Floats] = []
    closed, cut = [], []
    for feature in features:
        if not shapely.get_dimensions(feature.geometry):
            continue
        with located(feature.label):
            pieces = regions(feature.geometry)[0]
            if not pieces:
                raise InputError("encloses no ground; draw an obstacle as a polygon")
            obstacles += [rest for piece in pieces for rest in _outside(piece, target, touch)]
        if isinstance(feature.geometry, shapely.LineString) and not feature.geometry.is_closed:
            closed.append(feature)
        if core.intersects(pieces).any():
            cut.append(feature)
    _tell(closed, "is an open line, which was closed to make an obstacle")
    _tell(cut, "lies over the target, and only what is outside the fence is an obstacle")
    return obstacles


def _outside(obstacle: shapely.Polygon, target: shapely.Polygon, touch: float) -> list[Floats]:
    """What lies outside `target`. A vertex within `touch` of it moves onto it, to leave no gap."""
    if not target.dwithin(obstacle, touch):
        return [shapely.get_coordinates(obstacle)[:-1]]
    corners = shapely.get_coordinates(obstacle)
    ways = np.asarray(shapely.shortest_line(shapely.points(corners), target.exterior))
    near = shapely.length(ways) <= touch
    corners[near] = shapely.get_coordinates(ways[near])[1::2]
    # It may also pass just outside a corner of the fence.
    moved = shapely.make_valid(shapely.snap(shapely.Polygon(corners), target, touch))
    pieces = [
        piece
        for piece in parts(shapely.difference(moved, target))
        if not piece.buffer(-touch / 1000).is_empty  # Rounding leaves slivers along the fence.
    ]
    for piece in pieces:
        if shapely.Polygon(piece.exterior).contains(inner := target.representative_point()):
            raise InputError(
                f"surrounds the target, at {spell(inner.coords[0])}, so no intruder can reach it"
            )
    return [shapely.get_coordinates(piece.exterior)[:-1] for piece in pieces]


def _tell(features: Sequence[Feature], what: str) -> None:
    """One warning for them all: a map may have a thousand buildings."""
    if features:
        others = f" The same goes for {len(features) - 1:,} more." * (len(features) > 1)
        warn(f"{features[0].label}: {what}.{others}")


def _check_size(rings: list[Floats], unit: str) -> None:
    """Refuse too many vertices, and offer a round tolerance that leaves few enough."""
    count = sum(map(len, rings))
    if count <= MAX_VERTICES:
        return
    subject = "the fence has" if len(rings) == 1 else "the fence and its obstacles have"
    cause = f"{subject} {count:,} vertices, and the limit is {MAX_VERTICES:,}"
    lines = [shapely.LineString(np.vstack([ring, ring[:1]])) for ring in rings]
    least = math.floor(math.log10(lines[0].length)) - 7
    for tolerance in (digit * 10.0**power for power in range(least, least + 6) for digit in (1, 3)):
        left = shapely.get_num_points(shapely.simplify(lines, tolerance, preserve_topology=False))
        # Some room is left for the vertices that keep rings from crossing.
        if np.maximum(left, 5).sum() <= 0.7 * MAX_VERTICES:
            raise InputError(
                f"{cause}; give --simplify {tolerance:g} (simplify in Python or a scenario file), "
                f"which moves no outline by more than {tolerance:g}{unit}"
            )
    raise InputError(f"{cause}; leave out the obstacles that are far from it")
