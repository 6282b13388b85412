"""Named players who come and go, as rows of one array."""

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Ints
from perigame.control.orders import Name
from perigame.play.world import NOBODY


class Roster:
    """Players in the order in which they first came.

    A player's row moves when an earlier one leaves. Its `serial` never changes and is never used
    again, so that is how one record names another.
    """

    def __init__(self, blank: NDArray[np.void]) -> None:
        self.names: list[Name] = []
        self.rows: NDArray[np.void] = blank[:0].copy()
        self.row_of: dict[Name, int] = {}
        self.version = 0  # It grows whenever anyone comes or goes.
        self._blank, self._serials = blank, 0
        self._serials_then_nobody = np.array([NOBODY])
        self._latest: tuple[list[Name], Ints] | None = None  # Most ticks name the same players.

    def enrol(self, names: list[Name]) -> Ints:
        """The row of each of `names`. Those who are new get a blank one."""
        if self._latest is not None and self._latest[0] == names:
            return self._latest[1]
        if new := [name for name in names if name not in self.row_of]:
            rows = np.repeat(self._blank, len(new))
            rows["serial"] = self._serials + np.arange(len(new))
            self._serials += len(new)
            self._replace(self.names + new, np.concatenate([self.rows, rows]))
        self._latest = names, np.array([self.row_of[name] for name in names], np.int64)
        return self._latest[1]

    def keep(self, kept: Bools) -> None:
        """Forget everyone else."""
        self._replace([self.names[row] for row in np.flatnonzero(kept).tolist()], self.rows[kept])

    def find(self, serials: Ints) -> Ints:
        """The row of each of `serials`, or NOBODY for one that has left."""
        known = self.rows["serial"]
        if not len(known):
            return np.full(len(serials), NOBODY)
        rows = np.minimum(known.searchsorted(serials), len(known) - 1)
        return np.where(known[rows] == serials, rows, NOBODY)

    def serials(self, rows: Ints) -> Ints:
        """The serial of each of `rows`; NOBODY stays NOBODY."""
        return self._serials_then_nobody[rows]

    def _replace(self, names: list[Name], rows: NDArray[np.void]) -> None:
        self.names, self.rows, self._latest = names, rows, None
        self.row_of = dict(zip(names, range(len(names)), strict=True))
        self._serials_then_nobody = np.append(rows["serial"], NOBODY)
        self.version += 1
