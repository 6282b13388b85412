"""The fences that requests spell. Preparing one is slow, so the latest few are kept."""

from functools import lru_cache

import numpy as np
import shapely

from perigame._checks import Bools, Floats
from perigame.files.perimeters import build_perimeter
from perigame.files.scenario_model import FenceSpec, PerimeterSpec
from perigame.geometry.fence.fence import Fence
from perigame.scenario import ON_PERIMETER
from perigame.web.limits import check_fence, check_fence_counts

CLEARANCE = 0.001  # How far outside an intruder is put back, as a share of the length.


def known_fence(spec: FenceSpec) -> Fence:
    """The fence of `spec`, if it is within the explorer's limits."""
    check_fence_counts(sum(map(len, (spec.vertices, *spec.obstacles))), len(spec.obstacles))
    check_fence_counts(len(spec.unbridged or ()), 0)
    return _built(spec.model_dump_json())


@lru_cache(maxsize=8)
def _built(text: str) -> Fence:
    spec = PerimeterSpec.model_validate({"fence": FenceSpec.model_validate_json(text)})
    fence = build_perimeter(spec, None)[0]
    assert isinstance(fence, Fence)
    check_fence(fence)
    return fence


def put_on_open_ground(fence: Fence, places: Floats) -> bool:
    """Move `places` that are in the target or an obstacle just out of it. Says whether any were."""
    buried = fence.distance(places) < -ON_PERIMETER * fence.length
    if fence.obstacles:
        buried |= fence._layout.obstacle_over(fence._scale_points(places)) >= 0
    if not buried.any():
        return False
    solids = [shapely.Polygon(ring) for ring in (fence.vertices, *fence.obstacles)]
    shore = shapely.union_all(shapely.buffer(solids, CLEARANCE * fence.length)).boundary
    ways = shapely.shortest_line(shapely.points(places[buried]), shore)
    places[buried] = shapely.get_coordinates(ways)[1::2]
    return True


def can_start(fence: Fence, places: Floats) -> Bools:
    """Which `places` outside the target are neither in an obstacle nor sealed in."""
    if not fence.obstacles:
        return np.ones(len(places), np.bool_)
    scaled, layout = fence._scale_points(places), fence._layout
    sealed = layout.sealed_in(scaled, np.isfinite(fence.breach_time))
    return np.asarray((layout.obstacle_over(scaled) < 0) & ~sealed)
