"""The kernels that follow intruders from one measurement to the next, in game units."""

import math

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.control.settings import FORGIVEN, Limits
from perigame.geometry.intruders import AT_WORK, GONE, INTRUDER, WAITING, Intruders
from perigame.geometry.shape import (
    Shape,
    admitted,
    breach_time,
    contact,
    foothold,
    nearest,
    point,
    shortest_way,
)
from perigame.play.tolerance import CAPTURE, touch_of

Tracks = NDArray[np.void]

ON_FENCE = CAPTURE / 10  # An exact measurement this near to the fence is on it.

# News of a track, as bits.
APPEARED, VANISHED, RETURNED, FORGOTTEN, ENDED, TOO_FAST, INSIDE, THROUGH = (
    1 << n for n in range(8)
)

TRACK = np.dtype(
    [
        ("serial", "i8"),
        ("captor", "i8"),  # The serial of the robot that is named for it, or NOBODY.
        ("news", "i8"),  # Of the latest tick.
        ("measured_x", "f8"),  # The latest measurement,
        ("measured_y", "f8"),
        ("unseen", "f8"),  # and for how long there has been no other. Infinite before the first.
        ("anchor_x", "f8"),  # An older one, against which a noisy speed shows better.
        ("anchor_y", "f8"),
        ("anchor_age", "f8"),
        ("x", "f8"),  # The estimate, which is never inside the target.
        ("y", "f8"),
        ("vx", "f8"),
        ("vy", "f8"),
        ("depth", "f8"),  # How far inside the target it was measured; negative outside.
        ("spot", "f8"),  # Where it stands on the fence,
        ("work_left", "f8"),  # and the least time until it is through there; else infinite.
        ("suspect", "f8"),  # For how much longer its speed withdraws the bound.
        ("ignored", "f8"),  # For how much longer it is taken to be out of the game.
        ("just_stopped", "?"),  # It was not at this spot one tick ago.
        ("conceded", "?"),  # The shield has given it up at this spot.
        ("guarded", "?"),  # Every sector of a plan is sure to stop it.
        ("through", "?"),  # It is deep inside the target.
        ("due", "?"),  # For all that is known, it may be through or captured by the next tick.
    ],
    align=True,
)


@kernel
def follow(
    shape: Shape, tracks: Tracks, rows: Ints, places: Floats, elapsed: float, limits: Limits
) -> tuple[int, float]:
    """Bring `tracks` up to date with the measured `places` of those in `rows`.

    `shape` has the breach times that are left after the lag. Returns all the news, and the time
    that intruders were spared by being taken as on the fence.
    """
    measured = np.full(len(tracks), -1)
    for n in range(len(rows)):
        measured[rows[n]] = n
    news, snap = 0, 0.0
    for k in range(len(tracks)):
        track, n = tracks[k], measured[k]
        hidden, stopping = 0 < track["unseen"] < np.inf, track["just_stopped"]
        track["news"], track["just_stopped"] = 0, False
        track["unseen"] += elapsed
        track["anchor_age"] += elapsed
        track["work_left"] = max(track["work_left"] - elapsed, 0.0)
        track["suspect"] = max(track["suspect"] - elapsed, 0.0)
        if n < 0:
            _miss(track, hidden, limits)
        else:
            track["ignored"] = max(track["ignored"] - elapsed, 0.0)
            if hidden:
                track["news"] |= RETURNED
            _check_speed(track, places[n, 0], places[n, 1], limits)
            _filter(track, places[n, 0], places[n, 1], limits)
            _keep_outside(shape, track, limits)
            gap = _note_work(shape, track, limits)
            if stopping:  # From this tick on, its work counts as if it were right on the fence.
                snap = max(snap, gap / limits.nu)
            track["unseen"] = 0.0
        news |= track["news"]
    return news, snap


@kernel
def _miss(track: np.void, hidden: bool, limits: Limits) -> None:
    """One that vanishes just when it could have finished has finished. Others are remembered."""
    track["vx"] = track["vy"] = 0.0
    if track["ignored"] > 0 or track["through"] or (track["due"] and not hidden):
        track["news"] |= ENDED
    elif track["unseen"] > limits.memory:
        track["news"] |= FORGOTTEN
    elif not hidden:
        track["news"] |= VANISHED


@kernel
def _check_speed(track: np.void, x: float, y: float, limits: Limits) -> None:
    renew = track["unseen"] == np.inf or track["anchor_age"] > limits.probation
    if track["unseen"] == np.inf:
        track["news"] |= APPEARED
    else:
        lately = np.hypot(x - track["measured_x"], y - track["measured_y"])
        overall = np.hypot(x - track["anchor_x"], y - track["anchor_y"])
        excess = max(
            lately - limits.nu * track["unseen"], overall - limits.nu * track["anchor_age"]
        )
        if excess > 2 * limits.noise + FORGIVEN:
            if track["suspect"] == 0:
                track["news"] |= TOO_FAST
            track["suspect"], renew = limits.probation, True
    if renew:
        track["anchor_x"], track["anchor_y"], track["anchor_age"] = x, y, 0.0
    track["measured_x"], track["measured_y"] = x, y


