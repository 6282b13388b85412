"""The rules: how players may move, and what becomes of an intruder whose time is up.

`perigame.play.step` applies them in order. Nothing else changes a `World`.
"""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel, step
from perigame.geometry.intruders import AT_WORK, GONE, MOVING, WAITING, Intruders
from perigame.geometry.shape import LAP, admitted, contact, foothold, shortest_way
from perigame.play.tolerance import extend_tolerance, touch_of
from perigame.play.world import NOBODY, Arrivals, World

STILL = 1e-9  # On the fence, a speed below this share of the top speed is standing still.


@kernel
def admit(world: World, velocities: Floats, h: float) -> float:
    """Change the intruders' `velocities` into legal ones, and start or end their work.

    Returns `h`, cut short at the first start, contact or finished breach.
    """
    shape, intruders = world.shape, world.intruders
    for k in range(len(intruders)):
        intruder = intruders[k]
        if intruder["status"] == WAITING:
            h = min(h, intruder["wait"])
        if intruder["status"] == WAITING or intruder["status"] == GONE:
            velocities[k, 0] = velocities[k, 1] = 0.0
            continue

        x, y, nu = intruder["x"], intruder["y"], intruder["nu"]
        touch = touch_of(nu)
        vx, vy = _within_speed(velocities[k, 0], velocities[k, 1], nu)
        vx, vy = admitted(shape, x, y, vx, vy, 2 * touch)
        if max(abs(vx), abs(vy)) > STILL * nu:
            intruder["status"] = MOVING  # Any work that it had done is lost.
        elif intruder["status"] == MOVING:
            spot, gap, breach_time = foothold(shape, x, y, 2 * touch)
            if breach_time < np.inf:  # The last hair of the way counts, or its windows would jump.
                _start_work(intruder, spot, breach_time + gap / nu)

        if intruder["status"] == AT_WORK:
            vx, vy, h = 0.0, 0.0, min(h, intruder["work_left"])
        else:
            imprecision = 1e-15 * (abs(x) + abs(y))  # A long path ends less precisely.
            h = contact(shape, x, y, vx, vy, touch + imprecision, h)
        velocities[k, 0], velocities[k, 1] = vx, vy
    return h


@step
def _within_speed(vx: float, vy: float, top_speed: float) -> tuple[float, float]:
    if vx * vx + vy * vy <= top_speed * top_speed:
        return vx, vy
    scale = top_speed / np.hypot(vx, vy)
    return vx * scale, vy * scale


@step
def _start_work(intruder: np.void, spot: float, time: float) -> None:
    intruder["status"], intruder["spot"], intruder["work_left"] = AT_WORK, spot, time


@kernel
def advanced(intruders: Intruders, velocities: Floats, h: float) -> Intruders:
    """The intruders as they will be after holding legal `velocities` for `h`."""
    ahead = np.empty_like(intruders)
    for k in range(len(ahead)):
        ahead[k] = intruders[k]
        intruder = ahead[k]
        if intruder["status"] == MOVING:
            intruder["x"] += velocities[k, 0] * h
            intruder["y"] += velocities[k, 1] * h
        elif intruder["status"] == AT_WORK:
            intruder["work_left"] = max(intruder["work_left"] - h, 0.0)
        elif intruder["status"] == WAITING:
            intruder["wait"] = max(intruder["wait"] - h, 0.0)
            if intruder["wait"] == 0:
                intruder["status"] = MOVING
    return ahead


@kernel
def commit(world: World, moves: Floats, ahead: Intruders, h: float) -> None:
    """Let `h` pass: each defender makes as much of its move as it can, and the intruders theirs."""
    for d in range(len(moves)):
        defender = world.defenders[d]
        if defender["status"] != GONE:
            defender["s"] = (defender["s"] + min(max(moves[d], -h), h)) % LAP
    for k in range(len(ahead)):
        world.intruders[k] = ahead[k]
    world.game["time"] += h
    extend_tolerance(world.game)


@kernel
def find_arrivals(world: World) -> tuple[int, float]:
    """Leave each intruder whose time is up at work, with none left. Returns how many, and the snap.

    To touch a point that has no breach time is to arrive.
    """
    count, snap = 0, 0.0
    for k in range(len(world.intruders)):
        intruder = world.intruders[k]
        if intruder["status"] == MOVING:
            touch = 2 * touch_of(intruder["nu"])
            spot, gap, breach_time = foothold(world.shape, intruder["x"], intruder["y"], touch)
            if breach_time == 0:
                _start_work(intruder, spot, 0.0)
                count, snap = count + 1, max(snap, gap / intruder["nu"])
        elif intruder["status"] == AT_WORK and intruder["work_left"] <= touch_of(1.0):
            count, snap = count + 1, max(snap, intruder["work_left"])
            intruder["work_left"] = 0.0
    return count, snap


def name_captors(world: World, intruders: Ints) -> None:
    """Reserve each defender for one of `intruders`, or leave it free for any with NOBODY."""
    in_play = world.defenders["status"] != GONE
    world.defenders["captive"][in_play] = intruders[in_play]


@kernel
def resolve_arrivals(world: World, snap: float) -> Arrivals:
    """One arrival at a time, let the nearest defender within reach capture. Both then leave.

    Those who are named for the intruder come first, and those named for another take no part.
    """
    _, defenders, intruders, game = world
    spots, captors = np.empty(len(intruders)), np.empty(len(intruders), np.int64)
    for k in range(len(intruders)):
        intruder = intruders[k]
        spots[k], captors[k] = np.nan, NOBODY
        if intruder["status"] != AT_WORK or intruder["work_left"] > 0:
            continue
        spots[k] = intruder["spot"]
        for name in (k, NOBODY):
            closest = game["reach"] + game["tolerance"]
            for d in range(len(defenders)):
                if defenders[d]["captive"] == name and defenders[d]["status"] != GONE:
                    gap = abs(shortest_way(defenders[d]["s"] - spots[k]))
                    if gap < closest:
                        closest, captors[k] = gap, d
            if captors[k] != NOBODY:
                break

        intruder["status"] = GONE
        game["in_play"] -= 1
        if captors[k] == NOBODY:
            game["score"] += 1
        else:
            captor = defenders[captors[k]]
            captor["status"], captor["captive"] = GONE, k
    return Arrivals(spots, captors, snap)
