"""The shield and the engine."""

import time
from functools import partial

import perigame as pg
from benchmarks.measuring import against, game, seconds, show
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.engine import Engine
from perigame.play.simulate import timing


def shield_step(scenario, steps=150):
    """The mean time of a move (the wish, both sweeps, solving again) early in a real game."""
    spent = []

    class Timed:
        def __init__(self, setup, world):
            self.shield = DEFENSES["shield"](setup, world)

        def __getattr__(self, name):
            return getattr(self.shield, name)

        def move(self, *arguments):
            began = time.process_time()
            moves = self.shield.move(*arguments)
            spent.append(time.process_time() - began)
            return moves

    # Up to the first arrival, so that both teams are whole.
    h = min(
        timing(scenario, None, None)[0], scenario.perimeter.distance(scenario.intruders).min() / 20
    )
    engine = Engine(scenario, Timed, ATTACKS["optimal"], h)
    while len(spent) < steps and not engine.events:
        engine.step(h)
    return sum(spent) / len(spent)


def measure():
    whole = seconds(partial(pg.simulate, game(40, 39)))
    yield against("a whole game, 40 against 39", 2, whole)
    for n, target in ((40, 2e-4), (1000, 1e-2)):
        mean = sum(shield_step(game(n, n, seed=seed)) for seed in range(10)) / 10
        yield against(f"one shield step, {n:,} a side", target, mean)


if __name__ == "__main__":
    show(measure())
