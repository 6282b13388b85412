"""What agents see: rows of six numbers, in game units, that are all zero for an absent player.

A player's *own row* is ``present, is an intruder, x, y, height, speed``. Its row for another is
``present, arc, height, along, inward, speed``: `arc` is the way round the perimeter to the other's
foot, and `along` and `inward` are the straight line to it, in the observer's own frame.
"""

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.lengths import squared_length
from perigame.geometry.shape import LAP, Shape, nearest, point, shortest_way
from perigame.play.world import Defenders

Observations = NDArray[np.float32]

WIDTH = 6
COLUMNS = 8  # What `locate` finds of each player:
PRESENT, X, Y, FOOT, HEIGHT, OUT_X, OUT_Y, SPEED = range(COLUMNS)


def state_space(players: int, extent: float, speed: float) -> Box:
    """The space of `states`."""
    return _space(players, 0, extent, speed)


def view_space(others: int, extent: float, speed: float) -> Box:
    """The space of one agent's observation, which has rows for so many `others`."""
    return _space(1, others, extent, speed)


def _space(own: int, others: int, far: float, speed: float) -> Box:
    low = [0, 0, -far, -far, 0, 0] * own + [0, -LAP / 2, 0, -far, -far, 0] * others
    high = [1, 1, far, far, far, speed] * own + [1, LAP / 2, far, far, far, speed] * others
    return Box(np.array(low, np.float32), np.array(high, np.float32))


@kernel
def locate(
    shape: Shape, defenders: Defenders, intruders: Intruders, which: Ints, players: Floats
) -> None:
    """Fill the games `which` of `players`, ``(B, N_D + N_A, COLUMNS)``.

    Of one who has left, only PRESENT and SPEED mean anything.
    """
    count = defenders.shape[1]
    for n in which:
        for p in range(players.shape[1]):
            if p < count:
                present, speed = defenders[n, p]["status"] != GONE, 1.0
                x, y = point(shape, defenders[n, p]["s"]) if present else (0.0, 0.0)
            else:
                intruder = intruders[n, p - count]
                present, speed = intruder["status"] != GONE, intruder["nu"]
                x, y = intruder["x"], intruder["y"]
            players[n, p, PRESENT], players[n, p, SPEED] = present, speed
            if present:
                foot, height, players[n, p, OUT_X], players[n, p, OUT_Y] = nearest(shape, x, y)
                players[n, p, X], players[n, p, Y], players[n, p, FOOT] = x, y, foot
                players[n, p, HEIGHT] = max(height, 0.0) if p >= count else 0.0


def locate_one(shape: Shape, defenders: Defenders, intruders: Intruders) -> Floats:
    """`locate` for a batch of one game."""
    players = np.zeros((1, len(defenders) + len(intruders), COLUMNS))
    locate(shape, defenders[None], intruders[None], np.arange(1), players)
    return players


@kernel
def states(players: Floats, defenders: int) -> Observations:
    """The own rows of all the players, ``(B, 6 * (N_D + N_A))``.

    One who has left keeps its side and its speed.
    """
    rows = np.zeros((len(players), WIDTH * players.shape[1]), np.float32)
    for n in range(len(players)):
        for p in range(players.shape[1]):
            at = WIDTH * p
            rows[n, at + 1], rows[n, at + 5] = p >= defenders, players[n, p, SPEED]
            if players[n, p, PRESENT]:
                rows[n, at], rows[n, at + 4] = 1, players[n, p, HEIGHT]
                rows[n, at + 2], rows[n, at + 3] = players[n, p, X], players[n, p, Y]
    return rows


@kernel
def views(
    players: Floats, defenders: int, first: int, stop: int, radius: float, neighbors: int
) -> Observations:
    """What the players from `first` to `stop` see, ``(B, stop - first, size)``.

    With no `neighbors` they see everybody, in order. Otherwise they see so many of the other
    defenders within `radius`, nearest first, and then as many intruders.
    """
    games, count, _ = players.shape
    seen = np.arange(2 * neighbors if neighbors else count)
    squares, own = np.empty(len(seen)), states(players, defenders)
    rows = np.zeros((games, stop - first, WIDTH * (1 + len(seen))), np.float32)
    for n in range(games):
        for p in range(first, stop):
            agent, x, y = p - first, players[n, p, X], players[n, p, Y]
            for column in range(WIDTH):
                rows[n, agent, column] = own[n, WIDTH * p + column]
            if not players[n, p, PRESENT]:
                continue
            if neighbors:
                _sense(players[n], p, defenders, radius, seen, squares)
            out_x, out_y = players[n, p, OUT_X], players[n, p, OUT_Y]
            for slot in range(len(seen)):
                q, at = seen[slot], WIDTH * (1 + slot)
                if q < 0 or not players[n, q, PRESENT]:
                    continue
                east, north = players[n, q, X] - x, players[n, q, Y] - y
                rows[n, agent, at] = 1
                rows[n, agent, at + 1] = shortest_way(players[n, q, FOOT] - players[n, p, FOOT])
                rows[n, agent, at + 2] = players[n, q, HEIGHT]
                rows[n, agent, at + 3] = north * out_x - east * out_y
                rows[n, agent, at + 4] = -east * out_x - north * out_y
                rows[n, agent, at + 5] = players[n, q, SPEED]
    return rows


@kernel
def _sense(
    players: Floats, p: int, defenders: int, radius: float, seen: Ints, squares: Floats
) -> None:
    """Fill each half of `seen` with the nearest of one team, and -1 for a slot to spare."""
    half = len(seen) // 2
    for slot in range(len(seen)):
        seen[slot], squares[slot] = -1, np.inf
    for q in range(len(players)):
        square = squared_length(players[q, X] - players[p, X], players[q, Y] - players[p, Y])
        top = 0 if q < defenders else half
        slot = top + half - 1
        if q != p and players[q, PRESENT] and square <= radius * radius and square < squares[slot]:
            while slot > top and square < squares[slot - 1]:
                seen[slot], squares[slot] = seen[slot - 1], squares[slot - 1]
                slot -= 1
            seen[slot], squares[slot] = q, square
