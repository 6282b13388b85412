"""Arcs of a perimeter as polylines, to be written or drawn."""

from collections.abc import Iterable

import numpy as np

from perigame._checks import Floats
from perigame.geometry.fence.rings import edge_lengths
from perigame.geometry.perimeter import Perimeter


def arc_lines(perimeter: Perimeter, arcs: Iterable[tuple[float, float]]) -> list[Floats]:
    """For each start and length, the outline from there through each vertex: at most a lap."""
    ring, lap = perimeter.outline(), perimeter.length
    starts, spans = np.array(list(arcs), float).reshape(-1, 2).T
    starts = np.asarray(starts % lap)
    ends = starts + np.minimum(spans, lap)
    lengths = edge_lengths(ring)
    stations = np.cumsum(lengths) - lengths
    stations, corners = np.append(stations, stations + lap), np.vstack([ring, ring])
    firsts = np.searchsorted(stations, starts, "right").tolist()
    lasts = np.searchsorted(stations, ends).tolist()
    return [
        np.vstack([head, corners[first:last], tail])
        for head, first, last, tail in zip(
            perimeter.point(starts), firsts, lasts, perimeter.point(ends), strict=True
        )
    ]
