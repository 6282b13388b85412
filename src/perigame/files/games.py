"""Saving a played game as JSON, and loading it back whole."""

import json
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from perigame._atomic import replacing
from perigame._checks import Floats, frozen
from perigame.errors import InputError
from perigame.files.documents import check_version, fold, parse_json, validate
from perigame.files.games_model import VERSION, AssignmentSpec, GameSpec
from perigame.files.kinds import GAME_FORMAT, check_kind
from perigame.files.scenarios import scenario_from_dict, scenario_to_dict, version_needed
from perigame.files.text import MB, PathLike, as_path, located, printable, read_text
from perigame.play.record import ASSIGNMENT, ROLES, Event, Game, idle_assignments
from perigame.play.recorder import MAX_RECORD_BYTES
from perigame.play.world import NOBODY

MAX_BYTES = 256 * MB
MAX_MARKS = 20_000_000  # Commas and brackets. Parsing takes memory by the value, not by the byte.

_LABELS = ("lower", "upper", "guarantee", "timed_out", "thinned", "dt", "seed", "reach", "delay")
_LINKS = ("intruder", "partner", "implicit")


def load_game(path: PathLike) -> Game:
    """Read a game that `save` or ``perigame simulate --out`` wrote as ``.json``.

    It comes back to the last digit, and no code runs: a policy is stored only by its name.

    Args:
        path: The file, of at most 256 MB.

    Returns:
        The game, with its scenario.

    Raises:
        InputError: If the file is missing, damaged, or of a later version.

    Examples:
        >>> import tempfile
        >>> import perigame as pg
        >>> game = pg.simulate(pg.Scenario(pg.Circle(), [0.0], [[2.0, 0.0]]))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     pg.save(game, f"{folder}/game.json")
        ...     pg.load_game(f"{folder}/game.json").events == game.events
        True
    """
    if as_path(path).suffix.lower() in (".csv", ".gif", ".png", ".mp4", ".html"):
        raise InputError(f"{os.fspath(path)}: only a game that was saved as .json loads back")
    text = read_text(path, MAX_BYTES)
    with located(os.fspath(path)):
        if _marks(text) > MAX_MARKS:
            raise InputError(f"holds more than {MAX_MARKS:,} values, which is the limit")
        data = parse_json(text)
        del text
        check_kind(data, "a saved game")
        if not isinstance(data, dict) or not {"format", "times"} & set(map(fold, data)):
            raise InputError("is not a saved game")
        check_version(data, VERSION, "saved game")
        return _build(validate(GameSpec, data))


def save_game_json(game: Game, path: PathLike) -> None:
    """Write `game` as strict JSON, unless the file would be too large to load."""
    size = marks = 0
    with replacing(as_path(path)) as scratch, scratch.open("w", encoding="ascii") as stream:
        for piece in _pieces(game):
            size, marks = size + len(piece) + piece.count("\n"), marks + _marks(piece)
            if size > MAX_BYTES or marks > MAX_MARKS:
                raise InputError(
                    f"{os.fspath(path)}: this game is beyond the limit of {MAX_BYTES / MB:g} MB "
                    f"and {MAX_MARKS:,} values; save it as .csv, or play it with a longer dt"
                )
            stream.write(piece)


def _marks(text: str) -> int:
    return sum(map(text.count, ",[{"))


def _pieces(game: Game) -> Iterator[str]:
    """The text of the file, with a line for each key, event and player."""
    # Version 1 is written whenever it can hold the game, so that older releases read it.
    is_usual = game.tolerance == replace(game, tolerance=0.0).tolerance
    tracks_show_misses = np.array_equal(game.misses, game._misses_in_tracks(), equal_nan=True)
    version = version_needed(game.scenario) if is_usual and tracks_show_misses else 2
    keys = ["defense", "attack", "score", "captured", *_LABELS, *["tolerance"] * (version > 1)]
    head = {key: getattr(game, key) for key in keys}
    if not tracks_show_misses:
        misses = game.misses[_scorers(game.events)].tolist()
        head["misses"] = [miss if math.isfinite(miss) else None for miss in misses]
    head |= {"scenario": scenario_to_dict(game.scenario), "times": game.times.tolist()}
    yield f'{{\n"format": "{GAME_FORMAT}",\n"version": {version}'
    for key, value in head.items():
        yield f',\n"{key}": {_json(value)}'
    defenders = (
        {"arc_length": _track(arcs), "assignments": _changes(assignments)}
        for arcs, assignments in zip(game.defenders.T, game.assignments.T, strict=True)
    )
    intruders = ({"x": _track(x), "y": _track(y)} for x, y in game.intruders.transpose(1, 2, 0))
    events = (event._asdict() for event in game.events)
    for key, entries in (("events", events), ("defenders", defenders), ("intruders", intruders)):
        yield f',\n"{key}": ['
        for n, entry in enumerate(entries):
            yield f"{',' if n else ''}\n  {_json(entry)}"
        yield "\n]"
    yield "\n}\n"


def _scorers(events: Sequence[Event]) -> list[int]:
    return [event.intruder for event in events if event.defender is None]


