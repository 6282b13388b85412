"""Players as a scenario file gives them, brought into the plane of the game."""

from pathlib import Path
from typing import Any

from perigame.errors import InputError


def place_players(team: str, players: Any, site: Any) -> Any:
    return players


def read_team(path: Path, site: Any) -> Any:
    raise InputError("players cannot be read from files yet")


def read_speeds(path: Path) -> Any:
    raise InputError("speeds cannot be read from files yet")
