"""The validated, immutable start of a game."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools, Floats, finite, frozen, place, points, positive
from perigame._display import Displayed
from perigame.errors import InputError
from perigame.geometry.convex import is_convex
from perigame.geometry.intruders import Intruders, new_team
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, Shape

MAX_TEAM = 10_000_000
MIN_SPEED_RATIO = 1e-4  # Travel times magnify rounding by the inverse of this.
MAX_SPEED_RATIO = 1e4  # On a fence. Elsewhere it is 1.
MAX_LAPS_AWAY = 1e6  # An intruder's distance, or what a defender covers while it waits, in laps.
ON_PERIMETER = 1e-9  # An intruder this share of the length inside is on the perimeter.


class Scaled(NamedTuple):
    """A scenario in game units (see `perigame.geometry.shape`), in the user's order."""

    shape: Shape
    defenders: Floats  # (N_D,) in [0, LAP)
    intruders: Floats  # (N_A, 2)
    nu: Floats  # (N_A,)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Scenario(Displayed):
    """The start of a game: a perimeter, two teams and their speeds.

    Lengths, speeds and times are in any one system of units. Either team may be empty, and each may
    have 10,000,000 players, who are named everywhere by their index here.

    A scenario is immutable, and `dataclasses.replace` makes a changed copy. Each argument is kept
    as an attribute: `defenders` as arc lengths of shape ``(N_D,)``, and `intruders` as points of
    shape ``(N_A, 2)``.

    Args:
        perimeter: A `Circle`, a `Polygon` or a `Fence`.
        defenders: For each, an arc length, or an ``[x, y]`` point that is snapped to the perimeter.
        intruders: An ``[x, y]`` point for each, outside the perimeter or on it.
        defender_speed: The defenders' top speed.
        intruder_speed: One top speed, or one for each intruder. Only on a `Fence` may it be above
            the defenders'.
        name: A title for pictures and reports.
        start_times: One time, or one for each intruder, before which it cannot move. Both sides
            know them.

    Raises:
        InputError: If an intruder starts inside the target or an obstacle, or has no way in; or if
            its speed differs from the defenders' by a factor of more than 10,000.

    Examples:
        >>> import dataclasses
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0, 2], [[0, 2], [-3, 0]], intruder_speed=0.8)
        >>> scenario
        <Scenario: 2 against 2 on Circle(radius=1.0, center=(0.0, 0.0))>
        >>> dataclasses.replace(scenario, defenders=[[5, 0]]).defenders.tolist()
        [0.0]
    """

    perimeter: Perimeter
    defenders: Floats
    intruders: Floats
    defender_speed: float
    intruder_speed: float | Floats
    name: str
    start_times: float | Floats

    def __init__(
        self,
        perimeter: Perimeter,
        defenders: ArrayLike | Sequence[Any],
        intruders: ArrayLike,
        defender_speed: float = 1.0,
        intruder_speed: ArrayLike = 1.0,
        name: str = "",
        start_times: ArrayLike = 0.0,
    ) -> None:
        check_perimeter(perimeter)
        arcs = _arc_lengths(perimeter, defenders)
        places = points(intruders, "intruders")
        for team, size in (("defenders", len(arcs)), ("intruders", len(places))):
            if size > MAX_TEAM:
                raise InputError(f"{team}: {size:,} players; the limit is {MAX_TEAM:,}")
        check_outside(perimeter, places)
        pace = positive(defender_speed, "defender_speed")
        speeds = checked_speeds(intruder_speed, pace, places.shape[:1], perimeter)
        starts = checked_start_times(start_times, perimeter.length / pace, places.shape[:1])
        if not isinstance(name, str):
            raise InputError(f"name: expected text, got {name!r}")
        vars(self).update(
            perimeter=perimeter,
            defenders=frozen(arcs),
            intruders=frozen(places),
            defender_speed=pace,
            intruder_speed=frozen(speeds) if speeds.ndim else float(speeds),
            name=name,
            start_times=frozen(starts) if starts.ndim else float(starts),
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

    def _start(self) -> tuple[Shape, Floats, Intruders]:
        """As `_scaled`, with the intruders' whole state: their speeds and start times too."""
        shape, defenders, places, nu = self._scaled()
        waits = np.full(len(nu), self.start_times / self._time_unit)
        return shape, defenders, new_team(places, nu, waits)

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
            f"perimeter: expected pg.Circle(...), pg.Polygon(...) or pg.Fence(...), "
            f"got {type(perimeter).__name__}"
        )


