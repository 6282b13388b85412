"""Writing a scenario or a game to a file, in the format that the file's suffix names."""

import shutil
from importlib import import_module
from typing import TYPE_CHECKING

from perigame._atomic import replacing
from perigame.errors import InputError
from perigame.files.text import PathLike, as_path

if TYPE_CHECKING:
    from perigame.play.record import Game
    from perigame.scenario import Scenario

# The module and function that write each format. They are imported only when asked for.
_WRITERS = {
    ".json": ("files.games", "save_game_json"),
    ".csv": ("files.games_table", "save_game_csv"),
    ".html": ("saving", "_save_replay"),
    ".gif": ("viz.animation", "save_gif"),
    ".mp4": ("viz.animation", "save_mp4"),
    ".png": ("viz.pages", "save_plot"),
}
GAME_SUFFIXES = tuple(_WRITERS)


def save(thing: "Scenario | Game", path: PathLike) -> None:
    """Write a scenario or a game, in the format that the suffix of `path` names.

    The file appears whole or not at all. An existing one is replaced.

    Args:
        thing: A `Scenario` or a `Game`.
        path: For a scenario, ``.json`` or ``.yaml``, which `load` reads. For a game, ``.json``,
            which `load_game` reads back whole; ``.csv``; ``.html``, for a replay; ``.png``;
            ``.gif``; or ``.mp4``, which needs ffmpeg.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0], [[2, 0]])
        >>> pg.save(scenario, "scenario.yaml")
        >>> pg.save(pg.simulate(scenario), "replay.html")
    """
    from perigame.play.record import Game
    from perigame.scenario import Scenario

    if isinstance(thing, Scenario):
        from perigame.files.scenarios import save_scenario

        save_scenario(thing, path)
    elif isinstance(thing, Game):
        check_game_path(path)
        module, function = _WRITERS[as_path(path).suffix.lower()]
        getattr(import_module(f"perigame.{module}"), function)(thing, path)
    else:
        raise InputError(
            f"thing: expected a Scenario or a Game, got {type(thing).__name__}; "
            "the call is pg.save(thing, path)"
        )


def check_game_path(path: PathLike) -> None:
    """Refuse a format that a game cannot be saved in here. Call it before playing a long game."""
    target = as_path(path)
    if target.suffix.lower() not in GAME_SUFFIXES:
        raise InputError(f"{target}: a game is saved as one of {', '.join(GAME_SUFFIXES)}")
    if target.suffix.lower() == ".mp4" and not shutil.which("ffmpeg"):
        raise InputError(
            f"{target}: an .mp4 needs the program ffmpeg on the PATH; "
            "install it, or save a .gif or an .html replay"
        )


def _save_replay(game: "Game", path: PathLike) -> None:
    page = import_module("perigame.viz.replay").replay_html(game)
    with replacing(as_path(path)) as scratch:
        scratch.write_text(page, encoding="utf-8")
