"""A played game as one long CSV table. It holds numbers and fixed words, and no user's text."""

import numpy as np
import pyarrow as pa
from pyarrow import csv

from perigame._atomic import replacing
from perigame.files.text import PathLike, as_path
from perigame.play.record import ROLES, Event, Game
from perigame.play.world import NOBODY

SCHEMA = pa.schema(
    {
        "time": pa.float64(),
        "kind": pa.string(),
        "defender": pa.int64(),
        "intruder": pa.int64(),
        "x": pa.float64(),
        "y": pa.float64(),
        "arc_length": pa.float64(),
        "role": pa.string(),
        "partner": pa.int64(),
        "implicit": pa.int64(),
    }
)
LINES_AT_ONCE = 200_000


def save_game_csv(game: Game, path: PathLike) -> None:
    """Write a line for each player in play at each time, and one for each event, in time order."""
    rows = max(1, LINES_AT_ONCE // (game.defenders.shape[1] + game.intruders.shape[1] + 1))
    event_rows = np.searchsorted(game.times, [event.time for event in game.events], "right") - 1
    options = csv.WriteOptions(include_header=False, quoting_style="none")
    with replacing(as_path(path)) as scratch, scratch.open("wb") as stream:
        stream.write(f"{','.join(SCHEMA.names)}\n".encode())
        for first in range(0, len(game.times), rows):
            part = slice(first, first + rows)
            events = game.events[slice(*np.searchsorted(event_rows, [part.start, part.stop]))]
            tables = [_defenders(game, part), _intruders(game, part), _events(events)]
            csv.write_csv(pa.concat_tables(tables).sort_by("time"), stream, options)


def _defenders(game: Game, part: slice) -> pa.Table:
    live = ~np.isnan(game.defenders[part])
    row, index = np.nonzero(live)
    arcs, assigned = game.defenders[part][live], game.assignments[part][live]
    x, y = game.scenario.perimeter.point(arcs).T
    links = {
        key: pa.array(assigned[key].astype(np.int64), mask=assigned[key] == NOBODY)
        for key in ("intruder", "partner", "implicit")
    }
    return _table(
        time=game.times[part][row],
        kind=pa.repeat("defender", len(row)),
        defender=index,
        x=x,
        y=y,
        arc_length=arcs,
        role=pa.array(ROLES).take(assigned["role"].astype(np.int64)),
        **links,
    )


def _intruders(game: Game, part: slice) -> pa.Table:
    row, index = np.nonzero(~np.isnan(game.intruders[part, :, 0]))
    x, y = game.intruders[part][row, index].T
    kind = pa.repeat("intruder", len(row))
    return _table(time=game.times[part][row], kind=kind, intruder=index, x=x, y=y)


def _events(events: tuple[Event, ...]) -> pa.Table:
    lines = [
        event._asdict() | {"kind": event.kind, "x": event.point[0], "y": event.point[1]}
        for event in events
    ]
    return pa.Table.from_pylist(lines, SCHEMA)


def _table(**columns: pa.Array) -> pa.Table:
    """The given columns, and the others empty."""
    count = len(columns["time"])
    return pa.table([columns.get(key, pa.nulls(count)) for key in SCHEMA.names], schema=SCHEMA)
