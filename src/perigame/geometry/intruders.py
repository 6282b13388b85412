"""An intruder's state: all that its profile depends on. A team is an array of these records."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from perigame._checks import Floats

Intruders = NDArray[np.void]

# What a player is doing. A defender is only ever moving or gone.
WAITING, MOVING, AT_WORK, GONE = range(4)

INTRUDER = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("nu", "f8"),  # Its top speed.
        ("wait", "f8"),  # The time until it may move, which is 0 unless it is waiting.
        ("spot", "f8"),  # While it is at work: the arc length at which it stands,
        ("work_left", "f8"),  # and the time until it is through there.
        ("status", "i8"),
    ]
)


def new_intruders(places: Floats, nu: ArrayLike, waits: ArrayLike = 0.0) -> Intruders:
    """Intruders at `places`, ``(..., 2)``, who have done no work yet. All is in game units."""
    team = np.zeros(places.shape[:-1], INTRUDER)
    team["x"], team["y"] = places[..., 0], places[..., 1]
    team["nu"], team["wait"] = nu, waits
    team["status"] = np.where(team["wait"] > 0, WAITING, MOVING)
    return team


def from_public(places: Floats, nu: ArrayLike, waits: ArrayLike = 0.0) -> Intruders:
    """As `new_intruders`, for an array of the kind that users get: NaN for those who have left."""
    team = new_intruders(np.nan_to_num(places), nu, waits)
    team["status"][np.isnan(places[..., 0])] = GONE
    return team


def public_places(team: Intruders) -> Floats:
    """The places of a team as users get them, ``(..., 2)``: NaN for those who have left."""
    places = np.empty((*team.shape, 2))
    places[..., 0], places[..., 1] = team["x"], team["y"]
    places[team["status"] == GONE] = np.nan
    return places
