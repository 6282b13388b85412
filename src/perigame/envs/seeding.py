"""Where an environment's random numbers come from, and what becomes of them in a copy."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.utils.seeding import np_random

from perigame._checks import whole
from perigame.errors import InputError

# One stream for all the games of a batch, or a list with that of each game.
Streams = np.random.Generator | list[np.random.Generator]


class Seeded:
    """The `np_random` of every form of the environment.

    A copy carries its original's stream, so it plays on just as the original would. But libraries
    also copy an environment to have many, and those must not all play the same games. So a copy
    whose stream the user never chose takes a new one at its first reset.
    """

    np_random: Any
    _np_random_seed: int | None

    def _take_fresh_stream(self) -> None:
        self.np_random, self._np_random_seed = np_random()
        # A seed, or a stream that the user assigns, makes `np_random` another object than this.
        self._unseeded = self.np_random
        # The process that may draw starts from it. A fork makes a copy without a word.
        self._owner: int | None = os.getpid()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _owner=None)

    def _seed(self, seed: object) -> None:
        """Ready `np_random` for a reset."""
        if seed is not None:
            self.np_random, self._np_random_seed = np_random(whole(seed, "seed"))
        elif self.np_random is self._unseeded and self._owner != os.getpid():
            self._take_fresh_stream()


def streams_of(seeds: Sequence[object], count: int) -> dict[int, np.random.Generator]:
    """A stream for each of `count` games whose entry in `seeds` is not None."""
    if len(seeds) != count:
        raise InputError(f"seed: expected one for each of the {count:,} games, got {len(seeds):,}")
    return {
        n: np_random(whole(seed, f"seed[{n}]"))[0]
        for n, seed in enumerate(seeds)
        if seed is not None
    }


def episode_seed(rng: np.random.Generator) -> int:
    """The seed of all that is random in one episode, after its start."""
    return int(rng.integers(2**63))
