"""Random starts, drawn as the paper draws them."""

import numpy as np

from perigame._checks import Bools, Floats
from perigame.errors import InputError, suggest
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter

PLACEMENTS = ("random", "even", "clump")
CLUMP = 0.02  # The share of the perimeter that a clump covers.
GOLDEN = 0.6180339887498949  # Moves of this share of a lap spread most evenly round it.
MAX_MOVES = 2000


def arc_lengths(
    rng: np.random.Generator, perimeter: Perimeter, size: tuple[int, ...], placement: str
) -> Floats:
    """Spots on the perimeter for teams of shape ``(..., players)``."""
    if placement == "random":
        shares = rng.random(size)
    elif placement == "even":
        shares = np.broadcast_to(np.arange(size[-1]) / size[-1], size)
    elif placement == "clump":
        shares = (rng.random((*size[:-1], 1)) + CLUMP * rng.random(size)) % 1
    else:
        raise InputError(f"placement: unknown {placement!r}; {suggest(placement, PLACEMENTS)}")
    return shares * perimeter.length


def intruders_at(perimeter: Perimeter, arcs: Floats, distance: float | Floats) -> Floats:
    """Points at `distance` straight out from the perimeter, of shape ``(*arcs.shape, 2)``.

    On a fence such a point may be nearer to another stretch, inside an obstacle or sealed in. Then
    it moves on round the fence until it is none of these.
    """
    away = np.asarray(distance, dtype=np.float64)
    places = perimeter.point(arcs) + away[..., None] * perimeter.normal(arcs)
    if not isinstance(perimeter, Fence):
        return places
    feet, away = (
        np.array(arcs, np.float64).ravel(),
        np.broadcast_to(away, places.shape[:-1]).ravel(),
    )
    found, waiting = places.reshape(-1, 2), np.arange(len(feet))
    for _ in range(MAX_MOVES):
        waiting = waiting[~_is_clear(perimeter, found[waiting], away[waiting])]
        if not len(waiting):
            return found.reshape(places.shape)
        feet[waiting] += GOLDEN * perimeter.length
        out = away[waiting, None] * perimeter.normal(feet[waiting])
        found[waiting] = perimeter.point(feet[waiting]) + out
    raise InputError(
        f"distance: found no free ground {away[waiting[0]]:g} from the fence from which an "
        "intruder could get in; try another distance"
    )


def _is_clear(fence: Fence, places: Floats, distances: Floats) -> Bools:
    clear: Bools = fence.distance(places) >= distances * (1 - 1e-6) - 1e-9 * fence.length
    clear[clear] = fence._reachable(places[clear])
    return clear
