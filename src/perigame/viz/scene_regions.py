"""The paper's regions between neighbouring defenders, as curves for the browser."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from perigame._checks import Floats
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP
from perigame.paper.envelopes import trace_barrier
from perigame.viz.scene import pack

SLIVER = 1e-6  # A gap below this share of the length has no region to see.

Tracer = Callable[[str, float, float | None], str]


@lru_cache(maxsize=4)
def tracer(perimeter: Perimeter, nu: float, samples: int) -> Tracer:
    """A function of ``(region, right, left)`` that gives its packed barrier.

    It remembers its answers, because a drag moves one player and leaves most barriers as they were.
    """

    @lru_cache(maxsize=2_000)
    def trace(region: str, right: float, left: float | None) -> str:
        # Past `barrier`'s checks, which cost as much as the curve: these numbers are a scenario's.
        u = right / perimeter._unit % LAP
        span = 0.0 if left is None else (left - right) / perimeter._unit % LAP
        return pack(trace_barrier(region, perimeter._shape, u, u + (span or LAP), nu, samples))

    return trace


def gap_regions(trace: Tracer, posts: Floats, length: float) -> list[dict[str, Any]]:
    """For each gap between the defenders that are not NaN: ``R_C`` as `open`, and ``R_pair``."""
    return [
        {
            "pair": [right, left],
            "share": round((v - u) / length, 3),
            "open": trace("R_C", u, v) if right != left else trace("R_A", u, None),
            "paired": trace("R_pair", u, v) if right != left else "",
        }
        for right, left, u, v in _gaps(posts, length)
    ]


def _gaps(posts: Floats, length: float) -> Iterator[tuple[int, int, float, float]]:
    live = np.flatnonzero(~np.isnan(posts))
    order = live[np.argsort(posts[live] % length, kind="stable")].tolist()
    arcs = (posts[order] % length).tolist()
    for rank, (right, u) in enumerate(zip(order, arcs, strict=True)):
        last = rank + 1 == len(order)
        left, v = (order[0], arcs[0] + length) if last else (order[rank + 1], arcs[rank + 1])
        if v - u > SLIVER * length:
            # Two defenders on one spot can still part, so their lap is no degenerate pair.
            yield right, left, u, min(v, u + (1 - SLIVER) * length)
