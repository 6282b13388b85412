"""Writing a run's log: a line of settings, and then a JSON line for each tick."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from perigame.control.orders import Change, Name, Orders, orders_to_dict
from perigame.control.readings import Reading
from perigame.control.settings import Settings
from perigame.files.scenarios import scenario_to_dict
from perigame.files.text import PathLike, as_path
from perigame.scenario import Scenario

FORMAT, VERSION = "perigame-run", 1


class Log:
    """Each line is flushed whole, so the log of a run that crashed is good up to its last tick."""

    def __init__(self, path: PathLike, settings: Settings, defense: str) -> None:
        arena = Scenario(
            settings.perimeter, [], [], settings.defender_speed, settings.intruder_speed
        )
        head = {"format": FORMAT, "version": VERSION, "defense": defense}
        head |= {
            key: getattr(settings, key) for key in ("tick", "delay", "reach", "noise", "memory")
        }
        file = as_path(path)
        file.parent.mkdir(parents=True, exist_ok=True)
        self._stream = file.open("w", encoding="ascii")
        self._line(head | {"scenario": scenario_to_dict(arena)})

    def write(
        self,
        time: float,
        defenders: Reading,
        intruders: Reading,
        outcomes: dict[Name, Name | None],
        orders: Orders,
    ) -> Orders:
        """Log a tick. A full disk ends the log and not the run, and the returned orders say so."""
        if self._stream.closed:
            return orders
        line: dict[str, Any] = {"time": time}
        for side, reading in (("defenders", defenders), ("intruders", intruders)):
            line[side] = dict(zip(reading.names, reading.points.tolist(), strict=True))
        try:
            self._line(line | {"outcomes": outcomes, "orders": orders_to_dict(orders)})
        except OSError as error:
            self.close()
            change = Change("log_failed", None, f"the log ends here: {error.strerror or error}")
            return replace(orders, changes=(*orders.changes, change))
        return orders

    def close(self) -> None:
        with suppress(OSError):  # Every line that could be written has been.
            self._stream.close()

    def _line(self, data: dict[str, Any]) -> None:
        self._stream.write(json.dumps(data, allow_nan=False, separators=(",", ":")) + "\n")
        self._stream.flush()
