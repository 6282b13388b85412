"""The bounds on a game's value, with their certificates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, overload

from perigame._checks import Ints
from perigame._display import Displayed
from perigame.geometry.fence.records import Shortcut
from perigame.scenario import Scenario


class LocalGame(NamedTuple):
    """Intruders who beat two defenders to the arc that runs counter-clockwise between them.

    Players are named by their index in the scenario. ``right == left`` is the paper's degenerate
    pair, whose arc is the whole lap.

    Attributes:
        right: The defender at which the arc begins.
        left: The defender at which it ends.
        defenders: Those between the two, who may each capture one intruder.
        intruders: Those who can get through on the arc before either end defender.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0, 3], [[0, 1.1], [0.1, 1.1]])
        >>> (game,) = pg.solve(scenario).local_games
        >>> game, game.score
        (LocalGame(right=0, left=1, defenders=(), intruders=(0, 1)), 2)
    """

    right: int
    left: int
    defenders: tuple[int, ...]
    intruders: tuple[int, ...]

    @property
    def score(self) -> int:
        """How many of the intruders are sure to get through."""
        return len(self.intruders) - len(self.defenders)


@dataclass(frozen=True, eq=False)
class Solution(Displayed):
    """The bounds on a game's value, with their proofs. Each bound is a number of breaches.

    Attributes:
        lower: What the intruders can force, against any defence.
        upper: What the defenders can hold them to, against any attack.
        q_lg: The paper's lower bound: the total score of `local_games`. `lower` is this, or the
            number by which the intruders outnumber the defenders if that is more.
        q_mm: What one-on-one matching would concede.
        local_games: The proof of `q_lg`: each is a `LocalGame`, and their arcs do not overlap.
        allowance: The proof of `upper`, to which it sums: the breaches conceded in the gap
            counter-clockwise of each defender, of shape ``(N_D,)``. Of defenders who share a spot,
            the one listed first counts as the most clockwise.
        scenario: The game.
        shortcut: The fence's worst `Shortcut`, or `None`. With one, an intruder can outrun a
            defender, so `upper` and `q_mm` are just the number of intruders.

    Examples:
        >>> import perigame as pg
        >>> solution = pg.solve(pg.Scenario(pg.Circle(), [0, 3], [[0, 1.1], [0.1, 1.1]]))
        >>> solution.lower, solution.upper, solution.exact
        (2, 2, True)
        >>> solution.allowance.tolist()
        [2, 0]
    """

    lower: int
    upper: int
    q_lg: int
    q_mm: int
    local_games: Sequence[LocalGame] = field(repr=False)
    allowance: Ints = field(repr=False)
    scenario: Scenario = field(repr=False)
    shortcut: Shortcut | None = field(default=None, repr=False)

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that either is the value of the game."""
        return self.lower == self.upper


class PackedLocalGames(Sequence[LocalGame]):
    """Local games kept as arrays until asked for: a huge game has hundreds of thousands."""

    def __init__(self, order: Ints, arcs: Ints, members: Ints, starts: Ints) -> None:
        self._order = order  # The defender of each rank.
        self._arcs = arcs  # (n, 2) unrolled ranks.
        self._members = members  # Intruders, grouped by arc,
        self._starts = starts  # and where each group starts, (n + 1,).

    def __len__(self) -> int:
        return len(self._arcs)

    @overload
    def __getitem__(self, index: int) -> LocalGame: ...
    @overload
    def __getitem__(self, index: slice) -> list[LocalGame]: ...
    def __getitem__(self, index: int | slice) -> LocalGame | list[LocalGame]:
        chosen = range(len(self))[index]
        return self._game(chosen) if isinstance(chosen, int) else [self._game(n) for n in chosen]

    def __iter__(self) -> Iterator[LocalGame]:
        return map(self._game, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 20 else f"<{len(self):,} local games>"

    def _game(self, n: int) -> LocalGame:
        i, j = self._arcs[n]
        right, *between, left = self._order.take(range(i, j + 1), mode="wrap").tolist()
        members = self._members[self._starts[n] : self._starts[n + 1]]
        return LocalGame(right, left, tuple(between), tuple(sorted(members.tolist())))
