"""A batch of games of one size, and the way to play them that takes any policy: an engine each."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.envs.seeding import Streams, episode_seed
from perigame.envs.settings import Settings
from perigame.envs.values import remaining_bounds
from perigame.geometry.intruders import INTRUDER, Intruders
from perigame.geometry.shape import TIE
from perigame.play.defenses.shield import ShieldDefense, shielded
from perigame.play.engine import Engine
from perigame.play.held import HeldSpeeds, HeldVelocities
from perigame.play.policy import MakeAttack, MakeDefense
from perigame.play.step import NEGLIGIBLE
from perigame.play.tolerance import widenings
from perigame.play.world import DEFENDER, GAME, Defenders, World


class Games(ABC):
    """The state of each game, in game units: a row of what a `World` holds."""

    def __init__(self, settings: Settings, count: int) -> None:
        self.settings, starts = settings, settings.starts
        self.defenders = np.zeros((count, starts.defenders), DEFENDER)
        self.intruders = np.zeros((count, starts.intruders), INTRUDER)
        self.games = np.zeros(count, GAME)
        self.pad = np.full(count, TIE)  # That of the defence.
        self.lower, self.upper = np.zeros((2, count), np.int64)
        # How far the shield moved each defender beyond its wish, in the latest step.
        self.correction = np.zeros(self.defenders.shape)

    @property
    def score(self) -> Ints:
        return self.games["score"]

    @abstractmethod
    def start(self, which: Ints, rng: Streams) -> None:
        """Begin the games `which` anew."""

    @abstractmethod
    def step(self, which: Ints, speeds: Floats, velocities: Floats, rng: Streams) -> None:
        """Play the games `which` for one step. The orders of a built-in side are ignored."""

    def remaining(self, side: str) -> Ints:
        """The breaches still to come that `side` is sure of: at most for the defenders."""
        state = self.defenders, self.intruders, self.games, self.pad
        return bounds_to_come(self.settings, side, *state)

    def _draw(self, which: Ints, rng: Streams) -> tuple[Floats, Floats]:
        """The defenders and the intruders with which the games `which` begin."""
        draw = self.settings.starts.draw
        if not isinstance(rng, list):
            return draw(rng, len(which))
        defenders, intruders = zip(*(draw(rng[n], 1) for n in which), strict=True)
        return np.concatenate(defenders), np.concatenate(intruders)

    def _read(self, n: int, engine: Engine) -> None:
        _copy_into(self.defenders, self.intruders, self.games, n, engine.world)
        self.pad[n], self.lower[n] = engine.defense.pad[0], engine.lower
        self.upper[n] = engine.upper


@kernel
def _copy_into(
    defenders: Defenders, intruders: Intruders, games: NDArray[np.void], n: int, world: World
) -> None:
    """Make `world` game `n` of a batch. NumPy takes several times as long to copy records."""
    for d in range(defenders.shape[1]):
        defenders[n, d] = world.defenders[d]
    for k in range(intruders.shape[1]):
        intruders[n, k] = world.intruders[k]
    games[n] = world.game


def bounds_to_come(
    settings: Settings,
    side: str,
    defenders: Defenders,
    intruders: Intruders,
    games: NDArray[np.void],
    pad: Floats,
) -> Ints:
    """What is left of each game: `upper` for the defenders, and `lower` for the intruders."""
    # Shielded defenders ride on barriers, so a pad of just the shield's own could tip either way.
    pads = 2 * pad if side == "defenders" else 2 * pad + widenings(games)
    bounds = remaining_bounds(settings.shape, defenders, intruders, pads, settings.proved)
    return bounds.upper if side == "defenders" else bounds.lower


def new_engine(
    settings: Settings,
    teams: list[Floats],
    defense: MakeDefense,
    attack: MakeAttack,
    rng: np.random.Generator,
) -> Engine:
    """An engine for one of the starts that `settings` drew."""
    return Engine(
        settings.starts.scenario(*teams),
        defense,
        attack,
        settings.dt,
        seed=episode_seed(rng),
        reach=settings.reach,
        time_limit=settings.time_limit,
    )


def play_for(engine: Engine, dt: float) -> Iterator[float]:
    """Play on for `dt`, or to the end. Yields the length of each of the engine's own steps."""
    left = dt
    while left > NEGLIGIBLE * dt and not engine.over:
        h = engine.step(left)
        left -= h
        yield h


class EngineGames(Games):
    def __init__(self, settings: Settings, count: int) -> None:
        super().__init__(settings, count)
        self._engines: dict[int, Engine] = {}
        # The learner's orders for the game that is being stepped.
        self._speeds = HeldSpeeds.blank(settings.starts.defenders, settings.starts.intruders)
        self._velocities = HeldVelocities.blank(
            settings.starts.defenders, settings.starts.intruders
        )

    def start(self, which: Ints, rng: Streams) -> None:
        settings = self.settings
        defense: MakeDefense = settings.make_defense or (lambda *_: self._speeds)
        attack: MakeAttack = settings.make_attack or (lambda *_: self._velocities)
        if settings.shield:
            defense = partial(shielded, defense)
        for n, *teams in zip(which, *self._draw(which, rng), strict=True):
            stream = rng[n] if isinstance(rng, list) else rng
            self._engines[n] = new_engine(settings, teams, defense, attack, stream)
            self._read(n, self._engines[n])

    def step(self, which: Ints, speeds: Floats, velocities: Floats, rng: Streams) -> None:
        for n in which:
            engine = self._engines[n]
            self._speeds.speeds[:], self._velocities.velocities[:] = speeds[n], velocities[n]
            for _ in play_for(engine, self.settings.dt):
                pass
            if isinstance(engine.defense, ShieldDefense):
                self.correction[n] = engine.defense.correction
                engine.defense.correction[:] = 0
            self._read(n, engine)
