"""The intruders that a controller knows of, and what it says about them."""

import numpy as np

from perigame.control import following
from perigame.control.following import ENDED, FORGOTTEN, TRACK, follow
from perigame.control.orders import Change, Name
from perigame.control.readings import Reading
from perigame.control.roster import Roster
from perigame.control.settings import FORGIVEN, Limits
from perigame.geometry.shape import Shape
from perigame.play.world import NOBODY

_NEWS = (
    (following.APPEARED, "appeared", "has appeared"),
    (following.VANISHED, "vanished", "is no longer seen, and is remembered for a while"),
    (following.RETURNED, "returned", "is seen again"),
    (FORGOTTEN, "forgotten", "has been unseen for too long, and is forgotten"),
    (ENDED, "ended", "has gone, and is taken to be captured or through"),
    (following.TOO_FAST, "too_fast", "has moved faster than intruder_speed and noise allow"),
    (following.INSIDE, "inside", "is measured inside the target, and is taken to be on the fence"),
    (following.THROUGH, "through", "is deep inside the target, and is taken to be through"),
)


class Tracks(Roster):
    """Each intruder's track, from when it appears until it has ended or is forgotten."""

    def __init__(self, shape: Shape, limits: Limits) -> None:
        blank = np.zeros(1, TRACK)
        blank["captor"], blank["unseen"], blank["work_left"] = NOBODY, np.inf, np.inf
        super().__init__(blank)
        self._shape, self._limits = shape, limits
        self.ended = 0  # How many have been captured or got through, and are no longer tracked.
        self.snap = 0.0  # The time that the latest tick spared anyone by rounding its place.

    def finish(self, outcomes: dict[Name, Name | None], dropped: list[int]) -> None:
        """Take out of the game those with `outcomes`, and those whose captor has `dropped` out.

        Both may be reported for a while yet, since their positions come late.
        """
        rows, limits = self.rows, self._limits
        if dropped:
            captured = rows["due"] & np.isin(rows["captor"], dropped)
            stale = limits.delay + 2 * limits.tick
            rows["ignored"][captured] = np.maximum(rows["ignored"][captured], stale)
        for name in outcomes:
            if name in self.row_of:
                rows["ignored"][self.row_of[name]] = np.inf

    def update(self, reading: Reading, elapsed: float) -> list[Change]:
        """Take in a measurement, `elapsed` after the last."""
        if not (self.names or reading.names):
            return []
        seen = self.enrol(reading.names)
        news, self.snap = follow(
            self._shape, self.rows, seen, reading.places, elapsed, self._limits
        )
        if not news:
            return []
        changes = [
            Change(kind, self.names[row], f"intruder {self.names[row]!r} {text}")
            for bit, kind, text in _NEWS
            if news & bit
            for row in np.flatnonzero(self.rows["news"] & bit).tolist()
        ]
        if news & (ENDED | FORGOTTEN):
            self.ended += int(np.count_nonzero(self.rows["news"] & ENDED))
            self.keep(self.rows["news"] & (ENDED | FORGOTTEN) == 0)
        return changes

    def doubts(self) -> list[str]:
        """What the intruders have done that the settings rule out."""
        if not self.names:
            return []
        rows = self.rows
        fast, inside = rows["suspect"] > 0, rows["depth"] > self._limits.noise + FORGIVEN
        if not (fast | inside).any():
            return []
        playing = rows["ignored"] == 0
        causes = (
            (fast & playing, "outruns the stated intruder_speed"),
            (
                inside & playing & ~rows["conceded"] & ~rows["through"],
                "is further inside the target than noise allows",
            ),
        )
        return [
            f"intruder {self.names[row]!r} {cause}"
            for marked, cause in causes
            for row in np.flatnonzero(marked).tolist()
        ]
