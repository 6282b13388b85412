"""The paper's Algorithms 3 and 4, once, at 40 against 39."""

import time
from collections.abc import Iterator

import numpy as np

import perigame as pg
from perigame.bounds.local_games import Ranked
from perigame.bounds.removal import remove
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP, TIE
from perigame.play.defenses.assignment import algorithm_3, algorithm_4
from perigame.studies.sampling import intruders_at

DEFENDERS, GAMES = 40, 500
TARGET = 1e-3


def seconds(distance: float) -> float:
    """The mean CPU time from positions to assignments, for those that Algorithm 2 keeps."""
    rng, circle, games = np.random.default_rng(0), pg.Circle(), []
    shape, nu = circle._shape, np.ones(DEFENDERS - 1)
    for _ in range(GAMES):
        posts = np.sort(rng.uniform(0, LAP, DEFENDERS))
        intruders = intruders_at(circle, rng.uniform(0, LAP, DEFENDERS - 1), distance)
        removal = remove(Ranked(shape, window_table(shape, intruders, nu), posts, TIE))
        games.append((posts, intruders[~removal.removed]))
    for _ in range(2):  # The first pass warms up.
        began = time.process_time()
        for posts, intruders in games:
            game = Ranked(shape, window_table(shape, intruders, nu), posts, TIE)
            algorithm_4(game, algorithm_3(game))
    return (time.process_time() - began) / GAMES


def measure() -> Iterator[tuple[str, str, str, bool | None]]:
    for label, distance in (("pi / N_D", np.pi / DEFENDERS), ("0.3", 0.3)):
        took = seconds(distance)
        work = f"Algorithms 3 and 4, once, 40 against 39, distance {label}"
        yield work, "1 ms", f"{took * 1e3:.2f} ms", took <= TARGET


if __name__ == "__main__":
    for row in measure():
        print(*row, sep=" | ")
