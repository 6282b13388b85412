"""The shield: it concedes at most `upper`, and otherwise lets the defenders do as they wish."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import OPTIONS, kernel
from perigame.bounds.refine import least_allowance
from perigame.bounds.search import Found, lower_bound, search_exactly
from perigame.geometry.intruders import Intruders
from perigame.geometry.shape import TIE, Curves
from perigame.geometry.windows import profiles
from perigame.play.defenses.pursuit import pursue, show_claims, show_pincers
from perigame.play.formation import (
    Formation,
    account,
    next_pad,
    protect,
    read_positions,
    restore,
    total_allowance,
    within_reach,
)
from perigame.play.held import HeldSpeeds
from perigame.play.policy import Certificates, Defense, MakeDefense, Setup
from perigame.play.portable import portable, portable_policy
from perigame.play.record import idle_assignments
from perigame.play.world import NOBODY, Arrivals, World, ranked

LEDGER = np.dtype(
    [
        ("size", "i8"),  # How many defenders are in play, at the front of the formation's arrays.
        ("bound", "i8"),  # The most breaches that the whole game can have,
        ("proved", "?"),  # unless there is a shortcut.
    ]
)


@portable_policy
class ShieldDefense(NamedTuple):
    """Follows the defence `wish`, or else its own pursuit, as far as that is safe."""

    wish: Defense
    pursuing: bool
    claims: Ints  # The intruder that each defender pursues,
    shown: NDArray[np.void]  # and the assignments that this makes.
    correction: Floats  # How far it has moved each defender beyond its wish. Anyone may zero it.
    posts: Floats  # With the next two, the formation.
    order: Ints
    allowance: Ints
    pad: Floats
    ledger: NDArray[np.void]  # (1,) of LEDGER

    @classmethod
    def blank(cls, defenders: int, intruders: int, wish: Defense | None = None) -> "ShieldDefense":
        return cls(
            wish=HeldSpeeds.blank(defenders, intruders) if wish is None else wish,
            pursuing=wish is None,
            claims=np.full(defenders, NOBODY),
            shown=idle_assignments(defenders),
            correction=np.zeros(defenders),
            posts=np.zeros(defenders),
            order=np.zeros(defenders, np.int64),
            allowance=np.zeros(defenders, np.int64),
            pad=np.array([TIE]),
            ledger=np.zeros(1, LEDGER),
        )

    def of_game(self, n: int) -> "ShieldDefense":
        return ShieldDefense(
            self.wish.of_game(n),  # type: ignore[attr-defined]
            self.pursuing,
            self.claims[n],
            self.shown[n],
            self.correction[n],
            self.posts[n],
            self.order[n],
            self.allowance[n],
            self.pad[n],
            self.ledger[n],
        )

    def begin(self, world: World, certificates: Certificates) -> None:
        posts, order = ranked(world.defenders)
        ledger = self.ledger[0]
        ledger["size"], ledger["proved"] = len(posts), certificates.proved
        ledger["bound"], self.pad[0] = certificates.upper, TIE
        _line_up(_formation(self), posts, order, certificates.allowance, self.claims)

    @property
    def guarantee(self) -> int | None:
        return int(self.ledger[0]["bound"]) if self.ledger[0]["proved"] else None

    @property
    def assignments(self) -> NDArray[np.void]:
        return self.shown if self.pursuing else self.wish.assignments

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        return self.wish.limit_step(world, velocities, h)

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        formation = _formation(self)
        posts, order = formation.posts, formation.order
        if len(posts) == 0:
            return np.zeros(len(world.defenders))
        curves, table, index = profiles(world.shape, ahead)

        # The theorem keeps a safe formation within reach, unless a defender is not where it was
        # sent, or an intruder has a shortcut.
        displaced = read_positions(formation, world.defenders, self.pad[0])
        in_doubt = displaced or not self.ledger[0]["proved"]
        if in_doubt and not within_reach(curves, table, formation, h, self.pad[0]):
            _start_afresh(self, world)

        if self.pursuing:
            moves, sure = pursue(table, index, posts, order, h, self.claims)
            protect(curves, table, formation, moves, h, self.pad)
            show_claims(self.claims, sure, self.shown)
            show_pincers(curves, table, index, formation, moves, self.shown)
        else:
            wished = self.wish.move(world, ahead, h)
            moves = wished.copy()
            protect(curves, table, formation, moves, h, self.pad)
            _add_corrections(self.correction, order, moves, wished)

        # An intruder may have blundered. Solving again is how the defence punishes that.
        remaining = total_allowance(formation)
        if remaining > lower_bound(0, len(table), len(posts)):
            _adopt_if_below(self, curves, table, remaining)
        return moves

    def observe(self, world: World, arrivals: Arrivals) -> None:
        self.wish.observe(world, arrivals)
        self.pad[0] += arrivals.snap
        self.ledger[0]["size"] = account(_formation(self), arrivals.spots, arrivals.captors)
        if self.ledger[0]["size"] == 0:
            _concede(self, world.game["score"] + world.game["in_play"])
            return
        curves, table, _ = profiles(world.shape, world.intruders)
        if not restore(curves, table, _formation(self), self.pad):
            _start_afresh(self, world)  # The arrival was a surprise, as it can be under delay.


def shielded(wish: MakeDefense, setup: Setup, world: World) -> ShieldDefense:
    """A shield round the defence that `wish` builds."""
    shield = ShieldDefense.blank(len(world.defenders), len(world.intruders), wish(setup, world))
    shield.begin(world, setup.certificates())
    return shield


@portable
def _formation(shield: ShieldDefense) -> Formation:
    size = shield.ledger[0]["size"]
    return Formation(shield.posts[:size], shield.order[:size], shield.allowance[:size])


@portable
def _start_afresh(shield: ShieldDefense, world: World) -> None:
    """Give up an allowance that cannot be kept, for the least that the present game needs."""
    curves, table, _ = profiles(world.shape, world.intruders)
    _adopt_if_below(shield, curves, table, len(table) + 1)
    _concede(shield, world.game["score"] + total_allowance(_formation(shield)))


@portable
def _concede(shield: ShieldDefense, breaches: int) -> None:
    shield.ledger[0]["bound"] = max(shield.ledger[0]["bound"], breaches)


@portable
def _adopt_if_below(shield: ShieldDefense, curves: Curves, table: Floats, total: int) -> None:
    """Solve for a new allowance, and adopt it if its sum is below `total`."""
    formation, pad = _formation(shield), next_pad(table, shield.pad[0])
    found = _solve(curves, table, formation.posts, pad)
    if found.upper < total:
        _copy(found.allowance, formation.allowance)
        shield.pad[0] = pad


def _solve(curves: Curves, table: Floats, posts: Floats, pad: float) -> Found:
    return least_allowance(curves, table, posts, pad)


@overload(_solve, strict=False, jit_options=OPTIONS)  # type: ignore[untyped-decorator]
def _solve_in_kernel(*_: object) -> Callable[..., Found]:
    """`least_allowance` spares huge games some work, by rounds that only Python can direct."""
    return lambda curves, table, posts, pad: search_exactly(curves, table, posts, pad)


@kernel
def _line_up(
    formation: Formation, posts: Floats, order: Ints, allowance: Ints, claims: Ints
) -> None:
    """Fill `formation`, from an `allowance` for each defender, and clear the `claims`."""
    for rank in range(len(posts)):
        formation.posts[rank], formation.order[rank] = posts[rank], order[rank]
        formation.allowance[rank] = allowance[order[rank]]
        claims[order[rank]] = NOBODY


@kernel
def _add_corrections(correction: Floats, order: Ints, moves: Floats, wished: Floats) -> None:
    for d in order:
        correction[d] += moves[d] - wished[d]


@kernel
def _copy(source: Ints, target: Ints) -> None:
    """``target[:] = source``, which takes Numba seconds to compile."""
    for n in range(len(source)):
        target[n] = source[n]
