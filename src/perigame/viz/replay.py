"""A game as one web page that works offline."""

import base64
import hashlib
import html
import re
from importlib.resources import files
from string import Template

from perigame.files.setting import setting_of
from perigame.files.text import printable
from perigame.play.record import Game
from perigame.viz.markup import palette_css, script_json
from perigame.viz.moments import check_game
from perigame.viz.scene_tape import tape

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def replay_html(game: Game, shortcut: bool = True) -> str:
    """A page that plays `game`. It holds all that it needs, and is forbidden to load more.

    Without `shortcut` it says nothing of one: that voids the shield's guarantee, but no sector's.
    """
    check_game(game)
    setting = setting_of(game.scenario)
    name = game.scenario.name or (setting.name if setting else "")
    return Template(asset("replay.html")).substitute(
        title=html.escape(printable(name) or "A perimeter-defense game"),
        style=palette_css() + asset("theme.css"),
        tape=script_json(tape(game) | ({} if shortcut else {"shortcut": None, "guarantee": None})),
        script=_bundle("replay.js", set()),
        digest=script_digest(),
    )


def script_digest() -> str:
    """The hash by which a page's policy allows the replay's script, and no other."""
    return base64.b64encode(hashlib.sha256(_bundle("replay.js", set()).encode()).digest()).decode()


def asset(name: str) -> str:
    """The text of a file in ``static/``."""
    return (files("perigame.viz") / "static" / name).read_text(encoding="utf-8")


def _bundle(module: str, included: set[str]) -> str:
    """`module` after all that it imports, as one script: a page on disk cannot import files.

    So the modules of the renderer use only named imports, and no top-level name twice.
    """
    if module in included:
        return ""
    included.add(module)
    source = asset(module)
    needed = "".join(_bundle(name, included) for name in _IMPORT.findall(source))
    return needed + re.sub(r"^export ", "", _IMPORT.sub("", source), flags=re.MULTILINE)
