"""Playing 1v1 and 2v1 assignments exactly, which the paper's three policies all do.

A 1v1 defender makes for the middle of its intruder's guard interval, and a pincer closes at full
speed. A step ends at the *event* that a paired intruder enters ``R_D`` of one of its pair, since
that defender could otherwise run right through a narrow interval.
"""

from abc import abstractmethod

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.local_games import Ranked
from perigame.bounds.removal import check_size
from perigame.bounds.solve import rank_order
from perigame.geometry.convex import live_table, windows_of
from perigame.geometry.shape import LAP, Shape, shortest_way
from perigame.play.physics import NOBODY
from perigame.play.policy import Defense, Setup, World
from perigame.play.record import IDLE, ONE_ON_ONE, PINCER, idle_assignments

STALLS_PER_INTRUDER = 100


class EngagedDefense(Defense):
    """Subclasses keep `marks` and `pincers` up to date, with players in the user's order."""

    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        check_size(len(world.defenders), len(world.nu))
        self.marks = np.full(len(world.defenders), NOBODY)  # Each defender's 1v1 intruder.
        # Rows (right, left, intruder, implicit intruder), with enclosing pairs first.
        self.pincers = np.empty((0, 4), np.int64)
        self._due = True
        self._stalls = 0  # Events since a step last ran its length.

    @abstractmethod
    def reassign(self, world: World) -> None:
        """Called at the start, and after each event and each arrival."""

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        if self._due:
            self.reassign(world)
            self._show()
        shape, defenders, intruders, nu = world.shape, world.defenders, world.intruders, world.nu
        event = first_event(shape, defenders, intruders, velocities, nu, self.pincers, h)
        self._due = event <= h
        self._stalls = self._stalls + 1 if self._due else 0
        if self._stalls > STALLS_PER_INTRUDER * len(nu):
            self.guarantee = None  # Events are piling up, and the game must go on.
            return h
        return min(event, h)

    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        moves = follow(world.shape, world.defenders, ahead, world.nu, self.marks)
        moves[self.pincers[:, 0]], moves[self.pincers[:, 1]] = h, -h
        return moves

    def observe(self, world: World, arrivals: Floats, captors: Ints) -> None:
        self._due = True

    def _show(self) -> None:
        """Fill `assignments`. A defender in several pincers shows the outermost."""
        shown = self.assignments = idle_assignments(len(self.marks))
        shown["role"], shown["intruder"] = np.where(self.marks < 0, IDLE, ONE_ON_ONE), self.marks
        for right, left, intruder, implicit in self.pincers[::-1].tolist():
            shown[right] = PINCER, intruder, left, implicit
            shown[left] = PINCER, intruder, right, implicit


def live_game(world: World) -> tuple[Ranked, Ints, Ints]:
    """The players still in the game; the defender of each rank, and the intruder of each row."""
    alive = np.flatnonzero(~np.isnan(world.defenders))
    order = alive[rank_order(world.defenders[alive] % LAP)]
    table, index = live_table(world.shape, world.intruders, world.nu)
    return Ranked(world.shape, table, world.defenders[order] % LAP, world.pad[0]), order, index


@kernel
def follow(shape: Shape, defenders: Floats, intruders: Floats, nu: Floats, marks: Ints) -> Floats:
    """Each defender's way to the middle of its mark's guard interval."""
    moves = np.zeros(len(defenders))
    for d in range(len(defenders)):
        k = marks[d]
        if k != NOBODY:
            windows = windows_of(shape, intruders[k, 0], intruders[k, 1], nu[k], 0.0)
            moves[d] = shortest_way((windows.guard_start + windows.guard_end) / 2 - defenders[d])
    return moves


@kernel
def first_event(
    shape: Shape,
    defenders: Floats,
    intruders: Floats,
    velocities: Floats,
    nu: Floats,
    pincers: Ints,
    h: float,
) -> float:
    """The time of the first event, or infinity if there is none within `h`.

    The intruder's leads ``a(t) - u - t`` and ``v - t - b(t)`` never increase, so bisect.
    """
    first = np.inf
    for n in range(len(pincers)):
        k = pincers[n, 2]
        x, y, vx, vy = intruders[k, 0], intruders[k, 1], velocities[k, 0], velocities[k, 1]
        now = windows_of(shape, x, y, nu[k], 0.0)
        behind = (now.guard_start - defenders[pincers[n, 0]]) % LAP
        in_front = (defenders[pincers[n, 1]] - now.guard_end) % LAP
        # The event comes before the pair meets, so within half a lap, and laps cannot be confused.
        meeting = (behind + now.guard_end - now.guard_start + in_front) / 2
        early, t = 0.0, min(h, first, meeting)
        late = t
        for _ in range(64):
            then = windows_of(shape, x + vx * t, y + vy * t, nu[k], 0.0)
            start = behind + shortest_way(then.guard_start - now.guard_start)
            end = in_front - shortest_way(then.guard_end - now.guard_end)
            if min(start, end) <= t or t == meeting:
                first = late = t
            else:
                early = t
            t = (early + late) / 2
            if not early < t < late:
                break
    return first
