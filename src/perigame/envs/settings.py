"""The options that every form of the environment shares, checked and put in game units."""

import inspect
import math
from typing import Any

import numpy as np

from perigame._checks import non_negative, positive, whole
from perigame.envs.starts import FixedStart, Starts
from perigame.errors import InputError, one_of, suggest
from perigame.geometry.shape import LAP
from perigame.play.defenses.local import DEFAULT_RADIUS
from perigame.play.simulate import MAX_PLAYERS, MAX_STEPS, attack_maker, defense_maker
from perigame.scenario import outruns

SIDES = ("defenders", "intruders")
STEP = LAP / 100
REACH = STEP / 2  # As close as a defender with discrete actions can get to a given point.
NEIGHBORS = 3
METADATA = {"render_modes": ["rgb_array"], "render_fps": 15}


class Settings:
    """See the reference page on environments. `start` holds the arguments of `Starts`."""

    def __init__(
        self,
        scenario: object = None,
        *,
        control: str = "defenders",
        defense: object = None,
        attack: object = None,
        observation: str = "global",
        sensing_radius: float | None = None,
        neighbors: int = NEIGHBORS,
        actions: str = "continuous",
        reward: str = "score",
        shield: bool = False,
        dt: float | None = None,
        reach: float | None = None,
        max_steps: int | None = None,
        render_mode: str | None = None,
        **start: Any,
    ) -> None:
        self.starts = starts = _starts(scenario, start)
        perimeter, unit = starts.perimeter, starts.perimeter._unit
        self.time_unit = unit / starts.defender_speed
        self.nu = starts.speeds / starts.defender_speed
        self.waits = starts.start_times / self.time_unit
        self.shape = perimeter._shape_for(starts.defender_speed, self.nu)
        # Whether the defenders' bound holds, which it does not against a shortcut.
        self.proved = not outruns(perimeter, starts.speeds, starts.defender_speed).any()

        self.control = one_of(control, "control", (*SIDES, "both"))
        self.sides = SIDES if control == "both" else (control,)  # Those that the learner plays.
        self.defense = self._opponent(defense, "defense", "defenders", "shield")
        self.attack = self._opponent(attack, "attack", "intruders", "optimal")
        self.local = one_of(observation, "observation", ("global", "local")) == "local"
        self.discrete = one_of(actions, "actions", ("continuous", "discrete")) == "discrete"
        self.shaped = one_of(reward, "reward", ("score", "bound")) == "bound"
        self.shield = flag(shield, "shield")
        if shield and self.defense is not None:
            raise InputError("shield: guards the learner's defenders, and it controls none")
        if render_mode is not None:
            one_of(render_mode, "render_mode", ("rgb_array",))
        self.render_mode = render_mode

        self.radius, neighbors = sensing(sensing_radius, neighbors, unit)
        self.neighbors = neighbors if self.local else 0  # As `views` takes it.
        if sensing_radius is not None and not self.local and self.defense != "local":
            raise InputError("sensing_radius: needs observation='local' or defense='local'")
        radius = sensing_radius if self.defense == "local" else None
        self.make_defense = None if self.defense is None else defense_maker(self.defense, radius)
        self.make_attack = None if self.attack is None else attack_maker(self.attack)

        self.dt = STEP if dt is None else positive(dt, "dt") / self.time_unit
        self.reach = REACH if reach is None else min(non_negative(reach, "reach") / unit, LAP)
        ample = (
            4 * (starts.farthest / unit + LAP) / self.nu.min()
            + 4 * starts.longest_stay / self.time_unit
        )
        if self.dt >= LAP / 2 or (max_steps is None and ample > MAX_STEPS * self.dt):
            least, most = ample / MAX_STEPS * self.time_unit, LAP / 2 * self.time_unit
            raise InputError(
                f"dt: must lie between {least:.3g}, which allows {MAX_STEPS:,} steps, and "
                f"{most:.3g}, in which a defender covers half the perimeter"
            )
        steps = math.ceil(ample / self.dt) if max_steps is None else max_steps
        self.max_steps = min(whole(steps, "max_steps", least=1), 2**53)
        # No two players are ever farther apart than this, nor any from the centre.
        self.extent = 2 * (LAP + starts.farthest / unit + self.time_limit * max(self.nu.max(), 1))

    @property
    def time_limit(self) -> float:
        """When an episode is cut off, in game units."""
        return self.max_steps * self.dt

    def team(self, side: str) -> slice:
        """Where a side stands among all the players, of whom the defenders come first."""
        first, count = self.starts.defenders, self.starts.intruders
        return slice(0, first) if side == "defenders" else slice(first, first + count)

    def _opponent(self, policy: object, name: str, side: str, default: str) -> object:
        if side not in self.sides:
            return default if policy is None else policy
        if policy is not None:
            raise InputError(f"{name}: with control={self.control!r} the learner plays the {side}")
        return None


def flag(value: object, name: str) -> bool:
    """`value`, which must be true or false."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name}: expected True or False, got {value!r}")
    return bool(value)


def sensing(radius: float | None, neighbors: int, unit: float) -> tuple[float, int]:
    """The sensing radius in game units, and how many of each team an agent sees within it."""
    if whole(neighbors, "neighbors", least=1) > MAX_PLAYERS:
        raise InputError(f"neighbors: the limit is {MAX_PLAYERS:,}, got {neighbors:,}")
    scaled = DEFAULT_RADIUS if radius is None else positive(radius, "sensing_radius") / unit
    return scaled, int(neighbors)


def _starts(scenario: object, start: dict[str, Any]) -> Starts:
    known = list(inspect.signature(Starts).parameters)
    for name in start:
        if name not in known:
            options = [*known, *inspect.signature(Settings).parameters][:-1]
            raise InputError(f"{name}: not an option of this environment; {suggest(name, options)}")
        if scenario is not None:
            raise InputError(f"{name}: describes random starts, so it cannot go with a scenario")
    return Starts(**start) if scenario is None else FixedStart(scenario)
