"""The Gymnasium form, in which one agent commands a whole team."""

from typing import Any

import numpy as np
from gymnasium import Env
from gymnasium.spaces import Box, MultiDiscrete, Space
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from perigame.envs.actions import AXES, decode
from perigame.envs.episodes import Episodes, check_observed, spaces_of
from perigame.envs.games import EngineGames
from perigame.envs.observations import Observations
from perigame.envs.seeding import Seeded
from perigame.envs.settings import METADATA, Settings
from perigame.errors import InputError


def team_spaces(settings: Settings, games: int = 1) -> tuple[Space[Any], Space[Any]]:
    """A team's observation space and its action space."""
    if settings.control == "both":
        raise InputError("control: one agent cannot play both sides; use parallel_env for that")
    size, axes = getattr(settings.starts, settings.control), AXES[settings.control]
    state, view = spaces_of(settings)
    check_observed(games * (size * view.low.size if settings.local else state.low.size))
    observations = batch_space(view, size) if settings.local else state
    if settings.discrete:
        return observations, MultiDiscrete([3**axes] * size)
    return observations, Box(-1, 1, (size,) if axes == 1 else (size, axes), np.float32)


def team_observations(episodes: Episodes) -> Observations:
    """The state of each game, or the local observations of its team."""
    settings = episodes.settings
    return episodes.views(settings.control) if settings.local else episodes.states()


class TeamEnv(Seeded, Env[Observations, Any]):
    """Takes the options of `parallel_env`, but for `keep_agents`: the team's size is fixed."""

    metadata = METADATA

    def __init__(self, scenario: object = None, **options: Any) -> None:
        settings = Settings(scenario, **options)
        self.metadata = dict(self.metadata)  # The vectors of Gymnasium 1.1 write to it.
        self.observation_space, self.action_space = team_spaces(settings)
        self.render_mode, self._side = settings.render_mode, settings.control
        self._episodes = Episodes(EngineGames(settings, 1))
        self._take_fresh_stream()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, dict[str, Any]]:
        self._seed(seed)
        self._episodes.start(np.arange(1), self.np_random)
        return team_observations(self._episodes)[0], self._info()

    def step(self, action: Any) -> tuple[Observations, float, bool, bool, dict[str, Any]]:
        episodes, side = self._episodes, self._side
        episodes.check_running(single=True)
        rules = AXES[side], episodes.settings.discrete
        orders = decode(action, episodes.present(side)[0], *rules, "action")
        reward = float(episodes.step({side: orders[None]}, self.np_random)[side][0])
        endings = bool(episodes.terminated[0]), bool(episodes.truncated[0])
        return team_observations(episodes)[0], reward, *endings, self._info()

    def render(self) -> NDArray[np.uint8] | None:
        return self._episodes.frame(0) if self.render_mode else None

    def _info(self) -> dict[str, Any]:
        info = self._episodes.info(self._side)
        return {key: rows[0] if rows.ndim > 1 else rows[0].item() for key, rows in info.items()}
