"""Lengths and speeds with units, such as ``1.5km`` and ``10kn``."""

import re
import reprlib

from perigame._checks import positive
from perigame.errors import InputError, suggest

LENGTHS = {
    "m": 1.0,
    "km": 1000.0,
    "cm": 0.01,
    "mm": 0.001,
    "in": 0.0254,
    "ft": 0.3048,
    "us-ft": 1200 / 3937,
    "yd": 0.9144,
    "mi": 1609.344,
    "nmi": 1852.0,
}
SPEEDS = {
    "m/s": 1.0,
    "km/h": 1 / 3.6,
    "kph": 1 / 3.6,
    "mph": LENGTHS["mi"] / 3600,
    "ft/s": LENGTHS["ft"],
    **dict.fromkeys(("kn", "kt", "knots"), LENGTHS["nmi"] / 3600),
}
_QUANTITY = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*([a-z].*)?")


def quantity(value: float | str, name: str, units: dict[str, float], site_unit: str) -> float:
    """A positive number in the site's units, from a number or from text with one of `units`."""
    if not isinstance(value, str):
        return positive(value, name)
    match = _QUANTITY.fullmatch(value.strip().lower()[:100])
    if not match:
        raise InputError(
            f"{name}: expected a number with a decimal point and perhaps a unit, such as "
            f"1.5{list(units)[1]}, got {reprlib.repr(value)}"
        )
    number, unit = float(match[1]), match[2]
    if unit and unit not in units:
        raise InputError(f"{name}: unknown unit {unit!r}; {suggest(unit, units)}")
    if unit and site_unit == "plain":
        raise InputError(
            f"{name}: {value!r} has a unit, but the perimeter's unit is not known; "
            "give a bare number, or state the outline's unit, as in --unit m"
        )
    return positive(number * (units[unit] if unit else 1), name)
