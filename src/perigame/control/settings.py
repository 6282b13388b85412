"""What a controller is told once: the arena, the speeds, and how late and rough its news is."""

from typing import NamedTuple

import numpy as np

from perigame._checks import non_negative, positive
from perigame.errors import InputError
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP
from perigame.scenario import MAX_LAPS_AWAY, check_perimeter, checked_speeds

MEMORY_TICKS = 50  # For how long an unseen intruder is remembered, unless the user says.
# What a live capture forgives, however small the reach: measurements have been through text.
FORGIVEN = 1e-6 * LAP


class Limits(NamedTuple):
    """The settings in game units, as kernels get them."""

    nu: float
    tick: float
    delay: float
    reach: float
    noise: float
    memory: float
    # For how long a broken assumption withdraws the bound. A robot that has stalled breaks its
    # budget again within this time, so that the bound does not flicker.
    probation: float


class Settings(NamedTuple):
    """The checked arguments of a `Controller`, in the user's units."""

    perimeter: Perimeter
    defender_speed: float
    intruder_speed: float
    tick: float
    delay: float
    reach: float
    noise: float
    memory: float

    @property
    def lag(self) -> float:
        """The longest from an intruder's move until the defenders have answered it."""
        return self.delay + 2 * self.tick

    @property
    def time_unit(self) -> float:
        """One game unit of time."""
        return self.perimeter._unit / self.defender_speed

    def limits(self) -> Limits:
        """The same in game units."""
        length, time = self.perimeter._unit, self.time_unit
        tick, reach = self.tick / time, min(self.reach / length, LAP)
        return Limits(
            nu=self.intruder_speed / self.defender_speed,
            tick=tick,
            delay=self.delay / time,
            reach=reach,
            noise=self.noise / length,
            memory=self.memory / time,
            probation=10 * tick + 2 * reach,
        )


def checked_settings(
    perimeter: Perimeter,
    defender_speed: float,
    intruder_speed: float,
    tick: float,
    delay: float,
    reach: float,
    noise: float,
    memory: float | None,
) -> Settings:
    """The arguments of a `Controller`, or an `InputError` that names the bad one."""
    check_perimeter(perimeter)
    defender_speed = positive(defender_speed, "defender_speed")
    intruder_speed = positive(intruder_speed, "intruder_speed")
    checked_speeds(intruder_speed, defender_speed, (1,), perimeter)
    tick = positive(tick, "tick")
    settings = Settings(
        perimeter,
        defender_speed,
        intruder_speed,
        tick,
        non_negative(delay, "delay"),
        non_negative(reach, "reach"),
        non_negative(noise, "noise"),
        MEMORY_TICKS * tick if memory is None else non_negative(memory, "memory"),
    )
    limits = settings.limits()
    if not 1 / MAX_LAPS_AWAY**2 <= limits.tick <= LAP / 2:
        raise InputError(
            f"tick: in {tick:g} a defender covers {limits.tick / LAP:.3g} laps of the perimeter; "
            f"it must be from {1 / MAX_LAPS_AWAY**2:g} to half a lap, so check the units"
        )
    for name in ("delay", "noise"):
        if not np.less_equal(getattr(limits, name), MAX_LAPS_AWAY * LAP):
            raise InputError(
                f"{name}: is worth more than {MAX_LAPS_AWAY:,.0f} laps; check its units"
            )
    return settings
