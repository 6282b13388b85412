"""Gates and walls as a map draws them, turned into a breach time for each edge of a fence."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.outlines.areas import edges, parts, regions
from perigame.files.outlines.features import Feature
from perigame.files.text import located, warn

# Shares of the fence's length.
TOUCH = 5e-5  # What is this near was drawn on the fence, and moved by rounding and projection.
NEAR = 0.01  # A line that is drawn by hand may be this far off, and half its own length.
MAX_STRETCHES = 2_000
MAX_SAMPLES = 1_000  # Of one line, besides its vertices.

Span = tuple[float, float]  # Distances along the ring, the lesser first.


def with_stretches(
    ring: Floats, times: Floats, stretches: Sequence[Feature]
) -> tuple[Floats, Floats]:
    """The ring with a vertex at each end of each gate and wall, and the time of each edge.

    `ring` does not repeat its first vertex, and `times` are those of its edges without the
    `stretches`. Where two overlap the shorter wins, so a gate may be drawn over a wall.
    """
    if not stretches:
        return ring, times
    if len(stretches) > MAX_STRETCHES:
        raise InputError(f"has more than the limit of {MAX_STRETCHES:,} gates and walls")
    ruler = _Ruler(ring)
    covered = []
    for feature in stretches:
        time = _breach_time(feature)
        with located(feature.label):
            spans = ruler.spans(feature.geometry)
            if spans:
                covered.append((sum(end - start for start, end in spans), time, spans))
            elif shapely.get_dimensions(feature.geometry):
                warn("does not lie along the fence, so it was left out.")
            else:
                warn("is a marker, which has no width, so it was left out; draw it as a line.")

    ends = [end for *_, spans in covered for span in spans for end in span]
    cuts = np.union1d(ruler.arcs, ends)
    middles = (cuts[:-1] + cuts[1:]) / 2
    cut_times = times[np.searchsorted(ruler.arcs, middles, "right") - 1]
    for _, time, spans in sorted(covered, reverse=True):
        for span in spans:
            cut_times[slice(*np.searchsorted(middles, span))] = time
    return ruler.points(cuts[:-1]), cut_times


def _breach_time(feature: Feature) -> float:
    time = feature.number("breach_time")
    if time is None:
        return math.inf if feature.kind == "wall" else 0.0
    return time


class _Ruler:
    """Measures distances along a ring, in the order of its vertices."""

    def __init__(self, ring: Floats) -> None:
        self.closed = np.vstack([ring, ring[:1]])
        self.edges = edges(self.closed)
        self.tree = shapely.STRtree(self.edges)
        self.arcs = np.append(0.0, np.cumsum(shapely.length(self.edges)))
        self.length = float(self.arcs[-1])

    def points(self, arcs: Floats) -> Floats:
        return np.column_stack([np.interp(arcs, self.arcs, axis) for axis in self.closed.T])

    def spans(self, geometry: shapely.Geometry) -> list[Span]:
        """The stretches that lie inside the polygons of `geometry`, or along its lines."""
        lines = [part for part in parts(geometry) if isinstance(part, shapely.LineString)]
        for part in parts(geometry):
            for polygon in regions(part)[0] if isinstance(part, shapely.Polygon) else ():
                # An edge that the polygon only lies against is inside it too.
                inside = self._inside(polygon.buffer(TOUCH * self.length, join_style="mitre"))
                strictly = self._inside(polygon)
                grazes = inside.length - strictly.length > 8 * TOUCH * self.length
                lines += parts(shapely.line_merge(inside if grazes else strictly))
        return [span for line in lines if line.length for span in self._along(line)]

    def _inside(self, polygon: shapely.Polygon) -> Any:
        return shapely.intersection(shapely.LineString(self.closed), polygon)

    def _along(self, line: shapely.LineString) -> list[Span]:
        """Walk along `line`, and follow the nearest point of the ring while that is near."""
        near = min(NEAR * self.length, line.length / 2)
        step = max(near / 4, line.length / MAX_SAMPLES)
        samples = shapely.points(shapely.get_coordinates(line.segmentize(step)))
        (_, nearest), gaps = self.tree.query_nearest(
            samples, return_distance=True, all_matches=False
        )
        arcs = self.arcs[nearest] + shapely.line_locate_point(self.edges[nearest], samples)
        walked = np.unwrap(arcs, period=self.length)
        # The nearest point jumps a little inside a corner, and a long way across an inlet.
        follows = (np.maximum(gaps[:-1], gaps[1:]) <= near) & (np.abs(np.diff(walked)) <= 16 * step)
        spans = []
        for first, last in np.flatnonzero(np.diff(follows, prepend=0, append=0)).reshape(-1, 2):
            run = walked[first : last + 1]
            if np.ptp(run) > near / 2:  # Or else the line only crosses the ring.
                low, high = first + run.argmin(), first + run.argmax()
                spans += self._wrapped(
                    self._snapped(arcs[low], gaps[low], np.ptp(run)),
                    self._snapped(arcs[high], gaps[high], np.ptp(run)),
                    np.ptp(run),
                )
        return spans

    def _snapped(self, arc: float, gap: float, extent: float) -> float:
        """An end that misses a vertex by little more than it misses the ring belongs on it."""
        vertex = self.arcs[np.abs(self.arcs - arc).argmin()]
        slack = min(max(3 * gap, 2 * TOUCH * self.length), extent / 4)
        return float(vertex if abs(vertex - arc) <= slack else arc)

    def _wrapped(self, start: float, end: float, extent: float) -> list[Span]:
        """The way from `start` to `end`, which is about `extent` long, cut at the first vertex."""
        laps = round((extent - (end - start)) / self.length)
        if laps == 0:
            return [(start, end)]
        if end - start + laps * self.length >= self.length:
            return [(0.0, self.length)]
        return [(start, self.length), (0.0, end)]
