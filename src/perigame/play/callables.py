"""Users' own policies: functions of a `State`, in the user's units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools, Floats, as_floats, place
from perigame.errors import InputError
from perigame.geometry.intruders import AT_WORK, GONE, Intruders
from perigame.play.delay import mean_velocities
from perigame.play.policy import PlainDefense, Setup
from perigame.play.world import World, public_positions
from perigame.scenario import Scenario


@dataclass(frozen=True, eq=False)
class State:
    """A game at the start of a step. Players keep their order; those who have left are NaN."""

    time: float
    defenders: Floats  # (N_D,) arc lengths
    intruders: Floats  # (N_A, 2)
    dt: float  # How long the step lasts. For an attack, a contact may yet cut it short.
    velocities: Floats | None  # (N_A, 2): the intruders' choice, which only a defence sees.
    scenario: Scenario  # How the game began, with its perimeter and speeds.
    work_left: Floats  # (N_A,): the time until each is through; infinite unless it is at work.


Policy = Callable[[State], ArrayLike]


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
