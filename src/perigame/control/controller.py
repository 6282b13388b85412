"""`pg.Controller`, which drives real robots."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import number
from perigame.control.log import Log
from perigame.control.orders import Name, Orders, Pair
from perigame.control.pilots import make_pilot
from perigame.control.readings import Reading, named_pairs, read_outcomes, read_team
from perigame.control.run import Run
from perigame.control.settings import checked_settings
from perigame.errors import InputError
from perigame.files.text import PathLike
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.polygon import Polygon
from perigame.play.sectors.defense import SectorDefense
from perigame.play.simulate import _name as policy_name

Avoid = Callable[[dict[Name, Pair], dict[Name, Pair]], Mapping[Any, ArrayLike]]


class Controller:
    """Turns measured positions into orders, one tick at a time. It is ready when it is built.

    It does not keep robots from colliding: see `avoid`. Lengths, speeds and times are in any one
    system of units.

    Args:
        perimeter: A `Circle`, a `Polygon` or a `Fence`.
        defender_speed: The speed that every robot can keep up along the fence.
        intruder_speed: The top speed of any intruder.
        defense: ``"shield"``, a `Shield` round a function of the `State`, or a plan's `defense`.
            To compare with those, ``"nearest"`` or a bare function. The other built-in defences
            need teams that never change.
        tick: The longest time from one call of `step` to the next. A defender may cover at most
            half a lap in it.
        delay: The age of the intruders' positions. The robots' own are taken to be current.
        reach: How far along the perimeter a robot captures.
        noise: The greatest error of any position, as a length.
        memory: For how long an intruder that is no longer seen is remembered. By default, 50 ticks.
        avoid: A lab's own collision avoidance. ``avoid(positions, velocities)`` is given the
            robots' by name, and returns the velocities to order instead. What it changes counts as
            trailing.
        log: A file to which every tick is written, for `load_run`. An existing one is replaced.

    Examples:
        The shield has a proof where a breach takes as long as the delay and two ticks:

        >>> import perigame as pg
        >>> arena = pg.Fence([[0, 0], [2, 0], [2, 2], [0, 2]], breach_time=0.5)
        >>> controller = pg.Controller(arena, 0.2, 0.1, tick=0.1, delay=0.1, reach=0.05)
        >>> controller.missing, round(controller.budget, 6)
        ((), 0.05)
    """

    def __init__(
        self,
        perimeter: Perimeter,
        defender_speed: float = 1.0,
        intruder_speed: float = 1.0,
        defense: object = "shield",
        *,
        tick: float,
        delay: float = 0.0,
        reach: float = 0.0,
        noise: float = 0.0,
        memory: float | None = None,
        avoid: Avoid | None = None,
        log: PathLike | None = None,
    ) -> None:
        convex = isinstance(perimeter, Polygon)
        if convex and isinstance(defense, SectorDefense) and defense._is_for(perimeter):
            perimeter = defense.fence  # The same route, on which intruders may be faster.
        self._settings = settings = checked_settings(
            perimeter, defender_speed, intruder_speed, tick, delay, reach, noise, memory
        )
        if avoid is not None and not callable(avoid):
            raise InputError(
                f"avoid: expected a function of positions and velocities, got {avoid!r}"
            )
        self._pilot, self._avoid = make_pilot(settings, defense), avoid
        self._run = Run(settings, self._pilot)
        self._log = None if log is None else Log(log, settings, policy_name(defense))

    @property
    def missing(self) -> tuple[str, ...]:
        """What these settings lack for a proof. If there is anything, `bound` is always `None`."""
        return self._pilot.missing

    @property
    def budget(self) -> float | None:
        """How far a robot may trail its goal and keep the proof; `None` if there is no proof.

        For the shield it is the reach.
        """
        budget = self._pilot.budget
        return None if self.missing or budget is None else budget * self._settings.perimeter._unit

    def step(
        self,
        time: float,
        defenders: Mapping[Any, ArrayLike | None],
        intruders: Mapping[Any, ArrayLike | None],
        outcomes: Mapping[Any, Name | None] | None = None,
    ) -> Orders:
        """Take one tick's measurements, and give the orders for the next tick.

        Args:
            time: Now, by any clock.
            defenders: Where each robot is now, as ``{name: (x, y)}``, for up to 20,000. A name is a
                string or a whole number. One that is left out, or is at `None` or NaN, has dropped
                out.
            intruders: Where each intruder was `delay` ago, likewise.
            outcomes: For each intruder that has just been captured, its captor; for each that has
                just got through, `None`. Without it the controller infers this when they vanish.

        Returns:
            Each robot's velocity, and what is proved if they all keep to it.

        Raises:
            InputError: For a wrong type or shape. The controller is then as it was.

        Examples:
            >>> import perigame as pg
            >>> arena = pg.Fence([[0, 0], [2, 0], [2, 2], [0, 2]], breach_time=0.5)
            >>> controller = pg.Controller(arena, 0.2, 0.1, tick=0.1, reach=0.05)
            >>> controller.step(0.0, {"r1": (1, 0)}, {"t7": (1.5, -1)}).captors
            {'t7': 'r1'}
        """
        perimeter, time = self._settings.perimeter, number(time, "time")
        robots = read_team(perimeter, defenders, "defenders")
        seen, ended = read_team(perimeter, intruders, "intruders"), read_outcomes(outcomes)
        orders = self._run.tick(time, robots, seen, ended)
        if self._avoid is not None:
            orders = _avoiding(self._avoid, robots, orders)
        if self._log is not None:
            orders = self._log.write(time, robots, seen, ended, orders)
        return orders

    def close(self) -> None:
        """Close the log, if there is one. Leaving a ``with`` block does this too.

        Examples:
            >>> import perigame as pg
            >>> controller = pg.Controller(pg.Circle(), tick=0.1, log="run.jsonl")
            >>> orders = controller.step(0.0, {"r1": (1, 0)}, {})
            >>> controller.close()
        """
        if self._log is not None:
            self._log.close()
            self._log = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _avoiding(avoid: Avoid, robots: Reading, orders: Orders) -> Orders:
    """`orders` with the velocities that `avoid` prefers. It may name only some of them."""
    positions = {
        name: (x, y) for name, (x, y) in zip(robots.names, robots.points.tolist(), strict=True)
    }
    wished = {name: one for name, one in orders.velocities.items() if name in positions}
    names, velocities = named_pairs(avoid(positions, wished), "avoid")
    for name, velocity in zip(names, velocities, strict=True):
        if name not in positions:
            raise InputError(f"avoid: returned a velocity for {name!r}, who is not a defender")
        if not np.isfinite(velocity).all():
            raise InputError(f"avoid[{name!r}]: returned {velocity}; it must be finite")
    changed = {name: (vx, vy) for name, (vx, vy) in zip(names, velocities.tolist(), strict=True)}
    return replace(orders, velocities=orders.velocities | changed)
