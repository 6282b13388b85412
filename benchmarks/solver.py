"""The solver: against the paper's method, at scale, and on hard shapes."""

import subprocess
import sys
import time
from functools import partial

import numpy as np

import perigame as pg
from benchmarks.baseline import paper_method
from benchmarks.measuring import against, duration, game, seconds, show, starts

N = 100_000
MEMORY = """
import resource, sys, perigame as pg
from benchmarks.measuring import game
pg.solve(game(10**6, 10**6))
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def solving(*teams, repeats=3, **options):
    return seconds(partial(pg.solve, game(*teams, **options)), repeats)


def _batch():
    circle = pg.Circle()
    posts, places = starts((40_000,), 40, 39, 0.1, circle)

    def literal():
        nu = np.ones(39)
        return [
            paper_method(circle._shape, np.sort(posts[n]), places[n], nu)[0] for n in range(200)
        ]

    batch = partial(pg.solve_batch, circle, posts, places)
    if literal() != batch().q_lg[:200].tolist():
        raise AssertionError("the baseline and the solver disagree")
    slow, fast = seconds(literal) / 200, seconds(partial(batch, threads=1)) / len(posts)
    measured = f"{slow / fast:.0f} times ({duration(fast)} a game against {duration(slow)})"
    yield (
        "`solve_batch`, 40 against 39, distance 0.1",
        "200 times the baseline",
        measured,
        slow >= 200 * fast,
    )
    one, two = (seconds(partial(batch, threads=n), clock=time.perf_counter) for n in (1, 2))
    yield "the same on two cores", "1.7 times one core", f"{one / two:.2f} times", one >= 1.7 * two


def _sizes():
    yield against("`solve`, 40 against 39", 2e-3, solving(40, 39, repeats=200))
    yield against("`solve`, 1,000 a side", 2e-3, solving(1000, 1000, repeats=50))
    small, large = solving(N // 10, N // 10, repeats=15), solving(N, N, repeats=7)
    yield against("`solve`, 100,000 a side", 0.25, large)
    yield (
        "the same, over 10,000 a side",
        "15 times",
        f"{large / small:.1f} times",
        large <= 15 * small,
    )
    yield against("`solve`, 1,000,000 a side", 3, solving(10 * N, 10 * N))
    peak = int(subprocess.check_output([sys.executable, "-c", MEMORY]))
    yield "its whole process's peak memory", "1 GB", f"{peak / 1e9:.2f} GB", peak < 1e9
    for distance in (0.1, 1):
        worst = max(solving(N, N, distance, seed=seed, repeats=1) for seed in range(10))
        yield against(f"100,000 a side at distance {distance}, worst of 10 games", 5, worst)
    polygon = pg.Polygon(pg.Circle().point(np.arange(10_000) * 2 * np.pi / 10_000))
    ratio = max(
        solving(n, n, perimeter=polygon, repeats=7) / solving(n, n, repeats=7)
        for n in (40, 1000, N)
    )
    yield (
        "10,000 vertices, worst of 40, 1,000 and 100,000 a side",
        "5 times the circle",
        f"{ratio:.1f} times",
        ratio <= 5,
    )


def _shapes():
    clump, even = {"placements": ("random", "clump")}, {"placements": ("even", "even")}
    for work, teams, options in (
        ("100,000 a side, intruders in one clump", (N, N), clump),
        ("100,000 a side at distance 30", (N, N, 30), {}),
        ("100,000 a side, evenly spaced, all tied", (N, N, 2 * np.pi / N), even),
        ("1,000 defenders against 100,000", (1000, N), {}),
        ("the same with `nu = 0.5`", (1000, N), {"nu": 0.5}),
        ("50,000 defenders against 100,000 at distance 1", (N // 2, N, 1), {}),
        ("100,000 defenders against 1,000", (N, 1000), {}),
        ("10,000 a side, a clump at distance 0.1", (N // 10, N // 10, 0.1), clump),
        ("30,000 a side, a clump at distance 0.1", (30_000, 30_000, 0.1), clump),
        ("100,000 a side at distance 0.001", (N, N, 0.001), {}),
        ("100,000 a side at distance 0.01", (N, N, 0.01), {}),
    ):
        scenario, began = game(*teams, **options), time.process_time()
        pg.solve(scenario)
        yield work, "", duration(time.process_time() - began), None


def measure():
    yield from _batch()
    yield from _sizes()
    yield from _shapes()


if __name__ == "__main__":
    show(measure())