def is_papers_game(scenario: Scenario) -> bool:
    """Whether the perimeter is convex and on open ground, and everyone starts at once."""
    return is_convex(scenario.perimeter._shape) and not np.any(scenario.start_times)


def outruns(perimeter: Perimeter, intruder_speed: ArrayLike, defender_speed: float) -> Bools:
    """Whether an intruder of each speed has a shortcut, which voids the defenders' guarantees."""
    fastest = getattr(perimeter, "fastest_intruder", None)  # A convex perimeter has no shortcut.
    return np.asarray(np.greater(intruder_speed, fastest(defender_speed) if fastest else np.inf))


def check_papers_perimeter(perimeter: Perimeter, feature: str) -> None:
    """Refuse a fence for a `feature` that only the paper's game has."""
    check_perimeter(perimeter)
    if not is_convex(perimeter._shape):
        raise InputError(
            f"perimeter: {feature} is defined only for the paper's game, on a pg.Circle or a "
            "convex pg.Polygon. On a pg.Fence use solve, and the defenses shield, mm, nearest "
            "and local"
        )


def check_papers_game(scenario: Scenario, feature: str) -> None:
    """Refuse a fence or a late start for a `feature` that only the paper's game has."""
    check_papers_perimeter(scenario.perimeter, feature)
    if np.any(scenario.start_times):
        raise InputError(
            f"start_times: {feature} is defined only for the paper's game, in which every intruder "
            "starts at once. With late starts use solve, and the defenses shield, mm, nearest and "
            "local"
        )


def check_outside(perimeter: Perimeter, intruders: Floats, first_row: int = 0) -> None:
    """Refuse intruders, of shape ``(..., 2)``, that cannot get in or are absurdly far off."""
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
    perimeter._check_reachable(intruders, first_row)


def checked_speeds(
    value: object, defender_speed: float, team: tuple[int, ...], perimeter: Perimeter
) -> Floats:
    """Intruder speeds: one number, or an array whose shape ends the shape `team`."""
    speeds = _one_or_each(value, "intruder_speed", team)
    _refuse("intruder_speed", speeds, speeds <= 0, "is not positive")
    if is_convex(perimeter._shape):
        cause = (
            f"is faster than the defenders ({defender_speed:g}), which is outside the model of a "
            "circle or a convex polygon; a pg.Fence takes any speed"
        )
        _refuse("intruder_speed", speeds, speeds > defender_speed, cause)
    for bad, side in (
        (speeds < MIN_SPEED_RATIO * defender_speed, f"less than {MIN_SPEED_RATIO:g} of"),
        (speeds > MAX_SPEED_RATIO * defender_speed, f"more than {MAX_SPEED_RATIO:g} times"),
    ):
        _refuse(
            "intruder_speed", speeds, bad, f"is {side} the defenders' speed, which is the limit"
        )
    return speeds


def checked_start_times(value: object, lap_time: float, team: tuple[int, ...]) -> Floats:
    """Start times, shaped as `checked_speeds` are. A defender takes `lap_time` for a lap."""
    times = _one_or_each(value, "start_times", team)
    _refuse("start_times", times, times < 0, "is before the game begins, at time 0")
    cause = f"is later than {MAX_LAPS_AWAY:,.0f} laps of a defender; check its units"
    _refuse("start_times", times, times > MAX_LAPS_AWAY * lap_time, cause)
    return times


def _one_or_each(value: object, name: str, team: tuple[int, ...]) -> Floats:
    numbers = finite(value, name)
    if numbers.ndim and numbers.shape != team[-numbers.ndim :]:
        raise InputError(
            f"{name}: expected one number or one for each of the {team[-1]} intruders, "
            f"got shape {numbers.shape}"
        )
    return numbers


def _refuse(name: str, numbers: Floats, bad: Bools, cause: str) -> None:
    if bad.any():
        raise InputError(f"{place(name, bad)}: {numbers[bad].flat[0]:g} {cause}")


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
