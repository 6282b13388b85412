"""What the controller answers at each tick."""

from dataclasses import dataclass
from typing import Any, NamedTuple

Name = str | int
Pair = tuple[float, float]


class Change(NamedTuple):
    """Something that the controller noticed at a tick."""

    kind: str  # One of the words in the reference, for programs.
    name: Name | None  # The intruder or the defender, if it is about one.
    text: str  # The same, for people.


@dataclass(frozen=True)
class Orders:
    """What each defender should do until the next tick, and what is proved if they do.

    Attributes:
        time: The time of the tick that these orders answer.
        velocities: For each defender, the ``(vx, vy)`` that takes it toward its goal in one tick,
            at no more than the defenders' speed.
        goals: For each defender, the point of the fence at which it should be by the next tick.
        speeds: For each defender, its goal's speed along the fence; counter-clockwise is positive.
        captors: The defender who is to capture each intruder, for each intruder that has one now.
        followers: Under a sector plan, each intruder's defender in every sector. The one in whose
            sector it finishes is within reach, and is the one in `captors` as far as can be known.
        bound: The most further breaches that are proved, or None.
        reasons: Why `bound` is None. It is empty otherwise.
        changes: What the controller noticed at this tick.
    """

    time: float
    velocities: dict[Name, Pair]
    goals: dict[Name, Pair]
    speeds: dict[Name, float]
    captors: dict[Name, Name]
    followers: dict[Name, tuple[Name, ...]]
    bound: int | None
    reasons: tuple[str, ...]
    changes: tuple[Change, ...]


def orders_to_dict(orders: Orders) -> dict[str, Any]:
    """`orders` as a JSON line spells them."""
    return vars(orders) | {"changes": [change._asdict() for change in orders.changes]}
