"""Policies that were trained in an environment, as policies of `simulate`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats
from perigame.envs.actions import AXES, decode, to_velocities
from perigame.envs.observations import PRESENT, Observations, locate_one, states, views
from perigame.envs.settings import NEIGHBORS, SIDES, one_of, sensing
from perigame.errors import InputError
from perigame.geometry.intruders import from_public
from perigame.play.callables import Policy, State
from perigame.play.world import defenders_from_public

Act = Callable[[Observations], ArrayLike]


def as_policy(
    act: Act,
    *,
    control: str = "defenders",
    observation: str = "global",
    sensing_radius: float | None = None,
    neighbors: int = NEIGHBORS,
    actions: str = "continuous",
) -> Policy:
    """Make `act` a policy for `pg.simulate`, `pg.Shield` and `evaluate`.

    `act` takes the team's observations, a row for each agent, and returns their actions. Give the
    options that it was trained with. ``observation="state"`` passes the state instead, which is the
    global observation of the Gymnasium forms.
    """
    if not callable(act):
        raise InputError(f"act: expected a function of the observations, got {act!r}")
    one_of(control, "control", SIDES)
    one_of(observation, "observation", ("global", "local", "state"))
    discrete = one_of(actions, "actions", ("continuous", "discrete")) == "discrete"
    if sensing_radius is not None and observation != "local":
        raise InputError("sensing_radius: needs observation='local'")
    sensing(sensing_radius, neighbors, 1.0)
    return Trained(act, control, observation, sensing_radius, neighbors, discrete)


@dataclass(frozen=True)
class Trained:
    act: Act
    side: str
    observation: str
    sensing_radius: float | None
    neighbors: int
    discrete: bool

    def __call__(self, state: State) -> Floats:
        scenario, count = state.scenario, len(state.defenders)
        perimeter, pace = scenario.perimeter, scenario.defender_speed
        nu = np.full(len(state.intruders), scenario.intruder_speed / pace)
        defenders = defenders_from_public(perimeter._scale_arcs(state.defenders))
        intruders = from_public(perimeter._scale_points(state.intruders), nu)
        players = locate_one(perimeter._shape, defenders, intruders)
        first, stop = (0, count) if self.side == "defenders" else (count, count + len(nu))
        if self.observation == "state":
            seen = states(players, count)[0]
        else:
            radius, neighbors = sensing(self.sensing_radius, self.neighbors, perimeter._unit)
            neighbors = neighbors if self.observation == "local" else 0
            seen = views(players, count, first, stop, radius, neighbors)[0]

        team = players[0, first:stop]
        rules = AXES[self.side], self.discrete
        chosen = decode(self.act(seen), team[:, PRESENT] > 0, *rules, "actions")
        return pace * (chosen[:, 0] if self.side == "defenders" else to_velocities(chosen, team))
