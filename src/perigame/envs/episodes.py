"""Games as episodes: observations, rewards and endings, for every form of the environment."""

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, Ints
from perigame.envs.actions import to_velocities
from perigame.envs.frames import draw_frame
from perigame.envs.games import Games
from perigame.envs.observations import (
    COLUMNS,
    PRESENT,
    Observations,
    locate,
    state_space,
    states,
    view_space,
    views,
)
from perigame.envs.seeding import Streams
from perigame.envs.settings import Settings
from perigame.errors import InputError

SIGN = {"defenders": -1, "intruders": 1}  # What a breach is worth.
MAX_OBSERVED = 250_000_000  # Numbers in the observations of one step.


class Episodes:
    """Every array that a method returns is new, with a row for each game."""

    def __init__(self, games: Games) -> None:
        self.games, self.settings = games, games.settings
        count = len(games.score)
        self.steps = np.zeros(count, np.int64)
        self.terminated, self.truncated = np.zeros((2, count), np.bool_)
        self.started = False
        self._players = np.zeros((count, self.settings.team("intruders").stop, COLUMNS))
        self._present = np.zeros(self._players.shape[:2], np.bool_)
        # The score that each side is sure of: its bound when rewards are shaped, else so far.
        self._standing = {side: np.zeros(count, np.int64) for side in self.settings.sides}

    @property
    def ended(self) -> Bools:
        return np.asarray(self.terminated | self.truncated)

    def start(self, which: Ints, rng: Streams) -> None:
        """Begin the games `which` anew."""
        self.games.start(which, rng)
        self.games.correction[which] = self.steps[which] = 0
        self.terminated[which] = self.truncated[which] = False
        for side, standing in self._standing.items():
            standing[which] = self._bound(side)[which] if self.settings.shaped else 0
        self.started = True
        self._locate(which)

    def step(self, actions: dict[str, Floats], rng: Streams) -> dict[str, Floats]:
        """Play the games that have not ended. Takes each side's decoded actions; gives rewards."""
        games, settings, which = self.games, self.settings, (~self.ended).nonzero()[0]
        speeds, velocities = np.zeros(games.defenders.shape), np.zeros((*games.intruders.shape, 2))
        if "defenders" in actions:
            speeds[:] = actions["defenders"][..., 0]
        if "intruders" in actions:
            intruders = self._players[:, settings.team("intruders")]
            velocities[:] = to_velocities(actions["intruders"], intruders)
        games.correction[:] = 0
        games.step(which, speeds, velocities, rng)
        self._locate(which)

        self.steps[which] += 1
        self.terminated = np.asarray(games.games["in_play"] == 0)
        self.truncated = ~self.terminated & (self.steps >= settings.max_steps)
        rewards = {}
        for side, before in self._standing.items():
            now = games.score + (games.remaining(side) if settings.shaped else 0)
            rewards[side], self._standing[side] = (SIGN[side] * (now - before)).astype(float), now
        return rewards

    def check_running(self, single: bool) -> None:
        """Refuse a step before the first reset, or after the end of a `single` game."""
        if not self.started or (single and self.ended[0]):
            cause = "the episode has ended" if self.started else "no episode has begun"
            raise InputError(f"{cause}; call reset() first")

    def present(self, side: str) -> Bools:
        """Who is in play."""
        return self._present[:, self.settings.team(side)].copy()

    def states(self) -> Observations:
        """The whole of each game."""
        self.check_running(single=False)
        return states(self._players, self.settings.starts.defenders)

    def views(self, side: str) -> Observations:
        """What each agent of a side sees."""
        settings, team = self.settings, self.settings.team(side)
        sense = settings.radius, settings.neighbors
        return views(self._players, settings.starts.defenders, team.start, team.stop, *sense)

    def info(self, side: str) -> dict[str, NDArray[np.int64 | np.float64]]:
        """The entries of `info`, whose keys never change. The regret is 0 until a game ends."""
        games, settings = self.games, self.settings
        info = {
            "lower": games.lower.copy(),
            "upper": games.upper.copy(),
            "score": games.score.copy(),
        }
        info["regret"] = np.zeros(len(self.steps), np.int64)
        if np.count_nonzero(ended := self.ended):
            info["regret"] = SIGN[side] * (self._bound(side) - games.score) * ended
        if settings.shaped:
            info["bound"] = self._standing[side].copy()
        if settings.shield and side == "defenders":
            return info | {"correction": games.correction / settings.dt}
        return dict(info)

    def frame(self, n: int) -> NDArray[np.uint8]:
        """A picture of game `n`."""
        self.check_running(single=False)
        games = self.games
        caption = f"step {self.steps[n]}    score {games.score[n]}"
        caption += f"    lower {games.lower[n]}    upper {games.upper[n]}"
        return draw_frame(self.settings.starts, games.defenders[n], games.intruders[n], caption)

    def _locate(self, which: Ints) -> None:
        games, settings = self.games, self.settings
        locate(settings.shape, games.defenders, games.intruders, which, self._players)
        self._present = self._players[..., PRESENT] > 0

    def _bound(self, side: str) -> Ints:
        return self.games.upper if side == "defenders" else self.games.lower


def spaces_of(settings: Settings) -> tuple[Box, Box]:
    """The space of a game's state, and that of one agent's observation."""
    players = settings.starts.defenders + settings.starts.intruders
    others = 2 * settings.neighbors if settings.local else players
    limits = settings.extent, max(float(settings.nu.max()), 1.0)
    return state_space(players, *limits), view_space(others, *limits)


def check_observed(numbers: int) -> None:
    """Refuse observations that would take too much memory."""
    if numbers > MAX_OBSERVED:
        raise InputError(
            f"observation: {numbers:,} numbers a step; the limit is {MAX_OBSERVED:,}. "
            "Take fewer games or players, or local observations of a few neighbors"
        )
