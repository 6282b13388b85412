"""The time of one tick of the live controller. Name a map file to measure a real site too."""

import sys
import time
from pathlib import Path

import numpy as np

import perigame as pg
from benchmarks.fences import coast, game_round
from benchmarks.measuring import against, duration, game, show

TICKS = 200  # In which the intruders come all the way in.


def tick_times(scenario, runs=5, **options):
    """The processor time of each tick, while intruders run at the fence and are captured there."""
    perimeter, speed, found = scenario.perimeter, scenario.intruder_speed, []
    rng, noise = np.random.default_rng(0), options.get("noise", 0.0)
    starts, feet = scenario.intruders, perimeter.point(perimeter.project(scenario.intruders))
    gaps = np.hypot(*(feet - starts).T)
    tick = np.median(gaps) / speed / TICKS
    waits = rng.uniform(0, TICKS / 2, len(gaps)) * tick
    work = np.min(getattr(perimeter, "breach_time", 0.0))
    for _ in range(runs):
        controller = pg.Controller(perimeter, 1, speed, tick=tick, reach=3 * tick, **options)
        robots = dict(enumerate(map(tuple, perimeter.point(scenario.defenders).tolist())))
        for n in range(2 * TICKS):
            run = np.maximum(n * tick - waits, 0) * speed
            places = starts + (feet - starts) * np.minimum(run / gaps, 1)[:, None]
            places += rng.uniform(-0.7, 0.7, places.shape) * noise
            playing = np.flatnonzero(run <= gaps + work * speed).tolist()
            if len(playing) < len(gaps) / 2:
                break
            seen = dict(zip(playing, map(tuple, places[playing].tolist()), strict=True))
            began = time.thread_time()
            orders = controller.step(n * tick, robots, seen)
            found.append(time.thread_time() - began)
            robots = orders.goals
    return found


def row(name, target, times):
    median = f" (median {duration(np.median(times))})"
    return against(
        f"a live tick, 99th percentile, {name}", target, np.percentile(times, 99), median
    )


def on_site(name, fence):
    scenario = game_round(fence.bridged(0.5), 0.5)[0]
    return row(f"40 against 39 on {name}, bridged", 10e-3, tick_times(scenario, runs=2))


def measure(files=()):
    small = game(40, 39, nu=0.8)
    yield row("40 against 39 on a circle", 1e-3, tick_times(small))
    yield row("the same with noise", 1e-3, tick_times(small, noise=0.002, delay=0.002))
    ring = pg.Circle().outline()[::30]
    start = game(40, 39, perimeter=pg.Polygon(ring), nu=0.8)
    proved = pg.Scenario(pg.Fence(ring, (), 0.02), start.defenders, start.intruders, 1, 0.8)
    yield row("40 against 39 on a convex fence, with a bound", 1e-3, tick_times(proved))
    yield row("1,000 a side on a circle", 20e-3, tick_times(game(1000, 1000, nu=0.8), runs=2))
    yield on_site("a coast (622 vertices)", coast(622))
    for file in files:
        yield on_site(Path(file).name, pg.load_site(file).fence)


if __name__ == "__main__":
    show(measure(sys.argv[1:]))
