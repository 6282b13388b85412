"""The vector form: many games of `TeamEnv`, stepped together."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, whole
from perigame.envs.actions import AXES, decode
from perigame.envs.compiled_games import CompiledGames, can_compile
from perigame.envs.episodes import Episodes
from perigame.envs.games import EngineGames
from perigame.envs.observations import Observations
from perigame.envs.seeding import Seeded, Streams, streams_of
from perigame.envs.settings import METADATA, Settings
from perigame.envs.team import team_observations, team_spaces
from perigame.errors import InputError, one_of


class VectorTeamEnv(Seeded, VectorEnv[Observations, Any, NDArray[Any]]):
    """`autoreset_mode` is Gymnasium's next-step or same-step.

    `make_vec` leaves its `max_episode_steps` to the environment, where `make` adds a wrapper.
    """

    metadata = METADATA | {"autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        num_envs: int = 1,
        scenario: object = None,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        **options: Any,
    ) -> None:
        settings = Settings(scenario, **options)
        if max_episode_steps not in (None, -1):  # To Gymnasium, both mean no further limit.
            limit = whole(max_episode_steps, "max_episode_steps", least=1)
            settings.max_steps = min(settings.max_steps, limit)
        self.num_envs = count = whole(num_envs, "num_envs", least=1)
        mode = getattr(autoreset_mode, "value", autoreset_mode)
        mode = AutoresetMode(one_of(mode, "autoreset_mode", ("NextStep", "SameStep")))
        self.metadata = self.metadata | {"autoreset_mode": mode}
        self.render_mode, self._side = settings.render_mode, settings.control
        self.single_observation_space, self.single_action_space = team_spaces(settings, count)
        self.observation_space = batch_space(self.single_observation_space, count)
        self.action_space = batch_space(self.single_action_space, count)

        compiled = can_compile(settings)
        if not compiled:
            opponent = settings.attack if settings.defense is None else settings.defense
            warnings.warn(
                f"{opponent!r} is not a compiled policy, so the games are stepped one at a time",
                stacklevel=2,
            )
        self._episodes = Episodes((CompiledGames if compiled else EngineGames)(settings, count))
        self._take_fresh_stream()
        self._own_streams: dict[int, np.random.Generator] = {}  # Of games with their own seeds.

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Observations, dict[str, Any]]:
        """Begin every game anew.

        Args:
            seed: One number, which fixes all the games together, or a list with a seed for each.
                A game whose seed is None goes on with the stream that it has.
            options: Not used.
        """
        if options and "reset_mask" in options:
            raise InputError("options: reset_mask is not supported; games restart as they end")
        given: Any = seed.tolist() if isinstance(seed, np.ndarray) else seed
        if isinstance(given, list | tuple | range):
            self._own_streams |= streams_of(given, self.num_envs)
            given = None
        self._seed(given)
        if given is not None:
            self._own_streams = {}
        self._episodes.start(np.arange(self.num_envs), self._streams())
        info = _masked(self._episodes.info(self._side), np.ones(self.num_envs, np.bool_))
        return team_observations(self._episodes), info

    def step(self, actions: Any) -> tuple[Observations, Floats, Bools, Bools, dict[str, Any]]:
        episodes, side = self._episodes, self._side
        episodes.check_running(single=False)
        stale, rules = episodes.ended, (AXES[side], episodes.settings.discrete)
        orders = decode(actions, episodes.present(side) & ~stale[:, None], *rules, "actions")
        streams = self._streams()
        rewards = episodes.step({side: orders}, streams)[side]
        if stale.any():
            episodes.start(np.flatnonzero(stale), streams)
        terminated, truncated = episodes.terminated.copy(), episodes.truncated.copy()

        final, ended = {}, episodes.ended
        if self.metadata["autoreset_mode"] is AutoresetMode.SAME_STEP and ended.any():
            last = {"final_obs": team_observations(episodes), "final_info": self._info(ended)}
            final = _masked(last, ended)
            episodes.start(np.flatnonzero(ended), streams)
        return team_observations(episodes), rewards, terminated, truncated, self._info() | final

    def render(self) -> tuple[NDArray[np.uint8], ...] | None:
        return tuple(map(self._episodes.frame, range(self.num_envs))) if self.render_mode else None

    def _streams(self) -> Streams:
        shared: np.random.Generator = self.np_random
        if not self._own_streams:
            return shared
        return [self._own_streams.get(n, shared) for n in range(self.num_envs)]

    def _info(self, mask: Bools | None = None) -> dict[str, Any]:
        """That of a step, in which the regret is only for the games that have ended."""
        info, ended = self._episodes.info(self._side), self._episodes.ended
        regret = {"regret": info.pop("regret")}
        info = _masked(info, np.ones_like(ended) if mask is None else mask)
        return info | _masked(regret, ended)


def _masked(info: dict[str, Any], mask: Bools) -> dict[str, Any]:
    """`info`, with the entries by which Gymnasium says which games each key is for."""
    return info | {f"_{key}": mask.copy() for key in info}
