"""The validated, immutable start of a game."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats, finite, frozen, place, points, positive
from perigame.errors import InputError
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, Shape

MAX_TEAM = 10_000_000
MIN_SPEED_RATIO = 1e-4  # Travel times magnify rounding by the inverse of this.
MAX_LAPS_AWAY = 1e6  # An intruder's distance, in lengths of the perimeter.
ON_PERIMETER = 1e-9  # An intruder this share of the length inside is on the perimeter.


class Scaled(NamedTuple):
    """A scenario in game units (see `perigame.geometry.shape`), in the user's order."""

    shape: Shape
    defenders: Floats  # (N_D,) in [0, LAP)
    intruders: Floats  # (N_A, 2)
    nu: Floats  # (N_A,)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Scenario:
    """A perimeter, two teams and their speeds. `dataclasses.replace` makes a changed copy.

    A defender is an arc length, or a point that is snapped to the perimeter. An intruder is a
    point. `intruder_speed` is one number, or one for each intruder.
    """

    perimeter: Perimeter
    defenders: Floats
    intruders: Floats
    defender_speed: float
    intruder_speed: float | Floats
    name: str

    def __init__(
        self,
        perimeter: Perimeter,
        defenders: ArrayLike | Sequence[Any],
        intruders: ArrayLike,
        defender_speed: float = 1.0,
        intruder_speed: ArrayLike = 1.0,
        name: str = "",
    ) -> None:
        check_perimeter(perimeter)
        arcs = _arc_lengths(perimeter, defenders)
        places = points(intruders, "intruders")
        for team, size in (("defenders", len(arcs)), ("intruders", len(places))):
            if size > MAX_TEAM:
                raise InputError(f"{team}: {size:,} players; the limit is {MAX_TEAM:,}")
        check_outside(perimeter, places)
        pace = positive(defender_speed, "defender_speed")
        speeds = checked_speeds(intruder_speed, pace, places.shape[:1])
        if not isinstance(name, str):
            raise InputError(f"name: expected text, got {name!r}")
        vars(self).update(
            perimeter=perimeter,
            defenders=frozen(arcs),
            intruders=frozen(places),
            defender_speed=pace,
            intruder_speed=frozen(speeds) if speeds.ndim else float(speeds),
            name=name,
        )

    def _scaled(self) -> Scaled:
        """New arrays, which the caller may change."""
        nu = np.full(len(self.intruders), self.intruder_speed / self.defender_speed)
        return Scaled(
            self.perimeter._shape_for(self.defender_speed, nu),
            self.perimeter._scale_arcs(self.defenders),
            self.perimeter._scale_points(self.intruders),
            nu,
        )

    @property
    def _time_unit(self) -> float:
        """One game unit of time, in the user's units."""
        return self.perimeter._unit / self.defender_speed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name))
            for field in fields(self)
        )

    def __hash__(self) -> int:
        return hash((self.perimeter, len(self.defenders), len(self.intruders)))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Scenario, tuple(getattr(self, field.name) for field in fields(self))

    def __repr__(self) -> str:
        teams = f"{len(self.defenders)} against {len(self.intruders)}"
        return f"<Scenario: {teams} on {self.perimeter!r}>"


def check_scenario(scenario: object) -> None:
    """Refuse anything but a `Scenario`."""
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario: expected a Scenario, got {type(scenario).__name__}; "
            "build one with pg.Scenario(...) or read one with pg.load(path)"
        )


def check_perimeter(perimeter: object) -> None:
    """Refuse anything but a `Perimeter`."""
    if not isinstance(perimeter, Perimeter):
        raise InputError(
            f"perimeter: expected pg.Circle(...) or pg.Polygon(...), got {type(perimeter).__name__}"
        )


def check_outside(perimeter: Perimeter, intruders: Floats, first_row: int = 0) -> None:
    """Refuse intruders, of shape ``(..., 2)``, that are inside the target or absurdly far off."""
    distances = perimeter.distance(intruders) / perimeter._unit
    inside = distances < -ON_PERIMETER * LAP
    if inside.any():
        depth = -distances[inside][0] * perimeter._unit
        raise InputError(
            f"{place('intruders', inside, first_row)}: starts {depth:.4g} inside the target; "
            "intruders start outside the perimeter or on it"
        )
    remote = ~(distances <= MAX_LAPS_AWAY * LAP)
    if remote.any():
        raise InputError(
            f"{place('intruders', remote, first_row)}: starts more than {MAX_LAPS_AWAY:,.0f} "
            "perimeter lengths away; check its units"
        )


def checked_speeds(value: object, defender_speed: float, team: tuple[int, ...]) -> Floats:
    """Intruder speeds: one number, or an array whose shape ends the shape `team`."""
    speeds = finite(value, "intruder_speed")
    if speeds.ndim and speeds.shape != team[-speeds.ndim :]:
        raise InputError(
            f"intruder_speed: expected one number or one for each of the {team[-1]} intruders, "
            f"got shape {speeds.shape}"
        )
    for bad, cause in (
        (speeds <= 0, "is not positive"),
        (
            speeds > defender_speed,
            f"is faster than the defenders ({defender_speed:g}), which is outside the model",
        ),
        (
            speeds < MIN_SPEED_RATIO * defender_speed,
            f"is less than {MIN_SPEED_RATIO:g} of the defenders' speed, which is the limit",
        ),
    ):
        if bad.any():
            raise InputError(f"{place('intruder_speed', bad)}: {speeds[bad].flat[0]:g} {cause}")
    return speeds


def _arc_lengths(perimeter: Perimeter, defenders: Any) -> Floats:
    if isinstance(defenders, list | tuple):
        is_point = [isinstance(entry, list | tuple | np.ndarray) for entry in defenders]
        if any(is_point) and not all(is_point):
            return np.array([_arc_length(perimeter, *entry) for entry in enumerate(defenders)])
    array = finite(defenders, "defenders")
    if array.ndim == 2 and array.shape[1] == 2:
        return perimeter.project(array)
    if array.ndim != 1:
        raise InputError(
            f"defenders: expected a list of arc lengths or [x, y] points, got shape {array.shape}"
        )
    return array


def _arc_length(perimeter: Perimeter, index: int, defender: object) -> float:
    array = finite(defender, f"defenders[{index}]")
    if array.shape not in ((), (2,)):
        raise InputError(f"defenders[{index}]: expected an arc length or an [x, y] point")
    return float(perimeter.project(array) if array.ndim else array)
