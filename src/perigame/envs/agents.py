"""The PettingZoo forms, in which each player is an agent."""

import inspect
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from gymnasium.spaces import Box, Discrete, Space
from numpy.typing import NDArray
from pettingzoo import AECEnv, ParallelEnv
from pettingzoo.utils.conversions import parallel_to_aec

from perigame._checks import Floats
from perigame.envs.actions import decode
from perigame.envs.episodes import Episodes, check_observed, spaces_of
from perigame.envs.games import EngineGames
from perigame.envs.observations import Observations
from perigame.envs.seeding import Seeded
from perigame.envs.settings import METADATA, Settings, flag
from perigame.errors import InputError, suggest

Infos = dict[str, dict[str, Any]]
Flags = dict[str, bool]


def parallel_env(
    scenario: object = None, *, keep_agents: bool = False, **options: Any
) -> ParallelEnv:
    """Make a PettingZoo ``ParallelEnv``, in which each player is an agent.

    Options are in your own units, and ``L`` is the length of the perimeter. Those from `perimeter`
    to `placement` describe random starts, so they cannot go with a `scenario`.

    Args:
        scenario: A `Scenario` or its file, from which every episode starts. Without one, the
            starts are random.
        keep_agents: Whether those who leave the game stay in `agents` until it ends.
        **options: Any of those below.

    Keyword Args:
        perimeter: A `Circle`, a `Polygon` or a `Fence`; the unit circle by default. Random starts
            keep clear of its obstacles. Observations keep their layout, so they do not show
            obstacles or work in progress. With a shortcut, `upper` is the number of intruders.
        defenders: How many, from 1 to 20,000; 6 by default.
        intruders: How many, from 1 to 20,000; 5 by default.
        defender_speed: Their top speed; 1 by default.
        intruder_speed: One top speed, or one for each intruder; 0.8 of the defenders' by default.
        distance: The intruders' distance from the perimeter: a number, or a uniform range. The
            default is ``(0.05 L, 0.15 L)``.
        placement: The defenders' spots: ``"random"``, the default; ``"even"``; or ``"clump"``.
        control: The learner's side: ``"defenders"``, the default; ``"intruders"``; or ``"both"``.
        attack: What learning defenders face: any attack of `simulate`; ``"optimal"`` by default.
        defense: What learning intruders face: any defence of `simulate`; ``"shield"`` by default.
        observation: ``"global"``, the default, or ``"local"``.
        sensing_radius: How far an agent sees in a straight line, for local observations and for
            ``defense="local"``; ``L / 4`` by default.
        neighbors: How many of each team a local observation holds; 3 by default.
        actions: ``"continuous"``, the default, or ``"discrete"``.
        reward: ``"score"``, the default, or ``"bound"``.
        shield: Whether to put the learner's defenders behind the shield; `False` by default.
        dt: The time of a step. By default, a defender covers ``L / 100`` in it.
        reach: How far along the perimeter a defender captures; ``L / 200`` by default.
        max_steps: The time limit. By default it is four times what the slowest intruder needs to
            come in and go round.
        render_mode: `None`, the default, or ``"rgb_array"`` for frames of 480 by 480 pixels.

    Returns:
        The environment. Its agents are those of ``defender_0``, ... and ``intruder_0``, ... that
        the learner controls.

    Examples:
        >>> import perigame as pg
        >>> env = pg.envs.parallel_env(defenders=2, intruders=1)
        >>> observations, infos = env.reset(seed=0)
        >>> env.agents, observations["defender_0"].shape
        (['defender_0', 'defender_1'], (24,))
        >>> actions = {agent: env.action_space(agent).sample() for agent in env.agents}
        >>> observations, rewards, terminated, truncated, infos = env.step(actions)
    """
    return AgentsEnv(Settings(scenario, **options), flag(keep_agents, "keep_agents"))


def env(scenario: object = None, *, keep_agents: bool = False, **options: Any) -> AECEnv:
    """Make `parallel_env` as a PettingZoo ``AECEnv``. The game moves once every agent has chosen.

    Args:
        scenario: A `Scenario` or its file, from which every episode starts. Without one, the
            starts are random.
        keep_agents: Whether those who leave the game stay in `agents` until it ends.
        **options: Those of `parallel_env`.

    Returns:
        The environment.

    Examples:
        >>> import perigame as pg
        >>> env = pg.envs.env(defenders=2, intruders=1, actions="discrete")
        >>> env.reset(seed=0)
        >>> env.step(1)  # The first defender goes counter-clockwise.
        >>> env.agent_selection
        'defender_1'
    """
    return parallel_to_aec(parallel_env(scenario, keep_agents=keep_agents, **options))