def _json(value: object) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":"), default=lambda x: x.item())


def _track(values: Floats) -> Any:
    return values[~np.isnan(values)].tolist()


def _changes(column: NDArray[np.void]) -> list[dict[str, object]]:
    before = np.concatenate([idle_assignments(1), column[:-1]])
    return [
        {"row": row, "role": ROLES[column[row]["role"]]}
        | {key: int(column[row][key]) for key in _LINKS if column[row][key] != NOBODY}
        for row in np.flatnonzero(column != before).tolist()
    ]


def _build(spec: GameSpec) -> Game:
    with located("scenario"):
        scenario = scenario_from_dict(spec.scenario)
    times = np.array(spec.times)
    rows, guards, runners = len(times), len(scenario.defenders), len(scenario.intruders)
    if not rows or times[0] != 0 or (np.diff(times) < 0).any():
        raise InputError("times: must start at 0 and never decrease")
    for team, size in (("defenders", guards), ("intruders", runners)):
        if (tracks := len(getattr(spec, team))) != size:
            raise InputError(f"{team}: {tracks:,} tracks, but the scenario has {size:,} players")
    if rows * (guards * (8 + ASSIGNMENT.itemsize) + runners * 16) > 2 * MAX_RECORD_BYTES:
        raise InputError(f"times: {rows:,} rows of these teams are more than a game can record")

    defenders, intruders = np.full((rows, guards), np.nan), np.full((rows, runners, 2), np.nan)
    assignments = idle_assignments(rows * guards).reshape(rows, guards)
    for i, defender in enumerate(spec.defenders):
        _fill(defenders[:, i], defender.arc_length, f"defenders[{i}].arc_length")
        _assign(assignments[:, i], defender.assignments, guards, runners, f"defenders[{i}]")
    for k, intruder in enumerate(spec.intruders):
        if len(intruder.x) != len(intruder.y):
            raise InputError(f"intruders[{k}]: x and y differ in length")
        _fill(intruders[:, k], np.column_stack([intruder.x, intruder.y]), f"intruders[{k}].x")

    events = tuple(_events(spec))
    game = Game(
        scenario=scenario,
        defense=printable(spec.defense),
        attack=printable(spec.attack),
        times=frozen(times),
        defenders=frozen(defenders),
        intruders=frozen(intruders),
        assignments=frozen(assignments),
        events=events,
        misses=frozen(_misses(spec.misses, events, runners)),
        tolerance=spec.tolerance or 0.0,
        **{key: getattr(spec, key) for key in _LABELS},
    )
    for key in ("score", "captured"):
        if getattr(spec, key) != getattr(game, key):
            raise InputError(f"{key}: does not match the events, which give {getattr(game, key)}")
    if not game.lower <= game.upper <= runners:
        raise InputError("upper: must lie between lower and the number of intruders")
    return game


def _fill(column: Floats, track: Sequence[float] | Floats, place: str) -> None:
    if not 1 <= len(track) <= len(column):
        raise InputError(f"{place}: expected 1 to {len(column):,} positions, got {len(track):,}")
    column[: len(track)] = track


def _assign(
    column: NDArray[np.void], changes: list[AssignmentSpec], guards: int, runners: int, name: str
) -> None:
    ends = [*(change.row for change in changes), len(column)][1:]
    for n, (change, end) in enumerate(zip(changes, ends, strict=True)):
        place = f"{name}.assignments[{n}]"
        if not change.row < end <= len(column):
            raise InputError(f"{place}.row: rows must increase, and stay below {len(column):,}")
        links = [
            _index(getattr(change, key), size, f"{place}.{key}")
            for key, size in zip(_LINKS, (runners, guards, runners), strict=True)
        ]
        column[change.row : end] = (ROLES.index(change.role), *links)


def _events(spec: GameSpec) -> Iterator[Event]:
    gone, latest = set(), 0.0
    for n, event in enumerate(spec.events):
        for team in ("intruder", "defender"):
            place = f"events[{n}].{team}"
            player = _index(getattr(event, team), len(getattr(spec, f"{team}s")), place)
            if player != NOBODY and (team, player) in gone:
                raise InputError(f"{place}: {player} has already left the game")
            gone.add((team, player))
        if not latest <= event.time <= spec.times[-1]:
            raise InputError(f"events[{n}].time: events must be in order, and within the times")
        latest, (x, y) = event.time, event.point
        yield Event(event.time, event.intruder, event.defender, event.arc_length, (x, y))


def _misses(stored: list[float | None] | None, events: Sequence[Event], runners: int) -> Floats:
    if stored is None:
        return np.empty(0)
    misses, scorers = np.full(runners, np.nan), _scorers(events)
    if len(stored) != len(scorers):
        raise InputError(f"misses: expected {len(scorers):,}, one a breach, got {len(stored):,}")
    misses[scorers] = [math.inf if miss is None else miss for miss in stored]
    return misses


def _index(player: int | None, size: int, place: str) -> int:
    if player is not None and player >= size:
        raise InputError(f"{place}: no such player; the team has {size:,}, counted from 0")
    return NOBODY if player is None else player
