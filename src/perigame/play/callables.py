"""Users' own policies: functions of a `State`, in the user's units."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools, Floats, as_floats, place
from perigame.errors import InputError
from perigame.geometry.intruders import AT_WORK, GONE, Intruders
from perigame.play.blame import blamed
from perigame.play.delay import mean_velocities
from perigame.play.policy import PlainDefense, Setup
from perigame.play.world import World, public_positions
from perigame.scenario import Scenario


@dataclass(frozen=True, eq=False)
class State:
    """A game at the start of a step: all that a policy of your own is given.

    A defence returns a speed along the perimeter for each defender, ``(N_D,)``, which is positive
    counter-clockwise. An attack returns a velocity for each intruder, ``(N_A, 2)``. What is above
    a player's top speed is cut down to it, and the entries of those who have left are ignored.

    Attributes:
        time: The time since the start. It and all else are in the scenario's units.
        defenders: ``(N_D,)``: arc lengths, in the scenario's order. Those who have left are NaN.
        intruders: ``(N_A, 2)``: places, likewise.
        dt: How long the step lasts. For an attack, a contact may yet cut it short.
        velocities: ``(N_A, 2)``: what the intruders have chosen for this step. Only a defence sees
            it; for an attack it is None.
        scenario: How the game began, with its perimeter and speeds.
        work_left: ``(N_A,)``: the time until each intruder is through the fence. It is infinite
            unless that one is at work there.

    Examples:
        >>> import perigame as pg
        >>> def inward(state):
        ...     return -state.intruders  # Toward the centre of the circle, at top speed.
        >>> pg.simulate(pg.Scenario(pg.Circle(), [0.5], [[2.0, 0.0]]), attack=inward).captured
        1
    """

    time: float
    defenders: Floats
    intruders: Floats
    dt: float
    velocities: Floats | None
    scenario: Scenario
    work_left: Floats


Policy = Callable[[State], ArrayLike]


class Reported:
    """A `policy` whose failures are one message, with its `name` and its files from `folder`."""

    def __init__(self, policy: Policy, name: str, folder: Path | None = None) -> None:
        self._policy, self._folder = policy, folder
        self.__name__ = name

    def __call__(self, state: State) -> ArrayLike:
        with blamed(self.failure(state), self._folder):
            return self._policy(state)

    def failure(self, state: State) -> str:
        """How a message about its answer to `state` begins."""
        game = f" of {state.scenario.name!r}" if state.scenario.name else ""
        return f"{self.__name__}: failed at time {state.time:.4g}{game}"


def _state(scenario: Scenario, world: World, h: float, velocities: Floats | None) -> State:
    arcs, places = public_positions(world)
    working = world.intruders["status"] == AT_WORK
    return State(
        time=float(world.game["time"]) * scenario._time_unit,
        defenders=scenario.perimeter._unscale_arcs(arcs),
        intruders=scenario.perimeter._unscale_points(places),
        dt=h * scenario._time_unit,
        velocities=None if velocities is None else velocities * scenario.defender_speed,
        scenario=scenario,
        work_left=np.where(working, world.intruders["work_left"] * scenario._time_unit, np.inf),
    )


def _ask(policy: Policy, state: State, side: str, team: str, gone: Bools) -> Floats:
    """The policy's answer in game units, checked, and zero for those who are `gone`."""
    where = f"{side} policy at time {state.time:.6g}"
    if isinstance(policy, Reported):
        where = policy.failure(state)
    answer = as_floats(policy(state), where)
    if answer.shape != gone.shape and (answer.size or gone.size):
        raise InputError(
            f"{where}: returned shape {answer.shape}, but there are {len(gone)} {team}, "
            f"so it must return shape {gone.shape}"
        )
    answer = np.where(gone, 0.0, answer.reshape(gone.shape))
    bad = ~np.isfinite(answer)
    if bad.any():
        raise InputError(
            f"{where}: returned {answer[bad][0]} for {place(team, bad)}, who is still in play; "
            "it must be a finite number"
        )
    return answer / state.scenario.defender_speed


class CallableAttack:
    def __init__(self, policy: Policy, setup: Setup, world: World) -> None:
        self._policy, self._scenario = policy, setup.scenario

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        state = _state(self._scenario, world, h, None)
        gone = np.repeat(world.intruders["status"][:, None] == GONE, 2, axis=1)
        return _ask(self._policy, state, "attack", "intruders", gone), h


class CallableDefense(PlainDefense):
    def __init__(self, policy: Policy, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        self._policy = policy

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        velocities = mean_velocities(world.intruders, ahead, h)
        velocities[ahead["status"] == GONE] = np.nan
        state = _state(self.setup.scenario, world, h, velocities)
        gone = world.defenders["status"] == GONE
        return np.clip(_ask(self._policy, state, "defense", "defenders", gone), -1, 1) * h
