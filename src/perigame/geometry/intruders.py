"""An intruder's state: all that its profile depends on. A team is an array of these records."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from perigame._checks import Floats
from perigame._jit import kernel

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


@kernel
def new_team(places: Floats, nu: Floats, waits: Floats) -> Intruders:
    """Intruders at `places`, ``(n, 2)``, who have done no work yet. All is in game units."""
    team = np.empty(len(places), INTRUDER)
    for k in range(len(team)):
        one = team[k]
        one["x"], one["y"], one["nu"], one["wait"] = places[k, 0], places[k, 1], nu[k], waits[k]
        one["spot"], one["work_left"] = 0.0, 0.0
        one["status"] = WAITING if waits[k] > 0 else MOVING
    return team


def new_intruders(places: Floats, nu: ArrayLike, waits: ArrayLike = 0.0) -> Intruders:
    """As `new_team`, for `places` of any shape ``(..., 2)``, to which the others broadcast."""
    size = places.shape[:-1]
    nu, waits = np.full(size, nu, float).ravel(), np.full(size, waits, float).ravel()
    return new_team(np.array(places, order="C").reshape(-1, 2), nu, waits).reshape(size)


def from_public(places: Floats, nu: ArrayLike, waits: ArrayLike = 0.0) -> Intruders:
    """As `new_intruders`, for an array of the kind that users get: NaN for those who have left."""
    team = new_intruders(np.nan_to_num(places), nu, waits)
    team["status"][np.isnan(places[..., 0])] = GONE
    return team
