"""A played game at any time, and the words that caption it. Nothing here needs Matplotlib."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.play.record import Game


class Moment(NamedTuple):
    """The state of a game at some time, with NaN for those who have left."""

    defenders: Floats
    intruders: Floats
    assignments: NDArray[np.void]


def check_game(game: object) -> None:
    """Refuse anything but a `Game`."""
    if not isinstance(game, Game):
        raise InputError(f"game: expected the result of pg.simulate, got {type(game).__name__}")


def matchup(game: Game) -> str:
    """Who plays whom, short enough for a title."""
    return f"{game.defense[:30]} against {game.attack[:30]}"


def tally(game: Game, time: float) -> str:
    """The time, and the events up to it."""
    kinds = [event.kind for event in game.events if event.time <= time]
    digits = max(0, 2 - int(np.floor(np.log10(game.times[-1] or 1))))
    counts = f"{kinds.count('capture'):,} captured, {kinds.count('breach'):,} through"
    return f"t = {time:.{digits}f}: {counts}"


def moment(game: Game, time: float) -> Moment:
    """The state at `time`, interpolated between rows."""
    row, lap = row_at(game, time), game.scenario.perimeter.length
    if time == game.times[row]:
        return Moment(game.defenders[row], game.intruders[row], game.assignments[row])
    share = (time - game.times[row]) / (game.times[row + 1] - game.times[row])
    first, second = np.unwrap(game.defenders[row : row + 2], period=lap, axis=0)
    here, there = game.intruders[row : row + 2]
    move = second - first
    return Moment(first + share * move, here + share * (there - here), game.assignments[row])


def row_at(game: Game, time: float) -> int:
    """The last row that is not after `time`."""
    return int(np.searchsorted(game.times, time, "right")) - 1
