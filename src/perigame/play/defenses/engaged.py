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
from perigame.geometry.intruders import Intruders
from perigame.geometry.shape import LAP, Shape, shortest_way
from perigame.geometry.windows import Windows, profiles, row
from perigame.play.policy import PlainDefense, Setup
from perigame.play.record import IDLE, ONE_ON_ONE, PINCER, idle_assignments
from perigame.play.rules import advanced
from perigame.play.world import NOBODY, Arrivals, World, ranked

RIGHT, LEFT, INTRUDER, IMPLICIT = range(4)  # The columns of a table of pincers.
STALLS_PER_INTRUDER = 100


class EngagedDefense(PlainDefense):
    """Subclasses keep `marks` and `pincers` up to date, with players in the user's order."""

    def __init__(self, setup: Setup, world: World) -> None:
        super().__init__(setup, world)
        check_size(len(world.defenders), len(world.intruders))
        self.marks = np.full(len(world.defenders), NOBODY)  # Each defender's 1v1 intruder.
        self.pincers = np.empty((0, 4), np.int64)  # With enclosing pairs first.
        self._due = True
        self._stalls = 0  # Events since a step last ran its length.

    @abstractmethod
    def reassign(self, world: World) -> None:
        """Called at the start, and after each event and each arrival."""

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        if self._due:
            self.reassign(world)
            self._show()
        event = first_event(world, velocities, self.pincers, h) if len(self.pincers) else np.inf
        self._due = event <= h
        self._stalls = self._stalls + 1 if self._due else 0
        if self._stalls > STALLS_PER_INTRUDER * len(world.intruders):
            self.guarantee = None  # Events are piling up, and the game must go on.
            return h
        return min(event, h)

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        moves = follow(world, ahead, self.marks)
        moves[self.pincers[:, RIGHT]], moves[self.pincers[:, LEFT]] = h, -h
        return moves

    def observe(self, world: World, arrivals: Arrivals) -> None:
        super().observe(world, arrivals)
        self._due = True

    def _show(self) -> None:
        """Fill `assignments`. A defender in several pincers shows the outermost."""
        shown = self.assignments = idle_assignments(len(self.marks))
        shown["role"], shown["intruder"] = np.where(self.marks < 0, IDLE, ONE_ON_ONE), self.marks
        for right, left, intruder, implicit in self.pincers[::-1].tolist():
            shown[right] = PINCER, intruder, left, implicit
            shown[left] = PINCER, intruder, right, implicit


def live_game(world: World, pad: float) -> tuple[Ranked, Ints, Ints]:
    """The players still in the game; the defender of each rank, and the intruder of each row."""
    posts, order = ranked(world.defenders)
    curves, table, index = profiles(world.shape, world.intruders)
    return Ranked(curves, table, posts, pad), order, index


@kernel
def follow(world: World, intruders: Intruders, marks: Ints) -> Floats:
    """Each defender's way to the middle of its mark's guard interval."""
    _, table, index = profiles(world.shape, intruders)
    middles = np.zeros(len(intruders))
    for n in range(len(index)):
        middles[index[n]] = (row(table, n).guard_start + row(table, n).guard_end) / 2
    moves = np.zeros(len(marks))
    for d in range(len(marks)):
        if marks[d] != NOBODY:
            moves[d] = shortest_way(middles[marks[d]] - world.defenders[d]["s"])
    return moves


@kernel
def first_event(world: World, velocities: Floats, pincers: Ints, h: float) -> float:
    """The time of the first event, or infinity if there is none within `h`.

    The intruder's leads ``a(t) - u - t`` and ``v - t - b(t)`` never increase, so bisect.
    """
    first = np.inf
    for n in range(len(pincers)):
        k = pincers[n, INTRUDER]
        intruder, velocity = world.intruders[k : k + 1], velocities[k : k + 1]
        now = _windows_after(world.shape, intruder, velocity, 0.0)
        behind = (now.guard_start - world.defenders[pincers[n, RIGHT]]["s"]) % LAP
        in_front = (world.defenders[pincers[n, LEFT]]["s"] - now.guard_end) % LAP
        # The event comes before the pair meets, so within half a lap, and laps cannot be confused.
        meeting = (behind + now.guard_end - now.guard_start + in_front) / 2
        early, t = 0.0, min(h, first, meeting)
        late = t
        for _ in range(64):  # The event comes after `early`; and by `late`, if it comes at all.
            then = _windows_after(world.shape, intruder, velocity, t)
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


@kernel
def _windows_after(shape: Shape, intruder: Intruders, velocity: Floats, t: float) -> Windows:
    """The windows of a team of one, after it has held its velocity for `t`."""
    return row(profiles(shape, advanced(intruder, velocity, t))[1], 0)
