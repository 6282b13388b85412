"""Telling the kinds of file apart, to send one that meets the wrong reader to the right one."""

from pathlib import Path
from typing import Literal

from perigame.errors import InputError
from perigame.files.documents import fold

Kind = Literal["a scenario", "an outline", "a saved game", "a study"]

GAME_FORMAT, STUDY_FORMAT = "perigame-game", "perigame study"

_USES: dict[Kind, str] = {
    "a scenario": "give it to perigame solve or simulate, or to pg.load",
    "an outline": 'name it in a scenario as "perimeter": {"file": ...}, or give it to perigame '
    "site or plan",
    "a saved game": "open it with pg.load_game, whose result holds its scenario",
    "a study": "give it to perigame study, or to pg.run_study",
}
_OUTLINE_KEYS = {
    *("features", "geometry", "geometries", "coordinates", "geofence", "filetype"),
    *("elements", "arcs", "rings", "paths"),
}
_OUTLINE_SUFFIXES = (
    *(".kml", ".kmz", ".gpx", ".shp", ".gpkg", ".wkt", ".poly"),
    *(".fgb", ".dxf", ".osm", ".fen", ".waypoints"),
)


def check_kind(data: object, wanted: Kind) -> None:
    """Refuse parsed `data` that is plainly of another kind."""
    if isinstance(data, dict):
        _refuse(_kind({fold(key): value for key, value in data.items()}), wanted)


def check_suffix(path: Path, wanted: Kind) -> None:
    """Refuse a map where JSON or YAML is wanted, before it is parsed as those."""
    if path.suffix.lower() in _OUTLINE_SUFFIXES:
        _refuse("an outline", wanted)


def _kind(data: dict[str, object]) -> Kind | None:
    keys = data.keys()
    if data.get("format") == GAME_FORMAT:
        return "a saved game"
    if keys & _OUTLINE_KEYS and ("type" in keys or "defenders" not in keys):
        return "an outline"
    if data.get("format") == STUDY_FORMAT or keys & {"samples", "surplus"}:
        return "a study"
    if keys & {"distance", "times"}:  # A study or a saved game that lacks a key.
        return None
    return "a scenario" if "perimeter" in keys or keys >= {"defenders", "intruders"} else None


def _refuse(found: Kind | None, wanted: Kind) -> None:
    if found and found != wanted:
        raise InputError(f"is {found}, not {wanted}; {_USES[found]}")
