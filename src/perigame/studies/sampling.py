"""Random starts, drawn as the paper draws them."""

import numpy as np

from perigame._checks import Floats
from perigame.errors import InputError, suggest
from perigame.geometry.perimeter import Perimeter

PLACEMENTS = ("random", "even", "clump")
CLUMP = 0.02  # The share of the perimeter that a clump covers.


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
    """Points at `distance` straight out from the perimeter, of shape ``(*arcs.shape, 2)``."""
    away = np.asarray(distance, dtype=np.float64)[..., None]
    return perimeter.point(arcs) + away * perimeter.normal(arcs)
