"""The shield: it concedes at most `upper`, and otherwise lets the defenders do as they wish."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame.bounds.refine import solve_table
from perigame.bounds.solve import rank_order
from perigame.errors import InputError
from perigame.geometry.convex import live_table
from perigame.play.callables import Policy
from perigame.play.defenses.pursuit import find_pincers, pursue
from perigame.play.formation import Formation, account, next_pad, protect, restore
from perigame.play.physics import NOBODY
from perigame.play.policy import Defense, Setup, World
from perigame.play.record import CHASE, IDLE, ONE_ON_ONE, PINCER


@dataclass(frozen=True)
class Shield:
    """Makes any defence `policy` safe: its moves stand unless they would risk more than `upper`."""

    policy: Policy

    def __post_init__(self) -> None:
        if not callable(self.policy):
            raise InputError(f"Shield: expected a function of the state, got {self.policy!r}")


class ShieldDefense(Defense):
    """Follows the defence that `wish` builds, or else `pursue`, as far as that is safe."""

    def __init__(
        self, setup: Setup, world: World, wish: Callable[[Setup, World], Defense] | None = None
    ) -> None:
        super().__init__(setup, world)
        self.guarantee = setup.solution.upper
        self._wish = None if wish is None else wish(setup, world)
        self._claims = np.full(len(world.defenders), NOBODY)
        order = rank_order(world.defenders)
        self.formation = Formation(world.defenders[order], order, setup.solution.allowance[order])

    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        posts, order, allowance = self.formation
        if not len(posts):
            return np.zeros(len(world.defenders))
        table, index = live_table(world.shape, ahead, world.nu)
        if self._wish is None:
            moves, sure = pursue(table, index, posts, order, h, self._claims)
        else:
            moves = self._wish.move(world, ahead, h)
        protect(world.shape, table, self.formation, moves, h, world.pad)
        if self._wish is None:
            self._assign(sure, find_pincers(world.shape, table, index, posts, order, moves))
        remaining = int(allowance.sum())
        if remaining > max(len(table) - len(posts), 0):
            self._solve_again(world, table, remaining)
        return moves

    def observe(self, world: World, arrivals: Floats, captors: Ints) -> None:
        if self._wish is not None:
            self._wish.observe(world, arrivals, captors)
        left = account(self.formation, arrivals, captors)
        self.formation = Formation(*(array[:left] for array in self.formation))  # type: ignore[arg-type]
        table, _ = live_table(world.shape, world.intruders, world.nu)
        if left and not restore(world.shape, table, self.formation, world.pad):
            # Only under delay, when an arrival takes the defenders by surprise.
            self._solve_again(world, table, len(table) + 1)

    def _assign(self, sure: Bools, pincers: Ints) -> None:
        role, intruder, partner = (self.assignments[key] for key in ("role", "intruder", "partner"))
        role[:], intruder[:], partner[:] = CHASE, self._claims, NOBODY
        role[self._claims == NOBODY], role[sure] = IDLE, ONE_ON_ONE
        pairs = pincers[:, 1:]
        role[pairs], intruder[pairs], partner[pairs] = PINCER, pincers[:, :1], pairs[:, ::-1]

    def _solve_again(self, world: World, table: Floats, remaining: int) -> None:
        """Adopt a new allowance if its total is below `remaining`. This punishes mistakes."""
        pad = next_pad(table, world.pad[0])
        found, _ = solve_table(world.shape, table, self.formation.posts, pad)
        if found.upper < remaining:
            self.formation.allowance[:] = found.allowance
            world.pad[0] = pad
