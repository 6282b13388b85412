"""A batch of games that one compiled call steps, by the same step and policies as `simulate`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.envs.games import Games
from perigame.envs.seeding import Streams, episode_seed
from perigame.envs.settings import Settings
from perigame.envs.values import certify, remaining_bounds
from perigame.geometry.intruders import Intruders, new_intruders
from perigame.geometry.shape import TIE, Shape
from perigame.geometry.windows import profiles
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.defenses.shield import ShieldDefense
from perigame.play.held import HeldSpeeds, HeldVelocities
from perigame.play.policy import Portable, draw_noise
from perigame.play.step import NEGLIGIBLE, step
from perigame.play.tolerance import plan_tolerance, widening, widenings
from perigame.play.world import Defenders, World, new_defenders, new_games

# None is the learner. Importing the policies here also tells the kernel cache that they are used.
_PORTABLE = [None, *(p for p in (*ATTACKS.values(), *DEFENSES.values()) if isinstance(p, Portable))]


def can_compile(settings: Settings) -> bool:
    """Whether each side is played by the learner or by a portable policy."""
    return settings.make_defense in _PORTABLE and settings.make_attack in _PORTABLE


class CompiledGames(Games):
    def __init__(self, settings: Settings, count: int) -> None:
        super().__init__(settings, count)
        self._attack = _stacked(_blank_attack(settings), count)
        self._defense = _stacked(_blank_defense(settings), count)
        # How each game began, and the tolerance that its `lower` allows for.
        self._first_defenders, self._first_intruders = self.defenders.copy(), self.intruders.copy()
        self._allowed_for = np.zeros(count)
        self._noise: dict[int, np.random.Generator] = {}  # For games with a stream each.
        if isinstance(self._defense, ShieldDefense):
            self.pad, self.correction = self._defense.pad[:, 0], self._defense.correction

    def start(self, which: Ints, rng: Streams) -> None:
        settings, perimeter = self.settings, self.settings.starts.perimeter
        arcs, places = self._draw(which, rng)
        if isinstance(rng, list):
            # As an engine does, so a game's next start is the same however long this episode lasts.
            self._noise.update({n: np.random.default_rng(episode_seed(rng[n])) for n in which})
        arcs, places = perimeter._scale_arcs(arcs), perimeter._scale_points(places)
        order = np.argsort(arcs, axis=1, kind="stable")
        self.defenders[which] = self._first_defenders[which] = new_defenders(arcs)
        intruders = new_intruders(places, settings.nu, settings.waits)
        self.intruders[which] = self._first_intruders[which] = intruders
        self.games[which] = new_games(len(which), len(settings.nu), settings.reach)
        _begin(
            *self._playing(),
            which,
            np.take_along_axis(arcs, order, axis=1),
            order,
            (settings.dt, settings.time_limit),
            settings.proved,
            self.lower,
            self.upper,
        )
        self._allowed_for[which] = self.games["tolerance"][which]

    def step(self, which: Ints, speeds: Floats, velocities: Floats, rng: Streams) -> None:
        settings = self.settings
        if settings.make_attack is None:
            self._attack.velocities[:] = velocities
        if settings.make_defense is None:
            (self._defense.wish if settings.shield else self._defense).speeds[:] = speeds
        if not isinstance(rng, list):
            draw_noise(self._attack, rng)
        elif hasattr(self._attack, "noise"):
            for n in which:
                draw_noise(self._attack.of_game(n), self._noise[n])
        _play(*self._playing(), which, settings.dt)
        self._allow_for_tolerance()

    def _allow_for_tolerance(self) -> None:
        """Find `lower` again for each game that has lasted so long as to need more tolerance."""
        grown = self.games["tolerance"] > self._allowed_for
        if grown.any():
            start = self.settings.shape, self._first_defenders[grown], self._first_intruders[grown]
            pads = TIE + widenings(self.games[grown])
            self.lower[grown] = remaining_bounds(*start, pads, self.settings.proved).lower
            self._allowed_for[grown] = self.games["tolerance"][grown]

    def _playing(self) -> tuple[Shape, Defenders, Intruders, NDArray[np.void], Any, Any]:
        """The arguments that both kernels begin with."""
        state = self.settings.shape, self.defenders, self.intruders, self.games
        return *state, self._attack, self._defense


def _blank_attack(settings: Settings) -> Any:
    kind = getattr(settings.make_attack, "kind", HeldVelocities)
    return kind.blank(settings.starts.defenders, settings.starts.intruders)


def _blank_defense(settings: Settings) -> Any:
    teams = settings.starts.defenders, settings.starts.intruders
    defense = getattr(settings.make_defense, "kind", HeldSpeeds).blank(*teams)
    return ShieldDefense.blank(*teams, defense) if settings.shield else defense


def _stacked(policy: Any, count: int) -> Any:
    """A portable policy whose arrays have a row for each of `count` games."""
    if isinstance(policy, np.ndarray):
        return np.repeat(policy[None], count, axis=0)
    if isinstance(policy, tuple):
        return type(policy)(*(_stacked(field, count) for field in policy))
    return policy


@kernel
def _begin(
    shape: Shape,
    defenders: Defenders,
    intruders: Intruders,
    games: NDArray[np.void],
    attack: Any,
    defense: Any,
    which: Ints,
    posts: Floats,
    orders: Ints,
    timing: tuple[float, float],
    proved: bool,
    lower: Ints,
    upper: Ints,
) -> None:
    """Solve the games `which`, whose sorted defenders are `posts`, and ready both policies."""
    for row, n in enumerate(which):
        world = World(shape, defenders[n], intruders[n], games[n])
        curves, table, _ = profiles(shape, world.intruders)
        plan_tolerance(world.game, table, timing[0], timing[1])
        lower[n], certificates = certify(curves, table, posts[row], orders[row], TIE, proved)
        upper[n] = certificates.upper
        defense.of_game(n).begin(world, certificates)
        if widening(world.game) > 0:
            pad = TIE + widening(world.game)
            lower[n], certificates = certify(curves, table, posts[row], orders[row], pad, proved)
        attack.of_game(n).begin(world, certificates)


@kernel
def _play(
    shape: Shape,
    defenders: Defenders,
    intruders: Intruders,
    games: NDArray[np.void],
    attack: Any,
    defense: Any,
    which: Ints,
    dt: float,
) -> None:
    """Play each of the games `which` for `dt`, or to its end."""
    for n in which:
        world = World(shape, defenders[n], intruders[n], games[n])
        its_attack, its_defense = attack.of_game(n), defense.of_game(n)
        left = dt
        while left > NEGLIGIBLE * dt and world.game["in_play"]:
            left -= step(world, its_attack, its_defense, left)
