"""Preparing, bridging and solving on fences. Name a map file to measure a real site too."""

import resource
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import shapely

import perigame as pg
from benchmarks.measuring import against, duration, game, seconds, show

VERTICES = 5000


def fence_through(ring, obstacles=(), breach_time=0.0):
    def pairs(points):
        return np.column_stack([points.real, points.imag])

    return pg.Fence(pairs(ring), [pairs(block) for block in obstacles], breach_time)


def coast(count, breach_time=0.0):
    """An island whose bays have bays."""
    rng, turn = np.random.default_rng(0), np.exp(2j * np.pi * np.arange(count) / count)
    waves = np.arange(2, count // 4)
    spectrum = np.append([0, 0], np.exp(7j * rng.random(len(waves))) / waves**1.2)
    return fence_through(turn * np.exp(0.4 * np.fft.fft(spectrum, count).real), (), breach_time)


def toothed_bay(count):
    """The hardest kind: teeth round a bay, which all see each other."""
    turn = np.exp(1j * np.linspace(0.3, 2 * np.pi - 0.3, count - 20))
    inner = turn * (1 + 2 / count * (np.arange(len(turn)) % 2))
    return fence_through(np.append(inner, 1.3 * np.exp(1j * np.linspace(-0.3, -6, 20))))


def town(count):
    """A round fence among square houses, which have four fifths of the vertices."""
    rng, square = np.random.default_rng(0), np.array([1, 1j, -1, -1j]) * 0.03
    middles = rng.uniform(1.1, 3, count // 5) * np.exp(7j * rng.random(count // 5))
    houses = [middle + square * np.exp(7j * rng.random()) for middle in middles]
    return fence_through(np.exp(2j * np.pi * np.arange(count // 5) / (count // 5)), houses)


def prepared(fence, speed=None):
    """A new copy of `fence`, bridged for `speed` if one is given, and ready to solve on."""
    fence = pg.Fence(fence.vertices, fence.obstacles, fence.breach_time)
    fence = fence if speed is None else fence.bridged(speed)
    fence._shape_for(1.0, np.ones(1))
    return fence


def game_round(fence, nu):
    """40 against 39, who start a fortieth of the length outside the hull."""
    hull = pg.Polygon(shapely.get_coordinates(shapely.Polygon(fence.vertices).convex_hull))
    on_hull = game(40, 39, hull.length / 40, hull, nu)
    posts = on_hull.defenders * fence.length / hull.length
    return pg.Scenario(fence, posts, on_hull.intruders, 1, nu), on_hull


def on_site(name, fence):
    name = f"{name} ({len(fence.vertices):,} vertices)"
    bridging = seconds(partial(prepared, fence, 0.5), repeats=1)
    yield against(f"bridging and preparing {name}", 5, bridging)
    scenario, on_hull = game_round(prepared(fence, 0.5), 0.5)
    solving, convex = (seconds(partial(pg.solve, one), 21) for one in (scenario, on_hull))
    ratio = solving / convex
    measured = f"{duration(solving)}, {ratio:.1f} times"
    yield f"solving 40 against 39 on {name}", "50 times its hull's", measured, ratio <= 50
    whole = seconds(partial(pg.simulate, scenario), repeats=1)
    yield against(f"a whole game on {name}", 5, whole)


def measure(files=()):
    yield from on_site("a coast", coast(622))
    for file in files:
        yield from on_site(Path(file).name, pg.load_site(file).fence)
    for name, make in (("a coast", coast), ("a toothed bay", toothed_bay), ("a town", town)):
        fence, began = make(VERTICES), time.process_time()
        prepared(fence)
        yield against(f"preparing {name} of {VERTICES:,} vertices", 30, time.process_time() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    yield "the peak memory of this process", "1 GB", f"{peak / 1e9:.2f} GB", peak <= 1e9


if __name__ == "__main__":
    show(measure(sys.argv[1:]))