class AgentsEnv(Seeded, ParallelEnv):  # type: ignore[misc]
    """All agents have equal spaces, so that one network can play them all."""

    metadata = METADATA | {"name": "perimeter_defense_v0"}

    def __init__(self, settings: Settings, keep_agents: bool) -> None:
        self._keep_agents, self.render_mode = keep_agents, settings.render_mode
        self._seats = {
            f"{side[:-1]}_{index}": (side, index)
            for side in settings.sides
            for index in range(getattr(settings.starts, side))
        }
        self.possible_agents: list[str] = list(self._seats)
        self.agents: list[str] = []
        self.state_space, view = spaces_of(settings)
        check_observed(len(self._seats) * view.low.size)
        self._axes = axes = 1 if settings.control == "defenders" else 2
        action = Discrete(3**axes) if settings.discrete else Box(-1, 1, (axes,), np.float32)
        self.observation_spaces = dict.fromkeys(self._seats, view)
        # One each, so that seeding one agent's space leaves the others' samples alone.
        self.action_spaces = {agent: deepcopy(action) for agent in self._seats}
        self._episodes = Episodes(EngineGames(settings, 1))
        self._take_fresh_stream()

    def observation_space(self, agent: str) -> Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: object = None
    ) -> tuple[dict[str, Observations], Infos]:
        self._seed(seed)
        self.agents = self.possible_agents.copy()
        result = self._infos() if _supersuit_is_stepping() else None
        self._episodes.start(np.arange(1), self.np_random)
        return self._observations(), result or self._infos()

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Observations], dict[str, float], Flags, Flags, Infos]:
        episodes = self._episodes
        if not self.agents and episodes.started and isinstance(actions, Mapping) and not actions:
            return {}, {}, {}, {}, {}  # SuperSuit's `black_death` learns of the end by this step.
        episodes.check_running(single=True)
        earned = episodes.step(self._decode(actions), self.np_random)
        present = {side: episodes.present(side)[0].tolist() for side in earned}
        if not (self._keep_agents or any(map(any, present.values()))):
            self._play_out(earned)
        over, late = bool(episodes.terminated[0]), bool(episodes.truncated[0])
        rewards, terminated, truncated = {}, {}, {}
        for agent in self.agents:
            side, index = self._seats[agent]
            rewards[agent] = float(earned[side][0])
            terminated[agent] = over or not (self._keep_agents or present[side][index])
            truncated[agent] = late and not terminated[agent]
        observations, infos = self._observations(), self._infos()
        self.agents = [a for a in self.agents if not (terminated[a] or truncated[a])]
        return observations, rewards, terminated, truncated, infos

    def state(self) -> Observations:
        return np.asarray(self._episodes.states()[0])

    def render(self) -> NDArray[np.uint8] | None:
        return self._episodes.frame(0) if self.render_mode else None

    def _play_out(self, earned: dict[str, Floats]) -> None:
        """With no agent left, the last to leave take the rest of the game's rewards."""
        episodes = self._episodes
        correction = episodes.games.correction.copy()
        while not episodes.ended[0]:
            for side, reward in episodes.step({}, self.np_random).items():
                earned[side] += reward
        episodes.games.correction[:] = correction

    def _decode(self, actions: Mapping[str, Any]) -> dict[str, Floats]:
        if not isinstance(actions, Mapping):
            raise InputError(f"actions: expected a dict by agent, got {type(actions).__name__}")
        for agent in actions.keys() - self._seats.keys():
            raise InputError(f"actions: unknown agent {agent!r}; {suggest(agent, self._seats)}")
        settings, decoded = self._episodes.settings, {}
        for side in settings.sides:
            present = self._episodes.present(side)[0]
            names = [f"{side[:-1]}_{index}" for index in present.nonzero()[0].tolist()]
            decoded[side] = np.zeros((1, len(present), self._axes))
            if names:
                decoded[side][0, present] = self._decode_team(actions, names, settings.discrete)
        return decoded

    def _decode_team(self, actions: Mapping[str, Any], names: list[str], discrete: bool) -> Floats:
        try:
            everyone = np.ones(len(names), np.bool_)
            return decode([actions[name] for name in names], everyone, self._axes, discrete, "")
        except (KeyError, InputError):
            pass  # One at a time is slower, but takes mixed shapes and names the culprit.
        for name in names:
            if name not in actions:
                raise InputError(f"actions: none for {name!r}, who is in play")
        rules = np.array(True), self._axes, discrete
        return np.array([decode(actions[name], *rules, f"actions[{name!r}]") for name in names])

    def _observations(self) -> dict[str, Observations]:
        views = {side: self._episodes.views(side)[0] for side in self._episodes.settings.sides}
        return {agent: views[self._seats[agent][0]][self._seats[agent][1]] for agent in self.agents}

    def _infos(self) -> Infos:
        shared, infos = {}, {}
        for side in self._episodes.settings.sides:
            info = self._episodes.info(side)
            shared[side] = {key: rows.tolist()[0] for key, rows in info.items()}
        for agent in self.agents:
            side, index = self._seats[agent]
            infos[agent] = shared[side].copy()
            if "correction" in shared[side]:
                infos[agent]["correction"] = shared[side]["correction"][index]
        return infos


def _supersuit_is_stepping() -> bool:
    """Whether this reset is the one that SuperSuit makes by itself, in an episode's last step.

    It lays that reset's `info` over the step's, so the episode's result would be lost unless the
    reset repeated it. Every other caller wants the new episode's, under the same keys. SuperSuit
    passes nothing that tells the two apart, so only the stack of calls can.
    """
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_qualname != "MarkovVectorEnv.step":
        frame = frame.f_back
    return frame is not None