@kernel
def _filter(track: np.void, x: float, y: float, limits: Limits) -> None:
    """An alpha-beta filter, whose estimate stays within the noise of the measurement."""
    elapsed = track["unseen"]
    if elapsed == np.inf:
        track["x"], track["y"] = x, y
        return
    alpha, beta = 1.0, 1.0
    if limits.noise > 0:
        # The steady gains for an intruder that may reach its top speed in some six ticks.
        agility = limits.nu * elapsed / (3 * limits.noise)
        kept = 4 / (4 + agility + math.sqrt(8 * agility + agility * agility))
        alpha, beta = 1 - kept * kept, min(2 * (1 - kept) * (1 - kept), 1.0)
    east = x - (track["x"] + track["vx"] * elapsed)
    north = y - (track["y"] + track["vy"] * elapsed)
    doubted = min(1 - alpha, limits.noise / max(np.hypot(east, north), 1e-300))
    track["x"], track["y"] = x - doubted * east, y - doubted * north
    vx, vy = track["vx"] + beta * east / elapsed, track["vy"] + beta * north / elapsed
    scale = min(1.0, limits.nu / max(np.hypot(vx, vy), 1e-300))
    track["vx"], track["vy"] = vx * scale, vy * scale


@kernel
def _keep_outside(shape: Shape, track: np.void, limits: Limits) -> None:
    """Move an estimate that is inside the target onto the fence, and judge the measurement."""
    s, gap, _, _ = nearest(shape, track["x"], track["y"])
    if gap < 0:
        track["x"], track["y"] = point(shape, s)
    depth = -gap
    if limits.noise > 0 and gap < limits.noise:
        depth = -nearest(shape, track["measured_x"], track["measured_y"])[1]
    within_lag = limits.nu * (limits.delay + 2 * limits.tick)
    explained = limits.noise + FORGIVEN
    through = depth > explained + max(limits.reach, within_lag)
    if through and not track["through"]:
        track["news"] |= THROUGH
    elif not through and depth > explained >= track["depth"]:
        track["news"] |= INSIDE
    track["depth"], track["through"] = depth, through
    # Under noise nobody can tell when its work began.
    near = gap <= within_lag + 2 * limits.noise
    track["due"] = near and (limits.noise > 0 or breach_time(shape, s) == 0)


@kernel
def _note_work(shape: Shape, track: np.void, limits: Limits) -> float:
    """Count it as at work from when it may have come to its spot. Returns its gap there."""
    spot, gap, time = foothold(shape, track["x"], track["y"], limits.noise + ON_FENCE)
    stayed = track["work_left"] < np.inf and time < np.inf
    stayed = stayed and abs(shortest_way(spot - track["spot"])) <= 2 * (limits.noise + ON_FENCE)
    if not stayed:
        track["spot"], track["work_left"], track["conceded"] = spot, np.inf, False
        if time < np.inf:
            # It may have come just after the measurement before this one. That is a tick ago as a
            # rule, and `time` is short by the delay and two ticks.
            track["work_left"] = max(time + 2 * limits.tick - track["unseen"], 0.0)
            track["just_stopped"] = track["unseen"] <= limits.tick
    elif limits.noise > 0:
        track["spot"] += shortest_way(spot - track["spot"]) / 4
    track["due"] |= track["work_left"] <= limits.tick
    return max(gap, 0.0) if stayed else 0.0


@kernel
def as_intruders(shape: Shape, tracks: Tracks, lead: float, limits: Limits) -> Intruders:
    """The tracks as the rules' intruders, at the start of a tick.

    A measurement says where an intruder is when the tick *ends*. So it enters as one that waits
    there until then: its windows contain those of the tick before, and shrink at the defenders'
    speed. Each is first carried on along its course for the time `lead`, or up to the fence.
    """
    intruders = np.empty(len(tracks), INTRUDER)
    for k in range(len(tracks)):
        track, one = tracks[k], intruders[k]
        x, y = track["x"], track["y"]
        if lead > 0 and track["work_left"] == np.inf:
            touch = touch_of(limits.nu)
            vx, vy = admitted(shape, x, y, track["vx"], track["vy"], 2 * touch)
            time = contact(shape, x, y, vx, vy, touch, lead)
            x, y = x + vx * time, y + vy * time
        one["x"], one["y"], one["nu"], one["spot"] = x, y, limits.nu, track["spot"]
        one["status"], one["wait"], one["work_left"] = WAITING, limits.tick, 0.0
        if track["ignored"] > 0 or track["through"]:
            one["status"] = GONE
        elif track["work_left"] < np.inf and not track["just_stopped"]:
            one["status"], one["wait"], one["work_left"] = AT_WORK, 0.0, track["work_left"]
    return intruders
