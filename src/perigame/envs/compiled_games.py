"""A batch of games that one compiled call steps, by the kernels and in the order of `Engine`."""

from typing import Any

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.envs.compiled_attacks import (
    Aimed,
    Board,
    Greedy,
    HeldVelocities,
    Wandering,
    plan_games,
    steer,
)
from perigame.envs.compiled_defenses import HeldSpeeds, Shadowing, Shielded, move, observe
from perigame.envs.games import Games
from perigame.envs.settings import Settings
from perigame.envs.values import solve_games
from perigame.geometry.shape import TIE, Shape
from perigame.play.physics import (
    NOBODY,
    find_arrivals,
    first_contact,
    limit_speeds,
    move_defenders,
    resolve_arrivals,
)

# None is the learner.
COMPILED_DEFENSES = (None, "shield", "nearest")
COMPILED_ATTACKS = (None, "optimal", "nearest", "greedy", "random")


class CompiledGames(Games):
    def __init__(self, settings: Settings, count: int) -> None:
        super().__init__(settings, count)
        self._time = np.zeros(count)
        ours, theirs = self.defenders.shape, self.intruders.shape[:2]
        self._aimed = Aimed(np.zeros(theirs), np.zeros(theirs, np.bool_), np.full(count, NOBODY))
        self._whims = np.zeros((*theirs, 4))
        self._shield = Shielded(
            speeds=np.zeros(ours),
            pursuing=settings.defense == "shield",
            claims=np.zeros(ours, np.int64),
            correction=self.correction,
            left=np.zeros(count, np.int64),
            posts=np.zeros(ours),
            order=np.zeros(ours, np.int64),
            allowance=np.zeros(ours, np.int64),
        )

    def start(self, which: Ints, rng: np.random.Generator) -> None:
        settings, shield, aimed = self.settings, self._shield, self._aimed
        shape, nu, perimeter = settings.shape, settings.nu, settings.starts.perimeter
        arcs, places = settings.starts.draw(rng, len(which))
        defenders, intruders = perimeter._scale_arcs(arcs), perimeter._scale_points(places)
        order = np.argsort(defenders, axis=1, kind="stable")
        posts, pads = np.take_along_axis(defenders, order, axis=1), np.full(len(which), TIE)
        plain = widened = solve_games(shape, posts, intruders, nu, pads)
        if settings.reach:
            widened = solve_games(shape, posts, intruders, nu, pads + settings.reach)

        self.defenders[which], self.intruders[which], self.pad[which] = defenders, intruders, TIE
        self.lower[which], self.upper[which] = widened.lower, plain.upper
        self.score[which] = self._time[which] = self._whims[which] = 0
        shield.posts[which], shield.order[which] = posts, order
        shield.allowance[which] = plain.allowance
        shield.left[which], shield.claims[which] = posts.shape[1], NOBODY

        targets = np.full(intruders.shape[:2], np.nan)
        if settings.attack == "nearest":
            targets = perimeter._locate(places)[..., 0]
        elif settings.attack == "optimal":
            plan_games(shape, posts, intruders, nu, widened.arcs, targets)
            watched = order[np.arange(len(which)), widened.watched]
            aimed.watched[which] = np.where(widened.watched < 0, NOBODY, watched)
            aimed.feinting[which] = ~np.isnan(widened.arcs[..., 0])
        aimed.targets[which] = targets

    def step(
        self, which: Ints, speeds: Floats, velocities: Floats, rng: np.random.Generator
    ) -> None:
        settings = self.settings
        rules = settings.shape, settings.nu, settings.dt, settings.reach
        attack, defense = self._attack(velocities, rng), self._defense(speeds)
        state = self.defenders, self.intruders, self.pad, self._time
        _advance(*rules, attack, defense, which, *state, self.score)

    def _attack(self, velocities: Floats, rng: np.random.Generator) -> Any:
        if self.settings.attack == "random":
            return Wandering(rng.random((*self._whims.shape[:2], 3)), self._whims)
        if self.settings.attack == "greedy":
            return Greedy(self._aimed.targets)
        return HeldVelocities(velocities) if self.settings.attack is None else self._aimed

    def _defense(self, speeds: Floats) -> Any:
        if self.settings.shield or self._shield.pursuing:
            return self._shield._replace(speeds=speeds)
        return HeldSpeeds(speeds) if self.settings.defense is None else Shadowing()


@kernel
def _advance(
    shape: Shape,
    nu: Floats,
    dt: float,
    reach: float,
    attack: Any,
    defense: Any,
    which: Ints,
    all_defenders: Floats,
    all_intruders: Floats,
    pads: Floats,
    times: Floats,
    scores: Ints,
) -> None:
    """`play_for` each of the games `which`, in place."""
    ahead, arrivals = np.empty((len(nu), 2)), np.empty(len(nu))
    captors = np.empty(len(nu), np.int64)
    for n in which:
        defenders, intruders, pad = all_defenders[n], all_intruders[n], pads[n : n + 1]
        board = Board(n, shape, defenders, intruders, nu, pad, reach)
        left, outside = dt, 1
        while left > 1e-9 * dt and outside:
            velocities, h = steer(attack, board, times[n], left)
            limit_speeds(velocities, nu)
            h = first_contact(shape, intruders, velocities, nu, h)
            for k in range(len(nu)):
                ahead[k, 0] = intruders[k, 0] + velocities[k, 0] * h
                ahead[k, 1] = intruders[k, 1] + velocities[k, 1] * h
            move_defenders(defenders, move(defense, board, ahead, h), h)
            times[n], left = times[n] + h, left - h

            pad[0] += find_arrivals(shape, ahead, nu, arrivals)
            resolve_arrivals(defenders, ahead, arrivals, reach, pad[0], captors)
            outside = arrived = 0
            for k in range(len(nu)):
                intruders[k, 0], intruders[k, 1] = ahead[k, 0], ahead[k, 1]
                outside += not np.isnan(ahead[k, 0])
                if not np.isnan(arrivals[k]):
                    arrived += 1
                    scores[n] += captors[k] == NOBODY
            if arrived:
                observe(defense, board, arrivals, captors)
