"""What the controller answers at each tick."""

from dataclasses import dataclass
from typing import Any, NamedTuple

Name = str | int
Pair = tuple[float, float]


class Change(NamedTuple):
    """Something that the controller noticed at a tick.

    Attributes:
        kind: What happened, as a word for programs, such as ``"appeared"`` or ``"late_tick"``.
        name: The intruder or the defender, or `None` if it is about neither.
        text: The same, for people.

    Examples:
        >>> import perigame as pg
        >>> controller = pg.Controller(pg.Circle(), tick=0.1)
        >>> controller.step(0.0, {"r1": (1, 0)}, {}).changes
        (Change(kind='joined', name='r1', text="defender 'r1' has joined"),)
    """

    kind: str
    name: Name | None
    text: str


@dataclass(frozen=True)
class Orders:
    """What each defender should do until the next tick, and what is proved if they do.

    Each mapping is by the names that `step` was given, and units are the controller's.

    Attributes:
        time: The time of the tick that these orders answer.
        velocities: For each defender, the ``(vx, vy)`` that takes it toward its goal in one tick,
            at no more than the defenders' speed.
        goals: For each defender, the point of the fence at which it should be by the next tick.
        speeds: For each defender, its goal's speed along the fence; counter-clockwise is positive.
        captors: The defender who is to capture each intruder, for each intruder that has one now.
            Spend this one, and not the nearest.
        followers: Under a sector plan, each intruder's defender in every sector. Where the breach
            time is less than the lag, it may finish in another sector than its captor's, and that
            sector's follower is then the one within reach.
        bound: The most further breaches that are proved, or `None`. The shield's is about the
            intruders that are tracked. A plan's also covers those of its `intruders` that are yet
            to come.
        reasons: Why `bound` is `None`. It is empty otherwise.
        changes: Each `Change` that the controller noticed at this tick.

    Examples:
        >>> import perigame as pg
        >>> arena = pg.Fence([[0, 0], [2, 0], [2, 2], [0, 2]], breach_time=0.5)
        >>> controller = pg.Controller(arena, 0.2, 0.1, tick=0.1, reach=0.05)
        >>> orders = controller.step(0.0, {"r1": (1, 0)}, {"t7": (1.5, -1)})
        >>> [round(x, 6) for x in orders.goals["r1"]], orders.bound
        ([1.02, 0.0], 0)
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
