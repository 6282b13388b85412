"""Checking what one tick brings, before any of it changes the controller."""

import numbers
import reprlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from perigame._checks import Floats, as_floats
from perigame.control.orders import Name
from perigame.errors import InputError
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP
from perigame.play.simulate import MAX_PLAYERS
from perigame.scenario import MAX_LAPS_AWAY


class Reading(NamedTuple):
    """One team as it was measured."""

    names: list[Name]
    points: Floats  # (n, 2), in the user's units,
    places: Floats  # and in game units.
    unusable: list[Name]  # Those whose position was None, not finite, or absurdly far off.


def read_team(perimeter: Perimeter, team: object, side: str) -> Reading:
    """The named positions `team`. A sensor's way to say "no fix" is as if the name were absent."""
    names, points = named_pairs(team, side)
    if not names:
        return Reading(names, points, points, [])
    with np.errstate(over="ignore", invalid="ignore"):
        places = perimeter._scale_points(points)
    if np.abs(places).max(initial=0.0) <= MAX_LAPS_AWAY * LAP:
        return Reading(names, points, places, [])
    usable = np.asarray((np.abs(places) <= MAX_LAPS_AWAY * LAP).all(axis=1))
    kept = [name for name, good in zip(names, usable, strict=True) if good]
    lost = [name for name, good in zip(names, usable, strict=True) if not good]
    return Reading(kept, points[usable], places[usable], lost)


def named_pairs(team: object, side: str) -> tuple[list[Name], Floats]:
    """The names of a mapping, and its ``(x, y)`` pairs as ``(n, 2)``, with NaN for a None."""
    if not isinstance(team, Mapping):
        raise InputError(
            f"{side}: expected a mapping from names to (x, y), got {reprlib.repr(team)}"
        )
    if len(team) > MAX_PLAYERS:
        raise InputError(f"{side}: {len(team):,} players; the limit is {MAX_PLAYERS:,}")
    names, values = list(team), list(team.values())
    if not names:
        return names, np.empty((0, 2))
    if not set(map(type, names)) <= {str, int}:
        names = [checked_name(name, side) for name in names]
    try:
        pairs = as_floats(values, side)
        if pairs.shape == (len(names), 2):
            return names, pairs
    except InputError:
        pass  # The slow way finds who is to blame.
    rows = [_pair(value, f"{side}[{name!r}]") for name, value in zip(names, values, strict=True)]
    return names, np.array(rows).reshape(-1, 2)


def _pair(value: Any, where: str) -> Floats:
    if value is None or (isinstance(value, list | tuple) and [*map(id, value)] == [id(None)] * 2):
        return np.full(2, np.nan)
    try:
        pair = as_floats(value, where)
    except InputError:
        pair = np.empty(0)
    if pair.shape != (2,):
        raise InputError(f"{where}: expected two numbers (x, y), got {reprlib.repr(value)}")
    return pair


def checked_name(name: object, where: str) -> Name:
    """`name` as a plain string or whole number."""
    if isinstance(name, str):
        return str(name)
    if isinstance(name, numbers.Integral) and not isinstance(name, bool):
        return int(name)
    raise InputError(f"{where}: a name is a string or a whole number, got {reprlib.repr(name)}")


def read_outcomes(outcomes: object) -> dict[Name, Name | None]:
    """For each intruder that the caller says is finished, its captor, or None if it scored."""
    if outcomes is None:
        return {}
    if not isinstance(outcomes, Mapping):
        raise InputError(
            "outcomes: expected a mapping from each intruder to its captor, or to None if it got "
            f"through, got {reprlib.repr(outcomes)}"
        )
    return {
        checked_name(name, "outcomes"): (
            None if captor is None else checked_name(captor, f"outcomes[{name!r}]")
        )
        for name, captor in outcomes.items()
    }
