"""Sector plans, with their trade-offs. Name map files to measure real sites too."""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

import perigame as pg
from benchmarks.fences import coast, town
from benchmarks.measuring import against, duration, seconds, show

TARGET = 5.0  # Seconds for a plan, once the kernels are compiled.


def runner(fence, **changes):
    """A plan against runners who are seen a hundredth of a lap away, on a new copy of `fence`."""
    lap = fence.length
    asked = {"intruders": 3, "detection_range": lap / 100, "defender_speed": 2, "intruder_speed": 3}
    asked |= {"breach_time": lap / 400, "reach": lap / 4000, "delay": lap / 8000}
    return pg.plan(pg.Fence(fence.vertices, fence.obstacles), **asked | changes)


def rows(name, make):
    began = time.process_time()
    plan = make()
    planned = time.process_time()
    _ = plan.levers
    traded = time.process_time() - planned
    yield against(
        f"Plan {name}",
        TARGET,
        planned - began,
        f" for {len(plan.sectors):,} sectors, and {duration(traded)} for the trade-offs",
    )


def measure(paths=()):
    _ = runner(town(50)).levers  # Load the kernels.
    for name, fence in (
        ("a coast of 1,000 vertices", coast(1000)),
        ("a coast of 5,000 vertices", coast(5000)),
        ("a fence among 200 houses", town(1000)),
    ):
        yield from rows(name, partial(runner, fence))
    fence = coast(1000)
    masts = fence.point(np.linspace(0, fence.length, 200, endpoint=False))
    sensors = np.column_stack([masts, np.full(len(masts), fence.length / 100)])
    work = partial(runner, fence, detection_range=None, sensors=sensors)
    yield from rows("the smaller coast, under 200 sensors", work)

    plan = runner(fence)
    spent = seconds(partial(plan.defense._guards, plan.attack.intruders[0]))
    yield "One intruder's guards in every sector of that coast", "", duration(spent), None

    for path in map(Path, paths):
        threat = {"intruders": 3, "detection_range": 60, "defender_speed": 2, "intruder_speed": 1.5}
        yield from rows(path.name, partial(pg.plan, path, **threat, route="fence"))


if __name__ == "__main__":
    show(measure(sys.argv[1:]))
