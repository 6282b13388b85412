"""Timing, and the games that are timed."""

import time

import numpy as np

import perigame as pg
from perigame.studies.sampling import arc_lengths, intruders_at


def seconds(work, repeats=5, clock=time.process_time):
    """The median time of `work`, after one run that warms it."""
    work()
    found = []
    for _ in range(repeats):
        began = clock()
        work()
        found.append(clock() - began)
    return float(np.median(found))


def duration(value):
    for unit, scale in (("s", 1), ("ms", 1e-3)):
        if value >= scale:
            return f"{value / scale:.3g} {unit}"
    return f"{value / 1e-6:.3g} µs"


def against(work, target, value, extra=""):
    """A row for a time that should be at most `target`."""
    return work, duration(target), duration(value) + extra, value <= target


def starts(
    games, defenders, intruders, distance, perimeter, placements=("random", "random"), seed=0
):
    rng = np.random.default_rng(seed)
    posts = arc_lengths(rng, perimeter, (*games, defenders), placements[0])
    arcs = arc_lengths(rng, perimeter, (*games, intruders), placements[1])
    return posts, intruders_at(perimeter, arcs, distance)


def game(defenders, intruders, distance=None, perimeter=None, nu=1.0, **options):
    """Round the unit circle, at distance ``pi / N_D``, unless stated."""
    perimeter = perimeter or pg.Circle()
    distance = np.pi / defenders if distance is None else distance
    return pg.Scenario(
        perimeter, *starts((), defenders, intruders, distance, perimeter, **options), 1, nu
    )


def show(rows):
    """Print rows ``(work, target, measured, met)`` as Markdown, as they come."""
    print("| Work | Target | Measured | Met |\n|---|---|---|---|", flush=True)
    for work, target, measured, met in rows:
        verdict = "" if met is None else "yes" if met else "**no**"
        print(f"| {work} | {target} | {measured} | {verdict} |", flush=True)
