"""A batch of games of one size, and the way to play them that takes any policy: an engine each."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import partial

import numpy as np

from perigame._checks import Floats, Ints
from perigame.envs.settings import Settings
from perigame.play.defenses.shield import ShieldDefense
from perigame.play.engine import Engine
from perigame.play.policy import Attack, Defense, Setup, World


class Games(ABC):
    """Positions are in game units, and NaN for the players who have left."""

    def __init__(self, settings: Settings, count: int) -> None:
        self.settings, starts = settings, settings.starts
        self.defenders = np.zeros((count, starts.defenders))
        self.intruders = np.zeros((count, starts.intruders, 2))
        self.pad = np.zeros(count)
        self.score, self.lower, self.upper = (np.zeros(count, np.int64) for _ in range(3))
        # How far the shield moved each defender beyond its wish, in the latest step.
        self.correction = np.zeros_like(self.defenders)

    @abstractmethod
    def start(self, which: Ints, rng: np.random.Generator) -> None:
        """Begin the games `which` anew."""

    @abstractmethod
    def step(
        self, which: Ints, speeds: Floats, velocities: Floats, rng: np.random.Generator
    ) -> None:
        """Play the games `which` for one step. The orders of a built-in side are ignored."""


def play_for(engine: Engine, dt: float) -> Iterator[float]:
    """Play on for `dt`, or to the end. Yields the length of each of the engine's own steps."""
    left = dt
    while left > 1e-9 * dt and not engine.over:
        h = engine.step(left)
        left -= h
        yield h


class EngineGames(Games):
    def __init__(self, settings: Settings, count: int) -> None:
        super().__init__(settings, count)
        self._engines: dict[int, Engine] = {}
        self._orders = _Orders()

    def start(self, which: Ints, rng: np.random.Generator) -> None:
        settings, starts = self.settings, self.settings.starts
        learner = partial(_Shielded if settings.shield else _HeldSpeeds, self._orders)
        defense = settings.make_defense or learner
        attack = settings.make_attack or partial(_HeldVelocities, self._orders)
        for n, *teams in zip(which, *starts.draw(rng, len(which)), strict=True):
            seed = int(rng.integers(2**63))
            engine = Engine(starts.scenario(*teams), defense, attack, seed, settings.reach)
            self._engines[n], self.lower[n], self.upper[n] = engine, engine.lower, engine.upper
            self._read(n)

    def step(
        self, which: Ints, speeds: Floats, velocities: Floats, rng: np.random.Generator
    ) -> None:
        orders = self._orders
        for n in which:
            orders.speeds, orders.velocities = speeds[n], velocities[n]
            orders.correction = self.correction[n]
            for _ in play_for(self._engines[n], self.settings.dt):
                pass
            self._read(n)

    def _read(self, n: int) -> None:
        engine = self._engines[n]
        self.defenders[n], self.intruders[n] = engine.world.defenders, engine.world.intruders
        self.pad[n] = engine.world.pad[0]
        self.score[n] = sum(event.defender is None for event in engine.events)


class _Orders:
    """The learner's actions for the game that is being stepped."""

    speeds: Floats
    velocities: Floats
    correction: Floats


class _HeldVelocities(Attack):
    def __init__(self, orders: _Orders, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        self._orders = orders

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        return self._orders.velocities.copy(), h


class _HeldSpeeds(Defense):
    def __init__(self, orders: _Orders, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        self._orders = orders

    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        return self._orders.speeds * h


class _Shielded(ShieldDefense):
    def __init__(self, orders: _Orders, setup: Setup, world: World) -> None:
        super().__init__(setup, world, partial(_HeldSpeeds, orders))
        self._orders = orders

    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        moves, order = super().move(world, ahead, h), self.formation.order
        self._orders.correction[order] += moves[order] - self._orders.speeds[order] * h
        return moves
