"""Draw time against team size: ``python -m benchmarks.scaling docs/img/scaling.png``."""

import sys
from functools import partial

import numpy as np
from matplotlib.figure import Figure

import perigame as pg
from benchmarks.baseline import paper_method
from benchmarks.measuring import game, seconds, starts


def _baseline(n):
    shape, defenders, intruders, nu = game(n, n - 1)._scaled()
    return seconds(partial(paper_method, shape, np.sort(defenders), intruders, nu), 3)


def _batched(n):
    games = 200_000 // n
    batch = starts((games,), n, n - 1, np.pi / n, pg.Circle())
    return seconds(partial(pg.solve_batch, pg.Circle(), *batch, threads=1), 3) / games


def _single(n):
    return seconds(partial(pg.solve, game(n, n - 1)), 3 if n > 5000 else 30)


def draw(path):
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    for label, timer, sizes, style in (
        ("the paper's method, compiled", _baseline, [5, 10, 20, 40, 80, 160, 320], "s--"),
        ("solve, with certificates", _single, [5, 40, 300, 1000, 10**4, 10**5, 10**6], "o-"),
        ("solve_batch, for each game", _batched, [5, 10, 40, 300, 1000], "^:"),
    ):
        ax.loglog(sizes, [timer(n) for n in sizes], style, label=label)
    ax.set(xlabel="defenders (one intruder fewer)", ylabel="seconds on one core")
    ax.grid(alpha=0.3)
    ax.legend(loc="lower right")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    draw(sys.argv[1])
