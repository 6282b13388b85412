"""What a fence reports about itself, in the user's units."""

from dataclasses import dataclass

from perigame._checks import Floats
from perigame.geometry.fence.rings import spell


@dataclass(frozen=True, eq=False)
class Shortcut:
    """A way by which an intruder gets from one point of a fence through another before a defender.

    Attributes:
        start: The arc length at which the way leaves the fence.
        end: The arc length at which it comes back. It is `start` for a shortcut by laps.
        way: The corners of the way, of shape ``(n, 2)``.
        gain: The time by which the intruder beats a defender who runs along the fence; for a
            shortcut by laps, the time that it gains on each lap.
        by_laps: Whether the intruder wins by running round and round the target.
        fastest_intruder: The greatest speed at which the fence has no shortcut.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])
        >>> shortcut = pg.solve(pg.Scenario(yard, [0], [[3, 3]], intruder_speed=0.9)).shortcut
        >>> round(shortcut.gain, 2), round(shortcut.fastest_intruder, 2)
        (0.43, 0.71)
    """

    start: float
    end: float
    way: Floats
    gain: float
    by_laps: bool
    fastest_intruder: float

    def __str__(self) -> str:
        if self.by_laps:
            where = f"an intruder who runs round the target gains {self.gain:.4g} on every lap"
        else:
            where = (
                f"an intruder who runs from {spell(self.way[0])} to {spell(self.way[-1])}, at arc "
                f"lengths {self.start:.6g} and {self.end:.6g}, is through {self.gain:.4g} sooner "
                "than a defender can follow"
            )
        return f"{where}; the fence allows intruders no faster than {self.fastest_intruder:.5g}"


@dataclass(frozen=True, eq=False)
class Bridge:
    """A stretch of a bridged fence that crosses an inlet.

    Attributes:
        way: Its vertices, of shape ``(n, 2)``, counter-clockwise round the target.
        area: The area that it adds to the target, in your unit of length squared.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])
        >>> (bridge,) = yard.bridged(intruder_speed=0.9).bridges
        >>> bridge.way.round(6).tolist(), round(bridge.area, 6)
        ([[2.0, 1.0], [1.0, 2.0]], 0.5)
    """

    way: Floats
    area: float
